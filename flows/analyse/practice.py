"""Today's practice: the age, or the ages, at which an item is already replaced."""

import numpy as np
import polars as pl

from ...analytics.life.ranks import even_quantiles
from ...analytics.numerics.arrays import FloatArray
from .batches import holds, samples

_RECENT, _LEAST_ALIKE = 6, 3  # planned replacements
_RECENT_LIVES, _LEAST_REPLACED = 20, 0.2  # fewer replacements among these lives are no practice
_AGES = 8
_LATE = 1.3  # a life this many times the interval was not replaced on time


def with_practice(items: pl.DataFrame, lives: pl.DataFrame) -> pl.DataFrame:
    """Adds `today_hours`, from the register or else from the log, `irregular_ages` and `planned_replacements`.

    `is_maintained` marks any practice of replacing it, and `is_off_schedule` a stated interval that the log belies.
    """
    is_planned, planned = pl.col("is_replaced"), pl.col("planned_replacements")
    stated, logged = pl.col("current_interval_hours"), pl.col("logged_hours")
    lives = lives.join(items.select("item_id", stated), on="item_id", maintain_order="left").with_columns(
        later_lives=pl.int_range(pl.len()).reverse().over("item_id")
    )
    is_late = (pl.col("hours") > _LATE * stated).tail(_RECENT)
    counts = lives.group_by("item_id").agg(
        planned_replacements=is_planned.sum().cast(pl.Int32),
        ended_in_failure=pl.col("failed").sum(),
        is_replaced_lately=is_planned.tail(_RECENT + 1).any(),
        overruns=is_late.sum(),
    )
    for each in (_schedules(lives), counts):
        items = items.join(each, on="item_id", how="left", maintain_order="left")
    goes_on = (pl.col("is_replaced_lately") & ~pl.col("has_lapsed").fill_null(False)).fill_null(False)
    items = items.with_columns(
        planned.fill_null(0),
        today_hours=pl.coalesce(stated, logged),
        is_maintained=pl.coalesce(stated, logged).is_not_null()
        | (goes_on & (planned >= 2) & (planned >= pl.col("ended_in_failure") / 10)),
        is_off_schedule=(
            (pl.col("overruns") >= _LEAST_ALIKE) | ~(logged / stated).is_between(1 / _LATE, _LATE)
        ).fill_null(False),
    )
    recent = lives.filter(pl.col("later_lives") < _RECENT_LIVES).filter(
        is_planned.mean().over("item_id") >= _LEAST_REPLACED
    )
    # A failure cuts short the wait for a replacement, just as a replacement does the wait for a failure.
    ages = even_quantiles(samples(recent.select("item_id", "hours", failed=is_planned), items.height), _AGES)
    ages[:, ~holds(items, goes_on & pl.col("today_hours").is_null())] = np.inf
    return items.with_columns(irregular_ages=pl.Series(ages.T, dtype=pl.Array(pl.Float64, _AGES)))


def _schedules(lives: pl.DataFrame) -> pl.DataFrame:
    """The log shows one where the latest planned replacements came at about one age, and few lives ran past it."""
    hours, is_planned, usual = pl.col("hours"), pl.col("is_replaced"), pl.col("usual")
    recent = lives.with_columns(to_come=is_planned.cum_sum(reverse=True).over("item_id"))
    recent = recent.filter(
        is_planned.cum_sum().over("item_id") > 0, pl.col("to_come") <= _RECENT
    ).with_columns(
        # On a calendar, a replacement that follows a failure comes at a lower age, so the upper ones tell.
        usual=hours.filter(is_planned).quantile(0.75, "linear").over("item_id")
    )
    is_late, is_since = hours > _LATE * usual, pl.col("to_come") == 0
    is_alike = (is_planned & (hours / usual).is_between(0.75, 1.25)).sum() >= _LEAST_ALIKE
    was_kept = is_alike & (is_late.filter(~is_since).mean() <= 0.2)
    # Neither can become untrue before the next replacement, so a schedule that has ended stays so.
    has_lapsed = ((is_late & is_since).sum() >= 2) | ((hours >= 2 * usual) & is_since).any()
    return recent.group_by("item_id").agg(
        logged_hours=pl.when(was_kept & ~has_lapsed).then(usual.first()), has_lapsed=was_kept & has_lapsed
    )


def irregular_ages(items: pl.DataFrame) -> FloatArray:
    """The equally likely ages of replacements on no schedule, rising, of shape (ages, items); inf is none."""
    return items["irregular_ages"].to_numpy().reshape(-1, _AGES).T
