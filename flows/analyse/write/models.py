"""The tables of the models: trends, pools, fits, and the curves behind them."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ....analytics.modelling.fits import Fits
from ....analytics.modelling.pools import NO_POOL, Comparisons
from ....analytics.modelling.processes import class_curves
from ....analytics.modelling.stages import Models
from ....analytics.numerics.arrays import take
from ....analytics.outcomes.curves import thinned
from ....analytics.plant.groups import Groups
from ....analytics.plant.records import only_where
from ..batches import Tables, with_arrays
from ..read.records import Names, Records

_MOST_CURVE_POINTS = 500


def model_tables(records: Records, models: Models) -> Tables:
    names = records.names
    comparisons = [
        *models.lives.fits.pooled.comparisons,
        *models.repairs.pooled.comparisons,
        models.processes.comparisons,
    ]
    return {
        "trends": [_trends(records, models)],
        "pools": [_pools(names, each) for each in comparisons],
        "pool_members": [_pool_members(names, each) for each in comparisons],
        "fits": [*_fits(names, models.lives.fits), *_fits(names, models.repairs)],
        "life_models": [_life_models(names, models)],
        "mean_cumulative": [_mean_cumulative(records)],
    }


def _trends(records: Records, models: Models) -> pl.DataFrame:
    trends = models.trends
    return with_arrays(
        records.names.units,
        failures=trends.failures,
        observed_hours=trends.observed_hours,
        entry_hours=trends.entry_hours,
        overhauls=trends.overhauls,
        **vars(trends.tests) | vars(trends.power_law),
    )


def _life_models(names: Names, models: Models) -> pl.DataFrame:
    source = pl.when(pl.col("class").is_not_null()).then(pl.lit("stated"))
    rows = names.items.select(
        "asset",
        "component",
        pl.col("like_class").alias("class"),
        class_source=source.when(pl.col("like_class").is_not_null()).then(pl.lit("found")),
    )
    return with_arrays(rows, **vars(models.plant.borrowed)).filter(models.lives.knowledge.is_averaged)


def _group_names(names: Names, groups: Groups) -> pl.DataFrame:
    """One row per group, with the names that all its items share."""

    def if_shared(name: str, key: str) -> pl.Expr:
        return pl.when(pl.col(key).n_unique() == 1).then(pl.col(name).first())

    members = names.items.with_columns(group=groups.of_item).filter(pl.col("group") >= 0)
    shared = [
        if_shared("class", "class"),
        if_shared("asset", "asset"),
        if_shared("component", "component_key"),
    ]
    return members.group_by("group").agg(*shared, items=pl.len()).sort("group")


def _pools(names: Names, compared: Comparisons) -> pl.DataFrame:
    rows = _group_names(names, compared.groups).with_columns(
        quantity=pl.lit(compared.quantity), scope=pl.lit(compared.scope)
    )
    return with_arrays(rows, pool=compared.pool, p=compared.p, pooled=compared.pooled, **compared.figures)


def _pool_members(names: Names, compared: Comparisons) -> pl.DataFrame:
    pool = compared.groups.for_items(compared.pool, NO_POOL)
    return with_arrays(names.of_items, pool=pool).filter(pool != NO_POOL)


def _fits(names: Names, fits: Fits) -> list[pl.DataFrame]:
    """An item without any time has a row only for a known model."""
    pooled = fits.pooled
    samples = with_arrays(
        names.items.select("item_id", "asset", "component", quantity=pl.lit(pooled.quantity.name)),
        pool=only_where(pooled.pool != NO_POOL, pooled.pool.astype(np.float64)),
        observed=pooled.failures,
        suspended=pooled.suspensions,
        is_sample=pooled.quantity.is_sample,
    )
    parts = [*_fitted(samples, fits), *_known(samples, fits)]
    if not parts:
        return []
    rows = pl.concat(parts, how="diagonal_relaxed").sort("item_id", maintain_order=True)
    return [rows.filter((pl.col("observed") + pl.col("suspended") > 0) | pl.col("chosen"))]


def _fitted(samples: pl.DataFrame, fits: Fits) -> Iterator[pl.DataFrame]:
    for each in fits.candidates:
        table = with_arrays(pl.DataFrame(), **each.table)
        rows = with_arrays(samples[each.items], item=each.row).join(
            table, on="item", maintain_order="left_right"
        )
        yield rows.with_columns(pl.col("chosen") & pl.col("is_sample"))


def _known(samples: pl.DataFrame, fits: Fits) -> Iterator[pl.DataFrame]:
    for each in fits.checked:
        rows = samples[each.items].with_columns(
            distribution=pl.lit(each.family),
            method=pl.lit("known"),
            chosen=True,
            test=pl.lit("failure_count"),
        )
        yield with_arrays(
            rows,
            **each.model.parameters,
            mean=each.model.mean,
            b10=each.model.quantile(0.1),
            log_likelihood=each.log_likelihood,
            test_statistic=each.test.statistic,
            test_low=each.test.low,
            test_high=each.test.high,
            test_p=each.test.p,
        )


def _mean_cumulative(records: Records) -> pl.DataFrame:
    groups, curves = class_curves(records.history)
    curves = take(curves, np.flatnonzero(thinned(curves.group, _MOST_CURVE_POINTS)))
    return with_arrays(_group_names(records.names, groups)[curves.group], **vars(curves))
