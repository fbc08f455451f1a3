"""Each item's coming month, quarter and year, and the spares that they take."""

from dataclasses import replace

import numpy as np
import polars as pl

from ...analytics.advice.knowledge import Knowledge
from ...analytics.forecasts import renewals as forecasts
from ...analytics.forecasts.renewals import Forecast
from ...analytics.numerics.arrays import FloatArray, pick, scatter, take
from ...analytics.policies.policy import Policy
from .batches import floats, holds, marks, with_arrays
from .decisions import Decisions
from .practice import irregular_ages
from .routing import follows_process


def with_peer_rates(items: pl.DataFrame, *within: str) -> pl.DataFrame:
    """Adds the rate of failures of all the items of each one's component."""
    failures, hours = (
        pl.col(name).filter(pl.col("exposure_hours") > 0).sum() for name in ("failures", "exposure_hours")
    )
    return items.with_columns(
        peer_rate=(pl.max_horizontal(failures, 0.5) / hours).over("component_key", *within)
    )


def at_constant_rate(items: pl.DataFrame, hours: FloatArray) -> Forecast:
    failures, observed, peers = (floats(items[name]) for name in ("failures", "exposure_hours", "peer_rate"))
    return forecasts.forecast_steady(failures, observed, peers, hours)


def forecast(
    items: pl.DataFrame, knowledge: Knowledge, policy: Policy, hours: FloatArray, counts: bool = True
) -> Forecast:
    """By its life model where its age is known, else by its power law's present rate, else at its mean rate."""
    observed_hours = hours / floats(items["uptime_share"])  # which those two rates are counted in
    result = at_constant_rate(items, observed_hours)
    rate = np.where(holds(items, follows_process()), floats(items["coming_rate"]), np.nan)
    result = pick(np.isfinite(rate), forecasts.forecast_at_rate(rate, observed_hours), result)
    has_life, age = marks(items["distribution"].is_not_null()), floats(items["age_hours"])
    result = pick(has_life, forecasts.forecast_at_rate(policy.failure_rate, hours), result)
    result = replace(result, replacements=np.nan_to_num(policy.planned_rate) * hours)
    is_aged = has_life & np.isfinite(age + hours + policy.failure_rate)
    is_irregular = is_aged & np.isinf(policy.interval_hours) & (policy.planned_rate > 0)
    if len(ids := np.flatnonzero(is_irregular)):
        irregular = forecasts.forecast_irregular(
            knowledge.take(ids), age[ids], irregular_ages(items)[:, ids], take(policy, ids), hours[ids]
        )
        result = pick(is_irregular, scatter(irregular, ids, items.height), result)
    ids = np.flatnonzero(is_aged := is_aged & ~is_irregular)
    some, own = knowledge.take(ids), take(policy, ids)
    if counts:
        aged = forecasts.forecast_renewals(some, age[ids], own, hours[ids])
    else:
        chance = forecasts.failure_chance(some, age[ids], own.interval_hours, hours[ids])
        aged = Forecast(chance, chance * np.nan, chance * np.nan)
    return pick(is_aged, scatter(aged, ids, items.height), result)


def forecast_tables(decisions: Decisions) -> dict[str, pl.DataFrame]:
    items, knowledge, burdens = with_peer_rates(decisions.items), decisions.knowledge, decisions.burdens
    year = burdens.hours_per_year * floats(items["availability_before"].fill_null(1.0))
    month, quarter = (
        forecast(items, knowledge, decisions.before, year * share, counts=False) for share in (1 / 12, 1 / 4)
    )
    today, after = forecast(items, knowledge, decisions.before, year), decisions.after

    # The first year under the advice starts from the item's present age; inspection and overhaul go at their rates.
    is_followed = holds(items, pl.col("is_change") & ~pl.col("is_quiet"))
    advised = pick(
        is_followed, Forecast(today.chance, after.failure_rate * year, after.planned_rate * year), today
    )
    ids = np.flatnonzero(is_aged := is_followed & marks(items["action"].is_in(["replace", "stop"])))
    renewals = forecast(items[ids], knowledge.take(ids), take(after, ids), year[ids])
    advised = pick(is_aged, scatter(renewals, ids, items.height), advised)

    def cost(counts: Forecast) -> FloatArray:
        return counts.failures * floats(items["failure_cost"]) + counts.replacements * floats(
            items["preventive_cost"]
        )

    inspections = np.where(
        is_followed, after.inspection_rate * year * floats(items["inspection_cost"].fill_null(0.0)), 0.0
    )
    # A hidden failure or an assumed cost gives no figure in money.
    is_priced = np.where(holds(items, pl.col("failure_source") == "assumed"), np.nan, 1.0)
    rows = with_arrays(
        items,
        chance_month=month.chance,
        chance_quarter=quarter.chance,
        failures_year=today.failures,
        replacements_year=today.replacements,
        cost_year=cost(today) * is_priced,
        failures_advised=advised.failures,
        replacements_advised=advised.replacements,
        cost_advised=(cost(advised) + inspections) * is_priced,
    ).with_columns(
        basis=pl.when(pl.col("distribution").is_not_null())
        .then(pl.when(pl.col("age_hours").is_null()).then(pl.lit("long_run")).otherwise(pl.lit("age")))
        .when(follows_process() & pl.col("process_rate").is_not_null())
        .then(pl.lit("trend"))
        .otherwise(pl.lit("constant"))
    )
    rows = rows.filter(
        ~pl.col("is_passed_over") & pl.col("is_observed") & pl.col("failures_year").is_not_null()
    )
    return {"forecasts": rows, "spares": _spares(rows)}


def _spares(items: pl.DataFrame) -> pl.DataFrame:
    """A class shares its spares. Planned jobs can be ordered for ahead, so the stock covers failures only."""
    parts = (
        items.filter(pl.col("component").is_not_null() | pl.col("renewed_by_repair"))
        .group_by(
            "class",
            "component_key",
            asset=pl.when(pl.col("class").is_null()).then("asset"),
            maintain_order=True,
        )
        .agg(
            pl.col("component").first(),
            pl.col("lead_time_days", "service_level").max(),
            items=pl.len(),
            failures_year=pl.max_horizontal("failures_advised", "failures_after").sum(),
            spares_year=(pl.col("failures_advised") + pl.col("replacements_advised")).sum(),
        )
        .with_columns(lead_time_demand=pl.col("failures_year") * pl.col("lead_time_days") / 365)
    )
    return with_arrays(
        parts, stock=forecasts.stock_for(floats(parts["lead_time_demand"]), floats(parts["service_level"]))
    )
