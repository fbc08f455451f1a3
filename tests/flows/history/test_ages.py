"""Late entry, first waits and meters. Every expected figure is counted from the given rows."""

from datetime import datetime

import pytest

from wearout.flows import history, warehouse
from wearout.flows.plant.folder import Plant


def staged(plant, query, cutoff=datetime(2030, 1, 1)):
    """What the analysis reads."""
    with warehouse.changing(plant.path, create=False) as draft:
        opened = Plant.open(plant.path)
        history.prepare(draft, opened, cutoff)
        history.stage(draft, opened)
        return draft.ask(query)[1]


@pytest.mark.slow
def test_original_parts_enter_at_their_age_and_the_others_wait(plant):
    plant.write(
        "items.csv",
        """
        asset,component,in_service,retired,original_part,quantity
        Failed,,2024-12-01,,yes,
        Scrapped,,2024-12-22,2025-01-21,yes,
        Sound,,2024-01-01,,yes,
        Old,Tube,2010-01-01,,no,40""",
    )
    plant.load("""
        asset,component,type,date
        Opener,Seal,failure,2025-01-02
        Failed,,failure,2025-01-11
        Scrapped,,failure,2025-01-21
        Old,Tube,failure,2025-01-06
        Old,Seal,replacement,2025-01-08""")
    query = """
        select asset, entry_hours / 24, hours / 24, ended_by from lifetimes where component is null order by 1, 2"""
    assert plant.rows(query) == [
        ("Failed", 0, 21, "observation"),
        ("Failed", 31, 41, "failure"),
        ("Scrapped", 10, 30, "failure"),
        ("Sound", 366, 397, "observation"),
    ]
    # The order that opens the log says nothing of how long its item had run.
    query = """
        select component, hours / 24, ended_by, quantity, is_single_part, renewed_by_repair
        from first_waits join items using (item_id) order by hours"""
    assert staged(plant, query) == [
        ("Tube", 5, "failure", 40, False, False),
        ("Seal", 7, "replacement", 1, True, True),
    ]


@pytest.mark.slow
def test_lists_of_lives_and_of_ages_give_late_entry_and_inspections(plant):
    plant.load(
        """
        asset,time_to_failure_hours,event,entry_hours,last_working_hours,failure_mode
        A,900,failure,500,700,leak
        A,400,suspension,100,,""",
        "lives.csv",
    )
    plant.load(
        """
        asset,age_hours,event,entry_hours,last_working_hours
        B,5400,failure,5000,
        B,5900,failure,5000,5600
        B,6000,end,5000,""",
        "ages.csv",
    )
    query = "select entry_hours, last_working_hours, hours, failed, failure_mode from lifetimes order by asset, hours"
    assert plant.rows(query) == [
        (100, None, 400, False, None),
        (500, 700, 900, True, "leak"),
        (0, None, 100, False, None),
        (0, 200, 500, True, None),
        (5000, None, 5400, True, None),
    ]
    assert staged(plant, "select entry_hours, end_hours from units") == [(5000, 6000)]


@pytest.mark.slow
def test_meters_are_read_from_the_orders_past_slips_and_resets(plant):
    """The truck does 100 km a day, and the loader runs 10 hours a day."""
    plant.settings('[[sources]]\nfiles = "trucks.csv"\ncolumns = { meter = "odometer (km)" }')
    odometer = {1: 10_000, 5: 10_400, 9: 108_000, 13: 11_200, 17: 11_200, 21: 12_000, 25: 150, 29: 550}
    plant.load(
        "asset,date,odometer (km)\n"
        + "".join(f"Truck,2025-01-{day:02},{km}\n" for day, km in odometer.items()),
        "trucks.csv",
    )
    plant.write("meters.csv", "asset,date,cycles\nLoader,2025-01-01,0\nLoader,2025-01-31,6000")
    plant.load(
        "asset,date,hour meter\nLoader,2025-01-01,700\nLoader,2025-01-11,800\nLoader,2025-01-21,900",
        "loaders.csv",
    )
    query = "select distinct asset, hours, round(usage, 6), usage_unit from lifetimes where failed order by 1"
    assert plant.rows(query) == [("Loader", 100, 2000, "cycles"), ("Truck", 96, 400, "km")]
    assert plant.rows("select source_row, code from findings") == [(4, "meter_slip"), (8, "meter_jump")]
    rates = staged(plant, "select usage_unit, usage_per_hour from items order by asset")
    assert rates == [("cycles", pytest.approx(20)), ("km", pytest.approx(100 / 24))]


@pytest.mark.slow
def test_a_life_is_the_difference_of_its_orders_readings(plant):
    plant.load("""
        asset,start,end,hour meter
        Loader,2025-01-01 08:00,2025-01-03 08:00,700
        Loader,2025-01-13 08:00,2025-01-14 08:00,850
        Loader,2025-01-28 08:00,2025-01-28 10:00,1010""")
    assert plant.column("select ttf_hours from failures order by failed_at") == pytest.approx(
        [None, 150, 160]
    )
