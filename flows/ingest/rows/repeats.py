"""Cells that stand for the one above: ditto marks, and with `fill_down` a blank asset or date."""

from dataclasses import replace

import polars as pl

from ..vocabulary import vocabulary
from .log import Log


def with_cells_from_above(log: Log) -> Log:
    dates = log.columns.starts[0].date if log.is_dated else ()
    repeatable = [*dates, *log.positions("asset")]
    marks = [
        form for mark in vocabulary("orders")["dittos"] for form in (mark, mark.upper(), mark.capitalize())
    ]
    for index in [*repeatable, *log.positions("component")]:
        cells = log.table.column(index)
        repeats = cells.is_in(marks)
        if log.source.fill_down and index in repeatable:
            repeats |= ~cells.str.contains(r"\S") & _says_more_than_figures(log, index)
        if repeats.any():
            rows = pl.DataFrame({"cell": cells, "repeats": repeats, "block": log.table.rows["block"]})
            is_written = ~pl.col("repeats") & (pl.col("cell") != "")
            above = pl.when(is_written).then("cell").forward_fill().over("block")
            filled = pl.when("repeats").then(above.fill_null("")).otherwise("cell")
            log = replace(log, table=log.table.with_cells(index, rows.select(filled).to_series()))
    return log


def _says_more_than_figures(log: Log, blank_column: int) -> pl.Series:
    """A subtotal also leaves the asset and the date blank, but has nothing besides its figures."""
    figures = [*log.positions("downtime_hours"), *log.positions("cost")]
    others = log.columns.used.difference(figures, [blank_column], log.positions("asset"))
    says = (log.table.column(other).str.contains(r"\S") for other in others if log.table.is_own(other))
    return pl.select(pl.any_horizontal(pl.repeat(False, log.height), *says)).to_series()
