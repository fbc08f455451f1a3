"""Records that hold one array per field, with one value per item.

What is unknown is NaN, NaT, empty text or false. A name is a number, and -1 is none.
"""

from dataclasses import fields
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, Record, TextArray

TimeArray = NDArray[np.datetime64]

NO_NUMBER = -1
NO_TIME = np.datetime64("NaT", "us")
HOURS_PER_YEAR = 8760.0
DAYS_PER_YEAR = 365.0
_UNKNOWN: dict[Any, Any] = {
    FloatArray: np.nan,
    IntArray: NO_NUMBER,
    BoolArray: False,
    TextArray: "",
    TimeArray: NO_TIME,
}


def unknown_values(kind: type) -> dict[str, Any]:
    """For each field of a record, the value that stands for "not known"."""
    types = get_type_hints(kind)
    return {field.name: _UNKNOWN[types[field.name]] for field in fields(kind)}


def blank(kind: type[Record], items: int, **known: ArrayLike) -> Record:
    """A record in which only the named fields are known. One value may stand for all the items."""
    values = unknown_values(kind) | known
    return kind(**{name: np.broadcast_to(value, items) for name, value in values.items()})


def first_known(*sources: FloatArray | float) -> FloatArray:
    """For each item, the first figure that is not NaN."""
    result = np.asarray(sources[0], dtype=np.float64)
    for source in sources[1:]:
        result = np.where(np.isnan(result), source, result)
    return result


def only_where(wanted: BoolArray, values: FloatArray | float) -> FloatArray:
    """NaN for the other items."""
    return np.where(wanted, values, np.nan)


def is_known(values: FloatArray | float) -> BoolArray:
    return np.asarray(~np.isnan(values))


def if_positive(values: FloatArray) -> FloatArray:
    """For a figure of which zero says nothing."""
    return only_where(values > 0, values)
