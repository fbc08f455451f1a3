"""A statistic against its distribution under the null hypothesis, from a formula or from a seeded simulation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, as_floats, divide
from .samples import Samples

_LEVEL = 0.05
# Sample sizes at which a null distribution is simulated. Beyond the last, the statistics hardly change.
_SIZES = np.array([3, 4, 5, 6, 7, 8, 10, 13, 20, 40])


@dataclass(frozen=True)
class Test:
    """NaN where an item cannot be tested. A statistic from `low` to `high` passes at 5%."""

    statistic: FloatArray
    p: FloatArray
    low: FloatArray
    high: FloatArray


def normal_p(score: FloatArray) -> FloatArray:
    """Two-sided."""
    return 2 * special.ndtr(-np.abs(score))


def are_too_many(failures: FloatArray, expected: FloatArray) -> BoolArray:
    """For a Poisson count with that mean, one-sided at 5%."""
    return np.asarray((failures > 0) & (special.gammainc(np.maximum(failures, 1), expected) < _LEVEL))


def are_too_few(failures: FloatArray, expected: FloatArray) -> BoolArray:
    return np.asarray(special.gammaincc(failures + 1, expected) < _LEVEL)


def chi_square(statistic: FloatArray, degrees: FloatArray, two_sided: bool = False) -> Test:
    statistic, degrees = np.maximum(statistic, 0.0), np.where(degrees > 0, degrees, np.nan)
    below, above = special.chdtr(degrees, statistic), special.chdtrc(degrees, statistic)
    return _test(statistic, below, above, lambda share: special.chdtri(degrees, 1 - share), two_sided)


def f_ratio(statistic: FloatArray, top: FloatArray, bottom: FloatArray, two_sided: bool = False) -> Test:
    top, bottom = np.where(top > 0, top, np.nan), np.where(bottom > 0, bottom, np.nan)
    below, above = special.fdtr(top, bottom, statistic), special.fdtrc(top, bottom, statistic)
    return _test(statistic, below, above, lambda share: special.fdtri(top, bottom, share), two_sided)


def _test(
    statistic: FloatArray,
    below: ArrayLike,
    above: ArrayLike,
    quantile: Callable[[float], ArrayLike],
    two_sided: bool,
) -> Test:
    above = as_floats(above)
    tested = np.where(np.isnan(above), np.nan, 1.0)
    if two_sided:
        low, high = as_floats(quantile(_LEVEL / 2)), as_floats(quantile(1 - _LEVEL / 2))
        return Test(statistic * tested, 2 * np.minimum(below, above), low * tested, high * tested)
    return Test(statistic * tested, above, 0 * tested, as_floats(quantile(1 - _LEVEL)) * tested)


@dataclass(frozen=True)
class Null:
    """How to simulate a statistic whose distribution depends on the size of the sample alone."""

    draw: Callable[[np.random.Generator, tuple[int, int]], FloatArray]
    statistic: Callable[[Samples], FloatArray]  # of ordered samples

    def test(self, statistic: FloatArray, sizes: FloatArray) -> Test:
        """Large values reject. Between the simulated sizes, p and the limit are interpolated."""
        p, high = np.zeros(len(sizes)), np.zeros(len(sizes))
        testable = np.isfinite(statistic) & (sizes >= _SIZES[0])
        for size in _SIZES:
            weight = testable * np.interp(sizes, _SIZES, size == _SIZES)
            if weight.any():
                drawn = _simulated(self, int(size))
                p += weight * (len(drawn) - np.searchsorted(drawn, statistic) + 1) / (len(drawn) + 1)
                high += weight * drawn[int(len(drawn) * (1 - _LEVEL))]
        tested = np.where(testable, 1.0, np.nan)
        return Test(statistic * tested, p * tested, 0 * tested, high * tested)


@cache
def _simulated(null: Null, size: int) -> FloatArray:
    count = min(20_000, 300_000 // size)
    hours = np.sort(null.draw(np.random.default_rng(size), (count, size))).ravel()
    samples = Samples(np.repeat(np.arange(count), size), hours, np.ones(len(hours), np.bool_), count)
    return np.sort(null.statistic(samples))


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
    varies = squares > series.counts * (1e-9 * size) ** 2  # more than rounding does
    return divide(series.sum(centred * series.previous(centred)), squares * varies)
