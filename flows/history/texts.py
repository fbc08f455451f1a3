"""What the orders' texts say, put together with what the log and the registers state."""

import polars as pl

from ..plant.folder import Plant
from ..plant.lookup import keyed
from ..tabular import text
from ..text import describe_names, read_orders
from ..warehouse import Warehouse
from . import item_list, names
from .choices import Choices

_STATED_SOURCES = ["column", "keyword"]
_IS_FOUND = ~pl.col("component_source").is_in(_STATED_SOURCES)
_ALWAYS_MINOR = ["adjustment", "top_up", "service"]
_HOW_TO_OPT_IN = (
    "This plant keeps the items of its earlier reports. To find the components in the orders' texts, "
    'set components = "auto" under [history] in plant.toml. To keep the items and hide this line, set it to "stated".'
)


def stage(warehouse: Warehouse, plant: Plant, choices: Choices) -> pl.DataFrame:
    """Stage `order_texts` and `part_traits`. Returns the first, with each asset's class as the log gives it."""
    texts = warehouse.frame("reads/texts")
    registered = _registered_components(plant)
    if choices.reads_texts:
        texts = _without_catch_alls(texts, registered)
    given_names = [*registered, *plant.settings.aliases]
    reading = read_orders(
        texts.drop("text_id", "is_life"),
        keywords=plant.settings.components,
        given_names=given_names,
        earlier=warehouse.frame("reads/reported_names"),
        find_parts=choices.reads_texts,
    )
    read = texts.drop("component", "cause", "failure_mode").hstack(
        reading.orders.select("component", "component_source", "renews", "failure_mode", work_done="action")
    )
    if choices.reads_texts:
        stated_names = [*given_names, *plant.settings.components]
        read = _as_reported(read, warehouse.frame("reads/reported_components"), stated_names)
    # A row of a list of lives is a life of its item, by the user's word. Its text says only how that life ended.
    is_split_off = (_IS_FOUND & pl.col("is_life")).fill_null(False)
    read = read.with_columns(pl.when(~is_split_off).then(pl.col("component", "component_source")))
    warehouse.publish_frame("internal.part_names", reading.names)
    found = read.filter(_IS_FOUND).select("text_id", "component", "component_source")
    warehouse.publish_frame("internal.found_components", found)

    read = _keep_whole(read, _whole_assets(warehouse, plant, read))
    spelt = _one_spelling(read, plant)
    read = read.with_columns(pl.col("component").replace(spelt["name"], spelt["shown"]))
    read = read.with_columns(renews=_renews() if choices.reads_texts else pl.lit(None, pl.Boolean))
    warehouse.stage_frame("order_texts", read)
    warehouse.stage_frame("part_traits", _traits(spelt, reading.parts))
    return read


def warnings(order_texts: pl.DataFrame, choices: Choices) -> list[str]:
    """Why components that the texts may name were not taken, and how to get them."""
    failures = order_texts.filter("is_failure", pl.col("component").is_null())
    if choices.keeps_earlier_items and failures["description"].is_not_null().any():
        return [_HOW_TO_OPT_IN]
    whole = failures.filter("is_kept_whole")["asset"].drop_nulls().unique().sort()
    if whole.is_empty():
        return []
    more = f" and {len(whole) - 1} more" if len(whole) > 1 else ""
    return [
        f'The texts of "{whole[0]}"{more} name parts, but the registers or settings treat the asset as one item. '
        "To get advice by part, give its figures in items.csv on lines that name a component."
    ]


def _registered_components(plant: Plant) -> list[str]:
    registers = (plant.items, plant.models, plant.fmea)
    named = pl.concat(each["component"] for each in registers)
    return named.drop_nulls().unique(maintain_order=True).to_list()


def _without_catch_alls(texts: pl.DataFrame, registered: list[str]) -> pl.DataFrame:
    """ "Other" names no component, so the text is asked. A register that uses the name keeps it."""
    stated = texts["component"].drop_nulls().unique()
    if stated.is_empty():
        return texts
    catch_alls = stated.filter(describe_names(stated)["catch_all"]).to_frame("name")
    is_registered = text.name_key(pl.col("name")).is_in(text.apply(text.name_key, registered))
    dropped = catch_alls.filter(~is_registered)["name"]
    return texts.with_columns(pl.when(~pl.col("component").is_in(dropped.implode())).then("component"))


def _as_reported(read: pl.DataFrame, reported: pl.DataFrame, stated_names: list[str]) -> pl.DataFrame:
    """More texts can change how an old one is read. Once reported, it keeps its part, unless the user names another."""
    if reported.is_empty():
        return read
    is_users = pl.col("component_source").is_in(_STATED_SOURCES) | pl.col("component").is_in(stated_names)
    keeps = pl.col("reported").is_not_null() & ~is_users.fill_null(False)
    return (
        read.join(reported, on="text_id", how="left", maintain_order="left")
        .with_columns(
            component=pl.when(keeps).then("reported").otherwise("component"),
            component_source=pl.when(keeps).then("reported_source").otherwise("component_source"),
        )
        .drop("reported", "reported_source")
    )


def _traits(spelt: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Whether each component is a `catch_all`, or stands for `many` parts."""
    older = spelt.join(parts, left_on="name", right_on="component", how="anti")["name"]
    if not older.is_empty():
        parts = pl.concat([parts, describe_names(older).with_columns(component=older)], how="diagonal")
    traits = spelt.join(parts, left_on="name", right_on="component")
    return traits.group_by(component="shown").agg(pl.col("catch_all", "many").any())


def _whole_assets(warehouse: Warehouse, plant: Plant, read: pl.DataFrame) -> pl.Series:
    """The keys of the assets that stay one item, whatever their texts name."""
    is_whole = pl.col("component").is_null()
    for_all = plant.items.filter(is_whole, pl.col("asset").is_null())
    if plant.settings.policy.renewed_by_repair or for_all["renewed_by_repair"].any():
        return keyed(read.select(pl.col("asset").unique()))["asset_key"]
    # A decision on what is left of an asset that has parts does not make it whole again.
    decided = keyed(plant.decisions.filter(pl.col("kind").is_null()))
    decided = decided.filter(is_whole.all().over("asset_key"))
    decided = decided.join(keyed(warehouse.frame("reads/assets_with_parts")), on="asset_key", how="anti")
    return pl.concat([item_list.registered_as_whole(plant), decided["asset_key"]])


def _keep_whole(read: pl.DataFrame, whole_assets: pl.Series) -> pl.DataFrame:
    """Takes the found components from the orders of these assets, and marks those orders `is_kept_whole`."""
    is_whole = text.mapped(read["asset"], text.name_key).is_in(whole_assets.implode())
    read = read.with_columns(is_kept_whole=(_IS_FOUND & is_whole).fill_null(False))
    return read.with_columns(pl.when(~pl.col("is_kept_whole")).then(pl.col("component", "component_source")))


def _one_spelling(read: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    """Each component's `name`, and how it is `shown`: as `[aliases]` has it, else as the log's own column does."""
    used = read.group_by(name="component").agg(is_stated=(pl.col("component_source") == "column").any())
    used = names.with_keys(used.drop_nulls("name"), plant.settings.aliases)
    first = pl.col("name").sort_by("is_stated", "name", descending=[True, False]).first().over("key")
    return used.select("name", shown=pl.coalesce("stated_name", first))


def _renews() -> pl.Expr:
    """Whether the text says that the component was renewed, or that it was not. Null where it does not tell."""
    says_renewed = pl.col("renews") & pl.col("component").is_not_null()
    # "Repair" may be a plant's word for any work on a failure, unless other failures of the part say "replace".
    is_told_apart = (says_renewed & pl.col("is_failure")).any().over("component")
    work = pl.col("work_done")
    says_not = work.is_in(_ALWAYS_MINOR) | (work.is_not_null() & (is_told_apart | ~pl.col("is_failure")))
    return pl.when(says_renewed).then(True).when(says_not & pl.col("component").is_not_null()).then(False)
