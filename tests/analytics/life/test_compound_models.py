"""Competing modes, two populations, a share that never fails, a known shape, and what a model says at an age."""

import numpy as np
import pytest
from scipy import integrate, stats

from support import typical
from wearout.analytics import (
    Burden,
    CompetingModes,
    Exponential,
    Gamma,
    LimitedPopulation,
    Lognormal,
    Mixture,
    Normal,
    Samples,
    Weibull,
    Weibull3,
    best_replacement,
    fit,
    fit_limited_population,
    fit_mixture,
    fit_modes,
    weibayes,
)

EARLY, LATE = stats.weibull_min(0.7, scale=400), stats.weibull_min(4, scale=150)
OURS = Weibull(0.7, 400), Weibull(4, 150)
CURVES = {
    "modes": (CompetingModes(OURS), lambda t: EARLY.sf(t) * LATE.sf(t)),
    "unlike modes": (
        CompetingModes([Normal(150, 30), Lognormal(6, 1)]),
        lambda t: stats.norm.sf(t, 150, 30) * stats.lognorm.sf(t, 1, scale=np.exp(6)),
    ),
    "mixture": (Mixture(0.3, *OURS), lambda t: 0.3 * EARLY.sf(t) + 0.7 * LATE.sf(t)),
    "limited": (LimitedPopulation(0.6, OURS[1]), lambda t: 0.4 + 0.6 * LATE.sf(t)),
    "gamma": (Gamma(3, 40), stats.gamma(3, scale=40).sf),
    "weibull3": (Weibull3(2, 100, 10), stats.weibull_min(2, 10, 100).sf),
}


@pytest.mark.parametrize(("ours", "surviving"), CURVES.values(), ids=CURVES)
def test_every_curve_follows_from_reliability(ours, surviving):
    ages = np.array([20.0, 90.0, 140.0])
    assert ours.reliability(ages) == pytest.approx(surviving(ages))
    assert ours.quantile(1 - surviving(ages)) == pytest.approx(ages)
    assert ours.mean_hours_until(ages) == pytest.approx(
        [integrate.quad(surviving, 0, age)[0] for age in ages]
    )
    slope = (surviving(ages - 1e-4) - surviving(ages + 1e-4)) / 2e-4
    assert ours.hazard(ages) == pytest.approx(slope / surviving(ages), rel=1e-4)
    assert ours.conditional_reliability(30, ages) == pytest.approx(surviving(ages + 30) / surviving(ages))
    remaining = np.inf if surviving(1e9) else integrate.quad(surviving, 90, np.inf)[0] / surviving(90)
    assert ours.remaining_life(90) == pytest.approx(remaining)
    assert surviving(90 + ours.remaining_life(90, share=0.1)) == pytest.approx(0.9 * surviving(90))


def test_remaining_life_far_in_the_tail():
    """With shape 2 it is (x + 2) / (x + 1) scales."""
    assert Gamma(2, 1).remaining_life([1, 60]) == pytest.approx([3 / 2, 62 / 61])
    assert Exponential(50).remaining_life(1e5) == pytest.approx(50)


def test_a_share_that_never_fails_has_no_late_quantile_and_no_schedule():
    life = CURVES["limited"][0]
    assert life.quantile(0.7) == life.mean == best_replacement(life, Burden(1, 100)).interval_hours == np.inf


def test_each_labelled_mode_is_fitted_with_the_others_as_suspensions():
    random = np.random.default_rng(1)
    surge, wear = EARLY.rvs(50, random_state=random), LATE.rvs(50, random_state=random)
    hours = np.minimum(surge, wear)
    mode = np.where(surge < wear, "surge", "wear").astype(object)
    mode[0] = None
    other = [30.0, 50.0, 80.0]
    result = fit_modes(
        Samples.from_table([*hours, *other], mode=[*mode, *["wear"] * 3], group=["pump"] * 50 + ["fan"] * 3)
    )
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(hours, mode != "wear"), floc=0)
    assert (result.mode("wear").shape[0], result.mode("wear").scale[0]) == pytest.approx(
        (shape, scale), rel=1e-4
    )
    table = result.table()
    assert list(zip(table["item"], table["mode"], strict=True)) == [
        ("pump", "wear"),
        ("pump", "surge"),
        ("pump", "unknown"),
        ("fan", "wear"),
    ]
    assert (table["shape"][2], table["scale"][2]) == pytest.approx(
        (1, hours.sum())
    )  # one failure shows no shape
    pump = np.prod([result.mode(name).reliability(100)[0] for name in ("wear", "surge", "unknown")])
    assert result.reliability(100) == pytest.approx([pump, fit(other, "weibull").reliability(100)[0]])
    assert result.mean[1] == pytest.approx(fit(other, "weibull").mean[0])
    assert np.ravel(result.bounds().take(np.array([1])).quantile(0.1)) == pytest.approx(
        np.ravel(fit(other, "weibull").bounds().quantile(0.1))
    )


@pytest.mark.parametrize(
    ("fitter", "truth"),
    [
        (fit_modes, CompetingModes([Weibull(0.8, 400), Weibull(6, 150)])),
        (fit_mixture, Mixture(0.3, Weibull(2, 20), Weibull(4, 150))),
        (fit_limited_population, LimitedPopulation(0.4, Weibull(1.5, 40))),
    ],
)
def test_an_unlabelled_model_is_found_from_its_own_quantiles_also_at_inspections(fitter, truth):
    lives = np.minimum(truth.quantile((np.arange(150) + 0.5) / 150), 200)
    found = np.ceil(lives / 4) * 4
    plain = np.minimum(typical(LATE, 150), 200)
    hours = np.r_[lives, found, plain]
    last_working = np.r_[lives, found - 4, plain]
    result = fitter(
        Samples.from_table(
            hours, np.r_[lives, lives, plain] < 200, None, last_working, None, np.arange(450) // 150
        )
    )
    for name, value in truth.parameters.items():
        assert result.model.parameters[name][:2] == pytest.approx([value, value], rel=0.08), name
    assert list(result.one_weibull.p < 0.001) == [True, True, False]


def test_too_few_failures_for_two_parts():
    assert list(fit_mixture([[1, 2, 3, 4], []]).problem) == ["too_few_failures", "no_failures"]


def test_weibayes_has_its_closed_form():
    result = weibayes(Samples.of([[300], []], [[500, 400], [500, 400]]), shape=2)
    squares = np.array([500_000, 410_000])
    assert result.model.scale == pytest.approx(np.sqrt(squares))
    lower, upper = result.bounds(0.8).parameter("scale")
    assert lower == pytest.approx(np.sqrt(2 * squares / stats.chi2.ppf(0.9, [4, 2])))
    assert upper == pytest.approx([np.sqrt(2 * squares[0] / stats.chi2.ppf(0.1, 2)), np.inf])


def test_with_no_failure_the_bound_is_that_of_the_success_run():
    """22 units that all last a mission show 90% reliability with 90% confidence, whatever the shape."""
    lower, upper = weibayes(Samples.of([], [1000] * 22), shape=3).bounds(0.8).reliability(1000)
    assert (lower, upper) == (pytest.approx(0.1 ** (1 / 22)), 1)


def test_weibayes_at_the_likeliest_shape_gives_the_likeliest_scale():
    lives = Samples.from_table([10, 20, 30, 44, 50], [1, 1, 1, 1, 0], [0, 5, 0, 20, 0], [0, 10, 25, 44, 50])
    free = fit(lives, "weibull").model
    assert weibayes(lives, free.shape).model.scale == pytest.approx(free.scale)
