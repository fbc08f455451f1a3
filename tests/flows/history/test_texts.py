"""What the orders' texts give: parts, the work done, failure modes and classes; and who overrides them."""

import shutil
import tarfile
from pathlib import Path

import pytest

from support import ROOT, PlantFolder, public

LOGS = Path(__file__).parent / "logs"
LOG = """
    asset,component,type,date,description
    Fan,,failure,2025-01-01,Adjusted belt tension
    Fan,,failure,2025-01-03,Belt broken
    Fan,,failure,2025-01-13,Belt slipping - adjusted
    Fan,,service,2025-01-15,Check belt
    Fan,,failure,2025-01-18,Replaced worn belt
    Fan,,service,2025-01-28,Change out belt
    Mill,Gearbox,failure,2025-01-02,Leaking
    Mill,Gearbox,replacement,2025-01-12,Top up gearbox oil
    Mill,,failure,2025-01-22,gearbox cracked
    Truck,Tyre,failure,2025-01-05,
    Truck,,failure,2025-01-05,Hose burst
    Truck,,failure,2025-01-15,Replace hose
    Press,,failure,2025-01-06,Bearing noisy
    Press,,failure,2025-01-16,Seal leaking
    Lathe,,failure,2025-01-07,Thingy bearing noisy
    Lathe,,failure,2025-01-17,Motor tripped
    Pump 1,,failure,2025-01-08,Impeller worn
    Pump 1,,failure,2025-01-28,Impeller worn
    Pump 2,,failure,2025-01-09,Impeller cracked
    Pump 3,,failure,2025-01-10,Coupling broken"""


@pytest.fixture(scope="module")
def works(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("works"))
    plant.settings('[components]\nSpindle = ["thingy"]\n[aliases]\nDrive = ["Motor"]')
    plant.write("items.csv", "asset,preventive_cost,class\nPress,100,\nLathe,,Tools")
    plant.analyse(LOG)
    return plant


def test_a_minor_repair_does_not_restart_the_age(works):
    query = """
        select entry_hours / 24, hours / 24, began_with, ended_by, failure_mode
        from lifetimes where asset = 'Fan' order by started_at"""
    assert [row[:4] for row in works.rows(query)] == [
        (0, 10, "repair", "failure"),
        (10, 15, "minor_repair", "failure"),
        (0, 10, "repair", "replacement"),
        (0, 4, "planned", "observation"),
    ]
    assert works.rows(query)[1][4] == "worn"
    gaps = works.column("select ttf_hours / 24 from failures where asset = 'Fan' order by failed_at")
    assert gaps == [None, 2, 10, 5]


def test_a_top_up_renews_nothing_whatever_its_type(works):
    query = (
        "select kind, component, component_source from work_orders where asset = 'Mill' order by started_at"
    )
    assert works.rows(query) == [
        ("failure", "Gearbox", "column"),
        ("service", "Gearbox", "column"),
        ("failure", "Gearbox", "text"),
    ]
    assert works.column("select hours / 24 from lifetimes where asset = 'Mill' and failed") == [20]


def test_settings_and_registers_override_the_texts(works):
    query = "select component, component_source from failures where asset in ('Lathe', 'Press') order by failed_at"
    assert works.rows(query) == [(None, None), ("Spindle", "keyword"), (None, None), ("Drive", "text")]


def test_every_part_is_listed_with_its_texts(works):
    parts = {row[0]: row[1:] for row in works.rows("from parts")}
    assert parts["Impeller"] == ("text", "one part", 2, 3, 3, "Impeller worn | Impeller cracked")
    assert parts["Hose"][1] == parts["Tyre"][1] == "many parts"
    assert works.rows("from policies where component = 'Hose'") == []


def test_like_machines_get_a_class_and_its_usual_parts(works):
    assert works.rows("select class, class_source, assets, failures from classes") == [
        ("Pump", "name", 3, 4),
        ("Tools", "stated", 1, 2),
    ]
    assert works.rows(
        "select asset, component from recommendations where asset like 'Pump%' order by 1, 2"
    ) == [
        ("Pump 1", "Impeller"),
        ("Pump 2", "Impeller"),
        ("Pump 3", "Coupling"),
        ("Pump 3", "Impeller"),
    ]


@pytest.mark.slow
def test_parts_are_found_among_routine_rounds(plant):
    plant.load((LOGS / "parts-in-text.csv").read_text())
    assert plant.rows("select component, orders, failure_orders from parts") == [
        ("Belt", 3, 3),
        ("Gearbox", 3, 3),
    ]


@pytest.mark.slow
def test_other_is_no_part_and_gets_no_life_model(plant):
    log = (LOGS / "catch-all.csv").read_text()
    plant.load(log)
    assert plant.one("select count(*), count(*) filter (component = 'Other') from failures") == (20, 0)
    plant.settings('[history]\ncomponents = "stated"')
    plant.analyse()
    assert plant.rows("select component, stands_for from parts") == [("Other", "no part")]
    assert plant.one(
        "select count(interval_hours), (select count(*) from policies) from recommendations"
    ) == (0, 0)


@pytest.mark.slow
def test_orders_during_one_stop_are_one_failure_whatever_their_texts_name(plant):
    plant.load("""
        asset,start,end,description
        Kiln,2025-01-05 08:00,2025-01-05 10:00,Stopped
        Kiln,2025-01-05 08:30,2025-01-05 09:00,Motor tripped
        Kiln,2025-01-05 09:30,2025-01-05 11:00,Adjusted fan
        Kiln,2025-01-09 08:00,2025-01-09 09:00,Fan noisy""")
    query = "select component, orders, ttr_hours, work_done from failures order by failed_at"
    assert plant.rows(query) == [("Motor", 3, 3, None), ("Fan", 1, 1, None)]


@pytest.mark.slow
def test_a_plant_of_an_earlier_release_keeps_its_items_until_it_opts_in(tmp_path):
    with tarfile.open(ROOT / "tests/flows/formats/4.tar.xz") as stored:
        stored.extractall(tmp_path, filter="data")
    plant = PlantFolder(next(tmp_path.rglob("warehouse.duckdb")).parent)
    shutil.rmtree(plant.path / "inbox", ignore_errors=True)
    result = plant.load("asset,date,description\nZ9,2020-01-05,Bearing noisy", "later.csv")
    assert 'set components = "auto" under [history]' in result.err
    assert plant.one("select component, failure_mode is not null from failures where asset = 'Z9'") == (
        None,
        True,
    )
    plant.settings('[history]\ncomponents = "auto"')
    assert "under [history]" not in plant.ok("ingest").err
    assert plant.one("select component from failures where asset = 'Z9'") == "Bearing"


@pytest.mark.slow
def test_reported_orders_keep_their_parts_when_the_log_grows(plant):
    header, *lines = public("logs/excavators/excavators.csv").read_text().splitlines()
    plant.analyse("\n".join([header, *(line for line in lines if line.startswith("2004"))]))
    query = """
        select source_row, component from work_orders
        where source_file = 'log.csv' and component in (select component from recommendations)"""
    reported = set(plant.rows(query))
    plant.load("\n".join([header, *(line for line in lines if line > "2009")]), "later.csv")
    assert len(reported) > 400
    assert reported <= set(plant.rows(query))
