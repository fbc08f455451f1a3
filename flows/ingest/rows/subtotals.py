"""Subtotals that do not say so: a row with less detail than its neighbours, whose figure is their sum."""

import polars as pl

_TOLERANCE = 0.005
_LEAST_PROVEN_SHARE = 0.6


def find_subtotals(rows: pl.DataFrame) -> pl.Series:
    """`rows` has the columns description, order_id, start_is_timed, downtime_hours and cost."""
    details = [
        pl.col("description").is_not_null(),
        pl.col("order_id").is_not_null(),
        pl.col("start_is_timed"),
    ]
    is_usual = rows.select(
        detail.mean().fill_null(0).alias(str(at)) >= 0.4 for at, detail in enumerate(details)
    )
    usual = [detail for detail, counts in zip(details, is_usual.row(0), strict=True) if counts]
    none = pl.repeat(False, rows.height, eager=True)
    if not usual:
        return none
    for figure in ("downtime_hours", "cost"):
        bare = rows.select(
            figure=figure, is_bare=~pl.any_horizontal(usual) & (pl.col(figure) > 0).fill_null(False)
        )
        if not bare["is_bare"].any():
            continue
        if (below := _sums_of_rows_above(bare)) is not None:
            return below
        if (above := _sums_of_rows_above(bare.reverse())) is not None:
            return above.reverse()
    return none


def _sums_of_rows_above(rows: pl.DataFrame) -> pl.Series | None:
    """None where the bare rows that add up are too few to be more than chance."""
    figure = pl.col("figure")
    is_member = ~pl.col("is_bare") & figure.is_not_null()
    group = pl.col("is_bare").cum_sum().shift(fill_value=0)

    def equals(total: pl.Expr) -> pl.Expr:
        return pl.col("is_bare") & ((figure - total).abs() <= _TOLERANCE * figure)

    rows = rows.with_columns(
        is_subtotal=equals(figure.filter(is_member).sum().over(group)),
        is_grand_total=equals(figure.filter(is_member).sum()),
        members=is_member.sum().over(group),
    )
    is_sum = rows["is_subtotal"] | rows["is_grand_total"]
    # A total of one row proves nothing, and one of two rows little.
    additions = (rows.filter("is_subtotal")["members"] - 1).sum()
    is_habit = int(is_sum.sum()) >= _LEAST_PROVEN_SHARE * int(rows["is_bare"].sum())
    return is_sum if additions >= 2 and is_habit else None
