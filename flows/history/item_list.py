"""Which items a plant has: those of the history, and those that a register or a class brings."""

import polars as pl

from ..plant import diagram, lookup
from ..plant.folder import Plant
from ..plant.lookup import KEYS, keyed
from ..tabular import text
from .choices import Choices

# What a part must show before all the machines of a found class are taken to have it.
_LEAST_MACHINES = 2
_LEAST_SHARE_OF_MACHINES = 0.2
_LEAST_FAILURE_ORDERS = 3
# Columns of items.csv that make sense only for something that is replaced or inspected as one.
_FIGURES_OF_ONE_ITEM = [
    "original_part",
    "quantity",
    "preventive_cost",
    "failure_cost",
    "parts_cost",
    "preventive_hours",
    "inspection_cost",
    "detectable_from",
    "min_reliability",
    "hidden",
    "current_interval_hours",
    "mandatory",
    "lead_time_days",
    "renewed_by_repair",
    "failure_model",
    "distributions",
]


def completed(
    found: pl.DataFrame, plant: Plant, choices: Choices, found_classes: pl.DataFrame, ever_named: pl.DataFrame
) -> pl.DataFrame:
    """`found` has a row for each asset and component in the history, as `reads/items` gives it.

    Added are the items that have a known model, those of a diagram that items.csv or any order (`ever_named`)
    names, those that items.csv has in service, and each component of a class on those of its assets where it has
    not failed: leaving out the ones that last would make the class look short-lived.
    """
    found = keyed(found).with_columns(is_added=False)
    if not plant.models.is_empty():
        found = _with_items(found, _needed(keyed(plant.models).drop_nulls("asset"), found))
    watched = keyed(watched_lines(plant, choices))
    if not found["has_dates"].any():  # only a dated log can say that they did not fail
        watched = watched.clear()
    drawn = _drawn(plant, ever_named)
    # An asset first gets the components of its class, and stands for itself only if that leaves it without any.
    found = _with_assets(found, watched, has_dates=True)
    found = _with_assets(found, drawn.filter(pl.col("component").is_null()), has_dates=False)
    found = _with_stated_siblings(found, plant)
    if choices.adds_like_items:
        found = _with_found_siblings(found, plant, found_classes)
    for wanted in (watched, drawn):
        if not wanted.is_empty():
            found = _with_items(found, _needed(wanted, found))
    return found


def watched_lines(plant: Plant, choices: Choices) -> pl.DataFrame:
    """The lines of items.csv whose item ran without failure if the log does not name it."""
    lines = plant.items.select("asset", "component").drop_nulls("asset")
    if lines.is_empty():
        return lines
    lines = lookup.with_fields(keyed(lines), plant.items, ["in_service", "original_part", "class"])
    is_like_item = pl.col("class").is_not_null() & choices.adds_like_items
    watched = lines.filter(pl.col("in_service").is_not_null(), pl.col("original_part") | is_like_item)
    return watched.select("asset", "component")


def registered_as_whole(plant: Plant) -> pl.Series:
    """The keys of the assets that the registers treat as one item: with figures for it, and none for its parts."""
    is_whole = pl.col("component").is_null()
    has_figure = pl.any_horizontal(pl.col(_FIGURES_OF_ONE_ITEM).is_not_null())
    registers = [plant.items.filter(has_figure | ~is_whole), plant.models, plant.fmea]
    lines = keyed(pl.concat(each.select("asset", "component") for each in registers).drop_nulls("asset"))
    return lines.filter(is_whole.all().over("asset_key"))["asset_key"]


def _drawn(plant: Plant, ever_named: pl.DataFrame) -> pl.DataFrame:
    """The assets and items that are blocks of a diagram."""
    registered = plant.items.select("asset", "component").drop_nulls("asset")
    if not plant.blocks:
        return keyed(registered.clear())
    named = keyed(pl.concat([ever_named, registered]))
    named = pl.concat([named, named.with_columns(component=None, component_key=None)], how="vertical_relaxed")
    leaves = text.apply(text.name_key, diagram.leaves(plant.blocks))
    return named.filter(text.name_key(diagram.label(pl.col("asset"), pl.col("component"))).is_in(leaves))


def _with_assets(found: pl.DataFrame, wanted: pl.DataFrame, *, has_dates: bool) -> pl.DataFrame:
    if wanted.is_empty():
        return found
    new = wanted.select("asset", "asset_key").unique("asset_key", keep="first", maintain_order=True)
    new = new.join(found, on="asset_key", how="anti")
    new = new.with_columns(has_history=False, has_intervals=False, has_dates=has_dates, is_added=True)
    return pl.concat([found, new], how="diagonal")


def _needed(wanted: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """A row for all of an asset's components needs an item only where the asset has none."""
    owners = pl.concat(
        [found.filter("has_history")["asset_key"], wanted.drop_nulls("component")["asset_key"]]
    )
    has_items = pl.col("asset_key").is_in(owners.implode())
    return wanted.filter(pl.col("component").is_not_null() | ~has_items)


def _with_stated_siblings(found: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    if plant.items["class"].null_count() == plant.items.height:
        return found

    def classed(rows: pl.DataFrame) -> pl.DataFrame:
        rows = lookup.with_fields(rows, plant.items, ["class"]).drop_nulls("class")
        return rows.with_columns(class_key=text.name_key(pl.col("class")))

    components = classed(found.filter("has_history")).unique(["class_key", "component_key"])
    components = components.select("class_key", "component", "component_key")
    # A list of intervals does not say how long a component went without failing.
    assets = (
        found.filter(~pl.col("has_intervals").any().over("asset_key"))
        .unique("asset_key")
        .select("asset", "asset_key")
    )
    whole = classed(assets.with_columns(component_key=pl.lit(None, pl.String))).drop("component_key")
    named = keyed(plant.items).drop_nulls(["class", *KEYS]).join(assets, on="asset_key", how="semi")
    named = named.join(components, on="component_key", how="semi")
    siblings = _needed(whole.join(components, on="class_key"), found)
    return _with_items(
        found, pl.concat(each.select("asset", "component", *KEYS) for each in (siblings, named))
    )


def _with_found_siblings(found: pl.DataFrame, plant: Plant, found_classes: pl.DataFrame) -> pl.DataFrame:
    """A found class is only a guess, and texts name many parts once. So only its usual parts are added."""
    classes = keyed(found_classes).select("asset_key", "class")
    members = found.filter("has_dates").join(classes, on="asset_key")
    if members.is_empty():
        return found
    members = members.with_columns(machines=pl.col("asset_key").n_unique().over("class"))
    usual = (
        members.filter(pl.col("failure_orders") > 0)
        .group_by("class", "component_key")
        .agg(pl.col("component", "machines").first(), pl.col("failure_orders").sum(), failed_on=pl.len())
        .filter(
            pl.col("failed_on") >= _LEAST_MACHINES,
            pl.col("failed_on") >= _LEAST_SHARE_OF_MACHINES * pl.col("machines"),
            pl.col("failure_orders") >= _LEAST_FAILURE_ORDERS,
        )
    )
    siblings = members.select("asset", "asset_key", "class").unique().join(usual, on="class")
    is_kept_whole = pl.col("asset_key").is_in(registered_as_whole(plant).implode())
    siblings = siblings.filter(pl.col("component").is_null() | ~is_kept_whole)
    return _with_items(found, _needed(siblings, found))


def _with_items(found: pl.DataFrame, wanted: pl.DataFrame) -> pl.DataFrame:
    """Names that the history has are spelt its way."""
    new = wanted.select("asset", "component", *KEYS).unique(KEYS, keep="first", maintain_order=True)
    new = new.join(found.filter("has_history"), on=KEYS, how="anti", nulls_equal=True)
    rows = pl.concat(
        [found, new.with_columns(has_history=True, has_intervals=False, is_added=True)], how="diagonal"
    )
    return (
        rows.with_columns(
            pl.col("asset").first().over("asset_key"),
            pl.when("is_added")
            .then(pl.col("component").first().over("component_key"))
            .otherwise("component"),
            pl.col("has_dates").any().over("asset_key"),
        )
        .unique(KEYS, keep="last")
        .sort("asset", "component")
    )
