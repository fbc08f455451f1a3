"""The mean cumulative function: how many failures a system of a fleet has had by each age."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.samples import Samples, Times, groups_of
from ..numerics.arrays import FloatArray, IntArray, check_level
from .histories import Histories

_ENOUGH_SYSTEMS = 10  # with fewer, their differences say too little of the variance


@dataclass(frozen=True)
class MeanCumulative:
    """One row per group and age at which a system failed."""

    group: IntArray
    hours: FloatArray
    systems: IntArray  # still observed at that age
    failures: FloatArray  # per system, until then
    lower: FloatArray
    upper: FloatArray


def mean_cumulative(
    failure_times: Times,
    end_hours: ArrayLike | None = None,
    group: Iterable[int] | None = None,
    level: float = 0.9,
) -> MeanCumulative:
    """Nelson's estimate, with Lawless and Nadeau's variance. By default all the systems are one group."""
    check_level(level)
    histories = Histories.of(failure_times, end_hours)
    count = histories.times.items
    numbers, groups = groups_of(group, count, np.zeros(count, np.int64))
    ends, members = histories.systems(numbers, groups)
    times = histories.times.where(np.isin(histories.times.item, members))

    # Every failure and every end of observation, in order of age within each group.
    owner = np.concatenate([times.item, members])
    hours, failed = np.concatenate([times.hours, ends.hours]), np.concatenate([times.failed, ends.failed])
    events = Samples(numbers[owner], hours, failed, groups)
    owner, events = owner[events.order], events.rows(events.order)
    observed = ends.counts[events.item] - events.running_sum(~events.failed)
    share = events.failed / np.maximum(observed, 1.0)

    # A system's residual is its own sum of shares less `common`, until it leaves.
    by_owner = np.argsort(owner, kind="stable")
    own = np.empty(len(owner))
    own[by_owner] = (
        Samples(owner, events.hours, events.failed, count).rows(by_owner).running_sum(share[by_owner])
    )
    common = events.running_sum(share**2)
    own_sum = events.running_sum(np.where(events.failed, share, -own))
    squares = events.running_sum(
        np.where(events.failed, share * (2 * own - share), common * (common - 2 * own))
    )
    variance = np.maximum(squares - 2 * common * own_sum + observed * common**2, 0.0)
    # `common` is also the variance of a Poisson process.
    is_few = (ends.counts[events.item] < _ENOUGH_SYSTEMS) | (variance < 1e-9 * common)
    variance = np.where(is_few, np.maximum(variance, common), variance)

    failures = events.where(events.failed)
    rows = np.flatnonzero(events.failed)[np.unique(failures.last_of_ties)]
    mean = events.running_sum(share)[rows]
    factor = np.exp(special.ndtri((1 + level) / 2) * np.sqrt(variance[rows]) / mean)
    systems = observed[rows].astype(np.int64)
    return MeanCumulative(events.item[rows], events.hours[rows], systems, mean, mean / factor, mean * factor)
