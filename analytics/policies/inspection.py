"""Inspecting for a defect before it becomes a failure, and testing for a failure that nobody would notice."""

import numpy as np
from numpy.typing import ArrayLike

from ..life.models import LifeModel
from ..numerics.arrays import FloatArray, as_floats, divide, only, pick, shares
from ..numerics.search import least_on_grid
from .intervals import POINTS
from .policy import LEAST_GAIN, Burden, Policy, checked_interval
from .replacement import replace_at, run_to_failure

_DIRECT_TERMS = 24  # of a sum over inspections; the rest is an integral
_LATEST_SIGN = 0.99
_HALVINGS = 32


def inspect_every(life: LifeModel, interval_hours: ArrayLike, detectable_from: ArrayLike) -> Policy:
    """A life shows its defect from this share of its length. The first inspection to see it replaces the item."""
    hours = checked_interval(interval_hours)
    share = as_floats(detectable_from)
    if np.any((share <= 0) | (share > _LATEST_SIGN)):
        raise ValueError(f"detectable_from is a share of the life, above 0 and at most {_LATEST_SIGN}")
    step = hours / share  # a life passes its kth inspection unseen if it is longer than k steps
    # From this inspection on, a defect shows for longer than an interval, so that none is missed.
    sure_from = int(np.ceil(1 / (1 - np.nanmax(share, initial=0.0))))
    failures = life.unreliability(np.zeros_like(step))
    inspections = np.zeros_like(step)
    cycle = np.zeros_like(step)
    for passed in range(sure_from):
        shortest = passed * step
        due = (passed + 1) * hours
        reaching = life.reliability(shortest)
        failing_from = np.minimum(shortest, due)
        inspected = life.reliability(np.maximum(shortest, due))
        failures = failures + reaching - inspected
        inspections = inspections + inspected
        cycle = cycle + (failing_from - passed * hours) * reaching
        cycle = cycle + life.mean_hours_until(due) - life.mean_hours_until(failing_from)
    later = _sum_of_reliabilities(life, step, sure_from)
    cycle = cycle + later * hours
    return Policy(
        interval_hours=only(np.isfinite(cycle), hours),
        planned_rate=divide(1 - failures, cycle),
        failure_rate=divide(failures, cycle),
        inspection_rate=divide(inspections + later, cycle),
    )


def inspection_grid(life: LifeModel, detectable_from: FloatArray) -> FloatArray:
    """Intervals of shape (points, items), from a small part of a typical warning to a long life."""
    shortest = np.maximum(life.quantile(0.5), life.mean_hours / 10) * (1 - detectable_from) / 300
    longest = np.maximum(life.quantile(0.99), 2 * shortest)
    return np.exp(np.linspace(np.log(shortest), np.log(longest), POINTS))


def best_inspection(life: LifeModel, burden: Burden, detectable_from: ArrayLike) -> Policy:
    """The interval with the least burden per running hour, or inf where none beats running to failure."""
    burden.check()
    share = as_floats(detectable_from)

    def rate(hours: FloatArray) -> FloatArray:
        return np.nan_to_num(inspect_every(life, hours, share).rate(burden), nan=np.inf)

    grid = inspection_grid(life, share)
    best = inspect_every(life, least_on_grid(rate, grid.reshape(len(grid), -1), steps=24), share)
    is_useless = best.rate(burden) >= run_to_failure(life).rate(burden) * (1 - LEAST_GAIN)
    return pick(is_useless, replace_at(life, np.inf), best)


def hidden_unavailability(life: LifeModel, interval_hours: FloatArray) -> FloatArray:
    """The share of time spent failed, if only a test every interval finds it. A test renews nothing that works."""
    return 1 - divide(life.mean_hours, interval_hours * _sum_of_reliabilities(life, interval_hours, 0))


def failure_finding(life: LifeModel, max_unavailability: ArrayLike) -> Policy:
    """Tests at the interval that holds a hidden failure's mean unavailability to the limit."""
    limit = shares(max_unavailability, "An unavailability")
    mean = life.mean_hours
    # A failure waits for less than one interval, so the answer lies above `low`.
    low = mean * limit / (1 - limit)
    high = np.minimum(4 * low, mean / (1 - limit))
    for _ in range(_HALVINGS if mean.size else 0):
        middle = (low + high) / 2
        is_short = hidden_unavailability(life, middle) <= limit
        low = np.where(is_short, middle, low)
        high = np.where(is_short, high, middle)
    no_jobs = only(np.isfinite(low), 0.0)
    return Policy(low, planned_rate=no_jobs, failure_rate=(1 - limit) / mean, inspection_rate=1 / low)


def _sum_of_reliabilities(life: LifeModel, step_hours: FloatArray, first: int) -> FloatArray:
    """R at `first` steps, and at every later one."""
    last = first + _DIRECT_TERMS
    terms = [life.reliability(count * step_hours) for count in range(first, last + 2)]
    rest = (life.mean_hours - life.mean_hours_until(last * step_hours)) / step_hours
    # Euler and Maclaurin's first two corrections to the integral.
    return np.asarray(sum(terms[:-2]) + rest + terms[-2] / 2 + (terms[-3] - terms[-1]) / 24)
