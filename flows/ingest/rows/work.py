"""What kind of work each row is, and how far it has come, from its type, breakdown flag, text and status."""

import polars as pl

from ...tabular import text
from ..columns.recognition import TEXT_FIELDS
from ..vocabulary import orders
from .log import Log
from .notes import Found


def read_work(log: Log) -> Found:
    """Columns code, kind, typed_kind (null for an unknown code), cancelled, progress, and stated_work."""
    rows = _by_type(log)
    remarks = []
    if flag_decides(log):
        rows = _by_flag(log, rows)
    elif log.has("breakdown"):
        remarks.append(f'"{log.header("breakdown")}" is never filled in, so it decides nothing')
    if log.source.kind_words:
        rows = _by_words(log, rows)
        remarks.append("a row whose text has one of the kind_words is of that kind")
    elif not (log.has("kind") or log.source.kind or flag_decides(log)):
        remarks.append("there is no type column, so every row is a failure")
    rows = rows.drop("stated").with_columns(pl.col("kind").fill_null("other"), typed_kind="kind")
    return Found(rows.hstack(_statuses(log)), remarks=remarks)


def is_typed(log: Log) -> bool:
    return log.has("kind") and log.source.kind is None


def flag_decides(log: Log) -> bool:
    return log.has("breakdown") and text.mapped(log.cells("breakdown").unique(), text.flag).count() > 0


def type_codes(log: Log) -> pl.Series:
    """Each row's type. Those of several columns are joined by a space."""
    return text.mapped(log.table.joined(log.positions("kind")), text.name).alias("code")


def _by_type(log: Log) -> pl.DataFrame:
    if not is_typed(log):
        return (
            log.nulls(pl.String())
            .to_frame("code")
            .with_columns(kind=pl.lit(log.source.kind or "failure"), stated=log.source.kind is not None)
        )
    codes = type_codes(log)
    known = orders.classify(codes, log.source, log.is_dated).drop("count")
    known = known.with_columns(stated_work=orders.stated_work(pl.col("code")))
    return codes.to_frame().join(known, on="code", how="left", nulls_equal=True, maintain_order="left")


def _by_flag(log: Log, rows: pl.DataFrame) -> pl.DataFrame:
    flag = text.mapped(log.cells("breakdown"), text.flag)
    not_failed = "other" if log.is_dated else "running"
    unflagged = pl.when(pl.col("kind") != "failure").then("kind").otherwise(pl.lit(not_failed))
    flagged = pl.when(flag).then(pl.lit("failure")).otherwise(unflagged)
    return rows.with_columns(kind=pl.when("stated").then("kind").otherwise(flagged))


def _by_words(log: Log, rows: pl.DataFrame) -> pl.DataFrame:
    """`kind_words` sorts the rows that would else be failures."""
    positions = sorted({index for field in TEXT_FIELDS for index in log.positions(field)})
    if not positions:
        return rows
    worded = orders.kind_by_words(log.table.joined(positions), log.source)
    kind = pl.col("kind")
    return rows.with_columns(kind=pl.when(kind == "failure").then(pl.coalesce(worded, kind)).otherwise(kind))


def _statuses(log: Log) -> pl.DataFrame:
    if not log.has("status"):
        return log.nulls(pl.Int32()).to_frame("progress").with_columns(cancelled=False)
    labelled = []
    for index in log.positions("status"):
        cells = log.table.column(index)
        # A number means something only under its header, as ERPNext's Docstatus 2 does.
        is_numbered = cells.head(50).str.contains(r"^\d$").any()
        labelled.append(log.table.headers[index] + " " + cells if is_numbered else cells)
    return orders.statuses(pl.select(pl.concat_str(labelled, separator=" ")).to_series(), log.source)
