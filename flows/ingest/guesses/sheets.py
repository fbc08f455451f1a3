"""Which of a workbook's sheets hold the log."""

import polars as pl

from ...plant.settings.sources import Source
from ...tabular.tables import Table
from ..columns import headers
from ..log_tables import LogTables, dated_rows
from ..vocabulary.clues import deciding_clue
from .proposals import Choice, Need, Proposal

_LEAST_UNREAD_ROWS = 20
_DETAILS = {"kind", "downtime_hours", "description", "breakdown"}


def propose_sheets(log: LogTables, source: Source) -> Proposal | None:
    if "sheets" in source.model_fields_set:
        return None
    return _without_planned_work(log, source) or _with_unknown_headers(log)


def _proposal(question: str, *answers: list[str]) -> Proposal:
    return Proposal(
        "sheets", Need.DOUBTFUL, question, [Choice(", ".join(each), {"sheets": each}) for each in answers]
    )


def _sheets(*tables: Table) -> list[str]:
    return list(
        dict.fromkeys(sheet for table in tables for sheet in table.rows["sheet"].unique(maintain_order=True))
    )


def _without_planned_work(log: LogTables, source: Source) -> Proposal | None:
    """A sheet "Preventive" has a table of its own with no type, so its rows would be failures."""
    if len(log.tables) < 2 or source.kind or "kind" in source.columns:
        return None
    untyped = [
        table
        for table in log.tables
        if not any("kind" in found for found in headers.fields_among(table.headers))
    ]
    planned = [
        sheet for sheet in _sheets(*untyped) if deciding_clue(sheet) in ("planned", "inspection", "care")
    ]
    rest = [sheet for sheet in _sheets(*log.tables) if sheet not in planned]
    if not planned or not rest:
        return None
    return _proposal(
        f'The sheet "{planned[0]}" seems to hold no failures. Which sheets do?', rest, rest + planned
    )


def _with_unknown_headers(log: LogTables) -> Proposal | None:
    """A bare list with dates has known headers, while most dated rows stand on other sheets under unknown ones."""
    if log.columns.ends or log.columns.fields.keys() & _DETAILS or log.others.height < _LEAST_UNREAD_ROWS:
        return None
    read = _sheets(*log.tables)
    unread = dated_rows(log.others).filter(~pl.col("sheet").is_in(read))["sheet"]
    if len(unread) < max(_LEAST_UNREAD_ROWS, 2 * sum(table.rows.height for table in log.tables)):
        return None
    return _proposal(
        "Several sheets have dates. Which hold the log?", unread.unique(maintain_order=True).to_list(), read
    )
