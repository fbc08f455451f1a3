"""The kinds of value that a register's column can hold."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from ..tabular import numbers, text
from ..tabular.dates import DateColumn
from .settings.sources import Source


@dataclass(frozen=True)
class Cells:
    """A column, with what can settle how to read it."""

    cells: pl.Series
    header: str
    source: Source
    numeric: Sequence[pl.Series]  # all the table's columns of numbers
    dates: Sequence[DateColumn]


@dataclass(frozen=True)
class Field:
    dtype: pl.DataType
    parse: Callable[[Cells], pl.Series]  # null for a cell that is empty or wrong
    expected: str | None = None  # what a wrong cell must be; None where any cell will do


def _of_text(dtype: pl.DataType, parse: Callable[[pl.Expr], pl.Expr], expected: str | None = None) -> Field:
    return Field(dtype, lambda column: text.mapped(column.cells, parse), expected)


def number(expected: str, valid: pl.Expr, is_small: bool = False) -> Field:
    """`valid` judges the column `number`. One that `is_small` has no thousands, so any mark is for decimals."""

    def parse(column: Cells) -> pl.Series:
        cells, mark = column.cells, column.source.decimal_mark
        if is_small:
            cells, mark = cells.str.replace(",", ".", literal=True), "."
        amounts = numbers.amounts(cells, column.header, mark, column.numeric)
        return amounts.select(pl.when(valid).then("number")).to_series()

    return Field(pl.Float64(), parse, expected)


def _spellings(choices: Sequence[str], others: Mapping[str, str]) -> dict[str, str]:
    return {re.sub(r"[\W_]", "", choice): choice for choice in choices} | dict(others)


def _chosen(cell: pl.Expr, spellings: Mapping[str, str]) -> pl.Expr:
    key = text.words(cell).str.replace_all(" ", "")
    return key.replace_strict(spellings, default=None, return_dtype=pl.String)


def _either(choices: Sequence[str]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"


def choice(choices: Sequence[str], **others: str) -> Field:
    """One of these, whatever its case and punctuation. `others` are more spellings."""
    return _of_text(pl.String(), lambda cell: _chosen(cell, _spellings(choices, others)), _either(choices))


def choices(names: Sequence[str], **others: str) -> Field:
    """Several, kept as one text with spaces between them."""
    one = choice(names, **others)

    def parse(cell: pl.Expr) -> pl.Expr:
        parts = text.clean(cell).str.extract_all(r"[^\s,;/+]+")
        found = parts.list.eval(_chosen(pl.element(), _spellings(names, others)))
        several = pl.when(parts.list.len() > 0).then(found.list.join(" ", ignore_nulls=False))
        return pl.coalesce(_chosen(cell, _spellings(names, others)), several)

    return _of_text(pl.String(), parse, f"one or more of {one.expected}")


def _date(column: Cells) -> pl.Series:
    parsed = DateColumn.of(column.cells, column.header).parse(column.source.date_order, column.dates)
    moment = pl.col("day").cast(pl.Datetime) + pl.duration(seconds=pl.col("seconds").fill_null(0))
    return parsed.select(pl.when(~pl.col("unreadable")).then(moment)).to_series()


def share(most: float, reached: bool = False) -> Field:
    """Above 0 and up to `most`. It may be written as a percentage."""
    valid = NUMBER.is_between(0, most, "right" if reached else "none")

    def parse(column: Cells) -> pl.Series:
        is_percent = column.cells.str.contains("%", literal=True) | ("%" in column.header)
        figures = _SMALL.parse(replace(column, cells=column.cells.str.replace("%", "", literal=True)))
        return (
            (figures / (1 + 99 * is_percent.cast(pl.Int32)))
            .to_frame("number")
            .select(pl.when(valid).then(NUMBER))
            .to_series()
        )

    return Field(pl.Float64(), parse, f"a share above 0 and {'at most' if reached else 'below'} {most:g}")


def _judgement(column: Cells) -> pl.Series:
    parts = column.cells.str.splitn("/", 2).struct.unnest()
    top, bottom = (_SMALL.parse(replace(column, cells=each.fill_null("1"))) for each in parts)
    return (
        (top / bottom).to_frame("number").select(pl.when(NUMBER.is_between(0.11, 9)).then(NUMBER)).to_series()
    )


NUMBER = pl.col("number")
_SMALL = number("", NUMBER.is_finite(), is_small=True)
JUDGEMENT = Field(pl.Float64(), _judgement, "a number or a fraction from 1/9 to 9")
SCORE = Field(
    pl.Int32(),
    number("", NUMBER.is_in([float(each) for each in range(1, 11)])).parse,
    "a whole number from 1 to 10",
)
AMOUNT = number("a number of at least 0", NUMBER >= 0)
NAME = _of_text(pl.String(), text.name)
TEXT = _of_text(pl.String(), text.clean)
FLAG = _of_text(pl.Boolean(), text.flag, "yes or no")
DATE = Field(pl.Datetime(), _date, "a date, such as 2025-03-14")
ANY_NUMBER = number("a number", NUMBER.is_finite())
POSITIVE = number("a number above 0", NUMBER > 0)
READING = number("a number of hours", NUMBER >= 0)
ROW = Field(
    pl.Int32(),
    number("", NUMBER.is_between(1, 2**31 - 1) & (NUMBER.floor() == NUMBER)).parse,
    "a row number",
)
COUNT = Field(pl.Int32(), ROW.parse, "a whole number of at least 1")
