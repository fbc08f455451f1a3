"""Columns of text to amounts and durations. The decimal mark is decided from the whole column."""

import re
from collections.abc import Sequence
from functools import cache

import polars as pl
from babel.numbers import list_currencies

from ..errors import refuse
from . import text

HOURS_PER = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0}
UNIT_WORDS = {
    word: unit
    for unit, spellings in {
        "seconds": "s sec secs second seconds detik dtk sek sekunden seg segundos",
        "minutes": "m min mins minute minutes menit mnt minuten minuto minutos",
        "hours": "h hr hrs hs hour hours jam std stunde stunden hora horas",
        "days": "d day days hari tag tage dia dias",
    }.items()
    for word in spellings.split()
}

# Ages and lives may be in longer units than repairs.
LIFE_HOURS_PER = HOURS_PER | {"weeks": 168.0, "months": 730.5, "years": 8766.0}
LIFE_UNIT_WORDS = UNIT_WORDS | {
    word: unit
    for unit, spellings in {
        "weeks": "weeks minggu wochen semanas",
        "months": "months bulan monate meses",
        "years": "years yrs tahun jahre anos",
    }.items()
    for word in spellings.split()
}

_EITHER_WAY = r"^[1-9]\d{0,2}[.,]\d{3}$"
_POINT = r"^(\d*\.\d+|\d+\.?|\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?)(e[+-]?\d{1,2})?$"
_COMMA = r"^(\d*,\d+|\d+,?|\d{1,3}(\.\d{3})+(,\d*)?)(e[+-]?\d{1,2})?$"
_PLAIN = r"^(-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,}))?)?$"
_UNIT = "|".join(sorted(UNIT_WORDS, key=len, reverse=True))
# A spreadsheet stores a duration as a moment just after the start of its calendar.
SPREADSHEET_DAY = r"(?:1899-12-3[01]|190[04]-\d\d-\d\d)[ t]"


@cache
def currency_words() -> frozenset[str]:
    return frozenset(code.lower() for code in list_currencies()) | {"rp", "rs", "rm", "kr", "euro", "rupiah"}


def _currency() -> str:
    return (
        r"(?:(?:[a-z]{1,2})?\p{Sc}(?:[a-z]{2}\b)?|(?:"
        + "|".join(sorted(currency_words(), key=len, reverse=True))
        + r")\.?)"
    )


def _digits(value: pl.Expr) -> pl.Expr:
    """The number alone, without sign, currency, unit or spaces between thousands."""
    value = value.str.replace_all(r"(\d)[\s'’](\d{3})", "$1$2").str.replace_all(r"(\d)[\s'’](\d{3})", "$1$2")
    return value.str.extract(r"(\d[\d.,]*(?:e[+-]?\d+)?|^-?[.,]\d+)").str.strip_prefix("-")


def marks_shown(cells: pl.Series) -> set[str]:
    """The decimal marks of those values that can be read in only one way."""
    digits = (
        cells.drop_nulls().unique().to_frame("cell").select(_digits(text.value(pl.col("cell")))).to_series()
    )
    point = digits.str.contains(_POINT)
    comma = digits.str.contains(_COMMA)
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _to_float(digits: pl.Expr, mark: str | None) -> pl.Expr:
    """`mark` settles only the values that could be either; the others show their own."""
    by_point = digits.str.replace_all(",", "", literal=True)
    by_comma = digits.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True)
    readings = [
        pl.when(digits.str.contains(_POINT)).then(by_point),
        pl.when(digits.str.contains(_COMMA)).then(by_comma),
    ]
    return pl.coalesce(readings[::-1] if mark == "," else readings).cast(pl.Float64, strict=False)


def _decide_mark(
    values: pl.DataFrame, header: str, stated: str | None, others: Sequence[pl.Series]
) -> str | None:
    doubtful = values.filter(pl.col("digits").str.contains(_EITHER_WAY))
    if stated is not None or doubtful.is_empty():
        return stated
    shown = marks_shown(values["cell"])
    if not shown and doubtful["value"].str.contains(r"^-?rp\.?\s*\d+\.").all():
        shown = {","}  # rupiah have no thousandths
    shown = shown or {mark for column in others for mark in marks_shown(column)}
    if len(shown) != 1:
        raise refuse("decimal_mark", column=header, value=doubtful["cell"][0].strip())
    return shown.pop()


def amounts(
    cells: pl.Series, header: str, decimal_mark: str | None = None, others: Sequence[pl.Series] = ()
) -> pl.DataFrame:
    """Columns `number`, `currency`, and `unreadable` where a cell says something that is no number.

    `others` are the table's other numeric columns, which settle a decimal mark that this one leaves open.
    """
    if cells.str.contains(_PLAIN).all():  # the usual export, in which costs seldom repeat
        return (
            cells.cast(pl.Float64, strict=False)
            .to_frame("number")
            .with_columns(currency=pl.lit(None, pl.String), unreadable=False)
        )

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        value = pl.col("value")
        currency = _currency()
        before = rf"[-−+(]?\s*(?:{currency})?\s*[-−(]?"
        after = rf"[-)]?\s*(?:{currency})?\s*[-)]?"
        shape = rf"^{before}\s*[\d.,][\d.,\s'’]*(?:e[+-]?\d+)?\s*{after}$"
        # "1.250,-" is a round sum, and "Rp -" is nothing.
        tidy = text.value(pl.col("cell")).str.replace(r"([.,])[-–]+$", "${1}00")
        values = distinct.with_columns(value=pl.when(~tidy.str.contains(rf"^{currency}\s*-?$")).then(tidy))
        values = values.with_columns(digits=pl.when(value.str.contains(shape)).then(_digits(value)))
        is_whole = value.str.replace_all(r"[^\d]", "").str.len_bytes() == pl.col("digits").str.count_matches(
            r"\d"
        )
        number = pl.when(is_whole).then(
            _to_float(pl.col("digits"), _decide_mark(values, header, decimal_mark, others))
        )
        is_negative = value.str.replace(r"e[+-]\d+", "").str.contains(r"[-−(]")
        values = values.with_columns(number=pl.when(is_negative).then(-number).otherwise(number))
        return values.select(
            "number",
            currency=pl.when(pl.col("number").is_not_null()).then(
                value.str.extract(f"({currency})").str.strip_suffix(".")
            ),
            unreadable=value.is_not_null() & pl.col("number").is_null(),
        )

    return text.by_distinct(cells, parse)


def durations(
    cells: pl.Series, header: str, decimal_mark: str | None = None, others: Sequence[pl.Series] = ()
) -> pl.DataFrame:
    """Columns `hours` where a cell shows its own unit, `number` where it does not, and `unreadable`."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        value = pl.col("value")
        values = distinct.with_columns(value=text.value(pl.col("cell")).str.replace("í", "i"))
        is_one_number = value.str.contains(rf"^[\d.,][\d.,\s]*(?:e[+-]?\d+)?\s*(?:(?:{_UNIT})\.?)?$")
        values = values.with_columns(digits=pl.when(is_one_number).then(_digits(value)))
        number = _to_float(pl.col("digits"), _decide_mark(values, header, decimal_mark, others))
        unit = value.str.extract(r"([a-z]+)\.?$").replace_strict(UNIT_WORDS, default=None)
        values = values.with_columns(
            hours=pl.coalesce(
                number * unit.replace_strict(HOURS_PER, default=None),
                _clock_hours(value),
                _spelled_hours(value),
            ),
            number=pl.when(unit.is_null()).then(number),
        )
        return values.select(
            "hours",
            "number",
            unreadable=value.is_not_null() & pl.col("hours").is_null() & pl.col("number").is_null(),
        )

    return text.by_distinct(cells, parse)


def _clock_hours(value: pl.Expr) -> pl.Expr:
    """Such as `26:30`, `2 days 04:46:56`, `1h30`, and a spreadsheet's `1900-01-01 02:30:00`."""
    parts = value.str.extract_groups(
        rf"^(?:(?<date>{SPREADSHEET_DAY})|(?<days>\d+) ?(?:days?|d),? )?"
        r"(?<h>\d+)[:h](?<m>[0-5]\d)(?::(?<s>[0-5]\d(?:\.\d+)?))?$"
    ).struct
    date = parts["date"].str.head(10).str.to_date("%Y-%m-%d", strict=False)
    start = pl.when(date.dt.year() == 1904).then(pl.date(1904, 1, 1)).otherwise(pl.date(1899, 12, 31))
    # Spreadsheets count a 29 February 1900 that never was.
    leap_day = (date.dt.year() == 1900) & (date.dt.month() > 2)
    days = pl.coalesce((date - start).dt.total_days().clip(0) + leap_day, parts["days"].cast(pl.Float64), 0)
    seconds = parts["s"].cast(pl.Float64).fill_null(0).round()
    return days * 24 + parts["h"].cast(pl.Float64) + parts["m"].cast(pl.Float64) / 60 + seconds / 3600


def _spelled_hours(value: pl.Expr) -> pl.Expr:
    """Such as `1 jam 30 menit`, `2h 5m` and ISO 8601's `PT1H30M`."""
    value = value.str.replace(r"^pt?(\d)", "$1").str.replace(r"(\d)dt(\d)", "${1}d$2")
    part = rf"(\d+(?:[.,]\d{{1,2}})?)\s*({_UNIT})\.?"
    unit = pl.element().str.extract(part, 2).replace_strict(UNIT_WORDS, default=None)
    number = pl.element().str.extract(part, 1).str.replace(",", ".").cast(pl.Float64)
    total = (
        value.str.extract_all(part)
        .list.eval(number * unit.replace_strict(HOURS_PER, default=None))
        .list.sum()
    )
    return pl.when(value.str.contains(rf"^(?:{part},?\s*)+$")).then(total)


def unit_in(header: str) -> str | None:
    """The unit that a header names, as in `Downtime (menit)`; the last one, as `jam` also means time."""
    words = text.header_words(header)
    if "mm" in words:  # hh:mm is a format
        return None
    units = [UNIT_WORDS[word] for word in words if word in UNIT_WORDS]
    glued = re.search("(seconds|minutes|hours|days)$", "".join(words))
    return units[-1] if units else glued[1] if glued else None


def life_unit_in(header: str) -> str | None:
    """As `unit_in`, with weeks, months and years."""
    units = [LIFE_UNIT_WORDS[word] for word in text.header_words(header) if word in LIFE_UNIT_WORDS]
    return units[-1] if units else unit_in(header)
