"""Columns of text to times of day."""

import polars as pl

from . import text
from .numbers import SPREADSHEET_DAY

HOUR_SECONDS = 3600
DAY_SECONDS = 24 * HOUR_SECONDS
_HALF = r"[ap]\.? ?m\.?"
# An abbreviation other than UTC is taken for the plant's own clock.
_ZONE = (
    r"(?:z|(?:utc|gmt)? ?[+-]\d{1,2}(?::?\d\d)?|utc|gmt|wib|wita|wit|uhr|hrs?|hs?|me[s]?z|[a-z]{1,3}[sdte]t)"
)
TIME = rf"(?:\d{{1,2}}(?:[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?{_HALF})?| ?{_HALF})(?: ?{_ZONE})?)"
SPAN = r"^\s*(\d{1,2}[:.]\d\d)\s*(?:[-–~]|s/d|s\.d\.|to|bis|a|às)\s*(\d{1,2}[:.]\d\d)\s*$"
_PARTS = (
    r"^(?<h>\d{1,2})(?:[:.h](?<m>\d\d)(?:[:.](?<s>\d\d(?:[.,]\d+)?))?)?"
    rf" ?(?<half>{_HALF})? ?(?<zone>{_ZONE})?$"
)


def clock_parts(value: pl.Expr) -> list[pl.Expr]:
    """`seconds` since midnight, up to 24:00, and `offset` from UTC in seconds where the time states one."""
    parts = value.str.extract_groups(_PARTS).struct
    hour = parts["h"].cast(pl.Int64, strict=False)
    minute = parts["m"].cast(pl.Int64, strict=False).fill_null(0)
    second = parts["s"].str.replace(",", ".").cast(pl.Float64, strict=False).fill_null(0)
    is_evening = parts["half"].str.starts_with("p")
    hour = (
        pl.when(is_evening.is_null() | (is_evening & (hour > 12)))
        .then(hour)
        .when(hour <= 12)
        .then(hour % 12 + is_evening * 12)
    )
    seconds = hour * 3600 + minute * 60 + second.round().cast(pl.Int64)
    zone = parts["zone"].str.extract_groups(r"([+-])(\d{1,2}?):?(\d\d)?$").struct
    size = (
        zone["2"].cast(pl.Int64, strict=False) * 3600
        + zone["3"].cast(pl.Int64, strict=False).fill_null(0) * 60
    )
    offset = (
        pl.when(parts["zone"].is_in(["z", "utc", "gmt"]))
        .then(0)
        .when(zone["1"] == "-")
        .then(-size)
        .otherwise(size)
    )
    is_valid = (
        (minute < 60)
        & (second <= 60)
        & (seconds <= DAY_SECONDS)
        & (offset.abs() <= 14 * 3600).fill_null(True)
    )
    return [pl.when(is_valid).then(seconds).alias("seconds"), offset.alias("offset")]


def edge_of_span(cells: pl.Series, edge: str) -> pl.Series:
    """The start or the end of cells such as "08.00 - 10.30"; other cells as they are."""
    return (
        cells.str.replace(SPAN, "$1" if edge == "start" else "$2")
        if cells.str.contains(SPAN).any()
        else cells
    )


@text.remembering
def times(cells: pl.Series) -> pl.DataFrame:
    """A column of times alone: `seconds`, `offset`, and `unreadable` where a cell is no time."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        value = pl.col("value")
        # A spreadsheet shows 24:00 as the midnight after its first day.
        tidy = text.value(pl.col("cell")).str.replace(r"^1900-01-01[ t]00:00:00$", "24:00")
        tidy = tidy.str.replace(rf"^(?:{SPREADSHEET_DAY}|1970-01-01[ t]|pukul |pkl\.? ?)", "")
        tidy = tidy.str.replace(r"^(\d{4}) ?h(rs)?$", "$1")  # 0953H
        values = distinct.select(value=tidy.str.replace(r"^(\d{1,2}),(\d+)$", "$1.$2"))
        if (per_unit := _seconds_per_unit(values["value"])) is not None:
            plain = (value.cast(pl.Float64, strict=False) * per_unit).round().cast(pl.Int64, strict=False)
            plain = pl.when(plain.is_between(0, DAY_SECONDS)).then(plain)
        else:
            plain = pl.lit(None, pl.Int64)
        # "0630" and "063000" lack their colons, and as numbers also their leading zeros.
        digits = values["value"].str.extract(r"^([0-9]{1,6})$").str.len_bytes()
        width = 6 if (digits > 4).any() else 4 if (digits > 2).any() else 0
        typed = pl.when(value.str.contains(r"^[0-9]+$")).then(value.str.zfill(width)).otherwise(value)
        typed = typed.str.replace(r"^(\d\d)(\d\d)(\d\d)$", "$1:$2:$3").str.replace(r"^(\d\d)(\d\d)$", "$1:$2")
        # A spreadsheet stores a typed "6.30" as 6.3.
        values = values.with_columns(clock_parts(typed.str.replace(r"^(\d{1,2}\.\d)$", "${1}0")))
        seconds = pl.coalesce(plain, "seconds")
        return values.select(
            seconds.alias("seconds"), "offset", unreadable=value.is_not_null() & seconds.is_null()
        )

    return text.by_distinct(cells, parse)


def _seconds_per_unit(values: pl.Series) -> int | None:
    """Where plain numbers cannot be hours.minutes, they are shares of a day or decimal hours."""
    numbers = values.filter(values.str.contains(r"^\d{1,2}\.\d+$|^[01]$"))
    decimals = numbers.filter(numbers.str.contains(".", literal=True))
    if decimals.is_empty():
        return None
    no_minutes = decimals.str.contains(r"\.([6-9]|\d{3})")
    if (numbers.cast(pl.Float64) <= 1).all() and not values.str.contains(r"^([2-9]|\d\d)$").any():
        return DAY_SECONDS if no_minutes.any() or not decimals.str.contains(r"^00|0$").any() else None
    return (
        3600
        if no_minutes.sum() * 5 >= len(decimals) and not decimals.str.contains(r"\.[1-4]0$").any()
        else None
    )
