-- The file names a dummy after its feature and category, as in EDUCATION_2.
select
    regexp_replace("VARIABLE", '_[0-9]+$', '') as feature,
    regexp_extract("VARIABLE", '_([0-9]+)$', 1) as category,
    missing_value,
    "MIN" as floor,
    "MAX" as cap,
    mean,
    "ST.DEV" as standard_deviation,
    estimate as coefficient
from read_csv('data/par_model.csv', nullstr = 'NA')
