"""The plant's assets and items, each with the settings that apply to it."""

import polars as pl

from ..errors import nearest
from ..plant.folder import Plant
from ..plant.settings import Policy
from ..tabular import text

_FIELDS = ["in_service", "retired", "preventive_cost", "failure_cost", "cost_ratio", "preventive_hours"]
_FIELDS += ["objective", "renewed_by_repair"]
# The keys that a register row names, from the most specific to the least.
_LEVELS: list[list[str]] = [["asset_key", "component_key"], ["component_key"], ["asset_key"], []]
_MOST_WARNINGS = 10


def keyed(frame: pl.DataFrame) -> pl.DataFrame:
    names = [name for name in ("asset", "component") if name in frame.columns]
    return frame.with_columns(text.name_key(pl.col(name)).alias(f"{name}_key") for name in names)


def assets_and_items(found: pl.DataFrame, plant: Plant) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`found` has a row for each asset and component in the history, as `reads/items` gives it."""
    found, register = (
        keyed(found).with_columns(asset_id=pl.col("asset").rank("dense").cast(pl.Int32) - 1),
        keyed(plant.items),
    )
    whole = found.unique("asset_id", maintain_order=True).with_columns(component_key=pl.lit(None, pl.String))
    assets = _with_register(whole, register).select(
        "asset_id", "asset", "asset_key", "has_dates", "in_service", "retired"
    )
    items = _with_register(found.filter("has_history"), register).with_row_index("item_id")
    return assets, _with_defaults(items, plant.settings.policy).cast({"item_id": pl.Int32})


def _with_register(rows: pl.DataFrame, register: pl.DataFrame) -> pl.DataFrame:
    """Each field from the most specific row that fills it, and that row's level in `<field>_level`."""
    for level, keys in enumerate(_LEVELS):
        named = [pl.col(key).is_not_null() == (key in keys) for key in _LEVELS[0]]
        lines = register.filter(named).select(
            *keys, pl.col(_FIELDS).name.suffix(f"_{level}"), everything=True
        )
        rows = rows.with_columns(everything=True).join(
            lines, on=[*keys, "everything"], how="left", maintain_order="left"
        )
    levels = range(len(_LEVELS))
    return rows.with_columns(
        *(pl.coalesce(f"{name}_{level}" for level in levels).alias(name) for name in _FIELDS),
        *(
            pl.coalesce(
                pl.when(pl.col(f"{name}_{level}").is_not_null()).then(level) for level in levels
            ).alias(f"{name}_level")
            for name in _FIELDS
        ),
    )


def _with_defaults(items: pl.DataFrame, policy: Policy) -> pl.DataFrame:
    planned = pl.col("preventive_cost").fill_null(pl.lit(policy.preventive_cost, pl.Float64))
    failure = pl.col("failure_cost").fill_null(pl.lit(policy.failure_cost, pl.Float64))
    planned_level, failure_level = (
        pl.col(f"{name}_cost_level").fill_null(len(_LEVELS)) for name in ("preventive", "failure")
    )
    # A ratio counts where a cost is missing, or stated less specifically than the ratio is.
    has_both = planned.is_not_null() & failure.is_not_null()
    by_costs = has_both & (
        pl.max_horizontal(planned_level, failure_level) <= pl.col("cost_ratio_level")
    ).fill_null(True)
    ratio = (
        pl.when(by_costs).then(failure / planned).otherwise(pl.col("cost_ratio").fill_null(policy.cost_ratio))
    )
    from_failure = planned.is_null() | (failure.is_not_null() & (failure_level < planned_level))
    return items.select(
        "item_id",
        "asset_id",
        "asset",
        "component",
        "in_service",
        "retired",
        preventive_cost=pl.when(from_failure).then(failure / ratio).otherwise(planned),
        cost_ratio=ratio,
        ratio_is_assumed=~by_costs & pl.col("cost_ratio").is_null(),
        preventive_hours=pl.col("preventive_hours").fill_null(pl.lit(policy.preventive_hours, pl.Float64)),
        objective=pl.col("objective").fill_null(policy.objective),
        renewed_by_repair=pl.coalesce(
            "renewed_by_repair",
            pl.lit(policy.renewed_by_repair, pl.Boolean),
            pl.col("component").is_not_null() | pl.col("has_intervals"),
        ),
    )


def unmatched(register: pl.DataFrame, found: pl.DataFrame) -> list[str]:
    """A warning for each name in a register that the history does not have."""
    lines, known = keyed(register), keyed(found)
    warnings = []
    for name in (name for name in ("asset", "component") if name in register.columns):
        absent = (
            lines.drop_nulls(name)
            .join(known, on=f"{name}_key", how="anti")
            .unique(name, keep="first", maintain_order=True)
        )
        choices = known[name].drop_nulls().unique(maintain_order=True).to_list()
        for line in absent.sort("row").head(_MOST_WARNINGS).to_dicts():
            hint = nearest(line[name], choices) if choices else "It names no components."
            warnings.append(
                f'{line["file"]}, row {line["row"]}: the log has no {name} "{line[name]}". {hint}'
            )
    return warnings


def similar_names(found: pl.DataFrame) -> pl.DataFrame:
    """Pairs of assets, and of components, whose names differ by punctuation or by one slip in a long word."""
    parts = []
    for column, owner in (("asset", pl.col("value")), ("component", pl.lit(None, pl.String))):
        names = found.select(name=column).drop_nulls().unique().with_columns(words=text.words(pl.col("name")))
        words = pl.col("words")
        # Two spellings are one slip apart if dropping at most one letter from each makes them equal.
        places = names.with_columns(place=pl.int_ranges(words.str.len_chars().clip(1, 60))).explode("place")
        before, after = words.str.head("place"), words.str.slice("place")
        word_length = (
            before.str.extract(r"(\p{L}*)$").str.len_chars() + after.str.extract(r"^(\p{L}*)").str.len_chars()
        )
        slips = places.filter(after.str.contains(r"^\p{L}"), word_length >= 6)
        forms = pl.concat(
            [
                names.select("name", form=text.name_key(words)),
                slips.select("name", form=text.name_key(before + after.str.slice(1))),
            ]
        ).filter(pl.col("form") != "")
        pairs = forms.unique().group_by("form").agg(value=pl.col("name").min(), other=pl.col("name").max())
        parts.append(
            pairs.filter(pl.col("value") != pl.col("other")).select("value", "other", asset=owner).unique()
        )
    return pl.concat(parts)
