"""The candidates: ways to tell an item's rate of failures. At each origin they use the months before it only.

A rate is a ratio of failures to days, in which a wider group's rate counts as a few failures more. A correction is
the ratio of the failures that came to those that the same rate had forecast at the earlier origins.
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
_FOR_YEARS = 0.97
_FOR_A_YEAR = 0.9
_FOR_MONTHS = 0.7
_FOR_WEEKS = 0.4
_LAST_DAYS = 10.0  # a failure this long before the origin has lost 63% of its weight
# Items are sorted into these bands, and each band learns its own correction.
_LIKE_FAILURE_BANDS = (1.5, 2.5, 4.5, 9.5, 30.0)
_OWN_FAILURE_BANDS = (1.5, 5.5)
_QUIET_MONTH_BANDS = (2, 4, 13, 37, 1000)
_NO_WEIGHT = 0.01


def _shrunk(
    failures: FloatArray, days: FloatArray | float, towards: FloatArray | float, weight: float
) -> FloatArray:
    """The mean of a gamma posterior, whose prior has the mean `towards` and counts as `weight` failures."""
    return np.asarray((failures + weight) / (days + weight / towards))


def _so_far(values: FloatArray, kept: float) -> FloatArray:
    """By origin: the faded sum of the values of the origins before it."""
    origins = np.arange(len(values))
    months_back = origins[:, np.newaxis] - 1 - origins
    return np.asarray(np.where(months_back >= 0, kept ** np.maximum(months_back, 0), 0.0) @ values)


def constant_rate(like_items: IntArray, failures: FloatArray, days: FloatArray) -> FloatArray:
    """Its mean rate. That of its like counts as half a failure, so that none so far does not forecast none."""
    return _shrunk(failures, days, _like_rate(like_items, failures, days)[:, like_items], 0.5)


def _like_rate(like_items: IntArray, failures: FloatArray, days: FloatArray) -> FloatArray:
    """By origin and group."""
    return np.maximum(group_totals(like_items, failures), 0.5) / np.maximum(
        group_totals(like_items, days), 1.0
    )


class Rates:
    """Failures a day of use, by origin and item."""

    def __init__(self, log: Log, months: Months) -> None:
        self._log = log
        self._months = months
        self._like = log.like_items
        self._class = log.items.like_class + 1
        self._plant = np.zeros(log.item_count, dtype=np.int64)
        self._failures = months.faded(months.failures, _FOR_EVER)
        self._days = months.faded(months.used_days, _FOR_EVER)
        self._like_failures = group_totals(self._like, self._failures)
        self._like_rate = _like_rate(self._like, self._failures, self._days)
        # The month after each origin, for the items that were forecast then.
        self._came = months.ahead(months.failures, 1, 1) * months.is_forecast
        self._came_in_days = months.ahead(months.used_days, 1, 1) * months.is_forecast

    def constant(self) -> FloatArray:
        return constant_rate(self._like, self._failures, self._days)

    def like_items(self) -> FloatArray:
        """The rate of its like, whatever its own."""
        return self._like_rate[:, self._like]

    def steady(self) -> FloatArray:
        """Its mean rate, drawn well towards that of its like."""
        return self._steady

    def drifting(self) -> FloatArray:
        """Its own rate in about the last year."""
        return self._faded_rate(_FOR_A_YEAR, self._usual, 1.0)

    def with_class(self) -> FloatArray:
        """Its usual rate, raised or lowered as its whole class has done lately."""
        return self._with_class

    def with_like_items(self) -> FloatArray:
        """The same, and as its like items have done."""
        return self._with_like_items

    def with_asset(self) -> FloatArray:
        """The same, and as its own machine has done."""
        return self._with_asset

    def last_months(self) -> FloatArray:
        return self._faded_rate(_FOR_WEEKS, self._with_like_items, 1.0)

    def last_days(self) -> FloatArray:
        """A failure in the last days of a month is often followed by another."""
        failures = self._log.failures
        month = self._months.month_of_failure
        is_recent = month >= self._months.origins[0] - 1
        month = month[is_recent]
        month_end = np.minimum(self._log.month_edges[month + 1], self._log.end_day)
        weights = np.exp((failures.day[is_recent] - month_end) / _LAST_DAYS)
        row = month + 1 - self._months.origins[0]
        weighed = tally(row, failures.item[is_recent], weights, self._usual.shape)
        return _shrunk(weighed, _LAST_DAYS * self._months.coming_use, self._with_asset, 0.3)

    @cached_property
    def _steady(self) -> FloatArray:
        return self._by_its_record(_shrunk(self._failures, self._days, self.like_items(), 3.0))

    @cached_property
    def _usual(self) -> FloatArray:
        """Its rate over the last few years. Its like, as its own machine fares with them, count as two failures."""
        failures = self._months.faded(self._months.failures, _FOR_YEARS)
        days = self._months.faded(self._months.used_days, _FOR_YEARS)
        like_rate = _shrunk(
            group_totals(self._like, failures), group_totals(self._like, days), self._like_rate, 0.2
        )
        like_rate = like_rate[:, self._like]
        asset = self._log.items.asset
        # Its own failures are left out of its machine's, or they would count twice.
        other_failures = group_totals(asset, failures)[:, asset] - failures
        other_expected = group_totals(asset, days * like_rate)[:, asset] - days * like_rate
        rate = _shrunk(failures, days, like_rate * _shrunk(other_failures, other_expected, 1.0, 5.0), 2.0)
        return self._by_its_quiet(self._by_its_record(rate))

    def _by_its_record(self, rate: FloatArray) -> FloatArray:
        """A part is in the log because it has failed, so one failure in ten years makes it look worse than it is."""
        band = 2 * np.digitize(self._like_failures, _LIKE_FAILURE_BANDS)[:, self._like] + (self._failures > 0)
        return self._by_band(rate, band, 10.0, sets_level=True)

    def _by_its_quiet(self, rate: FloatArray) -> FloatArray:
        """In most plants a part that has failed lately is likelier to fail again."""
        months = np.arange(self._months.count, dtype=np.int32)[:, np.newaxis]
        last_failed = np.maximum.accumulate(
            np.where(self._months.failures > 0, months, -_QUIET_MONTH_BANDS[-1])
        )
        quiet = self._months.origins[:, np.newaxis] - last_failed[self._months.origins - 1]
        band = np.digitize(quiet, _QUIET_MONTH_BANDS) * (len(_OWN_FAILURE_BANDS) + 1)
        return self._by_band(
            rate, band + np.digitize(self._failures, _OWN_FAILURE_BANDS), 20.0, sets_level=False
        )

    def _by_band(self, rate: FloatArray, band: IntArray, weight: float, sets_level: bool) -> FloatArray:
        origin = np.broadcast_to(np.arange(len(rate))[:, np.newaxis], band.shape).ravel()
        shape = (len(rate), int(band.max(initial=0)) + 1)
        came = _so_far(tally(origin, band.ravel(), self._came.ravel(), shape), _FOR_YEARS)
        expected = _so_far(
            tally(origin, band.ravel(), (rate * self._came_in_days).ravel(), shape), _FOR_YEARS
        )
        level = _shrunk(came.sum(axis=1, keepdims=True), expected.sum(axis=1, keepdims=True), 1.0, weight)
        correction = _shrunk(came, expected, level, weight) / (1.0 if sets_level else level)
        return np.asarray(rate * np.take_along_axis(correction, band, axis=1))

    @cached_property
    def _with_class(self) -> FloatArray:
        came = self._came.sum(axis=1, keepdims=True)
        expected = (self._usual * self._came_in_days).sum(axis=1, keepdims=True)
        level = _shrunk(_so_far(came, _FOR_YEARS), _so_far(expected, _FOR_YEARS), 1.0, 10.0)
        lately = _shrunk(_so_far(came, _FOR_WEEKS), _so_far(expected, _FOR_WEEKS), level, 10.0)
        return self._by_group(self._usual, self._class, self._plant, 10.0) * (lately / level)

    @cached_property
    def _with_like_items(self) -> FloatArray:
        return self._by_group(self._with_class, self._like, self._class, 2.0)

    @cached_property
    def _with_asset(self) -> FloatArray:
        return self._by_group(self._with_like_items, self._log.items.asset, self._class, 2.0)

    def _by_group(self, rate: FloatArray, group: IntArray, wider: IntArray, weight: float) -> FloatArray:
        """Corrects a group only by what sets it apart from the wider one, whose own error is corrected elsewhere."""
        groups = int(group.max(initial=0)) + 1
        wider_of_group = np.zeros(groups, dtype=np.int64)
        wider_of_group[group] = wider
        came = _so_far(group_totals(group, self._came), _FOR_MONTHS)
        expected = _so_far(group_totals(group, rate * self._came_in_days), _FOR_MONTHS)
        level = _shrunk(
            group_totals(wider_of_group, came), group_totals(wider_of_group, expected), 1.0, _NO_WEIGHT
        )
        level = level[:, wider_of_group]
        return np.asarray(rate * (_shrunk(came, expected, level, weight) / level)[:, group])

    def _faded_rate(self, kept: float, towards: FloatArray, weight: float) -> FloatArray:
        months = self._months
        return _shrunk(
            months.faded(months.failures, kept), months.faded(months.used_days, kept), towards, weight
        )


@dataclass(frozen=True)
class Candidate:
    rate: Callable[[Rates], FloatArray]
    # Its weight before the plant's own months have spoken: for the next month, the two after it, and the rest of
    # the year. What happened lately counts for less the further ahead we look, so a burst fades.
    prior_weights: tuple[float, float, float]
    is_aged: bool = True  # it is raised or lowered for the age of a part that wears out
    is_quick: bool = False  # it takes a recent failure for a sign of more, which does not hold for wear


CANDIDATES = {
    "constant": Candidate(Rates.constant, (0.13, 0.15, 0.25), is_aged=False),
    "like_items": Candidate(Rates.like_items, (0.02, 0.03, 0.05)),
    "steady": Candidate(Rates.steady, (0.17, 0.25, 0.45)),
    "drifting": Candidate(Rates.drifting, (0.10, 0.15, 0.12)),
    "with_class": Candidate(Rates.with_class, (0.25, 0.20, 0.08), is_quick=True),
    "with_like_items": Candidate(Rates.with_like_items, (0.12, 0.10, 0.03), is_quick=True),
    "with_asset": Candidate(Rates.with_asset, (0.08, 0.06, 0.02), is_quick=True),
    "last_months": Candidate(Rates.last_months, (0.06, 0.03, 0.0), is_quick=True),
    "last_days": Candidate(Rates.last_days, (0.07, 0.03, 0.0), is_quick=True),
}
