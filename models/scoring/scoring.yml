version: 2

models:
  - name: models
    description: One row per model that the marts cover.
    columns:
      - &model_id {name: model_id, description: "The model's name. `creditmart fit` writes `candidate`."}
      - {name: status, description: "candidate or champion."}
      - {name: format_version, description: "The format of its seeds."}
      - {name: data_fingerprint, description: "SHA-256 of the binned training rows that the regression saw."}
      - {name: intercept, description: "The intercept of the logit of default."}
      - {name: intercept_std_error, description: "Its standard error."}
      - {name: intercept_p_value, description: "Its two-sided Wald p-value."}
      - {name: score_factor, description: "Points per unit of log-odds: points_to_double / ln 2."}
      - {name: score_offset, description: "The score at even odds."}
      - {name: points_layout, description: "spread or base."}
      - {name: base_points, description: "Points that every observation gets. 0 in the layout spread."}
      - {name: calibration_intercept, description: "a in pd = 1 / (1 + exp(-(a + b x score)))."}
      - {name: calibration_slope, description: "b in the same formula."}

  - name: scorecard
    description: >
      One row per model, kept feature and bin: the table that scores. In the layout base, one more row holds the
      base points.
    columns:
      - *model_id
      - {name: feature_number, description: "The feature's place among the portfolio's features."}
      - &feature {name: feature, description: "The column's name as given, or the name of a rules() definition."}
      - &feature_type {name: feature_type, description: "number, category or rules; date or other if unusable."}
      - {name: bin_number, description: "The bin's place in the feature, from 1."}
      - {name: bin, description: "The label. A range [low, high) includes low and not high."}
      - {name: kind, description: "range, group, rule, special, missing, unseen or base."}
      - {name: low, description: "A range's lower edge, which is in it. NULL for the first."}
      - {name: high, description: "A range's upper edge, which is not in it. NULL for the last."}
      - {name: matches, description: "As JSON, the values of a group or special bin, or the SQL of a rule."}
      - {name: goods, description: "Weighted training goods at the fit."}
      - {name: bads, description: "Weighted training bads at the fit."}
      - {name: is_adjusted, description: "True if the bin had no goods or no bads, so its WoE is adjusted."}
      - {name: woe, description: "The training WoE at the fit, or unseen_woe for values that training never saw."}
      - &coefficient {name: coefficient, description: "The feature's coefficient in the logit of default. Negative."}
      - &std_error {name: std_error, description: "The coefficient's standard error."}
      - &p_value {name: p_value, description: "The coefficient's two-sided Wald p-value."}
      - {name: points, description: "Whole points. A score is the sum of these."}

  - name: feature_selection
    description: One row per model and feature, kept or not, with the reason.
    columns:
      - *model_id
      - *feature
      - *feature_type
      - {name: bin_source, description: "analyst or automatic. NULL if it left before binning."}
      - {name: trend, description: "For automatic ranges, the trend of the default rate that they follow."}
      - {name: iv, description: "Information value of its bins on the training sample at the fit."}
      - {name: strength, description: "The band of that IV: none, weak, medium, strong or suspicious."}
      - {name: is_kept, description: "True if it is on the scorecard."}
      - {name: left_at, description: "The step at which it left."}
      - {name: reason, description: "Why it left, in words."}
      - *coefficient
      - *std_error
      - *p_value

  - name: scores
    description: One row per model and eligible observation, with or without an outcome.
    columns:
      - *model_id
      - {name: observation_id, description: "The key of the population."}
      - {name: account_id, description: "As in the population."}
      - {name: period, description: "As in the population."}
      - {name: sample, description: "train, test or oot. NULL for a row that is scored but not in use, such as a recent one."}
      - {name: is_default, description: "1 for a bad, 0 for a good, NULL where sample is."}
      - {name: weight, description: "As in the population."}
      - {name: score, description: "The sum of the scorecard's points. Higher is safer."}
      - {name: pd_raw, description: "The regression's PD, from unrounded log-odds."}
      - {name: pd, description: "The calibrated PD, which depends on the score alone and falls as it rises."}
      - {name: grade, description: "The grade whose range holds pd, on the master scale frozen with the model."}
