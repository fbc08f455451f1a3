"""Replacement by the calendar: at a fixed interval, whatever has failed and been renewed in between."""

import numpy as np
from numpy.typing import ArrayLike

from ..life.models import LifeModel
from ..life.renewal import STEPS, refined_curve, renewal_curve
from ..numerics.arrays import FloatArray, only, pick, stacked_over
from ..numerics.quadrature import interpolate
from ..numerics.search import least_on_grid
from .policy import LEAST_GAIN, Burden, Policy, checked_discount, checked_interval, in_fixed_cycles
from .replacement import candidate_ages, run_to_failure

_LONGEST = 3.0  # in mean lives; by then the renewals have settled to their long-run rate
_ROOM = 1.5  # the finer search reaches this far beyond the first result
_SHARES = np.linspace(0.0, 1.0, STEPS + 1)


def replace_by_calendar(life: LifeModel, interval_hours: ArrayLike, discount_rate: ArrayLike = 0.0) -> Policy:
    """The burden per hour is (planned + failure * M(interval)) / interval, with M the renewal function."""
    rate = checked_discount(discount_rate)
    unplanned = run_to_failure(life, rate)
    hours, _ = np.broadcast_arrays(checked_interval(interval_hours), unplanned.failure_rate)
    finite = only(np.isfinite(hours) & ~np.isnan(unplanned.failure_rate), hours)
    failures = _discounted(refined_curve(life, finite), finite, rate)[-1]
    return pick(np.isinf(hours), unplanned, in_fixed_cycles(finite, failures, rate))


def best_calendar_replacement(life: LifeModel, burden: Burden, discount_rate: ArrayLike = 0.0) -> Policy:
    """The interval with the least burden per running hour, or inf where none beats running to failure."""
    burden.check()
    rate = checked_discount(discount_rate)
    unplanned = run_to_failure(life, rate).rate(burden)
    longest = np.broadcast_to(_LONGEST * only(np.isfinite(life.mean_hours), life.mean_hours), unplanned.shape)

    def best_until(end: FloatArray, renewals: FloatArray, steps: int) -> tuple[FloatArray, FloatArray]:
        """The interval, and its burden per hour."""
        times = _SHARES[:, np.newaxis] * end
        # The first failure is known exactly, which matters for an interval of less than a step.
        later = _discounted(renewals, end, rate) - life.unreliability(times)

        def burden_at(hours: FloatArray) -> FloatArray:
            failures = life.unreliability(hours) + interpolate(later, hours / end * STEPS)
            return np.nan_to_num(in_fixed_cycles(hours, failures, rate).rate(burden), nan=np.inf)

        grid = np.sort(
            np.concatenate([np.minimum(candidate_ages(life, len(end))[::2], end), times[2::2]]), axis=0
        )
        best = least_on_grid(burden_at, grid, steps)
        return best, burden_at(best)

    with np.errstate(over="ignore"):  # at an interval next to zero
        rough, _ = best_until(longest, renewal_curve(life, longest), steps=10)
        end = only(rough > 0, _ROOM * rough)
        best, least = best_until(end, refined_curve(life, end), steps=36)
    pays = (least < unplanned * (1 - LEAST_GAIN)) & (best < longest)
    return replace_by_calendar(life, only(burden.is_known, np.where(pays, best, np.inf)), rate)


def _discounted(renewals: FloatArray, end_hours: FloatArray, rate: FloatArray) -> FloatArray:
    """The same curve with each renewal at its present value."""
    if not np.any(rate > 0):
        return renewals
    middles = stacked_over((_SHARES[:-1] + _SHARES[1:]) / 2, end_hours) * end_hours
    steps = np.diff(renewals, axis=0) * np.exp(-rate * middles)
    return np.cumsum(np.concatenate([renewals[:1], steps]), axis=0)
