"""What the model of the whole plant adds, from the command line."""

from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from support import WEARS, PlantFolder, log_of, public, typical

FLEET_LIVES = typical(stats.weibull_min(3.6, scale=12_000), 36).reshape(12, 3)


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """Twelve like pumps with three lives each, an odd one, and a part that is replaced by the calendar."""
    plant = PlantFolder(tmp_path_factory.mktemp("fleet"))
    plant.settings('[history]\nstarts = "2020-01"\nends = "2024-12"')
    plant.write("items.csv", "asset,timing\nPress,calendar")
    plant.write("models.csv", "asset,component,distribution,shape,scale\nPress,Ram,weibull,2.5,1000")
    log = log_of({("Feed pump 13", "Seal"): typical(stats.expon(scale=1000)), ("Press", "Ram"): WEARS})
    for number, lives in enumerate(FLEET_LIVES, start=1):
        end = datetime(2024, 12, 31) - timedelta(days=11 * number)
        log += log_of({(f"Feed pump {number}", "Seal"): lives}, end).partition("\n")[2]
    plant.analyse(log)
    return plant


def test_like_machines_get_one_job_with_a_due_date_each_and_the_odd_one_none(fleet):
    query = "select count(*), count(distinct job), count(distinct interval_hours), count(distinct due_on) from recommendations"
    assert fleet.one(f"{query} where action = 'replace' and component = 'Seal'") == (12, 1, 1, 12)
    assert fleet.one("select job from recommendations where asset = 'Feed pump 13'") is None


def test_explain_says_what_was_borrowed_and_from_whom(fleet):
    told = fleet.ok("explain", "Feed pump 1", "Seal").out
    assert 'The log shows 12 like machines, in the class "Feed pump".' in told
    assert "so it borrows those failures" in told
    assert "seems to differ" in fleet.ok("explain", "Feed pump 13", "Seal").out


def test_replacement_by_the_calendar_has_its_own_optimum(fleet):
    query = "select interval_hours, cost_rate from policies where asset = 'Press' and policy = 'replace'"
    assert fleet.one(query) == pytest.approx((478.4, 0.00364352), rel=2e-4)
    assert dict(fleet.rows("select component, timing from recommendations where action = 'replace'")) == {
        "Ram": "calendar",
        "Seal": "age",
    }


@pytest.mark.slow
def test_discounting_moves_a_long_life_but_not_the_count_of_its_failures(plant):
    """relife publishes 59.1976 years for this transformer, and 0.0350231 a year."""
    plant.settings("[policy]\npreventive_cost = 3\nfailure_cost = 11\ndiscount_rate = 0.04")
    plant.write("models.csv", "asset,distribution,shape,scale,time_unit\nT1,weibull,3.465972,81.44324,years")
    plant.analyse()
    years, per_year = plant.one(
        "select interval_hours / 8760, cost_rate * 8760 from policies where policy = 'replace'"
    )
    assert (years, per_year) == pytest.approx((59.1976, 0.0350231), rel=1e-4)
    mean_years = stats.weibull_min(3.465972, scale=81.44324).mean()
    assert plant.one("select cost_rate_before * 8760 from recommendations") == pytest.approx(11 / mean_years)


@pytest.mark.slow
def test_old_transformers_of_known_age_are_advised_together(plant):
    random, start = np.random.default_rng(1), datetime(2010, 1, 1)
    age, life = random.uniform(10, 50, 400), random.weibull(3.6, 400) * 50
    age, life = (each[life > age][:200] for each in (age, life))
    register = "".join(
        f"T{number:03},Winding,{start - timedelta(days=365 * years):%F},yes\n"
        for number, years in enumerate(age)
    )
    plant.write("items.csv", "asset,component,in_service,original_part\n" + register)
    plant.settings('[history]\nstarts = "2010-01"\nends = "2024-12"\n[policy]\ncost_ratio = 8')
    log = "".join(
        f"T{number:03},Winding,{start + timedelta(days=365 * years):%F}\n"
        for number, years in enumerate(life - age)
        if years < 15
    )
    plant.analyse("asset,component,start\n" + log, "2024-12")
    ages = np.linspace(1e-9, 100, 5000)
    surviving = np.exp(-((ages / 50) ** 3.6))
    rates = (8 - 7 * surviving) / np.cumsum(surviving)
    advised = plant.column("select interval_hours / 8760 from recommendations where action = 'replace'")
    assert len(advised) > 190
    assert np.interp(advised, ages, rates).max() < 1.1 * rates.min()
    assert date.fromisoformat(plant.one("select min(due_on) from recommendations")) < date(2025, 2, 1)


@pytest.mark.slow
def test_three_even_gaps_by_chance_get_no_schedule(plant):
    plant.analyse(Path(__file__).with_name("chance-pattern.csv").read_text())
    assert plant.one("select count(*), count(interval_hours) from recommendations") == (5, 0)


@pytest.mark.slow
def test_machines_that_stop_together_are_one_record_and_not_twenty(plant):
    moments = ("2020-02-03 04:00", "2021-06-11 09:00", "2023-01-20 15:00", "2024-12-02 01:00")
    plant.analyse(
        "asset,component,start\n"
        + "".join(f"Node {number},Fan,{at}\n" for at in moments[1:] for number in range(20))
        + f"Rack,Fan,{moments[0]}"
    )
    assert plant.one("select count(*), count(interval_hours) from recommendations") == (21, 0)


@pytest.mark.slow
def test_device_g_from_a_list_of_lives_with_their_modes(plant):
    rows = (line.split(",") for line in public("classics/extended/device-g.csv").read_text().split()[1:])
    lines = [
        f"G,{age},failure,{mode}" if mode in ("Surge", "Wearout") else f"G,{age},suspension,"
        for age, mode in rows
    ]
    plant.settings("[policy]\ncost_ratio = 10")
    plant.analyse("\n".join(["asset,time_to_failure_hours,event,failure_mode", *lines]))
    assert plant.one("select action, interval_hours from recommendations") == (
        "replace",
        pytest.approx(205.42, rel=0.25),
    )
