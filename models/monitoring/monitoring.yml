version: 2

models:
  - name: score_stability
    description: One row per model, segment and sample, with the PSI of the score against the training scores at the fit.
    columns:
      - &model_id {name: model_id, description: "The model."}
      - &segment {name: segment, description: "The segment, or `all` for the whole."}
      - &sample {name: sample, description: "train, test, oot, or `no outcome` for scored rows that are in no sample."}
      - &observations {name: observations, description: "Weighted observations."}
      - {name: psi, description: "The population stability index, with natural logarithms."}
      - {name: psi_band, description: "stable under psi_watch, watch up to psi_act, act above."}
      - {name: empty_bands, description: "Score bands that are empty on one side and so took psi_floor."}

  - name: score_bands
    description: One row per model, segment, sample and score band, with the band's part of the PSI.
    columns:
      - *model_id
      - *segment
      - *sample
      - {name: band, description: "From 1 for the lowest scores. Bands hold about equal shares of the training rows."}
      - {name: low, description: "The lowest score in the band. NULL for the first."}
      - {name: high, description: "The lowest score above the band. NULL for the last."}
      - {name: expected, description: "Weighted training rows at the fit."}
      - {name: actual, description: "Weighted rows of the sample now."}
      - {name: expected_share, description: "The band's share of expected."}
      - {name: actual_share, description: "The band's share of actual."}
      - {name: psi, description: "(actual share - expected share) x ln(actual share / expected share)."}
      - {name: is_floored, description: "True if one side is empty and took psi_floor as its share."}

  - name: scored_bins
    description: One row per model, segment, feature, bin of the card and sample, with the rows that fall there now.
    columns:
      - *model_id
      - {name: segment, description: "The segment, or `all` in a project with none."}
      - {name: feature, description: "As on the scorecard."}
      - {name: bin_number, description: "As on the scorecard."}
      - {name: bin, description: "As on the scorecard."}
      - *sample
      - *observations
      - {name: goods, description: "Weighted goods."}
      - {name: bads, description: "Weighted bads."}
      - {name: development_goods, description: "Weighted training goods at the fit."}
      - {name: development_bads, description: "Weighted training bads at the fit."}
      - {name: is_unseen, description: "True if no training row fell in the bin, so its points rest on no evidence."}

  - name: warnings
    description: One row per thing that deserves a look but does not stop the build. `dbt build` prints them.
    columns:
      - name: kind
        description: >
          out of date, against the trend, pure bin, empty bin, values in no group, unseen values, score shift,
          vanished accounts, shared obligors, large obligor, sampling weights or one class.
      - {name: subject, description: "The feature, setting or sample concerned."}
      - {name: message, description: "What was found, in words."}
