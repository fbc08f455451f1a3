"""Observed times of many items, of unequal counts, in flat arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, as_floats, divide, locate, sum_by

Numbers = Iterable[float] | Iterable[Iterable[float]]  # one item's times, or a list of times for each item


@dataclass(frozen=True)
class Samples:
    """Lives or repair times. `item` says which of the items 0 to `items` - 1 each belongs to."""

    item: IntArray
    hours: FloatArray
    failed: BoolArray  # False is a suspension: the life lasted at least this long
    items: int

    @classmethod
    def of(cls, failures: Numbers, suspensions: Numbers | None = None) -> "Samples":
        """From a list of failure times and optionally one of suspension times, or from such lists per item."""
        failed, suspended = _per_item(failures), _per_item([] if suspensions is None else suspensions)
        if suspended and not failed:
            failed = [np.zeros(0)]
        items = len(failed)
        if suspended and len(suspended) != items:
            raise ValueError(f"{items} lists of failures need {items} of suspensions, not {len(suspended)}")
        lists = [*failed, *suspended]
        owner = np.repeat(np.arange(len(lists)), [len(times) for times in lists])
        return cls(owner % max(items, 1), np.concatenate([np.zeros(0), *lists]), owner < items, items)

    @cached_property
    def failures(self) -> FloatArray:
        """The number of failures of each item."""
        return self.sum(self.failed)

    @cached_property
    def counts(self) -> IntArray:
        """The number of times of each item, failures and suspensions."""
        return np.bincount(self.item, minlength=self.items)

    def sum(self, values: FloatArray | BoolArray) -> FloatArray:
        """Add up one value per time into one per item."""
        if self._starts is None:
            return sum_by(self.item, values, self.items)
        sums = np.zeros(self.items)
        sums[self.counts > 0] = np.add.reduceat(values, self._starts, dtype=np.float64)
        return sums

    @cached_property
    def _starts(self) -> IntArray | None:
        """Each item's first row, if the items stand in order and are long enough for sums by slices to be quicker."""
        if len(self.item) <= 8 * self.items or np.any(self.item[1:] < self.item[:-1]):
            return None
        return (np.cumsum(self.counts) - self.counts)[self.counts > 0]

    def mean(self, values: FloatArray) -> FloatArray:
        """Average one value per time into one per item; NaN for an item without times."""
        return divide(self.sum(values), as_floats(self.counts))

    def centred(self, values: FloatArray) -> FloatArray:
        """Each value less the mean of its item's."""
        return values - self.mean(values)[self.item]

    def largest(self, values: FloatArray) -> FloatArray:
        """The largest of each item's values; NaN for an item without times."""
        high = np.full(self.items, np.nan)
        np.fmax.at(high, self.item, values)
        return high

    def smallest(self, values: FloatArray) -> FloatArray:
        return -self.largest(-values)

    def spread(self, values: FloatArray) -> FloatArray:
        """The largest minus the smallest of each item's values; zero for an item without times."""
        return np.nan_to_num(self.largest(values) - self.smallest(values))

    def where(self, keep: BoolArray) -> "Samples":
        """The same items with only the times marked in `keep`."""
        return self if keep.all() else self.rows(keep)

    def rows(self, index: IntArray | BoolArray) -> "Samples":
        return Samples(self.item[index], self.hours[index], self.failed[index], self.items)

    def with_hours(self, hours: FloatArray) -> "Samples":
        return Samples(self.item, hours, self.failed, self.items)

    def grouped(self, group: IntArray, groups: int) -> "Samples":
        """Each item's times given to its group, which becomes the item. Group -1 drops them."""
        owner = group[self.item]
        return Samples(owner, self.hours, self.failed, groups).where(owner >= 0)

    def of_items(self, items: IntArray) -> "Samples":
        """Only these items, numbered anew."""
        rows, places = locate(items, self.item, self.items)
        return Samples(places, self.hours[rows], self.failed[rows], len(items))

    @cached_property
    def order(self) -> IntArray:
        """The rows by item and time; of equal times, a failure comes before a suspension."""
        _, rank = np.unique(self.hours, return_inverse=True)  # one whole-number key sorts faster than three
        return np.argsort((self.item.astype(np.int64) * len(rank) + rank) * 2 + ~self.failed, kind="stable")

    @cached_property
    def ordered(self) -> "Samples":
        """In that order."""
        items, hours = np.diff(self.item), np.diff(self.hours)
        in_order = (hours > 0) | ((hours == 0) & (self.failed[:-1] >= self.failed[1:]))
        return self if np.all((items > 0) | ((items == 0) & in_order)) else self.rows(self.order)

    # The rest needs each item's times to stand together, with the items in order.

    @cached_property
    def place(self) -> IntArray:
        """How many of its item's times stand before each."""
        return np.arange(len(self.item)) - (np.cumsum(self.counts) - self.counts)[self.item]

    @property
    def remaining(self) -> IntArray:
        """How many stand from each on: in order of time, the number at risk."""
        return self.counts[self.item] - self.place

    def running_sum(self, values: FloatArray | BoolArray) -> FloatArray:
        """Within each item. The values must be finite and of like size, for all items share one sum."""
        total = np.cumsum(values, dtype=np.float64)
        return np.asarray(total - np.append(0.0, total)[np.arange(len(total)) - self.place])

    def previous(self, values: FloatArray, first: float = 0.0) -> FloatArray:
        """The value before each, within its item."""
        return np.where(self.place > 0, np.roll(values, 1), first)

    @property
    def last_of_ties(self) -> IntArray:
        """For each row, the last one of its item at the same time."""
        ends = np.flatnonzero((self.remaining == 1) | (self.hours != np.roll(self.hours, -1)))
        return np.repeat(ends, np.diff(ends, prepend=-1))


Times = Samples | Numbers


def batch(times: Times) -> Samples:
    """Plain numbers are failures."""
    return times if isinstance(times, Samples) else Samples.of(_per_item(times) or [[]])


def checked(times: Times) -> Samples:
    """The same, for a method that has no way to report a problem per item."""
    samples = batch(times)
    if (bad := ~(np.isfinite(samples.hours) & (samples.hours >= 0))).any():
        raise ValueError(
            f"Item {samples.item[bad][0]} has the time {samples.hours[bad][0]}. Times must be 0 or more"
        )
    return samples


def groups_of(group: Iterable[int] | None, items: int, default: IntArray) -> tuple[IntArray, int]:
    """Each item's group, numbered from 0 with -1 for none, and the number of groups."""
    numbers = default if group is None else np.array(list(group), dtype=np.int64)
    if len(numbers) != items:
        raise ValueError(f"{items} items need {items} group numbers, not {len(numbers)}")
    return numbers, int(numbers.max(initial=-1)) + 1


def _per_item(times: Numbers) -> list[FloatArray]:
    entries: list[Any] = list(times)
    if entries and not isinstance(entries[0], Iterable):
        entries = [entries]
    lists = [as_floats(entry) for entry in entries]
    if any(each.ndim != 1 for each in lists):
        raise ValueError("Give a list of numbers, or one list of numbers for each item")
    return lists
