"""The card's regression again on each period alone, with its bins and WoE held. It changes nothing in the model."""

from collections.abc import Sequence

import numpy as np

from creditmart._estimation.correlation import correlation_matrix, dependent_terms
from creditmart._estimation.logit import NoEstimateError, Outcomes, Term, fit_logit
from creditmart._fitting.coding import estimates
from creditmart._fitting.design import read_bin_numbers
from creditmart._fitting.features import Settings, by_feature, column, significant
from creditmart._project.seeds import Row
from creditmart._project.warehouse import Warehouse

_INTERCEPT = "(intercept)"


def period_rows(
    warehouse: Warehouse, segment: str, bins: Sequence[Row], base_points: int, settings: Settings
) -> list[Row]:
    """The rows of model_periods for a card's bins."""
    if settings["period_column"] is None:
        return []
    features = by_feature(bins)
    codes, every, names = read_bin_numbers(warehouse, segment, list(features.values()), by_period=True)
    periods = names.combine_chunks().dictionary_encode()
    coded = "woe" if settings["coding"] == "woe" else "log_odds"
    values = [np.concatenate([[0.0], column(own, coded)]) for own in features.values()]
    points = [np.concatenate([[0.0], column(own, "points")]) for own in features.values()]
    scores = np.full(len(every.bads), float(base_points))
    for by_bin, own in zip(points, codes, strict=True):
        scores += by_bin.take(own)

    # The rows are sorted by period.
    starts = np.searchsorted(periods.indices.to_numpy(), np.arange(len(periods.dictionary) + 1))
    rows = []
    for number, period in enumerate(periods.dictionary.to_pylist()):
        part = slice(starts[number], starts[number + 1])
        terms = {name: Term(own[part], value) for name, own, value in zip(features, codes, values, strict=True)}
        outcomes = Outcomes(every.goods[part], every.bads[part])
        shared = {
            "period_unit": settings["report_period"],
            "period": period,
            "observations": significant(outcomes.size),
            "defaults": significant(outcomes.bads.sum()),
            "scores_of_bads": significant(float(outcomes.bads @ scores[part])),
        }
        rows += [shared | {"feature": name} | found for name, found in _refit(terms, outcomes).items()]
    return rows


def _refit(terms: dict[str, Term], outcomes: Outcomes) -> dict[str, Row]:
    """A term that cannot be estimated gets the reason. The others are estimated without it."""
    found: dict[str, Row] = {name: {"status": "no finite estimate"} for name in (_INTERCEPT, *terms)}
    if not outcomes.goods.any() or not outcomes.bads.any():
        return found
    free = {name: term for name, term in terms.items() if np.ptp(term.values[term.codes]) > 0}
    if free:
        dependent = dependent_terms(correlation_matrix(list(free.values()), outcomes))
        free = {name: term for place, (name, term) in enumerate(free.items()) if place not in dependent}
    found |= {name: {"status": "no variation of its own"} for name in terms if name not in free}
    try:
        logit = fit_logit(list(free.values()), outcomes)
    except NoEstimateError:
        return found
    for name, estimate in zip((_INTERCEPT, *free), estimates(logit), strict=True):
        found[name] = estimate | {"status": "ok"}
    if len(free) < len(terms):
        # The intercept has taken in what those terms add, so it cannot be compared with the model's.
        found[_INTERCEPT] = {"status": "holds a term with no variation"}
    return found
