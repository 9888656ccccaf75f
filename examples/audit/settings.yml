layout: observations
id_column: loan_id
obligor_column: customer_id
period_column: year_end
ids_repeat: true
target_column: defaulted
# Nothing is fitted here, so every row is out of time.
out_of_time_from: "2020-12"

audited_models:
  mortgage_pd:
    parameters: mortgage_parameters
    pools: mortgage_pools
    reported_pd: system_pd
    reported_pool: system_pool

data_checks:
  ratings:
    period: year_end
    key: [loan_id, year_end]
    parents:
      loans: [loan_id, year_end]
      customers: [customer_id, year_end]
  loans:
    period: year_end
    key: [loan_id, year_end]
    ranges: {loan_to_value: [0, 2]}
    allowed: {purpose: [home, let, equity release]}
  customers:
    period: year_end
    key: [customer_id, year_end]
    patterns: {customer_id: "K-[0-9]{5}"}
    never_falls: [age]
