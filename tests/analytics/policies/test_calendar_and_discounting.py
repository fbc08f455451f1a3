import numpy as np
import pytest
from scipy import integrate, stats

from support import shown
from wearout.analytics import (
    Burden,
    Exponential,
    Gamma,
    Normal,
    PowerLaw,
    Weibull,
    best_calendar_replacement,
    best_overhaul,
    best_replacement,
    overhaul_at,
    renewal_function,
    replace_at,
    replace_by_calendar,
    run_to_failure,
)


def two_stages(hours):
    """The renewal function of a gamma of shape 2 and scale 1."""
    return hours / 2 - (1 - np.exp(-2 * hours)) / 4


def test_the_renewal_function_against_closed_forms():
    hours = np.array([0, 0.01, 0.7, 5, 60])
    assert renewal_function(Gamma(2, 1), hours) == pytest.approx(two_stages(hours), rel=1e-5, abs=1e-12)
    assert renewal_function(Exponential(4), 10) == pytest.approx(2.5)
    assert renewal_function(Exponential([4, 5]), [[10], [np.inf]]).tolist() == [
        pytest.approx([2.5, 2]),
        [np.inf] * 2,
    ]


@pytest.mark.parametrize(
    ("life", "sum_of"),
    [
        (Gamma(0.6, 10), lambda count: stats.gamma(0.6 * count, scale=10)),
        (Normal(10, 1), lambda count: stats.norm(10 * count, np.sqrt(count))),
    ],
)
def test_the_renewal_function_is_the_sum_over_the_number_of_lives(life, sum_of):
    hours = np.array([3.0, 19.0, 45.0])
    expected = sum_of(np.arange(1, 80)[:, None]).cdf(hours).sum(axis=0)
    assert renewal_function(life, hours) == pytest.approx(expected, rel=1e-4)


def test_the_calendar_costs_a_little_more_than_replacement_by_age():
    life = Weibull(2.5, 1000)
    burden = Burden(1, 5)
    by_calendar, by_age = best_calendar_replacement(life, burden), best_replacement(life, burden)
    assert (by_calendar.interval_hours, by_calendar.rate(burden)) == shown("478.4", "0.00364352")
    assert (by_age.interval_hours, by_age.rate(burden)) == shown("493.05", "0.00346204")


def test_the_best_calendar_interval_of_a_gamma():
    """An interval pays only if a failure costs over four planned jobs."""
    burden = Burden(1, [10, 3.9, np.nan, 1e6])
    policy = best_calendar_replacement(Gamma(2, 1), burden)
    assert (policy.interval_hours[0], policy.rate(burden)[0]) == shown("0.688211", "3.737598")
    assert policy.interval_hours[1:] == pytest.approx([np.inf, np.nan, np.sqrt(2e-6)], rel=2e-3, nan_ok=True)
    assert policy.rate(burden)[1] == pytest.approx(3.9 / 2)


def test_no_calendar_pays_without_wear_or_without_a_model():
    policy = best_calendar_replacement(Weibull([1, 0.5, np.nan], [100, 100, np.nan]), Burden(1, 50))
    assert policy.interval_hours == pytest.approx([np.inf, np.inf, np.nan], nan_ok=True)


def test_discounted_age_replacement_by_its_definition():
    truth = stats.weibull_min(2.5, scale=20)

    def level_cost(age, rate):
        failing = integrate.quad(lambda t: np.exp(-rate * t) * truth.pdf(t), 0, age)[0]
        planned = np.exp(-rate * age) * truth.sf(age)
        return rate * (2 * planned + 9 * failing) / (1 - planned - failing)

    life = Weibull(2.5, 20)
    burden = Burden(2, 9)
    undiscounted = replace_at(life, 12).rate(burden)
    assert replace_at(life, 12, [0.07, 0]).rate(burden) == pytest.approx([level_cost(12, 0.07), undiscounted])
    assert run_to_failure(life, 0.07).rate(burden) == pytest.approx(level_cost(300, 0.07))
    best = float(best_replacement(life, burden, 0.07).interval_hours)
    assert level_cost(best, 0.07) < min(level_cost(best * 0.999, 0.07), level_cost(best * 1.001, 0.07))
    assert best > best_replacement(life, burden).interval_hours


@pytest.mark.parametrize(
    ("model", "at", "best", "failure_rate"),
    [
        (Gamma(2, 1), replace_by_calendar, best_calendar_replacement, lambda t: (1 - np.exp(-2 * t)) / 2),
        (PowerLaw(2.5, 3), overhaul_at, best_overhaul, lambda t: 2.5 / 3 * (t / 3) ** 1.5),
    ],
)
def test_discounted_fixed_cycles_by_their_definition(model, at, best, failure_rate):
    def level_cost(hours):
        failures = integrate.quad(lambda t: np.exp(-0.3 * t) * failure_rate(t), 0, hours)[0]
        return 0.3 * (np.exp(-0.3 * hours) + 10 * failures) / -np.expm1(-0.3 * hours)

    burden = Burden(1, 10)
    assert at(model, 2, 0.3).rate(burden) == pytest.approx(level_cost(2), rel=1e-4)
    hours = float(best(model, burden, 0.3).interval_hours)
    assert level_cost(hours) < min(level_cost(hours * 0.99), level_cost(hours * 1.01))
