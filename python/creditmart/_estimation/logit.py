"""Logistic regression on bin numbers, by Newton's method.

Rows are turned into floats a chunk at a time, so memory is about one byte per row and feature.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.special import expit, ndtr

from creditmart._estimation.arrays import Floats, Ints

_CHUNK = 16_384
_MAX_STEPS = 60
_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Term:
    """A predictor that takes `values[codes[row]]` in each row."""

    codes: Ints
    values: Floats


@dataclass(frozen=True)
class Outcomes:
    """How many goods and bads each row stands for."""

    goods: Floats
    bads: Floats

    @property
    def size(self) -> float:
        return float(self.goods.sum() + self.bads.sum())


@dataclass(frozen=True)
class Logit:
    coefficients: Floats  # the intercept, then one for each term
    covariance: Floats
    log_likelihood: float

    @property
    def std_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def p_values(self) -> Floats:
        return np.asarray(2 * ndtr(-np.abs(self.coefficients / self.std_errors)))


class NoEstimateError(Exception):
    """The likelihood has no finite maximum. `terms` are those whose coefficients run away, the fastest first."""

    def __init__(self, terms: list[int]) -> None:
        super().__init__(terms)
        self.terms = terms


def chunks(terms: Sequence[Term], rows: int) -> Iterator[tuple[slice, Floats]]:
    """The design matrix, transposed and with ones in its first row, for one slice of the rows at a time."""
    for start in range(0, rows, _CHUNK):
        part = slice(start, min(start + _CHUNK, rows))
        block = np.empty((len(terms) + 1, part.stop - start))
        block[0] = 1
        for row, term in zip(block[1:], terms, strict=True):
            term.values.take(term.codes[part], out=row, mode="clip")
        yield part, block


def fit_logit(terms: Sequence[Term], outcomes: Outcomes, start: Floats | None = None) -> Logit:
    """The maximum-likelihood fit of the probability of bad. No term may be a combination of the others."""
    if start is None:
        start = np.zeros(len(terms) + 1)
        start[0] = np.log(outcomes.bads.sum() / outcomes.goods.sum())
    coefficients = start
    likelihood, gradient, information = _evaluate(terms, outcomes, coefficients)
    moved = np.zeros_like(start)
    for _ in range(_MAX_STEPS):
        try:
            factor = cho_factor(information)
        except LinAlgError:
            break
        step = cho_solve(factor, gradient)
        if np.abs(step).max() < _TOLERANCE:
            return Logit(coefficients + step, cho_solve(factor, np.eye(len(step))), likelihood)
        while True:
            trial = _evaluate(terms, outcomes, coefficients + step)
            if trial[0] >= likelihood - 1e-11 * abs(likelihood) or np.abs(step).max() < _TOLERANCE:
                break
            step /= 2
        # Under separation the likelihood levels off while each step still moves the log-odds by about 1.
        if trial[0] - likelihood < 1e-12 * (abs(likelihood) + 1) and _reach(terms, step).max(initial=0) > 0.1:
            moved = step
            break
        coefficients, moved = coefficients + step, step
        likelihood, gradient, information = trial
    reach = _reach(terms, moved)
    raise NoEstimateError([int(term) for term in np.argsort(-reach, kind="stable") if reach[term] >= reach.max() / 100])


def score_statistics(terms: Sequence[Term], others: Sequence[Term], outcomes: Outcomes, logit: Logit) -> Floats:
    """For each of `others`, Rao's statistic for adding it to the fit of `terms`: near its likelihood ratio."""
    gradient, own = np.zeros(len(others)), np.zeros(len(others))
    shared = np.zeros((len(others), len(terms) + 1))
    for part, block in chunks([*terms, *others], len(outcomes.goods)):
        inside, outside = block[: len(terms) + 1], block[len(terms) + 1 :]
        chance = expit(logit.coefficients @ inside)
        sizes = outcomes.goods[part] + outcomes.bads[part]
        gradient += outside @ (outcomes.bads[part] - sizes * chance)
        block *= np.sqrt(sizes * chance * (1 - chance))
        shared += outside @ inside.T
        own += np.einsum("ij,ij->i", outside, outside)
    unexplained = own - np.einsum("ij,jk,ik->i", shared, logit.covariance, shared)
    return np.asarray(gradient**2 / np.maximum(unexplained, 1e-12 * own))


def _reach(terms: Sequence[Term], step: Floats) -> Floats:
    """How far a step moves the log-odds between the bins of each term."""
    return np.array([abs(move) * np.ptp(term.values) for move, term in zip(step[1:], terms, strict=True)])


def _evaluate(terms: Sequence[Term], outcomes: Outcomes, coefficients: Floats) -> tuple[float, Floats, Floats]:
    likelihood = 0.0
    gradient = np.zeros(len(coefficients))
    information = np.zeros((len(coefficients), len(coefficients)))
    for part, block in chunks(terms, len(outcomes.goods)):
        goods, bads = outcomes.goods[part], outcomes.bads[part]
        log_odds = coefficients @ block
        bad_chance, good_chance = expit(log_odds), expit(-log_odds)
        shared = np.log1p(np.exp(-np.abs(log_odds)))
        likelihood -= float(goods @ (shared + np.maximum(log_odds, 0)) + bads @ (shared + np.maximum(-log_odds, 0)))
        gradient += block @ (bads * good_chance - goods * bad_chance)
        block *= np.sqrt((goods + bads) * bad_chance * good_chance)
        information += block @ block.T
    return likelihood, gradient, information
