"""The five studies' decisions, through their example plants. The figures were recomputed from their data with scipy."""

import numpy as np
import pytest

from support import PlantFolder, shown
from wearout import analytics
from wearout.flows.examples import copy_example


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    def run(name):
        plant = PlantFolder(tmp_path_factory.mktemp("demo") / name)
        copy_example(name, plant.path)
        plant.analyse()
        plant.text = " ".join(plant.html_pages())
        assert not {"nan", "None", "inf", "null"} & set(plant.text.split())
        return plant

    return run


def test_the_substations_worksheet(substation):
    columns = "mttf_hours, mttr_hours, replacement_hours, replacement_downtime, inspections_per_month, inspection_hours, inspection_downtime, availability, exact_downtime_at_failure"
    query = "from worksheets where component = 'Tap Changer'"
    assert substation.one(f"select {columns} {query}") == shown(
        "393.58", "2.0962", "284.8", "0.003290", "3.0", "224.0", "0.00377", "0.99296", "0.005298"
    )
    assert substation.one(f"select exact_best_hours, exact_downtime / exact_downtime_at_failure {query}") == (
        None,
        shown("1.41"),
    )
    assert "285 h, D(T) = 0.003290" in " ".join(substation.pages())


def test_the_water_plant(example):
    plant = example("water-plant")
    rows = plant.rows(
        "select distinct policy, interval_hours, cost_rate from policies where interval_hours > 0 order by 1"
    )
    assert rows == [("overhaul", *shown("720.5", "66655.94")), ("replace", *shown("732.0", "66278.77"))]
    assert plant.one("select count(*) from recommendations where interval_hours is not null") == 0
    assert "But the chance that they pay is only" in plant.text
    assert "shape 1.2 (0.732 to 1.78), scale 9,710 h, of 2 like items" in plant.text

    plant.settings((plant.path / "plant.toml").read_text() + "[policy]\nmin_confidence = 0")
    plant.analyse()
    assert plant.one("select distinct action, interval_hours from recommendations") == (
        "overhaul",
        pytest.approx(720.5, rel=0.08),
    )


def test_the_fuel_depot(example):
    plant = example("fuel-depot")
    floors = plant.column(
        "select interval_hours from policies where policy = 'reliability_floor' order by asset"
    )
    assert tuple(floors) == shown("144.67", "70.56", "69.58")
    assert "a job at that age is not shown to prevent failures" in plant.one(
        "select reason from recommendations where asset = 'Tank 1'"
    )
    assert plant.rows("select distinct part, rpn, task from fmea order by rpn desc") == [
        ("Displacer", 84, "time_directed"),
        ("Stilling well", 80, "time_directed"),
        ("Measuring wire", 16, "condition_directed"),
        ("Wire drum", 12, "condition_directed"),
    ]
    assert plant.rows("select category, count(*) from fmea where asset = 'Tank 1' group by 1 order by 1") == [
        ("C", 5),
        ("D/C", 2),
    ]
    assert "7 × 4 × 3 84" in plant.text
    assert "Unlikely to help" in plant.text


def test_the_palm_oil_mill(example):
    plant = example("palm-oil-mill")
    assert tuple(
        plant.column("select reliability from systems where hours / 24 in (20, 30) order by hours")
    ) == shown("0.92006", "0.54846")
    published = {
        "Screw worm": ("19.07", "0.949"),
        "Rubber coupling": ("6.79", "0.974"),
        "Thrust bearing": ("19.48", "0.883"),
        "Oil seal": ("8.89", "0.996"),
        "Press cage": ("24.52", "0.933"),
        "Roller bearing": ("22.09", "0.888"),
        "Main shaft": ("21.13", "0.935"),
        "Cone": ("25.96", "0.963"),
        "Intermediate gear": ("31.40", "0.944"),
        "Hydraulic strainer": ("37.80", "0.957"),
    }
    assert plant.column("select component from importance order by birnbaum desc") == list(published)
    query = "select component, a.interval_hours / 24, 1 - a.cost_rate / b.cost_rate from policies a join policies b using (component) where a.policy = 'replace' and b.policy = 'run_to_failure'"
    assert {name: tuple(figures) for name, *figures in plant.rows(query)} == {
        name: shown(*each) for name, each in published.items()
    }
    assert plant.one("select interval_hours / 24 from policies where policy = 'inspect'") == shown("2.75")
    query = "select action, interval_hours / 24, cost_rate_after * 24 from recommendations where component = 'Press cage'"
    assert plant.one(query) == ("inspect", *shown("3.0", "383540"))
    assert "The study states neither" in plant.text


def test_the_power_plant(example):
    plant = example("power-plant")
    blocks = "list_position(['Preheating', 'LP evaporation', 'HP evaporation'], {})"
    place = blocks.format("system")
    assert tuple(
        plant.column(f"select reliability from systems where hours = 8760 and {place} > 0 order by {place}")
    ) == shown("0.0059", "0.8791", "0.9340")
    weights = plant.column("select weight from priorities where level <> 'by_criterion' order by rowid")
    assert tuple(weights) == shown("0.415", "0.330", "0.059", "0.196", "0.280", "0.280", "0.440")
    assert plant.one("select distinct consistency_ratio from priorities where level = 'criterion'") == shown(
        "0.04"
    )
    for target, published in {
        0.7: ("0.759053", "0.949548", "0.971200", "14.32619"),
        0.8: ("0.837424", "0.970472", "0.984378", "55.3778"),
        0.9: ("0.917050", "0.987367", "0.993965", "3498.29"),
    }.items():
        reliabilities = plant.column(
            f"select reliability from allocations where target = {target} and level = 'block' order by {blocks.format('block')}"
        )
        assert (
            *reliabilities,
            plant.one(f"select effort from allocations where target = {target} and level = 'system'"),
        ) == shown(*published)

    def item(name, columns):
        return plant.one(f"select {columns} from allocations where target = 0.9 and block = '{name}'")

    assert item("Condenser / Tube", "reliability, interval_hours, cost_rate_today") == shown(
        "0.9194", "273", "11134"
    )
    assert item("Deaerator / Tube", "reliability, interval_hours, cost_rate, cost_rate_today") == shown(
        "0.9631", "5501", "407", "3222"
    )
    assert item("LP circulating pump 3A", "reliability, interval_hours") == shown("0.9958", "8286")
    assert item("Condenser / Valve", "status, interval_hours") == ("unreachable", None)
    tube = analytics.replace_at(analytics.Weibull3(1.0188, 2648.492, 40.06), 273)
    assert tube.rate(analytics.Burden(2_265_000, 29_707_068))[0] == shown("16984")
    assert "out of reach" in plant.text

    # Without the study's shortcuts, the shares reach the target; the study's multiply to 0.82.
    series = "('Condenser / Tube', 'Condenser / Valve', 'Gland steam condenser / Motor', 'Deaerator / Tube')"
    query = f"select product(reliability) from allocations where target = 0.9 and block in {series}"
    assert plant.one(query) < 0.85
    plant.settings((plant.path / "plant.toml").read_text().split("feasibility =")[0])
    plant.analyse()
    assert plant.one(query) == pytest.approx(item("Preheating", "reliability"))
    assert item("HP evaporation", "feasibility") == shown("0.440")

    # The system's reliability and mean life, by drawing every unit's life.
    random, lives = np.random.default_rng(1), {}
    for asset, shape, scale, location in plant.rows(
        "select asset, shape, scale, coalesce(location, 0) from fits where asset like '%feed pump%' or asset like 'Superheater%'"
    ):
        lives.setdefault(asset[:-2], []).append(location + scale * random.weibull(shape, 400_000))
    life = np.minimum(np.max(lives["HP feed pump"], axis=0), np.max(lives["Superheater"], axis=0))
    assert plant.one(
        "select reliability, mean_life_hours from systems where system = 'HP evaporation' and hours = 8760"
    ) == pytest.approx(((life > 8760).mean(), life.mean()), rel=3e-3)
