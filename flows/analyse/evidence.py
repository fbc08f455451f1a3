"""The facts about each item that its advice rests on, beside its models."""

import polars as pl

from ...analytics.advice.rules import DOUBT_LEVEL
from ...analytics.numerics.arrays import divide
from .batches import floats, with_arrays
from .models import Models
from .routing import follows_process, has_life

_OWN_LIVES = 4  # with this many, an item's own lives have had their say in the pooling test
_LIVES_TO_OUTLIVE = 8  # even without wear, a life is then twice the longest only once in 45
_ZERO_FAILURE_HAZARD = 0.916  # -ln(0.4): with none seen, the upper 60% bound on the failures expected


def with_repair_times(items: pl.DataFrame, repairs: Models) -> pl.DataFrame:
    """A known model comes before the item's own repair times, and those before its pool's."""
    modelled, is_known = repairs.facts["mean"], repairs.facts["method"] == "known"
    return items.with_columns(
        pl.when(is_known).then(modelled).otherwise(pl.col(name).fill_null(modelled)).alias(name)
        for name in ("mttr_hours", "mean_down_hours")
    )


def with_evidence(items: pl.DataFrame, lives: Models) -> pl.DataFrame:
    """Adds the sample behind each item's life model, what speaks against that model, and its plain rate of failures."""
    life, own, is_known = lives.life, lives.sampled.own, pl.col("model") == "known"
    # From a moment taken at random, this is the chance of so long a wait for the next failure.
    wait_p = 1 - divide(life.mean_hours_until(floats(items["first_wait_hours"])), life.mean_hours)
    facts = lives.facts.select(
        "distribution",
        "wear_out_confidence",
        "pool",
        "pool_items",
        "observed",
        "suspended",
        pl.col("^(test|anderson_darling)_.*$"),
    )
    items = with_arrays(
        items.hstack(facts),
        wait_p=wait_p,
        own_lives=own.failures,
        lived_hours=own.sum(own.hours),
        longest_hours=own.largest(own.hours * own.failed),
    )
    outlasts = (
        (pl.col("pool_items") > 1) & (pl.col("own_lives") < _OWN_LIVES) & (pl.col("wait_p") < DOUBT_LEVEL)
    )
    items = items.with_columns(
        pl.col("pool").fill_null(pl.col("process_pool")),
        complete_lives=pl.col("observed").cast(pl.Int32),
        suspensions=pl.col("suspended").cast(pl.Int32),
        expected_failures=pl.when(is_known).then("test_statistic"),
        outlasts_pool=outlasts.fill_null(False),
        exposure_hours=pl.coalesce(
            pl.when(pl.col("end_hours") > 0).then("end_hours"),
            pl.when(pl.col("lived_hours") > 0).then("lived_hours"),
        ),
        doubt=pl.when(is_known & (pl.col("test_p") < DOUBT_LEVEL))
        .then(pl.lit("contradicted"))
        .when(pl.col("model") == "power_law")
        .then(pl.when(pl.col("process_cramer_von_mises_p") < DOUBT_LEVEL).then(pl.lit("poor_fit")))
        .when(
            (pl.col("own_lives") >= _LIVES_TO_OUTLIVE) & (pl.col("age_hours") > 2 * pl.col("longest_hours"))
        )
        .then(pl.lit("outlived"))
        .when(pl.col("trend").is_not_null())
        .then(pl.lit("trend"))
        .when(pl.col("anderson_darling_p") < DOUBT_LEVEL)
        .then(pl.lit("poor_fit"))
        .when((pl.col("lag1_p") < DOUBT_LEVEL) & (pl.col("lag1_r") > 0))
        .then(pl.lit("bunched")),
    )
    exposure = pl.col("exposure_hours")
    # Observed hours include the item's own repairs, and a policy's rates are per running hour.
    down_share = pl.when(pl.col("observed_to").is_not_null() & ~pl.col("has_meter")).then(
        pl.col("failures") * pl.col("mean_down_hours") / exposure
    )
    uptime = (1 - down_share.fill_null(0)).clip(0.01, 1)
    rate = (
        pl.when(follows_process())
        .then("coming_rate")
        .fill_null(pl.when(pl.col("failures") > 0).then(pl.col("failures") / exposure))
    ) / uptime
    return items.with_columns(
        distribution=pl.when(has_life() & ~pl.col("is_passed_over") & ~pl.col("outlasts_pool")).then(
            "distribution"
        ),
        uptime_share=uptime,
        plain_rate=rate,
        # One that the log never names has gone without failure for as long as the log is.
        cautious_rate=rate.fill_null(_ZERO_FAILURE_HAZARD / exposure.fill_null(exposure.max())),
    )
