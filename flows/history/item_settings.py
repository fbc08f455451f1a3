"""Each asset and item with what the history models and the analysis need to know of it."""

import polars as pl

from ..plant import lookup
from ..plant.folder import Plant
from ..tabular import text
from .choices import Choices

_SERVICE_DATES = ["in_service", "retired"]
# The columns of items.csv whose values the history uses.
REGISTER_FIELDS = [
    *_SERVICE_DATES,
    "renewed_by_repair",
    "failure_model",
    "original_part",
    "quantity",
    "class",
]
_LAST_NUMBER = r"[\s\-_/#.]*\d+[A-Za-z]?$"


def _numbered(found: pl.DataFrame) -> pl.DataFrame:
    return found.with_columns(asset_id=pl.col("asset").rank("dense").cast(pl.Int32) - 1)


def _retired() -> pl.Expr:
    """What fails on the day of its retirement is retired by that failure, and was in service for it."""
    failed_at = pl.col("last_failed_at")
    retired = pl.col("retired")
    is_by_failure = (failed_at.dt.date() == retired.dt.date()) & (failed_at >= retired)
    return pl.when(is_by_failure).then(failed_at + pl.duration(seconds=1)).otherwise(retired).alias("retired")


def assets(found: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    """The staged `observed_assets`. Those of one `fleet` have names that differ only in a last number."""
    whole = _numbered(found).with_columns(
        pl.col("last_failed_at").max().over("asset"), component_key=pl.lit(None, pl.String)
    )
    whole = lookup.with_fields(whole.unique("asset_id", maintain_order=True), plant.items, _SERVICE_DATES)
    stem = pl.col("asset").str.replace(_LAST_NUMBER, "")
    return whole.select(
        "asset_id",
        "asset",
        "asset_key",
        "has_dates",
        "in_service",
        _retired(),
        fleet=pl.when(stem != "", stem != pl.col("asset")).then(text.name_key(stem)),
    )


def items(
    found: pl.DataFrame, plant: Plant, choices: Choices, parts: pl.DataFrame, found_classes: pl.DataFrame
) -> pl.DataFrame:
    """The staged `listed_items`."""
    rows = lookup.with_fields(_numbered(found).filter("has_history"), plant.items, REGISTER_FIELDS)
    rows = lookup.with_fields(rows, plant.models.filter(quantity="ttf"), ["distribution"])
    rows = rows.join(parts, on="component", how="left", maintain_order="left")
    classes = lookup.keyed(found_classes).select("asset_key", found_class="class")
    rows = rows.join(classes, on="asset_key", how="left", maintain_order="left")

    is_named = pl.col("component").is_not_null()
    has_model = pl.col("distribution").is_not_null()
    is_original = pl.col("original_part").fill_null(False)
    not_one_part = ["no part"] if choices.keeps_earlier_items else ["no part", "many parts"]
    # Who gives lives, a model or an age for a name has taken it for one part.
    is_taken_for_one = pl.col("has_intervals") | has_model | is_original
    is_usually_many = pl.col("stands_for").is_in(not_one_part).fill_null(False) & ~is_taken_for_one
    quantity = pl.coalesce("quantity", pl.when(~is_usually_many).then(1)).cast(pl.Int32)
    is_one = (quantity == 1).fill_null(False)
    stated_renewal = pl.coalesce(
        "renewed_by_repair",
        pl.when(has_model).then(True),
        pl.lit(plant.settings.policy.renewed_by_repair, pl.Boolean),
    )
    is_ever_renewed = ~pl.col("has_only_minor_repairs").fill_null(False) | is_original
    is_renewed = pl.col("has_intervals") | ((is_named | is_original) & is_one & is_ever_renewed)
    stated_class = pl.col("class").first().over(text.name_key(pl.col("class")))
    return rows.select(
        pl.int_range(pl.len(), dtype=pl.Int32).alias("item_id"),
        "asset_id",
        "asset",
        "component",
        "component_source",
        "in_service",
        _retired(),
        "is_added",
        pl.col("failure_model").fill_null(plant.settings.analysis.failure_model),
        pl.coalesce(stated_class, "found_class").alias("class"),
        class_source=pl.when(stated_class.is_not_null())
        .then(pl.lit("stated"))
        .when(pl.col("found_class").is_not_null())
        .then(pl.lit("found")),
        has_known_model=has_model,
        has_times=pl.coalesce("has_times", pl.col("has_times").max(), True),
        original_part=is_original,
        quantity=quantity,
        is_single_part=(is_named | is_taken_for_one | stated_renewal.fill_null(False)) & is_one,
        is_many_parts=~is_one,
        renewed_by_repair=pl.coalesce(stated_renewal, is_renewed),
        minor_repairs_keep_age=is_renewed & pl.col("renewed_by_repair").is_null(),
    )
