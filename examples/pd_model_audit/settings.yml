layout: observations
id_column: AR_ID
obligor_column: IP_ID
period_column: YEAR
ids_repeat: true
target_column: DFLT_FLAG
# Nothing is fitted here, so every row is out of time.
out_of_time_from: 2022

audited_models:
  bank:
    parameters: parameters
    pools: pools
    reported_pd: PD
    reported_pool: PD_POOL

data_checks:
  scoring:
    period: YEAR
    key: [AR_ID, YEAR]
    patterns: {AR_ID: "[0-9]{8}", IP_ID: "[A-Z]{3}[0-9]{3}"}
    parents:
      arrangements: [AR_ID, YEAR]
      obligors: [IP_ID, YEAR]
  arrangements:
    period: YEAR
    key: [AR_ID, YEAR]
    patterns: {AR_ID: "[0-9]{8}"}
    ranges: {DEBT_RATIO: [0, 1], DPD: [0, null], M_LAST_DPD: [0, 24]}
  obligors:
    period: YEAR
    key: [IP_ID, YEAR]
    patterns: {IP_ID: "[A-Z]{3}[0-9]{3}"}
    ranges: {AGE: [18, 110]}
    allowed: {EDUCATION: [1, 2, 3]}
    never_falls: [AGE]
