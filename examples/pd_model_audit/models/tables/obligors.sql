-- The age stays text, so that the checks can count the words in it.
select * from read_csv('data/dat_obligor.csv', nullstr = 'NA', types = { 'IP_ID': 'varchar', 'AGE': 'varchar' })
