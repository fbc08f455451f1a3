"""Cells that stand for the one above: ditto marks, and with `fill_down` a blank asset or date."""

import polars as pl

from .headers import vocabulary
from .reading import Log


def repeat_cells_from_above(log: Log) -> None:
    dates = log.columns.starts[0].date if log.is_dated else ()
    repeatable = [*dates, *log.columns.fields.get("asset", [])]
    # A subtotal also leaves them blank, but has nothing besides its figures.
    figures = [index for field in ("downtime_hours", "cost") for index in log.columns.fields.get(field, [])]
    marks = [
        form for mark in vocabulary("orders")["dittos"] for form in (mark, mark.upper(), mark.capitalize())
    ]
    for index in [*repeatable, *log.columns.fields.get("component", [])]:
        cells = log.table.column(index)
        repeats = cells.is_in(marks)
        if log.source.fill_down and index in repeatable:
            others = log.columns.used.difference(figures, [index], log.columns.fields.get("asset", []))
            says = (log.table.column(other).str.contains(r"\S") for other in others)
            repeats |= pl.select(
                ~cells.str.contains(r"\S") & pl.any_horizontal(pl.lit(False), *says)
            ).to_series()
        if repeats.any():
            rows = pl.DataFrame({"cell": cells, "repeats": repeats, "block": log.table.rows["block"]})
            above = (
                pl.when(~pl.col("repeats") & (pl.col("cell") != "")).then("cell").forward_fill().over("block")
            )
            filled = pl.when("repeats").then(above.fill_null("")).otherwise("cell")
            log.table.read_as(index, rows.select(filled).to_series())
