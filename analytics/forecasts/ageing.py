"""A part that wears out is safer just after its renewal, and likelier to fail when it is old.

The like items share a Weibull shape, out of a few, and each has a scale with a gamma prior. That has a closed form,
so it is fitted anew at every origin from the lives that had ended by then.
"""

from dataclasses import dataclass

import numpy as np

from ..losses.log import DAYS_APART, NONE, Log, tally
from ..numerics.arrays import BoolArray, FloatArray, IntArray, take
from .months import Months, group_totals

_WEAR_SHAPES = (1.6, 2.5, 4.0)
_LEAST_LOG_ODDS = 2.0  # against no wear
_REWORK_DAYS = 3.0  # a shorter life says nothing about wear
_PLANNED_SHARE = 0.1  # of the lives: with more, a part is often renewed before it is old
_TINY = 1e-9


@dataclass(frozen=True)
class _Lives:
    """One value per life that has ended."""

    item: IntArray
    month: IntArray  # of its end
    days: FloatArray
    failed: BoolArray


@dataclass(frozen=True)
class WornParts:
    """One value per origin and item at which wear is shown."""

    age_days: FloatArray
    shape: FloatArray
    failures: FloatArray  # the posterior of 1 / scale^shape is a gamma with this shape,
    powers: FloatArray  # and this rate
    rate: FloatArray  # of failures a day, over all ages
    cycle_days: FloatArray
    is_left_to_fail: BoolArray

    def hazard(self, days: FloatArray | float) -> FloatArray:
        """Minus the logarithm of the chance that it lasts so much longer."""
        added = (self.age_days + days) ** self.shape - self.age_days**self.shape
        return np.asarray(self.failures * np.log1p(added / self.powers))

    def near_days(self, days: float) -> FloatArray:
        """Its age counts for half a cycle, in which a second failure is rare."""
        return np.minimum(days, self.cycle_days / 2)

    def near_factor(self, days: float) -> FloatArray:
        """Its failures in those days, over what its mean rate would give."""
        near = self.near_days(days)
        return np.asarray(-np.expm1(-self.hazard(near)) / (self.rate * near))

    def hazard_per_failure(self, days: float) -> FloatArray:
        expected = self.rate * (days + self.near_days(days) * (self.near_factor(days) - 1))
        return np.asarray(self.hazard(days) / np.maximum(expected, _TINY))


@dataclass(frozen=True)
class Ageing:
    wears: BoolArray  # by origin and item
    like_items: IntArray
    parts: WornParts

    def at(self, origin: int) -> WornParts:
        first = np.count_nonzero(self.wears[:origin])
        return take(self.parts, first + np.arange(np.count_nonzero(self.wears[origin])))

    def days_at_mean_rate(self, days: float) -> FloatArray:
        """By origin and item: the time that would bring as many failures at its mean rate."""
        result = np.full(self.wears.shape, days)
        factor = self.parts.near_factor(days)
        if not self.parts.is_left_to_fail.all():
            factor = np.where(self.parts.is_left_to_fail, factor, factor / self._usual(factor))
        result[self.wears] += self.parts.near_days(days) * (factor - 1)
        return result

    def _usual(self, factor: FloatArray) -> FloatArray:
        """The mean over the like items and the origins so far. It is above 1 where planned jobs cut old age short."""
        spread = np.zeros(self.wears.shape)
        spread[self.wears] = factor
        total = np.cumsum(group_totals(self.like_items, spread), axis=0)
        count = np.cumsum(group_totals(self.like_items, self.wears.astype(np.float64)), axis=0)
        return np.asarray(((total + 1) / (count + 1))[:, self.like_items][self.wears])


def fit_ageing(log: Log, months: Months) -> Ageing:
    lives, age_days = _lives_and_ages(log, months)
    like = log.like_items

    def so_far(weights: FloatArray | None) -> FloatArray:
        """By origin and item. The lives that ended before the first origin go into its row."""
        row = np.maximum(lives.month + 1 - months.origins[0], 0)
        return np.cumsum(tally(row, lives.item, weights, age_days.shape), axis=0)

    log_days = np.log(lives.days)
    failures = so_far(lives.failed.astype(np.float64))
    like_failures = group_totals(like, failures)
    like_log_days = group_totals(like, so_far(log_days * lives.failed))
    running_days = np.nan_to_num(age_days)
    log_running = np.log(np.maximum(running_days, _TINY))

    def fitted(shape: float) -> tuple[FloatArray, FloatArray]:
        """The log-likelihood of each group, and each item's powers. Its like count as one failure."""
        own = so_far(np.exp(shape * log_days)) + np.exp(shape * log_running)
        prior = np.maximum(group_totals(like, own), _TINY) / np.maximum(like_failures, 1)
        powers = own + prior[:, like]
        of_items = group_totals(like, np.log(prior)[:, like] - (failures + 1) * np.log(powers))
        return of_items + like_failures * np.log(shape) + (shape - 1) * like_log_days, powers

    best, days = fitted(1.0)
    best = best + _LEAST_LOG_ODDS
    shapes = np.ones_like(best)
    powers = days
    for shape in _WEAR_SHAPES:
        likelihood, own_powers = fitted(shape)
        is_better = (likelihood > best) & (like_failures >= 3)
        if not is_better.any():
            break
        best = np.where(is_better, likelihood, best)
        shapes = np.where(is_better, shape, shapes)
        powers = np.where(is_better[:, like], own_powers, powers)

    wears = (shapes > 1)[:, like] & np.isfinite(age_days)
    cycles = so_far(None)
    like_cycles = np.maximum(group_totals(like, cycles), 1)
    cycles_per_failure = (like_cycles / np.maximum(like_failures, 1))[:, like]
    parts = WornParts(
        age_days=age_days[wears],
        shape=shapes[:, like][wears],
        failures=failures[wears] + 1,
        powers=powers[wears],
        rate=((failures + 1) / days)[wears],
        cycle_days=(days / (cycles + cycles_per_failure))[wears],
        is_left_to_fail=(like_failures >= (1 - _PLANNED_SHARE) * like_cycles)[:, like][wears],
    )
    return Ageing(wears, like, parts)


def _lives_and_ages(log: Log, months: Months) -> tuple[_Lives, FloatArray]:
    """The ages are by origin and item, and NaN before the item's first renewal."""
    failures = log.failures
    jobs = log.jobs
    is_renewal = jobs.is_replacement & (jobs.item != NONE) & (jobs.day < log.end_day)
    item = np.concatenate([failures.item, jobs.item[is_renewal]])
    day = np.concatenate([failures.day, jobs.day[is_renewal]])
    order = np.argsort(item * DAYS_APART + day, kind="stable")
    order = order[log.items.is_single_part[item[order]]]
    item = item[order]
    day = day[order]
    failed = order < len(failures.item)
    month = np.searchsorted(log.month_edges, day, side="right") - 1

    days = np.diff(day)
    is_watched = (month >= 0) & (months.used_days[month, item] > 0)
    is_life = (np.diff(item) == 0) & (days >= _REWORK_DAYS) & is_watched[:-1] & is_watched[1:]
    lives = _Lives(item[1:][is_life], month[1:][is_life], days[is_life], failed[1:][is_life])

    renewed_day = np.full((len(months.origins), log.item_count), -np.inf)
    row = np.maximum(month + 1 - months.origins[0], 0)
    np.maximum.at(renewed_day, (row, item), day)
    renewed_day = np.maximum.accumulate(renewed_day, axis=0)
    ages = np.minimum(log.month_edges[months.origins], log.end_day)[:, np.newaxis] - renewed_day
    return lives, np.where(np.isfinite(ages), ages, np.nan)
