"""The plant's failures, downtime and cost in the next year, each with a range.

Three things widen a range: chance, what is not known of today's level, and how far that level may drift.
The last two are learnt from the plant's own monthly totals.
"""

from dataclasses import dataclass

import numpy as np

from ..losses.log import DAYS_A_YEAR, Log
from ..numerics.arrays import FloatArray, IntArray
from .forecaster import YEAR, Forecaster

RANGE_LEVEL = 0.9
_DRAWS = 4000
_MONTHS_USED = 60
_KEPT = 0.96  # of a failure's weight in the mean downtime and cost, with each month
_LEAST_SHARE_KNOWN = 0.5
_FEW_A_MONTH = 5
_LARGEST_VARIANCE = 0.7  # of the logarithm of the level: four times higher or lower
# Standard deviations of a month's logarithm: of the step of its level, and of its own noise beyond chance.
_DRIFTS = np.geomspace(0.007, 0.3, 11)
_NOISES = np.array([0.0, 0.05, 0.1, 0.2, 0.35, 0.6, 1.0])
# The mean of the next twelve steps of a random walk has this many times the variance of one step.
_YEAR_OF_DRIFT = (YEAR + 1) * (2 * YEAR + 1) / (6 * YEAR)


@dataclass(frozen=True)
class Range:
    expected: float
    low: float
    high: float


@dataclass(frozen=True)
class PlantYear:
    """A measure that the log seldom records is None."""

    failures: Range
    downtime_hours: Range | None
    cost: Range | None


def plant_year(log: Log, forecaster: Forecaster, origin: int, expected: FloatArray) -> PlantYear:
    """`expected` has each item's failures in the year. The draws are seeded, so a run can be repeated."""
    months = forecaster.months
    past = slice(max(months.origins[origin] - _MONTHS_USED, 0), months.origins[origin])
    days = months.days[past].max(axis=1) * months.season[past]
    is_watched = days > 0
    counts = months.failures[past].sum(axis=1)[is_watched]
    days = days[is_watched]
    of_new_items = months.new_item_failures[past][is_watched]
    total = float(expected.sum()) + _next_year_of(of_new_items, days)

    random = np.random.default_rng(0)
    failures = random.poisson(total * _level_factors(*_log_rates(counts, days, total), random))

    def of_failures(amounts: FloatArray) -> Range | None:
        month = months.month_of_failure
        is_past = (month >= past.start) & (month < past.stop)
        return _amount(amounts[is_past], past.stop - 1 - month[is_past], total, failures, random)

    return PlantYear(
        _range(total, failures.astype(np.float64)),
        of_failures(log.failures.down_hours),
        of_failures(log.failures.cost),
    )


def _next_year_of(new_failures: FloatArray, days: FloatArray) -> float:
    """Items that the log has not named yet will fail too. At first every item is new, so the last months count."""
    last = min(len(days) // 3, YEAR)
    return float(new_failures[-last:].sum() / days[-last:].sum()) * DAYS_A_YEAR if last else 0.0


def _log_rates(counts: FloatArray, days: FloatArray, failures_year: float) -> tuple[FloatArray, FloatArray]:
    """The logarithm of each month's rate over the forecast one, and its variance by chance alone."""
    at_mean_rate = max(counts.sum(), 0.5) * days / days.sum()
    at_forecast_rate = max(failures_year, 0.5) * days / DAYS_A_YEAR
    if counts.mean() < _FEW_A_MONTH:
        # Empty months have no logarithm. Near the mean, the ratio to it varies as the logarithm does.
        return counts / at_mean_rate - 1 + np.log(at_mean_rate / at_forecast_rate), 1 / at_mean_rate
    return np.log((counts + 0.5) / at_forecast_rate), 1 / (np.sqrt(counts * at_mean_rate) + 0.5)


def _level_factors(logs: FloatArray, chance: FloatArray, random: np.random.Generator) -> FloatArray:
    """Draws of next year's level over its forecast, from a random walk that is seen through noise.

    A Kalman filter runs for each pair of drift and noise, and the pairs are drawn by their likelihood. Where the
    filter's level is off the forecast, either may be right, and the range is wider.
    """
    drift, noise = (each.ravel() ** 2 for each in np.meshgrid(_DRIFTS, _NOISES))
    level = np.full(len(drift), logs[0])
    doubt = noise + chance[0]
    log_likelihood = np.zeros(len(drift))
    for value, own_chance in zip(logs[1:], chance[1:], strict=True):
        doubt = doubt + drift
        variance = doubt + noise + own_chance
        log_likelihood -= (np.log(variance) + (value - level) ** 2 / variance) / 2
        level = level + doubt / variance * (value - level)
        doubt = doubt * (1 - doubt / variance)
    weights = np.exp(log_likelihood - log_likelihood.max())
    variance = np.maximum(doubt, level**2) + drift * _YEAR_OF_DRIFT + noise / YEAR
    variance = np.minimum(variance, _LARGEST_VARIANCE)
    spread = np.sqrt(random.choice(variance, _DRAWS, p=weights / weights.sum()))
    return np.exp(spread * random.standard_normal(_DRAWS))


def _amount(
    amounts: FloatArray,
    months_back: IntArray,
    expected_failures: float,
    failures: IntArray,
    random: np.random.Generator,
) -> Range | None:
    """The year's sum. A failure without an amount adds nothing, as it will add nothing to the log."""
    if len(amounts) < 2 or np.isfinite(amounts).mean() < _LEAST_SHARE_KNOWN or np.nansum(amounts) <= 0:
        return None
    amounts = np.nan_to_num(amounts)
    weights = _KEPT**months_back
    mean = float(np.average(amounts, weights=weights))
    unevenness = float(np.average((amounts / mean - 1) ** 2, weights=weights))
    counts = np.bincount(months_back)[::-1]
    means = np.bincount(months_back, amounts)[::-1][counts > 0] / counts[counts > 0]
    level = _level_factors(means / mean - 1, (unevenness + 1e-6) / counts[counts > 0], random)
    # The mean of a year's failures is skewed as they are, so it is drawn as a lognormal.
    spread = np.sqrt(np.log1p(unevenness / np.maximum(failures, 1)))
    luck = np.exp(spread * random.standard_normal(_DRAWS) - spread**2 / 2)
    return _range(expected_failures * mean, failures * mean * level * luck)


def _range(expected: float, draws: FloatArray) -> Range:
    low, high = np.quantile(draws, [(1 - RANGE_LEVEL) / 2, (1 + RANGE_LEVEL) / 2])
    return Range(expected, min(float(low), expected), max(float(high), expected))
