"""Workbooks (xlsx, xls, ods) to sheets of text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree

import fastexcel
import polars as pl
import python_calamine

from ..errors import refuse
from . import limits
from .sheet import LIKE_THOUSANDS, Merge, Sheet, from_columns

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ERROR_CELL = re.compile(
    r'c r="([A-Z]+)([0-9]+)"[^>]* t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>(#[^<]*)</v>'
)
ErrorCell = tuple[int, int, str]  # column and row from 0, and its text
_DAMAGE = (fastexcel.FastExcelError, python_calamine.CalamineError, zipfile.BadZipFile, zlib.error)


def read(data: bytes) -> list[Sheet]:
    try:
        merges, has_errors = _survey_zip(data) if data.startswith(ZIP_MARK) else (_excel_merges(data), False)
        book = fastexcel.read_excel(data)
        errors = _error_cells(data) if has_errors else {}
        sheets = (
            (name, _with_errors(_columns(book, name), errors.get(name, []))) for name in book.sheet_names
        )
        return [
            from_columns(name, columns, merges.get(name, [])) for name, columns in sheets if columns.width
        ]
    except (*_DAMAGE, ElementTree.ParseError, EOFError, RuntimeError, KeyError) as error:
        raise refuse("damaged", cause=str(error).partition("\n")[0]) from None


def _columns(book: fastexcel.ExcelReader, name: str) -> pl.DataFrame:
    # All as text: type inference would drop a text id that follows many numeric ones.
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not sheet.width:
        return pl.DataFrame()
    columns = sheet.to_polars()
    skipped = sheet.selected_columns[0].absolute_index
    doubtful = [column.name for column in columns if column.str.contains(LIKE_THOUSANDS).any()]
    if doubtful:
        # Read as booleans, only the cells stored as numbers have a value.
        numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
        columns = columns.with_columns(
            pl.when(numbers[column].is_not_null() & pl.col(column).str.contains(LIKE_THOUSANDS))
            .then(pl.col(column) + "0")
            .otherwise(column)
            .alias(column)
            for column in doubtful
        )
    return columns.select(*(pl.lit("").alias(f"blank {index}") for index in range(skipped)), pl.all())


def _survey_zip(data: bytes) -> tuple[dict[str, list[Merge]], bool]:
    """Check the limits before any reader allocates. Returns the merged cells, and whether any cell holds an error."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_MEGABYTES * 10**6:
            raise refuse("unpacks_too_large", limit=limits.UNPACKED_MEGABYTES)
        names = archive.namelist()
        if "content.xml" in names:
            return _ods_merges(archive), False
        if not any(name.lower().startswith("xl/") for name in names):
            raise refuse("not_a_table")
        has_merges = has_errors = False
        for name in filter(re.compile(r"(?i)xl/worksheets/[^/]+$").match, names):
            xml = archive.read(name)
            _check_sheet(xml)
            has_merges |= b"mergeCell " in xml
            has_errors |= b' t="e"' in xml
    return _excel_merges(data) if has_merges else {}, has_errors


def _error_cells(data: bytes) -> dict[str, list[ErrorCell]]:
    """By sheet. The readers of workbooks show an error such as #N/A as a blank, which hides that a value was lost."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
        errors = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            found = _ERROR_CELL.findall(archive.read(paths[link]).decode("utf-8", "replace"))
            errors[sheet.get("name", "")] = [
                (_column_number(letters) - 1, int(row) - 1, text) for letters, row, text in found
            ]
        return errors


def _with_errors(columns: pl.DataFrame, errors: list[ErrorCell]) -> pl.DataFrame:
    by_column: dict[int, dict[int, str]] = {}
    for column, row, text in errors:
        if column < columns.width and row < columns.height:
            by_column.setdefault(column, {})[row] = text
    return columns.with_columns(
        columns.to_series(column).clone().scatter(list(cells), list(cells.values()))
        for column, cells in by_column.items()
    )


def _column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _check_sheet(xml: bytes) -> None:
    """Refuse a sheet whose cells lie too far apart."""
    filled = pl.Series([xml.decode("utf-8", "replace")]).str.extract_all(
        r'c r="[A-Z]+[0-9]+"[^>]*[^/>]>|c r="\w+">'
    )[0]
    if not filled.is_empty():
        width = max(map(_column_number, filled.str.extract(r"([A-Z]+)").unique()))
        _check_size(int(re.findall(r"[0-9]+", filled[-1])[0]), width)


def _check_size(height: int, width: int) -> None:
    if width > limits.COLUMNS:
        raise refuse("too_many_columns", limit=limits.COLUMNS)
    if height * width > limits.SHEET_CELLS:
        raise refuse("too_many_cells", limit=f"{limits.SHEET_CELLS:,}")


def _excel_merges(data: bytes) -> dict[str, list[Merge]]:
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        sheet.name: [
            Merge(column, top, bottom)
            for (top, column), (bottom, _) in book.get_sheet_by_name(sheet.name).merged_cell_ranges or []
            if bottom > top
        ]
        for sheet in book.sheets_metadata
        if sheet.typ == python_calamine.SheetTypeEnum.WorkSheet
    }


def _ods_merges(archive: zipfile.ZipFile) -> dict[str, list[Merge]]:
    merges: dict[str, list[Merge]] = {}
    for sheet, row, column, cell in _ods_cells(archive):
        if (rows := _ods_count(cell, "number-rows-spanned")) > 1:
            merges.setdefault(sheet, []).append(Merge(column, row, row + rows - 1))
    return merges


def _ods_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int, ElementTree.Element]]:
    """Each filled cell with its place. The format repeats rows and cells by a count, so sizes are checked here."""
    sheet = ""
    row = width = 0
    with archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, events=("start", "end")):
            if event == "start" and element.tag == _ODS_TABLE + "table":
                sheet = element.get(_ODS_TABLE + "name", "")
                row = width = 0
            elif event == "end" and element.tag == _ODS_TABLE + "table-row":
                column = 0
                rows = _ods_count(element, "number-rows-repeated")
                for cell in element:
                    columns = _ods_count(cell, "number-columns-repeated")
                    if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                        width = max(width, column + columns)
                        _check_size(row + rows, width)
                        yield sheet, row, column, cell
                    column += columns
                row += rows
                element.clear()


def _ods_count(element: ElementTree.Element, attribute: str) -> int:
    text = element.get(_ODS_TABLE + attribute, "")
    return int(text) if text.isdecimal() else 1
