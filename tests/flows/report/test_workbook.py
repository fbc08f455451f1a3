import shutil
import zipfile
from datetime import date, datetime

import duckdb
import polars as pl
import pytest
from python_calamine import CalamineWorkbook

from support import PlantFolder
from wearout.flows.plant.folder import Plant
from wearout.flows.report import workbook, xlsx
from wearout.flows.wording import Wording


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_every_table_is_there_in_full(substation):
    book = sheets(substation.path / "reports/2006-12/tables.xlsx")
    for table, _ in substation.rows("tables"):
        if table not in ("raw_rows", "runs"):
            assert len(book.get(table, [[]])) - 1 == substation.one(f"select count(*) from {table}"), table
    header, *rows = book["schedule"]
    job = next(dict(zip(header, row, strict=True)) for row in rows if row[1] == "Tap Changer")
    assert (job["description"], job["interval_hours"], job["due_on"]) == (
        "Do the 2-hour repair early, every 10 days (240 h of running)",
        240,
        date(2006, 12, 24),
    )


def test_cells_keep_their_types_and_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_SHEET_ROWS", 4)
    texts = ["=1+1", "<b>&amp;</b>", " 007 ", "_x000D_", "a\x1bb\n泵"]
    moment = datetime(2025, 3, 14, 8, 30)
    frame = pl.DataFrame(
        {"text": texts, "gap": None, "share": [0.5, None, float("nan"), -1e-9, 1], "at": moment, "is": True}
    )
    xlsx.write_sheets(tmp_path / "book.xlsx", {"table": frame, "empty": frame.clear()})
    book = sheets(tmp_path / "book.xlsx")
    rows = book["table"][1:] + book["table 2"][1:]
    assert [row[0] for row in rows] == [*texts[:4], "ab\n泵"]
    assert [row[2] for row in rows] == [0.5, "", "", pytest.approx(-1e-9), 1]
    assert rows[0][3:] == [moment, True]
    assert book["empty"] == [frame.columns]
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "book.xlsx").read("xl/worksheets/sheet1.xml")


def test_dates_that_spreadsheets_count_wrongly_are_written_as_text(tmp_path):
    moments = [datetime(1899, 12, 30, 8, 30), datetime(1900, 2, 28), datetime(1900, 3, 1, 6), None]
    frame = pl.DataFrame({"at": moments}).with_columns(day=pl.col("at").dt.date(), number=1)
    xlsx.write_sheets(tmp_path / "book.xlsx", {"table": frame})
    assert sheets(tmp_path / "book.xlsx")["table"][1:] == [
        ["1899-12-30 08:30:00", "1899-12-30", 1],
        ["1900-02-28 00:00:00", "1900-02-28", 1],
        [datetime(1900, 3, 1, 6), date(1900, 3, 1), 1],
        ["", "", 1],
    ]


def test_long_text_is_cut_as_excel_counts_it(tmp_path):
    """A cell holds 32,767 units of UTF-16, and this character takes two."""
    frame = pl.DataFrame({"text": ["𩸽" * 20_000, None, "泵" * 40_000, "a" + "𩸽" * 16_383]})
    xlsx.write_sheets(tmp_path / "book.xlsx", {"table": frame})
    texts = [text for [text] in sheets(tmp_path / "book.xlsx")["table"][1:]]
    assert texts == ["𩸽" * 16_383, "", "泵" * 32_767, "a" + "𩸽" * 16_383]


@pytest.mark.parametrize(
    ("setting", "has_earlier_reports", "keeps_long_tables"),
    [(None, False, False), ("keep", False, True), (None, True, True), ("export", True, False)],
)
def test_a_large_plant_leaves_its_long_tables_to_export_unless_it_had_them_or_asks(
    substation, tmp_path, monkeypatch, setting, has_earlier_reports, keeps_long_tables
):
    monkeypatch.setattr(workbook, "_MOST_CELLS", 4000)  # by which the substation is large
    plant = PlantFolder(tmp_path)
    shutil.copy(substation.path / "warehouse.duckdb", tmp_path)
    plant.settings(f'workbook.long_tables = "{setting}"' if setting else "")
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute("update internal.origin set has_earlier_reports = ?", [has_earlier_reports])
    workbook.write_workbook(Plant.open(tmp_path), "2006-12", Wording("en", None), tmp_path / "book.xlsx")
    book = sheets(tmp_path / "book.xlsx")
    assert {"schedule", "yearly", "recommendations", "pareto", "findings"} <= book.keys()
    assert ("fits" in book) == keeps_long_tables
    [holds] = [holds for name, _, holds in book["about"] if name == "fits"]
    assert ("wearout export fits" in holds) != keeps_long_tables
