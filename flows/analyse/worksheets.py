"""The classic hand calculation for each critical item: failures only, and regression on Y."""

import numpy as np
import polars as pl

from ...analytics.life.goodness import LEAST_FAILURES
from ...analytics.life.samples import Samples
from ...analytics.life.selection import Choice, best_fit
from ...analytics.policies.policy import Burden
from ...analytics.policies.worksheet import worksheet
from ..plant.settings.analysis import Analysis
from .batches import floats, holds, with_arrays


def worksheet_tables(
    items: pl.DataFrame, lives: Samples, repairs: Samples, analysis: Analysis
) -> dict[str, pl.DataFrame]:
    lives = lives.where(lives.failed)
    is_varied = lives.spread(lives.hours) > 0
    ids = np.flatnonzero(
        holds(items, pl.col("critical")) & (lives.failures >= LEAST_FAILURES) & is_varied & analysis.worksheet
    )
    items = items[ids]
    life, repair = (best_fit(each.of_items(ids), method="rank-regression-y") for each in (lives, repairs))
    mttf = life.model.mean_hours
    mttr = np.where(
        repairs.failures[ids] >= LEAST_FAILURES, repair.model.mean_hours, floats(items["mttr_hours"])
    )
    mttr = np.where(mttr > 0, mttr, np.nan)
    planned = floats(items["preventive_hours"])
    planned, inspection = (
        np.where(np.isnan(planned), mttr, planned),
        floats(items["inspection_hours"].replace(0.0, None)),
    )
    own_month_hours = floats(items["hours_per_year"]) / 12
    month_hours = (
        own_month_hours * 0 + analysis.worksheet_month_hours
        if analysis.worksheet_month_hours
        else own_month_hours
    )
    per_month = floats(items["failures"] / items["exposure_hours"]) * own_month_hours
    result = worksheet(life.model, Burden(planned, mttr, inspection), per_month, month_hours)
    names = items.select("asset", "component")
    return {
        "worksheets": with_arrays(
            names,
            mttf_hours=mttf,
            mttr_hours=mttr,
            preventive_hours=planned,
            inspection_takes_hours=inspection,
            failures_per_month=per_month,
            month_hours=month_hours,
            **vars(result),
        ),
        "worksheet_fits": pl.concat([_fits(names, life, "ttf"), _fits(names, repair, "ttr")]),
    }


def _fits(names: pl.DataFrame, choice: Choice, quantity: str) -> pl.DataFrame:
    table = with_arrays(pl.DataFrame(), **choice.table())
    return (
        names[table["item"]]
        .hstack(table)
        .with_columns(quantity=pl.lit(quantity))
        .filter(pl.col("problem").is_null())
    )
