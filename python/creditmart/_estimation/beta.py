"""Beta regression: a logit link for the mean of a share, and one precision."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, expit, gammaln, logit, polygamma

from creditmart._estimation.arrays import Floats
from creditmart._estimation.logit import NoEstimateError

_MAX_STEPS = 200


@dataclass(frozen=True)
class Beta:
    coefficients: Floats  # one for each column, then the logarithm of the precision
    covariance: Floats


def fit_beta(design: Floats, shares: Floats) -> Beta:
    """Maximum likelihood by Fisher scoring. The design's first column is ones, and shares lie inside (0, 1)."""
    point = np.zeros(design.shape[1] + 1)
    point[0] = logit(shares.mean())
    likelihood = _likelihood(design, shares, point)
    for _ in range(_MAX_STEPS):
        gradient, expected, observed = _derivatives(design, shares, point)
        try:
            step = np.linalg.solve(expected, gradient)
            if np.abs(step).max() < 1e-10:
                return Beta(point + step, np.asarray(np.linalg.inv(observed), dtype=float))
        except np.linalg.LinAlgError:
            break
        step /= max(1, np.abs(step).max() / 2)
        while not _likelihood(design, shares, point + step) >= likelihood - 1e-11 * abs(likelihood):
            step /= 2
        point = point + step
        likelihood = _likelihood(design, shares, point)
        # An exact fit has no finite precision.
        if point[-1] > 20:
            break
    raise NoEstimateError([])


def _shapes(design: Floats, point: Floats) -> tuple[Floats, Floats]:
    log_odds, precision = design @ point[:-1], np.exp(point[-1])
    return precision * expit(log_odds), precision * expit(-log_odds)


def _likelihood(design: Floats, shares: Floats, point: Floats) -> float:
    a, b = _shapes(design, point)
    return float((gammaln(a + b) - gammaln(a) - gammaln(b) + a * np.log(shares) + b * np.log1p(-shares)).sum())


def _derivatives(design: Floats, shares: Floats, point: Floats) -> tuple[Floats, Floats, Floats]:
    """The gradient, the expected information and the observed information."""
    a, b = _shapes(design, point)
    total = a + b
    by_a, by_b = np.log(shares) - digamma(a) + digamma(total), np.log1p(-shares) - digamma(b) + digamma(total)
    spread_a, spread_b = polygamma(1, a), polygamma(1, b)
    slope = a * b / total
    by_mean, by_precision = slope * (by_a - by_b), a * by_a + b * by_b

    def blocks(means: Floats, mixed: Floats, precisions: Floats) -> Floats:
        corner = (design.T @ mixed)[:, None]
        return np.block([[(design.T * means) @ design, corner], [corner.T, np.array([[precisions.sum()]])]])

    expected = blocks(
        slope**2 * (spread_a + spread_b),
        slope * (a * spread_a - b * spread_b),
        a**2 * spread_a + b**2 * spread_b - total**2 * polygamma(1, total),
    )
    observed = expected - blocks(by_mean * (b - a) / total, by_mean, by_precision)
    return np.append(design.T @ by_mean, by_precision.sum()), expected, observed
