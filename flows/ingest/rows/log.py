"""A table of a log, with its columns and the settings that apply to it."""

from dataclasses import dataclass

import polars as pl

from ...plant.settings.sources import Source
from ...tabular.tables import Table
from ..columns.recognition import Columns


@dataclass(frozen=True)
class Log:
    table: Table
    columns: Columns
    source: Source

    @property
    def height(self) -> int:
        return self.table.rows.height

    @property
    def is_dated(self) -> bool:
        return bool(self.columns.starts)

    def has(self, field: str) -> bool:
        return field in self.columns.fields

    def positions(self, field: str) -> list[int]:
        return self.columns.fields.get(field, [])

    def all_cells(self, field: str) -> list[pl.Series]:
        return [self.table.column(index) for index in self.positions(field)]

    def cells(self, field: str) -> pl.Series:
        """Of the field's first column; all null if it has none."""
        columns = self.all_cells(field)
        return columns[0] if columns else self.nulls(pl.String())

    def header(self, field: str) -> str:
        return self.table.name(self.positions(field))

    def nulls(self, dtype: pl.DataType) -> pl.Series:
        return pl.repeat(None, self.height, dtype=dtype, eager=True)
