"""The forecasts of earlier months, against what then happened."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray
from .forecaster import MONTH, QUARTER, Forecaster, Outlook

MONTHS_BACK = 12


@dataclass(frozen=True)
class Score:
    expected_failures: float
    error: float  # mean squared, of the counts
    brier: float  # the same, of the chances
    deviance: float  # Poisson's, summed over the items


@dataclass(frozen=True)
class Trial:
    """One forecast of every item that was in service, and that the log had named by then."""

    month: int  # of the log, at whose start it was made
    months: int
    items: int
    failures: int
    items_failed: int
    new_item_failures: int  # of items that the log had not named yet
    forecast: Score
    constant: Score


def backtest(forecaster: Forecaster, months_back: int = MONTHS_BACK) -> list[Trial]:
    months = forecaster.months
    trials = []
    for ahead in (MONTH, QUARTER):
        failures = months.ahead(months.failures, 1, ahead)
        watched_days = months.ahead(months.days, 1, ahead)
        for origin in range(max(forecaster.now - months_back, 0), forecaster.now - ahead + 1):
            is_scored = months.is_forecast[origin] & (watched_days[origin] > 0)
            if not is_scored.any():
                continue
            came = failures[origin, is_scored]
            # An item that left in mid-month is held to the part of the forecast in which it was watched.
            share = watched_days[origin, is_scored] / forecaster.days_ahead(origin, 1, ahead)
            forecast = forecaster.outlook(origin, ahead).of(is_scored)
            constant = forecaster.at_constant_rate(origin, ahead).of(is_scored)
            trials.append(
                Trial(
                    month=int(months.origins[origin]),
                    months=ahead,
                    items=len(came),
                    failures=int(came.sum()),
                    items_failed=int(np.count_nonzero(came)),
                    new_item_failures=int(failures[origin].sum() - came.sum()),
                    forecast=_score(forecast, share, came),
                    constant=_score(constant, share, came),
                )
            )
    return trials


def _score(outlook: Outlook, share: FloatArray, came: FloatArray) -> Score:
    expected = outlook.failures * share
    chance = 1 - (1 - outlook.chance) ** share
    return Score(
        expected_failures=float(expected.sum()),
        error=float(np.mean((expected - came) ** 2)),
        brier=float(np.mean((chance - (came > 0)) ** 2)),
        deviance=2 * float(special.kl_div(came, np.maximum(expected, 1e-9)).sum()),
    )
