"""Rows without dates: ages since the asset entered service, or intervals between failures."""

import polars as pl

from ...tabular import numbers, text
from .durations import read_downtime, read_life
from .log import Log
from .notes import Found, Note

_MOST_COUNT = 100_000
_NO_UPPER_END = r"(?i)^\s*(\+?inf(inity)?|∞|na|nan|-|\.)?\s*$"


def read_lives(log: Log, work: pl.DataFrame) -> Found:
    """The life's columns, and `is_running` for a unit that still worked at its last inspection."""
    field = "time_to_failure_hours" if log.has("time_to_failure_hours") else "age_hours"
    cells = log.cells(field)
    unit = numbers.life_unit_in(log.header(field))
    life = read_life(log, field)
    entry = read_life(log, "entry_hours", usual_unit=unit)
    last_working = read_life(log, "last_working_hours", usual_unit=unit)
    downtime = read_downtime(log)

    lower = last_working.rows["hours"]
    is_running = lower.is_not_null() & cells.str.contains(_NO_UPPER_END)
    hours = lower.zip_with(is_running, life.rows["hours"])
    entered = entry.rows["hours"]
    counts = numbers.amounts(log.cells("count"), log.header("count"), log.source.decimal_mark)
    count = counts["number"].fill_null(1)
    is_count = count.is_between(1, _MOST_COUNT) & (count == count.floor()) & ~counts["unreadable"]

    def out_of_order(name: str, applies: pl.Series) -> Note:
        return Note("bad_life_start", applies, log.header(name), log.cells(name), cells)

    faults = [
        Note("bad_life", ~(hours > 0).fill_null(False), log.header(field), cells),
        Note("bad_count", ~is_count, log.header("count"), log.cells("count")),
        Note("bad_event", work["typed_kind"].is_null(), log.header("kind"), work["code"]),
        out_of_order("entry_hours", (entered >= hours) | entry.rows["unreadable"]),
        out_of_order("last_working_hours", (lower > hours) | last_working.rows["unreadable"]),
    ]
    rows = hours.to_frame(field).with_columns(
        entry_hours=pl.when(entered > 0).then(entered),
        last_working_hours=pl.when(lower < hours).then(lower),
        downtime_hours=downtime.rows["hours"],
        count=pl.when(is_count).then(count).cast(pl.Int32),
        is_running=is_running,
        has_start=text.mapped(cells, text.value).is_not_null(),
        stated_none=False,
        started_at=pl.lit(None, pl.Datetime),
        ended_at=pl.lit(None, pl.Datetime),
        near_day=pl.lit(None, pl.Date),
    )
    remarks = [*life.remarks, *entry.remarks, *last_working.remarks, *downtime.remarks]
    return Found(rows, faults, downtime.doubts, remarks)
