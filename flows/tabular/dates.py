"""Columns of text to dates, with their times. The order of day and month is decided from all the values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import polars as pl
from babel.dates import get_day_names, get_month_names

from ..errors import refuse
from . import clock, text

_LANGUAGES = ("en", "id", "de", "es", "pt", "fr", "nl", "it", "pl", "tr", "sv", "ru")
_OTHER_MONTHS = {"peb": 2, "pebruari": 2, "mrz": 3, "maerz": 3, "agt": 8, "ags": 8, "agst": 8, "agus": 8}
_OTHER_MONTHS |= {"sept": 9, "setiembre": 9, "nop": 11, "nopember": 11}
_MONTH_BEGINNINGS = """jan ene gen feb fev peb mar mrt mrz maa apr abr avr may mei mai mag jun jui giu jul lug
    aug agu ago ags agt aou sep set oct okt out ott nov nop dec des dez dic"""
_FILLERS = ["st", "nd", "rd", "th", "de", "del", "of", "at", "um", "as", "pukul", "jam", "年", "月", "日"]
_NO_DATE = r"^[0\W]*$"  # such as SAP's 00.00.0000
_ISO_OR_BLANK = r"^([0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}[ -~]*)?)?$"
_CONVERTED = r"^\d{4}-|^\d{5}$"  # as a spreadsheet's own dates come out
_YEARS = (1950, 2199)
_SERIAL_DAYS = (18_264, 109_574)  # the same years, as a spreadsheet numbers their days
_TYPO_SHARE = 0.02


@cache
def _calendar_words() -> tuple[dict[str, int], list[str]]:
    """Month numbers by name, and the words that a date may hold besides."""
    months = [
        (name, number)
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
    ]
    names = text.apply(text.words, [name for name, _ in months])
    numbers = dict(zip(names, (number for _, number in months), strict=True)) | _OTHER_MONTHS
    days = [
        name
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for name in get_day_names(width, locale=language).values()
    ]
    others = {word for name in text.apply(text.words, days) for word in name.split()}
    return numbers, sorted((others | set(_FILLERS)) - set(numbers))


@dataclass(frozen=True)
class DateColumn:
    """A column cut into dates and times, before the order of day and month is known."""

    header: str
    rows: pl.DataFrame  # for each row: `date` as text, `seconds`, `offset`, `bad_time`
    distinct: pl.DataFrame  # for each `date`: its numbers as `_fields` gives them, and its `count`

    @classmethod
    def of(cls, cells: pl.Series, header: str) -> "DateColumn":
        return cls(header, *_cut_and_count(cells))

    @property
    def share_of_dates(self) -> float:
        """Of the cells that say anything, how many have the form of a date."""
        is_year = (pl.col("year") < 100) | pl.col("year").is_between(1899, 9999)
        dated = self.distinct.filter((is_year & (pl.col("month") <= 12)) | (pl.col("first") < 100))
        return float(dated["count"].sum()) / max(float(self.distinct["count"].sum()), 1.0)

    def orders_shown(self) -> dict[str, pl.DataFrame]:
        """For each order, the values that can be read only in that way."""
        first = pl.col("first")
        second = pl.col("second")
        only = {
            "day-first": first.is_between(13, 31) & second.is_between(1, 12),
            "month-first": second.is_between(13, 31) & first.is_between(1, 12),
        }
        shown = {order: self.distinct.filter(test) for order, test in only.items()}
        total = sum(int(values["count"].sum()) for values in shown.values())
        # A rare value against all the others is a typing slip, and will not parse.
        return {
            order: values for order, values in shown.items() if values["count"].sum() > total * _TYPO_SHARE
        }

    def parse(self, order: str | None, others: Sequence["DateColumn"] = ()) -> pl.DataFrame:
        """Columns `day`, `seconds`, `offset`, `unreadable`, and `near_day` for a day that its month lacks.

        `others` are the table's other date columns, which settle an order that this one leaves open.
        """
        order = order or self._order(others)
        first = pl.col("first")
        second = pl.col("second")
        last = pl.col("last")
        year, month, day = {
            "day-first": (last, second, first),
            "month-first": (last, first, second),
            "year-first": (first, second, last),
        }[order]
        year = pl.coalesce("year", year)
        month = pl.coalesce("month", month)
        day = pl.coalesce("day", day)
        year = pl.when(year < 70).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
        year = pl.when(year.is_between(*_YEARS)).then(year)
        days = self.distinct.select(
            "date",
            day=_date(year, month, day),
            near_day=pl.when(day.is_between(29, 31)).then(_date(year, month, pl.lit(1)).dt.month_end()),
        )
        rows = self.rows.join(days, on="date", how="left", maintain_order="left")
        unreadable = pl.col("date").is_not_null() & (pl.col("day").is_null() | pl.col("bad_time"))
        return rows.select("day", "near_day", "seconds", "offset", unreadable=unreadable)

    def swapped_back(self) -> "DateColumn":
        """With day and month exchanged in the dates that a spreadsheet has converted."""
        is_swapped = pl.col("date").str.contains(_CONVERTED) & (pl.col("day") <= 12)
        distinct = self.distinct.with_columns(
            day=pl.when(is_swapped).then("month").otherwise("day"),
            month=pl.when(is_swapped).then("day").otherwise("month"),
        )
        return replace(self, distinct=distinct)

    def _order(self, others: Sequence["DateColumn"]) -> str:
        open_dates = self.distinct.filter(pl.col("first").is_not_null())
        if open_dates.is_empty():
            return "day-first"
        self._refuse_doubtful_years(open_dates)
        shown = self.orders_shown()
        if len(shown) == 2:
            first, second = (values["date"][0] for values in shown.values())
            raise refuse("mixed_date_order", column=self.header, value=first, other=second)
        self._refuse_half_converted(open_dates)
        orders = set(shown) or {order for other in others for order in other.orders_shown()}
        either = open_dates.filter(
            pl.col("first") != pl.col("second"), pl.max_horizontal("first", "second") <= 12
        )
        if len(orders) != 1 and not either.is_empty():
            raise refuse("date_order", column=self.header, value=either["date"][0])
        return orders.pop() if len(orders) == 1 else "day-first"

    def _refuse_doubtful_years(self, dates: pl.DataFrame) -> None:
        """In 25-03-14 the year may be first. A log has many more days than years."""
        short = dates.filter(pl.col("last") < 100, pl.col("second") <= 12)
        if short.height == dates.height and short["last"].n_unique() > 2 * short["first"].n_unique():
            raise refuse("year_position", column=self.header, value=short["date"][0])

    def _refuse_half_converted(self, typed: pl.DataFrame) -> None:
        """A spreadsheet of the other convention swaps day and month where it can, and leaves the rest as text."""
        converted = self.distinct.filter(pl.col("date").str.contains(_CONVERTED))
        could_swap = (converted["day"] <= 12).all() and converted.height >= 3
        if (
            could_swap
            and typed.height >= 3
            and typed.select((pl.max_horizontal("first", "second") > 12).all()).item()
        ):
            raise refuse(
                "half_converted", column=self.header, value=converted["date"][0], other=typed["date"][0]
            )


def month_in(title: str) -> int | None:
    """The one month that a title names."""
    if numbered := re.search(r"(?<!\d)20\d\d[-_.](0[1-9]|1[0-2])(?![-_.]?\d)", title):
        return int(numbered[1])
    words = [word for word in text.header_words(re.sub(r"\d", " ", title)) if len(word) > 2]
    if not any(word[:3] in _MONTH_BEGINNINGS.split() for word in words):
        return None  # which saves loading the names of all languages
    months = {_calendar_words()[0].get(word) for word in words} - {None}
    return months.pop() if len(months) == 1 else None


def dates_completed(days: pl.Series, rest: pl.Series) -> pl.Series:
    """Cells such as "14 Mar 08:30" with the year that they lack, or "14" with its month and year."""
    day = pl.lit(days).str.strip_chars()
    time = day.str.extract(r"(\s\d{1,2}:\d\d.*)$").fill_null("")
    date = day.str.strip_suffix(time)
    is_whole = date.str.contains(r"\d{4}|\w+\W+\w+\W+\w+") | ~date.str.contains(r"\d")
    return pl.select(pl.when(is_whole).then(day).otherwise(date + " " + rest + time)).to_series()


def _date(year: pl.Expr, month: pl.Expr, day: pl.Expr) -> pl.Expr:
    return pl.format("{}-{}-{}", year, month, day).str.to_date("%Y-%m-%d", strict=False)


@text.remembering
def _cut_and_count(cells: pl.Series) -> tuple[pl.DataFrame, pl.DataFrame]:
    rows = _cut(cells)
    return rows, _fields(rows["date"].drop_nulls().value_counts(sort=True))


def _cut(cells: pl.Series) -> pl.DataFrame:
    """Split each cell into its date and its time. Both repeat far more than the cells do."""
    value = pl.col("value")
    time = pl.col("time")
    if cells.str.contains(_ISO_OR_BLANK).all():
        rows = pl.DataFrame({"date": cells.str.head(10), "time": cells.str.slice(11)})
    else:
        rows = text.by_distinct(
            cells, lambda distinct: _cut_any(distinct.select(value=text.value(pl.col("cell"))))
        )
    clocks = text.by_distinct(
        rows["time"],
        lambda distinct: distinct.select(value=text.value(pl.col("cell"))).with_columns(
            clock.clock_parts(value)
        ),
    )
    rows = rows.with_columns(clocks["seconds"], clocks["offset"], time=clocks["value"])
    return rows.select(
        pl.when(~pl.col("date").str.contains(_NO_DATE)).then("date"),
        "seconds",
        "offset",
        bad_time=time.is_not_null() & pl.col("seconds").is_null(),
    )


def _cut_any(values: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value")
    number = value.str.replace(",", ".").cast(pl.Float64, strict=False)
    iso = "%Y-%m-%d %H:%M:%S"
    serial = pl.lit(date(1899, 12, 30)).cast(pl.Datetime("ms")) + pl.duration(
        seconds=(number * 86_400).round()
    )
    values = values.select(
        value=pl.when(value.str.contains(r"^\d{5,6}[.,]\d+$") & number.is_between(*_SERIAL_DAYS))
        .then(serial.dt.to_string(iso))
        .when(value.str.contains(r"^1\d{9}(\.\d+)?$|^1\d{12}$"))
        .then(pl.from_epoch(value.str.head(10).cast(pl.Int64, strict=False)).dt.to_string(iso + "z"))
        .otherwise(
            value.str.replace(r"^(\d{8})t?(\d\d)(\d\d)(\d\d)?(z?)$", "$1 $2:$3:$4$5").str.replace(
                r":(z?)$", "$1"
            )
        )
    )
    day = value.str.replace(rf"(?:[\s,]+(?:- )?|t){clock.TIME}$", "")
    day = pl.when(day.str.contains(r"\d")).then(day).otherwise(value)  # "mon 14.03.25" has no time
    values = values.with_columns(date=day)
    return values.select(
        "date", time=value.str.strip_prefix(pl.col("date")).str.strip_chars_start(" ,-t\t\n")
    )


def _fields(distinct: pl.DataFrame) -> pl.DataFrame:
    """`year`, `month` and `day` where the text settles them; else its numbers `first`, `second` and `last`."""
    months, fillers = _calendar_words() if distinct["date"].str.contains(r"\p{L}").any() else ({"": 0}, [""])
    serial = pl.col("date").cast(pl.Int64, strict=False)
    from_serial = pl.lit(date(1899, 12, 30)) + pl.duration(
        days=pl.when(serial.is_between(*_SERIAL_DAYS)).then(serial)
    )
    plain = pl.coalesce(
        from_serial.cast(pl.String), pl.col("date").str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1 $2 $3")
    )
    tokens = (
        text.words(plain)
        .str.extract_all(r"[0-9]+|[^0-9 ]+")
        .list.eval(pl.element().filter(~pl.element().is_in(fillers)))
    )
    frame = distinct.with_columns(
        tokens=pl.when(tokens.list.len() == 3, ~pl.col("date").str.contains(":")).then(tokens)
    )
    token = [pl.col("tokens").list.get(index, null_on_oob=True) for index in range(3)]
    a, b, c = (
        pl.when(part.str.len_bytes().is_in([1, 2, 4])).then(part.cast(pl.Int64, strict=False))
        for part in token
    )
    name_a, name_b = (part.replace_strict(months, default=None, return_dtype=pl.Int64) for part in token[:2])
    year_first = (token[0].str.len_bytes() == 4) & a.is_not_null()
    is_open = (
        ~year_first
        & pl.all_horizontal(part.is_not_null() for part in (a, b, c))
        & (token[2].str.len_bytes() > 1)
    )
    return frame.select(
        "date",
        "count",
        year=pl.when(year_first).then(a).when(~is_open).then(c),
        month=pl.when(year_first).then(pl.coalesce(name_b, b)).otherwise(pl.coalesce(name_a, name_b)),
        day=pl.when(year_first).then(c).when(name_a.is_not_null()).then(b).when(name_b.is_not_null()).then(a),
        first=pl.when(is_open).then(a),
        second=pl.when(is_open).then(b),
        last=pl.when(is_open).then(c),
    )
