"""What is wrong with a row, as a code for the message catalogue and the values that fill its sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

SCHEMA = pl.Schema(
    {
        "sheet": pl.String,
        "source_row": pl.Int32,
        "sets_aside": pl.Boolean,
        "code": pl.String,
        "field": pl.String,
        "value": pl.String,
        "other": pl.String,
    }
)

Text = pl.Series | str | None


@dataclass(frozen=True)
class Note:
    """The same remark on each row that `applies` marks. `field` is a header; `value` and `other` are cells."""

    code: str
    applies: pl.Series
    field: Text = None
    value: Text = None
    other: Text = None
    on_any_row: bool = False  # also on one that is no record

    def on(self, places: pl.DataFrame, rows: pl.Series, sets_aside: bool) -> pl.DataFrame:
        def part(text: Text) -> pl.Expr:
            return (
                pl.lit(text.filter(rows) if isinstance(text, pl.Series) else text)
                .cast(pl.String)
                .str.strip_chars()
            )

        return (
            places.select("sheet", "source_row")
            .filter(rows)
            .with_columns(
                sets_aside=sets_aside,
                code=pl.lit(self.code),
                field=part(self.field),
                value=part(self.value),
                other=part(self.other),
            )
        )


@dataclass(frozen=True)
class Found:
    """What a reader made of a table: columns with a value for each row, and what it has to say."""

    rows: pl.DataFrame
    faults: Sequence[Note] = ()  # the first that applies sets the row aside
    doubts: Sequence[Note] = ()  # the row is used, with a finding
    remarks: Sequence[str] = ()  # on the table as a whole

    @classmethod
    def together(cls, *parts: "Found") -> "Found":
        return cls(
            pl.DataFrame([column for part in parts for column in part.rows]),
            [note for part in parts for note in part.faults],
            [note for part in parts for note in part.doubts],
            [remark for part in parts for remark in part.remarks],
        )

    def about(self, rows: pl.DataFrame) -> "Found":
        return replace(self, rows=rows)

    @property
    def is_faulty(self) -> pl.Series:
        return pl.select(pl.any_horizontal(note.applies for note in self.faults).fill_null(False)).to_series()

    def notes(self, set_aside: pl.Series, used: pl.Series) -> pl.DataFrame:
        """One row for the first fault of each row set aside, and one for each doubt about a row that is used."""
        parts = [pl.DataFrame(schema=SCHEMA)]
        for note in self.faults:
            if (rows := note.applies.fill_null(False) & set_aside).any():
                parts.append(note.on(self.rows, rows, sets_aside=True))
                set_aside = set_aside & ~rows
        for note in self.doubts:
            if (rows := note.applies.fill_null(False) & (used | note.on_any_row)).any():
                parts.append(note.on(self.rows, rows, sets_aside=False))
        return pl.concat(parts)
