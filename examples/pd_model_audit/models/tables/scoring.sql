select * from read_csv(
    'data/dat_scoring.csv', nullstr = 'NA', types = { 'AR_ID': 'varchar', 'IP_ID': 'varchar', 'PD': 'double' }
)
