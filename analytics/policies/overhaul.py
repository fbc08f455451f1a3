"""Overhaul at an interval. It makes a system as good as new; the repairs between two overhauls do less."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray, divide, only
from ..numerics.quadrature import area
from ..numerics.search import least_on_grid
from ..repairable.power_law import PowerLaw
from ..repairable.processes import Process
from .policy import Burden, Policy, checked_discount, checked_interval, in_fixed_cycles

# A search covers these multiples of the best interval under minimal repair, which is the shortest.
_MULTIPLES = np.geomspace(0.5, 16.0, 11)[:, np.newaxis]
_PANELS = (0.0, 0.05, 0.3, 1.0)  # as shares of a cycle, for the integral that discounts its failures


def overhaul_at(process: Process, interval_hours: ArrayLike, discount_rate: ArrayLike = 0.0) -> Policy:
    rate = checked_discount(discount_rate)
    hours = only(~np.isnan(process.shape), checked_interval(interval_hours))
    finite = only(np.isfinite(hours), hours)
    policy = in_fixed_cycles(finite, _discounted_failures(process, finite, rate), rate)
    return Policy(
        np.broadcast_to(hours, policy.planned_rate.shape).copy(), policy.planned_rate, policy.failure_rate
    )


def best_overhaul(process: Process, burden: Burden, discount_rate: ArrayLike = 0.0) -> Policy:
    """The interval is inf, and the rates NaN, where failures do not come faster with age, or no overhaul pays."""
    burden.check()
    rate = checked_discount(discount_rate)
    failures = divide(
        burden.planned, (process.shape - 1) * burden.failure
    )  # in one cycle, under minimal repair
    with np.errstate(over="ignore"):
        hours = process.scale * failures ** (1 / process.shape)
    if np.any(rate > 0) or not isinstance(getattr(process, "model", process), PowerLaw):

        def burden_at(trial: FloatArray) -> FloatArray:
            return np.nan_to_num(overhaul_at(process, trial, rate).rate(burden), nan=np.inf)

        grid = _MULTIPLES * np.broadcast_arrays(hours, rate)[0]
        best = least_on_grid(burden_at, grid, steps=26)
        hours = np.where(best > grid[-2], np.inf, best)
    return overhaul_at(process, np.where(process.shape <= 1, np.inf, hours), rate)


def _discounted_failures(process: Process, hours: FloatArray, rate: FloatArray) -> FloatArray:
    """Those of one cycle, each at its present value. The integral is taken by parts."""

    def present(at: FloatArray) -> FloatArray:
        return np.exp(-rate * at) * process.expected_failures(at)

    if not np.any(rate > 0):
        return process.expected_failures(hours)
    integral = sum(area(present, start * hours, end * hours) for start, end in pairwise(_PANELS))
    return present(hours) + rate * integral
