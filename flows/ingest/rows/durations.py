"""Columns of durations, ages and intervals, in hours."""

import polars as pl

from ...errors import refuse
from ...tabular import numbers, text
from .log import Log
from .notes import Found, Note


def read_downtime(log: Log, clock_hours: pl.Series | None = None) -> Found:
    """The column `hours`, null where the cell is blank or unreadable."""
    found = read_hours(log, "downtime_hours", clock_hours=clock_hours)
    unreadable = Note(
        "unreadable_duration",
        found.rows["unreadable"],
        log.header("downtime_hours"),
        log.cells("downtime_hours"),
    )
    return Found(found.rows, doubts=[unreadable], remarks=found.remarks)


def read_hours(
    log: Log, field: str, clock_hours: pl.Series | None = None, usual_unit: str | None = None
) -> Found:
    """Columns `hours` and `unreadable`. The clock, or else `usual_unit`, settles a unit that nothing names."""
    if not log.has(field):
        return Found(log.nulls(pl.Float64()).to_frame("hours").with_columns(unreadable=False))
    cells = log.cells(field)
    header = log.header(field)
    parsed = numbers.durations(cells, header, log.source.decimal_mark, log.all_cells("cost"))
    bare = parsed["number"]

    def in_hours(hours_per_unit: float | pl.Series) -> pl.DataFrame:
        return parsed.select(pl.col("hours").fill_null(bare * hours_per_unit), "unreadable")

    if not (bare > 0).any():
        return Found(in_hours(1.0))
    if log.has("duration_unit") and not log.source.duration_unit:
        words = text.mapped(log.cells("duration_unit"), text.words)
        units = words.replace_strict(numbers.UNIT_WORDS, default=None)
        return Found(in_hours(units.replace_strict(numbers.HOURS_PER, default=None)))
    named = numbers.unit_in(header) if field == "downtime_hours" else numbers.life_unit_in(header)
    unit = log.source.duration_unit or named or _unit_by_clock(bare, clock_hours) or usual_unit
    if unit is None:
        raise refuse("duration_unit", column=header, value=cells.filter(bare > 0)[0].strip())
    return Found(in_hours(numbers.LIFE_HOURS_PER[unit]), remarks=[f'"{header}" is in {unit}'])


def _unit_by_clock(stated: pl.Series, clock_hours: pl.Series | None) -> str | None:
    """The unit in which most stated durations are about what the clock says."""
    if clock_hours is None:
        return None
    ratios = (clock_hours / stated).filter((stated > 0) & (clock_hours > 0))
    fits = (
        unit
        for unit, hours in numbers.HOURS_PER.items()
        if ratios.is_between(hours / 2, hours * 3).sum() * 2 > len(ratios)
    )
    return next(fits, None)
