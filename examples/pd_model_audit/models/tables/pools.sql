select
    label as pool,
    "START" as pd_low,
    "END" as pd_high
from read_csv('data/par_pools.csv')
