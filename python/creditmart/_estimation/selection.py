"""Leaving out the features that would make the regression unsound."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from creditmart._estimation.arrays import Floats
from creditmart._estimation.logit import Logit, NoEstimateError, Outcomes, Term, chunks, fit_logit

_COLLINEAR = 1e-8


@dataclass(frozen=True)
class Exit:
    """The step at which a feature left, and why."""

    step: str
    reason: str


@dataclass(frozen=True)
class Selection:
    kept: list[str]
    logit: Logit
    exits: dict[str, Exit]


def select_features(terms: Mapping[str, Term], outcomes: Outcomes) -> Selection:
    """Fit all the terms, strongest first, but for those that are redundant, separate the classes or turn positive."""
    names = list(terms)
    correlation = _correlation(list(terms.values()), outcomes)
    exits: dict[str, Exit] = {}
    independent: list[int] = []
    for index, name in enumerate(names):
        weights = np.linalg.solve(correlation[np.ix_(independent, independent)], correlation[independent, index])
        if 1 - weights @ correlation[independent, index] < _COLLINEAR:
            causes = [names[other] for other, weight in zip(independent, weights, strict=True) if abs(weight) > 1e-4]
            exits[name] = Exit("collinearity", f"its WoE follows exactly from that of {', '.join(causes)}")
        else:
            independent.append(index)

    while True:
        kept = [name for name in names if name not in exits]
        try:
            logit = fit_logit([terms[name] for name in kept], outcomes)
        except NoEstimateError as error:
            causes = [kept[term] for term in error.terms]
            exits[causes[0]] = Exit("separation", f"perfect separation of goods and bads by {' with '.join(causes)}")
            continue
        strengths = (logit.coefficients / logit.std_errors)[1:]
        if (strengths < 0).all():
            return Selection(kept, logit, exits)
        worst = int(np.argmax(strengths))
        exits[kept[worst]] = Exit(
            "sign", f"its coefficient would be positive ({logit.coefficients[worst + 1]:.3g}) beside the other features"
        )


def _correlation(terms: list[Term], outcomes: Outcomes) -> Floats:
    sizes = outcomes.goods + outcomes.bads
    moments = np.zeros((len(terms) + 1, len(terms) + 1))
    for part, block in chunks(terms, len(sizes)):
        block *= np.sqrt(sizes[part] / sizes.sum())
        moments += block @ block.T
    covariance = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:])
    spread = np.sqrt(np.diag(covariance))
    return np.asarray(covariance / np.outer(spread, spread))
