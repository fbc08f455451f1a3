"""The mean cumulative function: how many failures a system of a fleet has had by each age."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.samples import Samples, Times, events, groups_of
from ..numerics.arrays import ROUNDING, BoolArray, FloatArray, IntArray, check_level
from ..numerics.results import Result
from .histories import Histories

_ENOUGH_SYSTEMS = 10  # with fewer, their differences say too little of the variance


@dataclass(frozen=True)
class MeanCumulative(Result):
    """One row per group and age at which a system failed."""

    group: IntArray
    hours: FloatArray
    systems: IntArray  # being watched at that age
    failures: FloatArray  # per system, until then
    lower: FloatArray
    upper: FloatArray


@dataclass(frozen=True)
class _Timeline:
    """Every failure, late entry and end of observation, in order of age within each group."""

    rows: Samples
    system: IntArray
    is_entry: BoolArray
    is_end: BoolArray
    watched: FloatArray  # the number of systems, just after the row


def mean_cumulative(
    failure_times: Times,
    end_hours: ArrayLike | None = None,
    group: Iterable[int] | None = None,
    level: float = 0.9,
    entry_hours: ArrayLike | None = None,
) -> MeanCumulative:
    """Nelson's estimate, with Lawless and Nadeau's variance. By default all the systems are one group.

    A system counts only from its entry. The curve does not rise over ages at which none was watched.
    """
    check_level(level)
    histories = Histories.of(failure_times, end_hours, entry_hours)
    count = histories.times.items
    timeline = _timeline(histories, *groups_of(group, count, np.zeros(count, np.int64)))
    rows = timeline.rows
    share = rows.failed / np.maximum(timeline.watched, 1.0)

    shown = np.flatnonzero(rows.failed)[np.unique(rows.where(rows.failed).last_of_ties)]
    mean = rows.running_sum(share)[shown]
    factor = np.exp(special.ndtri((1 + level) / 2) * np.sqrt(_variance(timeline, share, count)[shown]) / mean)
    systems = timeline.watched[shown].astype(np.int64)
    return MeanCumulative(rows.item[shown], rows.hours[shown], systems, mean, mean / factor, mean * factor)


def _timeline(histories: Histories, group: IntArray, groups: int) -> _Timeline:
    ends, members = histories.systems(group, groups)
    times = histories.times
    is_at_late_entry = (times.hours > 0) & (times.hours == histories.entry_hours[times.item])
    times = times.where(np.isin(times.item, members) & ~is_at_late_entry)
    late = members[ends.is_late]

    system = np.concatenate([times.item, members, late])
    hours = np.concatenate([times.hours, ends.hours, histories.entry_hours[late]])
    failure, end, entry = range(3)
    kind = np.repeat([failure, end, entry], [len(times.item), len(members), len(late)])
    rows = Samples(group[system], hours, kind == failure, groups)
    system, kind, rows = system[rows.order], kind[rows.order], rows.rows(rows.order)
    from_new = ends.sum(~ends.is_late)
    watched = from_new[rows.item] + rows.running_sum(kind == entry) - rows.running_sum(kind == end)
    return _Timeline(rows, system, kind == entry, kind == end, watched)


def _variance(timeline: _Timeline, share: FloatArray, systems: int) -> FloatArray:
    """The sum of the systems' squared residuals. A residual is the system's own sum less `common`, until it leaves."""
    rows = timeline.rows
    common = rows.running_sum(share**2)  # this is also the variance of a Poisson process
    rises = np.where(timeline.is_entry, common, share)  # so that a late system starts without a residual
    by_system = np.argsort(timeline.system, kind="stable")
    own = np.empty(len(rises))
    own[by_system] = (
        events(timeline.system, rows.hours, systems).rows(by_system).running_sum(rises[by_system])
    )

    own_sum = rows.running_sum(np.where(timeline.is_end, -own, rises))
    squares = rows.running_sum(
        np.where(timeline.is_end, common * (common - 2 * own), rises * (2 * own - rises))
    )
    variance = np.maximum(squares - 2 * common * own_sum + timeline.watched * common**2, 0.0)
    entered = timeline.watched + rows.running_sum(timeline.is_end)
    is_few = (entered < _ENOUGH_SYSTEMS) | (variance < ROUNDING * common)
    return np.where(is_few, np.maximum(variance, common), variance)
