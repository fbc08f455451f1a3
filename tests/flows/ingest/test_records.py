"""What becomes of single rows: their kind, their times, their faults."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import PlantFolder


def test_type_codes_and_words(reader):
    kinds = {
        "PM01": "failure",
        "Corrective Maintenance": "failure",
        "Corrective replacement": "failure",
        "Planned corrective": "failure",
        "Unplanned": "failure",
        "No programado": "failure",
        "Preventive replacement": "replacement",
        "PM - monthly": "service",
        "Wartung": "service",
        "Inspeção": "inspection",
        "Failure finding": "inspection",
        "Project": "other",
        "No fault found": "other",
        "Planned repair": "other",
        "ZX9": "other",
    }
    read = reader.load(
        "asset,start,type,description\n"
        + "".join(f"P{n},2025-03-14,{code},{code}\n" for n, code in enumerate(kinds))
    )
    assert dict(read.orders("description", "kind")) == kinds
    assert [row for row, code in read.findings if code == "unknown_type"] == [14, 15, 16]


def test_mostly_unknown_types_are_refused_and_a_blank_type_is_unknown(reader):
    log = "asset,start,type\nP1,2025-03-14,CM\nP1,2025-03-15,Z1\nP1,2025-03-16,Z2\nP1,2025-03-17,\n"
    assert "(blank) (1), Z1 (1), Z2 (1)" in reader.refuses(log)
    reader.settings('[[sources]]\nkinds = { failure = ["z*", "(blank)"], other = "CM" }')
    read = reader.load(log)
    assert read.failures("source_row") == [3, 4, 5]


def test_a_month_of_planned_work_alone_loads(plant):
    plant.load("asset,start,type\nP1,2025-03-14,PM02")
    assert plant.one("select count(*), sum(failures) from kpis") == (1, 0)


def test_a_flag_that_nobody_sets_leaves_the_type_to_decide(reader):
    read = reader.load("asset,start,type,Breakdown\nP1,2025-03-14,M2,\nP1,2025-03-15,M1,")
    assert read.failures("source_row") == [2]
    assert '"Breakdown" is never filled in' in read.told


@pytest.mark.slow
def test_statuses_and_dates_decide_what_was_done(plant):
    plant.settings('[[sources]]\ncancelled = ["X9"]')
    plant.load("""
        order,asset,type,status,start,end
        1001,A,corrective,in progress,2025-03-14 08:00,
        1002,B,replacement,approved,2025-03-14 08:00,
        1003,C,replacement,REL,2025-03-14 08:00,2025-03-14 09:00
        1004,D,replacement,not completed,2025-03-14 08:00,
        1005,E,corrective,X9,2025-03-14 08:00,2025-03-14 09:00
        1006,F,corrective,cancelled,,
        1007,G,corrective,closed,2150-03-14 08:00,
        1008,H,corrective,open,2025-03-14 08:00,2150-03-14 08:00
        1009,I,corrective,open,,""")
    assert plant.rows("select asset, downtime_hours from work_orders order by 1") == [
        ("A", None),
        ("C", 1),
        ("H", None),
    ]
    assert plant.one("select rows_not_done from loads") == 6
    assert plant.rows("select asset, code from findings order by 1") == [("A", "unfinished"), ("G", "future")]


def test_a_child_order_joins_its_parents_failure_only(plant):
    plant.load("""
        order,parent,asset,component,type,start,cost
        1001,,A,Seal,corrective,2025-03-01,100
        1002,1001.0,A,,corrective,2025-03-09,10
        1003,1001,A,Motor,corrective,2025-03-10,20
        1004,,B,,inspection,2025-03-01,1
        1005,1004,B,,corrective,2025-03-02,30
        1006,9999,C,,corrective,2025-03-02,40""")
    assert plant.column("select cost from failures order by asset, cost") == [20, 110, 30, 40]


def test_durations(reader):
    read = reader.load("""
        asset,date,start,end,downtime (min)
        clock wins,2025-03-14,08:00,09:00,30
        stated only,2025-03-14,08:00,,30
        zero is not filled in,2025-03-14,08:00,,0
        two nights,2025-03-14,22:00,01:00,1620
        slip,2025-03-14,10:30,10:20,
        long night,2025-03-14,10:30,10:20,1430
        no times,2025-03-14,,,45
        bad end,2025-03-14,08:00,later,n.k.""")
    assert [hours and hours * 60 for hours in read.failures("downtime_hours")] == [
        60,
        30,
        None,
        1620,
        None,
        1430,
        45,
        None,
    ]
    assert read.findings == [
        (2, "duration_differs"),
        (6, "ends_before_start"),
        (9, "unreadable_duration"),
        (9, "unreadable_end"),
    ]


@pytest.mark.parametrize(
    "ends",
    [
        ("2025-03-14,2025-03-16", "2025-03-20,2025-03-20"),
        ("2025-03-14 08:00,2025-03-14 08:00",),
        ("2025-03-14 08:00,2025-03-13 08:00",),
    ],
)
def test_ends_that_give_no_duration(reader, ends):
    read = reader.load("asset,start,end\n" + "".join(f"P1,{pair}\n" for pair in ends))
    assert set(read.failures("downtime_hours")) == {None}


def test_offsets_are_put_on_the_plants_clock(reader):
    log = "asset,start,end\nP1,2025-03-31T20:00:00Z,2025-04-01T05:00:00+07:00"
    assert "converted to UTC" in reader.load(log).told
    assert reader.load(log).failures("started_at", "downtime_hours") == [("2025-03-31T20:00:00", 2)]
    reader.settings('timezone = "Asia/Jakarta"')
    assert reader.load(log).failures("started_at", "downtime_hours") == [("2025-04-01T03:00:00", 2)]


def test_hours_are_true_across_a_change_of_the_clocks(plant):
    plant.settings('timezone = "Europe/Berlin"')
    plant.load("""
        asset,start,end
        A,2025-03-30 01:00,2025-03-30 04:00
        B,2025-03-29 11:00,2025-03-29 12:00
        B,2025-03-30 12:00,2025-03-30 13:00
        C,2025-03-30 02:30,2025-03-30 04:00""")
    assert plant.rows("select ttr_hours, ttf_hours from failures order by source_row") == [
        (2, None),
        (1, None),
        (1, 23),
        (0.5, None),
    ]
    assert plant.one("select required_hours from kpis where asset = 'A'") == 31 * 24 - 1


@pytest.mark.slow
def test_faulty_rows_are_set_aside_with_their_reason(plant):
    good = "".join(f"P1,2025-01-{day},08:00,CM,1\n" for day in range(13, 23))
    plant.load(
        "asset,date,time,type,cost\n"
        "P1,2025-02-30,08:00,CM,1\n"
        "P1,2025-02-01,25:70,CM,1\n"
        "P1,,08:00,CM,1\n"
        ",2025-02-01,08:00,CM,1\n"
        "P1,2025-02-01,08:00,CM,1,50\n"
        "P1;2025-02-01;08:00;CM;1\n"
        "P1,,,,7\n" + good
    )
    assert plant.rows("select source_row, reason from set_aside order by 1") == [
        (2, '"2025-02-30" is not a date.'),
        (3, '"25:70" is not a time of day.'),
        (4, 'It has no date in "date".'),
        (5, "It names no asset."),
        (6, "Its cells do not line up with the columns, as after a stray separator."),
        (7, 'It has no date in "date".'),
        (8, 'It has no date in "date".'),
    ]
    assert plant.one("select raw from set_aside where source_row = 2") == "P1 | 2025-02-30 | 08:00 | CM | 1"


def test_doubtful_costs_keep_the_failure(reader):
    read = reader.load(
        "asset,start,cost\nA,2025-03-14,ask Budi\nB,2025-03-14,$5\nC,2025-03-14,$6\nD,2025-03-14,€7"
    )
    assert read.failures("cost") == [None, 5, 6, 7]
    assert read.findings == [
        (2, "unreadable_cost"),
        (5, "other_currency"),
    ]


@pytest.mark.slow
def test_spellings_of_a_name_are_one_item_and_near_misses_a_finding(plant):
    names = [
        "Pump 1",
        "Pump 1",
        "PUMP  1 ",
        "pump1.",
        "Pump\u00a01",
        "Pump-1",
        "Pump 11",
        "Pump 1 1",
        "Pump A",
        "Pump B",
    ]
    names += ["0042", "0042", "42.0", "Conveyor 2", "Conveyer 2", "Conveyor 3"]
    plant.load("asset,start\n" + "".join(f"{name},2025-03-{day + 1:02}\n" for day, name in enumerate(names)))
    counts = dict(plant.rows("select asset, count(*) from failures group by 1"))
    assert (counts.pop("Pump 1"), counts.pop("0042"), set(counts.values()), len(counts)) == (5, 3, {1}, 8)
    assert [text.partition(" If")[0] for text in plant.column("select message from findings order by 1")] == [
        '"Conveyer 2" and "Conveyor 2" are kept apart, but may be one name.',
        '"Pump 1" and "Pump-1" are kept apart, but may be one name.',
    ]


@pytest.mark.slow
def test_components_by_keywords(plant):
    plant.settings(
        '[components]\nHose = ["hose", "selang"]\nPump = "oil pump"\nBearing = ["*lager"]\n"C++" = ["c++ (x"]'
    )
    texts = {
        "2 HOSES blown": "Hose",
        "oil-pump hose": "Hose",
        "OIL PUMP": "Pump",
        "Lüfterlager heiß": "Bearing",
        "chosen": None,
    }
    plant.load(
        "asset,start,component,text\nP1,2025-03-01,Seal,hose\n"
        + "".join(f"P1,2025-03-14,,{text}\n" for text in texts)
    )
    assert dict(plant.rows("select description, component from work_orders")) == texts | {"hose": "Seal"}


ROWS = {
    "loaded": "{n},P{n},2025-03-14 08:00,closed,5",
    "duplicate": "1000,P,2025-03-20 08:00,closed,5",
    "not_done": "{n},P{n},2025-03-14 08:00,cancelled,",
    "set_aside": "{n},P{n},2025-03-44 08:00,closed,5",
    "structure": ("", ",,,,", "Total,,,,99", "Week {n}", "order,asset,start,status,cost"),
}


@settings(max_examples=4)
@given(st.lists(st.tuples(st.sampled_from(list(ROWS)), st.integers(0, 4)), min_size=8, max_size=25))
@pytest.mark.slow
def test_every_row_is_accounted_for(tmp_path_factory, drawn):
    drawn = [("duplicate", 0), *drawn, *[("loaded", 0)] * len(drawn)]
    lines = [
        (ROWS[kind][pick] if kind == "structure" else ROWS[kind]).format(n=2000 + n)
        for n, (kind, pick) in enumerate(drawn)
    ]
    plant = PlantFolder(tmp_path_factory.mktemp("rows"))
    plant.load("\n".join(["order,asset,start,status,cost", *lines]) + "\n")
    expected = {kind: sum(kind == each for each, _ in drawn) for kind in ROWS}
    expected |= {
        "loaded": expected["loaded"] + 1,
        "duplicate": expected["duplicate"] - 1,
        "structure": expected["structure"] + 1,
    }
    [load] = plant.dicts("from loads")
    assert {kind: load[f"rows_{kind}"] for kind in ROWS} == expected
    assert plant.one(
        "select (select count(*) from raw_rows), (select count(*) from work_orders), (select count(*) from set_aside)"
    ) == (
        len(lines) + 1,
        expected["loaded"],
        expected["set_aside"],
    )


def test_a_12_hour_clock_without_am_and_pm(reader):
    spans = ["11:30,1:15", "9:00,10:00", "12:45,2:00", "2:00,3:30", "10:15,10:05"]
    read = reader.load(
        "asset,date,start,end\n" + "".join(f"P{n},2025-03-14,{span}\n" for n, span in enumerate(spans))
    )
    assert read.failures("downtime_hours") == [1.75, 1, 1.25, 1.5, None]
    assert "12-hour clock" in read.told


def test_quiet_days_of_a_daily_sheet_are_no_failures(reader):
    rows = ["0,", "45,Belt", "0,No breakdown", "-,", "0,No power", ","]
    read = reader.load(
        "Date,Machine,Downtime (min),Remarks\n"
        + "".join(f"2025-03-{13 + n},A,{row}\n" for n, row in enumerate(rows))
    )
    assert read.failures("source_row") == [3, 6, 7]


def test_ditto_marks_and_fill_down(reader):
    log = """
        Date,Machine,Problem,Downtime (h)
        2025-03-14,P1,a,1
        2025-03-15,-do-,b,2
        sda,P2,c,3
        2025-03-16,,d,4
        ,P2,e,5
        ,,,15
        2025-03-31,Total March,,15"""

    def days():
        return [(asset, int(start[8:10])) for asset, start in reader.load(log).orders("asset", "started_at")]

    assert days() == [("P1", 14), ("P1", 15), ("P2", 15)]
    reader.settings("[[sources]]\nfill_down = true")
    assert days()[3:] == [("P2", 16), ("P2", 16)]


def test_a_currency_column_shows_mixed_money(reader):
    read = reader.load(
        "asset,start,cost,Currency\nA,2025-03-14,5,IDR\nB,2025-03-14,6,USD\nC,2025-03-14,7,IDR"
    )
    assert read.findings == [(3, "other_currency")]


def test_a_child_order_may_have_no_type_but_an_unknown_one_is_a_finding(reader):
    failures = "".join(f"{1001 + n},,P{n},CM,2025-03-14\n" for n in range(3))
    read = reader.load(
        f"order,parent,asset,type,start\n{failures}2001,1001,P0,,2025-03-15\n2002,1001,P0,ZX9,2025-03-15"
    )
    assert read.findings == [(6, "unknown_type")]


def test_a_type_that_says_overhaul(reader):
    types = ["Breakdown", "Planned overhaul", "Turun mesin berkala", "Revisión preventiva"]
    read = reader.load("asset,start,type\n" + "".join(f"P1,2025-03-14,{each}\n" for each in types))
    assert read.orders("stated_work") == [None, "overhaul", "overhaul", None]
