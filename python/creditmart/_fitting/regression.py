"""From binned features to the regression: the IV filter, and then the fit on bin numbers."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creditmart._errors import InputError
from creditmart._estimation.logit import Logit, Outcomes, Term
from creditmart._estimation.selection import Exit, select_features
from creditmart._estimation.separation import separates
from creditmart._fitting.features import Feature, Settings, column, significant
from creditmart._project.warehouse import Warehouse


@dataclass(frozen=True)
class Regression:
    kept: list[Feature]  # in the order of the logit's terms
    logit: Logit
    data_fingerprint: str


def fit_regression(warehouse: Warehouse, features: Sequence[Feature], settings: Settings) -> Regression:
    """Fit the features that pass, and give each of the others its exit."""
    for feature in features:
        _settle_woe(feature, settings)
        feature.exit = feature.exit or _filter(feature, settings)
    candidates = sorted(_survivors(features), key=lambda feature: (-significant(feature.iv), feature.name))

    design = warehouse.arrow("_fit_design", bins=[row for feature in candidates for row in feature.bins])
    *codes, goods, bads = (array.to_numpy() for array in design.columns)
    # Bin numbers start at 1.
    terms = {
        feature.name: Term(numbers, np.concatenate([[0.0], column(feature.bins, "woe")]))
        for feature, numbers in zip(candidates, codes, strict=True)
    }
    selection = select_features(terms, Outcomes(goods, bads))
    for feature in candidates:
        feature.exit = selection.exits.get(feature.name)
    kept = {feature.name: feature for feature in _survivors(features)}

    digest = hashlib.sha256()
    for array in (*codes, goods, bads):
        digest.update(array.tobytes())
    return Regression([kept[name] for name in selection.kept], selection.logit, digest.hexdigest())


def _settle_woe(feature: Feature, settings: Settings) -> None:
    """Fix the WoE that the seeds will hold, and so the very numbers that the regression sees."""
    seen = [row for row in feature.bins if row["observations"]]
    for row in seen:
        row["woe"] = significant(row["woe"])
    unseen = settings["unseen_woe"]
    for row in feature.bins:
        if not row["observations"] and row["kind"] in ("missing", "special", "unseen"):
            row["woe"] = min(row["woe"] for row in seen) if unseen == "worst" else float(unseen)


def _filter(feature: Feature, settings: Settings) -> Exit | None:
    seen = [row for row in feature.bins if row["observations"]]
    if len(seen) == 1:
        if seen[0]["kind"] == "missing":
            return Exit("information value", "it is missing in every training row")
        return Exit("information value", "one bin only: it is constant, or no split meets the limits on bins")
    if feature.iv < settings["min_iv"] or len({row["woe"] for row in seen}) == 1:
        return Exit("information value", f"its IV of {feature.iv:.4f} is too low (min_iv is {settings['min_iv']})")
    if separates(column(seen, "woe"), column(seen, "goods"), column(seen, "bads")):
        pure = ", ".join(row["bin"] for row in seen if row["is_adjusted"])
        return Exit("separation", f"perfect separation: all that it tells comes from bins of one class ({pure})")
    return None


def _survivors(features: Sequence[Feature]) -> list[Feature]:
    survivors = [feature for feature in features if feature.exit is None]
    if survivors:
        return survivors
    if not features:
        raise InputError("There is no feature to fit: every column is ignored or has another role.")
    exits = [(feature.name, feature.exit) for feature in features if feature.exit]
    steps = Counter(leaving.step for _, leaving in exits)
    raise InputError(
        f"No feature passes selection ({'; '.join(f'{step}: {count}' for step, count in steps.items())}), "
        "so the seeds stay as they were. Add features, or relax min_iv, min_bin_share or min_bin_bads.\n"
        + "\n".join(f"  {name}: {leaving.reason}" for name, leaving in exits[:20])
    )
