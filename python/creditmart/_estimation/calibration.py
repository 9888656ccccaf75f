"""From whole-point scores to PDs."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from creditmart._estimation.arrays import Floats


def calibrate_intercept(scores: Floats, goods: Floats, bads: Floats, slope: float) -> float:
    """The a for which PD = logistic(a + slope x score) averages to the observed default rate.

    Rounding points to whole numbers shifts the scores a little, and this takes the shift out again.
    """
    sizes = goods + bads
    centre = float(np.log(bads.sum() / goods.sum()))
    terms = slope * scores

    def surplus(intercept: float) -> float:
        return float(sizes @ expit(intercept + terms) - bads.sum())

    return float(brentq(surplus, centre - terms.max() - 1, centre - terms.min() + 1, xtol=1e-14))
