"""Between the warehouse's frames and the analytics' arrays."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...analytics.life.samples import Samples
from ...analytics.numerics.arrays import BoolArray, FloatArray, Record, TextArray
from ...analytics.plant.records import unknown_values

Tables = dict[str, list[pl.DataFrame]]  # for each result table, its rows in one part or several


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


def lives_of(rows: pl.DataFrame, items: int) -> Samples:
    """The same, with late entry, inspections and failure modes where any row has them."""
    last_working = rows["last_working_hours"]
    mode = rows["failure_mode"]
    return replace(
        samples(rows, items),
        entry=floats(rows["entry_hours"]) if rows["entry_hours"].sum() else None,
        last_working=floats(last_working) if last_working.count() else None,
        mode=_texts(mode, np.object_) if mode.count() else None,
    )


def _texts(column: pl.Series, dtype: type[np.generic] = np.str_) -> TextArray:
    """By way of the distinct ones, since a million Python strings are slow to make.

    As objects, a long column takes eight bytes a row, and not four for each character of its longest text.
    """
    texts = column.cast(pl.String).fill_null("")
    distinct = texts.unique().sort()
    place = texts.cast(pl.Enum(distinct)).to_physical().to_numpy()
    return np.asarray(distinct.to_numpy().astype(dtype)[place])


def record(kind: type[Record], frame: pl.DataFrame, **others: NDArray[Any]) -> Record:
    """A record whose fields are the frame's columns of the same names, but for those that are given."""
    values = {
        name: others[name] if name in others else _array(frame[name], unknown)
        for name, unknown in unknown_values(kind).items()
    }
    return kind(**values)


def _array(column: pl.Series, unknown: Any) -> NDArray[Any]:
    if isinstance(unknown, float):
        return floats(column)
    if isinstance(unknown, np.datetime64):
        return column.cast(pl.Datetime("us")).to_numpy()
    if isinstance(unknown, str):
        return _texts(column)
    if isinstance(unknown, bool):
        return marks(column)
    return column.cast(pl.Int64).fill_null(unknown).to_numpy()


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
