"""Which kind of model each item gets."""

import polars as pl

from ...analytics.advice.rules import MIN_FAILURES

_HELD_LEVEL = 10  # a trend that was found stays until its p is this many times the level


def with_model(items: pl.DataFrame) -> pl.DataFrame:
    """From the trend tests, adds `trend` (worsening, changed or null), `model` and `is_sample`.

    The lives of an item with a trend are no sample of one distribution: they are fitted, but no fit is chosen.
    """
    is_rising = pl.col("lewis_robinson_u") > 0
    level = pl.col("trend_level") * pl.when("had_trend").then(_HELD_LEVEL).otherwise(1)
    # Failures that thin out under planned replacement are that policy at work, not a change in the lives.
    is_trend = (pl.col("lewis_robinson_p") < level) & (is_rising | (pl.col("planned_replacements") == 0))
    early, late = pl.col("early_failures"), pl.col("late_failures")
    still_rising = is_rising & (late > early) & (pl.col("recent_failures") * 4 > early + late)
    items = items.with_columns(
        trend=pl.when(is_trend & still_rising)
        .then(pl.lit("worsening"))
        .when(is_trend)
        .then(pl.lit("changed"))
    )
    forced, is_known = pl.col("failure_model"), pl.col("has_known_model")
    is_process = (forced == "power-law") | ((forced == "auto") & pl.col("trend").is_not_null() & ~is_known)
    is_whole_machine = (forced == "auto") & ~pl.col("renewed_by_repair") & ~is_known
    model = (
        pl.when(is_process | is_whole_machine).then(pl.lit("power_law")).when(is_known).then(pl.lit("known"))
    )
    return items.with_columns(model=model.otherwise(pl.lit("life")), is_sample=~is_process)


def has_life() -> pl.Expr:
    """Whether an item's policies rest on a life distribution. `observed` counts the failures of its sample."""
    has_model = (pl.col("model") == "known") | (
        (pl.col("model") == "life") & (pl.col("observed") >= MIN_FAILURES)
    )
    return has_model & pl.col("renewed_by_repair")


def follows_process() -> pl.Expr:
    """Whether its rate of failures is the power law's. The unnamed rest of an asset has only the whole asset's."""
    return ~pl.col("is_sample") & pl.col("has_own_unit")
