"""Each policy against a seeded simulation of its rules, which uses none of the formulas."""

import numpy as np
import pytest
from scipy import stats

from support import shown
from wearout import analytics
from wearout.analytics import Burden, Lognormal, PowerLaw, Weibull
from wearout.analytics.forecasts.renewals import forecast_irregular, forecast_renewals
from wearout.analytics.forecasts.stock import stock_for
from wearout.analytics.life.models import PerItem
from wearout.analytics.modelling.knowledge import Knowledge
from wearout.analytics.policies.replacement import replace_now_and_then
from wearout.analytics.posterior.drawn_life import DrawnLife

LIFE, COSTS = Weibull(2.5, 1000), Burden(100, 1000, 10)
LIVES = np.random.default_rng(1).weibull(2.5, 1_000_000) * 1000


def test_the_textbook_inspection():
    assert analytics.inspect_every(LIFE, 100, 0.9).rate(COSTS)[0] == shown("0.44920")
    best = analytics.best_inspection(LIFE, COSTS, 0.9)
    assert (best.interval_hours[0], best.rate(COSTS)[0]) == shown("59.0", "0.36626")


def test_the_palm_oil_mills_press_cage_inspected_every_three_days():
    policy = analytics.inspect_every(Lognormal(3.745, 0.1939), 3, 0.9)
    assert policy.rate(Burden(12e6, 28 * 12e6, 2e5))[0] == shown("383540")


@pytest.mark.parametrize(("hours", "share"), [(100, 0.9), (7, 0.95), (400, 0.3), (5000, 0.5)])
def test_inspection(hours, share):
    first_to_see = np.ceil(share * LIVES / hours)
    is_found = first_to_see * hours < LIVES
    cost = np.where(is_found, 100 + 10 * first_to_see, 1000 + 10 * np.floor(LIVES / hours))
    simulated = cost.sum() / np.where(is_found, first_to_see * hours, LIVES).sum()
    assert analytics.inspect_every(LIFE, hours, share).rate(COSTS) == pytest.approx(simulated, rel=4e-3)


def test_inspections_that_cost_too_much_are_not_advised():
    assert analytics.best_inspection(LIFE, Burden(100, 110, 500), 0.9).interval_hours == np.inf


def test_the_reliability_floor():
    policy = analytics.reliability_floor(LIFE, 0.8)
    age = np.quantile(LIVES, 0.2)
    assert policy.interval_hours == pytest.approx(age, rel=2e-3)
    assert policy.rate(COSTS) == pytest.approx(
        (0.8 * 100 + 0.2 * 1000) / np.minimum(LIVES, age).mean(), rel=3e-3
    )
    assert np.isnan(analytics.reliability_floor(analytics.Weibull3(2, 100, -50), 0.9).interval_hours)


def test_overhaul_under_minimal_repair():
    """After a repair at age t, the next failure is that of a life which has reached t."""
    process, costs = PowerLaw(2.0, 300.0), Burden(1000, 400)
    best = analytics.best_overhaul(process, costs)
    ages = 300 * np.random.default_rng(2).exponential(1, (200_000, 25)).cumsum(axis=1) ** 0.5

    def simulated(hours):
        return (1000 + 400 * (ages < hours).sum(axis=1).mean()) / hours

    assert best.rate(costs) == pytest.approx(simulated(best.interval_hours), rel=2e-3)
    assert simulated(best.interval_hours) < min(simulated(best.interval_hours * by) for by in (0.85, 1.15))
    assert analytics.best_overhaul(PowerLaw(0.9, 300.0), costs).interval_hours == np.inf


@pytest.mark.parametrize("limit", [0.01, 0.3])
def test_failure_finding(limit):
    policy = analytics.failure_finding(LIFE, limit)
    found_at = np.ceil(LIVES / policy.interval_hours) * policy.interval_hours
    assert 1 - LIVES.sum() / found_at.sum() == pytest.approx(limit, rel=5e-3)
    cost = 1000 * len(LIVES) + 10 * found_at.sum() / policy.interval_hours
    assert policy.rate(COSTS) == pytest.approx(cost / found_at.sum(), rel=3e-3)


def simulated_counts(age, intervals, hours):
    """The failures and the planned replacements of many items. Each life draws one of the intervals."""
    random, count = np.random.default_rng(3), 200_000
    clock, ages = np.zeros(count), np.full(count, float(age))
    failures, planned = np.zeros((2, count))
    choices = [each for each in intervals if each > age] or intervals
    while (clock < hours).any():
        life, interval = (
            1000 * ((ages / 1000) ** 2.5 + random.exponential(1, count)) ** 0.4,
            random.choice(choices, count),
        )
        clock += np.maximum(np.minimum(life, interval) - ages, 0)
        failures += (clock < hours) & (life < interval)
        planned += (clock < hours) & (life >= interval)
        ages[:], choices = 0, intervals
    return failures, planned


@pytest.mark.parametrize(
    ("age", "intervals", "hours"),
    [
        (0, [np.inf], 700),
        (800, [np.inf], 8760),
        (300, [500], 2190),
        (900, [500], 400),
        (450, [200, 500, 900, np.inf], 730),
        (0, [200, 500, 900, np.inf], 8760),
    ],
)
def test_forecasts_from_an_items_age(age, intervals, hours):
    failures, planned = simulated_counts(age, intervals, hours)
    one, ages = np.atleast_1d, np.array(intervals, float)[:, np.newaxis]
    life = PerItem(((np.arange(1), Weibull([2.5], [1000])),), 1)
    knowledge = Knowledge(life, DrawnLife.unknown(1), one(False))
    if len(intervals) == 1:
        forecast = forecast_renewals(
            knowledge, one(float(age)), analytics.replace_at(life, ages[0]), one(float(hours))
        )
    else:
        forecast = forecast_irregular(
            knowledge, one(float(age)), ages, replace_now_and_then(life, ages), one(float(hours))
        )
    assert forecast.chance == pytest.approx((failures > 0).mean(), abs=0.004)
    assert forecast.failures == pytest.approx(failures.mean(), rel=0.04)
    assert forecast.replacements == pytest.approx(planned.mean(), abs=0.3)


def test_stock_is_poissons_quantile():
    demand, level = np.array([0, 0.02, 0.4, 3, 250]), np.array([0.95, 0.95, 0.95, 0.99, 0.9])
    assert list(stock_for(demand, level)) == list(stats.poisson.ppf(level, demand))
