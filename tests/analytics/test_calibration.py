"""Null hypothesis throughout: the model is true. Each item has ten failures."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import calibration
from wearout.analytics import fit


def about(share, margin, figures):
    return bool(figures) and figures == dict.fromkeys(figures, pytest.approx(share, abs=margin))


@pytest.mark.parametrize("design", ["complete", "random", "scheduled", "young"])
@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal", "exponential"])
def test_tests_reject_5_percent_and_bounds_hold_90(name, design):
    rejected, held = calibration.life_figures(name, design, items=3000)
    assert about(0.05, 0.02, rejected), rejected
    assert about(0.91, 0.03, held), held


def test_the_gammas_do_too():
    rejected, held = calibration.life_figures("gamma", "running", items=1500)
    assert about(0.05, 0.02, rejected), rejected
    assert about(0.91, 0.03, held), held


@pytest.mark.parametrize("name", ["weibull3", "exponential2"])
def test_with_a_location_they_err_on_the_side_of_caution(name):
    rejected, held = calibration.life_figures(name, "running", items=1500)
    assert max(rejected.values()) < 0.065
    assert min(held.values()) > 0.88


def test_trend_tests_reject_5_percent():
    rejected = calibration.trend_figures(6000)
    assert 0.03 < rejected.pop("lag1") < 0.055  # nine skewed gaps make it cautious
    assert about(0.05, 0.01, rejected), rejected


@pytest.mark.parametrize("systems", [1, 2, 5])
def test_the_power_laws_tests_and_bounds(systems):
    rejected, held = calibration.process_figures(systems, groups=3000)
    assert about(0.05, 0.012, rejected), rejected
    assert about(0.9, 0.025, held), held


@pytest.mark.parametrize("members", [2, 5])
@pytest.mark.parametrize("design", ["complete", "running", "scheduled"])
def test_like_items_are_kept_apart_5_percent_of_the_time(design, members):
    rejected = calibration.pooling_figures(design, members, groups=2000)
    assert 0.02 < rejected.pop("levene", 0.05) <= 0.05  # centred on medians, it is known to be cautious
    assert about(0.05, 0.018, rejected), rejected


def each_tail_is_near_5_percent(tails, margin):
    shares = {(name, side): share for name, both in tails.items() for side, share in enumerate(both)}
    return about(0.05, margin, shares)


@pytest.mark.parametrize("design", calibration.FLEET_DESIGNS)
@pytest.mark.parametrize("name", ["weibull", "lognormal", "exponential"])
def test_each_tail_of_the_bounds_for_young_old_and_inspected_fleets(name, design):
    rejected, tails = calibration.fleet_figures(name, design, items=2000)
    spread = {"weibull": "shape", "lognormal": "sigma", "exponential": "scale"}[name]
    assert each_tail_is_near_5_percent({spread: tails[spread]}, 0.02), tails
    assert each_tail_is_near_5_percent(tails, 0.037), tails
    assert design == "inspected" or about(0.05, 0.015, rejected), rejected


@pytest.mark.parametrize("design", ["late", "inspected"])
def test_like_fleets_differ_and_ageless_ones_wear_out_5_percent_of_the_time(design):
    rejected = calibration.fleet_test_figures(design, items=5000)
    assert about(0.05, 0.018, rejected), rejected


def test_the_bounds_with_a_known_shape_are_cautious():
    _, tails = calibration.known_shape_figures("late", items=3000)
    assert all(0.02 < share < 0.06 for share in tails["scale"]), tails


def test_each_tail_for_systems_that_enter_late():
    rejected, tails = calibration.late_process_figures(systems=4, groups=2000)
    assert about(0.05, 0.015, rejected), rejected
    assert each_tail_is_near_5_percent(tails, 0.02), tails


def test_imperfect_repair_is_seldom_claimed_and_its_bounds_hold():
    rejected, tails = calibration.repair_figures(kijima=2, items=300)
    assert len(rejected) == 2
    assert max(rejected.values()) < 0.08, rejected
    assert each_tail_is_near_5_percent(tails, 0.055), tails


def test_each_tail_for_a_share_that_never_fails():
    rejected, tails = calibration.compound_figures("limited population", items=300, lives=80)
    assert rejected["one_weibull"] < 0.06
    assert each_tail_is_near_5_percent(tails, 0.04), tails


def test_bounds_that_have_a_closed_form_equal_it():
    hours = np.array([310.0, 420, 455, 530, 640, 700])
    mean = 2 * hours.sum() / stats.chi2.ppf([0.95, 0.05], 12)
    assert np.ravel(fit(hours, "exponential").bounds().mean) == pytest.approx(mean)
    sigma = np.sqrt(6 * hours.var() / stats.chi2.ppf([0.975, 0.025], 5))
    assert np.ravel(fit(hours, "normal").bounds(0.95).parameter("sigma")) == pytest.approx(sigma)
