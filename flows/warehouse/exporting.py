"""The public tables as Parquet or CSV files, for Power BI and Excel."""

import codecs
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import duckdb

from ..errors import BlockedError, InputError, nearest
from ..period import Period
from ..replacing import replacing
from .drafts import reading
from .tables import Table

_FOLDER = "export"
_ONLY_BY_NAME = ("raw_rows",)  # the loaded files again, cell by cell
_FRACTIONS = ("decimal", "double", "float")
_NEVER_FORMULAS = ("bigint", "boolean", "date", "hugeint", "integer", "smallint", "tinyint")


def export_tables(
    plant: Path,
    names: Sequence[str],
    folder: Path | None,
    format: Literal["parquet", "csv"],
    period: str | None,
    decimal_comma: bool,
) -> Iterator[tuple[Path, int]]:
    """Gives each file once it is whole, with its number of rows."""
    folder = folder or plant / _FOLDER
    _check_folder(folder, plant)
    period = None if period is None else str(Period.parse(period))
    with reading(plant, may_write_files=True) as warehouse:
        if period and not warehouse.is_analysed(period):
            raise InputError(f"{period} has not been analysed. Use `wearout run --period {period}`.")
        for table in _chosen(warehouse.public_tables(), names):
            rows = warehouse.select(table, period)
            path = folder / f"{table.name}.{format}"
            try:
                with replacing(path) as draft:
                    if format == "parquet":
                        rows.write_parquet(str(draft.resolve()))
                    else:
                        _write_csv(rows, draft, decimal_comma)
            except duckdb.IOException as error:
                raise BlockedError(f"{path} could not be written. Is the disk full?\n{error}") from None
            yield path, len(rows)


def _check_folder(folder: Path, plant: Path) -> None:
    if folder.is_file():
        raise InputError(f"{folder} is a file. --to takes a folder.")
    # A table could overwrite the register of its name, or be loaded as a log.
    if folder.resolve() == plant.resolve() or folder.resolve().is_relative_to((plant / "inbox").resolve()):
        raise InputError(f"Wearout reads the plant's own files from {folder}. Name another folder with --to.")


def _chosen(tables: list[Table], names: Sequence[str]) -> list[Table]:
    if not names:
        return [table for table in tables if table.name not in _ONLY_BY_NAME]
    by_name = {table.name: table for table in tables}
    for name in names:
        if name not in by_name:
            raise InputError(f'Wearout has no table "{name}". {nearest(name, by_name)}')
    return [by_name[name] for name in dict.fromkeys(names)]


def _write_csv(rows: duckdb.DuckDBPyRelation, path: Path, decimal_comma: bool) -> None:
    """Excel reads UTF-8 only after a byte order mark."""
    cells = [
        f"{_csv_cell(_quoted(name), kind.id, decimal_comma)} as {_quoted(name)}"
        for name, kind in zip(rows.columns, rows.types, strict=True)
    ]
    with TemporaryDirectory(prefix=".", dir=path.parent.resolve()) as scratch:
        plain = Path(scratch) / "table.csv"
        rows.project(", ".join(cells)).write_csv(str(plain), header=True, sep=";" if decimal_comma else ",")
        with plain.open("rb") as source, path.open("wb") as target:
            target.write(codecs.BOM_UTF8)
            shutil.copyfileobj(source, target)


def _csv_cell(column: str, kind: str, decimal_comma: bool) -> str:
    if kind in _FRACTIONS:
        return f"replace({column}::text, '.', ',')" if decimal_comma else column
    if kind == "timestamp":  # Excel shows a time with parts of a second as minutes and seconds alone
        return f"date_trunc('second', {column})"
    if kind in _NEVER_FORMULAS:
        return column
    # A spreadsheet would run such text as a formula.
    return rf"regexp_replace({column}::text, '^(\s*[=+@-]|[\t\r])', '''\1')"


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
