"""One table's rows to records, with a verdict on every row."""

from dataclasses import dataclass

import polars as pl

from ..vocabulary import orders
from . import structure
from .costs import read_costs
from .details import read_details
from .lives import read_lives
from .log import Log
from .names import read_names
from .notes import Found, Note
from .repeats import with_cells_from_above
from .subtotals import find_subtotals
from .timing import read_timing
from .work import read_work

_TOTAL = r"(?i)^(sub ?|grand )?total\b"
# What the verdicts and the checks need, and the warehouse does not keep.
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
    "stated_hours",
    "is_credit",
    "is_running",
    "is_subtotal",
    "is_quiet",
)


@dataclass(frozen=True)
class TableRecords:
    log: Log
    rows: pl.DataFrame  # one for each of the table's, with its `outcome`
    notes: pl.DataFrame
    remarks: list[str]

    @property
    def records(self) -> pl.DataFrame:
        """The rows that are not structure, as `internal.records` keeps them."""
        kept = self.rows.drop(_SCRATCH, strict=False)
        is_structure = kept["outcome"] == "structure"
        return kept.filter(~is_structure) if is_structure.any() else kept


def read_table(log: Log, timezone: str | None, corrected: list[Note]) -> TableRecords:
    log = with_cells_from_above(log)
    places = Found(log.table.rows.select("sheet", "source_row", "block"), doubts=corrected)
    found = Found.together(places, read_names(log), read_work(log), read_costs(log), read_details(log))
    when = (
        read_timing(log, timezone, found.rows["kind"] == "failure")
        if log.is_dated
        else read_lives(log, found.rows)
    )
    # The first fault that applies is the one that the user is told.
    found = Found.together(_shifted(log, found.rows), found, when, _without_asset(found.rows))
    rows = structure.place_undated_faults(_judge(log, found.rows, found.is_faulty))
    found = Found.together(found.about(rows), _verdict_notes(log, rows))
    notes = found.notes(set_aside=rows["outcome"] == "set_aside", used=rows["outcome"] == "record")
    return TableRecords(log, rows, notes, list(dict.fromkeys(found.remarks)))


def _shifted(log: Log, rows: pl.DataFrame) -> Found:
    """A stray separator moves every later cell one column on. That shows beyond the header, or in two cells."""
    beyond = log.table.overflows
    # In a workbook, or where most rows do it, that is a column of remarks without a header.
    is_stray = beyond & (rows["sheet"] == "") & (beyond.sum() * 2 < len(beyond))
    is_out_of_place = rows["typed_kind"].is_null() & rows["code"].is_not_null() & rows["bad_cost"]
    return Found(pl.DataFrame(), faults=[Note("shifted", is_stray | is_out_of_place)])


def _without_asset(rows: pl.DataFrame) -> Found:
    assets = rows["asset"]
    faults = [
        Note("no_asset", assets.is_null()),
        Note("total_as_asset", assets.str.contains(_TOTAL), None, assets),
    ]
    return Found(pl.DataFrame(), faults=faults)


def _judge(log: Log, rows: pl.DataFrame, is_faulty: pl.Series) -> pl.DataFrame:
    kind = pl.col("kind")
    has_end = pl.col("ended_at").is_not_null()
    progress = pl.when(has_end).then(pl.max_horizontal("progress", orders.STARTED)).otherwise("progress")
    # A failure has happened whether or not its repair has; other work counts once it is done.
    has_happened = (kind == "failure") & pl.col("has_start")
    is_waiting = (pl.col("progress") < orders.FINISHED) & ~has_end & ~has_happened
    is_credit = (pl.col("cost") < 0) & kind.is_in(["failure", "replacement"]) & log.is_dated
    rows = rows.with_columns(
        is_subtotal=find_subtotals(rows) if log.is_dated else False, is_quiet=_is_quiet(log, rows)
    )
    if not log.is_dated:
        rows = rows.with_columns(kind=pl.when("is_running").then(pl.lit("running")).otherwise(kind))
    return rows.with_columns(
        outcome=pl.when(pl.col("is_subtotal") | structure.find(log.table, log.columns, rows, is_faulty))
        .then(pl.lit("structure"))
        .when(pl.col("cancelled") | is_waiting | pl.col("is_quiet"))
        .then(pl.lit("not_done"))
        .when(is_faulty)
        .then(pl.lit("set_aside"))
        .otherwise(pl.lit("record")),
        progress=pl.when("cancelled").then(orders.FINISHED).otherwise(progress),
        is_credit=is_credit.fill_null(False),
        is_subtotal=pl.col("is_subtotal") & ~is_faulty,
        kind=pl.when(is_credit).then(pl.lit("other")).otherwise(kind),
    )


def _is_quiet(log: Log, rows: pl.DataFrame) -> pl.Series:
    """A sheet with a row for every day, or every hour, has rows in which nothing happened."""
    if log.source.needs_downtime and log.is_dated:
        return (rows["kind"] == "failure") & (rows["downtime_hours"].fill_null(0) == 0) & rows["has_start"]
    says_what = any(map(log.has, ("kind", "breakdown", "order_id"))) or log.source.kind is not None
    without_downtime = rows["stated_none"].sum()
    if says_what or not log.is_dated or without_downtime < 2:
        return pl.repeat(False, log.height, eager=True)
    # A time of day marks an event, unless it is the beat of a sheet that is mostly zeros.
    is_mostly_quiet = without_downtime * 2 > log.height and not log.columns.ends
    is_untimed = ~pl.col("start_is_timed") | is_mostly_quiet
    is_empty = is_untimed & pl.col("component").is_null() & (pl.col("cost").fill_null(0) == 0)
    return rows.select(
        pl.col("stated_none") & is_empty & orders.says_no_failure(pl.col("description"))
    ).to_series()


def _verdict_notes(log: Log, rows: pl.DataFrame) -> Found:
    usual_currency = rows["currency"].filter(rows["outcome"] == "record").drop_nulls().mode().sort().first()
    is_task = rows["parent_order_id"].is_not_null() & rows["code"].is_null()  # it needs no type of its own
    doubts = [
        Note("unknown_type", rows["typed_kind"].is_null() & ~is_task, log.header("kind"), rows["code"]),
        Note("credit", rows["is_credit"], log.header("cost"), log.cells("cost")),
        Note("unfinished", (rows["progress"] < orders.FINISHED) & rows["ended_at"].is_null()),
        Note(
            "other_currency", rows["currency"] != str(usual_currency), log.header("cost"), log.cells("cost")
        ),
        Note("subtotal", rows["is_subtotal"], on_any_row=True),
    ]
    remarks = ["a row with no downtime and nothing to tell is no failure"] if rows["is_quiet"].any() else []
    return Found(pl.DataFrame(), doubts=doubts, remarks=remarks)
