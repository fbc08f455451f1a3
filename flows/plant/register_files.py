"""Reading a register as tolerantly as a log. A bad value stops the run: registers are settings."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl

from ..errors import InputError, RefusedError, nearest
from ..tabular import files, numbers, text
from ..tabular.dates import DateColumn
from ..tabular.tables import HeaderTest, Table, find_tables
from . import fields
from .registers import Register
from .settings.plant import Settings
from .settings.sources import Source

_SUFFIXES = (".csv", ".xlsx", ".xls", ".ods")
_FREE_COLUMNS = ("note", "notes", "comment", "description")
_OTHER_NAMES = {
    "asset": "equipment machine mesin aset anlage equipo equipamento",
    "component": "komponen part bauteil componente",
    "read_at": "date datetime timestamp tanggal datum fecha data readingdate",
    "hours": "reading meter hourmeter meterhours operatinghours runninghours hm jam betriebsstunden horas horimetro",
    "km": "odometer odometerkm kilometer kilometers kilometres kilometerstand kilometraje quilometragem odometro",
    "miles": "mileage odometermiles",
    "cycles": "siklus zyklen ciclos",
    "distributions": "distribution",
    "shape": "beta",
    "scale": "eta",
    "mean": "mtbf mttf",
    "time_unit": "unit units",
    "labour_cost_per_hour": "laborcostperhour",
    "decided_on": "date tanggal",
    "decision": "status",
    "source_file": "file",
    "source_row": "row",
}


def paths_of(folder: Path, register: Register) -> list[Path]:
    wanted = [register.name + suffix for suffix in _SUFFIXES]
    return sorted(path for path in folder.glob("*.*") if path.name.lower() in wanted)


def read_register(
    folder: Path, register: Register, settings: Settings, warn: Callable[[str], None]
) -> pl.DataFrame:
    """Typed columns, with the `file` and `row` of each line; no rows where the plant has no such register."""
    paths = paths_of(folder, register)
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
    lines = pl.concat(parts, how="diagonal_relaxed").cast(pl.Schema(register.schema))
    for is_wrong, problem in register.faults:
        refuse_first(lines, is_wrong, problem)
    return lines


def _column_of(header: str, register: Register) -> str | None:
    key = "".join(word for word in text.header_words(header) if word not in numbers.currency_words())
    spellings = {name: name.replace("_", "") for name in register.columns}
    matches = [name for name, spelling in spellings.items() if key == spelling]
    matches += [name for name in register.columns if key in _OTHER_NAMES.get(name, "").split()]
    return next(iter(matches), None)


def _tables(path: Path, register: Register, source: Source) -> list[Table]:
    rows = files.parse(files.read_bytes(path), source.encoding).rows

    def find(least_named: int) -> tuple[list[Table], pl.DataFrame]:
        def accepts(cells: Sequence[str]) -> bool:
            named = {_column_of(cell, register) for cell in cells} - {None}
            has_values = any(re.fullmatch(r"[\d.,%/: -]+|yes|no", cell, re.IGNORECASE) for cell in cells)
            return (
                named >= set(register.needed)
                and len(named) >= least_named
                and sum(map(bool, cells)) > 1
                and not has_values
            )

        return find_tables(rows, HeaderTest(lambda cell: _column_of(cell, register) is not None, accepts))

    # An asset may be called "Machine" or "Hidden", so one known name makes a header only where nothing has two.
    tables, others = find(2)
    if not tables and (others["block"] == 0).all():
        tables, others = find(1)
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
    numeric = [table.column(i) for name, i in positions.items() if register.columns[name].dtype == pl.Float64]
    dates = [
        DateColumn.of(table.column(i), table.headers[i])
        for n, i in positions.items()
        if register.columns[n] is fields.DATE
    ]
    frame = pl.DataFrame({"row": rows}).with_columns(file=pl.lit(path.name))
    for name, index in positions.items():
        field, column = register.columns[name], table.column(index)
        values = field.parse(fields.Cells(column, table.headers[index], source, numeric, dates))
        is_stated = text.mapped(column, text.value).is_not_null() & (field.expected is not None)
        if (bad := values.is_null() & is_line & (is_stated | (name in register.filled))).any():
            place, found = f"{path}, row {rows.filter(bad)[0]}", column.filter(bad)[0].strip()
            raise InputError(f'{place}: {name} is "{found}". It must be {field.expected or "filled in"}.')
        frame = frame.with_columns(values.alias(name))
    return frame.filter(is_line)


def refuse_first(rows: pl.DataFrame, wrong: pl.Expr, problem: str) -> None:
    """Raise for the first row that is `wrong`. `problem` may name the row's columns in braces."""
    for line in rows.filter(wrong).head(1).to_dicts():
        raise InputError(f"{line['file']}, row {line['row']}: {problem.format_map(line)}")
