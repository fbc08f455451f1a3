"""Whether failures come faster or slower as time passes."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .arrays import FloatArray, divide
from .samples import Samples


@dataclass(frozen=True)
class Trend:
    """A positive u means failures come faster; p is two-sided. NaN where there are too few failures."""

    laplace_u: FloatArray
    laplace_p: FloatArray
    lewis_robinson_u: FloatArray
    lewis_robinson_p: FloatArray
    shape: FloatArray  # of the power-law process: expected failures = (t / scale) ** shape
    scale: FloatArray


def trend(failure_times: Samples, end_hours: FloatArray) -> Trend:
    """Test the times of failures since observation began.

    `end_hours` is when each item's observation ended, or NaN where it ended at the last failure.
    """
    order = np.lexsort((failure_times.hours, failure_times.item))
    times = Samples(
        failure_times.item[order],
        failure_times.hours[order],
        failure_times.failed[order],
        failure_times.items,
    )
    times = times.where(times.failed)
    is_last = np.diff(times.item, append=times.items) != 0
    last_hours = times.sum(times.hours * is_last)
    end_hours = np.where(end_hours > last_hours, end_hours, last_hours)
    # A failure that ends the observation is not random within it, so it leaves the sum.
    inner = times.where(~(is_last & (times.hours >= end_hours[times.item])))
    laplace_u = np.where(times.failures > 1, _laplace(inner, np.zeros(times.items), end_hours), np.nan)
    lewis_robinson_u = _lewis_robinson(times, last_hours)

    # A failure at time zero has no logarithm: it opens the observation instead.
    later = times.where(times.hours > 0)
    shape = divide(later.failures, later.sum(np.log(end_hours[later.item] / later.hours)))
    shape = np.where(later.failures > 1, shape, np.nan)
    scale = end_hours * np.exp(-np.log(np.maximum(later.failures, 1)) / shape)
    return Trend(
        laplace_u, _two_sided(laplace_u), lewis_robinson_u, _two_sided(lewis_robinson_u), shape, scale
    )


def _laplace(times: Samples, start_hours: FloatArray, end_hours: FloatArray) -> FloatArray:
    centre = divide(times.mean(times.hours) - start_hours, end_hours - start_hours)
    return np.sqrt(12 * times.failures) * (centre - 0.5)


def _lewis_robinson(times: Samples, last_hours: FloatArray) -> FloatArray:
    """Laplace from the first failure to the last, over the gaps' coefficient of variation.

    The part gaps at both ends are left out: beside very regular failures they would pass for a trend.
    """
    is_first = np.diff(times.item, prepend=-1) != 0
    is_last = np.diff(times.item, append=times.items) != 0
    gaps, gap_hours = times.where(~is_first), np.diff(times.hours, prepend=0.0)[~is_first]
    mean = gaps.mean(gap_hours)
    variance = divide(gaps.sum((gap_hours - mean[gaps.item]) ** 2), gaps.failures - 1)
    variation = np.maximum(divide(np.sqrt(variance), mean), 1e-6)  # equal gaps give 0, not rounding noise
    u = _laplace(times.where(~is_first & ~is_last), times.sum(times.hours * is_first), last_hours)
    return np.where(gaps.failures > 2, u / variation, np.nan)


def _two_sided(u: FloatArray) -> FloatArray:
    return 2 * special.ndtr(-np.abs(u))
