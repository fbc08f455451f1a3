"""A sheet of text cells, which is what every format is read into."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

# No cell holds the unit separator, so a row can be joined by it and split again.
CELL_JOINER = "\x1f"

# "1.250" could be a thousand and a quarter of one. A cell that was stored as a number cannot,
# so it is written "1.2500", which can be read only one way.
LIKE_THOUSANDS = r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$"


def pad_decimals(number: str) -> str:
    return number + "0" if re.match(LIKE_THOUSANDS, number) else number


@dataclass(frozen=True)
class Merge:
    """Cells of one column merged over several rows, all counted from 0."""

    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Sheet:
    name: str  # empty in a format without sheets
    cells: pl.Series  # a list of text for each row
    merges: Sequence[Merge] = ()

    def rows(self) -> pl.DataFrame:
        """Columns sheet, source_row, cells and merged: the positions of cells filled from a merge above."""
        frame = pl.DataFrame({"cells": self.cells}).with_row_index("source_row", offset=1)
        frame = self._fill_merges(frame) if self.merges else frame.with_columns(merged=None)
        return frame.select(
            pl.lit(self.name).alias("sheet"),
            pl.col("source_row").cast(pl.Int32),
            "cells",
            pl.col("merged").cast(pl.List(pl.Int32)),
        )

    def _fill_merges(self, frame: pl.DataFrame) -> pl.DataFrame:
        covered = (
            pl.DataFrame(self.merges)
            .filter(pl.col("first_row") < frame.height)
            .select(
                "column",
                above=pl.lit(self.cells).gather("first_row").list.get(pl.col("column"), null_on_oob=True),
                source_row=pl.int_ranges(
                    pl.col("first_row") + 2, pl.col("last_row").clip(0, frame.height - 1) + 2
                ),
            )
            .explode("source_row")
            .drop_nulls()
            .cast({"source_row": frame.schema["source_row"]})
        )
        cells = frame.with_columns(column=pl.int_ranges(pl.col("cells").list.len().clip(1)))
        cells = cells.explode("cells", "column", empty_as_null=True)
        cells = cells.join(covered, on=["source_row", "column"], how="left", maintain_order="left")
        return cells.group_by("source_row", maintain_order=True).agg(
            cells=pl.coalesce("above", "cells", pl.lit("")),
            merged=pl.col("column").filter(pl.col("above").is_not_null()),
        )


def from_columns(name: str, columns: pl.DataFrame, merges: Sequence[Merge] = ()) -> Sheet:
    """From a frame with one text column for each of the sheet's."""
    return Sheet(name, columns.select(pl.concat_list(pl.all().fill_null(""))).to_series(), merges)
