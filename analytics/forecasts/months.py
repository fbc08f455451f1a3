"""A log as tables of months by items, and the dates from which it is forecast."""

from dataclasses import dataclass

import numpy as np

from ..losses.log import Log, sum_rows, tally
from ..numerics.arrays import BoolArray, FloatArray, IntArray
from .seasons import season_factors

MOST_ORIGINS = 36  # earlier months than these say little about how to forecast today
_RECENT_USE_MONTHS = 12


@dataclass(frozen=True)
class Months:
    """An origin is the start of a month, at which a forecast is made. The last one is the end of the log."""

    failures: FloatArray  # by month and item
    days: FloatArray  # watched
    used_days: FloatArray  # the same, less the time in which it did not run, and times the season's factor
    season: FloatArray  # by month, and for the twelve after the last
    new_item_failures: FloatArray  # by month: of items that no order or register had named before it
    month_of_failure: IntArray
    origins: IntArray
    is_forecast: BoolArray  # by origin and item: it was named, and in service
    coming_use: FloatArray  # by origin and item: the share of the time that it is expected to run

    @classmethod
    def of(cls, log: Log, most_origins: int = MOST_ORIGINS) -> "Months":
        edges = log.month_edges
        count = len(edges) - 1
        month = np.searchsorted(edges, log.failures.day, side="right") - 1
        failures = tally(month, log.failures.item, None, (count, log.item_count))
        days = np.ascontiguousarray(log.watched_days(edges).T)
        used_days = days * log.use_between(edges).T
        is_named = log.items.known_from_day < edges[:, np.newaxis]
        origins = np.arange(max(count - most_origins, 1), count + 1)
        months_back = origins[:, np.newaxis] - np.arange(count)
        is_recent = ((months_back > 0) & (months_back <= _RECENT_USE_MONTHS)).astype(np.float64)
        season = season_factors(failures.sum(axis=1), used_days.sum(axis=1))
        return cls(
            failures=failures,
            days=days,
            used_days=used_days * season[:count, np.newaxis],
            season=season,
            new_item_failures=(failures * ~is_named[:-1]).sum(axis=1),
            month_of_failure=month,
            origins=origins,
            is_forecast=is_named[origins] & (days[origins - 1] > 0),
            coming_use=(is_recent @ used_days) / np.maximum(is_recent @ days, 1e-9),
        )

    @property
    def count(self) -> int:
        return len(self.failures)

    def faded(self, values: FloatArray, kept: float) -> FloatArray:
        """By origin: the sum over the months before it, each of which weighs `kept` times the next."""
        months_back = self.origins[:, np.newaxis] - 1 - np.arange(self.count)
        weights = np.where(months_back >= 0, kept ** np.maximum(months_back, 0), 0.0)
        return np.asarray(weights @ values)

    def ahead(self, values: FloatArray, first: int, last: int) -> FloatArray:
        """By origin: the sum from the `first` month after it to the `last`, as far as the log goes."""
        lead = np.arange(self.count) - self.origins[:, np.newaxis] + 1
        return np.asarray(((lead >= first) & (lead <= last)).astype(np.float64) @ values)


def group_totals(group: IntArray, values: FloatArray) -> FloatArray:
    """By origin and group: the sum over the group's items."""
    return np.ascontiguousarray(sum_rows(group, values.T, int(group.max(initial=0)) + 1).T)
