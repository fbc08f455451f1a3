"""What each row cost, added up over the cost columns."""

import polars as pl

from ...tabular import numbers, text
from .log import Log
from .notes import Found, Note


def read_costs(log: Log) -> Found:
    """Columns cost, currency, and bad_cost where a cost holds a word."""
    numeric = log.all_cells("cost") + log.all_cells("downtime_hours")
    total = (
        log.nulls(pl.Float64())
        .to_frame("cost")
        .with_columns(currency=text.mapped(log.cells("currency"), text.value), bad_cost=False)
    )
    doubts = []
    for index in log.positions("cost"):
        cells = log.table.column(index)
        header = log.table.name([index])
        part = numbers.amounts(cells, header, log.source.decimal_mark, numeric)
        doubts.append(Note("unreadable_cost", part["unreadable"], header, cells))
        number = pl.when(~log.table.is_merged(index)).then(part["number"])  # a merged cost was paid once
        holds_word = part["unreadable"]
        if holds_word.any():
            holds_word &= ~cells.str.contains(r"^\s*[\d#]")
        total = total.select(
            cost=pl.coalesce(pl.col("cost") + number, "cost", number),
            currency=pl.coalesce("currency", part["currency"]),
            bad_cost=pl.col("bad_cost") | holds_word,
        )
    return Found(total, doubts=doubts)
