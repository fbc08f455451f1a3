"""Holding a model that was given, not fitted, against an item's own lives."""

import numpy as np
from scipy import special

from ..numerics.arrays import TINY
from .distribution import Distribution
from .likelihood import MOST_RUN_UP, hazard_run_up
from .samples import Samples
from .significance import LEVEL, Test


def failure_count_test(lives: Samples, model: Distribution) -> Test:
    """Null hypothesis: the model is right. The statistic is the number of failures that it expects of these lives.

    The limits are Garwood's for the number observed, so the test is cautious.
    """
    expected = lives.sum(np.minimum(hazard_run_up(lives, model), MOST_RUN_UP))
    failures = lives.failures
    some = np.maximum(failures, TINY)  # of none, any model expects at least as many
    as_many_or_more = special.gammainc(some, np.maximum(expected, TINY))
    as_many_or_fewer = special.gammaincc(failures + 1, expected)
    p = np.minimum(2 * np.minimum(as_many_or_more, as_many_or_fewer), 1.0)
    low = special.gammaincinv(some, LEVEL / 2)
    high = special.gammaincinv(failures + 1, 1 - LEVEL / 2)
    return Test.where(lives.counts > 0, expected, p, low, high)
