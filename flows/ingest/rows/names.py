"""What a row is about: its asset, component and order number. A key is what a name's spellings share."""

import polars as pl

from ...tabular import text
from .log import Log
from .notes import Found, Note

_PLAIN_ID = r"^[1-9][0-9]*$|^$"
_SHORTENED = r"^\s*\d(?:[.,]\d+)?[eE]\+?\d+\s*$"


def read_names(log: Log) -> Found:
    description = text.mapped(log.cells("description"), text.clean)
    component = text.mapped(log.cells("component"), text.name)
    frames = [
        _keyed(asset_names(log), "asset", "asset_key"),
        component.to_frame("component"),
        description.to_frame("description"),
        _order_numbers(log.cells("order_id"), "order"),
        _order_numbers(log.cells("parent_order_id"), "parent_order"),
    ]
    is_lost = log.cells("component").str.starts_with("#") & component.is_null()
    doubts = [Note("unknown_component", is_lost, log.header("component"), log.cells("component"))]
    if len(log.positions("asset")) == 1 and log.has("location"):
        doubts.append(_shared_names(log.cells("asset"), log))
    return Found(pl.concat(frames, how="horizontal"), doubts=doubts)


def asset_names(log: Log) -> pl.Series:
    """From the `asset` setting, else the asset's columns. The location stands in for a blank."""
    if log.source.asset is not None:
        return log.table.filled_in(log.source.asset)
    names = log.table.joined(log.positions("asset")) if log.has("asset") else log.nulls(pl.String())
    if log.has("location"):
        return text.mapped(names, text.name).fill_null(log.cells("location"))
    return names


def _shared_names(assets: pl.Series, log: Log) -> Note:
    """A name without a number, such as Filler, in several locations is likely several machines."""
    rows = pl.DataFrame({"asset": assets, "location": log.cells("location")})
    places = pl.col("location").filter(pl.col("location") != "").n_unique().over("asset")
    is_shared = pl.col("asset").str.contains(r"^\D+$") & (places > 1) & pl.col("asset").is_first_distinct()
    return Note(
        "shared_name", rows.select(is_shared).to_series(), log.header("location"), assets, log.header("asset")
    )


def _keyed(cells: pl.Series, name: str, key: str) -> pl.DataFrame:
    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        names = distinct.select(text.name(pl.col("cell")).alias(name))
        return names.with_columns(text.name_key(pl.col(name)).alias(key))

    return text.by_distinct(cells, parse)


def _order_numbers(cells: pl.Series, name: str) -> pl.DataFrame:
    if cells.str.contains(_PLAIN_ID).all():  # these need no cleaning, and there may be millions
        plain = pl.select(pl.when(cells != "").then(cells)).to_series()
        return pl.DataFrame({f"{name}_id": plain, f"{name}_key": plain})
    # A spreadsheet groups a number's digits. From twelve digits on it shortens them to 4.10077E+11,
    # which many orders then share.
    cells = cells.str.replace(r"^(\d{1,3})[,. ](\d{3})[,. ](\d{3})$", "$1$2$3")
    number = pl.when(pl.col("cell").str.contains(_SHORTENED)).then(pl.col("cell").str.strip_chars())
    whole = number.str.replace(",", ".").cast(pl.Float64, strict=False).cast(pl.Int64, strict=False)
    restored = pl.when(number.is_null()).then("cell").when(whole < 10**11).then(whole.cast(pl.String))
    return _keyed(cells.to_frame("cell").select(restored).to_series(), f"{name}_id", f"{name}_key")
