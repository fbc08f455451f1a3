"""What the log shows of costs and planned work, and the advice over time."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

from support import ITEM_LIVES, WEARS, log_of

AGELESS = ITEM_LIVES["Ageless", "Part"]


def orders(asset, events, start=datetime(2021, 1, 1)):
    """Each event is the hours run before it, its type, its length and its cost."""
    lines = []
    for hours, kind, length, cost in events:
        start += timedelta(hours=float(hours))
        lines.append(
            f"{asset},Part,{kind},{start:%F %T},{start + timedelta(hours=length):%F %T},{cost},{'seal leaks' if hours < 800 else 'worn'}\n"
        )
        start += timedelta(hours=length)
    return "".join(lines)


HEADER = "asset,component,type,start,end,cost,description\n"


@pytest.mark.slow
def test_before_is_what_happened_where_replacements_follow_no_schedule(plant):
    lives, waits = np.tile(WEARS, 2), np.tile([150, 2500, 420, 900, 1400], 16)
    events = [
        (min(life, wait), "failure" if life < wait else "replacement", 1, 0)
        for life, wait in zip(lives, waits, strict=True)
    ]
    plant.settings("[policy]\npreventive_cost = 100\nfailure_cost = 500")
    plant.analyse(HEADER + orders("Pump", events))
    happened = np.where(lives < waits, 500, 100).sum() / np.minimum(lives, waits).sum()
    before, today, reason = plant.one("select cost_rate_before, today_hours, reason from recommendations")
    assert (before, today) == (pytest.approx(happened, rel=0.06), None)
    assert "and planned jobs from" in reason
    failures_a_year = (lives < waits).sum() / np.minimum(lives, waits).sum() * 8760
    assert plant.one("select failures_year from forecasts") == pytest.approx(failures_a_year, rel=0.15)


@pytest.mark.slow
def test_a_machine_that_is_down_a_third_of_the_time_is_expected_to_go_on_so(plant):
    events = [(hours / 4.436, "failure", 100, 0) for hours in np.tile(WEARS, 2)]  # 200 h up on average
    plant.analyse((HEADER + orders("Mill", events)).replace(",Part,", ",,"))
    assert plant.one("select availability_before from recommendations") == pytest.approx(2 / 3, abs=0.015)
    assert plant.one("select failures_year from forecasts") == pytest.approx(8760 / 300, rel=0.04)


def ending(asset, events, hours_before_end=0):
    hours = sum(event[0] + event[2] for event in events) + hours_before_end
    return orders(asset, events, datetime(2025, 1, 1) - timedelta(hours=float(hours)))


@pytest.mark.slow
def test_an_overhaul_done_a_schedule_ended_a_fault_cured_and_work_kept_without_a_model(plant):
    rising = [(gap, "failure", 1, 0) for gap in np.diff(3000 * np.arange(61) ** 0.5)]  # 971 days
    failing = [(hours, "failure", 1, 0) for hours in WEARS]
    # Lives that end in a failure before the old interval must not bring the schedule back.
    ended = [*[(400, "replacement", 1, 0)] * 30, *((hours, "failure", 1, 0) for hours in (900, 150, 100))]
    plant.settings("[policy]\npreventive_cost = 2000\nfailure_cost = 500")
    plant.write(
        "items.csv",
        "asset,preventive_cost,in_service\nCured,100,\nKept,100,\nDue,,2022-05-05\nDone,,2022-04-25",
    )
    plant.analyse(
        HEADER
        + ending("Due", rising, 10)
        + ending("Done", [*rising, (10, "replacement", 1, 0)], 240)
        + ending("Ended", ended, 10)
        + ending("Cured", [*failing, (5000, "inspection", 1, 0)], 10)
        + ending("Kept", [(200, "replacement", 1, 0)] * 60, 10)
    )
    advice = {
        row["asset"]: row
        for row in plant.dicts("from recommendations join forecasts using (period, asset, component)")
    }
    due, done = advice["Due"], advice["Done"]
    assert (due["action"], done["action"], due["due_on"]) == ("overhaul", "overhaul", "2025-01-01")
    assert date.fromisoformat(done["due_on"]) - date(2024, 12, 22) == pytest.approx(
        timedelta(hours=done["interval_hours"]), abs=timedelta(days=1)
    )
    assert due["failures_year"] == pytest.approx(2 * 60 / (3000 * 60**0.5) * 8760, rel=0.1)
    assert done["failures_year"] == pytest.approx((9000 / 3000) ** 2, rel=0.3)
    assert advice["Ended"]["today_hours"] is None
    assert advice["Ended"]["action"] != "keep"
    assert "over twice the longest before" in advice["Cured"]["reason"]
    assert advice["Cured"]["evidence"] != "strong"
    assert advice["Kept"]["replacements_year"] == pytest.approx(8760 / 201, rel=0.01)


@pytest.mark.slow
def test_due_dates_follow_the_meter_of_this_life_and_the_last_year(plant):
    plant.write("models.csv", "distribution,shape,scale\nweibull,2.5,1000")
    readings = {"2021-01-01": 0, "2024-01-01": 1095, "2025-01-01": 1095 + 366 * 20}
    plant.write(
        "meters.csv",
        "asset,read_at,hours\n"
        + "".join(f"{asset},{day},{hours}\n" for asset in "AB" for day, hours in readings.items()),
    )
    plant.analyse(
        "asset,component,start\nA,Seal,2021-01-05\nB,Seal,2021-01-05\nA,Seal,2024-11-01\nB,Seal,2024-12-28"
    )
    rows = plant.rows("select interval_hours, due_on from recommendations order by asset")
    for (hours, due), fitted in zip(rows, (date(2024, 11, 1), date(2024, 12, 28)), strict=True):
        assert (date.fromisoformat(due) - fitted).days == pytest.approx(hours / 20, abs=1)


@pytest.mark.slow
def test_a_repair_model_for_all_of_an_assets_components_adds_no_item(plant):
    plant.write(
        "models.csv",
        "asset,component,distribution,scale,quantity\nPress,Seal,exponential,900,\nPress,,exponential,3,ttr",
    )
    plant.analyse()
    assert plant.rows("select component, mttr_hours from recommendations") == [("Seal", 3)]


@pytest.mark.slow
def test_each_source_of_costs_and_a_schedule_that_the_log_shows(plant):
    failures = [(hours, "failure", 4, 300) for hours in WEARS]
    scheduled = [
        (min(hours, 700), *(("failure", 4, 300) if hours < 700 else ("replacement", 1, 120)))
        for hours in np.tile(WEARS, 2)
    ][:56]
    plant.write(
        "items.csv",
        """
        asset,preventive_cost,failure_cost,parts_cost,labour_cost_per_hour,downtime_cost_per_hour,preventive_hours,cost_ratio
        Stated,10,70,1,1,1,1,
        Built,,,200,50,1000,0.5,
        Logged,,,,,1000,,
        Ratio,,,,,1000,,8
        """,
    )
    plant.write("fmea.csv", "asset,failure_mode,keywords\nBuilt,Leaking seal,leak\nBuilt,Crack,")
    plant.analyse(
        HEADER
        + orders("Logged", scheduled)
        + "".join(orders(name, failures) for name in ("Stated", "Built", "Ratio", "Unpriced"))
    )
    query = "select asset, preventive_cost, preventive_source, failure_cost, failure_source, conditional from recommendations"
    assert {name: tuple(rest) for name, *rest in plant.rows(query)} == {
        "Stated": (10, "register", 70, "register", False),
        "Built": (200 + 1050 * 0.5, "built", 200 + 1050 * 4, "built", False),
        "Logged": (120 + 1000, "log", 300 + 4000, "log", False),
        "Ratio": (pytest.approx(4300 / 8), "ratio", 4300, "log", False),
        "Unpriced": (None, "assumed", None, "assumed", True),
    }
    assert plant.rows("select asset, today_hours from recommendations where today_hours > 0") == [
        ("Logged", 700)
    ]
    assert plant.column("select failures from fmea order by source_row") == [(WEARS < 800).sum(), 0]


@pytest.mark.slow
def test_an_overhaul_needs_deterioration_and_a_stated_cost(plant):
    ages = 3000 * np.arange(1, 61) ** 0.4
    plant.write("items.csv", "asset,preventive_cost,failure_cost\nPriced,3000,1000\nSteady,3000,1000")
    histories = {"Priced": ages, "Unpriced": ages, "Steady": np.cumsum(AGELESS)}
    plant.analyse(
        "asset,age_hours\n"
        + "".join(f"{name},{age:.1f}\n" for name, each in histories.items() for age in each)
    )
    assert plant.rows("select action, interval_hours from recommendations order by asset") == [
        ("overhaul", pytest.approx(3000 * (3 / 1.5) ** 0.4, rel=0.2)),
        ("collect_data", None),
        ("investigate", None),
    ]


@pytest.mark.slow
def test_jobs_are_bundled_or_moved_into_a_shutdown_within_their_range(plant):
    plant.settings("[calendar]\nshutdowns = [2025-03-03, 2025-06-20]")
    lives = WEARS[::2]
    plant.analyse(
        log_of(
            {
                ("A", "Seal"): lives * 2,
                ("A", "Valve"): lives * 2.2,
                ("A", "Belt"): lives / 2,
                ("B", "Seal"): lives * 3,
            }
        )
    )
    rows = {(row["asset"], row["component"]): row for row in plant.dicts("from recommendations")}
    assert [row["moved"] for _, row in sorted(rows.items())] == [None, "bundle", "bundle", "shutdown"]
    assert rows["A", "Seal"]["due_on"] == rows["A", "Valve"]["due_on"]
    assert rows["B", "Seal"]["due_on"] == "2025-03-03"
    assert all(row["due_from"] <= row["due_on"] <= row["due_by"] for row in rows.values())


@pytest.mark.slow
def test_advice_holds_from_month_to_month_and_decisions_are_followed_up(plant):
    log = log_of(
        {(name, "Seal"): WEARS for name in ("Accepted", "Rejected", "Rejected early")}
        | {("Young", "Seal"): [900, 1000, 950, 1050]}
    )
    plant.analyse(log, "2024-08")
    intervals = plant.rows(
        "select asset, interval_hours from recommendations where asset <> 'Young' order by 1"
    )
    plant.write(
        "decisions.csv",
        "asset,component,decision,date\nAccepted,Seal,accepted,2024-09-10\nRejected,Seal,rejected,2024-09-10\nRejected early,,Rejected,2021-06-01",
    )
    plant.analyse(None, "2024-12")
    latest = "from recommendations where period = '2024-12'"
    assert plant.rows(f"select asset, interval_hours {latest} and asset <> 'Young' order by 1") == intervals
    assert plant.rows(
        f"select asset, previous_action, change_cause {latest} and change_cause is not null"
    ) == [("Young", "collect_data", "failures")]
    assert plant.column(f"select asset {latest} and is_quiet") == ["Rejected"]
    assert plant.one("select asset, planned_jobs, verdict from follow_ups") == ("Accepted", 0, "not_followed")
    first, *rest = plant.html_pages("2024-12")
    assert ("Rejected · Seal" in first, "Rejected early · Seal" in first) == (False, True)
    assert "What changed since August 2024" in " ".join(rest)
