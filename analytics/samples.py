"""Observed times of many items, of unequal counts, in flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray, divide, sum_by


@dataclass(frozen=True)
class Samples:
    """Lives or repair times. `item` says which of the items 0 to `items` - 1 each belongs to."""

    item: IntArray
    hours: FloatArray
    failed: BoolArray  # False is a suspension: the life lasted at least this long
    items: int

    @classmethod
    def of(
        cls, failures: Sequence[Sequence[float]], suspensions: Sequence[Sequence[float]] | None = None
    ) -> "Samples":
        """From one list of failure times, and optionally one of suspension times, per item."""
        items = len(failures)
        if suspensions is not None and len(suspensions) != items:
            raise ValueError(f"{items} lists of failures need {items} of suspensions, not {len(suspensions)}")
        lists = [*failures, *(suspensions or [])]
        owner = np.repeat(np.arange(len(lists)), [len(times) for times in lists])
        hours = np.array([time for times in lists for time in times], dtype=np.float64)
        return cls(owner % max(items, 1), hours, owner < items, items)

    @property
    def failures(self) -> FloatArray:
        """The number of failures of each item."""
        return self.sum(self.failed)

    def sum(self, values: FloatArray | BoolArray) -> FloatArray:
        """Add up one value per time into one per item."""
        return sum_by(self.item, values, self.items)

    def mean(self, values: FloatArray) -> FloatArray:
        """Average one value per time into one per item; NaN for an item without times."""
        return divide(self.sum(values), self.sum(np.ones_like(values)))

    def spread(self, values: FloatArray) -> FloatArray:
        """The largest minus the smallest of each item's values; zero for an item without times."""
        low, high = np.full(self.items, np.inf), np.full(self.items, -np.inf)
        np.minimum.at(low, self.item, values)
        np.maximum.at(high, self.item, values)
        return np.where(high > low, high - low, 0.0)

    def where(self, keep: BoolArray) -> "Samples":
        """The same items with only the times marked in `keep`."""
        return Samples(self.item[keep], self.hours[keep], self.failed[keep], self.items)
