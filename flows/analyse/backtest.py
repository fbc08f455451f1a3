"""Forecasts made again at earlier dates, from what was known then, against what happened."""

import numpy as np
import polars as pl

from ...analytics.advice.knowledge import Knowledge
from ...analytics.forecasts.renewals import Forecast
from ...analytics.life.models import PerItem
from ..plant.folder import Plant
from ..warehouse import Warehouse
from .batches import floats, marks, samples, with_arrays
from .beliefs import belief_of
from .forecasts import at_constant_rate, forecast, with_peer_rates
from .groups import Pools
from .pooling import Sampled
from .practice import irregular_ages, with_practice
from .processes import Processes
from .register import SETTINGS
from .routing import has_life, with_model

_MOST_ITEMS = 250
_MONTHS_BACK = 12
_HORIZON_MONTHS = (1, 3)
_SCHEMA = {
    "made_on": pl.Date,
    "months": pl.Int32,
    "items": pl.Int32,
    "failures": pl.Int32,
    "items_failed": pl.Int32,
} | dict.fromkeys(
    ["expected_failures", "constant_failures", "error", "constant_error", "brier", "constant_brier"],
    pl.Float64,
)


def backtests(items: pl.DataFrame, known: PerItem, draft: Warehouse, plant: Plant) -> pl.DataFrame:
    """Each item at each earlier date is one item of a single batch. `known` has the models of models.csv."""
    tested = items.filter(pl.col("observed_to").is_not_null(), pl.col("has_own_unit"))
    tested = tested.sort("class", "component_key", "item_id", nulls_last=True)
    if tested.height > _MOST_ITEMS:  # in runs of ten, so that most classes stay whole
        tested = tested.filter(pl.int_range(pl.len()) // 10 % -(-tested.height // _MOST_ITEMS) == 0)
    draft.stage_frame("backtested", tested.select("item_id", "unit_id"))
    draft.set_variables(months_back=_MONTHS_BACK)
    draft.stage("backtest_cases")
    cases = draft.frame("reads/backtest_cases")
    if cases.is_empty():
        return pl.DataFrame(schema=_SCHEMA)
    settings = tested.select(
        *SETTINGS, "asset", "component", "asset_key", "component_key", "has_own_unit", source_id="item_id"
    )
    cases = cases.join(settings, on="source_id", maintain_order="left").with_columns(
        # So that only items of the same date are pooled.
        pl.concat_str(name, "made_on", separator="|").alias(name)
        for name in ("class", "asset")
    )
    lives, times = draft.frame("reads/backtest_lives"), draft.frame("reads/backtest_failures")
    units = cases.select("asset", "component", "end_hours", unit_id="item_id")
    processes = Processes.of(units, times, plant.settings.analysis.bounds_level)
    cases = with_model(
        processes.with_tests(with_practice(cases.drop("end_hours"), lives)).with_columns(had_trend=False)
    )
    pools = Pools(cases, plant.settings.analysis.test_level)
    sampled = Sampled.of(cases, samples(lives, cases.height), "ttf", plant, pools)
    cases = processes.with_power_law(cases, pools).with_columns(
        sampled.items["observed"], exposure_hours="end_hours", uptime_share=1.0, coming_rate="process_rate"
    )
    cases = with_peer_rates(cases, "made_on")

    belief, is_known = belief_of(sampled), marks(cases["model"] == "known")
    is_averaged = np.isfinite(belief.spread[0])
    knowledge = Knowledge(known.take(cases["source_id"].to_numpy()).among(is_known), belief, is_averaged)
    cases = cases.with_columns(
        distribution=pl.when(has_life() & pl.Series(is_known | is_averaged)).then(pl.lit("any"))
    )
    today = floats(cases["today_hours"].fill_null(np.inf))
    policy = knowledge.appraise_practice(today, irregular_ages(cases)).expected

    parts = []
    for months in _HORIZON_MONTHS:
        hours = floats(cases[f"hours_{months}"])
        constant = at_constant_rate(cases, hours)
        parts.append(_scored(cases, months, forecast(cases, knowledge, policy, hours), constant))
    return pl.concat(parts).cast(pl.Schema(_SCHEMA))


def _scored(cases: pl.DataFrame, months: int, model: Forecast, constant: Forecast) -> pl.DataFrame:
    rows = with_arrays(
        cases.select("made_on", actual=f"failures_{months}"),
        chance=model.chance,
        expected=model.failures,
        constant_chance=constant.chance,
        constant=constant.failures,
    ).drop_nulls()
    actual, failed = pl.col("actual"), (pl.col("actual") > 0).cast(pl.Int32)
    return (
        rows.group_by("made_on")
        .agg(
            months=pl.lit(months),
            items=pl.len(),
            failures=actual.sum(),
            items_failed=failed.sum(),
            expected_failures=pl.col("expected").sum(),
            constant_failures=pl.col("constant").sum(),
            error=((pl.col("expected") - actual) ** 2).mean(),
            constant_error=((pl.col("constant") - actual) ** 2).mean(),
            brier=((pl.col("chance") - failed) ** 2).mean(),
            constant_brier=((pl.col("constant_chance") - failed) ** 2).mean(),
        )
        .sort("made_on")
    )
