"""One log, saved in the ways that people save files, gives the same tables."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from html import escape

import polars as pl
import pytest
import xlsxwriter
import xlwt

HEADER = ["Order", "Asset", "Start", "Downtime (h)", "Cost", "Description"]
ROWS = [
    [4711, "Lüfter 1", datetime(2025, 3, 4, 8, 0), 1.125, 1234.5, 'Lager, 2" Welle'],
    [4712, "Lüfter 1", datetime(2025, 3, 20, 23, 30), 26.5, 80.0, "Riemen; gerissen"],
    [4713, "Presse", datetime(2025, 4, 2, 0, 0), 0.75, 15000.0, "Öl & <Filter>"],
]
EXPECTED = [(str(order), asset, start.isoformat(), *rest) for order, asset, start, *rest in ROWS]


def text(separator=",", encoding="utf-8", dates="%Y-%m-%d %H:%M", marks=",.", title="", newline="\r\n"):
    def cell(value):
        if isinstance(value, float):
            return f"{value:,}".translate(str.maketrans(",.", marks))
        return value.strftime(dates) if isinstance(value, datetime) else value

    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=newline).writerows(
        [HEADER, *(map(cell, row) for row in ROWS)]
    )
    return (title + buffer.getvalue()).encode(encoding)


def xlsx(**options):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy hh:mm", **options}) as book:
        book.add_worksheet("Machines").write_row(0, 0, ["Asset", "Description", "Type", "Status", "Cost"])
        book.worksheets()[0].write_row(1, 0, ["Presse", "Big press", "Hydraulic", "In use", 90000])
        sheet = book.add_worksheet("Log")
        sheet.merge_range("B1:E1", "Breakdowns")
        for number, row in enumerate([HEADER, *ROWS], start=2):
            sheet.write_row(number, 1, row)
        sheet.write(4, 4, timedelta(hours=26.5), book.add_format({"num_format": "[h]:mm"}))
    return buffer.getvalue()


def xls():
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Log")
    sheet.write_merge(1, 2, 1, 1, "Lüfter 1")
    for number, row in enumerate([HEADER, *ROWS]):
        for column, value in enumerate(row):
            if value != "Lüfter 1":
                sheet.write(
                    number,
                    column,
                    value,
                    xlwt.easyxf(num_format_str="D/M/YY h:mm" if isinstance(value, datetime) else "General"),
                )
    book.save(buffer)
    return buffer.getvalue()


def markup(cell, row_tag):
    """The first asset's cell is merged over two rows."""
    rows = (
        "".join(cell(value, number if column == 1 else 0) for column, value in enumerate(row))
        for number, row in enumerate([HEADER, *ROWS])
    )
    return "".join(f"<{row_tag}>{row}</{row_tag}>" for row in rows)


def ods():
    def cell(value, merged):
        if merged == 2:
            return "<table:covered-table-cell/>"
        kind = {datetime: '"date" office:date-value="{:%Y-%m-%dT%H:%M:%S}"', str: '"string"'}.get(
            type(value), '"float" office:value="{}"'
        )
        span = ' table:number-rows-spanned="2"' * (merged == 1)
        return f"<table:table-cell{span} office:value-type={kind.format(value)}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    blank = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    table = f'<table:table table:name="Log">{markup(cell, "table:table-row")}{blank}</table:table>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", '<manifest:manifest xmlns:manifest="m"/>')
        body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return buffer.getvalue()


def html():
    def cell(value, merged):
        return (
            "" if merged == 2 else f"<td rowspan={1 + (merged == 1)}><font>{escape(str(value))}</font></td>"
        )

    return f"<html><body><table>{markup(cell, 'tr')}</table></body></html>".encode()


def excel_xml():
    def cell(value, merged):
        kind = {datetime: "DateTime", str: "String"}.get(type(value), "Number")
        place = ' ss:Index="3"' if kind == "DateTime" else ' ss:MergeDown="1"' * (merged == 1)
        shown = f"{value.isoformat()}.000" if kind == "DateTime" else escape(str(value))
        return "" if merged == 2 else f'<Cell{place}><Data ss:Type="{kind}">{shown}</Data></Cell>'

    return f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="Log"><Table>{markup(cell, "Row")}</Table></Worksheet></Workbook>'.encode()


def parquet():
    buffer = io.BytesIO()
    pl.DataFrame(ROWS, schema=HEADER, orient="row").write_parquet(buffer)
    return buffer.getvalue()


SAVED = {
    "csv": text,
    "german excel": lambda: text(";", "cp1252", "%d.%m.%Y %H:%M", ".,"),
    "american": lambda: text(dates="%m/%d/%y %I:%M %p", encoding="utf-8-sig"),
    "unicode text": lambda: text("\t", "utf-16", "%d %B %Y %H.%M", " ,"),
    "bars and a title": lambda: text("|", title="Breakdowns, hall 2\nExported 2025-05-01\n\n", newline="\r"),
    "a separator line": lambda: text(";", title="sep=;\n"),
    "xlsx": xlsx,
    "xlsx from an old mac": lambda: xlsx(date_1904=True),
    "xls": xls,
    "ods": ods,
    "html": html,
    "excel xml": excel_xml,
    "parquet": parquet,
}


@pytest.mark.parametrize("way", SAVED)
def test_the_format_is_told_by_content(reader, way):
    read = reader.load(SAVED[way](), "export.xls")
    assert read.orders("order_id", "asset", "started_at", "downtime_hours", "cost", "description") == EXPECTED
    assert read.file.notes.is_empty()


def book(sheets, merges=()):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for cells in merges:
                sheet.merge_range(cells, "")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


@pytest.mark.slow
def test_a_merged_cost_or_duration_counts_once(plant):
    rows = [
        ["Date", "Asset", "Component", "Downtime (h)", "Cost"],
        ["2025-03-14", "P1", "Seal", 3, 100],
        [None, None, "Motor"],
    ]
    plant.load(book({"Log": rows}, ["A2:A3", "B2:B3", "D2:D3", "E2:E3"]))
    assert plant.one("select failures, downtime_hours, cost from kpis") == (2, 3, 100)


def test_a_sheet_for_each_machine(reader):
    reader.settings('[[sources]]\nasset = "Press {sheet}"')
    read = reader.load(book({name: [["Date", "Problem"], ["2025-03-14", "Jam"]] for name in "AB"}))
    assert read.failures("asset") == ["Press A", "Press B"]


@pytest.mark.slow
def test_a_sheet_that_repeats_the_others_adds_nothing(plant):
    header, march, april = ["Date", "Asset", "Cost"], ["2025-03-14", "P1", 5], ["2025-04-14", "P1", 7]
    plant.load(book({"March": [header, march], "April": [header, april], "All": [header, march, april]}))
    assert plant.one("select count(*), sum(cost) from work_orders") == (2, 12)


def test_dated_rows_under_no_known_header_are_not_passed_over_in_silence(reader):
    rows = [["2025-03-14", "P1", "Jam"], ["2025-03-15", "P1", "Jam"]]
    read = reader.load(
        book({"Good": [["Date", "Asset", "Problem"], *rows], "Odd": [["Kapan", "Apa", "Kenapa"], *rows]})
    )
    assert read.file.notes.select("sheet", "source_row", "code").rows() == [("Odd", 2, "unread_rows")]


def test_a_schedule_beside_the_log_is_not_failures(reader):
    schedule = [
        ["Machine", "Task", "Due Date"],
        ["P1", "Grease", "2025-03-20"],
        ["P2", "Grease", "2025-03-21"],
    ]
    read = reader.load(book({"Log": [["Date", "Machine"], ["2025-03-14", "P1"]], "Plan": schedule}))
    assert read.failures("sheet") == ["Log"]
    assert read.file.notes.select("sheet", "code").rows() == [("Plan", "unread_rows")]


def test_the_log_stands_on_a_sheet_with_unknown_headers_beside_a_list_of_machines(reader):
    machines = [["Asset", "Date"], ["KN-01", "2011-03-14"], ["KN-02", "2012-05-20"]]
    stops = [
        [f"KN-0{day % 2 + 1}", f"2025-03-{day:02} 08:00", f"2025-03-{day:02} 09:00"] for day in range(1, 25)
    ]
    read = reader.load_as_asked(
        book({"List": machines, "Kazi": [["Mtambo", "Ilianza", "Iliisha"], *stops]}), "a.xlsx"
    )
    assert read.failures("sheet", "downtime_hours") == [("Kazi", 1)] * 24
    reader.settings('[[sources]]\nsheets = "Jobs"')
    assert "the file has only List" in reader.refuses(book({"List": machines}))


def test_a_sheet_of_planned_work_with_a_table_of_its_own_is_not_failures(reader):
    services = [["Machine", "Date", "Done by"], ["P1", "2025-03-20", "Ann"], ["P2", "2025-03-21", "Lee"]]
    sheets = {"Log": [["Date", "Machine"], ["2025-03-14", "P1"]], "Preventive": services}
    assert reader.load_as_asked(book(sheets), "a.xlsx").failures("sheet") == ["Log"]
