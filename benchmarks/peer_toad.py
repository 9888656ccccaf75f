"""toad's scorecard on a Parquet file with the columns id, bad and sample. Runs in the peers' environment.

Tree bins of at least 5%, an IV of at least 0.02, and a correlation of at most 0.7.
"""

import json
import sys

import pandas as pd
import toad
from sklearn.metrics import roc_auc_score


def main(path: str) -> None:
    # toad cannot index the text columns of pandas 3.
    pd.set_option("future.infer_string", False)
    data = pd.read_parquet(path).drop(columns="id")
    is_train, bad = data.pop("sample") == "train", data.pop("bad")
    combiner, coder = toad.transform.Combiner(), toad.transform.WOETransformer()
    combiner.fit(data[is_train], bad[is_train], method="dt", min_samples=0.05, empty_separate=True)
    woe = coder.fit_transform(combiner.transform(data[is_train]), bad[is_train])
    woe = toad.selection.select(woe, bad[is_train], iv=0.02, corr=0.7)
    card = toad.ScoreCard(combiner=combiner, transer=coder).fit(woe, bad[is_train])
    scores = card.predict(data)
    result = {
        "gini": 2 * roc_auc_score(bad[~is_train], -scores[~is_train]) - 1,
        "features": list(woe),
        "wrong_signs": int((card.coef_ < 0).sum()),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1])
