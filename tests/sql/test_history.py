"""From orders to failures, lives and KPIs. Every expected figure is counted by hand from the given rows."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

LIVES = "select hours, ended_by from lifetimes order by asset, component, started_at, hours"


@pytest.mark.slow
def test_orders_that_overlap_or_follow_closely_are_one_failure(plant):
    log = """
        asset,component,start,end,cost
        P1,Seal,2025-01-01 08:00,2025-01-01 18:00,1
        P1,Seal,2025-01-01 09:00,2025-01-01 10:00,2
        P1,Seal,2025-01-01 18:15,2025-01-01 19:00,4
        P1,Seal,2025-01-01 20:00,2025-01-01 21:00,8"""
    plant.load(log)
    query = "select ttr_hours, ttf_hours, cost, orders from failures order by failed_at"
    assert plant.rows(query) == [(11, None, 7, 3), (1, 1, 8, 1)]
    plant.settings("[history]\nmerge_gap_minutes = 60")
    plant.ok("ingest")
    assert plant.rows(query) == [(13, None, 15, 4)]


def test_an_end_is_unknown_if_the_last_order_has_none(plant):
    plant.load("""
        asset,start,end
        A,2025-01-01 08:00,2025-01-01 10:00
        A,2025-01-01 08:00,
        B,2025-01-01 08:00,2025-01-01 10:00
        B,2025-01-01 10:00,
        B,2025-01-02 08:00,""")
    assert plant.rows("select ttr_hours, ttf_hours from failures order by asset, failed_at") == [
        (2, None),
        (None, None),
        (None, 22),
    ]


@pytest.mark.slow
def test_replacements_suspend_and_service_renews_nothing(plant):
    plant.load("""
        asset,component,type,start,end
        P1,Seal,failure,2025-01-01 00:00,2025-01-01 02:00
        P1,Seal,replacement,2025-01-01 00:00,
        P1,Seal,service,2025-01-02 02:00,2025-01-02 03:00
        P1,Seal,inspection,2025-01-03 02:00,2025-01-03 03:00
        P1,,replacement,2025-01-03 12:00,
        P1,Seal,replacement,2025-01-05 02:00,2025-01-05 06:00
        P1,Seal,failure,2025-01-30 06:00,2025-01-31 00:00""")
    assert plant.rows(LIVES) == [(96, "replacement"), (600, "failure"), (24, "observation")]
    assert plant.one(
        "select failures, downtime_hours, planned_downtime_hours, mtbf_hours, mttr_hours, availability from kpis"
    ) == (
        2,
        20,
        4,
        (744 - 24) / 2,
        10,
        pytest.approx(1 - 24 / 744),
    )


@pytest.mark.slow
def test_a_replacement_logged_by_day_on_the_day_of_a_failure_is_its_repair(plant):
    plant.load("asset,component,start,end\nP1,Seal,2025-01-30 10:00,2025-01-30 12:00", "failures.csv")
    plant.load("asset,component,date,type\nP1,Seal,2025-01-30,replacement", "parts.csv")
    assert plant.rows(LIVES) == [(36, "observation")]
    assert plant.one("select failed_at, ttr_hours from failures") == ("2025-01-30T10:00:00", 2)


@pytest.mark.slow
def test_days_with_durations_add_up(plant):
    plant.load("""
        date,asset,component,downtime (min)
        2025-01-14,P1,Seal,30
        2025-01-14,P1,Motor,60
        2025-01-14,P1,Seal,45
        2025-01-15,P1,Seal,20""")
    assert plant.column("select ttr_hours * 60 from failures order by failed_at, component") == [60, 75, 20]
    assert plant.one("select downtime_hours * 60 from kpis") == pytest.approx(155)


def test_an_assets_downtime_agrees_with_counting_its_minutes(plant):
    random, start = np.random.default_rng(1), datetime(2025, 1, 1)
    down, lines = np.zeros(90 * 1440, dtype=bool), ["asset,component,start,end"]
    for begin, length in zip(random.integers(0, 85 * 1440, 120), random.integers(1, 3000, 120), strict=True):
        down[begin : begin + length] = True
        times = (f"{start + timedelta(minutes=int(minutes))}" for minutes in (begin, begin + length))
        lines.append(f"P1,C{len(lines) % 5},{','.join(times)}")
    # An asset that is down for most of the time is asked about, unless the settings name the end.
    plant.settings(
        '[history]\nmerge_gap_minutes = 0\n[[sources]]\nfiles = "*"\ncolumns = { ended_at = "end" }'
    )
    plant.load("\n".join(lines))
    by_month = [part.sum() / 60 for part in np.split(down, [31 * 1440, 59 * 1440])]
    assert plant.column("select downtime_hours from kpis order by month") == pytest.approx(by_month)


def test_unknown_downtime_is_never_zero(plant):
    plant.load("""
        asset,start,end
        Timed,2025-01-14 08:00,2025-01-14 10:00
        Timed,2025-03-14 08:00,
        Untimed,2025-01-14 08:00,""")
    assert plant.rows("select downtime_hours, availability from kpis order by asset, month") == [
        (2, pytest.approx(742 / 744)),
        (0, 1),
        *[(None, None)] * 4,
    ]


@pytest.mark.slow
def test_the_first_life_counts_only_where_the_item_entered_service_within_the_log(plant):
    plant.write("items.csv", "asset,in_service,retired\nNew,2025-02-01,\nold,2010-01-01,2025-02-21\n")
    plant.load("asset,start\nOld,2025-01-11\nNew,2025-02-11\nOld,2025-02-11\nNew,2025-03-31\nOld,2025-03-11")
    assert plant.rows(LIVES) == [
        (240, "failure"),
        (48 * 24, "failure"),
        (24, "observation"),
        (744, "failure"),
        (240, "observation"),
    ]
    assert plant.rows("select asset, required_hours from kpis order by 1, month") == [
        ("New", 672),
        ("New", 744),
        ("Old", 744),
        ("Old", 480),
    ]
    assert plant.rows("select source_row, code from findings") == [(6, "not_observed")]


@pytest.mark.parametrize("fault", ["2025-02-30", "mid-February"])
@pytest.mark.slow
def test_a_life_that_spans_a_row_set_aside_is_left_out(plant, fault):
    dates = ["2025-01-01", "2025-01-11", fault, "2025-03-11", "2025-03-31"]
    plant.load("asset,component,start\n" + "".join(f"P1,Seal,{day}\n" for day in dates))
    assert plant.rows(LIVES) == [(240, "failure"), (480, "failure"), (24, "observation")]
    assert plant.column("select ttf_hours from failures order by failed_at") == [None, 240, None, 480]
    assert plant.rows("select source_row, code from findings") == [(4, "life_left_out")]


def busy(asset, first, last):
    return "".join(f"{asset},{first + timedelta(days=n)}\n" for n in range(0, (last - first).days + 1, 2))


@pytest.mark.slow
def test_stragglers_do_not_extend_the_log_unless_a_setting_does(plant):
    plant.load(
        "asset,start\n" + busy("P1", date(2023, 1, 1), date(2023, 12, 31)) + "P1,2024-02-05\nP1,2025-06-01\n"
    )
    assert plant.one("select max(month) from kpis") == "2023-12"
    assert plant.one("select max(hours) from lifetimes") == 48
    assert plant.column("select code from findings") == ["not_observed"] * 2
    plant.settings('[history]\nstarts = "2023-06"\nends = "2024-03"')
    plant.ok("ingest")
    assert plant.one("select min(month), max(month), count(*) from kpis") == ("2023-06", "2024-03", 10)


@pytest.mark.slow
def test_a_quiet_log_has_no_stragglers_and_no_gaps(plant):
    plant.load("asset,start\nP1,2020-01-14\nP1,2020-02-14\nP1,2021-07-14\nP1,2024-03-14")
    assert plant.one("select count(*) from kpis") == 51
    assert plant.rows("from findings") == []


@pytest.mark.slow
def test_a_missing_export_is_not_good_running(plant):
    plant.load(
        "asset,start\n"
        + busy("P1", date(2023, 1, 1), date(2023, 5, 31))
        + busy("P1", date(2023, 8, 1), date(2023, 12, 31))
    )
    assert plant.one("select count(*) from kpis") == 10
    assert plant.rows("select distinct hours, failed from lifetimes order by 1") == [(24, False), (48, True)]
    assert "no orders from 2023-06 to 2023-07" in plant.one("select message from findings")


@pytest.mark.slow
def test_silence_is_not_good_running(plant):
    log = busy("Steady", date(2022, 1, 1), date(2024, 12, 31)) + busy(
        "Gone", date(2022, 1, 1), date(2022, 6, 30)
    )
    plant.load(
        "asset,start\n" + log + busy("Late", date(2024, 7, 1), date(2024, 12, 31)) + "Rare,2022-03-14\n"
    )
    assert plant.rows("select asset, min(month), max(month) from kpis group by 1 order by 1") == [
        ("Gone", "2022-01", "2022-06"),
        ("Late", "2024-07", "2024-12"),
        ("Rare", "2022-01", "2024-12"),
        ("Steady", "2022-01", "2024-12"),
    ]
    assert plant.rows("select asset, code from findings order by 1") == [
        ("Gone", "fell_silent"),
        ("Late", "appears_late"),
    ]


def test_observation_stops_at_the_present(plant):
    plant.load(f"asset,start\nP1,{datetime.now() - timedelta(hours=5):%Y-%m-%d %H:%M:%S}")
    assert plant.one("select hours from lifetimes") <= 5.1


@pytest.mark.slow
def test_a_shift_calendar_with_nights_and_holidays(plant):
    plant.settings("""
        [calendar]
        shifts = { mon = ["06:00-14:00", "12:00-16:00"], tue = "06:00-14:00", fri = "22:00-06:00" }
        holidays = [2025-01-14, "2025-01-17"]""")
    plant.load("""
        asset,start,end
        P1,2025-01-06 15:00,2025-01-07 07:00
        P1,2025-01-11 02:00,2025-01-11 03:00
        P1,2025-01-20 07:00,2025-01-20 08:00""")
    # Tuesday 7 + Friday night 4; then the night's last 3 + Monday 10 + Monday 1, past two holidays.
    assert plant.rows("select ttf_hours, ttr_hours from failures order by failed_at") == [
        (None, 16),
        (11, 1),
        (14, 1),
    ]
    # Four Mondays of 10, three Tuesdays of 8, three Friday nights of 8, and 2 of the night of the 31st.
    assert plant.one("select required_hours, downtime_hours, availability from kpis") == (
        90,
        4,
        pytest.approx(86 / 90),
    )


@pytest.mark.slow
def test_hour_meters(plant):
    plant.write(
        "meters.csv",
        "Machine;Date;Reading\np1;01.01.2025;1000\nP1;11.01.2025;1100\nP1;21.01.2025;1300\nP1;26.01.2025;20\nP7;26.01.2025;5",
    )
    result = plant.load(
        "asset,start\nP1,2025-01-06\nP1,2025-01-16\nP1,2025-01-30\nP2,2025-01-06\nP2,2025-01-07"
    )
    # 10 hours a day, then 20, and after the meter was changed the mean of 15.
    assert plant.column("select ttf_hours from failures order by asset, failed_at") == pytest.approx(
        [None, 150, 100 + 9 * 15, None, 24]
    )
    assert plant.column("select operating_hours from kpis order by asset") == pytest.approx(
        [300 + 11 * 15, 744]
    )
    assert plant.rows("select source_file, source_row, code from findings") == [
        ("meters.csv", 5, "meter_jump")
    ]
    plant.analyse(None)
    assert plant.one("select laplace_u from trends where asset = 'P1'") == pytest.approx(
        6 * ((50 + 200 + 435) / 3 / 465 - 0.5)
    )
    assert 'meters.csv, row 6: the log has no asset "P7"' in result.err


@pytest.mark.slow
def test_a_history_of_ages(plant):
    plant.load("""
        asset,component,age_days,event
        E1,Seat,30,
        E1,Seat,10,failure
        E1,Seat,35,replacement
        E1,Seat,50,end
        E1,Valve,20,failure
        E2,Seat,40,end""")
    assert plant.rows("select asset, component, hours / 24, ended_by from lifetimes order by 1, 2, 3") == [
        ("E1", "Seat", 5, "replacement"),
        ("E1", "Seat", 10, "failure"),
        ("E1", "Seat", 15, "observation"),
        ("E1", "Seat", 20, "failure"),
        ("E1", "Valve", 20, "failure"),
        ("E1", "Valve", 30, "observation"),
        ("E2", "Seat", 40, "observation"),
    ]
    assert plant.one("select count(*), count(failed_at) from failures") == (3, 0)


@pytest.mark.slow
def test_a_history_of_intervals(plant):
    rows = "asset,time_to_failure_hours,event,count\nA,50,suspension,3\nA,70,,2\nA,90,failure,\nA,95,F,1\nA,0,failure,1\nA,8,broke?,1\nA,9,failure,1.5\n"
    plant.load(rows)
    plant.load(rows + "A,99,failure,1\n", "longer.csv")
    plant.load("asset,time_to_failure_hours\nA,90\nA,91\nA,92\n", "other.csv")
    assert plant.column("select hours from lifetimes where failed order by 1") == [
        70,
        70,
        90,
        90,
        91,
        92,
        95,
        99,
    ]
    assert plant.column("select hours from lifetimes where not failed") == [50] * 3
    assert plant.column("select code from set_aside order by source_row") == [
        "bad_life",
        "bad_event",
        "bad_count",
    ]


@pytest.mark.slow
def test_an_order_left_open_while_its_item_runs_is_not_downtime(plant):
    later = "".join(f"A,2025-01-{day} 08:00,2025-01-{day} 09:00\n" for day in (10, 15, 20))
    plant.load(
        "asset,start,end\n"
        + "".join(f"{asset},2025-01-01 00:00,2025-01-31 00:00\n" for asset in "AB")
        + later
    )
    assert plant.column("select ttr_hours from failures order by asset, failed_at") == [None, 1, 1, 1, 720]
    assert plant.rows("select source_row, code from findings") == [(2, "left_open")]


@pytest.mark.slow
def test_a_failure_during_a_planned_replacement_leaves_it_a_replacement(plant):
    plant.load("""
        asset,component,type,start,end
        P1,Seal,failure,2025-01-01 00:00,2025-01-01 02:00
        P1,Seal,replacement,2025-01-20 00:00,2025-01-26 00:00
        P1,Seal,failure,2025-01-24 22:00,2025-01-25 02:00""")
    assert plant.rows(LIVES) == [(19 * 24 - 2, "replacement"), (6 * 24, "observation")]
    assert plant.one("select failures, downtime_hours, planned_downtime_hours from kpis") == (2, 6, 140)


def test_downtime_that_is_known_counts_though_the_end_is_not(plant):
    plant.load(
        "asset,start,end\nP1,2025-01-03 00:00,2025-01-10 00:00\nP1,2025-01-10 00:05,\nP1,2025-01-12 00:00,2025-01-12 01:00"
    )
    assert plant.rows(
        "select restored_at is null, ttr_hours, ttf_hours from failures order by failed_at"
    ) == [(True, None, None), (False, 1, 48)]
    assert plant.one("select downtime_hours, availability from kpis") == (169, None)


@pytest.mark.slow
def test_a_days_durations_overlap_only_where_they_must(plant):
    plant.load(
        "asset,component,date,downtime (h)\nA,X,2025-01-14,20\nA,X,2025-01-14,10\nB,X,2025-01-14,48\nB,Y,2025-01-14,50"
    )
    assert plant.column("select downtime_hours from kpis order by asset") == [30, 50]


@pytest.mark.slow
def test_stated_hours_run_on_through_the_shifts_of_the_next_month(plant):
    plant.settings(
        "[calendar]\nshifts = { "
        + ", ".join(f'{day} = "08:00-16:00"' for day in ("mon", "tue", "wed", "thu", "fri"))
        + " }"
    )
    plant.load("asset,date,downtime (h)\nA,2025-01-27,72\nA,2025-02-20,2")
    assert plant.column("select downtime_hours from kpis order by month") == [40, 34]


def test_a_failure_outside_service_is_in_no_rate(plant):
    plant.write("items.csv", "asset,retired\nP1,2025-03-15")
    plant.load("asset,start,downtime (h)\nP1,2025-03-10 00:00,1\nP1,2025-03-20 00:00,10")
    assert plant.one("select failures, mtbf_hours, mttr_hours from kpis") == (1, 335, 1)


@pytest.mark.slow
def test_a_repair_in_the_hour_that_comes_twice(plant):
    plant.settings('timezone = "Europe/Berlin"')
    plant.analyse("asset,start,end\nP1,2025-10-26T02:40+02:00,2025-10-26T02:10+01:00")
    assert plant.one("select downtime_hours, mttr_hours from kpis") == (0.5, 0.5)


def test_meters_that_cannot_be_right_are_not_used(plant):
    readings = "Stuck,2025-01-01,5\nStuck,2025-02-01,5\nFast,2025-01-01 08:00,0\nFast,2025-01-01 10:00,24\nLone,2025-01-01,5"
    plant.write("meters.csv", f"asset,read_at,hours\n{readings}")
    plant.load(
        "asset,start\n"
        + "".join(f"{asset},2025-01-{day}\n" for asset in ("Stuck", "Fast", "Lone") for day in (10, 20, 30))
    )
    assert plant.column("select distinct ttf_hours from failures where ttf_hours is not null") == [240]
    assert dict(plant.rows("select code, count(*) from findings group by 1")) == {
        "meter_jump": 2,
        "meter_unused": 3,
    }


@pytest.mark.slow
def test_an_export_that_stops_in_mid_month_is_pointed_out_and_can_be_stated(plant):
    plant.analyse("asset,start\n" + busy("P1", date(2023, 1, 1), date(2023, 12, 10)))
    assert "The last order is of 9 Dec 2023" in plant.html_pages()[0]
    assert 'set ends = "2023-12-09" under [history]' in plant.one("select message from findings")
    plant.settings("[history]\nends = 2023-12-09")
    plant.ok("ingest")
    assert plant.one(
        "select required_hours, (select count(*) from findings) from kpis where month = '2023-12'"
    ) == (9 * 24, 0)


def test_an_order_of_over_a_month_swallows_no_failure_and_is_pointed_out(plant):
    long = "2025-01-05 08:00,2025-04-10 08:00"
    plant.load(f"asset,start,end\nA,{long}\nB,{long}\nA,2025-03-13 08:00,2025-03-13 09:00")
    assert plant.column("select ttr_hours from failures order by asset, failed_at") == [None, 1, 95 * 24]
    assert plant.rows("select asset, code from findings order by 1") == [
        ("A", "left_open"),
        ("B", "long_downtime"),
    ]
