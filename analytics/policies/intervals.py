"""From a cost curve to an interval that a planner would schedule."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import HUGE, ROUNDING, TINY, FloatArray, IntArray, divide

POINTS = 56  # of every curve
NEAR = 0.05  # an interval within this share of the least cost is as good
_HARMLESS = 0.02  # what rounding may cost before a less round figure is taken
MONTH_DAYS = 365 / 12
_DEEPEST_DIP = 0.01  # in ln(rate), below the points; beside a sharp corner the parabola would dip too far
_MONTHS = np.r_[2:7, 8, 9, 10, 12, 15, 18, 24, 30, 36:361:12]
_DAYS = np.r_[1:8, 10, 14, 21, 28, 35, 42, 49, _MONTHS * MONTH_DAYS]
_ROUND_HOURS = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


@dataclass(frozen=True)
class Curve:
    """A rate at rising intervals. Both have the shape (points, items)."""

    hours: FloatArray
    rate: FloatArray

    def at(self, hours: FloatArray) -> FloatArray:
        """By a parabola through the nearest points, in logarithms; inf beyond the ends."""
        x = np.log(self.hours)
        y = np.log(_finite(self.rate).clip(TINY))
        wanted = np.log(hours)
        items = np.arange(x.shape[1])
        middle = np.abs(np.nan_to_num(x - wanted)).argmin(axis=0).clip(1, len(x) - 2)
        x0, x1, x2 = (x[middle + step, items] for step in (-1, 0, 1))
        y0, y1, y2 = (y[middle + step, items] for step in (-1, 0, 1))
        first_slope = np.nan_to_num(divide(y1 - y0, x1 - x0))
        second_slope = np.nan_to_num(divide(y2 - y1, x2 - x1))
        bend = np.nan_to_num(divide(second_slope - first_slope, x2 - x0))
        is_inside = (wanted >= x[0] - ROUNDING) & (wanted <= x[-1] + ROUNDING)
        wanted = np.where(is_inside, wanted, x1)
        value = y0 + (wanted - x0) * (first_slope + bend * (wanted - x1))
        least = np.minimum(np.minimum(y0, y1), y2) - _DEEPEST_DIP
        return np.where(is_inside, np.exp(np.clip(value, least, np.log(HUGE))), np.inf)


@dataclass(frozen=True)
class Span:
    """The intervals that cost within 5% of the best one."""

    low_hours: FloatArray
    best_hours: FloatArray
    high_hours: FloatArray


def near_best(curve: Curve, longest_hours: FloatArray) -> Span:
    """Among the intervals up to `longest_hours`."""
    limit = np.clip(longest_hours, curve.hours[0], curve.hours[-1])
    hours = np.minimum(curve.hours, limit)
    rate = _finite(np.where(curve.hours > limit, curve.at(limit), curve.rate))
    items = np.arange(len(limit))
    rows = np.arange(len(rate))[:, np.newaxis]
    best = rate.argmin(axis=0)
    level = rate[best, items] * (1 + NEAR)
    dear = rate > level

    def crossing(outside: IntArray, inward: int) -> FloatArray:
        inside = (outside + inward).clip(0, len(rate) - 1)
        outside = outside.clip(0, len(rate) - 1)
        share = np.nan_to_num(divide(level - rate[inside, items], rate[outside, items] - rate[inside, items]))
        return np.asarray(hours[inside, items] + share * (hours[outside, items] - hours[inside, items]))

    low = crossing(np.where(dear & (rows < best), rows, -1).max(axis=0), 1)
    high = crossing(np.where(dear & (rows > best), rows, len(rate)).min(axis=0), -1)
    return Span(*(np.minimum(each, longest_hours) for each in (low, hours[best, items], high)))


def rounded(curve: Curve, span: Span, hours_per_day: FloatArray, previous_hours: FloatArray) -> FloatArray:
    """The interval advised before if it is still in the span, else whole days, weeks or months, else round hours.

    `hours_per_day` is NaN for an item that is planned by its running hours.
    """
    best = span.best_hours
    power = 10.0 ** np.floor(np.log10(best))
    by_calendar = _around(_DAYS, best / hours_per_day) * hours_per_day
    by_hours = _around(_ROUND_HOURS, best / power) * power
    least = curve.at(best)
    result = round_down(best)
    # Each kind of interval with what it may cost over the best. A later kind is preferred to an earlier.
    for options, margin in ((by_hours, _HARMLESS), (by_calendar, NEAR), (previous_hours[np.newaxis], np.inf)):
        is_within = (options >= span.low_hours) & (options <= span.high_hours)
        rates = np.stack(
            [curve.at(np.where(ok, each, best)) for each, ok in zip(options, is_within, strict=True)]
        )
        rates = np.where(is_within, rates, np.inf)
        cheapest = np.take_along_axis(options, rates.argmin(axis=0)[np.newaxis], axis=0)[0]
        is_cheap_enough = is_within.any(axis=0) & (rates.min(axis=0) <= least * (1 + margin))
        result = np.where(is_cheap_enough, cheapest, result)
    return result


def round_down(hours: FloatArray) -> FloatArray:
    """To two digits, for a limit that must not be passed."""
    step = 10.0 ** (np.floor(np.log10(hours)) - 1)
    return np.asarray(np.floor(hours / step + ROUNDING) * step)


def _finite(rates: FloatArray) -> FloatArray:
    """An interval without a rate is never the best."""
    return np.nan_to_num(rates, nan=HUGE, posinf=HUGE)


def _around(ladder: FloatArray, values: FloatArray) -> FloatArray:
    """The rungs below and above each value."""
    above = np.searchsorted(ladder, values).clip(1, len(ladder) - 1)
    return np.stack([ladder[above - 1], ladder[above]])
