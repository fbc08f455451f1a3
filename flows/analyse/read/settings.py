"""Each item's figures, method settings and known models, from the registers and else from plant.toml."""

import numpy as np
import polars as pl

from ....analytics.life.models import FAMILIES, PerItem, parameter_names
from ....analytics.plant.history import KnownModels
from ...plant import lookup
from ...plant.folder import Plant
from ...plant.registers import ITEMS
from ...plant.settings.analysis import Policy
from ...tabular import text
from ..batches import floats

_METHOD_FIELDS = ["method", "plotting_positions", "use_suspensions", "pooling", "trend_level"]
_FAMILY_FIELDS = ["distributions", "repair_distributions"]
# Those that [policy] can give a default for.
_POLICY_FIELDS = [
    name
    for name in ITEMS.columns
    if name in Policy.model_fields and name not in ("cost_ratio", "renewed_by_repair")
]


def with_settings(items: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    analysis = plant.settings.analysis
    policy = plant.settings.policy
    fields = ["class", "cost_ratio", "hidden", *_METHOD_FIELDS, *_FAMILY_FIELDS, *_POLICY_FIELDS]
    items = items.rename({"class": "asset_class"})  # stated for the whole asset, or found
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


def known_models(items: pl.DataFrame, plant: Plant, quantity: str) -> KnownModels:
    models = plant.models.filter(quantity=quantity).with_row_index("model")
    found = lookup.with_fields(items.select("item_id", *lookup.KEYS), models, ["model"])
    rows = found.join(models, on="model", how="left", maintain_order="left")
    parts = []
    for members in rows.drop_nulls("distribution").partition_by("distribution"):
        family = members["distribution"][0]
        model = FAMILIES[family](*(floats(members[name]) for name in parameter_names(family)))
        parts.append((members["item_id"].cast(pl.Int64).to_numpy(), model))
    families = rows["distribution"].fill_null("").to_numpy().astype(np.str_)
    return KnownModels(families, PerItem(tuple(parts), items.height))
