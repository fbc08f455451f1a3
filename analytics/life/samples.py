"""Observed times of many items, of unequal counts, in flat arrays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, as_floats, divide, locate, sum_by
from ..numerics.results import Columns, Result, as_columns
from . import columns

Numbers = Iterable[float] | Iterable[Iterable[float]]  # one item's times, or a list of times for each item
Remembered = TypeVar("Remembered")

# The columns that a batch may lack, and what each then stands for.
_OPTIONAL = {"entry": 0.0, "last_working": np.nan, "mode": ""}
_LEAST_ROWS_FOR_SLICES = 8  # of an item; with fewer, sums by slices are slower than by counting


@dataclass(frozen=True)
class Samples(Result):
    """Lives or repair times. `item` says which of the items 0 to `items` - 1 each belongs to."""

    item: IntArray
    hours: FloatArray
    failed: BoolArray  # False is a suspension: the life lasted at least this long
    items: int
    entry: FloatArray | None = None  # the age from which it was watched; 0 is from new
    last_working: FloatArray | None = None  # it failed between this age and `hours`; NaN is at `hours`
    mode: TextArray | None = None  # what went wrong; empty is unknown
    names: NDArray[Any] | None = None  # of the items, not of the rows

    def __post_init__(self) -> None:
        """The rows stay plain arrays, however few they are."""

    @classmethod
    def of(cls, failures: Numbers, suspensions: Numbers | None = None) -> "Samples":
        """From a list of failure times and optionally one of suspension times, or from such lists per item."""
        failed = _per_item(failures)
        suspended = _per_item([] if suspensions is None else suspensions)
        if suspended and not failed:
            failed = [np.zeros(0)]
        items = len(failed)
        if suspended and len(suspended) != items:
            raise ValueError(f"{items} lists of failures need {items} of suspensions, not {len(suspended)}")
        _refuse_flags(failed, suspended)
        # Each item's rows stand together, which makes every sum over them faster.
        lists = list(chain.from_iterable(zip(failed, suspended or [np.zeros(0)] * items, strict=True)))
        sizes = np.fromiter(map(len, lists), np.int64)
        item = np.repeat(np.arange(items).repeat(2), sizes)
        is_failure = np.repeat(np.tile([True, False], items), sizes)
        return cls(item, np.concatenate([np.zeros(0), *lists]), is_failure, items)

    @classmethod
    def from_table(
        cls,
        hours: ArrayLike,
        failed: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        last_working: ArrayLike | None = None,
        count: ArrayLike | None = None,
        group: ArrayLike | None = None,
        mode: ArrayLike | None = None,
    ) -> "Samples":
        """From the columns of a data frame, as one item unless `group` names an item for each row.

        A row whose `hours` are empty or infinite was never found failed: it is suspended at `last_working`.
        """
        rows = columns.read(hours, failed, entry, last_working, count, group, mode)
        items = 1 if rows.names is None else len(rows.names)
        table = cls(
            rows.item, rows.hours, rows.failed, items, rows.entry, rows.last_working, rows.mode, rows.names
        )
        return table.rows(np.repeat(np.arange(len(rows.item)), rows.count))

    @classmethod
    def joined(cls, parts: Sequence["Samples"]) -> "Samples":
        """The rows of batches that have the same items."""
        names = ["item", "hours", "failed"]
        names += [name for name in _OPTIONAL if any(getattr(part, name) is not None for part in parts)]
        whole: dict[str, Any] = {
            name: np.concatenate([part._column(name) for part in parts]) for name in names
        }
        return replace(parts[0], **whole)

    def table(self) -> Columns:
        stated = {name: getattr(self, name) for name in _OPTIONAL if getattr(self, name) is not None}
        return as_columns(
            {"item": self.labels[self.item], "hours": self.hours, "failed": self.failed, **stated}
        )

    def remembered(self, name: str, work: Callable[[], Remembered]) -> Remembered:
        """A slow figure of these rows that several families need, worked out once."""
        if name not in vars(self):
            vars(self)[name] = work()
        return cast(Remembered, vars(self)[name])

    def forget(self) -> None:
        """Drop what has been remembered, which takes several times the room of the rows."""
        for name in vars(self).keys() - {field.name for field in fields(self)}:
            del vars(self)[name]

    def _column(self, name: str) -> NDArray[Any]:
        values = getattr(self, name)
        return np.full(len(self.item), _OPTIONAL[name]) if values is None else values

    # What each row says.

    @property
    def labels(self) -> NDArray[Any]:
        """What a table calls each item: its name, or else its number."""
        return np.arange(self.items) if self.names is None else self.names

    @cached_property
    def entry_hours(self) -> FloatArray:
        """Zero for a life that was watched from new."""
        return np.zeros(len(self.item)) if self.entry is None else np.nan_to_num(self.entry, nan=0.0)

    @cached_property
    def is_late(self) -> BoolArray:
        """The life had begun before it was watched."""
        return np.zeros(len(self.item), np.bool_) if self.entry is None else self.entry > 0

    @cached_property
    def is_interval(self) -> BoolArray:
        """The failure was found at `hours`, and happened at some age after `working_hours`."""
        if self.last_working is None:
            return np.zeros(len(self.item), np.bool_)
        return self.failed & (self.last_working < self.hours)

    @cached_property
    def working_hours(self) -> FloatArray:
        """The last age at which it is known to have worked. It did when it was first watched."""
        if self.last_working is None:
            return self.hours
        return np.where(self.is_interval, np.maximum(self.last_working, self.entry_hours), self.hours)

    @property
    def is_valid(self) -> BoolArray:
        """The row's ages are numbers of 0 or more, in a possible order."""
        valid = np.isfinite(self.hours) & (self.hours >= 0)
        if self.entry is not None:
            is_watched = np.where(
                self.failed & self.is_late, self.entry < self.hours, self.entry_hours <= self.hours
            )
            valid &= is_watched & (self.entry_hours >= 0)
        if self.last_working is not None:
            valid &= ~(self.failed & ((self.last_working < 0) | (self.last_working > self.hours)))
        return valid

    # One value per item.

    @cached_property
    def failures(self) -> FloatArray:
        """The number of failures of each item."""
        return self.sum(self.failed)

    @cached_property
    def counts(self) -> IntArray:
        """The number of times of each item, failures and suspensions."""
        return np.bincount(self.item, minlength=self.items)

    @cached_property
    def has_late_entry(self) -> BoolArray:
        return np.zeros(self.items, np.bool_) if self.entry is None else self.sum(self.is_late) > 0

    @cached_property
    def has_intervals(self) -> BoolArray:
        return np.zeros(self.items, np.bool_) if self.last_working is None else self.sum(self.is_interval) > 0

    @property
    def first_failure(self) -> FloatArray:
        failures = self.where(self.failed)
        return failures.smallest(failures.hours)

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
        if len(self.item) <= _LEAST_ROWS_FOR_SLICES * self.items or np.any(self.item[1:] < self.item[:-1]):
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
        if self._starts is None:
            np.fmax.at(high, self.item, values)
        else:
            high[self.counts > 0] = np.fmax.reduceat(values, self._starts)
        return high

    def smallest(self, values: FloatArray) -> FloatArray:
        return -self.largest(-values)

    def spread(self, values: FloatArray) -> FloatArray:
        """The largest minus the smallest of each item's values; zero for an item without times."""
        return np.nan_to_num(self.largest(values) - self.smallest(values))

    # Other batches.

    def where(self, keep: BoolArray) -> "Samples":
        """The same items with only the times marked in `keep`."""
        if keep.all():
            return self
        kept = self.rows(np.flatnonzero(keep))
        if vars(self).get("_is_ordered"):
            vars(kept)["_is_ordered"] = True  # which spares it the check
        return kept

    def among(self, items: BoolArray) -> "Samples":
        """The same items, with times only for those marked."""
        return self.where(items[self.item])

    def rows(self, index: IntArray | BoolArray) -> "Samples":
        stated = {name: values[index] for name in _OPTIONAL if (values := getattr(self, name)) is not None}
        return replace(
            self, item=self.item[index], hours=self.hours[index], failed=self.failed[index], **stated
        )

    def with_hours(self, hours: FloatArray) -> "Samples":
        """Other values for the same rows. Entry and inspection ages belong to the old ones, and are dropped."""
        return Samples(self.item, hours, self.failed, self.items)

    @property
    def without_modes(self) -> "Samples":
        """For work that makes many copies of the rows."""
        return self if self.mode is None else replace(self, mode=None)

    def numbered_modes(self) -> tuple[list[str], IntArray]:
        """The names of the modes in order, and each row's place among them. Far quicker than sorting every text."""
        texts = self._column("mode").tolist()
        place = {name: number for number, name in enumerate(sorted(set(texts)))}
        return list(place), np.fromiter(map(place.__getitem__, texts), np.int64, len(texts))

    def since(self, age_hours: FloatArray) -> "Samples":
        """The lives that outlast one age of each item, counted from that age."""
        start = age_hours[self.item]
        entry, last_working = (
            None if each is None else np.maximum(each - start, 0.0)
            for each in (self.entry, self.last_working)
        )
        later = replace(self, hours=self.hours - start, entry=entry, last_working=last_working)
        return later.where(later.hours > 0)

    def grouped(self, group: IntArray, groups: int) -> "Samples":
        """Each item's times given to its group, which becomes the item. Group -1 drops them."""
        owner = group[self.item]
        return replace(self, item=owner, items=groups, names=None).where(owner >= 0)

    def of_items(self, items: IntArray) -> "Samples":
        """Only these items, numbered anew."""
        if np.array_equal(items, np.arange(self.items)):
            return replace(self)  # the same rows, without what has been remembered
        rows, places = locate(items, self.item, self.items)
        names = None if self.names is None else self.names[items]
        return replace(self.rows(rows), item=places, items=len(items), names=names)

    @cached_property
    def order(self) -> IntArray:
        """The rows by item and time; of equal times, a failure comes before a suspension."""
        rows = self._rows_to_sort()
        # One whole-number key sorts faster than three.
        _, time_rank = np.unique(self.hours[rows], return_inverse=True)
        item_and_time = self.item[rows].astype(np.int64) * len(time_rank) + time_rank
        keys = item_and_time * 2 + ~self.failed[rows]
        order = np.arange(len(self.item))
        order[rows] = rows[np.argsort(keys, kind="stable")]
        return order

    def _rows_to_sort(self) -> IntArray:
        """Where the items stand in order already, only the rows of those whose times are mixed up."""
        if np.any(self.item[1:] < self.item[:-1]):
            return np.arange(len(self.item))
        is_mixed = np.zeros(self.items, np.bool_)
        is_mixed[self.item[1:][~self._follows_in_order()]] = True
        return np.flatnonzero(is_mixed[self.item])

    @cached_property
    def _is_ordered(self) -> bool:
        return bool(self._follows_in_order().all())

    def _follows_in_order(self) -> BoolArray:
        """For each row but the first."""
        item, hours = self.item, self.hours
        is_tie_in_order = (hours[1:] == hours[:-1]) & (self.failed[:-1] >= self.failed[1:])
        is_later = (hours[1:] > hours[:-1]) | is_tie_in_order
        return np.asarray((item[1:] > item[:-1]) | ((item[1:] == item[:-1]) & is_later))

    @property
    def ordered(self) -> "Samples":
        """In that order."""
        return self if self._is_ordered else self.remembered("sorted", lambda: self.rows(self.order))

    # The rest needs each item's times to stand together, with the items in order.

    @cached_property
    def place(self) -> IntArray:
        """How many of its item's times stand before each."""
        return np.arange(len(self.item)) - (np.cumsum(self.counts) - self.counts)[self.item]

    @property
    def remaining(self) -> IntArray:
        """How many stand from each on."""
        return self.counts[self.item] - self.place

    @cached_property
    def at_risk(self) -> IntArray:
        """For ordered lives: how many were being watched just before each ended."""
        if not self.has_late_entry.any():
            return self.remaining
        entered_from = self.rows_until(self.item[self.is_late], self.entry_hours[self.is_late])
        entered = np.cumsum(np.bincount(entered_from, minlength=len(self.item) + 1))[:-1]
        entering = np.cumsum(self.sum(self.is_late)).astype(np.int64)[self.item]
        return np.maximum(self.remaining - (entering - entered), 1)

    def rows_until(self, item: IntArray, hours: FloatArray) -> IntArray:
        """For ordered times, and pairs of an item and a time: the number of rows that stand up to and at it."""
        # A search by halves within each item's rows, for all the pairs at once.
        high = np.cumsum(self.counts)[item]
        low = high - self.counts[item]
        for _ in range(int(self.counts.max(initial=0)).bit_length()):
            middle = (low + high) >> 1
            is_passed = (middle < high) & (self.hours.take(middle, mode="clip") <= hours)
            low = np.where(is_passed, middle + 1, low)
            high = np.where(is_passed, high, middle)
        return low

    def running_sum(self, values: FloatArray | BoolArray) -> FloatArray:
        """Within each item. The values must be finite and of like size, for all items share one sum."""
        total = np.cumsum(values, dtype=np.float64)
        counts = self.counts[self.counts > 0]
        before_each_item = np.append(0.0, total[np.cumsum(counts)[:-1] - 1])[: len(counts)]
        total -= np.repeat(before_each_item, counts)
        return total

    def previous(self, values: FloatArray, first: float = 0.0) -> FloatArray:
        """The value before each, within its item."""
        return np.where(self.place > 0, np.roll(values, 1), first)

    @property
    def last_of_ties(self) -> IntArray:
        """For each row, the last one of its item at the same time."""
        ends = np.flatnonzero((self.remaining == 1) | (self.hours != np.roll(self.hours, -1)))
        return np.repeat(ends, np.diff(ends, prepend=-1))


Times = Samples | Numbers


def events(item: IntArray, hours: FloatArray, items: int, failed: bool = True) -> Samples:
    """Rows that are all failures, or all suspensions."""
    return Samples(item, hours, np.full(len(item), failed), items)


def batch(times: Times) -> Samples:
    """Plain numbers are failures."""
    return times if isinstance(times, Samples) else Samples.of(_per_item(times) or [[]])


def checked(times: Times) -> Samples:
    """The same, for a method that has no way to report a problem per item."""
    samples = batch(times)
    if (bad := ~samples.is_valid).any():
        raise ValueError(
            f"Item {samples.labels[samples.item[bad][0]]} has the time {samples.hours[bad][0]}. "
            "Times must be 0 or more, and come after their `entry` and `last_working`"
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
    lists = [np.asarray(entry, np.float64) for entry in entries]
    if {each.ndim for each in lists} - {1}:
        raise ValueError("Give a list of numbers, or one list of numbers for each item")
    return lists


def _refuse_flags(failed: list[FloatArray], suspended: list[FloatArray]) -> None:
    """Other libraries take a flag for each time in the place of the suspensions."""
    if not suspended or any(len(times) != len(flags) for times, flags in zip(failed, suspended, strict=True)):
        return
    flags = np.concatenate(suspended)
    if len(flags) < 2 or not np.isin(flags, (0, 1)).all():
        return
    is_test_ended_at_one = flags.all() and np.concatenate(failed).max() <= 1
    if not is_test_ended_at_one:
        raise ValueError(
            "The suspensions are a 0 or a 1 for each failure, so they look like event flags. "
            "Give the ages of the suspensions, or use Samples.from_table(hours, failed=flags)"
        )
