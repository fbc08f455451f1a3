"""Rows that are no orders (blanks, titles, totals), and where in time an undated faulty row belongs."""

import polars as pl

from ...tabular.tables import Table
from ..columns.recognition import Columns
from ..vocabulary import orders

_DATE_AMONG_CELLS = r"\d+[-/.]\d+[-/.]\d+"


def find(table: Table, columns: Columns, rows: pl.DataFrame, is_faulty: pl.Series) -> pl.Series:
    """Only a row that could not be a record can be structure; in doubt it is set aside, where users see it."""
    result = pl.repeat(False, rows.height, eager=True)
    if not is_faulty.any():
        return result
    cell = pl.element().str.strip_chars()
    numeric = [
        index for field in ("downtime_hours", "cost", "count") for index in columns.fields.get(field, [])
    ]
    times = [index for moment in columns.starts + columns.ends for index in moment.positions]
    faulty = rows.with_columns(
        table.rows["cells"], is_sum=_is_sum(rows), index=pl.int_range(rows.height)
    ).filter(is_faulty)

    def says(positions: list[int]) -> pl.Expr:
        cells = (pl.col("cells").list.get(index, null_on_oob=True).str.contains(r"\w") for index in positions)
        return pl.any_horizontal(pl.lit(False), *cells).fill_null(False)

    filled = pl.col("cells").list.eval(cell.filter(cell.str.contains(r"[^-=_+|\s]")))
    first = filled.list.first()
    is_dated = pl.col("near_day").is_not_null()
    identity = [index for index in columns.used if index not in numeric and table.is_own(index)]
    # One cell with a date and separators in it is a whole row that was not split.
    is_unsplit = first.str.contains(_DATE_AMONG_CELLS) & (first.str.count_matches(r"[,;\t|]") > 1)
    labels = columns.fields.get("asset", []) + columns.fields.get("description", [])
    only_asset = ~says([index for index in identity if index not in labels])
    says_total = (
        orders.is_total(first)
        | filled.list.eval(orders.is_total(pl.element()) & (pl.element().str.len_chars() < 12)).list.any()
    )
    is_structure = (
        (filled.list.len() == 0)
        | ((filled.list.len() == 1) & ~is_dated & ~is_unsplit & (len(table.headers) > 2))
        | (
            ~is_dated
            & says_total
            & (pl.col("order_id").is_null() | ~says(times) | first.str.starts_with("#"))
        )
        | (~says(identity) & ~is_unsplit)
        | (only_asset & pl.col("is_sum"))
    )
    return result.scatter(faulty.filter(is_structure)["index"], True)


def _is_sum(rows: pl.DataFrame) -> pl.Series:
    """Whether a row's figure is the sum of its asset's dated rows in the block."""
    tests = []
    for name in ("downtime_hours", "cost"):
        total = pl.col(name).filter("has_start").sum().over("block", "asset_key")
        tests.append((pl.col(name) > 0) & ((pl.col(name) - total).abs() <= 0.005 * total))
    return rows.select(pl.any_horizontal(tests).fill_null(False)).to_series()


def place_undated_faults(rows: pl.DataFrame) -> pl.DataFrame:
    """`near_from` and `near_to` of each row set aside: the span in which it must have happened, if that shows."""
    start = pl.col("started_at")
    day = pl.col("near_day").cast(pl.Datetime)
    if not (rows["outcome"] == "set_aside").any():
        return rows.drop("near_day")
    before = start.forward_fill().over("block")
    after = start.backward_fill().over("block")
    # Its neighbours bound it only in a block that is kept in order of time, either way round.
    steps = start.drop_nulls().diff().dt.total_seconds()
    is_ordered = (pl.min_horizontal((steps < 0).sum(), (steps > 0).sum()) * 10 <= steps.len()).over("block")
    is_between = is_ordered & before.is_not_null() & after.is_not_null()
    is_aside = pl.col("outcome") == "set_aside"
    return rows.with_columns(
        near_from=pl.when(is_aside).then(
            pl.coalesce(start, day, pl.when(is_between).then(pl.min_horizontal(before, after)))
        ),
        near_to=pl.when(is_aside).then(
            pl.coalesce(
                start, day + pl.duration(days=1), pl.when(is_between).then(pl.max_horizontal(before, after))
            )
        ),
    ).drop("near_day")
