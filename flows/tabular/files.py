"""A file of any supported format, told by its content, to rows of text cells."""

import io
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from ..errors import refuse
from . import decoding, delimited, limits, markup, workbooks
from .sheet import CELL_JOINER, LIKE_THOUSANDS, Sheet, from_columns

_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


@dataclass(frozen=True)
class RawFile:
    rows: pl.DataFrame  # as `Sheet.rows` gives them
    format: str  # in words, for the user to check


def check_file(path: Path) -> None:
    if path.is_dir():
        raise refuse("is_folder")
    if not path.exists():
        raise refuse("missing")
    if path.stat().st_size > limits.FILE_MEGABYTES * 10**6:
        raise refuse("too_large", limit=limits.FILE_MEGABYTES)


def read_bytes(path: Path) -> bytes:
    try:
        check_file(path)
        return path.read_bytes()
    except OSError as error:
        raise refuse("unreadable", cause=error.strerror) from None


def parse(data: bytes, encoding: str | None = None) -> RawFile:
    sheets, description = _sheets(data, encoding)
    if not sheets:
        raise refuse("empty")
    return RawFile(pl.concat(_checked(sheet).rows() for sheet in sheets), description)


def _checked(sheet: Sheet) -> Sheet:
    if (sheet.cells.list.len() > limits.COLUMNS).any():
        raise refuse("too_many_columns", limit=limits.COLUMNS)
    cell = pl.element()
    is_odd = (cell.str.len_bytes() > limits.CELL_CHARACTERS) | cell.str.contains(CELL_JOINER, literal=True)
    if not sheet.cells.list.eval(is_odd).list.any().any():
        return sheet
    if (too_long := sheet.cells.list.eval(cell.str.len_chars() > limits.CELL_CHARACTERS).list.any()).any():
        raise refuse("cell_too_long", row=too_long.arg_true()[0] + 1, limit=f"{limits.CELL_CHARACTERS:,}")
    return replace(sheet, cells=sheet.cells.list.eval(cell.str.replace_all(CELL_JOINER, " ", literal=True)))


def _sheets(data: bytes, encoding: str | None) -> tuple[list[Sheet], str]:
    if data.startswith((workbooks.ZIP_MARK, workbooks.XLS_MARK)):
        return workbooks.read(data), "a workbook"
    if data.startswith(b"PAR1"):
        return [_parquet(data)], "Parquet"
    text, encoding = decoding.decode(data, encoding)
    if text.isspace() or not text:
        return [], ""
    if markup.is_markup(text):
        if not (sheets := markup.read(text)):
            raise refuse("not_a_table")
        return sheets, "a table in HTML or XML"
    cells, separator = delimited.split(text)
    return [Sheet("", cells)], f"{encoding} text with {_SEPARATOR_NAMES.get(separator, repr(separator))}"


def _parquet(data: bytes) -> Sheet:
    try:
        shape = pl.scan_parquet(io.BytesIO(data))
        if shape.select(pl.len()).collect().item() * len(shape.collect_schema()) > limits.SHEET_CELLS:
            raise refuse("too_many_cells", limit=f"{limits.SHEET_CELLS:,}")
        table = shape.collect()
    except (pl.exceptions.PolarsError, OSError) as error:
        raise refuse("damaged", cause=str(error).partition("\n")[0]) from None
    columns = pl.DataFrame([_as_text(column) for column in table])
    return from_columns("", pl.concat([pl.DataFrame({name: [name] for name in table.columns}), columns]))


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Duration:
        return column.dt.total_seconds().cast(pl.String) + " s"
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return column.clear(len(column)).cast(pl.Null).cast(pl.String)
    text = column.cast(pl.String)
    return text.str.replace(LIKE_THOUSANDS, "${0}0") if column.dtype.is_numeric() else text


def name_of(path: Path) -> str:
    """A name that the system could not decode is still kept as text."""
    return path.name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
