"""The model of the whole plant, against brute force, closed forms and simulations."""

import numpy as np
import pytest
from scipy import integrate, stats

from wearout.analytics import Samples
from wearout.analytics.posterior import forms
from wearout.analytics.posterior.drawn_life import DrawnLife
from wearout.analytics.posterior.observations import Observations
from wearout.analytics.posterior.plant_model import model_lives


def seen(lives, group=-1, component=0, wait_hours=np.nan, wait_failed=False, found_within_hours=np.nan):
    values = (wait_hours, wait_failed, found_within_hours, component, group, False, True, True)
    return Observations(lives, *(np.broadcast_to(each, lives.items) for each in values))


def evenly(distribution, count):
    return distribution.ppf((np.arange(count) + 0.5) / count)


def form_of(**wanted):
    [index] = [
        index
        for index, ageing in enumerate(forms.AGEINGS)
        if all(getattr(ageing, name) == value for name, value in ({"accidents": 0} | wanted).items())
    ]
    return index


def drawn(form, mean_hours=1000.0, rework_share=0.15):
    return DrawnLife(np.array([form]), np.log([mean_hours]), rework_share)


@pytest.mark.parametrize(
    ("form", "peer"),
    [
        ({"shape": 0.6}, stats.weibull_min(0.6)),
        ({"shape": 3.6}, stats.weibull_min(3.6)),
        ({"sigma": 0.43}, stats.lognorm(0.43)),
    ],
)
def test_a_plain_form_has_scipys_curves(form, peer):
    life, unit = drawn(form_of(**form)), 1000 / peer.mean()
    hours = np.array([0, 30, 400, 1500, np.inf])
    assert life.reliability(hours) == pytest.approx(peer.sf(hours / unit), abs=1e-3)
    until = [integrate.quad(peer.sf, 0, end / unit)[0] * unit for end in hours]
    assert life.mean_hours_until(hours) == pytest.approx(until, rel=1e-3, abs=1e-9)


def test_the_renewal_function_of_the_exponential_is_a_straight_line():
    hours = np.array([1, 700, 20_000])
    assert drawn(form_of(shape=1)).expected_failures(hours) == pytest.approx(hours / 1000, rel=5e-3)


def test_one_item_has_the_posterior_that_brute_force_gives():
    failures, running = np.array([310.0, 420, 455, 530, 640, 900]), 500.0
    posterior = model_lives(seen(Samples.of(failures, [running])))

    means = np.geomspace(100, 10_000, 400)
    prior = stats.t.pdf(np.log(means / ((failures.sum() + running) / 6)) / 1.15, 4)
    weights, surviving = [], []
    for ageing in forms.AGEINGS:
        peer = stats.lognorm(ageing.sigma) if np.isnan(ageing.shape) else stats.weibull_min(ageing.shape)
        rate = ageing.accidents / peer.mean()

        def survival(at, peer=peer, rate=rate):
            return peer.sf(at) * np.exp(-rate * at)

        grid = np.geomspace(1e-6, 1e4, 4000)
        unit = means / np.trapezoid(survival(grid), grid)
        at = failures[:, None] / unit
        density = (peer.pdf(at) + rate * peer.sf(at)) * np.exp(-rate * at) / unit
        weights.append(ageing.weight * prior * density.prod(axis=0) * survival(running / unit))
        surviving.append(survival(300 / unit))
    wears = np.array([ageing.wears_out for ageing in forms.AGEINGS])
    assert posterior.wear_chance[0] == pytest.approx(
        np.sum(weights, axis=1) @ wears / np.sum(weights), abs=0.01
    )
    assert posterior.draws.reliability(300).mean() == pytest.approx(
        np.average(surviving, weights=weights), abs=0.025
    )


def test_three_even_gaps_show_wear_only_in_a_plant_where_parts_wear():
    random, even = np.random.default_rng(1), [[900, 1000, 1100]]
    ageless, wearing = (list(random.weibull(shape, (150, 10)) * 1000) for shape in (1, 3))
    assert model_lives(seen(Samples.of(even + ageless))).wear_chance[0] < 0.6
    assert model_lives(seen(Samples.of(even + wearing))).wear_chance[0] > 0.98


def test_the_prior_is_learnt_by_component():
    random = np.random.default_rng(2)
    lives = [*random.weibull(1, (60, 12)), *random.weibull(3, (60, 12))]
    prior = model_lives(seen(Samples.of(lives), component=np.repeat([0, 1], 60))).prior_wear_chance
    assert prior[:60].max() < 0.2 < 0.8 < prior[60:].min()


def test_an_odd_machine_stands_apart_and_the_rest_of_its_class_still_shares():
    usual = evenly(stats.weibull_min(3, scale=1000), 24).reshape(3, 8).T
    posterior = model_lives(seen(Samples.of([*usual, evenly(stats.expon(scale=100), 20)]), group=0))
    assert posterior.shares_scale[:-1].min() > 0.9
    assert posterior.shares_form[-1] < 0.05
    mean_hours = np.exp(np.median(posterior.draws.log_scale, axis=0))
    assert mean_hours == pytest.approx([893] * 8 + [100], rel=0.2)


def test_a_thin_item_borrows_the_ageing_of_its_class_and_keeps_its_own_length_of_life():
    regular = evenly(stats.weibull_min(6), 30)
    lives = Samples.of([[700, 1000, 1200], regular * 50, regular * 20_000])
    alone, together = (model_lives(seen(lives, group)) for group in (-1, 0))
    assert together.draws.reliability(400)[:, 0].mean() > alone.draws.reliability(400)[:, 0].mean()
    assert np.exp(np.median(together.draws.log_scale[:, 0])) == pytest.approx(1000, rel=0.12)


def test_rework_and_accidents_are_told_from_wear():
    random = np.random.default_rng(3)
    wear = random.weibull(4, (60, 20)) * 5000
    reworked = np.where(random.uniform(size=wear.shape) < 0.15, random.exponential(60, wear.shape), wear)
    posterior = model_lives(seen(Samples.of(reworked)))
    assert posterior.rework_share.mean() == pytest.approx(0.15, abs=0.03)
    assert posterior.wear_chance.min() > 0.95

    accidents = random.exponential(12_000, wear.shape)
    posterior = model_lives(seen(Samples.of(np.minimum(wear, accidents))))
    assert posterior.accident_share.mean() == pytest.approx((accidents < wear).mean(), abs=0.06)


def test_failures_that_left_no_order_do_not_lengthen_the_life():
    random = np.random.default_rng(4)
    times = (random.weibull(4, (80, 20)) * 1000).cumsum(axis=1)
    gaps = [np.diff(each[random.uniform(size=20) > 0.15]) for each in times]
    posterior = model_lives(seen(Samples.of(gaps)))
    assert posterior.unlogged_share == 0.15
    assert np.exp(posterior.draws.log_scale).mean() == pytest.approx(906, rel=0.04)


def test_machines_that_are_known_only_because_they_failed_show_no_wear():
    """Those that never failed are missing, so the others fail more evenly than chance would have it."""
    random = np.random.default_rng(5)
    times = [np.sort(random.uniform(0, 1000, count)) for count in random.poisson(0.7, 300) if count]
    lives = Samples.of([np.diff(each) for each in times], [[1000 - each[-1]] for each in times])
    waits = {"group": 0, "wait_hours": [each[0] for each in times], "wait_failed": True}
    assert model_lives(seen(lives, **waits)).wear_chance.mean() > 0.9
    posterior = model_lives(seen(lives, found_within_hours=1000.0, **waits))
    assert posterior.wear_chance.mean() < 0.5
    assert np.exp(np.median(posterior.draws.log_scale)) == pytest.approx(1000 / 0.7, rel=0.3)
