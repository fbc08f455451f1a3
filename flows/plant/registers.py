"""The plant's registers, read as tolerantly as its logs. A bad value stops the run: these are settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

import polars as pl

from ..errors import InputError, RefusedError, nearest
from ..tabular import files, numbers, text
from ..tabular.dates import DateColumn
from ..tabular.tables import HeaderTest, Table, find_tables
from .settings import Objective, Settings, Source

_Type = Literal["name", "text", "date", "positive", "reading", "row", "flag", "objective"]
_DTYPES: Mapping[_Type, pl.DataType] = {
    "name": pl.String(),
    "text": pl.String(),
    "date": pl.Datetime(),
    "positive": pl.Float64(),
    "reading": pl.Float64(),
    "row": pl.Int32(),
    "flag": pl.Boolean(),
    "objective": pl.String(),
}
_EXPECTED: Mapping[_Type, str] = {
    "date": "a date, such as 2025-03-14",
    "positive": "a number above 0",
    "reading": "a number of hours",
    "row": "a row number",
    "flag": "yes or no",
    "objective": " or ".join(get_args(Objective)),
}
_SUFFIXES = (".csv", ".xlsx", ".xls", ".ods")
_FREE_COLUMNS = ("note", "notes", "comment", "description")


@dataclass(frozen=True)
class Register:
    name: str
    columns: Mapping[str, _Type]
    needed: Sequence[str] = ()  # columns that the header must have
    filled: Sequence[str] = ()  # and that every row must fill

    @property
    def schema(self) -> dict[str, pl.DataType]:
        return {"file": pl.String(), "row": pl.Int32()} | {
            name: _DTYPES[kind] for name, kind in self.columns.items()
        }


ITEMS = Register(
    "items",
    {
        "asset": "name",
        "component": "name",
        "in_service": "date",
        "retired": "date",
        "preventive_cost": "positive",
        "failure_cost": "positive",
        "cost_ratio": "positive",
        "preventive_hours": "positive",
        "objective": "objective",
        "renewed_by_repair": "flag",
    },
)
METERS = Register(
    "meters",
    {"asset": "name", "read_at": "date", "hours": "reading"},
    needed=("asset", "read_at", "hours"),
    filled=("asset", "read_at", "hours"),
)
CORRECTIONS = Register(
    "corrections",
    {
        "source_file": "text",
        "sheet": "text",
        "source_row": "row",
        "column": "text",
        "was": "text",
        "value": "text",
    },
    needed=("source_file", "source_row", "column", "was", "value"),
    filled=("source_file", "source_row", "column"),
)
_OTHER_NAMES = {
    "asset": "equipment machine mesin aset anlage equipo equipamento",
    "component": "komponen part bauteil componente",
    "read_at": "date datetime timestamp tanggal datum fecha data readingdate",
    "hours": "reading meter hourmeter meterhours operatinghours runninghours hm jam betriebsstunden horas horimetro",
    "source_file": "file",
    "source_row": "row",
}


def read_register(
    folder: Path, register: Register, settings: Settings, warn: Callable[[str], None]
) -> pl.DataFrame:
    """Typed columns, with the `file` and `row` of each line; no rows where the plant has no such register."""
    wanted = [register.name + suffix for suffix in _SUFFIXES]
    paths = sorted(path for path in folder.glob("*.*") if path.name.lower() in wanted)
    if len(paths) > 1:
        raise InputError(f"{folder} has both {paths[0].name} and {paths[1].name}. Keep one.")
    parts = [pl.DataFrame(schema=register.schema)]
    for path in paths:
        # Only an entry that names the register is about it; a catch-all is about the logs.
        source = Settings(sources=[each for each in settings.sources if each.files != "*"]).source_for(
            path.name
        )
        try:
            tables = _tables(path, register, source)
            parts += [_typed(table, path, register, source, warn) for table in tables]
        except RefusedError as error:
            raise error.in_file(path.name) from None
    return pl.concat(parts, how="diagonal_relaxed").cast(pl.Schema(register.schema))


def _column_of(header: str, register: Register) -> str | None:
    key = "".join(word for word in text.header_words(header) if word not in numbers.currency_words())
    matches = (
        name
        for name in register.columns
        if key in [name.replace("_", ""), *_OTHER_NAMES.get(name, "").split()]
    )
    return next(matches, None)


def _tables(path: Path, register: Register, source: Source) -> list[Table]:
    def accepts(cells: Sequence[str]) -> bool:
        named = {_column_of(cell, register) for cell in cells} - {None}
        return named >= set(register.needed) and (
            len(named) > 1 or (bool(named) and sum(map(bool, cells)) > 1)
        )

    rows = files.parse(files.read_bytes(path), source.encoding).rows
    tables, others = find_tables(
        rows, HeaderTest(lambda cell: _column_of(cell, register) is not None, accepts)
    )
    if not tables and (others["block"] == 0).all():
        raise InputError(f"{path}: no row names its columns. They are: {', '.join(register.columns)}.")
    return tables


def _typed(
    table: Table, path: Path, register: Register, source: Source, warn: Callable[[str], None]
) -> pl.DataFrame:
    positions: dict[str, int] = {}
    for index, header in enumerate(table.headers):
        if (name := _column_of(header, register)) and name not in positions:
            positions[name] = index
        elif header and header.lower() not in _FREE_COLUMNS:
            warn(f'{path.name}: the column "{header}" is not used. {nearest(header, register.columns)}')

    rows, cells = table.rows["source_row"], table.rows["cells"]
    is_line = cells.list.join("").str.contains(r"\S")
    if (too_wide := table.overflows).any():
        place = f"{path}, row {rows.filter(too_wide)[0]}"
        raise InputError(
            f"{place}: there are more cells than columns. Put quotes around a value with a comma."
        )
    numeric = [
        table.column(index) for name, index in positions.items() if register.columns[name] == "positive"
    ]
    dates = [
        DateColumn.of(table.column(i), table.headers[i])
        for n, i in positions.items()
        if register.columns[n] == "date"
    ]
    frame = pl.DataFrame({"row": rows}).with_columns(file=pl.lit(path.name))
    for name, index in positions.items():
        kind, column = register.columns[name], table.column(index)
        values = _parse(kind, column, table.headers[index], source, numeric, dates)
        is_stated = text.mapped(column, text.value).is_not_null() & (kind in _EXPECTED)
        if (bad := values.is_null() & is_line & (is_stated | (name in register.filled))).any():
            place, found = f"{path}, row {rows.filter(bad)[0]}", column.filter(bad)[0].strip()
            raise InputError(f'{place}: {name} is "{found}". It must be {_EXPECTED.get(kind, "filled in")}.')
        frame = frame.with_columns(values.alias(name))
    return frame.filter(is_line)


def _parse(
    kind: _Type,
    cells: pl.Series,
    header: str,
    source: Source,
    numeric: list[pl.Series],
    dates: list[DateColumn],
) -> pl.Series:
    match kind:
        case "name" | "text":
            return text.mapped(cells, text.name if kind == "name" else text.clean)
        case "flag":
            return text.mapped(cells, text.flag)
        case "objective":
            return text.mapped(
                cells,
                lambda cell: pl.when(text.words(cell).is_in(get_args(Objective))).then(text.words(cell)),
            )
        case "date":
            parsed = DateColumn.of(cells, header).parse(source.date_order, dates)
            moment = pl.col("day").cast(pl.Datetime) + pl.duration(seconds=pl.col("seconds").fill_null(0))
            return parsed.select(pl.when(~pl.col("unreadable")).then(moment)).to_series()
        case _:
            number = pl.col("number")
            is_row = number.is_between(1, 2**31 - 1) & (number == number.floor())
            valid = {"positive": number > 0, "reading": number >= 0, "row": is_row}[kind]
            return (
                numbers.amounts(cells, header, source.decimal_mark, numeric)
                .select(pl.when(valid).then(number))
                .to_series()
            )
