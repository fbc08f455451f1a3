"""Holding a model that was given, not fitted, against an item's own lives."""

import numpy as np
from scipy import special

from .models import Distribution
from .samples import Samples
from .significance import Test


def failure_count_test(lives: Samples, model: Distribution) -> Test:
    """Null hypothesis: the model is right. The statistic is the number of failures that it expects of these lives.

    The limits are Garwood's for the number observed, so the test is cautious.
    """
    hazard = -model.take(lives.item).log_reliability(lives.hours)
    tested, failures = np.where(lives.counts > 0, 1.0, np.nan), lives.failures
    expected = lives.sum(np.minimum(hazard, 1e12)) * tested
    some = np.maximum(failures, 1e-300)  # of none, any model expects at least as many
    p = 2 * np.minimum(
        special.gammainc(some, np.maximum(expected, 1e-300)), special.gammaincc(failures + 1, expected)
    )
    low, high = special.gammaincinv(some, 0.025), special.gammaincinv(failures + 1, 0.975)
    return Test(expected, np.minimum(p, 1.0), np.asarray(low * tested), np.asarray(high * tested))
