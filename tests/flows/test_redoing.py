"""A run redoes only what a change touches. Whatever the order of the changes, the tables are those of a fresh run."""

import random
from datetime import datetime, timedelta

import pytest

from support import WEARS, PlantFolder, log_of

pytestmark = pytest.mark.slow

TEXTS = ["seal leaking", "replaced bearing", "brg noisy", "coupling cracked"]
STATES = {
    "plant.toml": [
        "",
        "[history]\nmerge_gap_minutes = 3000",
        '[aliases]\n"Pump 1" = ["Pump 2"]',
        '[calendar]\nshifts = { mon = "06:00-22:00" }',
    ],
    "items.csv": [
        "asset,cost_ratio\n,4",
        "asset,cost_ratio\n,9",
        "asset,in_service,retired\nPump 3,2023-02-01,2024-10-01",
        "component,quantity\nSeal,4",
        "asset,component,failure_cost\nPump 1,Seal,900",
    ],
}
TABLES = [
    "work_orders",
    "failures",
    "lifetimes",
    "kpis",
    "assets",
    "parts",
    "recommendations",
    "opportunities",
    "opportunity_orders",
    "findings",
    "forecasts",
    "fits",
]


def exports(dice):
    """Three that follow each other, without overlap."""
    files = {}
    for number in range(3):
        start = datetime(2023, 1, 1) + timedelta(days=243 * number)
        moments = sorted(start + timedelta(hours=dice.randrange(243 * 24)) for _ in range(40))
        rows = [
            f"Pump {dice.randint(1, 3)},{at},{at + timedelta(hours=2)},{dice.choice(TEXTS)}" for at in moments
        ]
        files[f"{number}.csv"] = "\n".join(["asset,start,end,description", *rows])
    return files


@pytest.mark.parametrize("seed", [1, 2])
def test_any_order_of_loads_unloads_and_settings_gives_the_tables_of_a_fresh_run(plant, tmp_path, seed):
    dice = random.Random(seed)
    files, registers = exports(dice), {}
    plant.load(files["2.csv"], "2.csv")
    loaded = ["2.csv"]
    for name in dice.sample([*STATES, *STATES, "0.csv", "1.csv", "0.csv"], 7):
        if name in STATES:
            registers[name] = dice.choice(STATES[name])
            plant.write(name, registers[name])
            plant.ok("ingest")
        elif name in loaded:
            loaded.remove(name)
            plant.ok("unload", name)
        else:
            loaded.append(name)
            plant.load(files[name], name)
    plant.analyse(period="2024-11")

    fresh = PlantFolder(tmp_path / "fresh")
    for name, content in registers.items():
        fresh.write(name, content)
    for name in loaded:
        fresh.write(f"inbox/{name}", files[name])
    fresh.analyse(period="2024-11")
    for table in TABLES:
        query = f"from {table} order by all"
        assert plant.rows(query) == [pytest.approx(row) for row in fresh.rows(query)], table
    assert plant.one("select count(*) from failures") > 40


def test_a_large_plant_keeps_the_advice_of_old_periods_but_not_its_curves(plant, monkeypatch):
    monkeypatch.setattr("wearout.flows.analyse.old_periods.MOST_ITEMS", 0)
    plant.analyse(log_of({("Pump", "Seal"): WEARS}), "2024-10")
    for period in ("2024-11", "2024-12"):
        plant.analyse(period=period)
    periods = "select distinct period from {} order by 1"
    assert plant.column(periods.format("recommendations")) == ["2024-10", "2024-11", "2024-12"]
    assert plant.column(periods.format("before_after")) == ["2024-11", "2024-12"]
    assert "wearout run --period 2024-10" in plant.refused("explain", "Pump", "--period", "2024-10")
    plant.analyse(period="2024-10")
    assert plant.column(periods.format("fits")) == ["2024-10", "2024-11", "2024-12"]


def test_fits_in_small_batches_are_those_of_one_batch(plant, monkeypatch):
    plant.write("items.csv", "asset,class\nPump 1,Pump\nPump 3,Pump")
    plant.analyse(log_of({(f"Pump {number}", "Seal"): WEARS * (1 + number / 50) for number in (1, 2, 3, 4)}))
    query = "from fits order by asset, quantity, distribution"
    at_once = plant.rows(query)
    monkeypatch.setattr("wearout.analytics.modelling.fits._BATCH_LIVES", 30)
    plant.analyse()
    assert plant.rows(query) == [pytest.approx(row) for row in at_once]
    assert plant.column("select distinct asset from fits where pool is not null order by 1") == [
        "Pump 1",
        "Pump 3",
    ]
