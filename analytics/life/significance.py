"""A statistic against its distribution under the null hypothesis, from a formula or from a seeded simulation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import ROUNDING, BoolArray, FloatArray, as_floats, divide, only
from ..numerics.results import Result
from ..numerics.shelf import shelved
from .samples import Samples, events

LEVEL = 0.05
# Sample sizes at which a null distribution is simulated. Beyond the last, the statistics hardly change.
_SIZES = np.array([3, 4, 5, 6, 7, 8, 10, 13, 20, 40])
_MOST_SIMULATED_SAMPLES = 20_000
_MOST_SIMULATED_TIMES = 300_000


@dataclass(frozen=True)
class Test(Result):
    """NaN where an item cannot be tested. A statistic from `low` to `high` passes at 5%."""

    statistic: FloatArray
    p: FloatArray
    low: FloatArray
    high: FloatArray

    @classmethod
    def where(
        cls, tested: BoolArray, statistic: ArrayLike, p: ArrayLike, low: ArrayLike, high: ArrayLike
    ) -> "Test":
        return cls(*(only(tested, each) for each in (statistic, p, low, high)))

    def among(self, items: BoolArray) -> "Test":
        """NaN for the other items."""
        return Test.where(items, self.statistic, self.p, self.low, self.high)


def normal_p(score: FloatArray) -> FloatArray:
    """Two-sided."""
    return 2 * special.ndtr(-np.abs(score))


def are_too_many(failures: FloatArray, expected: FloatArray) -> BoolArray:
    """For a Poisson count with that mean, one-sided at 5%."""
    return np.asarray((failures > 0) & (special.gammainc(np.maximum(failures, 1), expected) < LEVEL))


def are_too_few(failures: FloatArray, expected: FloatArray) -> BoolArray:
    return np.asarray(special.gammaincc(failures + 1, expected) < LEVEL)


def chi_square(statistic: FloatArray, degrees: FloatArray, two_sided: bool = False) -> Test:
    statistic = np.maximum(statistic, 0.0)
    degrees = only(degrees > 0, degrees)
    below, above = special.chdtr(degrees, statistic), special.chdtrc(degrees, statistic)
    return _test(statistic, below, above, lambda share: special.chdtri(degrees, 1 - share), two_sided)


def f_ratio(statistic: FloatArray, top: FloatArray, bottom: FloatArray, two_sided: bool = False) -> Test:
    top = only(top > 0, top)
    bottom = only(bottom > 0, bottom)
    below, above = special.fdtr(top, bottom, statistic), special.fdtrc(top, bottom, statistic)
    return _test(statistic, below, above, lambda share: special.fdtri(top, bottom, share), two_sided)


def _test(
    statistic: FloatArray,
    below: ArrayLike,
    above: ArrayLike,
    quantile: Callable[[float], ArrayLike],
    two_sided: bool,
) -> Test:
    tested = ~np.isnan(as_floats(above))
    if two_sided:
        p = 2 * np.minimum(below, above)
        return Test.where(tested, statistic, p, quantile(LEVEL / 2), quantile(1 - LEVEL / 2))
    return Test.where(tested, statistic, above, 0.0, quantile(1 - LEVEL))


@dataclass(frozen=True)
class Null:
    """How to simulate a statistic whose distribution depends on the size of the sample alone."""

    name: str  # of the statistic, and of the family if that matters
    draw: Callable[[np.random.Generator, tuple[int, int]], FloatArray]
    statistic: Callable[[Samples], FloatArray]  # of ordered samples

    def test(self, statistic: FloatArray, sizes: FloatArray) -> Test:
        """Large values reject. Between the simulated sizes, p and the limit are interpolated."""
        p = np.zeros(len(sizes))
        high = np.zeros(len(sizes))
        testable = np.isfinite(statistic) & (sizes >= _SIZES[0])
        for size in _SIZES:
            weight = testable * np.interp(sizes, _SIZES, size == _SIZES)
            if weight.any():
                drawn = _simulated(self, int(size))
                p += weight * (len(drawn) - np.searchsorted(drawn, statistic) + 1) / (len(drawn) + 1)
                high += weight * drawn[int(len(drawn) * (1 - LEVEL))]
        return Test.where(testable, statistic, p, 0.0, high)


@cache
def _simulated(null: Null, size: int) -> FloatArray:
    return shelved(f"{null.name}-{size}", lambda: _simulate(null, size))


def _simulate(null: Null, size: int) -> FloatArray:
    count = min(_MOST_SIMULATED_SAMPLES, _MOST_SIMULATED_TIMES // size)
    hours = np.sort(null.draw(np.random.default_rng(size), (count, size))).ravel()
    drawn = null.statistic(events(np.repeat(np.arange(count), size), hours, count))
    return np.sort(drawn[np.isfinite(drawn)])


def counts_differ(
    members: Samples, observed: FloatArray, expected: FloatArray, variance: FloatArray | None = None
) -> Test:
    """Whether a group's members fail as often as expected of them, by the likelihood ratio.

    `members` has one row per member, and the group as its item. Unlike Pearson's sum, the ratio with
    Williams's correction keeps its level in a class of hundreds of members with a few failures each.
    """
    degrees = members.sum(expected > 0) - 1
    deviance = 2 * members.sum(np.where(expected > 0, special.kl_div(observed, expected), 0.0))
    size = np.maximum((observed + expected) / 2, 1.0)
    bias = (members.sum((expected > 0) / size) - divide(1.0, members.sum(size))) / 6
    mean = degrees if variance is None else members.sum(np.nan_to_num(divide(variance, expected)))
    return chi_square(deviance * divide(degrees, mean + bias), degrees)


def lag_one(series: Samples, values: FloatArray) -> FloatArray:
    """The correlation of each value with the one before, for times that stand together by item."""
    size = series.mean(np.abs(values))
    centred = series.centred(values)
    squares = series.sum(centred**2)
    varies = squares > series.counts * (ROUNDING * size) ** 2
    return only(varies, divide(series.sum(centred * series.previous(centred)), squares))
