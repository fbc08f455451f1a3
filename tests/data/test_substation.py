"""The example plant against Meditantra (2007), and against figures recomputed from that study's data with scipy."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from support import SUBSTATION_LOG

TAP = "component = 'Tap Changer'"


def test_rows_and_their_doubts(substation):
    assert substation.one("select rows_loaded, rows_set_aside from loads") == (108, 0)
    assert substation.column(
        "select source_row from findings where code = 'duration_differs' order by 1"
    ) == [49, 79, 121, 124]


def test_the_pareto_of_assets_by_the_clock(substation):
    query = "select asset, failures, round(downtime_hours * 60), critical from pareto where component is null order by rank"
    assert substation.rows(query) == [
        ("Trafo", 60, 4665, True),
        ("Kubikel", 23, 1535, True),
        ("Rak TR", 14, 810, False),
        ("Pemutus Beban (PB)", 9, 500, False),
        ("Meteran", 2, 35, False),
    ]
    assert substation.one("select sum(failures), sum(downtime_hours) * 60 from kpis") == (
        108,
        pytest.approx(7545),
    )


def test_the_tap_changer_is_the_critical_component(substation):
    query = "select component, failures, downtime_hours * 60, cumulative_share from pareto where component is not null and rank = 1"
    assert substation.one(query) == ("Tap Changer", 22, pytest.approx(2740), pytest.approx(2740 / 7545))


def test_the_tap_changers_times_to_failure(substation):
    hours = substation.column(
        f"select ttf_hours from failures where {TAP} and ttf_hours is not null order by failed_at"
    )
    assert (len(hours), hours[:3], sum(hours)) == (21, [514, 389, 323.5], pytest.approx(8212))
    assert substation.one(f"select hours from lifetimes where {TAP} and not failed") == pytest.approx(
        409.33, abs=0.005
    )


def test_the_tap_changers_censored_fits(substation):
    fits = {
        row["distribution"]: row for row in substation.dicts(f"from fits where {TAP} and quantity = 'ttf'")
    }
    assert fits["weibull"]["shape"] == pytest.approx(4.3768, abs=5e-5)
    assert fits["weibull"]["scale"] == pytest.approx(433.83, abs=5e-3)
    assert (fits["lognormal"]["mu"], fits["lognormal"]["sigma"]) == pytest.approx(
        (5.94864, 0.25664), abs=5e-6
    )
    assert fits["exponential"]["mean"] == pytest.approx((8212 + 409.33) / 21, abs=1e-3)
    assert [name for name, row in fits.items() if row["chosen"]] == ["lognormal"]


def test_the_tap_changers_trend(substation):
    hours = np.array(
        substation.column(
            f"select epoch(failed_at - timestamp '2006-01-01') / 3600 from failures where {TAP}"
        )
    )
    u = np.sqrt(12 * 22) * (hours.mean() / 8760 - 0.5)
    assert substation.one(f"select laplace_u, laplace_p from trends where {TAP}") == pytest.approx(
        (u, 2 * stats.norm.sf(abs(u)))
    )


def test_the_tap_changers_advice_agrees_with_scipy(substation):
    life, mttr = stats.lognorm(0.25664, scale=np.exp(5.94864)), 2740 / 60 / 22

    def cycle(age):
        return integrate.quad(life.sf, 0, age)[0]

    best = optimize.minimize_scalar(
        lambda age: (life.sf(age) + 5 * life.cdf(age)) / cycle(age), bounds=(100, 500)
    )
    query = f"select interval_hours, cost_rate, availability from policies where {TAP} and policy = '{{}}'"
    assert substation.one(query.format("replace")) == pytest.approx(
        (best.x, best.fun, cycle(best.x) / (cycle(best.x) + mttr)), rel=5e-5
    )
    assert substation.one(query.format("run_to_failure"))[1:] == pytest.approx(
        (5 / life.mean(), life.mean() / (life.mean() + mttr)), rel=5e-5
    )
    # The advice rounds that age to ten days, and its range holds the saving that this one model gives.
    [advice] = substation.dicts(f"from recommendations where {TAP}")
    assert (advice["interval_hours"], advice["mttr_hours"]) == (240, pytest.approx(mttr))
    assert advice["saving_share_low"] < 1 - best.fun * life.mean() / 5 < advice["saving_share_high"]
    # It was last restored on 14 December at 22:40.
    assert (advice["action"], advice["rank"], advice["due_on"], advice["evidence"]) == (
        "replace",
        1,
        "2006-12-24",
        "strong",
    )

    hours, before, in_cycle, after = substation.rows(
        f"select hours, reliability_before, reliability_in_cycle, reliability_after from before_after where {TAP} order by 1"
    )[22]
    assert 240 < hours < 480
    since = life.sf(hours - 240)
    assert (before, in_cycle, after) == pytest.approx((life.sf(hours), since, life.sf(240) * since), rel=2e-4)


def test_no_age_saves_downtime_when_a_replacement_takes_as_long_as_a_repair(substation):
    rows = substation.rows(f"select policy, interval_hours is null from policies where {TAP} order by 1")
    assert rows == [("replace", False), ("replace_for_downtime", True), ("run_to_failure", True)]


def test_advice_on_the_default_ratio_is_conditional_and_claims_no_saving(substation):
    advised = substation.dicts("from recommendations where action = 'replace'")
    assert "Tap Changer" in [advice["component"] for advice in advised]
    for advice in advised:
        assert (advice["conditional"], advice["saving_per_year"], advice["cost_unit"]) == (
            True,
            None,
            "planned_job",
        )
        assert "if a failure costs at least" in advice["reason"]
        assert "hours of downtime a year" in advice["reason"]
        assert "saves" not in advice["reason"]


def test_the_log_as_it_was_kept_with_no_settings(plant):
    first = plant.ok("run", SUBSTATION_LOG, "--direct")
    assert plant.one("select count(*) from work_orders") == 107
    assert plant.rows("select source_row, reason from set_aside") == [
        (60, '"31 November 2006" is not a date.')
    ]
    assert 'row 60: "31 November 2006" is not a date' in first.err
    assert '"31 November 2006" is not a date' in " ".join(plant.pages("2006-12"))
    # The two lives on either side of that row would pass for one long one.
    assert plant.one(f"select count(*) from lifetimes where {TAP} and failed") == 19

    def counts():
        return {name: plant.one(f"select count(*) from {name}") for name, _ in plant.rows("tables")}

    before = counts()
    plant.analyse(SUBSTATION_LOG.read_bytes())
    assert counts() == before
