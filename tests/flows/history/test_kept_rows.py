"""What is kept between runs is used only while it is right."""

import duckdb
import pytest

from support import PlantFolder
from wearout.flows import history, warehouse
from wearout.flows.period import Period
from wearout.flows.plant.folder import Plant

LOG = """
    asset,component,start,end,description
    Pump,Seal,2024-01-10 00:00,2024-01-10 02:00,first
    Pump,Seal,2024-02-09 02:00,2024-02-09 05:00,second
    Pump,Seal,2024-03-10 05:00,2024-03-10 09:00,third
"""
STOPPAGES = (
    "select description, repair_hours from stoppages join numbered_orders using (order_row) order by 2"
)
ALL_THREE = [("first", 2), ("second", 3), ("third", 4)]


def staged(plant, period="2024-03"):
    """The failures as an analysis of that period gets them."""
    opened = Plant.open(plant.path)
    with warehouse.changing(plant.path, create=False) as draft:
        history.prepare(draft, opened, Period.parse(period).end)
        history.stage(draft, opened)
        return draft.ask(STOPPAGES)[1]


def kept_file(plant):
    [path] = (plant.path / ".wearout/history").glob("stoppages.*")
    return path


def test_an_analysis_uses_what_ingest_has_kept_unless_its_period_ends_earlier(tmp_path):
    plant = PlantFolder(tmp_path / "year=2024" / "Bob's [north] plant")
    plant.load(LOG)
    written = kept_file(plant).stat()
    assert staged(plant) == ALL_THREE
    assert kept_file(plant).stat().st_mtime_ns == written.st_mtime_ns
    assert staged(plant, "2024-02") == ALL_THREE[:2]
    assert staged(plant) == ALL_THREE


def test_a_file_that_is_cut_short_or_deleted_is_made_again(plant):
    plant.load(LOG)
    kept_file(plant).write_bytes(kept_file(plant).read_bytes()[:100])
    assert staged(plant) == ALL_THREE
    kept_file(plant).unlink()
    assert staged(plant) == ALL_THREE


def test_kept_failures_find_their_orders_after_the_orders_were_stored_again(plant):
    plant.load(
        "asset,component,start,end,description\nFan,Belt,2024-01-02 00:00,2024-01-02 01:00,other", "fan.csv"
    )
    plant.load(LOG)
    plant.ok("unload", "fan.csv")
    assert staged(plant) == ALL_THREE


def test_a_restored_warehouse_does_not_get_the_rows_of_a_later_one(plant):
    plant.load(LOG)
    backup = (plant.path / "warehouse.duckdb").read_bytes()
    plant.ok("unload", "log.csv")
    plant.load(LOG.replace("09:00", "12:00"))
    plant.write("warehouse.duckdb", backup)
    assert staged(plant) == ALL_THREE


def test_a_setting_that_changed_after_ingest_reaches_the_analysis(plant):
    plant.load(LOG)
    plant.settings("[history]\nmerge_gap_minutes = 44000")  # over the 30 days between the failures
    assert staged(plant) == [("first", 60 * 24 + 9)]


@pytest.mark.parametrize(
    ("items", "refilled"),
    [
        ("asset,component,failure_cost\nPump,Seal,900", []),
        ("asset,in_service\nPump,2024-01-01", ["failures"]),
    ],
)
def test_a_new_line_of_a_register_refills_only_the_tables_that_it_changes(plant, items, refilled):
    plant.load(LOG)
    tables = ["work_orders", "failures"]
    with duckdb.connect(plant.path / "warehouse.duckdb") as connection:
        for table in tables:
            connection.execute(f"update {table} set sheet = 'mark of {table}'")
    plant.write("items.csv", items)
    plant.ok("ingest")
    assert [
        each for each in tables if plant.one(f"select max(sheet) from {each}") != f"mark of {each}"
    ] == refilled
