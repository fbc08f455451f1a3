"""Which items share one sample of lives or of repair times."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ...analytics.life.pooling import compare
from ...analytics.life.samples import Samples
from ...analytics.numerics.arrays import IntArray
from ..plant.folder import Plant
from .batches import marks, with_arrays
from .groups import Groups, Pools
from .register import known_models

# Items can share a fit only if they are to be fitted the same way.
RECIPE = ["method", "plotting_positions", "families"]


@dataclass(frozen=True)
class Sampled:
    """The times that each item's model is to rest on."""

    quantity: str  # ttf or ttr
    items: pl.DataFrame  # with each one's pool, its known model, or the families to fit
    own: Samples
    shared: Samples  # by each item's `sample`, its own or its pool's; in order

    @classmethod
    def of(cls, items: pl.DataFrame, times: Samples, quantity: str, plant: Plant, pools: Pools) -> "Sampled":
        known, is_life = known_models(items, plant, quantity), quantity == "ttf"
        items = items.hstack(known).with_columns(
            quantity=pl.lit(quantity),
            families=pl.col("distributions" if is_life else "repair_distributions"),
            is_known=(pl.col("model") == "known") if is_life else pl.col("distribution").is_not_null(),
            is_sample=pl.col("is_sample") | (not is_life),
        )
        own = times.where(times.failed | marks(items["use_suspensions"])[times.item])
        pooled = _pooled(
            items, own, pl.col("model") != "power_law" if is_life else pl.lit(True), quantity, pools
        )
        # An item with a known model gives its times to its pool, and is checked against its own.
        count, is_pooled = own.items, pooled.pool > 0
        shares = is_pooled & ~marks(items["is_known"])
        sample = np.where(shares, count + pooled.leader, np.arange(count))
        parts = (
            own.where(~shares[own.item]),
            own.grouped(np.where(is_pooled, count + pooled.leader, -1), 2 * count),
        )
        item, hours, failed = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("item", "hours", "failed")
        )
        shared = Samples(item, hours, failed, 2 * count).ordered
        items = with_arrays(
            items,
            sample=sample,
            pool=np.where(shares, pooled.pool, np.nan),
            pool_items=np.where(shares, np.bincount(pooled.leader, minlength=count)[pooled.leader], 1),
            observed=shared.failures[sample],
            suspended=(shared.counts - shared.failures)[sample],
        )
        return cls(quantity, items, own, shared)


@dataclass(frozen=True)
class _Pooled:
    leader: IntArray  # the first item of each item's pool, or the item itself
    pool: IntArray  # its number in `pools`; 0 for none


def _pooled(items: pl.DataFrame, times: Samples, eligible: pl.Expr, quantity: str, pools: Pools) -> _Pooled:
    """First a component across the assets of a class; then, where asked, the components of an asset or class."""
    alike = [*RECIPE, "use_suspensions", "pooling"]
    by_class = (pl.col("pooling") != "none") & eligible & pl.col("class").is_not_null()
    alone = _Pooled(np.arange(times.items), np.zeros(times.items, np.int64))
    pooled = _merged(
        alone, Groups.of(items, by_class, ["class", "component_key", *alike]), times, quantity, "class", pools
    )

    is_pooled = pl.col("pool") > 0
    units = with_arrays(items, leader=pooled.leader, pool=pooled.pool).with_columns(
        pooled_class=pl.when(is_pooled).then("class"), own_asset=pl.when(~is_pooled).then("asset")
    )
    within = eligible & (pl.col("pooling") == "asset") & pl.col("component").is_not_null()
    groups = Groups.of(units, within, ["pooled_class", "own_asset", *alike], unit="leader")
    return _merged(pooled, groups, times, quantity, "asset", pools)


def _merged(
    before: _Pooled, groups: Groups, times: Samples, quantity: str, scope: str, pools: Pools
) -> _Pooled:
    groups = groups.only(times.grouped(groups.of_item, groups.names.height).failures > 0)
    together = times.grouped(groups.of_item, groups.names.height)
    tests = compare(times.grouped(before.leader, times.items), groups.of_item)
    is_pooled, pool = pools.decide(
        groups,
        quantity,
        scope,
        tests.p,
        failures=together.failures,
        suspensions=together.counts - together.failures,
        decided_by=np.select(
            [np.isnan(tests.p), tests.censored, tests.p == tests.anova.p], ["", "log_rank", "anova"], "levene"
        ),
        levene_p=tests.levene.p,
        anova_p=tests.anova.p,
        residual_normality_p=tests.residual_normality.p,
        residual_lag1=tests.residual_lag1,
        residual_lag1_limit=tests.residual_lag1_limit,
        log_rank_p=tests.log_rank.p,
    )
    numbers, first = np.unique(groups.of_item, return_index=True)
    leader = groups.for_items(first[numbers >= 0], 0)
    return _Pooled(np.where(is_pooled, leader, before.leader), np.where(is_pooled, pool, before.pool))
