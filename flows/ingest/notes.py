"""What is wrong with a row, as a code for the message catalogue and the values that fill its sentence."""

from dataclasses import dataclass, field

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


@dataclass
class Notes:
    faults: list[Note] = field(default_factory=list)  # the first that applies sets the row aside
    doubts: list[Note] = field(default_factory=list)  # the row is used, with a finding

    def any_fault(self, rows: int) -> pl.Series:
        return pl.select(
            pl.any_horizontal(pl.repeat(False, rows), *(note.applies for note in self.faults)).fill_null(
                False
            )
        ).to_series()

    def table(self, places: pl.DataFrame, set_aside: pl.Series, used: pl.Series) -> pl.DataFrame:
        parts = [pl.DataFrame(schema=SCHEMA)]
        for note in self.faults:
            if (rows := note.applies.fill_null(False) & set_aside).any():
                parts.append(note.on(places, rows, True))
                set_aside = set_aside & ~rows
        for note in self.doubts:
            if (rows := note.applies.fill_null(False) & used).any():
                parts.append(note.on(places, rows, False))
        return pl.concat(parts)
