"""Some plants are busier in the same months of every year."""

import numpy as np

from ..numerics.arrays import FloatArray

_YEAR = 12
_HALF_YEAR = _YEAR // 2
_LEAST_DEVIATIONS = 3.0  # by which a month must be like the same month a year before
_LEAST_FAILURES = 60  # with fewer, one part that fails twice a year would pass for a season
_LEAST_FACTOR = 0.05
_LEAD_MONTHS = 3  # as far ahead as the backtest looks


def season_factors(failures: FloatArray, days: FloatArray) -> FloatArray:
    """From the plant's totals by month: how many times busier than usual each month is, and the twelve that follow.

    A month's factor rests on what was known three months before it. It is 1 until the years are seen to be alike.
    """
    count = len(failures)
    months = np.arange(count)
    # Each month is held against the year around it, so that a drift is not taken for a season.
    apart = np.abs(months - months[:, np.newaxis])
    around = (apart < _HALF_YEAR) + 0.5 * (apart == _HALF_YEAR)
    usual = days * (around @ failures) / np.maximum(around @ days, 1.0)
    excess = np.where(usual > 0, failures / np.maximum(usual, 1e-9) - 1, 0.0)

    factors = np.ones(count + _YEAR)
    for month in range(2 * _YEAR, count + _YEAR):
        known = excess[: min(month - _HALF_YEAR - _LEAD_MONTHS, count)]
        pairs = len(known) - _YEAR
        if pairs <= 0 or failures[: len(known)].sum() < _LEAST_FAILURES or not known.any():
            continue
        likeness = min(float(known[_YEAR:] @ known[:pairs] / pairs / np.mean(known**2)), 1.0)
        earlier = known[month % _YEAR :: _YEAR]
        if likeness * np.sqrt(pairs) > _LEAST_DEVIATIONS:
            # Spearman and Brown's reliability of the mean of so many years.
            trust = len(earlier) * likeness / (1 + (len(earlier) - 1) * likeness)
            factors[month] = max(1 + trust * earlier.mean(), _LEAST_FACTOR)
    return factors
