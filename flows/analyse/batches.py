"""Between the warehouse's frames and the analytics' arrays."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...analytics.life.samples import Samples
from ...analytics.numerics.arrays import BoolArray, FloatArray, IntArray


def floats(column: pl.Series) -> FloatArray:
    """NULL becomes NaN."""
    return column.cast(pl.Float64).fill_null(np.nan).to_numpy()


def marks(column: pl.Series) -> BoolArray:
    return column.fill_null(False).to_numpy()


def holds(frame: pl.DataFrame, condition: pl.Expr) -> BoolArray:
    return marks(frame.with_columns(condition.alias("holds"))["holds"])


def samples(rows: pl.DataFrame, items: int) -> Samples:
    """From an id in the first column, `hours`, and `failed` if some are suspensions."""
    failed = marks(rows["failed"]) if "failed" in rows.columns else np.ones(rows.height, dtype=np.bool_)
    return Samples(rows.to_series(0).cast(pl.Int64).to_numpy(), floats(rows["hours"]), failed, items)


def thinned(owner: IntArray, most: int) -> BoolArray:
    """Marks at most this many of each owner's rows, evenly from its first to its last. Rows stand by owner."""
    counts = np.bincount(owner)
    place, last = np.arange(len(owner)) - (counts.cumsum() - counts)[owner], np.maximum(counts[owner] - 1, 1)
    return np.asarray(place * (most - 1) // last > (place - 1) * (most - 1) // last)


def with_arrays(frame: pl.DataFrame, **arrays: NDArray[Any]) -> pl.DataFrame:
    """Add columns, with NULL for NaN, infinity and empty text, so that none of those reaches a table."""
    columns = [_column(name, values) for name, values in arrays.items()]
    return frame.with_columns(columns) if frame.width else pl.DataFrame(columns)


def _column(name: str, values: NDArray[Any]) -> pl.Series:
    if values.dtype.kind == "U":
        return pl.Series(name, values.tolist(), dtype=pl.String).replace("", None)
    if values.dtype.kind == "f":
        return pl.Series(name, np.where(np.isfinite(values), values, np.nan), nan_to_null=True)
    return pl.Series(name, values)


def schema(text: str, numbers: str) -> pl.Schema:
    """Of a table that may have no rows, from the names of its columns."""
    return pl.Schema(dict.fromkeys(text.split(), pl.String) | dict.fromkeys(numbers.split(), pl.Float64))
