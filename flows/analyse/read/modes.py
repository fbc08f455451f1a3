"""Each failure mode of fmea.csv, on each item that has it."""

import polars as pl

from ...plant import lookup
from ...tabular import text
from ...warehouse import Warehouse


def read_modes(fmea: pl.DataFrame, items: pl.DataFrame, draft: Warehouse) -> pl.DataFrame:
    """One row per mode and item. A mode that matches no item has one row without `item_id`."""
    return _with_failures(_on_items(fmea, items), draft)


def _on_items(fmea: pl.DataFrame, items: pl.DataFrame) -> pl.DataFrame:
    """A blank asset or component means all, and a mode's part may be the log's component."""
    modes = lookup.keyed(fmea).with_columns(part_key=text.name_key(pl.col("part")))
    names = items.select("item_id", own_asset="asset_key", own_component="component_key")
    on_asset = pl.col("asset_key").is_null() | (pl.col("asset_key") == pl.col("own_asset"))
    parts = [
        modes.join(names, left_on=key, right_on="own_component").filter(on_asset)
        for key in ("part_key", "component_key")
    ]
    whole = modes.filter(pl.col("component").is_null())
    parts += [
        whole.join(names, left_on="asset_key", right_on="own_asset"),
        whole.filter(pl.col("asset").is_null()).join(names, how="cross"),
    ]
    found = pl.concat(part.select("row", "item_id", order=at) for at, part in enumerate(parts))
    found = found.filter(pl.col("order") == pl.col("order").min().over("row")).drop("order")
    return fmea.join(found, on="row", how="left").sort("row", "item_id")


def _with_failures(modes: pl.DataFrame, draft: Warehouse) -> pl.DataFrame:
    """Adds the failures whose text has a mode's keywords, or else its name. Null where an item's texts name no mode."""
    if modes.is_empty():
        return modes.with_columns(failures=pl.lit(None, pl.UInt32))
    texts = draft.frame("analyse/failure_texts").with_row_index("failure")
    phrase = (
        pl.coalesce("keywords", "failure_mode").str.extract_all(r"[^,;]+").list.eval(text.words(pl.element()))
    )
    phrases = modes.select("row", "item_id", phrase=phrase).explode("phrase").filter(pl.col("phrase") != "")
    found = phrases.join(texts.with_columns(text.words(pl.col("description"))), on="item_id").filter(
        (" " + pl.col("description")).str.contains(" " + pl.col("phrase"), literal=True)
    )
    counts = found.group_by("row", "item_id").agg(failures=pl.col("failure").n_unique())
    rows = modes.join(counts, on=["row", "item_id"], how="left", maintain_order="left")
    return rows.with_columns(
        failures=pl.when(pl.col("failures").sum().over("item_id") > 0).then(pl.col("failures").fill_null(0))
    )
