"""Which items make the losses, and whether by failing often or by staying down long."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, as_floats, divide
from ..numerics.results import Result

CRITICAL_SHARE = 0.8


@dataclass(frozen=True)
class Pareto(Result):
    """One value per item, in the order given."""

    rank: IntArray  # from 1; equal losses keep their order
    share: FloatArray
    cumulative_share: FloatArray  # of it and all that rank before it
    critical: BoolArray  # it is needed to reach 80% of the total


def pareto(losses: ArrayLike) -> Pareto:
    """Rank items by downtime, failures or cost. An unknown or negative loss counts as none."""
    loss = np.fmax(as_floats(losses), 0.0)
    share = loss / (loss.sum() or 1.0)
    order = np.argsort(-share.round(12), kind="stable")  # equal losses tie, however they were added up
    rank = order.argsort()
    running = np.cumsum(loss[order])
    cumulative = running[rank] / running[-1] if loss.any() else np.ones(len(loss))
    return Pareto(rank + 1, share, cumulative, (share > 0) & (cumulative - share < CRITICAL_SHARE - 1e-9))


@dataclass(frozen=True)
class JackKnife(Result):
    mttr_hours: FloatArray
    kind: TextArray  # acute, chronic, acute_and_chronic or minor; empty without a repair time
    failures_limit: float  # the mean number of failures of an item
    mttr_limit_hours: float  # the mean repair time of all failures


def jack_knife(failures: ArrayLike, downtime_hours: ArrayLike) -> JackKnife:
    """Knights's quadrants: chronic items fail more often than the mean, acute ones stay down longer."""
    count, downtime = as_floats(failures), as_floats(downtime_hours)
    if count.shape != downtime.shape:
        raise ValueError(f"{count.size} counts of failures need {count.size} downtimes, not {downtime.size}")
    mttr = divide(downtime, count)
    known = np.isfinite(mttr)
    failures_limit = float(count.mean()) if len(count) else np.nan
    mttr_limit = float(downtime[known].sum() / count[known].sum()) if known.any() else np.nan
    chronic, acute = count > failures_limit * (1 + 1e-9), mttr > mttr_limit * (1 + 1e-9)
    kinds = np.array(["minor", "chronic", "acute", "acute_and_chronic"])
    return JackKnife(mttr, np.where(known, kinds[chronic + 2 * acute], ""), failures_limit, mttr_limit)
