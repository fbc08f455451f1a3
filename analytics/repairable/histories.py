"""The failures of repairable systems, on each one's own clock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..life.samples import Samples, Times, checked
from ..numerics.arrays import FloatArray, IntArray, as_floats


@dataclass(frozen=True)
class Histories:
    times: Samples  # of failures since observation began, in order
    end_hours: FloatArray

    @classmethod
    def of(cls, failure_times: Times, end_hours: ArrayLike | None) -> "Histories":
        """An end of None or NaN, or one before the last failure, is that failure."""
        times = checked(failure_times)
        ends = as_floats(np.nan if end_hours is None else end_hours)
        if ends.size not in (1, times.items):
            raise ValueError(f"{times.items} systems need {times.items} ends, not {ends.size}")
        times = times.where(times.failed).ordered
        return cls(times, np.nan_to_num(np.fmax(ends, times.largest(times.hours))))

    @cached_property
    def inner(self) -> Samples:
        """Without a failure that ends the observation, which is not random within it."""
        times = self.times
        return times.where((times.remaining > 1) | (times.hours < self.end_hours[times.item]))

    @cached_property
    def log_ratios(self) -> Samples:
        """ln(end / t) of those. A failure at time zero has none: it opens the observation instead."""
        inner = self.inner.where(self.inner.hours > 0)
        return inner.with_hours(np.log(self.end_hours[inner.item] / inner.hours))

    def systems(self, group: IntArray, groups: int) -> tuple[Samples, IntArray]:
        """One row per system in a group, with its end as the time and the group as the item; and which they are."""
        members = np.flatnonzero((group >= 0) & (self.end_hours > 0))
        return Samples(
            group[members], self.end_hours[members], np.zeros(len(members), np.bool_), groups
        ), members
