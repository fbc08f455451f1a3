"""The models that each item's sample leaves plausible."""

import numpy as np
import polars as pl

from ...analytics.advice.posterior import Belief, believe
from ...analytics.life.fitting import DISTRIBUTIONS
from ...analytics.numerics.arrays import BoolArray, scatter, take
from .batches import holds
from .groups import Groups
from .pooling import Sampled
from .routing import has_life


def belief_of(sampled: Sampled) -> Belief:
    """NaN for an item whose model is known, or whose sample is too small."""
    items, failures = sampled.items, sampled.shared.where(sampled.shared.failed)
    is_varied = failures.spread(np.log(failures.hours)) > 1e-6
    wanted = np.flatnonzero(
        holds(items, has_life() & ~pl.col("is_known")) & is_varied[items["sample"].to_numpy()]
    )
    samples, first, place = np.unique(
        items["sample"].to_numpy()[wanted], return_index=True, return_inverse=True
    )
    owners = items[wanted[first]]
    is_apart = (pl.col("pooling") != "none") & pl.col("class").is_not_null()
    classes = Groups.of(owners, is_apart, ["class", "component_key"])
    lognormal = _allows(owners, "lognormal")
    families = np.stack([_allows(owners, "weibull") | ~lognormal, lognormal])
    belief = believe(sampled.shared.of_items(samples), classes.of_item, families)
    return scatter(take(belief, place), wanted, items.height)


def may_average(sampled: Sampled) -> BoolArray:
    """An engineer who names another method, or other families, gets the figures of that fit."""
    items = sampled.items
    is_default = pl.col("families").str.split(" ").list.set_difference(list(DISTRIBUTIONS)).list.len() == 0
    return holds(items, is_default & (pl.col("method") == "mle")) & (
        _allows(items, "weibull") | _allows(items, "lognormal")
    )


def _allows(items: pl.DataFrame, family: str) -> BoolArray:
    return holds(items, pl.col("families").str.contains(family))
