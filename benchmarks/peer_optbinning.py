"""optbinning's scorecard on a Parquet file with the columns id, bad and sample. Runs in the peers' environment.

Two jobs, default bins, an IV of at least 0.02, and empirical WoE for missing values. Prints its result as JSON.
"""

import json
import sys

import pandas as pd
from optbinning import BinningProcess, Scorecard
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score


def main(path: str) -> None:
    data = pd.read_parquet(path).drop(columns="id")
    is_train, bad = data.pop("sample") == "train", data.pop("bad")
    text = list(data.select_dtypes(exclude="number"))
    data = data.astype(dict.fromkeys(text, object))
    binning = BinningProcess(list(data), categorical_variables=text, selection_criteria={"iv": {"min": 0.02}}, n_jobs=2)
    card = Scorecard(binning, LogisticRegression(max_iter=1000))
    card.fit(data[is_train], bad[is_train], metric_missing="empirical")
    pds = card.predict_proba(data)[:, 1]
    result = {
        "gini": 2 * roc_auc_score(bad[~is_train], pds[~is_train]) - 1,
        "features": list(card.binning_process_.get_support(names=True)),
        "wrong_signs": int((card.estimator_.coef_ > 0).sum()),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1])
