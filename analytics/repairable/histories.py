"""The failures of repairable systems, on each one's own clock."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..life.samples import Samples, Times, checked, events
from ..numerics.arrays import ROUNDING, FloatArray, IntArray, as_floats, not_negative


@dataclass(frozen=True)
class Histories:
    times: Samples  # the ages at failure, in order
    end_hours: FloatArray
    entry_hours: FloatArray  # the age from which each was watched

    @classmethod
    def of(
        cls, failure_times: Times, end_hours: ArrayLike | None, entry_hours: ArrayLike | None = None
    ) -> "Histories":
        """An end of None or NaN is the last failure. An entry of None or NaN is zero."""
        times = checked(failure_times)
        times = replace(times, entry=None, last_working=None).where(times.failed).ordered
        ends = _per_system(end_hours, times.items, "ends")
        entries = np.nan_to_num(_per_system(entry_hours, times.items, "entries"))
        first = times.smallest(times.hours)
        last = times.largest(times.hours)
        for system in np.flatnonzero(ends < last * (1 - ROUNDING))[:1]:
            raise ValueError(
                f"System {times.labels[system]} failed at {last[system]:g}, after its end at {ends[system]:g}. "
                "Give the age to which it was watched, or leave out the later failures"
            )
        for system in np.flatnonzero(np.fmin(first, ends) < entries)[:1]:
            raise ValueError(
                f"System {times.labels[system]} has a failure or its end before its entry at {entries[system]:g}. "
                "All three are ages, counted from new"
            )
        return cls(times, np.fmax(np.fmax(ends, last), entries), entries)

    @cached_property
    def watched(self) -> Samples:
        """Without a failure at the very start, which opens the observation instead."""
        return self.times.where(self.times.hours > self.entry_hours[self.times.item])

    @property  # not cached, since a history that held itself would keep its rows in memory
    def since_entry(self) -> "Histories":
        """On a clock that starts with the observation. A constant rate looks the same on it."""
        if not self.entry_hours.any():
            return self
        times = self.times.with_hours(self.times.hours - self.entry_hours[self.times.item])
        return Histories(times, self.end_hours - self.entry_hours, np.zeros_like(self.entry_hours))

    @cached_property
    def inner(self) -> Samples:
        """Without a failure that ends the observation, which is not random within it."""
        times = self.times
        return times.where((times.remaining > 1) | (times.hours < self.end_hours[times.item]))

    @cached_property
    def log_ratios(self) -> Samples:
        """ln(end / t) of those, counted from the entry. A failure at the entry has none."""
        shifted = self.since_entry
        inner = shifted.inner.where(shifted.inner.hours > 0)
        return inner.with_hours(np.log(shifted.end_hours[inner.item] / inner.hours))

    def systems(self, group: IntArray, groups: int) -> tuple[Samples, IntArray]:
        """One row per system in a group, with its end as the time and the group as the item; and which they are."""
        members = np.flatnonzero((group >= 0) & (self.end_hours > self.entry_hours))
        ends = events(group[members], self.end_hours[members], groups, failed=False)
        return replace(ends, entry=self.entry_hours[members] if self.entry_hours.any() else None), members

    def cycles(self, overhaul_times: Times | None) -> tuple["Histories", IntArray]:
        """The stretches between overhauls as systems of their own, each from new; and the system of each.

        A failure at the time of an overhaul comes before it.
        """
        count = self.times.items
        if overhaul_times is None:
            return self, np.arange(count)
        overhauls = checked(overhaul_times)
        if overhauls.items != count:
            raise ValueError(f"{count} systems need {count} lists of overhauls, not {overhauls.items}")
        overhauls = overhauls.with_hours(overhauls.hours).where(
            overhauls.hours <= self.end_hours[overhauls.item]
        )
        starts = Samples.joined([events(np.arange(count), np.zeros(count), count), overhauls]).ordered
        starts = starts.rows(np.unique(starts.last_of_ties))
        system = starts.item
        ends = (
            np.where(starts.remaining > 1, np.roll(starts.hours, -1), self.end_hours[system]) - starts.hours
        )
        entries = np.clip(self.entry_hours[system] - starts.hours, 0.0, ends)

        times = self.times
        cycle = np.flatnonzero(starts.place == 0)[times.item]
        rows = np.flatnonzero(
            starts.counts[times.item] > 1
        )  # only those of an overhauled system need a search
        just_before = np.nextafter(times.hours[rows], 0)
        cycle[rows] = starts.rows_until(times.item[rows], just_before) - 1
        return Histories(events(cycle, times.hours - starts.hours[cycle], len(system)), ends, entries), system


def _per_system(hours: ArrayLike | None, systems: int, what: str) -> FloatArray:
    values = as_floats(np.nan if hours is None else hours)
    if values.size not in (1, systems):
        raise ValueError(f"{systems} systems need {systems} {what}, not {values.size}")
    return np.broadcast_to(not_negative(values.ravel(), "An age"), systems)
