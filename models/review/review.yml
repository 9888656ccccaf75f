version: 2

models:
  - name: review
    description: One row per test of the validation, monitoring, audit and quality marts, with its verdict.
    columns:
      - {name: model_id, description: "The model. NULL for data quality."}
      - {name: segment, description: "The segment, or `all` for the whole."}
      - {name: sample, description: "train, test, oot, `no outcome` for scored rows that are in no sample, or `all` for all four."}
      - {name: period, description: "The reporting period, or NULL for all periods."}
      - {name: area, description: "discrimination, accuracy, stability, reconciliation, loss or data quality."}
      - {name: test_name, description: "The test. A name that ends in p has a p-value as its figure."}
      - {name: subject, description: "The feature, grade, band or table, if the test is of one."}
      - {name: measured, description: "The figure that is judged."}
      - {name: verdict, description: "green, amber or red. NULL unless the status is ok."}
      - {name: status, description: "ok, or why there is no verdict."}
      - {name: is_headline, description: "True for the pooled hold-out sample, and for the latest period after training that the test can judge."}
      - {name: mart, description: "The mart with the details."}
