"""The candidates: ways to tell an item's rate of failures. At each origin they use the months before it only.

Each is a ratio of failures to days, in which a wider group's rate counts as a few failures more.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..losses.log import Log, tally
from ..numerics.arrays import FloatArray, IntArray
from .months import Months, group_totals

# The share of its weight that a month keeps with each month that follows.
_FOR_EVER = 1.0
_SLOWLY = 0.9
_QUICKLY = 0.5
_LAST_DAYS = 10.0  # a failure this long before the origin has lost 63% of its weight
_TINY = 1e-9


def _shrunk(failures: FloatArray, days: FloatArray, towards: FloatArray | float, weight: float) -> FloatArray:
    """The mean of a gamma posterior, whose prior has the mean `towards` and counts as `weight` failures."""
    return np.asarray((failures + weight) / (days + weight / towards))


@dataclass(frozen=True)
class _Past:
    """By origin and item."""

    failures: FloatArray
    days: FloatArray


class Rates:
    """Failures a day of use, by origin and item."""

    def __init__(self, log: Log, months: Months) -> None:
        self._log = log
        self._months = months
        self._plant = np.zeros(log.item_count, dtype=np.int64)
        self._class = log.items.like_class + 1
        self._pasts: dict[tuple[float, bool], _Past] = {}

    def constant(self) -> FloatArray:
        """Its mean rate. That of its like counts as half a failure, so that none so far does not forecast none."""
        past = self._past(_FOR_EVER)
        return _shrunk(past.failures, past.days, self._like_rate(past), 0.5)

    def steady(self) -> FloatArray:
        """Its mean rate, drawn well towards that of its like."""
        return self._steady

    def like_items(self) -> FloatArray:
        """The rate of its like, whatever its own."""
        return self._like_rate(self._past(_FOR_EVER))

    def drifting(self) -> FloatArray:
        """Its own rate, with old months faded."""
        past = self._past(_SLOWLY)
        return _shrunk(past.failures, past.days, self._like_rate(past), 0.5)

    def with_class(self) -> FloatArray:
        """Its faded rate, raised or lowered as its whole class has done lately."""
        return self._shared * self._class_factor(self._shared)

    def with_like_items(self) -> FloatArray:
        """The same, as the like items have done."""
        return self._since_named * self._lately(self._log.like_items)

    def with_asset(self) -> FloatArray:
        """The same, as its own machine has done."""
        return self._since_named * self._lately(self._log.items.asset)

    def last_months(self) -> FloatArray:
        past = self._past(_QUICKLY)
        return _shrunk(past.failures, past.days, self._since_named, 1.0)

    def last_days(self) -> FloatArray:
        """A failure in the last days of a month is often followed by another."""
        failures = self._log.failures
        month = self._months.month_of_failure
        is_recent = month >= self._months.origins[0] - 1
        month = month[is_recent]
        month_end = np.minimum(self._log.month_edges[month + 1], self._log.end_day)
        weights = np.exp((failures.day[is_recent] - month_end) / _LAST_DAYS)
        row = month + 1 - self._months.origins[0]
        weighed = tally(row, failures.item[is_recent], weights, self._since_named.shape)
        return _shrunk(weighed, _LAST_DAYS * self._months.coming_use, self._since_named, 0.3)

    def season(self) -> FloatArray:
        """Its faded rate, raised or lowered as the plant was in the same month of earlier years."""
        failures = self._months.failures.sum(axis=1)
        days = self._months.used_days.sum(axis=1)
        origins = self._months.origins[:, np.newaxis]
        months = np.arange(self._months.count)
        # Each month is held against the year around it, so that a drift is not taken for a season.
        is_near = np.abs(months - months[:, np.newaxis]) <= 6
        usual = days * (is_near @ failures) / np.maximum(is_near @ days, _TINY)
        is_same_month = (months < origins) & ((origins - months) % 12 == 0)
        factor = _shrunk(is_same_month @ failures, is_same_month @ usual, 1.0, 5.0)
        return self._shared * factor[:, np.newaxis]

    @cached_property
    def _steady(self) -> FloatArray:
        return self._drawn_together(_FOR_EVER)

    @cached_property
    def _shared(self) -> FloatArray:
        return self._drawn_together(_SLOWLY)

    def _drawn_together(self, kept: float) -> FloatArray:
        """An item is in the log because it has failed, so its first failure makes it look worse than it is.

        The like items are therefore scaled to what they have done since they were named.
        """
        past = self._past(kept)
        rate = _shrunk(past.failures, past.days, self._like_rate(past), 3.0)
        named = self._past(kept, since_named=True)
        in_plant = self._factor(self._plant, named, rate, 1.0, 3.0)
        return rate * self._factor(self._log.like_items, named, rate, in_plant, 3.0)

    @cached_property
    def _since_named(self) -> FloatArray:
        """Its faded rate since it was named, which is also right for an item that came late."""
        named = self._past(_SLOWLY, since_named=True)
        like = self._log.like_items
        failures = group_totals(like, named.failures)[:, like]
        days = group_totals(like, named.days)[:, like]
        return _shrunk(named.failures, named.days, _shrunk(failures, days, self._shared, 3.0), 1.0)

    def _class_factor(self, rate: FloatArray) -> FloatArray:
        named = self._past(_QUICKLY, since_named=True)
        return self._factor(self._class, named, rate, self._factor(self._plant, named, rate, 1.0, 5.0), 10.0)

    @cached_property
    def _class_lately(self) -> FloatArray:
        return self._class_factor(self._since_named)

    def _lately(self, group: IntArray) -> FloatArray:
        named = self._past(_QUICKLY, since_named=True)
        return self._factor(group, named, self._since_named, self._class_lately, 2.0)

    @staticmethod
    def _factor(
        group: IntArray, past: _Past, rate: FloatArray, towards: FloatArray | float, weight: float
    ) -> FloatArray:
        """The failures of each item's group, over those that `rate` gives it."""
        failures = group_totals(group, past.failures)[:, group]
        expected = group_totals(group, past.days * rate)[:, group]
        return _shrunk(failures, expected, towards, weight)

    def _like_rate(self, past: _Past) -> FloatArray:
        like = self._log.like_items
        failures = np.maximum(group_totals(like, past.failures), 0.5)
        return np.asarray(failures / np.maximum(group_totals(like, past.days), 1.0))[:, like]

    def _past(self, kept: float, since_named: bool = False) -> _Past:
        if (kept, since_named) not in self._pasts:
            months = self._months
            failures = months.named_failures if since_named else months.failures
            days = months.named_days if since_named else months.used_days
            self._pasts[kept, since_named] = _Past(months.faded(failures, kept), months.faded(days, kept))
        return self._pasts[kept, since_named]


@dataclass(frozen=True)
class Candidate:
    rate: Callable[[Rates], FloatArray]
    # Its weight before the plant's own months have spoken: for the next month, the two after it, and the rest of
    # the year. What happened lately counts for less the further ahead we look, so a burst fades.
    prior_weights: tuple[float, float, float]
    is_adjusted: bool = True  # for the item's age, and for the chance that its asset has gone
    is_quick: bool = False  # it takes a recent failure for a sign of more, which does not hold for wear


CANDIDATES = {
    "constant": Candidate(Rates.constant, (0.12, 0.15, 0.25), is_adjusted=False),
    "steady": Candidate(Rates.steady, (0.12, 0.20, 0.35)),
    "like_items": Candidate(Rates.like_items, (0.03, 0.04, 0.05)),
    "drifting": Candidate(Rates.drifting, (0.12, 0.18, 0.16)),
    "with_class": Candidate(Rates.with_class, (0.20, 0.15, 0.10)),
    "with_like_items": Candidate(Rates.with_like_items, (0.13, 0.10, 0.04), is_quick=True),
    "with_asset": Candidate(Rates.with_asset, (0.08, 0.08, 0.04), is_quick=True),
    "last_months": Candidate(Rates.last_months, (0.06, 0.06, 0.01), is_quick=True),
    "last_days": Candidate(Rates.last_days, (0.09, 0.04, 0.0), is_quick=True),
    "season": Candidate(Rates.season, (0.05, 0.0, 0.0)),
}
