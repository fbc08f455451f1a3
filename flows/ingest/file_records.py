"""A file's raw rows to records. The same rows and settings always give the same records."""

import json
from dataclasses import dataclass, replace

import polars as pl

from ..errors import RefusedError, refuse
from ..messages import catalogue
from ..plant.settings.plant import Settings
from ..tabular.sheet import CELL_JOINER
from ..tabular.tables import Table, find_tables
from . import corrections
from .columns.moments import sample
from .columns.recognition import header_test, recognise
from .reading import Reading, describe
from .rows import notes
from .rows.log import Log
from .rows.records import TableRecords, read_table

_ANY_DATE = r"\d[-/. ]\w{1,9}[-/. ]\d\d|\b[345]\d{4}\b"


@dataclass(frozen=True)
class FileRecords:
    records: pl.DataFrame  # every row that is not structure
    notes: pl.DataFrame
    readings: list[Reading]


def read_records(
    rows: pl.DataFrame, file_name: str, settings: Settings, correction_targets: pl.DataFrame | None
) -> FileRecords:
    source = settings.source_for(file_name)
    tables, outside = find_tables(rows, header_test(source))
    if not tables:
        raise (
            refuse("no_rows") if (outside["block"] > 0).any() else refuse("no_header", row=_widest_row(rows))
        )
    logs = []
    refusals = []
    corrected = {}
    for table in tables:
        table = replace(table, added={"{sheet}": table.rows["sheet"]})
        table, corrected[table.headers] = corrections.apply(table, file_name, correction_targets)
        try:
            logs.append(Log(table, recognise(table, source), source))
        except RefusedError as error:
            # A summary or a list of machines beside the log is no fault of the log.
            if error.code not in ("no_asset_column", "no_date_column") and _has_dates(table):
                raise
            refusals.append(error)
    # Nor is a schedule, or a table with no dates, beside a table of what happened.
    logs = [log for log in logs if not _is_schedule(log) and (not log.is_dated or _shows_dates(log))] or logs
    if not logs:
        raise refusals[0]
    unread = [table.rows for table in tables if all(table.headers != log.table.headers for log in logs)]
    read = [read_table(log, settings, corrected[log.table.headers]) for log in logs]
    for each in read:
        _check_codes(each)
    result = FileRecords(
        pl.concat([each.records for each in read], how="diagonal_relaxed"),
        pl.concat([*(each.notes for each in read), _unread(pl.concat([outside, *unread]))]),
        [describe(each) for each in read],
    )
    _check_mostly_usable(result)
    return result


def _shows_dates(log: Log) -> bool:
    return sample(log.table, log.columns.starts[0].date[0]).str.contains(r"\d").any()


def _is_schedule(log: Log) -> bool:
    only_planned = log.is_dated and all(start.of == "planned" for start in log.columns.starts)
    return only_planned and not any(map(log.has, ("kind", "breakdown", "status", "downtime_hours", "cost")))


def _dated_rows(rows: pl.DataFrame) -> pl.DataFrame:
    filled = pl.col("cells").list.eval(pl.element().str.contains(r"\S")).list.sum()
    return rows.filter(filled > 1, pl.col("cells").list.join(CELL_JOINER).str.contains(_ANY_DATE))


def _has_dates(table: Table) -> bool:
    return not _dated_rows(table.rows.head(1000)).is_empty()


def _unread(outside: pl.DataFrame) -> pl.DataFrame:
    """A finding for each sheet with several dated rows under no usable header, as they may be orders."""
    wide = _dated_rows(outside).filter(pl.col("cells").list.eval(pl.element() != "").list.sum() > 2)
    sheets = wide.group_by("sheet", maintain_order=True).agg(
        pl.col("source_row").min(), value=pl.len().cast(pl.String)
    )
    found = sheets.filter(pl.col("value") != "1").with_columns(sets_aside=False, code=pl.lit("unread_rows"))
    return pl.concat([pl.DataFrame(schema=notes.SCHEMA), found], how="diagonal")


def _widest_row(rows: pl.DataFrame) -> str:
    """The likeliest header, to show the user what was seen."""
    top = rows["cells"].head(50).list.eval(pl.element().filter(pl.element().str.contains(r"\S")))
    return " | ".join(top[top.list.len().arg_max() or 0])[:200]


def _check_mostly_usable(file: FileRecords) -> None:
    if file.records.is_empty():
        raise refuse("no_rows")
    faults = file.notes.filter("sets_aside")
    if faults.height * 2 > file.records.height:
        first = faults.filter(pl.col("code") == pl.col("code").mode().sort().first()).row(0, named=True)
        reason = catalogue("en").text(f"notes.{first['code']}", **first)
        raise refuse(
            "mostly_faulty",
            faulty=faults.height,
            rows=file.records.height,
            row=first["source_row"],
            reason=reason,
        )


def _check_codes(read: TableRecords) -> None:
    records = read.rows.filter(outcome="record")
    unknown_rows = records["typed_kind"].null_count()
    if unknown_rows and (not (records["kind"] == "failure").any() or unknown_rows * 2 > records.height):
        unknown = [each for each in describe(read).codes if each.kind is None][:15]
        raise refuse(
            "unknown_types",
            column=read.log.header("kind"),
            counts=", ".join(f"{each.code} ({each.rows})" for each in unknown),
            codes=json.dumps([each.code for each in unknown], ensure_ascii=False),
        )
