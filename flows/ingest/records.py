"""One table's rows to records, with a verdict on every row."""

import polars as pl

from ..plant.settings.plant import Settings
from ..tabular import numbers, text
from . import kinds, structure, work
from .names import read_names
from .notes import Note
from .reading import Log
from .repeats import repeat_cells_from_above
from .timing import Timing, read_hours

_MOST_COUNT = 100_000
_TOTAL = r"(?i)^(sub ?|grand )?total\b"
_SCRATCH = (
    "asset_key",
    "block",
    "code",
    "typed_kind",
    "cancelled",
    "bad_cost",
    "currency",
    "has_start",
    "stated_none",
    "is_credit",
)


def read_table(log: Log, settings: Settings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that are not structure, as `internal.records` keeps them, and the notes on them."""
    repeat_cells_from_above(log)
    places = log.table.rows.select("sheet", "source_row", "block")
    rows = pl.concat(
        [places, read_names(log, settings.components), work.read_work(log), _costs(log)], how="horizontal"
    )
    log.notes.faults.append(Note("shifted", _is_shifted(log, rows)))
    timing = (
        Timing(log, settings.timezone).read(rows["kind"] == "failure")
        if log.is_dated
        else _undated(log, rows)
    )
    log.notes.faults.append(Note("no_asset", rows["asset"].is_null()))
    log.notes.faults.append(Note("total_as_asset", rows["asset"].str.contains(_TOTAL), None, rows["asset"]))
    rows = structure.place_undated_faults(_judge(log, rows.hstack(timing)))
    work.check_codes(log, rows)
    is_record = rows["outcome"] == "record"
    log.notes.doubts += _doubts(log, rows, is_record)
    notes = log.notes.table(rows, rows["outcome"] == "set_aside", is_record)
    return rows.drop(_SCRATCH).filter(pl.col("outcome") != "structure"), notes


def _costs(log: Log) -> pl.DataFrame:
    """Columns cost, currency, and bad_cost where a cost holds a word."""
    numeric = log.all_cells("cost") + log.all_cells("downtime_hours")
    total = pl.DataFrame(schema={"cost": pl.Float64, "currency": pl.String}).clear(log.height)
    total = total.with_columns(currency=text.mapped(log.cells("currency"), text.value), bad_cost=False)
    for index in log.columns.fields.get("cost", []):
        cells, header = log.table.column(index), log.table.headers[index]
        part = numbers.amounts(cells, header, log.source.decimal_mark, numeric)
        log.notes.doubts.append(Note("unreadable_cost", part["unreadable"], header, cells))
        number = pl.when(~log.table.is_merged(index)).then(part["number"])  # a merged cost was paid once
        total = total.select(
            cost=pl.coalesce(pl.col("cost") + number, "cost", number),
            currency=pl.coalesce("currency", part["currency"]),
            bad_cost=pl.col("bad_cost") | (part["unreadable"] & ~cells.str.contains(r"^\s*\d")),
        )
    return total


def _is_shifted(log: Log, rows: pl.DataFrame) -> pl.Series:
    """A stray separator moves every later cell one column on. That shows beyond the header, or in two cells."""
    beyond = log.table.overflows
    # In a workbook, or where most rows do it, that is a column of remarks without a header.
    is_stray = beyond & (rows["sheet"] == "") & (beyond.sum() * 2 < len(beyond))
    return is_stray | (rows["typed_kind"].is_null() & rows["code"].is_not_null() & rows["bad_cost"])


def _undated(log: Log, rows: pl.DataFrame) -> pl.DataFrame:
    name = "time_to_failure_hours" if log.has("time_to_failure_hours") else "age_hours"
    hours, cells = read_hours(log, name), log.cells(name)
    counts = numbers.amounts(log.cells("count"), log.header("count"), log.source.decimal_mark)
    count = counts["number"].fill_null(1)
    is_count = count.is_between(1, _MOST_COUNT) & (count == count.floor()) & ~counts["unreadable"]
    log.notes.faults += [
        Note("bad_life", ~(hours > 0).fill_null(False), log.header(name), cells),
        Note("bad_count", ~is_count, log.header("count"), log.cells("count")),
        Note("bad_event", rows["typed_kind"].is_null(), log.header("kind"), rows["code"]),
    ]
    return hours.to_frame(name).with_columns(
        downtime_hours=read_hours(log, "downtime_hours"),
        count=pl.when(is_count).then(count).cast(pl.Int32),
        has_start=text.mapped(cells, text.value).is_not_null(),
        stated_none=False,
        started_at=pl.lit(None, pl.Datetime),
        ended_at=pl.lit(None, pl.Datetime),
        near_day=pl.lit(None, pl.Date),
    )


def _judge(log: Log, rows: pl.DataFrame) -> pl.DataFrame:
    is_faulty = log.notes.any_fault(log.height)
    has_end, kind = pl.col("ended_at").is_not_null(), pl.col("kind")
    progress = pl.when(has_end).then(pl.max_horizontal("progress", kinds.STARTED)).otherwise("progress")
    # A failure has happened whether or not its repair has; other work counts once it is done.
    has_happened = (kind == "failure") & pl.col("has_start")
    is_waiting = (pl.col("progress") < kinds.FINISHED) & ~has_end & ~has_happened
    is_credit = (pl.col("cost") < 0) & kind.is_in(["failure", "replacement"]) & log.is_dated
    return rows.with_columns(
        outcome=pl.when(structure.find(log.table, log.columns, rows, is_faulty))
        .then(pl.lit("structure"))
        .when(pl.col("cancelled") | is_waiting | _is_quiet_day(log, rows))
        .then(pl.lit("not_done"))
        .when(is_faulty)
        .then(pl.lit("set_aside"))
        .otherwise(pl.lit("record")),
        progress=pl.when("cancelled").then(kinds.FINISHED).otherwise(progress),
        is_credit=is_credit.fill_null(False),
        kind=pl.when(is_credit).then(pl.lit("other")).otherwise(kind),
    )


def _is_quiet_day(log: Log, rows: pl.DataFrame) -> pl.Series:
    """A sheet with a row for every day has rows on which nothing happened."""
    says_what = any(map(log.has, ("kind", "breakdown", "order_id"))) or log.source.kind is not None
    if says_what or not log.is_dated or rows["stated_none"].sum() < 2:
        return pl.repeat(False, log.height, eager=True)
    is_empty = ~pl.col("start_is_timed") & pl.col("component").is_null() & (pl.col("cost").fill_null(0) == 0)
    quiet = rows.select(
        pl.col("stated_none") & is_empty & kinds.says_no_failure(pl.col("description"))
    ).to_series()
    if quiet.any():
        log.reading.remarks.append("a day with no downtime and nothing to tell is no failure")
    return quiet


def _doubts(log: Log, rows: pl.DataFrame, is_record: pl.Series) -> list[Note]:
    usual = rows["currency"].filter(is_record).drop_nulls().mode().sort().first()
    is_task = rows["parent_order_id"].is_not_null() & rows["code"].is_null()  # it needs no type of its own
    return [
        Note("unknown_type", rows["typed_kind"].is_null() & ~is_task, log.header("kind"), rows["code"]),
        Note("credit", rows["is_credit"], log.header("cost"), log.cells("cost")),
        Note("unfinished", (rows["progress"] < kinds.FINISHED) & rows["ended_at"].is_null()),
        Note("other_currency", rows["currency"] != str(usual), log.header("cost"), log.cells("cost")),
    ]
