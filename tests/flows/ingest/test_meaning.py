"""Small files that parse and are easily misunderstood, each with the result that a person reads from it."""

from pathlib import Path

import pytest

from support import shown
from wearout.analytics import Samples, fit

FOLDER = Path(__file__).parent / "meaning"


def file(name):
    return (FOLDER / name).read_bytes(), name


def test_a_production_sheet_has_two_presses_and_two_breakdowns(reader):
    read = reader.load_as_asked(*file("production-sheet.csv"))
    assert read.failures("asset", "downtime_hours") == [("PRESS_A", 0.75), ("PRESS_B", 0.75)]
    assert '1. "Machine" (01) never varies' in reader.question
    assert "(blank): 6 rows, they last a whole shift: other" in reader.question


def test_types_under_remarks(reader):
    read = reader.load_as_asked(*file("type-under-remarks.csv"))
    assert read.failures("downtime_hours") == [0.5, 1, 0.5]
    assert 'OPR: 4 rows, "Kelompok Masalah" spells it "Delay Operasional": other' in reader.question


def test_ends_stamped_in_batches_give_no_downtime_unless_plant_toml_names_them(reader):
    read = reader.load(*file("closed-in-batches.csv"))
    assert read.failures("downtime_hours") == [None] * 6
    assert read.codes == {"closed_in_batches"}
    reader.settings('[[sources]]\ncolumns = { ended_at = "Actual_Finish" }')
    read = reader.load(*file("closed-in-batches.csv"))
    assert None not in read.failures("downtime_hours")
    assert read.codes == {"batch_ends_used"}


def test_a_backlog_is_open_work_and_has_nothing_after_its_export(reader):
    read = reader.load_as_asked(*file("backlog.csv"))
    assert "a list of open work" in reader.question
    assert {start[:7] for start in read.orders("started_at")} == {"2025-08"}
    assert "only_open_orders" in read.codes


def test_subtotals_without_a_word(reader):
    read = reader.load(*file("bare-subtotals.csv"))
    assert read.failures("downtime_hours") == [0.5, 1] * 3
    assert read.findings == [(4, "subtotal"), (7, "subtotal"), (10, "subtotal")]


def test_one_row_that_happens_to_be_a_sum_stays(reader):
    log = "Date,Machine,Downtime (min),Problem\n2025-03-14,A,30,Jam\n2025-03-15,A,30,Jam\n2025-03-16,A,60,"
    assert reader.load(log).failures("downtime_hours") == [0.5, 0.5, 1]


@pytest.mark.slow
def test_a_production_day_runs_past_midnight(plant, reader):
    asked = reader.load_as_asked(*file("production-day.csv"))
    assert "history.day_starts" in reader.question
    assert asked.failures("started_at")[1:3] == ["2024-03-04T23:00:00", "2024-03-05T00:00:00"]
    plant.settings('[history]\nday_starts = "07:00"')
    plant.load(*file("production-day.csv"))
    assert plant.column("select ttr_hours from failures order by failed_at") == [1, 3, 0.5, 2.5, 0.5]


def test_jobs_on_no_device_are_set_aside_and_not_given_to_the_one_above(reader):
    read = reader.load_as_asked(*file("blank-serials.csv"))
    assert read.failures("asset") == ["ZX-11", "QK-27"]
    assert [row for row, _ in read.set_aside] == [3, 4, 5, 7, 8]
    assert "many_set_aside" in read.codes
    assert "fill_down" not in reader.question


def test_a_card_names_its_vehicle_in_the_title(reader):
    read = reader.load_as_asked(*file("fleet-card.csv"))
    assert set(read.orders("asset", "meter_unit")) == {("ZZ-001", "miles")}
    assert read.orders("kind")[:5] == ["service", "failure", "service", "failure", "service"]
    assert all(f"{code}: 1 row" in reader.question for code in ("PDI", "TYREBD", "ACCIDENT"))


def test_the_kind_follows_from_two_columns(reader):
    reader.settings("""
        [[sources]]
        columns = { kind = ["Order Type", "MaintActivityType"] }
        kinds = { failure = ["ZC*"], replacement = ["ZP*SWP"], service = ["ZP*"] }""")
    assert (
        reader.load(*file("two-type-columns.csv")).orders("kind") == ["failure", "replacement", "service"] * 2
    )


def test_a_start_long_before_the_order_was_created(reader):
    read = reader.load(*file("backdated.csv"))
    assert min(read.orders("started_at")) == "2025-01-03T00:00:00"
    assert read.findings == [(2, "backdated")]


@pytest.mark.slow
def test_error_cells_are_findings_and_no_life_spans_the_unknown_row(plant):
    plant.load(*file("error-cells.xlsx"))
    findings = plant.rows("select source_row, code from findings")
    assert {(5, "unknown_component"), (7, "unreadable_cost")} <= set(findings)
    assert plant.column("select distinct hours from lifetimes where component = 'Seal' and failed") == [720]


def test_a_row_whose_words_could_be_headers(reader):
    assert reader.load(*file("asset-named-unit.csv")).orders("age_hours", kind="running") == [1000]


def test_survivors_marked_in_a_column_of_their_own(reader):
    hours, kinds = zip(
        *reader.load(*file("censoring-flag.csv")).orders("time_to_failure_hours", "kind"), strict=True
    )
    weibull = fit(Samples.from_table(hours, failed=[kind == "failure" for kind in kinds]), "weibull")
    assert (weibull.model.shape[0], weibull.model.scale[0]) == shown("1.542", "590.6")


@pytest.mark.parametrize(
    ("header", "failed", "survived"),
    [
        ("failed", "1", "0"),
        ("failed", "True", "False"),
        ("observed", "1", "0"),
        ("event", "1", "0"),
        ("event", "True", "False"),
        ("suspended", "False", "True"),
        ("suspended", "", "X"),
        ("status", "F", "C"),
        ("state", "F", "S"),
        ("censoring", "F", "C"),
    ],
)
def test_the_ways_of_marking_survivors(reader, header, failed, survived):
    read = reader.load(
        f"asset,time_to_failure_hours,{header},quantity\nSeal,100,{failed},2\nSeal,600,{survived},3"
    )
    assert read.orders("kind", "count") == [("failure", 2), ("running", 3)]


def test_a_mark_that_could_mean_either_is_asked_about(reader):
    assert "Which lives ended in a failure?" in reader.refuses("asset,ttf_hours,flag\nA,100,1\nA,600,0")


def test_lives_watched_from_an_age(reader):
    log = "entry,time,event\n0,7,1\n2,10,0\n9,8,1\n1,3,1"
    read = reader.load_as_asked(log, "transformers.csv")
    assert read.orders("asset", "entry_hours", "time_to_failure_hours", "kind")[:2] == [
        ("transformers", None, 7, "failure"),
        ("transformers", 2, 10, "running"),
    ]
    assert read.set_aside == [(4, '"9" in "entry" is not an age below "8".')]


def test_failures_found_at_inspections(reader):
    reader.settings('[[sources]]\nasset = "Wheel"\nduration_unit = "weeks"')
    read = reader.load("lower,upper,count\n4,inf,39\n0,10,4\n10,inf,49\n10,14,2\n14,inf,5")
    assert read.orders("kind", "last_working_hours", "time_to_failure_hours", "count")[:4] == [
        ("running", None, 4 * 168, 39),
        ("failure", 0, 10 * 168, 4),
        ("running", None, 10 * 168, 49),
        ("failure", 10 * 168, 14 * 168, 2),
    ]
