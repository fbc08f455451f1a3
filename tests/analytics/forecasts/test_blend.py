"""Forecasts from a dated log, against processes whose future is known."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from benchmarks.forecasts import held, simulated
from wearout.analytics import forecast_failures, stock_for
from wearout.analytics.forecasts.backtest import backtest
from wearout.analytics.forecasts.forecaster import MONTH, YEAR, Forecaster
from wearout.analytics.losses.blank_ends import without_blank_ends
from wearout.analytics.losses.plain import first_days, plain_log

EDGES = first_days(588 + np.arange(73))  # the months of 2019 to 2024
START = EDGES[0]
END = EDGES[-1]


def log_of(rates, seed=0):
    """From the failures a month, by item and month."""
    random = np.random.default_rng(seed)
    counts = random.poisson(rates)
    item, month = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    return plain_log(item, random.uniform(EDGES[month], EDGES[month + 1]), len(rates), START, END)


def avoided(log):
    trials = [each for each in backtest(Forecaster(log)) if each.months == MONTH]
    return 1 - sum(each.forecast.deviance for each in trials) / sum(each.constant.deviance for each in trials)


def ahead(log, months):
    forecaster = Forecaster(log)
    return forecaster.outlook(forecaster.now, months)


def test_a_steady_plant_loses_next_to_nothing_to_its_constant_rate():
    rates = np.random.default_rng(1).gamma(2, 0.15, (200, 1)) * np.ones(72)
    log = log_of(rates)
    assert avoided(log) > -0.01
    assert ahead(log, YEAR).failures.sum() == pytest.approx(12 * rates[:, 0].sum(), rel=0.05)


def test_drifting_rates_are_followed():
    walks = np.cumsum(np.random.default_rng(1).normal(0, 0.15, (100, 72)), axis=1)
    assert avoided(log_of(np.exp(walks - walks.mean(axis=1, keepdims=True)))) > 0.2


def test_like_items_share_their_strength():
    """Each has failed about twice, so its own count says little."""
    forecast = ahead(log_of(np.full((300, 72), 1 / 36)), YEAR).failures
    own_rate_error = np.sqrt(2) / 6
    assert np.sqrt(np.mean((forecast - 1 / 3) ** 2)) < own_rate_error / 2


def test_a_machine_that_has_gone_is_expected_to_stay_away():
    rates = np.full((10, 72), 5.0)
    rates[0, -4:] = 0
    forecast = ahead(log_of(rates), MONTH).failures
    assert forecast[0] < 1
    assert forecast[1:] == pytest.approx(5, rel=0.25)


def test_a_season_is_learnt():
    rates = np.tile(np.where(np.arange(72) % 12 < 2, 3.0, 0.5), (30, 1))
    assert ahead(log_of(rates), MONTH).failures.mean() > 2


def test_a_part_that_wears_out_is_forecast_from_its_age():
    life = stats.weibull_min(4, scale=400)
    days = START - 2000 + np.cumsum(life.rvs((60, 20), random_state=1), axis=1)
    item, place = np.nonzero((days >= START) & (days < END))
    log = plain_log(item, days[item, place], 60, START, END)
    age = END - np.where(days < END, days, 0).max(axis=1)
    chance = 1 - life.sf(age + 31) / life.sf(age)
    assert np.abs(ahead(log, MONTH).chance - chance).mean() < np.abs(chance.mean() - chance).mean() / 2
    assert avoided(log) > 0.15


def test_no_later_failure_reaches_an_earlier_forecast():
    rates = np.full((20, 72), 0.5)
    log = log_of(rates)
    is_early = log.failures.day < EDGES[66]
    extra = np.linspace(EDGES[66], END - 1, 300)
    other = plain_log(
        np.append(log.failures.item[is_early], np.arange(300) % 3),
        np.append(log.failures.day[is_early], extra),
        20,
        START,
        END,
    )
    forecasts = [Forecaster(each) for each in (log, other)]
    for months in (1, 3):
        first, second = (each.outlook(each.now - 6, months) for each in forecasts)
        assert second.failures == pytest.approx(first.failures)
        assert second.chance == pytest.approx(first.chance)


def test_a_machine_that_runs_less_now_fails_less():
    use = np.tile(np.where(np.arange(72) < 60, 1.0, 0.25), (20, 1))
    log = replace(log_of(2 * use), use=use)
    assert ahead(log, YEAR).failures.mean() == pytest.approx(6, rel=0.15)


def test_an_export_that_stops_in_mid_month_is_no_recovery():
    log = log_of(np.full((100, 72), 2.0))
    is_kept = log.failures.day < END - 20
    cut = without_blank_ends(
        plain_log(log.failures.item[is_kept], log.failures.day[is_kept], 100, START, END)
    )
    assert ahead(cut, MONTH).failures.sum() == pytest.approx(200, rel=0.07)
    assert without_blank_ends(log).end_day == END


def test_the_ranges_hold_about_nine_times_in_ten():
    logs = (log for log, _ in zip(simulated(20, 60, 0.1, seed=5), range(100), strict=False))
    results = [held(log, forecaster := Forecaster(log), forecaster.now - YEAR) for log in logs]
    assert np.mean(results, axis=0) == pytest.approx(0.9, abs=0.075)


def test_a_forecast_from_plain_dates():
    dates = [date(2020, 1, 1) + timedelta(days=int(day)) for day in np.linspace(5, 1820, 150)]
    forecast = forecast_failures(dates, "2020-01-01", "2025-01-01", item=["A", "A", "B"] * 50)
    assert list(forecast.item) == ["A", "B"]
    assert forecast.failures_year == pytest.approx([20, 10], rel=0.2)
    assert forecast_failures([], "2020-01-01", "2025-01-01").failures_year < 0.3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([100, 200], "2020-01-01", "2021-01-01"), "not numbers"),
        ((["2022-01-01"], "2020-01-01", "2021-01-01"), "needs a date"),
        ((["2020-06-01"], "2021-01-01", "2020-01-01"), "before the end"),
        ((["2020-06-01"], "2020-01-01", "2021-01-01", ["A", "B"]), "need 1 items"),
    ],
)
def test_nonsense_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        forecast_failures(*arguments)


@pytest.mark.parametrize("seen", [0, 3, 40])
def test_the_stock_allows_for_an_uncertain_rate(seen):
    demand = np.array([0.01, 0.4, 2.0, 30.0])
    shape = seen + 0.5
    assert list(stock_for(demand, 0.95, seen)) == list(
        stats.nbinom.ppf(0.95, shape, shape / (shape + demand))
    )
