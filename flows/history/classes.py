"""The table `assets`: each asset's class of like machines, stated in items.csv or found."""

import polars as pl

from ..plant import lookup
from ..plant.folder import Plant
from ..tabular import text
from ..text import find_classes
from . import item_list
from .choices import Choices


def assets_with_classes(
    order_texts: pl.DataFrame, plant: Plant, choices: Choices, reported: pl.DataFrame
) -> pl.DataFrame:
    """A class that has been `reported` keeps its name."""
    orders = order_texts.filter(pl.col("orders") > 0)
    assets = _all_assets(orders, plant, choices)
    if choices.finds_classes:
        failed_parts = orders.filter("is_failure").drop_nulls("component")
        failed_parts = failed_parts.group_by("asset", "component").agg(pl.col("orders").sum())
        found = find_classes(assets, failed_parts.sort("asset", "component"), earlier=reported)
    else:
        nothing = pl.lit(None, pl.String)
        found = assets.select("asset", nothing.alias("class"), class_source=nothing)
    whole = lookup.keyed(found.with_columns(component=pl.lit(None, pl.String))).rename(
        {"class": "found_class"}
    )
    stated = pl.col("class").first().over(text.name_key(pl.col("class")))
    return (
        lookup.with_fields(whole, plant.items, ["class"])
        .sort("asset")
        .select(
            "asset",
            pl.coalesce(stated, "found_class").alias("class"),
            class_source=pl.when(stated.is_not_null()).then(pl.lit("stated")).otherwise("class_source"),
        )
    )


def _all_assets(orders: pl.DataFrame, plant: Plant, choices: Choices) -> pl.DataFrame:
    """Those of the log, each with the class that most of its orders give, and those that only a register has."""
    counted = orders.group_by("asset", "class").agg(pl.col("orders").sum())
    logged = counted.sort(pl.col("class").is_null(), -pl.col("orders"), "class").select("asset", "class")
    registered = [item_list.watched_lines(plant, choices), plant.models]
    named = pl.concat([logged, *(each.select("asset") for each in registered)], how="diagonal")
    named = lookup.keyed(named.drop_nulls("asset")).unique("asset_key", keep="first")
    return named.select("asset", "class").sort("asset")
