"""Small files with the habits of real exports, each with the result that a person reads from it."""

import pytest
from python_calamine import CalamineWorkbook

from support import EXPORTS
from wearout.flows.ingest.step import ingest_for_report


def ingest(plant, *names):
    plant._skip_migrations()
    return plant.ok("ingest", *(EXPORTS / name for name in names))


@pytest.mark.slow
def test_sap_notifications(plant):
    ingest(plant, "sap-notifications.csv")
    assert plant.rows("select asset, ttr_hours, ttf_hours from failures order by failed_at") == [
        ("000020011", 2.5, None),
        ("000020034", 3, None),
        ("PL1-CNV-07", 1.5, None),
        ("000020011", None, 360),
    ]
    assert plant.one("select order_id, description from work_orders where source_row = 2") == (
        "10004401",
        "Mixer will not start",
    )


@pytest.mark.slow
def test_sap_list(plant):
    ingest(plant, "sap-list.txt")
    assert plant.one("select count(*), sum(cost), count(downtime_hours) from work_orders") == (
        4,
        pytest.approx(12_544.56),
        0,
    )
    assert plant.column("select description from failures order by failed_at") == [
        "Lüfterlager ausgefallen",
        "Lüfter läuft unrund",
        "Getriebe undicht",
    ]
    assert plant.one("select count(availability), count(downtime_hours) from kpis") == (0, 0)


def test_sap_orders_need_their_type_codes(plant):
    message = plant.refused("ingest", EXPORTS / "sap-orders.xlsx")
    assert "ZCR (5), ZPR (2)" in message
    assert 'kinds = { failure = ["ZCR"], service = ["ZPR"] }' in message


@pytest.mark.parametrize("kinds", ['failure = ["ZCR"]', 'failure = ["ZCR"], service = ["ZPR"]'])
@pytest.mark.slow
def test_sap_orders(plant, kinds):
    plant.settings(f"[[sources]]\nkinds = {{ {kinds} }}")
    period = ingest_for_report(plant.path, [EXPORTS / "sap-orders.xlsx"], None)
    assert plant.rows("select cost, ttr_hours from failures order by failed_at") == [
        (1140, None),
        (950, None),
    ]
    assert period == "2023-03"
    assert plant.one("select rows_loaded, rows_not_done from loads") == (4, 3)


@pytest.mark.slow
def test_maximo(plant):
    ingest(plant, "maximo.csv")
    assert plant.rows("select asset, ttr_hours, ttf_hours, description from failures order by failed_at") == [
        ("V-210", 4, None, 'Replace 2" valve, seized'),
        ("DRY-B", 2, None, "Steam trap blowing"),
        ("V-210", 3, 720, "Valve passing"),
    ]
    assert plant.one("select started_at from work_orders where kind = 'service'") == "2023-01-10T07:00:00"


@pytest.mark.slow
def test_night_shift(plant):
    ingest(plant, "night-shift.csv")
    assert plant.rows("select distinct asset, component from failures") == [("Filler 1", "Bearing")]
    assert plant.column("select ttr_hours from failures order by failed_at") == [2.5, 1.5, 1]
    assert plant.one("select sum(cost) from failures") == 1_600_000.50


@pytest.mark.slow
def test_hand_kept_workbook(plant):
    ingest(plant, "hand-kept.xlsx")
    assert plant.one("select count(*), sum(ttr_hours) * 60 from failures") == (4, 255)
    assert plant.rows("select sheet, source_row, reason from set_aside") == [
        ("Juli", 6, '"0-Jan-1900" is not a date.')
    ]


@pytest.mark.slow
def test_segments(plant):
    ingest(plant, "segments.xlsx")
    assert plant.rows(
        "select ttr_hours, ttf_hours from failures where component = 'Bomba' order by failed_at"
    ) == [(10, None), (2, 240)]
    assert plant.one("select downtime_hours from kpis") == 13


@pytest.mark.slow
def test_ambiguous_dates(plant):
    message = plant.refused("ingest", EXPORTS / "ambiguous-dates.csv")
    assert 'column "start"' in message
    assert "date_order" in message
    plant.settings('[[sources]]\ndate_order = "month-first"')
    ingest(plant, "ambiguous-dates.csv")
    assert plant.column("select month(failed_at) from failures order by 1") == [3, 5, 7]


@pytest.mark.parametrize(
    "months", [("march", "april"), ("april", "march"), ("march", "april", "march", "april")]
)
@pytest.mark.slow
def test_overlapping_exports(plant, months):
    ingest(plant, *(f"export-{month}.csv" for month in months))
    assert plant.column("select order_id from work_orders order by 1") == ["701", "702", "703", "705"]
    assert plant.one("select count(*) from failures") == 3
    assert plant.rows("select hours, ended_by from lifetimes order by started_at") == [
        (360, "replacement"),
        (720, "failure"),
        (480, "failure"),
        (234, "observation"),
    ]
    # Order 703 has 13 hours in March and 3 in April, where order 705 has 3 more.
    assert plant.rows("select month, downtime_hours from kpis order by 1") == [
        ("2025-02", 2),
        ("2025-03", 13),
        ("2025-04", 6),
    ]


@pytest.mark.slow
def test_text_stays_text(plant):
    plant.ok("run", EXPORTS / "text-stays-text.csv", "--direct")
    typed = [
        ("<b>Tank & Co</b>", "{{ 7*7 }}", '<img src="logo.png">'),
        ("=1+1", "O'Ring; --", "@SUM(A1)"),
        ("../Pompa №3", "Подшипник 轴承", "two\nlines"),
    ]
    assert plant.rows("select asset, component, description from failures order by failed_at") == typed
    text = " ".join(plant.pages())
    for shown in ("<b>Tank & Co</b>", "{{ 7*7 }}", "=1+1", "O'Ring; --", "../Pompa №3", "Подшипник 轴承"):
        assert shown in text
    written = {
        path.relative_to(plant.path.parent).as_posix()
        for path in plant.path.parent.rglob("*")
        if path.is_file() and not path.match(".wearout/history/*.rows")
    }
    assert written - {"plant/.wearout/lock", "plant/.wearout/last-run.json"} == {
        "plant/warehouse.duckdb",
        "plant/reports/2025-01/report.pdf",
        "plant/reports/2025-01/tables.xlsx",
    }
    sheet = CalamineWorkbook.from_path(plant.path / "reports/2025-01/tables.xlsx").get_sheet_by_name(
        "failures"
    )
    assert [(row[0], row[1], row[8]) for row in sheet.to_python()[1:]] == typed
