"""fastbinning and scikit-learn on a Parquet file with the columns id, bad and sample. Runs in the peers' environment.

Up to ten monotone bins of at least 5%, an IV of at least 0.02, and a logit. It makes PDs, and no points or card.
"""

import json
import sys

import numpy as np
import pandas as pd
from fastbinning import CategoricalBinning, NumericalBinning
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score


def main(path: str) -> None:
    data = pd.read_parquet(path).drop(columns="id")
    is_train, bad = (data.pop("sample") == "train").to_numpy(), data.pop("bad").to_numpy(np.int32)
    woe = {}
    for name, column in data.items():
        if pd.api.types.is_numeric_dtype(column):
            binning, values = NumericalBinning(10, 0.05, 1.0), column.to_numpy(np.float64)
        else:
            binning, values = CategoricalBinning(10, 0.05, 1.0), column.factorize()[0].astype(np.int32)
        if sum(found.iv for found in binning.fit(values[is_train], bad[is_train])) >= 0.02:
            woe[name] = binning.transform(values)
    design = np.column_stack(list(woe.values()))
    logit = LogisticRegression(max_iter=1000).fit(design[is_train], bad[is_train])
    pds = logit.predict_proba(design)[:, 1]
    result = {
        "gini": 2 * roc_auc_score(bad[~is_train], pds[~is_train]) - 1,
        "features": list(woe),
        "wrong_signs": int((np.sign(logit.coef_) != np.sign(logit.coef_.sum())).sum()),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1])
