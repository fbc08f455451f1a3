"""Whether failures come faster or slower as time passes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..life.samples import Samples, Times
from ..life.significance import chi_square, lag_one, normal_p
from ..numerics.arrays import FloatArray, divide, only, sum_by
from ..numerics.results import Result
from .histories import Histories
from .power_law import JointLikelihood

_LEAST_VARIATION = 1e-6  # so that equal gaps give 0, and not rounding noise


@dataclass(frozen=True)
class Trend(Result):
    """A positive u means failures come faster; p is two-sided. NaN where there are too few failures."""

    laplace_u: FloatArray
    laplace_p: FloatArray
    lewis_robinson_u: FloatArray
    lewis_robinson_p: FloatArray
    shape: FloatArray  # of the power-law process: expected failures = (t / scale) ** shape
    scale: FloatArray
    mil_hdbk_chi2: FloatArray  # small where failures come faster
    mil_hdbk_p: FloatArray
    lag1_r: FloatArray  # between each gap and the one before
    lag1_p: FloatArray


def trend(
    failure_times: Times,
    end_hours: ArrayLike | None = None,
    entry_hours: ArrayLike | None = None,
    overhaul_times: Times | None = None,
) -> Trend:
    """Test the ages at failure. Each system was watched from `entry_hours` to `end_hours`.

    By default that is from new to its last failure. With overhauls, the trend is that within the cycles between them.
    """
    whole = Histories.of(failure_times, end_hours, entry_hours)
    count = whole.times.items
    cycles, system = whole.cycles(overhaul_times)

    def together(scores: FloatArray, terms: FloatArray) -> FloatArray:
        """The cycles' normal scores as one for each system, each weighed by the terms in its sum."""
        terms = np.where(np.isnan(scores), 0.0, terms)
        return divide(
            sum_by(system, np.nan_to_num(scores) * np.sqrt(terms), count),
            np.sqrt(sum_by(system, terms, count)),
        )

    has_two = whole.times.failures > 1
    laplace = _laplace(cycles.inner, cycles.entry_hours, cycles.end_hours)
    laplace_u = only(has_two, together(laplace, cycles.inner.failures))
    ratios = cycles.log_ratios.grouped(system, count)
    handbook = chi_square(only(has_two, 2 * ratios.sum(ratios.hours)), 2 * ratios.failures, two_sided=True)
    model = JointLikelihood.of(cycles, system, count).likeliest

    # The part gaps at both ends are left out: beside very regular failures they would pass for a trend.
    times = cycles.times
    gaps = times.with_hours(times.hours - times.previous(times.hours)).where(times.place > 0)
    lewis_robinson_u = together(_lewis_robinson(times, gaps), times.failures - 2)
    gaps = gaps.grouped(system, count)
    lag1_r = only(gaps.failures > 3, lag_one(gaps, gaps.hours))
    return Trend(
        laplace_u=laplace_u,
        laplace_p=normal_p(laplace_u),
        lewis_robinson_u=lewis_robinson_u,
        lewis_robinson_p=normal_p(lewis_robinson_u),
        shape=model.shape,
        scale=model.scale,
        mil_hdbk_chi2=handbook.statistic,
        mil_hdbk_p=handbook.p,
        lag1_r=lag1_r,
        lag1_p=_lag_one_p(gaps, lag1_r),
    ).named(whole.times.names)


def _laplace(times: Samples, start_hours: FloatArray, end_hours: FloatArray) -> FloatArray:
    centre = divide(times.mean(times.hours) - start_hours, end_hours - start_hours)
    return np.sqrt(12 * times.failures) * (centre - 0.5)


def _lewis_robinson(times: Samples, gaps: Samples) -> FloatArray:
    """Laplace from the first failure to the last, over the gaps' coefficient of variation."""
    variance = divide(gaps.sum(gaps.centred(gaps.hours) ** 2), gaps.failures - 1)
    variation = np.maximum(divide(np.sqrt(variance), gaps.mean(gaps.hours)), _LEAST_VARIATION)
    between = times.where((times.place > 0) & (times.remaining > 1))
    u = _laplace(between, times.smallest(times.hours), times.largest(times.hours))
    return only(gaps.failures > 2, u / variation)


def _lag_one_p(gaps: Samples, r: FloatArray) -> FloatArray:
    """From the exact mean and variance of r over all orders of the same gaps."""
    count = np.maximum(gaps.failures, 2.0)
    squares = gaps.centred(gaps.hours) ** 2
    peaked = divide(gaps.sum(squares**2), gaps.sum(squares) ** 2)
    variance = (1 - peaked) / count + (1 - 2 * peaked) / (count * (count - 1)) - 1 / count**2
    return normal_p(divide(r + 1 / count, np.sqrt(np.maximum(variance, 0.0))))
