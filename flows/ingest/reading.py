"""A table whose columns are recognised, and the account of how it was read."""

from dataclasses import dataclass, field
from typing import get_args

import polars as pl

from ..plant.settings.sources import Column, Source
from ..tabular.tables import Table
from .columns import Columns, recognise
from .notes import Notes


@dataclass
class Reading:
    """For the user to check."""

    columns: dict[str, list[str]]  # headers, by the keys of the `columns` setting
    unused: list[str]
    sheets: list[str]
    codes: list[tuple[str, str | None, int]] = field(default_factory=list)  # type code, its kind, rows
    flag_decides: bool = False
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Log:
    """One table of a log. Whatever reads its columns adds to `notes` and `reading`."""

    table: Table
    columns: Columns
    source: Source
    notes: Notes
    reading: Reading

    @classmethod
    def of(cls, table: Table, source: Source, notes: Notes) -> "Log":
        columns = recognise(table, source)
        return cls(table, columns, source, notes, _describe(table, columns))

    @property
    def height(self) -> int:
        return self.table.rows.height

    @property
    def is_dated(self) -> bool:
        return bool(self.columns.starts)

    def has(self, field: str) -> bool:
        return field in self.columns.fields

    def all_cells(self, field: str) -> list[pl.Series]:
        return [self.table.column(index) for index in self.columns.fields.get(field, [])]

    def cells(self, field: str) -> pl.Series:
        """Of the field's first column; all null if it has none."""
        columns = self.all_cells(field)
        return columns[0] if columns else pl.repeat(None, self.height, dtype=pl.String, eager=True)

    def header(self, field: str) -> str:
        return self.table.name(self.columns.fields.get(field, []))


def _describe(table: Table, columns: Columns) -> Reading:
    positions = {name: tuple(indexes) for name, indexes in columns.fields.items()}
    remarks = []
    for name, edge, moments in (("started_at", "start", columns.starts), ("ended_at", "end", columns.ends)):
        positions |= {name: moments[0].positions} if moments else {}
        if stand_ins := [f'"{table.name(each.positions)}"' for each in moments[1:]]:
            remarks.append(f"a row without that {edge} takes {', else '.join(stand_ins)}")
    used = (name for name in get_args(Column) if name in positions)
    return Reading(
        columns={name: [table.headers[index] for index in positions[name]] for name in used},
        unused=[header for index, header in enumerate(table.headers) if header and index not in columns.used],
        sheets=[sheet for sheet in table.rows["sheet"].rle().struct["value"] if sheet],
        remarks=remarks,
    )
