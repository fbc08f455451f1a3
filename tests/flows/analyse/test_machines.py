"""Machines through a run: overhauls in the fit, late entry, and how much a repair restores."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from benchmarks.calibration import draw_repairs
from support import PlantFolder
from wearout.analytics import Burden, Kijima1, best_overhaul, imperfect_repair, power_law

CYCLE_HOURS = 6000
MILL_AGE_HOURS = 2500  # when the dated log begins
LOG_HOURS = 4 * CYCLE_HOURS - MILL_AGE_HOURS
TWO_YEARS_HOURS = 17_544
IMPERFECT = Kijima1(4.0, 1500.0, 0.08)


def rising(seed, hours=CYCLE_HOURS):
    """Ages at failure of a power law of shape 2.5 and scale 2000."""
    random = np.random.default_rng(seed)
    ages = 2000 * np.cumsum(random.standard_exponential(200)) ** 0.4
    return ages[ages < hours].round(1)


OVERHAULED = np.concatenate([CYCLE_HOURS * cycle + rising(cycle) for cycle in range(4)])
OVERHAULS = [CYCLE_HOURS * cycle for cycle in (1, 2, 3)]
UNMOVED = rising(7, 12_000)
REPAIRED = draw_repairs(IMPERFECT, items=1, failures=80).hours.round(1)


def ages(asset, failures, end, replacements=(), entry=""):
    events = [
        *((age, "failure") for age in failures),
        *((age, "replacement") for age in replacements),
        (end, "end"),
    ]
    return "".join(f"{asset},{age},{event},{entry}\n" for age, event in events)


def orders(asset, hours, kind="failure", text="tripped"):
    starts = (datetime(2021, 1, 1) + timedelta(hours=float(at)) for at in hours if 0 < at < LOG_HOURS)
    return "".join(f"{asset},{kind},{start:%F %T},{text}\n" for start in starts)


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("machines"))
    plant.settings("[policy]\npreventive_cost = 3000\nfailure_cost = 1000\ndiscount_rate = 0.1")
    trucks = "".join(f"Truck {number},Truck,,\n" for number in range(4))
    plant.write(
        "items.csv",
        f"asset,class,in_service,original_part\n{trucks}Original,,2019-01-01,yes\nRenewed,,2019-01-01,",
    )
    ageing = 8000 * np.arange(1, 60) ** 0.4 - TWO_YEARS_HOURS
    plant.write(
        "inbox/dated.csv",
        "asset,type,start,description\n"
        + orders("Mill", OVERHAULED - MILL_AGE_HOURS)
        + orders("Mill", np.subtract(OVERHAULS, MILL_AGE_HOURS), "preventive", "Overhauled")
        + orders("Original", ageing)
        + orders("Renewed", ageing),
    )
    steady = np.arange(500, 10_000, 1000)
    plant.analyse(
        "asset,age_hours,event,entry_hours\n"
        + ages("Overhauled", OVERHAULED, 4 * CYCLE_HOURS, OVERHAULS)
        + ages("Unmoved", UNMOVED, 12_000, [7000])
        + ages("Repaired", REPAIRED, REPAIRED[-1])
        + ages("Old", UNMOVED[UNMOVED > 6000], 12_000, entry=6000)
        + "".join(ages(f"Truck {number}", steady + number, 10_000) for number in (0, 1))
        + "".join(ages(f"Truck {number}", steady[5:] + number, 10_000, entry=5000) for number in (2, 3))
    )
    return plant


def row(plant, table, asset):
    [found] = plant.dicts(f"from {table} where asset = '{asset}'")
    return found


def test_overhauls_are_in_the_fit_and_are_weighed_against_the_best_interval(machines):
    fitted = row(machines, "trends", "Overhauled")
    shape = 1 / np.log(CYCLE_HOURS / (OVERHAULED % CYCLE_HOURS)).mean()
    assert (fitted["overhauls"], fitted["shape"]) == (3, pytest.approx(shape))
    advice = row(machines, "recommendations", "Overhauled")
    assert (advice["action"], advice["interval_hours"]) == ("overhaul", pytest.approx(2000 * 2**0.4, rel=0.2))
    today = (3000 + 1000 * len(OVERHAULED) / 4) / CYCLE_HOURS
    assert advice["cost_rate_before"] == pytest.approx(today, rel=0.05)
    drawn = machines.one("select max(expected) from internal.failure_curves where asset = 'Overhauled'")
    assert drawn == pytest.approx(len(OVERHAULED))


def test_discounting_lengthens_the_interval_between_overhauls(machines):
    fitted = row(machines, "trends", "Overhauled")
    undiscounted = fitted["scale"] * (3 / (fitted["shape"] - 1)) ** (1 / fitted["shape"])
    query = "select interval_hours from policies where asset = 'Overhauled' and policy = 'overhaul'"
    assert 1.002 * undiscounted < machines.one(query) < 1.03 * undiscounted


def test_a_replacement_that_did_not_set_it_back_is_left_out(machines):
    fitted = row(machines, "trends", "Unmoved")
    assert (fitted["overhauls"], fitted["shape"]) == (
        0,
        pytest.approx(len(UNMOVED) / np.log(12_000 / UNMOVED).sum()),
    )


def test_a_machine_counts_from_its_entry(machines):
    fitted = row(machines, "trends", "Old")
    assert (fitted["entry_hours"], fitted["observed_hours"]) == (6000, 6000)
    assert fitted["shape_lower"] < 2.5 < fitted["shape_upper"] < 4
    assert machines.one("select max(failures) from mean_cumulative") == pytest.approx(10)


def test_imperfect_repair_is_used_only_where_the_failures_show_it(machines):
    assert machines.column("select asset from repair_effects where used") == ["Repaired"]
    assert row(machines, "repair_effects", "Unmoved")["as_bad_as_old_p"] > 0.05
    effect = row(machines, "repair_effects", "Repaired")
    assert effect["repair"] == "imperfect"
    assert effect["q_lower"] < 0.08 < effect["q_upper"]
    burden = Burden(3000, 1000)
    by_kijima = float(best_overhaul(imperfect_repair(REPAIRED), burden).interval_hours)
    assert by_kijima != pytest.approx(
        float(best_overhaul(power_law(REPAIRED), burden).interval_hours), rel=0.1
    )
    interval = machines.one(
        "select interval_hours from policies where asset = 'Repaired' and policy = 'overhaul'"
    )
    assert interval == pytest.approx(by_kijima, rel=0.1)


def test_overhauls_in_the_words_of_a_dated_log_that_begins_within_a_cycle(machines):
    mill = row(machines, "trends", "Mill")
    assert (mill["overhauls"], mill["failures"]) == (3, (OVERHAULED > MILL_AGE_HOURS).sum())
    in_whole_cycles = OVERHAULED[OVERHAULED > CYCLE_HOURS] % CYCLE_HOURS
    assert mill["shape"] == pytest.approx(1 / np.log(CYCLE_HOURS / in_whole_cycles).mean(), rel=0.1)


def test_a_date_of_service_gives_the_age_only_of_an_original_machine(machines):
    original = row(machines, "trends", "Original")
    assert original["entry_hours"] == pytest.approx(TWO_YEARS_HOURS, rel=0.03)
    assert original["shape"] == pytest.approx(2.5, rel=0.15)
    assert row(machines, "trends", "Renewed")["entry_hours"] == 0
