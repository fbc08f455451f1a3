"""Whether failures come faster or slower as time passes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..life.samples import Samples, Times
from ..life.significance import chi_square, lag_one, normal_p
from ..numerics.arrays import FloatArray, divide
from .histories import Histories
from .power_law import joint_model


@dataclass(frozen=True)
class Trend:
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


def trend(failure_times: Times, end_hours: ArrayLike | None = None) -> Trend:
    """Test the times of failures since observation began.

    `end_hours` is when each item's observation ended; None or NaN is at the last failure.
    """
    histories = Histories.of(failure_times, end_hours)
    times, ratios = histories.times, histories.log_ratios
    enough = np.where(times.failures > 1, 1.0, np.nan)
    laplace_u = _laplace(histories.inner, np.zeros(times.items), histories.end_hours) * enough
    # The part gaps at both ends are left out: beside very regular failures they would pass for a trend.
    gaps = times.with_hours(times.hours - times.previous(times.hours)).where(times.place > 0)
    lewis_robinson_u = _lewis_robinson(times, gaps)
    model = joint_model(histories, np.arange(times.items), times.items)
    handbook = chi_square(2 * ratios.sum(ratios.hours) * enough, 2 * ratios.failures, two_sided=True)

    lag1_r = np.where(gaps.failures > 3, lag_one(gaps, gaps.hours), np.nan)
    return Trend(
        laplace_u,
        normal_p(laplace_u),
        lewis_robinson_u,
        normal_p(lewis_robinson_u),
        model.shape,
        model.scale,
        handbook.statistic,
        handbook.p,
        lag1_r,
        _lag_one_p(gaps, lag1_r),
    )


def _laplace(times: Samples, start_hours: FloatArray, end_hours: FloatArray) -> FloatArray:
    centre = divide(times.mean(times.hours) - start_hours, end_hours - start_hours)
    return np.sqrt(12 * times.failures) * (centre - 0.5)


def _lewis_robinson(times: Samples, gaps: Samples) -> FloatArray:
    """Laplace from the first failure to the last, over the gaps' coefficient of variation."""
    variance = divide(gaps.sum(gaps.centred(gaps.hours) ** 2), gaps.failures - 1)
    # Equal gaps give 0, not rounding noise.
    variation = np.maximum(divide(np.sqrt(variance), gaps.mean(gaps.hours)), 1e-6)
    between = times.where((times.place > 0) & (times.remaining > 1))
    u = _laplace(between, times.smallest(times.hours), times.largest(times.hours))
    return np.where(gaps.failures > 2, u / variation, np.nan)


def _lag_one_p(gaps: Samples, r: FloatArray) -> FloatArray:
    """From the exact mean and variance of r over all orders of the same gaps."""
    count, squares = np.maximum(gaps.failures, 2.0), gaps.centred(gaps.hours) ** 2
    peaked = divide(gaps.sum(squares**2), gaps.sum(squares) ** 2)
    variance = (1 - peaked) / count + (1 - 2 * peaked) / (count * (count - 1)) - 1 / count**2
    return normal_p(divide(r + 1 / count, np.sqrt(np.maximum(variance, 0.0))))
