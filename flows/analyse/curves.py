"""Curves that set a model against the times behind it. They are bulky, so not every item of a large plant has them."""

import numpy as np
import polars as pl

from ...analytics.life.ranks import kaplan_meier, median_ranks, plot_points
from .batches import floats, marks, thinned, with_arrays
from .models import Models

_MOST_ITEMS = 1000
_MOST_POINTS = 100
_TOP = 5


def detailed_items(advised: pl.DataFrame) -> pl.Series:
    """Their ids, in the order in which a report gives pages: the first in rank, the critical, the changed, the rest."""
    matters = (pl.col("critical") | pl.col("is_change")) & (pl.col("reason_code") != "too_few")
    return advised.sort(pl.col("rank") > _TOP, ~matters, ~pl.col("critical"), "rank")["item_id"].head(
        _MOST_ITEMS
    )


def survival(models: Models, item_ids: pl.Series, level: float) -> pl.DataFrame:
    """Each item's Kaplan-Meier curve and plotting positions, and its model at the same times."""
    items = models.sampled.items.filter(pl.col("item_id").is_in(item_ids.implode()))
    samples, first, sample = np.unique(items["sample"].to_numpy(), return_index=True, return_inverse=True)
    lives = models.sampled.shared.of_items(samples)
    curve, points = vars(kaplan_meier(lives, level)), plot_points(lives)
    kept, share = thinned(curve["item"], _MOST_POINTS), points.share.copy()
    exact = kept & marks(items["plotting_positions"] == "exact")[first[curve["item"]]]
    share[exact] = median_ranks(points.rank[exact], points.lives[exact], "exact")
    rows = with_arrays(items.select("item_id", "asset", "component", "quantity"), item=sample).join(
        with_arrays(pl.DataFrame(), **curve, median_rank=share).filter(kept),
        on="item",
        maintain_order="left_right",
    )
    item, hours = rows["item_id"].to_numpy(), floats(rows["hours"])
    lower, upper = models.reliability_bounds(item, hours)
    return with_arrays(
        rows,
        model_reliability=models.life.take(item).reliability(hours),
        model_lower=lower,
        model_upper=upper,
    )


def with_bounds(before_after: pl.DataFrame, lives: Models, item_ids: pl.Series) -> pl.DataFrame:
    is_detailed = marks(before_after["item_id"].is_in(item_ids.implode()) & before_after["is_unplanned"])
    rows, bounds = before_after.filter(is_detailed), np.full((2, before_after.height), np.nan)
    bounds[:, is_detailed] = lives.reliability_bounds(rows["item_id"].to_numpy(), floats(rows["hours"]))
    return with_arrays(before_after, reliability_before_lower=bounds[0], reliability_before_upper=bounds[1])
