"""Frames to a typed, formatted workbook.

XlsxWriter makes the workbook with its styles and headers. Its own rows take ten times as long as ours, and a
large plant has a million cells or more. So the rows are made by column and put into its sheets.
Text is only ever a string, never a formula.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path

import polars as pl
import xlsxwriter

_SHEET_ROWS = 1_048_575
_CHUNK_ROWS = 50_000
_LONGEST_TEXT_UNITS = 32_767  # of UTF-16, in which an emoji or a rare Chinese character takes two
_UNIX_DAY = 25_569  # 1970-01-01, in a spreadsheet's days
_DAY_MILLISECONDS = 86_400_000
# Excel has no earlier dates than 1900, and counts a 29 February 1900 that other programs do not.
_FIRST_MOMENT = datetime(1900, 3, 1)
_WIDEST_COLUMN = 70
_ROWS_FOR_WIDTH = 200
_FORMATS = {
    "day": "yyyy-mm-dd",
    "moment": "yyyy-mm-dd hh:mm",
    "share": "0.00%",
    "amount": "#,##0.0#",
    "plain": "General",
    "text": "@",
}
_SHARE = re.compile(r"availability|reliability|share|chance|criticality|service_level|^target$")
_AMOUNT = re.compile(r"hours$|^hours|days$|(^|_)cost$|^cost_(year|advised|before|after)|^saving_per")


def write_sheets(path: Path, frames: Mapping[str, pl.DataFrame]) -> None:
    """A table too long for a sheet goes on in the next."""
    sheets = {
        name if not start else f"{name} {start // _SHEET_ROWS + 1}": frame.slice(start, _SHEET_ROWS)
        for name, frame in frames.items()
        for start in range(0, max(frame.height, 1), _SHEET_ROWS)
    }
    bodies = {
        f"xl/worksheets/sheet{number}.xml": frame for number, frame in enumerate(sheets.values(), start=1)
    }
    with (
        zipfile.ZipFile(_skeleton(sheets)) as skeleton,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in skeleton.namelist():
            if name not in bodies:
                book.writestr(name, skeleton.read(name))
                continue
            head, tail = skeleton.read(name).decode().split("</sheetData>")
            with book.open(name, "w") as sheet:
                last_row = bodies[name].height + 1
                sheet.write(
                    re.sub(r'(<dimension ref="A1(?::[A-Z]+)?)1?"', rf'\g<1>{last_row}"', head).encode()
                )
                sheet.writelines(_rows(bodies[name], _column_styles(head)))
                sheet.write(f"</sheetData>{tail}".encode())


def _skeleton(sheets: Mapping[str, pl.DataFrame]) -> io.BytesIO:
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#17486e"})
        formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        for name, frame in sheets.items():
            sheet = book.add_worksheet(name)
            for place, column in enumerate(frame):
                sheet.set_column(place, place, _width(column), formats[_kind(column)])
                sheet.write_string(0, place, column.name, heading)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, frame.height, frame.width - 1)
    return buffer


def _width(column: pl.Series) -> int:
    """In characters, with room for the heading's filter button."""
    if column.dtype == pl.String:
        longest = max(map(len, column.head(_ROWS_FOR_WIDTH).drop_nulls()), default=0)
    else:
        longest = len(_FORMATS["moment"]) if column.dtype == pl.Datetime else len("-123,456.78")
    return min(max(len(column.name) + 3, longest + 1), _WIDEST_COLUMN)


def _kind(column: pl.Series) -> str:
    if column.dtype.is_float() and _SHARE.search(column.name):
        return "share"
    if column.dtype.is_float() and _AMOUNT.search(column.name):
        return "amount"
    if column.dtype == pl.Date:
        return "day"
    if column.dtype == pl.Datetime:
        return "moment"
    return "text" if column.dtype == pl.String else "plain"


def _column_styles(head: str) -> list[str]:
    """Each column's style attribute. A cell does not inherit it."""
    columns = re.findall(r'<col min="(\d+)" max="(\d+)" width="[^"]*"(?: style="(\d+)")?', head)
    return [
        f' s="{style}"' if style else ""
        for first, last, style in columns
        for _ in range(int(last) - int(first) + 1)
    ]


def _rows(frame: pl.DataFrame, styles: list[str]) -> Iterator[bytes]:
    frame = pl.DataFrame([_as_storable(column) for column in frame])
    cells = [
        _cell(name, dtype, style).fill_null("<c/>")
        for (name, dtype), style in zip(frame.schema.items(), styles, strict=True)
    ]
    for start in range(0, frame.height, _CHUNK_ROWS):
        row = pl.concat_str(
            pl.format('<row r="{}">', pl.int_range(pl.len()) + start + 2), *cells, pl.lit("</row>")
        )
        yield frame.slice(start, _CHUNK_ROWS).select(row.str.join()).item().encode()


def _as_storable(column: pl.Series) -> pl.Series:
    """Whatever is no number, date or truth value becomes text that fits a cell."""
    if column.dtype == pl.Boolean or column.dtype.is_numeric() or column.dtype.is_temporal():
        return column
    if column.dtype == pl.List:
        column = column.cast(pl.List(pl.String)).list.join(", ")
    text = column.cast(pl.String).str.replace_all(r"[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]", "")
    # No character has fewer bytes in UTF-8 than units in UTF-16.
    if (text.str.len_bytes() > _LONGEST_TEXT_UNITS).any():
        return pl.Series(text.name, [each and _shortened(each) for each in text], pl.String)
    return text


def _shortened(text: str) -> str:
    bytes_per_unit = 2
    kept = text.encode("utf-16-le")[: _LONGEST_TEXT_UNITS * bytes_per_unit]
    return kept.decode("utf-16-le", errors="ignore")  # without the half of a character that was cut


def _cell(name: str, dtype: pl.DataType, style: str) -> pl.Expr:
    value = pl.col(name)
    if dtype == pl.Boolean:
        return pl.format('<c t="b"><v>{}</v></c>', value.cast(pl.Int8))
    if dtype.is_numeric():
        return _number_cell(value, style)
    if dtype.is_temporal():
        moment = value.cast(pl.Datetime("ms"))
        days = moment.dt.epoch("ms") / _DAY_MILLISECONDS + _UNIX_DAY
        is_early = moment < _FIRST_MOMENT
        written_out = pl.when(is_early).then(value).dt.to_string("%F" if dtype == pl.Date else "%F %T")
        return pl.when(is_early).then(_text_cell(written_out, style)).otherwise(_number_cell(days, style))
    return _text_cell(value, style)


def _number_cell(value: pl.Expr, style: str) -> pl.Expr:
    return pl.format(f"<c{style}><v>{{}}</v></c>", pl.when(value.is_finite()).then(value))


def _text_cell(text: pl.Expr, style: str) -> pl.Expr:
    text = text.str.replace_many({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
    text = text.str.replace_all(r"_(x[0-9A-Fa-f]{4}_)", "_x005F_${1}")  # which would be read as an escape
    return pl.format(f'<c{style} t="inlineStr"><is><t xml:space="preserve">{{}}</t></is></c>', text)
