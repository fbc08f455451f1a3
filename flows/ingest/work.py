"""What kind of work each row is, and how far it has come, from its type, breakdown flag and status."""

import json

import polars as pl

from ..errors import refuse
from ..tabular import text
from . import kinds
from .reading import Log

_LISTED_CODES = 15


def read_work(log: Log) -> pl.DataFrame:
    """Columns code, kind, typed_kind (null for an unknown code), cancelled and progress."""
    rows = _by_type(log)
    if log.has("breakdown"):
        rows = _by_flag(log, rows)
    if not (log.has("kind") or log.source.kind or log.reading.flag_decides):
        log.reading.remarks.append("there is no type column, so every row is a failure")
    rows = rows.select("code", pl.col("kind").fill_null("other"), typed_kind="kind")
    if not log.has("status"):
        return rows.with_columns(cancelled=False, progress=pl.lit(None, pl.Int32))
    # A number means something only under its header, as ERPNext's Docstatus 2 does.
    columns = zip(log.reading.columns["status"], log.all_cells("status"), strict=True)
    labelled = [
        header + " " + cells if cells.head(50).str.contains(r"^\d$").any() else cells
        for header, cells in columns
    ]
    states = pl.select(pl.concat_str(labelled, separator=" ")).to_series()
    return rows.hstack(kinds.statuses(states, log.source))


def _is_typed(log: Log) -> bool:
    return log.has("kind") and log.source.kind is None


def _by_type(log: Log) -> pl.DataFrame:
    rows = text.mapped(log.cells("kind"), text.name).to_frame("code")
    if not _is_typed(log):
        return rows.with_columns(
            kind=pl.lit(log.source.kind or "failure"), stated=log.source.kind is not None
        )
    known = kinds.classify(rows["code"], log.source).drop("count")
    if not log.is_dated:
        running = pl.when(kinds.is_running(pl.col("code"))).then(pl.lit("running"))
        blank = pl.when(pl.col("code").is_null()).then(pl.lit("failure"))
        known = known.with_columns(kind=pl.coalesce(pl.when("stated").then("kind"), running, blank, "kind"))
    return rows.join(known, on="code", how="left", nulls_equal=True, maintain_order="left")


def _by_flag(log: Log, rows: pl.DataFrame) -> pl.DataFrame:
    flag = text.mapped(log.cells("breakdown"), text.flag)
    if flag.is_null().all():
        log.reading.remarks.append(f'"{log.header("breakdown")}" is never filled in, so it decides nothing')
        return rows
    log.reading.flag_decides = True
    unflagged = pl.when(pl.col("kind") != "failure").then("kind").otherwise(pl.lit("other"))
    flagged = pl.when(flag).then(pl.lit("failure")).otherwise(unflagged)
    return rows.with_columns(kind=pl.when("stated").then("kind").otherwise(flagged))


def check_codes(log: Log, rows: pl.DataFrame) -> None:
    """Count the type codes for the reading. Refuse the file if unknown ones could be its failures."""
    if not _is_typed(log):
        return
    rows = rows.select("outcome", "code", "kind", "typed_kind")
    # Cancelled and waiting orders are listed too: their codes will be work done next month.
    listed = rows.filter(pl.col("outcome").is_in(["record", "not_done"]))
    counted = listed.group_by(pl.col("code").fill_null("(blank)"), "typed_kind").len()
    log.reading.codes = list(
        counted.sort("len", "code", "typed_kind", descending=[True, False, False]).rows()
    )
    records = rows.filter(outcome="record")
    unknown_rows = records["typed_kind"].null_count()
    if unknown_rows and (not (records["kind"] == "failure").any() or unknown_rows * 2 > records.height):
        unknown = [(code, count) for code, kind, count in log.reading.codes if kind is None][:_LISTED_CODES]
        raise refuse(
            "unknown_types",
            column=log.header("kind"),
            counts=", ".join(f"{code} ({count})" for code, count in unknown),
            codes=json.dumps([code for code, _ in unknown], ensure_ascii=False),
        )
