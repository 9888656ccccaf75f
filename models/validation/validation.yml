version: 2

models:
  - name: discrimination
    description: One row per model and sample, with how well the whole-point score ranks.
    columns:
      - {name: model_id, description: "The model."}
      - {name: sample, description: "train, test or oot."}
      - {name: observations, description: "Weighted observations."}
      - {name: defaults, description: "Weighted bads."}
      - {name: auc, description: "The chance that a good outscores a bad, with ties as half. NULL with one class."}
      - {name: gini, description: "2 x AUC - 1."}
      - {name: ks, description: "The widest gap between the cumulative score distributions of goods and bads."}
      - name: auc_band
        description: "bad from 0.5, poor from 0.6, fair from 0.7, good from 0.8, excellent from 0.9."
