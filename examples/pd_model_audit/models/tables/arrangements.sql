select * from read_csv('data/dat_arrangement.csv', nullstr = 'NA', types = { 'AR_ID': 'varchar' })
