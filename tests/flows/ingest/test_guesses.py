"""Exports that the headers do not explain. Each is read rightly, or refused with settings that read it rightly."""

import random
from contextlib import suppress

import polars as pl
import pytest

from benchmarks.exports import invent, layouts
from benchmarks.reading import figures, is_right
from support import EXPORTS, SUBSTATION_LOG
from wearout.flows.errors import RefusedError
from wearout.flows.ingest.asking.refusals import OpenQuestionError, choose_for_new_file
from wearout.flows.ingest.file_records import RawLog, read_records
from wearout.flows.plant.settings.plant import Settings
from wearout.flows.tabular import files

LAYOUTS = layouts()
# One for each rule. benchmarks/reading.py reads them all.
ASKED = {
    "sap_orders_with_own_types": "a plan raised them",
    "sap_types_the_other_way_round": "The rows belie",
    "maximo_with_long_paperwork": "Which is the downtime?",
    "hospital_devices": "may be a kind of asset",
    "packaging_stops": "Are they different assets?",
    "planned_flag": 'it is yes under "Is Planned"',
    "unknown_language_with_types": "they recur every",
    "no_header": "most name a fault",
    "cluster_nodes": 'asset = ["cluster", "node"]',
    "sheet_per_machine": 'asset = "{sheet}"',
    "sheet_per_kind": 'kind = "{sheet}"',
    "asset_written_once": "fill_down = true",
    "date_written_once": "fill_down = true",
    "vehicle_card_with_labels": "kind_words",
    "type_is_the_kind_of_asset": 'class = "Type"',
    "swapped_start_and_end": "comes before the start",
    "wide_export": "is only a deadline",
    "losses_in_columns": "needs_downtime = true",
    "orders_with_and_without_stops": "needs_downtime = true",
    "orders_with_a_pm_number": "Did a plan raise those?",
    "order_numbers_tell_the_type": "Do the letters give the type?",
    "rejected_requests": 'status = "Outcome"',
    "flag_that_only_says_stopped": 'breakdown = ""',
    "export_date_in_every_row": "hardly varies",
    "equipment_is_the_kind": 'asset = ["Equipment", "No."]',
    "readings_with_a_flag": 'kind = "fault_detected"',
}


@pytest.mark.parametrize("name", ASKED)
@pytest.mark.slow
def test_the_settings_of_a_refusal_give_the_truth(reader, name):
    export = invent(LAYOUTS[name])
    read = reader.load_as_asked(export.data, export.name)
    assert is_right(figures(read.file), export.truth)
    assert ASKED[name] in reader.question
    assert "guessed" in read.codes


@pytest.mark.parametrize("name", ["year_in_the_title", "sheet_per_month_with_days", "unix_times"])
def test_what_the_cells_settle_needs_no_question(reader, name):
    export = invent(LAYOUTS[name])
    read = reader.load(export.data, export.name)
    assert is_right(figures(read.file), export.truth)


@pytest.mark.parametrize("header", ["Mtambo,Ilianza,Iliisha\n", ",,\n", ""])
def test_asset_start_and_end_without_a_known_header(reader, header):
    rows = "".join(f"KN-0{day % 2},2025-03-{day} 08:10,2025-03-{day} 09:40\n" for day in range(13, 19))
    read = reader.load(header + rows)
    assert read.failures("asset", "downtime_hours") == [("KN-01", 1.5), ("KN-00", 1.5)] * 3
    assert read.codes == {"read_by_cells"}


def test_a_column_of_lists_is_not_the_asset(reader):
    rows = "".join(f'"[a{day}, b1]",srv-0{day % 3},2025-03-{day}\n' for day in range(13, 22))
    assert len(set(reader.load_as_asked("Equipment,Host,Failure date\n" + rows).failures("asset"))) == 3
    assert "holds lists" in reader.question


def test_of_two_texts_the_one_about_faults_is_the_description(reader):
    read = reader.load("""
        Equipment,Description,Date,Job text
        P1,Boiler feed pump,2025-03-14,Gland leaking
        P1,Boiler feed pump,2025-04-14,Bearing noisy
        P1,Boiler feed pump,2025-05-14,Motor tripped""")
    assert read.failures("description") == ["Gland leaking", "Bearing noisy", "Motor tripped"]


def test_a_fault_that_recurs_regularly_is_still_a_fault(reader):
    rows = "".join(f"P1,2025-{month:02}-14,Belt\n" for month in range(1, 13))
    assert len(reader.load("Asset,Date,Description\n" + rows + "P1,2025-03-20,Motor").failures("asset")) == 13


def test_paper_machines_are_not_preventive_maintenance(reader):
    rows = "".join(f"PM {day % 2 + 1},2025-03-{day},Zone {day % 3}\n" for day in range(13, 25))
    assert set(reader.load("Machine,Date,Where\n" + rows).failures("asset")) == {"PM 1", "PM 2"}


def test_assets_down_for_most_of_their_lives(reader):
    rows = "".join(f"P1,2025-03-{day:02} 08:00,2025-04-{day:02} 09:{day:02}\n" for day in range(1, 29, 2))
    assert set(reader.load_as_asked("Asset,Start,End\n" + rows).failures("downtime_hours")) == {None}
    assert "down for over half of the time" in reader.question


def test_a_list_of_part_changes_is_not_taken_for_failures(reader):
    rows = "".join(f"2025-03-{day},{day % 3},comp{day % 2}\n" for day in range(13, 25))
    assert set(reader.load_as_asked("datetime,machineID,comp\n" + rows, "maint.csv").orders("kind")) == {
        "replacement"
    }


def test_dates_that_a_spreadsheet_swapped_are_swapped_back(reader):
    dates = ["2025-01-03", "2025-05-03", "2025-09-03", "14/03/2025", "20/03/2025", "27/03/2025"]
    read = reader.load_as_asked("Asset,Date\n" + "".join(f"P1,{date}\n" for date in dates))
    assert [start[5:10] for start in read.failures("started_at")] == [
        "03-01",
        "03-05",
        "03-09",
        "03-14",
        "03-20",
        "03-27",
    ]


def test_every_open_question_is_asked_at_once(reader):
    read = reader.load_as_asked("""
        Asset,Date,Type,Downtime,Cost,Text
        P1,03/01/2025,ZCR,90,1.250,Seal leaking
        P1,03/04/2025,ZPR,30,2.500,Monthly service
        P1,03/09/2025,ZCR,120,1.750,Belt torn""")
    assert all(f"\n{number}. " in reader.question for number in (1, 2, 3, 4))
    assert read.failures("started_at", "downtime_hours", "cost") == [
        ("2025-03-01T00:00:00", 1.5, 1250),
        ("2025-03-09T00:00:00", 2, 1750),
    ]


SAMPLES = [
    SUBSTATION_LOG,
    *(EXPORTS / name for name in ("maximo.csv", "night-shift.csv", "export-march.csv")),
]


def disguised(header, chance):
    """All names blank or unknown, one or two of them, or two swapped."""
    names = list(header)
    places = chance.sample(range(len(names)), 2)
    way = chance.randrange(4)
    if way == 0:
        return [
            chance.choice(["", f"Zq{'xyzw'[place % 4]}{'aeiou'[place % 5]}"]) for place in range(len(names))
        ]
    if way == 1:
        return ["" if place in places[: chance.randint(1, 2)] else name for place, name in enumerate(names)]
    names[places[0]], names[places[1]] = names[places[1]], names[places[0]]
    return names


def loaded(name, rows):
    read = read_records(RawLog(name, rows), Settings(), choose_for_new_file)
    return figures(read), read.records["source_row"].min()


@pytest.mark.slow
def test_hidden_or_swapped_headers_never_load_with_a_wrong_figure():
    chance = random.Random(14)
    loads = []
    for path in SAMPLES:
        rows = files.parse(path.read_bytes()).rows
        truth, first_row = loaded(path.name, rows)
        lines = rows["cells"].to_list()
        header = lines[first_row - 2]
        for names in (disguised(header, chance) for _ in range(10)):
            cells = pl.Series([names if line == header else line for line in lines])
            with suppress(OpenQuestionError, RefusedError):
                loads.append((names, loaded(path.name, rows.with_columns(cells=cells))[0], truth))
    assert loads  # most are refused, but not all
    assert [(names, found) for names, found, truth in loads if found != truth] == []


@pytest.mark.parametrize("header", ["Code", "Order type"])
def test_codes_that_sort_the_rows_as_their_texts_do_are_the_type(reader, header):
    reader.load_as_asked(f"""
        Unit,Date,{header},Text
        P-101,2025-04-03,ZC,seal leaking
        P-102,2025-04-05,ZP,monthly lubrication
        P-101,2025-05-02,ZC,bearing failed
        P-102,2025-05-05,ZP,monthly lubrication""")
    assert 'kinds = { failure = ["ZC"], service = ["ZP"] }' in reader.question


@pytest.mark.parametrize("header", ["Downtime code", "Downtime %", "No. of breakdown"])
def test_a_code_or_a_share_is_no_downtime(reader, header):
    read = reader.load(f"Asset,Failure date,{header}\nP1,2025-03-14,12\nP1,2025-03-15,31")
    assert read.failures("downtime_hours") == [None, None]


def test_a_guessed_downtime_must_pass_the_checks_too(reader):
    rows = "".join(f"P1,2025-03-{day},Leak,{7_000 + 20 * day}\n" for day in range(13, 28))
    read = reader.load_as_asked("Asset,Date,Fault,Clock Hrs\n" + rows)
    assert set(read.failures("downtime_hours")) == {None}
