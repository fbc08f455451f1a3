"""What a row is about: its asset, component and order number. A key is what a name's spellings share."""

from collections.abc import Mapping, Sequence

import polars as pl

from ..tabular import text
from . import components
from .notes import Note
from .reading import Log

_PLAIN_ID = r"^[1-9][0-9]*$|^$"
_SHORTENED = r"^\s*\d(?:[.,]\d+)?[eE]\+?\d+\s*$"


def read_names(log: Log, keywords: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    description = text.mapped(log.cells("description"), text.clean)
    asset, component = log.cells("asset"), log.cells("component")
    if len(positions := log.columns.fields.get("asset", [])) > 1:
        asset = log.table.joined(positions)
    elif positions and log.has("location"):
        log.notes.doubts.append(_shared_names(asset, log))
    if log.source.asset is not None:
        sheets = log.table.rows["sheet"]
        asset = sheets.replace(
            {sheet: log.source.asset.replace("{sheet}", sheet) for sheet in sheets.unique()}
        )
    if log.has("location"):
        asset = text.mapped(asset, text.name).fill_null(log.cells("location"))
    if keywords:
        component = text.mapped(component, text.name).fill_null(components.by_keywords(description, keywords))
    frames = [_keyed(asset, "asset", "asset_key"), text.mapped(component, text.name).to_frame("component")]
    frames += [_order_numbers(log.cells(f"{name}_id"), name) for name in ("order", "parent_order")]
    return pl.concat(frames, how="horizontal").with_columns(description=description)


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
