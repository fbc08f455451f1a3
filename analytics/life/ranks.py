"""What the lives say without any model: plotting positions, and the Kaplan-Meier curve."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, IntArray, check_level, divide, one_of
from .samples import Samples, Times, checked

PLOTTING_POSITIONS = ("benard", "exact")


@dataclass(frozen=True)
class Points:
    """One row per failure, by item and time."""

    failures: Samples
    rank: FloatArray  # from 1, raised for earlier suspensions by Johnson's method
    lives: IntArray  # its item's failures and suspensions
    share: FloatArray  # the median rank: the share estimated to have failed by then


def plot_points(samples: Samples, plotting_positions: str = "benard") -> Points:
    one_of(plotting_positions, PLOTTING_POSITIONS)
    lives = samples.ordered
    # Each failure takes an equal part of the ranks left, among the lives at risk and one more.
    left = np.exp(lives.running_sum(-np.log1p(1 / lives.remaining) * lives.failed))[lives.failed]
    failures = lives.where(lives.failed)
    count = lives.counts[failures.item]
    rank = (count + 1) * (1 - left)
    return Points(failures, rank, count, median_ranks(rank, count, plotting_positions))


def median_ranks(rank: FloatArray, lives: IntArray, plotting_positions: str) -> FloatArray:
    if plotting_positions == "exact":
        return np.asarray(special.betaincinv(rank, lives - rank + 1, 0.5))
    return (rank - 0.3) / (lives + 0.4)


@dataclass(frozen=True)
class KaplanMeier:
    """One row per failure, by item and time. Of failures at one time, the last row has the curve's value."""

    item: IntArray
    hours: FloatArray
    at_risk: IntArray
    reliability: FloatArray  # just after the failure
    lower: FloatArray  # NaN where the curve has reached 0
    upper: FloatArray


def survival_steps(lives: Samples) -> tuple[FloatArray, FloatArray]:
    """The product-limit estimate just before and just after each failure of ordered lives."""
    at_risk = lives.remaining
    kept = 1 - lives.failed / at_risk
    log_kept = np.log(np.where(kept > 0, kept, 1.0))
    before = np.exp(lives.running_sum(log_kept) - log_kept)
    return before[lives.failed], (before * kept)[lives.failed]


def even_quantiles(samples: Samples, count: int) -> FloatArray:
    """Of the Kaplan-Meier curve, with the shape (count, items); inf for those that it does not reach."""
    lives = samples.ordered
    failures, (_, left) = lives.where(lives.failed), survival_steps(lives)
    levels = 1 - (np.arange(count) + 0.5) / count
    hours = np.stack([failures.smallest(np.where(left <= at, failures.hours, np.nan)) for at in levels])
    return np.nan_to_num(hours, nan=np.inf)


def kaplan_meier(samples: Times, level: float = 0.9) -> KaplanMeier:
    """The share surviving, with Greenwood's bounds on the scale ln(-ln R)."""
    check_level(level)
    lives = checked(samples).ordered
    at_risk, (_, reliability) = lives.remaining, survival_steps(lives)
    variance = lives.running_sum(lives.failed / (at_risk * np.maximum(at_risk - 1.0, 1.0)))[lives.failed]
    hazard = -np.log(np.where(reliability > 0, reliability, np.nan))
    factor = np.exp(special.ndtri((1 + level) / 2) * divide(np.sqrt(variance), hazard))
    failures = lives.where(lives.failed)
    lower, upper = np.exp(-hazard * factor), np.exp(-hazard / factor)
    return KaplanMeier(failures.item, failures.hours, at_risk[lives.failed], reliability, lower, upper)
