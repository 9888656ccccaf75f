"""The training rows of a segment as bin numbers: all that the estimators see of the data."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creditmart._errors import InputError
from creditmart._estimation.logit import Outcomes, Term
from creditmart._fitting.features import Feature, column
from creditmart._project.warehouse import Warehouse


@dataclass(frozen=True)
class Design:
    features: list[Feature]  # those that passed screening: the forced ones, then the others by falling IV
    terms: dict[str, Term]  # by feature, its WoE
    outcomes: Outcomes
    fingerprint: bytes

    def terms_of(self, features: Sequence[Feature]) -> list[Term]:
        return [self.terms[feature.name] for feature in features]


def read_design(warehouse: Warehouse, segment: str, features: Sequence[Feature]) -> Design:
    ranked = sorted(survivors(features), key=lambda feature: (not feature.is_forced, -feature.iv, feature.name))
    table = warehouse.arrow("_fit_design", bins=[row for feature in ranked for row in feature.bins], segment=segment)
    *codes, goods, bads = (array.to_numpy() for array in table.columns)
    # Bin numbers start at 1.
    terms = {
        feature.name: Term(numbers, np.concatenate([[0.0], column(feature.bins, "woe")]))
        for feature, numbers in zip(ranked, codes, strict=True)
    }
    digest = hashlib.sha256()
    for array in (*codes, goods, bads):
        digest.update(array.tobytes())
    return Design(ranked, terms, Outcomes(goods, bads), digest.digest())


def survivors(features: Sequence[Feature]) -> list[Feature]:
    """The features that have not left. There must be one."""
    remaining = [feature for feature in features if feature.exit is None]
    if remaining:
        return remaining
    if not features:
        raise InputError("There is no feature to fit: every column is ignored or has another role.")
    exits = [(feature.name, feature.exit) for feature in features if feature.exit]
    steps = Counter(leaving.step for _, leaving in exits)
    raise InputError(
        f"No feature passes selection ({'; '.join(f'{step}: {count}' for step, count in steps.items())}), "
        "so the seeds stay as they were. Add features, or relax the settings of those steps.\n"
        + "\n".join(f"  {name}: {leaving.reason}" for name, leaving in exits[:20])
    )
