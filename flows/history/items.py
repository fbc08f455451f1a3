"""The plant's assets and items: those of the history, and those that only a register brings."""

import polars as pl

from ..errors import nearest
from ..plant import diagram, lookup
from ..plant.folder import Plant
from ..plant.lookup import KEYS, keyed
from ..tabular import text

_MOST_WARNINGS = 10


def completed(found: pl.DataFrame, plant: Plant, ever_named: pl.DataFrame) -> pl.DataFrame:
    """`found` has a row for each asset and component in the history, as `reads/items` gives it.

    Added are the items that have a known model, those of a diagram that items.csv or any order (`ever_named`)
    names, and each component of a class on those of its assets where it has not failed: leaving out the ones that
    last would make the class look short-lived.
    """
    found = keyed(found).with_columns(is_added=False)
    if not plant.models.is_empty():
        found = _with_items(found, _needed(keyed(plant.models).drop_nulls("asset"), found))
    if not plant.blocks:
        return _with_siblings(found, plant)
    named = keyed(pl.concat([ever_named, plant.items.select("asset", "component").drop_nulls("asset")]))
    named = pl.concat([named, named.with_columns(component=None, component_key=None)], how="vertical_relaxed")
    leaves = text.apply(text.name_key, diagram.leaves(plant.blocks))
    drawn = named.filter(text.name_key(diagram.label(pl.col("asset"), pl.col("component"))).is_in(leaves))
    # An asset first gets the components of its class, and stands for itself only if that leaves it without any.
    new = (
        drawn.filter(pl.col("component").is_null())
        .unique("asset_key")
        .join(found, on="asset_key", how="anti")
    )
    new = new.with_columns(has_history=False, has_intervals=False, has_dates=False, is_added=True)
    found = _with_siblings(pl.concat([found, new], how="diagonal"), plant)
    return _with_items(found, _needed(drawn, found))


def _needed(wanted: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """A row for all of an asset's components needs an item only where the asset has none."""
    owners = pl.concat(
        [found.filter("has_history")["asset_key"], wanted.drop_nulls("component")["asset_key"]]
    )
    has_items = pl.col("asset_key").is_in(owners.implode())
    return wanted.filter(pl.col("component").is_not_null() | ~has_items)


def _with_siblings(found: pl.DataFrame, plant: Plant) -> pl.DataFrame:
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


def assets_and_items(found: pl.DataFrame, plant: Plant) -> tuple[pl.DataFrame, pl.DataFrame]:
    """With the settings that the history models need."""
    found, service = (
        found.with_columns(asset_id=pl.col("asset").rank("dense").cast(pl.Int32) - 1),
        ["in_service", "retired"],
    )
    whole = found.unique("asset_id", maintain_order=True).with_columns(component_key=pl.lit(None, pl.String))
    assets = lookup.with_fields(whole, plant.items, service)
    items = lookup.with_fields(
        found.filter("has_history"), plant.items, [*service, "renewed_by_repair", "failure_model"]
    )
    items = lookup.with_fields(items, plant.models.filter(quantity="ttf"), ["distribution"])
    has_model = pl.col("distribution").is_not_null()
    return assets.select("asset_id", "asset", "asset_key", "has_dates", *service), items.select(
        pl.int_range(pl.len(), dtype=pl.Int32).alias("item_id"),
        "asset_id",
        "asset",
        "component",
        *service,
        "is_added",
        has_model.alias("has_known_model"),
        pl.col("failure_model").fill_null(plant.settings.analysis.failure_model),
        renewed_by_repair=pl.coalesce(
            "renewed_by_repair",
            pl.when(has_model).then(True),
            pl.lit(plant.settings.policy.renewed_by_repair, pl.Boolean),
            pl.col("component").is_not_null() | pl.col("has_intervals"),
        ),
    )


def only_modelled(plant: Plant, found: pl.DataFrame) -> list[str]:
    """A warning that names the items of models.csv that nothing else names, since one may be misspelt."""
    models, drawn = plant.models, text.apply(text.name_key, diagram.leaves(plant.blocks))
    absent = (
        keyed(models)
        .drop_nulls("asset")
        .with_columns(name=diagram.label(pl.col("asset"), pl.col("component")))
    )
    absent = absent.filter(~text.name_key(pl.col("name")).is_in(drawn))
    absent = absent.join(keyed(plant.items), on=KEYS, how="anti", nulls_equal=True)
    logged = keyed(found.filter(~pl.col("is_added")))
    absent = pl.concat(
        [
            absent.filter(pl.col("component").is_null()).join(logged, on="asset_key", how="anti"),
            absent.drop_nulls("component").join(logged, on=KEYS, how="anti"),
        ]
    ).sort("row")
    if absent.is_empty() or logged.is_empty():
        return []
    names = [
        f'"{name}" (row {row})' for name, row in absent.select("name", "row").head(_MOST_WARNINGS).rows()
    ]
    more = f", and {absent.height - len(names)} more" if absent.height > len(names) else ""
    return [
        f"{absent['file'][0]}: the log has no failure of {', '.join(names)}{more}. "
        "They are advised from their models alone; check the spelling if they should be in the log."
    ]


def unmatched(register: pl.DataFrame, found: pl.DataFrame) -> list[str]:
    """A warning for each name in a register that the history does not have."""
    if register.is_empty():
        return []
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
