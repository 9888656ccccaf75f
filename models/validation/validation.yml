version: 2

models:
  - name: discrimination
    description: One row per model, segment and sample, with how well the whole-point score ranks.
    columns:
      - &model_id {name: model_id, description: "The model."}
      - &segment {name: segment, description: "The segment, or `all` for the whole."}
      - &sample {name: sample, description: "train, test or oot."}
      - {name: observations, description: "Weighted observations."}
      - {name: defaults, description: "Weighted bads."}
      - {name: auc, description: "The chance that a good outscores a bad, with ties as half. NULL with one class."}
      - {name: gini, description: "2 x AUC - 1."}
      - &ks {name: ks, description: "The widest gap between the cumulative score distributions of goods and bads."}
      - name: auc_band
        description: "bad from 0.5, poor from 0.6, fair from 0.7, good from 0.8, excellent from 0.9."

  - name: benchmark
    description: One row per model, segment, sample and method, with the scorecard beside a decision tree.
    columns:
      - *model_id
      - *segment
      - *sample
      - {name: method, description: "scorecard or tree."}
      - {name: observations, description: "Weighted observations."}
      - *ks
      - {name: accuracy_ratio, description: "The accuracy ratio of the CAP curve, which equals Gini."}
      - {name: lift_at_10, description: "The default rate of the riskiest 10%, over that of all. Ties count in proportion."}

  - name: tree_leaves
    description: One row per model, segment, leaf of the benchmark tree and sample that reaches it.
    columns:
      - *model_id
      - {name: segment, description: "The segment, or `all` in a project with none."}
      - {name: leaf, description: "The leaf's number, from 1."}
      - *sample
      - {name: description, description: "The bins that lead to it."}
      - {name: development_rate, description: "Its training default rate at the fit, by which the tree ranks."}
      - {name: goods, description: "Weighted goods."}
      - {name: bads, description: "Weighted bads."}
