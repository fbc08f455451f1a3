"""What the lives say without any model: plotting positions, and the Kaplan-Meier curve."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, IntArray, check_level, divide, one_of, only
from ..numerics.results import Columns, Result
from .samples import Samples, Times, checked
from .turnbull import turnbull

PLOTTING_POSITIONS = ("benard", "exact")


@dataclass(frozen=True)
class Points:
    """One row per failure, by item and time."""

    failures: Samples
    rank: FloatArray  # from 1, raised for earlier suspensions by Johnson's method
    lives: IntArray  # its item's failures and suspensions
    share: FloatArray  # the median rank: the share estimated to have failed by then


@dataclass(frozen=True)
class Steps:
    """The estimate of survival at each failure of ordered lives."""

    before: (
        FloatArray  # for an item with inspections the same as `after`, since its curve is known only there
    )
    after: FloatArray
    at_risk: IntArray
    variance: FloatArray  # of ln(after), by Greenwood


def plot_points(samples: Samples, plotting_positions: str = "benard") -> Points:
    one_of(plotting_positions, PLOTTING_POSITIONS)
    lives = samples.ordered
    failures = lives.where(lives.failed)
    count = lives.counts[failures.item]
    # Each failure takes an equal part of the ranks left, among the lives at risk and one more.
    left = np.exp(lives.running_sum(-np.log1p(1 / lives.at_risk) * lives.failed))[lives.failed]
    rank = (count + 1) * (1 - left)
    if lives.has_intervals.any():
        by_curve = np.maximum(count * (1 - survival_steps(lives).after), 1.0)
        rank = np.where(lives.has_intervals[failures.item], by_curve, rank)
    rank = np.minimum(rank, count)  # after late entries, few at risk can use up more ranks than there are
    return Points(failures, rank, count, median_ranks(rank, count, plotting_positions))


def median_ranks(rank: FloatArray, lives: IntArray, plotting_positions: str) -> FloatArray:
    if plotting_positions == "exact":
        return np.asarray(special.betaincinv(rank, lives - rank + 1, 0.5))
    return (rank - 0.3) / (lives + 0.4)


@dataclass(frozen=True)
class KaplanMeier(Result):
    """One row per failure, by item and time. Of failures at one time, the last row has the curve's value."""

    item: IntArray
    hours: FloatArray
    at_risk: IntArray
    reliability: FloatArray  # just after the failure
    lower: FloatArray  # NaN where the curve has reached 0, and where the intervals of failures overlap
    upper: FloatArray

    def _shown(self) -> Columns:
        columns = self.table()
        columns["reliability_lower"] = columns.pop("lower")
        columns["reliability_upper"] = columns.pop("upper")
        return columns


def survival_steps(lives: Samples) -> Steps:
    """For ordered lives: the product-limit estimate, or Turnbull's where failures were found at inspections."""
    at_risk = lives.at_risk
    kept = 1 - lives.failed / at_risk
    log_kept = np.log(np.where(kept > 0, kept, 1.0))
    before = np.exp(lives.running_sum(log_kept) - log_kept)
    if (
        lives.has_late_entry.any()
    ):  # lives that enter after all others have failed cannot raise the curve again
        before[lives.previous(lives.running_sum(kept == 0)) > 0] = 0.0
    variance = lives.running_sum(lives.failed / (at_risk * np.maximum(at_risk - 1.0, 1.0)))
    steps = Steps(
        before[lives.failed], (before * kept)[lives.failed], at_risk[lives.failed], variance[lives.failed]
    )
    if lives.has_intervals.any():
        rows = lives.has_intervals[lives.item[lives.failed]]
        estimate = lives.remembered("turnbull", lambda: turnbull(lives.among(lives.has_intervals)))
        steps.before[rows] = steps.after[rows] = estimate.reliability
        steps.at_risk[rows] = np.rint(estimate.at_risk)
        steps.variance[rows] = estimate.variance
    return steps


def even_quantiles(samples: Samples, count: int) -> FloatArray:
    """Of the Kaplan-Meier curve, with the shape (count, items); inf for those that it does not reach."""
    lives = samples.ordered
    failures = lives.where(lives.failed)
    left = survival_steps(lives).after
    levels = 1 - (np.arange(count) + 0.5) / count
    hours = np.stack([failures.smallest(only(left <= at, failures.hours)) for at in levels])
    return np.nan_to_num(hours, nan=np.inf)


def kaplan_meier(samples: Times, level: float = 0.9) -> KaplanMeier:
    """The share surviving, with Greenwood's bounds on the scale ln(-ln R).

    A life counts from its entry. Where failures were found at inspections, this is Turnbull's estimate.
    """
    check_level(level)
    lives = checked(samples).ordered
    steps = survival_steps(lives)
    hazard = -np.log(only(steps.after > 0, steps.after))
    factor = np.exp(special.ndtri((1 + level) / 2) * divide(np.sqrt(steps.variance), hazard))
    failures = lives.where(lives.failed)
    lower, upper = np.exp(-hazard * factor), np.exp(-hazard / factor)
    return KaplanMeier(failures.item, failures.hours, steps.at_risk, steps.after, lower, upper).named(
        lives.names
    )
