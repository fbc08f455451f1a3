"""Faults of meaning that show only in the whole history. Every expected figure is counted from the given rows."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import polars as pl
import pytest

from wearout.flows.errors import InputError
from wearout.flows.history import names

LOGS = Path(__file__).parent / "logs"


def sample(name):
    return (LOGS / name).read_text()


@pytest.mark.slow
def test_the_stages_of_a_repair_are_one_failure_unless_a_setting_gives_the_gap(plant):
    plant.load(sample("repair-stages.csv"))
    assert plant.rows("select round(ttr_hours, 2), orders from failures") == [(7, 3)] * 4
    assert plant.column("select code from findings") == ["repair_stages"]
    plant.settings("[history]\nmerge_gap_minutes = 15")
    plant.ok("ingest")
    assert plant.one("select count(*) from failures") == 12


@pytest.mark.slow
def test_stages_are_known_by_a_habit_by_their_words_or_by_their_number(plant):
    rows = []
    for month in range(1, 5):
        day = f"2025-{month:02}-10"
        rows += [f",Staged,{day} {hour:02}:00,{day} {hour + 1:02}:00,a" for hour in (8, 11)]
        rows += [f",{asset},{day} 08:00,{day} 09:00,a" for asset in ("Twice", "Worded", "Numbered")]
    rows += [
        ",Twice,2025-01-10 12:00,2025-01-10 13:00,a",
        ",Worded,2025-01-10 12:00,2025-01-10 13:00,Menunggu sparepart",
        "7001,Numbered,2025-04-20 08:00,2025-04-20 09:00,a",
        "7001,Numbered,2025-04-20 14:00,2025-04-20 15:00,b",
    ]
    plant.settings('[[sources]]\nkind = "failure"')
    plant.load("order,asset,start,end,description\n" + "\n".join(rows))
    assert plant.rows("select asset, count(*), sum(ttr_hours) from failures group by 1 order by 1") == [
        ("Numbered", 5, 4 + 7),
        ("Staged", 4, 4 * 4),
        ("Twice", 5, 5),
        ("Worded", 4, 3 + 5),
    ]


def test_an_order_long_before_the_others_does_not_start_the_history(plant):
    days = [datetime(2025, 1, 3) + timedelta(days=6 * step) for step in range(29)]
    plant.load("asset,type,date\nT1,service,2023-01-01\n" + "".join(f"T1,failure,{day:%F}\n" for day in days))
    assert plant.one("select min(month) from kpis") == "2025-01"
    assert plant.rows("select source_row, code from findings") == [(2, "before_log")]


@pytest.mark.slow
def test_an_asset_first_seen_late_was_not_running_all_the_time(plant):
    burst = "".join(f"Burst,2024-12-{day}\n" for day in (10, 12, 15, 20))
    plant.load(sample("late-asset.csv") + burst + "Stated,2024-02-06\nStated,2024-06-03\nStated,2024-12-30\n")
    query = "select asset, count(*), sum(failures) from kpis group by 1 order by 1"
    assert plant.rows(query) == [
        ("Burst", 120, 4),
        ("New fan", 11, 3),
        ("Old kiln", 120, 20),
        ("Stated", 11, 3),
    ]
    assert plant.rows("select asset, code from findings") == [
        ("New fan", "seems_new"),
        ("Stated", "seems_new"),
    ]
    plant.write("items.csv", "asset,in_service\nStated,2010-01-01")
    plant.ok("ingest")
    assert plant.rows(query)[-1] == ("Stated", 120, 3)


@pytest.mark.slow
def test_a_fleet_shows_when_it_came_though_each_machine_fails_once(plant):
    old = [f"Kiln,{year}-{month:02}-10" for year in range(2019, 2025) for month in (1, 6, 12)]
    new = [f"Node {month},2024-{month:02}-15" for month in range(1, 13)]
    plant.load("asset,date\n" + "\n".join(old + new))
    assert plant.rows("select distinct min(month), count(*) from kpis group by asset order by 1") == [
        ("2019-01", 72),
        ("2024-01", 12),
    ]
    assert plant.one("select message from findings").startswith("12 assets named like Node 1 have no orders")


@pytest.mark.slow
def test_the_aliases_that_a_finding_gives_join_mistyped_codes(plant):
    plant.load(sample("mistyped-codes.csv"))
    message = plant.one("select message from findings")
    assert message.endswith('[aliases]\n"7K2M05" = ["72KM05", "7K2MO5", "7KM05"]')
    plant.settings(re.search(r"\[aliases]\n.*", message)[0])
    plant.ok("ingest")
    assert plant.rows("select asset, count(*) from failures group by 1") == [("7K2M05", 8)]
    assert plant.rows("from findings") == []


@pytest.mark.parametrize(
    ("frequent", "rare", "slips"),
    [
        (["Pump 1"], ["Pump 2", "Pump 11", "Pump 1A"], []),
        (["Pump 10", "Pump 12"], ["Pump 1", "Pump 21", "Pump 1O"], ["Pump 1O"]),
        (["EX-1023", "EX-1024"], ["EX-1032", "EX-123", "XE-1024x", "EX-I024"], ["EX-123", "EX-I024"]),
        (["P-101A", "P-101B"], ["P-101", "P-101C", "P-102A", "P-1O1B"], ["P-1O1B"]),
        (["KT-4471"], ["TK-4471", "KT-4472"], ["TK-4471"]),
    ],
)
def test_a_mistyped_code_is_told_from_a_like_machine(frequent, rare, slips):
    orders = [9] * len(frequent) + [1] * len(rare)
    found = pl.DataFrame({"asset": frequent + rare, "orders": orders}).with_columns(component=pl.lit("Seal"))
    named = names.doubts(found).filter(code="mistyped_names")["value"]
    assert sorted(re.findall(r'"(.*?)"', " ".join(named))) == slips


def test_one_spelling_cannot_stand_for_two_names():
    with pytest.raises(InputError, match='"p 1" stands for both "A" and "B"'):
        names.with_keys(pl.DataFrame({"name": ["P1"]}), {"A": ["P1"], "B": ["p 1"]})


@pytest.mark.slow
def test_figures_that_cannot_be_true_are_weighty_findings(plant):
    start = datetime(2025, 1, 1)
    chained = [("Hall", start + timedelta(hours=8 * shift), 8) for shift in range(30)]
    slow = [("Press", start + timedelta(days=10 * step), 7 * 24) for step in range(3)]
    lines = [f"{asset},{at},{at + timedelta(hours=hours)}" for asset, at, hours in chained + slow]
    plant.load("asset,start,end\n" + "\n".join(lines))
    found = plant.rows(
        "select asset, code, details->>'value' from findings where asset is not null order by 1"
    )
    assert found == [
        ("Hall", "many_orders_merged", "30"),
        ("Press", "down_half_its_life", "68%"),
    ]  # 21 of 31 days
