"""Columns of durations, ages and intervals, in hours."""

from collections.abc import Callable

import polars as pl

from ...errors import refuse
from ...tabular import numbers, text
from .log import Log
from .notes import Found, Note


def read_downtime(log: Log, clock_hours: pl.Series | None = None) -> Found:
    """The column `hours`, null where the cell is blank or unreadable. Several columns add up."""
    total = log.nulls(pl.Float64())
    doubts = []
    remarks: list[str] = []
    for index in log.positions("downtime_hours"):
        part = _read_column(log, index, numbers.unit_in, clock_hours, None)
        hours = part.rows["hours"]
        total = (total + hours).fill_null(total).fill_null(hours)
        doubts.append(
            Note(
                "unreadable_duration",
                part.rows["unreadable"],
                log.table.name([index]),
                log.table.column(index),
            )
        )
        remarks += part.remarks
    return Found(total.to_frame("hours"), doubts=doubts, remarks=remarks)


def read_life(log: Log, field: str, usual_unit: str | None = None) -> Found:
    """Columns `hours` and `unreadable`, of an age or an interval."""
    if not log.has(field):
        return Found(log.nulls(pl.Float64()).to_frame("hours").with_columns(unreadable=False))
    return _read_column(log, log.positions(field)[0], numbers.life_unit_in, None, usual_unit)


def _read_column(
    log: Log,
    index: int,
    unit_in: Callable[[str], str | None],
    clock_hours: pl.Series | None,
    usual_unit: str | None,
) -> Found:
    """The clock, or else `usual_unit`, settles a unit that nothing names."""
    cells = log.table.column(index)
    header = log.table.name([index])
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
    unit = log.source.duration_unit or unit_in(header) or _unit_by_clock(bare, clock_hours) or usual_unit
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
