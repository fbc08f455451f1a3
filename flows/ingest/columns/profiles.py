"""What a sample of a table's rows shows about each column, whatever its header says."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...tabular import clock, numbers, text
from ...tabular.dates import DateColumn, dates_completed
from ...tabular.tables import Table
from ..vocabulary.clues import cell_clues, header_clues
from . import headers

Floats = NDArray[np.float64]  # one for each row of the sample, NaN where the cell has none
Form = Literal["empty", "date", "day", "month", "time", "number", "flag", "list", "text", "name"]

SAMPLE_ROWS = 3000
_MOSTLY = 0.7
_LONGEST_TESTED = 200  # characters of a cell
_LOOKS_DATED = re.compile(
    r"\d{1,4}\W{1,2}\w{1,10}\W{1,2}\d{1,4}|\d[^\W\d]{3}\d\d|\d de \w+ de \d|\w{3} \d+\w\w,? \d{4}|\d年\d"
)
_NUMBERED_DAY = re.compile(r"(3[3-9]|4\d)\d{3}([.,]\d+)?|(19|20)\d\d[01]\d[0-3]\d(T?\d{4,6})?|1\d{9}(\d{3})?")
_DAY_WITHOUT_YEAR = re.compile(
    r"(\d\d?[-/. ]+[^\W\d]{3,10}\.?|[^\W\d]{3,10}\.?[- ]+\d\d?|\d\d?/\d\d?|\d\d?\.\d\d?\.)(\s+\d\d?:\d\d.*)?"
)
_FULL_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|\d:\d\d")
_MONTH = re.compile(
    r"(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W\d\d(\d\d)?|20\d\d\W[qw]?\d\d?|\d\d?\W20\d\d"
)
_TIME = re.compile(r"(?i)((1899-12-3[01]|1900-01-0\d)[ t])?\d\d?[:h]\d\d(:\d\d(\.\d+)?)? ?([ap]\.? ?m\.?)?")
_BARE_TIME = re.compile(r"([01]?\d|2[0-4])\.[0-5]\d|([01]\d|2[0-4])[0-5]\d([0-5]\d| ?[Hh](rs)?)?")
_NUMBER = re.compile(r"(?i)[-(]?(rp\.?|r\$|[$€£¥])? ?-?\d[\d., ]*(e[-+]?\d+)?\)? ?[€%]?")
_LIST = re.compile(r"^[\[{(].*[]})]$|^[\w./-]*\d[\w./-]*(\s*[,;|&+]\s*[\w./-]*\d[\w./-]*)+$")


@dataclass(frozen=True, eq=False)
class Profile:
    index: int
    label: str  # as settings name the column
    series: pl.Series  # the sample's cells, cleaned; "" for none

    @cached_property
    def cells(self) -> list[str]:
        """Spellings that differ only in case are the first of them."""
        usual: dict[str, str] = {}
        return [usual.setdefault(cell.casefold(), cell) for cell in self.series.to_list()]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @property
    def distinct(self) -> int:
        return len(self.counts)

    @property
    def filled(self) -> int:
        return self.counts.total()

    @property
    def filled_share(self) -> float:
        return self.filled / len(self.cells)

    @property
    def clues(self) -> frozenset[str]:
        """What the header hints at."""
        return header_clues(self.label)

    @property
    def has_no_header(self) -> bool:
        """Blank, or what a program puts in place of a blank."""
        return bool(re.fullmatch(r"(?i)#\d+|(unnamed|column|col|field|spalte|kolom|x|v)\W*\d+", self.label))

    def share(self, test: Callable[[str], object]) -> float:
        """Of the filled cells, how many pass. A few hundred distinct ones stand for all."""
        spread = list(self.counts.items())[:: max(self.distinct // 200, 1)]
        total = sum(count for _, count in spread)
        return sum(count for cell, count in spread if test(cell[:_LONGEST_TESTED])) / max(total, 1)

    def share_with(self, *clues: str) -> float:
        return self.share(lambda cell: any(clue in cell_clues(cell) for clue in clues))

    def examples(self, most: int = 3) -> str:
        if self.form == "date":
            return next(iter(self.counts))[: len("2024-12-31 23:59:59")]
        return ", ".join(cell[:40] for cell, _ in self.counts.most_common(most))

    @cached_property
    def form(self) -> Form:
        if not self.filled:
            return "empty"
        if self._holds_dates:
            return "date"
        if self.share(_TIME.fullmatch) >= _MOSTLY or self._holds_bare_times:
            return "time"
        if self.share(_DAY_WITHOUT_YEAR.fullmatch) >= _MOSTLY and self._holds_days:
            return "day"
        if self._holds_months:
            return "month"
        if self.distinct <= 2 and None not in self.flags.values():
            return "flag"
        if self.share(_NUMBER.fullmatch) >= 0.9:
            return "number"
        if self.share(_LIST.search) >= 0.3:
            return "list"
        is_wordy = self.share(lambda cell: cell.count(" ") >= 3 or len(cell) > 40) >= 0.4
        return "text" if is_wordy else "name"

    @cached_property
    def flags(self) -> dict[str, bool | None]:
        """Each distinct cell as yes or no."""
        cells = pl.Series(list(self.counts), dtype=pl.String)
        return dict(zip(cells, pl.select(text.flag(pl.lit(cells))).to_series(), strict=True))

    @cached_property
    def dates(self) -> DateColumn:
        return DateColumn.of(self.series, self.label)

    @cached_property
    def seconds(self) -> Floats:
        """As times of day."""
        return _floats(clock.times(clock.edge_of_span(self.series, "start"))["seconds"])

    @cached_property
    def numbers(self) -> Floats:
        """As numbers; a duration that shows its unit, such as 1:30, in hours."""
        mark = "," if numbers.marks_shown(self.series) == {","} else "."
        parsed = numbers.durations(self.series, self.label, mark)
        return _floats(parsed["hours"].fill_null(parsed["number"]))

    @property
    def _holds_dates(self) -> bool:
        if self.share(_NUMBERED_DAY.fullmatch) >= _MOSTLY:
            # Order numbers and costs look the same, but run on one by one, or have a header that says so.
            is_named = bool(self.clues & {"order", "identifier", "cost", "asset", "no_downtime"})
            values = sorted(int(re.split(r"\D", cell)[0]) for cell in self.counts if cell[0].isdigit())
            return not is_named and values[-1] - values[0] >= len(values) and self.distinct * 20 > self.filled
        is_of_codes = self.clues & {"asset", "identifier"} and "day" not in headers.fields_of(self.label)
        if is_of_codes and self.share(_FULL_YEAR.search) < 0.5:
            return False  # 10-20-30 is a code
        return (
            self.share(_LOOKS_DATED.search) >= 0.5
            and _are_dates(self.dates)
            and self.share(_TIME.fullmatch) < 0.5
        )

    @property
    def _holds_days(self) -> bool:
        words = {cell.split()[0] for cell in self.counts}
        if self.clues & {"asset", "group"} or (len(words) == 1 and self.distinct <= 12):
            return False  # Gen 1 and Set 2 are machines, though gen and set are months somewhere
        a_leap_year = pl.repeat("2000", len(self.cells), eager=True)
        return _are_dates(DateColumn.of(dates_completed(self.series, a_leap_year), self.label))

    @property
    def _holds_months(self) -> bool:
        """A spreadsheet turns some of them, such as Mar-02, into days."""
        months = self.share(_MONTH.fullmatch)
        return months > 0 and months + self.share(_DAY_WITHOUT_YEAR.fullmatch) >= 0.5 and self.distinct <= 200

    @property
    def _holds_bare_times(self) -> bool:
        """Such as 08.30 or 0830. No amount is written with a leading zero."""
        if self.clues & {"asset", "identifier"} or self.share(_is_time) < 0.95:
            return False
        has_leading_zero = any(re.match(r"0\d", cell) for cell in self.counts)
        # Among so many different decimals of amounts, some would be over 59.
        minutes = {cell.partition(".")[2] for cell in self.counts}
        return has_leading_zero or len(minutes - {"", "00", "25", "50"}) >= 5


def _is_time(cell: str) -> bool:
    return bool(_BARE_TIME.fullmatch(cell) or _TIME.fullmatch(cell))


def _are_dates(column: DateColumn) -> bool:
    days = (column.parse(order)["day"].count() for order in ("day-first", "month-first"))
    return any(count >= 0.6 * max(column.rows["date"].count(), 1) for count in days)


def _cleaned(cell: pl.Expr) -> pl.Expr:
    """As a name, but 8.00 keeps its zeros, as it may be a time."""
    return pl.when(cell.str.contains(r"^\d\d?\.00$")).then(cell).otherwise(text.name(cell)).fill_null("")


def _floats(values: pl.Series) -> Floats:
    return values.cast(pl.Float64).fill_null(np.nan).to_numpy()


@dataclass(frozen=True, eq=False)
class Sample:
    """Up to SAMPLE_ROWS rows from all over a table, in their order."""

    table: Table
    positions: NDArray[np.int64]
    columns: Sequence[Profile]

    @classmethod
    def of(cls, table: Table, positions: NDArray[np.int64] | None = None) -> "Sample":
        height = table.rows.height
        if positions is None:
            # At random, as every n-th row could keep step with a sheet's shifts or machines.
            positions = np.sort(
                np.random.default_rng(0).choice(height, min(height, SAMPLE_ROWS), replace=False)
            )
        size = len(positions)
        cells = pl.concat(
            [table.column(index).gather(positions).alias("") for index in range(len(table.labels))]
        )
        cleaned = text.mapped(cells, _cleaned)
        columns = [cleaned.slice(index * size, size) for index in range(len(table.labels))]
        # Blank lines, titles and page numbers say nothing about a column.
        filled = sum((column != "").to_numpy().astype(int) for column in columns[: len(table.headers)])
        is_row = np.asarray(filled) >= min(2, np.max(filled))
        profiles = [
            Profile(index, table.labels[index], column.filter(is_row)) for index, column in enumerate(columns)
        ]
        return cls(table, positions[is_row], profiles)

    @property
    def size(self) -> int:
        return len(self.positions)

    @property
    def own(self) -> Sequence[Profile]:
        """The columns that stand in the rows."""
        return self.columns[: len(self.table.headers)]

    def joined(self, positions: Sequence[int]) -> list[str]:
        rows = zip(*(self.columns[index].cells for index in positions), strict=True)
        return [" ".join(filter(None, cells)) for cells in rows] if positions else [""] * self.size


def determines(keys: Sequence[str], values: Sequence[str]) -> bool:
    """Whether rows with one key nearly always have one value, as an asset has one model. Keys must recur to show it."""
    pairs = Counter((key, value) for key, value in zip(keys, values, strict=True) if key and value)
    usual: dict[str, int] = {}
    for (key, _), count in pairs.items():
        usual[key] = max(usual.get(key, 0), count)
    repeats = pairs.total() - len(usual)
    exceptions = pairs.total() - sum(usual.values())
    return repeats >= 2 and exceptions <= 0.05 * repeats


def share_of(marks: NDArray[np.bool_], among: NDArray[np.bool_]) -> float:
    return float((marks & among).sum() / max(int(among.sum()), 1))
