"""Month after month: files come twice, overlap, are fixed, and are taken out."""

import pytest

from wearout.flows.ingest.step import ingest_for_report

HEADER = "asset,start,description,cost\n"
COUNT = "select count(*) from work_orders"


def days(first, last, month=3):
    return "".join(f"P1,2025-{month:02}-{day:02},job {day},1\n" for day in range(first, last + 1))


def load_in_turn(plant, *exports):
    """Each is a name and a content. One command loads them in this order, and derives the history once."""
    plant._skip_migrations()
    paths = [plant.write(f"exports/{turn}/{name}", content) for turn, (name, content) in enumerate(exports)]
    return plant.ok("ingest", *paths)


@pytest.mark.slow
def test_the_same_content_loads_once_under_any_name(plant):
    plant.load(HEADER + days(1, 3))
    assert plant.load(HEADER + days(1, 3), "copy.csv").out == "copy.csv: already loaded.\n"
    assert plant.one("select count(*), sum(rows_loaded) from loads") == (1, 3)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.slow
def test_exports_without_order_numbers_merge_and_equal_rows_within_one_stay(plant, step):
    twins = "P1,2025-03-05,hose,9\n" * 2
    exports = [("a.csv", days(1, 4) + twins), ("b.csv", days(3, 8) + twins + "P1,2025-03-05,lamp,9\n")]
    load_in_turn(plant, *((name, HEADER + rows) for name, rows in exports[::step]))
    assert plant.one(COUNT) == 8 + 2 + 1
    assert plant.rows("select source_file, rows_duplicate from loads order by 1") == [
        ("a.csv", 4),
        ("b.csv", 0),
    ]


@pytest.mark.slow
def test_the_later_state_wins_without_order_numbers(plant):
    load_in_turn(
        plant,
        ("april.csv", "asset,start,end,cost\nP1,2025-03-31 11:00,2025-04-01 03:00,900"),
        ("march.csv", "asset,start,end,cost\nP1,2025-03-31 11:00,,"),
    )
    assert plant.rows("select downtime_hours, cost from work_orders") == [(16, 900)]


@pytest.mark.slow
def test_a_later_export_may_move_an_order(plant):
    load_in_turn(
        plant,
        ("march.csv", "order,asset,start\n007,P1,2025-03-14\n8,P1,2025-03-15"),
        ("april.csv", "order,asset,start\n7.0,P1,2025-03-16\n8,P2,2025-03-15\n9,P1,2025-04-01"),
    )
    assert plant.rows("select asset, day(started_at) from work_orders order by order_id") == [
        ("P1", 16),
        ("P2", 15),
        ("P1", 1),
    ]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            "ID,asset,start\n1,P1,2025-03-14\n2,P1,2025-03-15",
            "ID,asset,start\n1,P1,2025-04-14\n2,P1,2025-04-15",
        ),
        (
            "order,asset,start\n1,P1,2024-01-14\n2,P1,2024-01-15",
            "order,asset,start\n1,P1,2025-01-14\n2,P2,2025-01-15",
        ),
        (
            "order,asset,start\n4.1E+11,P1,2025-03-14\n4.1E+11,P1,2025-03-15",
            "order,asset,start\n4.1E+11,P1,2025-04-14\n4.1E+11,P1,2025-04-15",
        ),
        (
            "order,asset,start\n71,P1,2025-03-14\n72,P1,2025-03-15",
            "order,asset,start\n81,P1,2025-03-14\n82,P1,2025-03-15",
        ),
        (
            "WO,asset,start,text\n101,P1,2025-03-14,Leak\n102,P1,2025-03-15,Belt",
            "WO,asset,start,text\n101,P1,2025-04-14,Motor\n102,P1,2025-04-15,Seal",
        ),
        (
            "Job,asset,start\nWeld,P1,2025-03-30\nAlign,P1,2025-03-31",
            "Job,asset,start\nWeld,P1,2025-04-01\nAlign,P1,2025-04-02",
        ),
        (
            "ID,asset,start\n700,P1,2025-03-30\n700,P1,2025-03-31",
            "ID,asset,start\n700,P1,2025-04-01\n700,P1,2025-04-02",
        ),
    ],
    ids=[
        "row counters",
        "numbers start anew each year",
        "numbers cut by a spreadsheet",
        "other orders on the same days",
        "numbers start anew each month",
        "a job that is no number",
        "the id of the machine",
    ],
)
@pytest.mark.slow
def test_different_orders_are_not_merged(plant, first, second):
    load_in_turn(plant, ("first.csv", first), ("second.csv", second))
    assert plant.one(COUNT) == 4


def test_an_orders_total_on_each_of_its_rows_counts_once(plant):
    plant.load("""
        order,asset,start,end,cost
        71,P1,2025-03-14 08:00,2025-03-14 14:00,500
        71,P1,2025-03-14 14:00,2025-03-14 15:00,500
        72,P2,2025-03-14 08:00,2025-03-14 09:00,10
        72,P2,2025-03-14 08:00,2025-03-14 09:00,20""")
    assert plant.rows("select ttr_hours, cost from failures order by asset") == [(7, 500), (1, 30)]


@pytest.mark.slow
def test_a_file_fixed_and_loaded_again_replaces_its_rows(plant):
    plant.load(HEADER + days(1, 6) + "P1,2025-03-32,x,1\nP1,2015-03-09,y,1\n")
    plant.load(HEADER + days(1, 6) + "P1,2025-03-31,x,1\nP1,2025-03-09,y,1\n")
    assert plant.one("select count(*), min(year(started_at)) from work_orders") == (8, 2025)
    assert plant.one("select count(*) from set_aside") == 0


@pytest.mark.slow
def test_a_row_deleted_from_a_file_stops_counting_and_is_named(plant):
    load_in_turn(plant, ("log.csv", HEADER + days(1, 9)), ("log.csv", HEADER + days(1, 1) + days(3, 9)))
    assert plant.one(COUNT) == 8
    assert plant.rows("select source_row, code from findings") == [(3, "revised")]


@pytest.mark.slow
def test_exports_that_overwrite_one_name_lose_no_history(plant):
    load_in_turn(
        plant,
        ("log.csv", HEADER + days(1, 5, month=1) + days(1, 5, month=2) + days(1, 5, month=3)),
        (
            "log.csv",
            HEADER + days(3, 5, month=1) + days(1, 5, month=2) + days(1, 5, month=3) + days(1, 5, month=4),
        ),
        ("log.csv", HEADER + days(1, 5, month=5)),
    )
    assert plant.one(COUNT) == 25


@pytest.mark.slow
def test_a_fault_is_listed_once_and_goes_when_a_later_export_puts_it_right(plant):
    rows = "order,asset,start\n71,P1,2025-03-14\n72,P1,2025-03-41\n"
    load_in_turn(plant, ("a.csv", rows), ("b.csv", rows + "73,P1,2025-04-01\n"))
    assert plant.column("select source_file from set_aside") == ["b.csv"]
    plant.load("order,asset,start\n72,P1,2025-03-21\n74,P1,2025-05-01\n", "c.csv")
    assert (plant.one("select count(*) from set_aside"), plant.one(COUNT)) == (0, 4)


@pytest.mark.slow
def test_unload_restores_the_earlier_state_and_the_inbox_respects_it(plant):
    plant.write("inbox/march.csv", "order,asset,start,cost\n71,P1,2025-03-14,5")
    wrong = plant.write("inbox/wrong.csv", "order,asset,start,cost\n71,P1,2025-03-14,9\n72,P9,2025-04-01,1")
    ingest_for_report(plant.path, [], None)
    assert 'Did you mean "wrong.csv"?' in plant.refused("unload", "wrong.cvs")
    assert "3 rows taken out" in plant.ok("unload", wrong).out
    ingest_for_report(plant.path, [], None)
    assert plant.rows("select order_id, cost from work_orders") == [("71", 5)]
    assert plant.column("select distinct source_file from raw_rows") == ["march.csv"]
    plant.ok("ingest", wrong)
    assert plant.one(COUNT) == 2


@pytest.mark.slow
def test_the_last_file_can_be_unloaded(plant):
    plant.load(HEADER + days(1, 3))
    plant.ok("unload", "log.csv")
    assert (
        plant.one(
            "select (select count(*) from failures) + (select count(*) from kpis) + (select count(*) from loads)"
        )
        == 0
    )


@pytest.mark.slow
def test_changed_settings_apply_to_a_file_that_is_gone(plant):
    plant.settings('[[sources]]\ndate_order = "day-first"')
    plant.load(HEADER + "P1,03/04/2025,hose blown,1")
    (plant.path / "exports/log.csv").unlink()
    plant.settings('[[sources]]\ndate_order = "month-first"\n[components]\nHose = ["hose"]')
    plant.ok("ingest")
    assert plant.rows("select component, month(failed_at) from failures") == [("Hose", 3)]
    plant.settings("")
    assert "This file is already loaded" in plant.refused("ingest")


@pytest.mark.slow
def test_a_changed_encoding_reads_the_file_again(plant):
    log = (HEADER + "Èerpadlo,2025-03-14,,1").encode("cp1252")
    plant.load(log)
    plant.settings('[[sources]]\nencoding = "cp1250"')
    plant.load(log)
    assert plant.column("select asset from work_orders") == ["Čerpadlo"]


@pytest.mark.slow
def test_named_files_load_all_or_not_at_all(plant):
    plant.load(HEADER + days(1, 3))
    good = plant.write("good.csv", HEADER + days(4, 6))
    bad = plant.write("bad.csv", "")
    assert "bad.csv: the file is empty" in plant.refused("ingest", good, bad)


@pytest.mark.slow
def test_a_bad_file_in_the_inbox_stops_no_other_and_the_report_names_it(plant, caplog):
    bad = plant.write("inbox/2025/a-bad.csv", HEADER + "P1,03/04/2025,x,1")
    assert "a-bad.csv" in plant.refused("run", "--direct")
    plant.write("inbox/good.csv", HEADER + days(1, 3))
    plant.write("inbox/~$good.csv", "an office program's lock")
    with caplog.at_level("WARNING", "wearout"):
        plant.analyse(None)
    assert "Not loaded: a-bad.csv" in caplog.text
    assert plant.column("select distinct source_file from raw_rows") == ["good.csv"]
    pages = plant.html_pages()
    assert "missing from this report: a-bad.csv" in pages[0]
    assert "could have the day or the month first" in " ".join(pages)
    bad.unlink()
    ingest_for_report(plant.path, [], None)
    assert plant.one("select count(*) from refused_files") == 0


CORRECTIONS = "source_file,source_row,column,was,value\n"


@pytest.mark.slow
def test_a_correction_fixes_a_row_in_every_export_and_touches_no_source(plant):
    rows = HEADER + days(1, 3) + "P1,2025-03-32,x,\n"
    plant.load(rows)
    plant.write("corrections.csv", CORRECTIONS + "log.csv,5,Start,2025-03-32,2025-03-23\nlog.csv,5,cost,,70")
    plant.load(rows + days(24, 25), "later.csv")
    assert plant.rows("select day(started_at), cost from work_orders where description = 'x'") == [(23, 70)]
    assert plant.one("select count(*) from set_aside") == 0
    assert plant.column("select distinct cells[2] from raw_rows where source_row = 5") == ["2025-03-32"]
    (plant.path / "corrections.csv").unlink()
    plant.ok("ingest")
    assert plant.one("select count(*) from set_aside") == 1


@pytest.mark.slow
def test_a_correction_does_not_hit_another_export_of_the_same_name(plant):
    plant.write("corrections.csv", CORRECTIONS + "log.csv,2,description,job 1,first")
    load_in_turn(plant, ("log.csv", HEADER + days(1, 2)), ("log.csv", HEADER + days(11, 12)))
    assert plant.column("select description from work_orders order by started_at") == [
        "first",
        "job 2",
        "job 11",
        "job 12",
    ]


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("log.csv,3,start,2025-03-01,2025-03-09", "That row reads: P1 | 2025-03-02 | job 2 | 1"),
        ("log.csv,2,begin,2025-03-01,2025-03-09", 'in a column "begin"'),
        ("log.csv,99,start,2025-03-01,2025-03-09", "That row does not exist"),
        ("log.csv,two,start,2025-03-01,2025-03-09", "It must be a row number"),
    ],
)
def test_a_correction_that_misses_is_an_error(plant, line, told):
    plant._skip_migrations()
    plant.write("corrections.csv", CORRECTIONS + line)
    message = plant.refuses(HEADER + days(1, 3))
    assert "corrections.csv, row 2" in message
    assert told in message


@pytest.mark.slow
def test_a_short_file_with_most_rows_fixed_and_its_last_deleted(plant):
    load_in_turn(
        plant,
        ("log.csv", HEADER + "P1,2025-03-13,a,1\nP1,2025-03-14,b,20\nPl,2025-03-15,c,3\nP1,2025-03-16,d,4\n"),
        ("log.csv", HEADER + "P1,2025-03-13,a,1\nP1,2025-03-14,b,2\nP1,2025-03-15,c,3\n"),
    )
    assert plant.one("select count(*), count(distinct asset), sum(cost) from work_orders") == (3, 1, 6)
    assert "from the 2 files" in plant.ok("unload", "log.csv").out


@pytest.mark.slow
def test_an_export_cut_short_takes_nothing_away(plant):
    load_in_turn(plant, ("log.csv", HEADER + days(1, 20)), ("log.csv", HEADER + days(1, 14)))
    assert plant.one(COUNT) == 20


@pytest.mark.slow
def test_sap_orders_bring_their_cost_to_their_notifications(plant):
    load_in_turn(
        plant,
        (
            "iw29.csv",
            "Notification,Order,Equipment,Malfunct.start,Breakdown dur. (h)\n101,4001,P1,13.03.2025,2\n102,,P2,20.03.2025,3",
        ),
        (
            "iw39.csv",
            "Order,Notification,Order Type,Equipment,Bas. start date,Total act.costs\n4001,101,PM01,P1,14.03.2025,500\n4002,102,PM01,P2,24.03.2025,70",
        ),
    )
    assert plant.rows("select day(failed_at), ttr_hours, cost from failures order by 1") == [
        (13, 2, 500),
        (20, 3, 70),
    ]


@pytest.mark.slow
def test_months_that_no_file_reaches_are_pointed_out(plant):
    load_in_turn(plant, ("march.csv", HEADER + days(13, 14)), ("august.csv", HEADER + days(13, 14, month=8)))
    assert "No file has orders from 2025-04 to 2025-07" in plant.one("select message from findings")


@pytest.mark.slow
def test_control_characters_in_a_cell_do_not_shift_the_stored_row(plant):
    plant.load(HEADER + "P1,2025-03-14,a\x1fb\x00,7")
    plant.settings('timezone = "UTC"')
    plant.ok("ingest")
    assert plant.rows("select description, cost from work_orders") == [("a b", 7)]


@pytest.mark.slow
def test_every_reading_of_a_large_load_is_printed_and_kept(plant):
    told = load_in_turn(plant, *((f"{day}.csv", HEADER + days(day, day)) for day in range(13, 25))).err
    assert told.count('Columns: asset = "asset"') == 12
    starts = "select count(*), max(name), max(basis) from readings where meaning = 'started_at'"
    assert plant.one(starts) == (12, "start", "vocabulary")


@pytest.mark.slow
def test_a_loaded_file_that_a_later_reader_doubts_stays_loaded_with_a_warning(plant):
    log = "Asset,Start,Nature\n" + "P1,2025-03-14,Fault\nP1,2025-03-15,Lunch\n" * 2
    plant.settings('[[sources]]\ncolumns = { kind = "" }')
    plant.load(log)
    plant.settings("")
    assert "log.csv may be misread (kinds)" in plant.ok("ingest").err
    assert plant.one(COUNT + " where kind = 'failure'") == 4
