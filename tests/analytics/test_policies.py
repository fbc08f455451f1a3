import numpy as np
import pytest

from wearout.analytics import (
    Burden,
    Exponential,
    Lognormal,
    Normal,
    Weibull,
    before_after,
    best_replacement,
    replace_at,
    run_to_failure,
)
from wearout.analytics.policies.policy import break_even_ratio


def one(value):
    return np.array([float(value)])


def burden(planned, failure):
    return Burden(one(planned), one(failure))


# The substation study's model of its tap changer, and its mean repair time.
TAP_CHANGER, REPAIR_HOURS = Lognormal(np.log(one(378.725)), one(0.27742)), 2.0964


def test_the_textbook_replacement_age():
    costs = burden(1, 5)
    best = best_replacement(Weibull(one(2.5), one(1000)), costs)
    assert best.interval_hours[0] == pytest.approx(493.047, abs=5e-4)
    assert best.rate(costs)[0] == pytest.approx(0.00346204, abs=5e-9)


def test_the_water_plant_studys_replacement_age():
    """Utomo (2019), tube settlers."""
    life, costs = Weibull(one(1.19), one(9711.06)), burden(7_960_000, 905_415_000)
    best = best_replacement(life, costs)
    assert best.interval_hours[0] == pytest.approx(746.1, abs=0.05)
    assert best.rate(costs)[0] == pytest.approx(67_537.85, abs=0.005)
    assert replace_at(life, one(1)).rate(costs)[0] == pytest.approx(7_976_215.13, abs=0.005)
    assert run_to_failure(life).rate(costs)[0] == pytest.approx(98_901.31, abs=0.005)


def test_no_age_cuts_the_tap_changers_downtime_when_a_replacement_takes_as_long_as_a_repair():
    downtime = burden(REPAIR_HOURS, REPAIR_HOURS)
    best = best_replacement(TAP_CHANGER, downtime)
    assert best.interval_hours[0] == np.inf
    assert 1 - best.availability(downtime)[0] == pytest.approx(0.005298, abs=5e-7)
    assert 1 - replace_at(TAP_CHANGER, one(285)).availability(downtime)[0] == pytest.approx(
        0.007447, abs=5e-7
    )


def test_the_tap_changers_least_downtime_when_a_replacement_takes_an_hour():
    downtime = burden(1, REPAIR_HOURS)
    best = best_replacement(TAP_CHANGER, downtime)
    assert best.interval_hours[0] == pytest.approx(291.2, abs=0.05)
    assert 1 - best.availability(downtime)[0] == pytest.approx(0.004158, abs=5e-7)


def test_the_tap_changers_reliability_before_and_after():
    result = before_after(TAP_CHANGER, one(285), one(450))
    assert (result.before[0], result.in_cycle[0], result.after[0]) == pytest.approx(
        (0.26711, 0.99863, 0.84613), abs=5e-6
    )


def test_replacing_an_item_that_does_not_age_changes_nothing():
    hours = np.array([[0.0], [100.0], [250.0]])
    for interval in (100, np.inf):
        result = before_after(Exponential(one(300)), one(interval), hours)
        assert result.after == pytest.approx(np.exp(-hours / 300))


@pytest.mark.parametrize(
    ("life", "costs"),
    [
        (Exponential(one(100)), burden(1, 1000)),
        (Weibull(one(0.7), one(100)), burden(1, 1000)),
        (Weibull(one(1), one(100)), burden(1, 1000)),
        (Weibull(one(4), one(100)), burden(5, 5)),
        (Weibull(one(4), one(100)), burden(5, 1)),
        (Lognormal(one(4), one(1.5)), burden(1, 5)),
        (Lognormal(one(4), one(40)), burden(1, 5)),
    ],
)
def test_where_no_age_pays_the_answer_is_to_run_to_failure(life, costs):
    assert best_replacement(life, costs).interval_hours[0] == np.inf


@pytest.mark.parametrize("family", [Weibull, Lognormal, Normal])
def test_no_age_on_a_fine_grid_beats_the_optimum(family):
    random, items = np.random.default_rng(1), 200
    size = 10 ** random.uniform(-3, 7, items)
    life = {
        Weibull: Weibull(random.uniform(1.05, 30, items), size),
        Lognormal: Lognormal(np.log(size), random.uniform(0.02, 1.2, items)),
        Normal: Normal(size, size * random.uniform(0.02, 0.9, items)),
    }[family]
    costs = Burden(np.ones(items), 10 ** random.uniform(0.05, 4, items))
    grid = np.geomspace(1e-4, 30, 3000)[:, None] * size
    assert np.all(
        best_replacement(life, costs).rate(costs)
        <= replace_at(life, grid).rate(costs).min(axis=0) * (1 + 2e-6)
    )


def test_rates_agree_with_a_simulation():
    lives = np.random.default_rng(2).weibull(3, 1_000_000) * 100
    failed, running = lives < 60, np.minimum(lives, 60).sum()
    policy = replace_at(Weibull(one(3), one(100)), one(60))
    assert policy.rate(burden(2, 11))[0] == pytest.approx(np.where(failed, 11, 2).sum() / running, rel=3e-3)
    down = np.where(failed, 8, 1).sum()
    assert policy.availability(burden(1, 8))[0] == pytest.approx(running / (running + down), rel=2e-4)


def test_at_the_break_even_ratio_both_policies_cost_the_same():
    policy, baseline = replace_at(TAP_CHANGER, one(240)), run_to_failure(TAP_CHANGER)
    costs = Burden(one(1), break_even_ratio(policy, baseline))
    assert policy.rate(costs) == pytest.approx(baseline.rate(costs))


def test_an_unknown_model_or_burden_gives_no_answer_and_stops_no_other_item():
    life = Weibull(np.array([2.5, np.nan, 2.5]), np.full(3, 1000.0))
    best = best_replacement(life, Burden(np.ones(3), np.array([5, 5, np.nan])))
    assert best.interval_hours == pytest.approx([493.047, np.nan, np.nan], abs=5e-4, nan_ok=True)


def test_a_free_replacement_is_refused():
    with pytest.raises(ValueError, match="more than nothing"):
        best_replacement(TAP_CHANGER, burden(0, 5))
