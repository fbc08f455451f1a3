"""Finding the tables among a file's rows: below titles, in blocks, on several sheets."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import polars as pl

from . import text
from .sheet import CELL_JOINER

_TOP_ROWS = 50  # a header this high may have a cell that starts with a digit
_MOST_CANDIDATES = 2000


@dataclass(frozen=True)
class Table:
    """All the rows that stand under one header, wherever it is repeated."""

    headers: tuple[str, ...]  # a name that recurs gets " #2"
    rows: pl.DataFrame  # sheet, source_row, cells, merged, block
    added: Mapping[str, pl.Series] = field(
        default_factory=dict
    )  # columns from outside the rows, as "{sheet}"
    changed: Mapping[int, pl.Series] = field(
        default_factory=dict
    )  # columns that are not as the rows have them

    @cached_property
    def _columns(self) -> list[pl.Series]:
        cells = pl.col("cells").list
        own = self.rows.select(
            cells.get(index, null_on_oob=True).fill_null("").alias(str(index))
            for index in range(len(self.headers))
            if index not in self.changed
        )
        columns = [
            self.changed[index] if index in self.changed else own[str(index)]
            for index in range(len(self.headers))
        ]
        return [*columns, *self.added.values()]

    @cached_property
    def labels(self) -> list[str]:
        """What settings call each column: its header, "#3" for a blank third one, or the name of an added one."""
        return [*(header or f"#{index + 1}" for index, header in enumerate(self.headers)), *self.added]

    def column(self, index: int) -> pl.Series:
        return self._columns[index]

    def is_own(self, index: int) -> bool:
        """Whether the column stands in the rows, and was not added."""
        return index < len(self.headers)

    def with_cells(self, index: int, cells: pl.Series) -> "Table":
        """The table in which a column gives these cells. The rows stay as they were read."""
        return replace(self, changed=dict(enumerate(self._columns[: len(self.headers)])) | {index: cells})

    def name(self, positions: Sequence[int]) -> str:
        return " + ".join(self.labels[index] for index in positions)

    def filled_in(self, template: str) -> pl.Series:
        """For each row, a text in which a name such as "{sheet}" stands for that added column."""
        parts = (self.added.get(part, pl.lit(part)) for part in re.split(r"(\{\w+\})", template))
        return pl.select(pl.concat_str(pl.repeat("", self.rows.height), *parts)).to_series()

    def joined(self, positions: Sequence[int]) -> pl.Series:
        """The cells of one column, or of several with a space between them."""
        if len(positions) == 1:
            return self.column(positions[0])
        parts = [text.mapped(self.column(index), text.name) for index in positions]
        return pl.select(pl.concat_str(parts, separator=" ", ignore_nulls=True)).to_series()

    def is_merged(self, index: int) -> pl.Series:
        """Whether each cell of a column only continues the merged cell above it."""
        return self.rows["merged"].list.contains(index).fill_null(False)

    @property
    def overflows(self) -> pl.Series:
        """Whether each row has text beyond the last header."""
        cells = self.rows["cells"]
        width = len(self.headers)
        is_long = cells.list.len() > width
        return cells.list.slice(width).list.join("").str.contains(r"\S") if is_long.any() else is_long

    def find(self, header: str) -> int | None:
        """The position of a header as a user would type it."""
        *keys, wanted = text.apply(lambda name: text.name_key(text.name(name)), [*self.labels, header])
        return keys.index(wanted) if wanted and wanted in keys else None

    def nearest(self, header: str) -> str:
        return (get_close_matches(header, self.headers, n=1, cutoff=0) or [""])[0]


@dataclass(frozen=True)
class HeaderTest:
    knows: Callable[[str], bool]  # one cell is a column's name
    accepts: Callable[[Sequence[str]], bool]  # a row names all the columns that are needed


def find_tables(rows: pl.DataFrame, test: HeaderTest) -> tuple[list[Table], pl.DataFrame]:
    """The tables, and the rows in none: headers, and whatever stands above a sheet's first header."""
    rows = rows.with_row_index()
    starts_number = r"^\s*[0-9]"
    is_top = pl.col("source_row") <= _TOP_ROWS
    # The first cell rules out most rows, at a fraction of the cost of looking at them all.
    candidates = rows.filter(is_top | ~pl.col("cells").list.first().str.contains(starts_number))
    candidates = candidates.filter(
        is_top | ~pl.col("cells").list.eval(pl.element().str.contains(starts_number)).list.any()
    )
    line = pl.col("line")
    candidates = candidates.select("index", line=pl.col("cells").list.join(CELL_JOINER)).filter(
        line.str.contains(r"\p{L}"), ~line.str.contains(rf"(^|{CELL_JOINER})\s*\d+(:\d|[-/.,]\d+(\W|$))")
    )
    lines = candidates["line"].unique(maintain_order=True).head(_MOST_CANDIDATES)
    cleaned = lines.str.split(CELL_JOINER).list.eval(
        text.clean(pl.element()).str.replace_all(r"\s+", " ").fill_null("")
    )
    cells_of = dict(zip(lines, cleaned.to_list(), strict=True))
    headers = _headers(
        {index: cells_of[key] for index, key in candidates.select("index", "line").rows() if key in cells_of},
        test,
    )

    distinct = list(dict.fromkeys(headers.values()))
    numbers = pl.repeat(None, rows.height, dtype=pl.Int32, eager=True)
    if headers:
        numbers = numbers.scatter(list(headers), [distinct.index(names) for names in headers.values()])
    is_header = numbers.is_not_null()
    starts_sheet = (rows["sheet"] != rows["sheet"].shift()).fill_null(True)
    owner = pl.select(pl.coalesce(numbers, pl.when(starts_sheet).then(-1)).forward_fill()).to_series()
    owner = owner.scatter(is_header.arg_true(), -1)
    rows = rows.drop("index").with_columns(block=is_header.cum_sum())
    tables = [
        Table(_numbered(names), _rows_of(rows, owner == number)) for number, names in enumerate(distinct)
    ]
    return [table for table in tables if table.rows.height], _rows_of(rows, owner == -1)


def _rows_of(rows: pl.DataFrame, marks: pl.Series) -> pl.DataFrame:
    """Without copying them, where they are all together."""
    positions = marks.arg_true()
    if len(positions) and positions[-1] - positions[0] + 1 == len(positions):
        return rows.slice(positions[0], len(positions))
    return rows[positions]


def _headers(candidates: dict[int, list[str]], test: HeaderTest) -> dict[int, tuple[str, ...]]:
    """Header names by row; a header of two rows is under both."""
    found: dict[int, tuple[str, ...]] = {}
    for index, top in candidates.items():
        if index in found:
            continue
        bottom = candidates.get(index + 1)
        if bottom is not None and (joined := _two_rows(top, bottom, test)):
            found[index] = found[index + 1] = _trimmed(joined)
        elif test.accepts(top) and not (found and _is_data(top, found)):
            found[index] = _trimmed(top)
    return found


def _is_data(cells: list[str], headers_above: dict[int, tuple[str, ...]]) -> bool:
    """A row with a number under a header's name is data, even if its words could be headers: "Unit, 1000, end"."""
    above = next(reversed(headers_above.values()))
    is_number = (
        re.fullmatch(r"-?[\d.,]+", cell) for cell, name in zip(cells, above, strict=False) if name != cell
    )
    return len(_trimmed(cells)) <= len(above) and any(is_number)


def _two_rows(top: list[str], bottom: list[str], test: HeaderTest) -> list[str] | None:
    """Group names over column names, or names over units, where together they say more than either alone."""
    if not any(bottom) or any(re.search(r"\d", cell) for cell in bottom):
        return None
    width = max(len(top), len(bottom))
    top = top + [""] * (width - len(top))
    bottom = bottom + [""] * (width - len(bottom))
    # A group's name stands over its first column.
    groups = pl.Series(top).replace("", None).forward_fill().fill_null("")
    joined = []
    all_fit = True
    for group, above, below in zip(groups, top, bottom, strict=True):
        if below and group != below and test.knows(both := f"{group} {below}".strip()):
            joined.append(both)
        else:
            joined.append(below if test.knows(below) or not above else above)
            all_fit &= not below

    def known(names: list[str]) -> int:
        return len(set(filter(test.knows, names))) if test.accepts(names) else 0

    says_more = known(joined) > max(known(top), known(bottom))
    return joined if says_more or (all_fit and test.accepts(top) and test.accepts(joined)) else None


def _trimmed(names: list[str]) -> tuple[str, ...]:
    return tuple(names[: max(index for index, name in enumerate(names) if name) + 1])


def _numbered(names: tuple[str, ...]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        seen[name] += 1
        result.append(f"{name} #{seen[name]}" if name and seen[name] > 1 else name)
    return tuple(result)
