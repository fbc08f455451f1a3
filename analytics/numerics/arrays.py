"""Arrays, and records of them. A batch holds one value per item on its last axis."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
TextArray = NDArray[np.str_]
Record = TypeVar("Record")


def as_floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)


def sum_by(group: IntArray, values: FloatArray | BoolArray, groups: int) -> FloatArray:
    """The sum of `values` for each of the groups 0 to `groups` - 1; zero for an empty one."""
    return np.bincount(group, weights=values, minlength=groups).astype(np.float64)


def divide(top: FloatArray | float, bottom: FloatArray) -> FloatArray:
    """`top / bottom`, and NaN where `bottom` is not positive."""
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def locate(members: IntArray, wanted: IntArray, items: int) -> tuple[IntArray, IntArray]:
    """Which of the `wanted` items are among the `members`, and where they stand there."""
    place = np.full(items, -1)
    place[members] = np.arange(len(members))
    found = np.flatnonzero(place[wanted] >= 0)
    return found, place[wanted[found]]


def one_of(name: str, choices: Collection[str]) -> None:
    if name not in choices:
        raise ValueError(f"{name!r} is not one of {', '.join(choices)}")


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise ValueError(f"A level lies between 0 and 1, such as 0.9; it cannot be {level}")


def _each_array(change: Callable[..., Any], *records: Any) -> Any:
    if not is_dataclass(records[0]):
        return change(*records)
    values = ([getattr(record, field.name) for record in records] for field in fields(records[0]))
    return records[0].__class__(*(_each_array(change, *each) for each in values))


def pick(use: BoolArray, first: Record, second: Record) -> Record:
    """Of two like records of arrays, the first's values for the items in `use` and the second's for the rest."""
    return cast(Record, _each_array(lambda *pair: np.where(use, *pair), first, second))


def take(record: Record, items: IntArray) -> Record:
    """A record of arrays, for these items only."""
    return cast(Record, _each_array(lambda values: values[..., items] if np.ndim(values) else values, record))


def joined(records: Sequence[Record]) -> Record:
    """Like records of arrays, one's items after the other's."""
    return cast(Record, _each_array(lambda *parts: np.concatenate(parts, axis=-1), *records))


def scatter(record: Record, items: IntArray, count: int) -> Record:
    """The reverse of `take`, with NaN, false or empty text for the other items."""

    def spread(part: ArrayLike) -> NDArray[Any]:
        values = np.asarray(part)
        whole = np.zeros((*values.shape[:-1], count), values.dtype)
        if values.dtype.kind == "f":
            whole[:] = np.nan
        whole[..., items] = values
        return whole

    return cast(Record, _each_array(spread, record))
