"""Which of a file's tables are the log: those under known headers, else the one that has the shape of a log."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import polars as pl

from ..errors import RefusedError, refuse
from ..plant.settings.sources import Source
from ..tabular.sheet import CELL_JOINER
from ..tabular.tables import HeaderTest, Table, find_tables
from .columns.moments import sample
from .columns.recognition import Columns, check_complete, header_test, recognise
from .columns.surroundings import with_surroundings

_ANY_DATE = r"\d[-/. 年]\w{1,9}[-/. 月]\d\d|\b[345]\d{4}\b|\b(19|20)\d\d[01]\d[0-3]\d|\b1[3-9]\d{8}(\d{3})?\b"
_VALUE = re.compile(
    r"\W{0,3}\d[\d\W]*|.*\d:\d\d.*|.*\d[-/.]\d+[-/.]\d.*|\d\d?\W\w{3,9}\W\d+.*"
)  # a number, a date or a time
_TOP_ROWS = 60


@dataclass(frozen=True)
class LogTables:
    tables: list[Table]  # the largest first
    others: pl.DataFrame  # the rows in none of them
    columns: Columns  # of the first, by its headers and plant.toml


def find_log(rows: pl.DataFrame, file_name: str, source: Source) -> LogTables:
    rows = _in_sheets(rows, source)
    known, outside = find_tables(rows, header_test(source))
    known = [with_surroundings(_widened(table), rows, file_name) for table in known]
    recognised = [(table, columns) for table in known if (columns := _recognised(table, known, source))]
    # A summary, a list of machines or a schedule beside a table of what happened is no part of the log.
    logs = [(table, columns) for table, columns in recognised if _tells_events(table, columns)]
    if logs := sorted(logs or recognised, key=lambda pair: -pair[0].rows.height):
        unread = [table.rows for table in known if all(table is not log for log, _ in logs)]
        return LogTables([table for table, _ in logs], pl.concat([outside, *unread]), logs[0][1])
    if not known and (outside["block"] > 0).any():
        raise refuse("no_rows")
    covered = sum(dated_rows(table.rows.head(1000)).height for table in known)
    if not known or dated_rows(outside.head(2000)).height > covered:
        known, outside = _by_shape(rows)
        known = [with_surroundings(_widened(table), rows, file_name) for table in known]
    if not known:
        raise no_header(rows)
    tables = sorted(
        known, key=lambda table: (dated_rows(table.rows.head(1000)).is_empty(), -table.rows.height)
    )
    return LogTables(tables, outside, recognise(tables[0], source))


def source_for_table(table: Table, all_tables: Sequence[Table], source: Source) -> Source:
    """A file's tables may differ. A column that plant.toml names need only be in one of them."""

    def has(each: Table, headers: Sequence[str]) -> bool:
        return all(each.find(header) is not None for header in headers)

    if len(all_tables) == 1:
        return source
    columns = {
        field: headers
        for field, headers in source.columns.items()
        if has(table, headers) or not any(has(each, headers) for each in all_tables)
    }
    return source.model_copy(update={"columns": columns})


def dated_rows(rows: pl.DataFrame) -> pl.DataFrame:
    filled = pl.col("cells").list.eval(pl.element().str.contains(r"\S")).list.sum()
    return rows.filter(filled > 1, pl.col("cells").list.join(CELL_JOINER).str.contains(_ANY_DATE))


def no_header(rows: pl.DataFrame) -> RefusedError:
    """With the likeliest header, to show the user what was seen."""
    top = rows["cells"].head(_TOP_ROWS).list.eval(pl.element().filter(pl.element().str.contains(r"\S")))
    return refuse("no_header", row=" | ".join(top[top.list.len().arg_max() or 0])[:200])


def _in_sheets(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    names = rows["sheet"].unique(maintain_order=True).to_list() if source.sheets else [""]
    if names == [""]:
        return rows
    wanted = [
        name
        for name in names
        if any(name == each or fnmatchcase(name.casefold(), each.casefold()) for each in source.sheets)
    ]
    if not wanted:
        raise refuse("unknown_sheet", sheets=", ".join(source.sheets), names=", ".join(names))
    return rows.filter(pl.col("sheet").is_in(wanted))


def _recognised(table: Table, all_tables: Sequence[Table], source: Source) -> Columns | None:
    """None for a table without an asset or a date."""
    source = source_for_table(table, all_tables, source)
    try:
        columns = recognise(table, source)
        check_complete(table, columns, source)
    except RefusedError as error:
        is_beside_log = error.code in ("no_asset_column", "no_date_column")
        if is_beside_log or (len(all_tables) > 1 and dated_rows(table.rows.head(1000)).is_empty()):
            return None
        raise
    return columns


def _tells_events(table: Table, columns: Columns) -> bool:
    if not columns.starts:
        return True
    is_only_planned = all(start.of == "planned" for start in columns.starts)
    is_schedule = is_only_planned and not columns.fields.keys() & {
        "kind",
        "breakdown",
        "status",
        "downtime_hours",
        "cost",
    }
    return not is_schedule and sample(table, columns.starts[0].date[0]).str.contains(r"\d").any()


def _widened(table: Table) -> Table:
    """Columns that most rows fill belong to the table, even without a header."""
    top = replace(table, rows=table.rows.head(1000))
    if top.overflows.sum() * 2 <= top.rows.height:
        return table
    width = int(top.rows.filter(top.overflows).select(pl.col("cells").list.len().mode().max()).item())
    return replace(table, headers=(*table.headers, *[""] * (width - len(table.headers))))


def _by_shape(rows: pl.DataFrame) -> tuple[list[Table], pl.DataFrame]:
    """A header is a row of words over rows with numbers. A table may also have none."""
    tops = rows.filter(pl.col("source_row") <= _TOP_ROWS).group_by("sheet", maintain_order=True).agg("cells")
    headers = {header for lines in tops["cells"].to_list() if (header := _header_among(lines))}
    if headers:
        return find_tables(rows, HeaderTest(lambda _: False, lambda cells: _filled(cells) in headers))
    dated = dated_rows(rows.head(1000))
    table = rows.with_columns(block=pl.lit(1, pl.UInt32))
    if dated.height < 2:
        return [], table
    width = int(dated.select(pl.col("cells").list.len().mode().max()).item())
    return [Table(("",) * width, table)], table.clear()


def _filled(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(word for cell in cells if (word := " ".join(cell.split())))


def _header_among(lines: list[list[str]]) -> tuple[str, ...] | None:
    filled = [_filled(cells) for cells in lines]
    has_values = [any(_VALUE.fullmatch(cell) for cell in cells) for cells in filled]
    widths = sorted(len(cells) for cells, is_data in zip(filled, has_values, strict=True) if is_data)
    if not widths:
        return None
    usual_width = widths[len(widths) // 2]
    data_rows = [row for row, cells in enumerate(filled) if has_values[row] and len(cells) >= usual_width]
    # A title may hold a date too, so the data begin where such rows follow each other.
    first = next((row for row in data_rows if any(has_values[row + 1 : row + 2])), data_rows[0])
    above = [
        cells
        for row, cells in enumerate(filled[:first])
        if not has_values[row] and len(cells) * 2 >= usual_width
    ]
    widest = max(reversed(above), key=len, default=None)
    return widest if widest and (len(widest) > 1 or usual_width == 1) else None
