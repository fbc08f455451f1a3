"""Each item's figures, method settings and known models, from the registers and else from plant.toml."""

import polars as pl

from .. import progress
from ..errors import InputError
from ..plant import lookup
from ..plant.diagram import label
from ..plant.folder import Plant
from ..plant.known_models import PARAMETERS
from ..plant.registers import ITEMS
from ..plant.settings.analysis import Policy
from ..tabular import text

_METHOD_FIELDS = ["method", "plotting_positions", "use_suspensions", "pooling", "trend_level"]
_FAMILY_FIELDS = ["distributions", "repair_distributions"]
# Those that [policy] can give a default for.
_POLICY_FIELDS = [
    name
    for name in ITEMS.columns
    if name in Policy.model_fields and name not in ("cost_ratio", "renewed_by_repair")
]
# What an item's model depends on, beside its history.
SETTINGS = [
    "class",
    *_METHOD_FIELDS,
    *_FAMILY_FIELDS,
    "failure_model",
    "renewed_by_repair",
    "has_known_model",
    "current_interval_hours",
]


def with_settings(items: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    analysis, policy = plant.settings.analysis, plant.settings.policy
    fields = ["class", "cost_ratio", "hidden", *_METHOD_FIELDS, *_FAMILY_FIELDS, *_POLICY_FIELDS]
    items = lookup.with_fields(lookup.keyed(items), plant.items, fields)
    return items.with_columns(
        *(pl.col(name).fill_null(getattr(analysis, name)) for name in _METHOD_FIELDS),
        *(
            pl.col(name).fill_null(pl.lit(getattr(policy, name), items.schema[name]))
            for name in _POLICY_FIELDS
        ),
        pl.col("class").first().over(text.name_key(pl.col("class"))),
        pl.col("distributions").fill_null(" ".join(analysis.distributions)),
        pl.col("repair_distributions").fill_null(
            " ".join(analysis.repair_distributions or analysis.distributions)
        ),
        has_own_unit=pl.col("component").is_not_null() | (pl.len().over("asset") == 1),
    )


def check_policy_fields(items: pl.DataFrame) -> None:
    """Figures that are of no use without another."""

    def first(condition: pl.Expr) -> str | None:
        named = items.filter(condition, ~pl.col("is_passed_over")).select(
            label(pl.col("asset"), pl.col("component"))
        )
        return (
            f'"{named.item(0, 0)}"' + (f" and {named.height - 1} more" if named.height > 1 else "")
            if named.height
            else None
        )

    if names := first((pl.col("objective") == "reliability") & pl.col("min_reliability").is_null()):
        raise InputError(
            f"The objective of {names} is reliability. "
            "Give min_reliability in items.csv, or under [policy] in plant.toml."
        )
    for_cost, has_sign = pl.col("objective") != "downtime", pl.col("detectable_from").is_not_null()
    has_cost = pl.col("inspection_cost").is_not_null()
    for missing, condition in {
        "detectable_from": has_cost & ~has_sign & ~pl.col("hidden"),
        "inspection_cost": has_sign & for_cost & ~has_cost,
        "preventive_cost": has_sign & for_cost & has_cost & pl.col("preventive_cost").is_null(),
    }.items():
        if names := first(condition):
            progress.warn(f"Inspecting {names} is not evaluated: items.csv gives no {missing}.")


def known_models(items: pl.DataFrame, plant: Plant, quantity: str) -> pl.DataFrame:
    """One row per item, with nulls where models.csv has none for it."""
    models = plant.models.filter(quantity=quantity).with_row_index("model")
    found = lookup.with_fields(items.select(lookup.KEYS), models, ["model"])
    return found.join(models, on="model", how="left", maintain_order="left").select(
        "distribution", *PARAMETERS
    )
