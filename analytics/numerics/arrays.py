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

# Stand-ins for zero and infinity, where a logarithm or a product must stay a number.
TINY = 1e-300
HUGE = 1e300
LARGEST_EXPONENT = 600.0  # exp() of it is still far from overflowing
ROUNDING = 1e-9  # figures that differ by a smaller share are the same


def as_floats(values: ArrayLike) -> FloatArray:
    return np.asarray(values, dtype=np.float64)


def sum_by(group: IntArray, values: FloatArray | BoolArray, groups: int) -> FloatArray:
    """The sum of `values` for each of the groups 0 to `groups` - 1; zero for an empty one."""
    return np.bincount(group, weights=values, minlength=groups).astype(np.float64)


def divide(top: FloatArray | float, bottom: FloatArray) -> FloatArray:
    """`top / bottom`, and NaN where `bottom` is not positive."""
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def only(known: BoolArray, values: ArrayLike) -> FloatArray:
    """The values where they are known, and NaN elsewhere."""
    return np.where(known, as_floats(values), np.nan)


def stacked_over(rows: FloatArray, like: FloatArray) -> FloatArray:
    """Rows of one value per item, shaped so that each row broadcasts against `like`."""
    extra_axes = max(np.ndim(like) - (rows.ndim - 1), 0)
    return rows.reshape(len(rows), *[1] * extra_axes, *rows.shape[1:])


def locate(members: IntArray, wanted: IntArray, items: int) -> tuple[IntArray, IntArray]:
    """Which of the `wanted` items are among the `members`, and where they stand there."""
    place = np.full(items, -1)
    place[members] = np.arange(len(members))
    found = np.flatnonzero(place[wanted] >= 0)
    return found, place[wanted[found]]


def one_of(name: str, choices: Collection[str]) -> None:
    if not isinstance(name, str) or name not in choices:
        raise ValueError(f"{name!r} is not one of {', '.join(choices)}")


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise ValueError(f"A level lies between 0 and 1, such as 0.9; it cannot be {level}")


def refuse(is_bad: ArrayLike, values: ArrayLike, message: str) -> None:
    """Raise ValueError if any value is bad. The message gets the first such value in place of {}."""
    if np.any(is_bad):
        bad, values = np.broadcast_arrays(is_bad, values)
        raise ValueError(message.format(f"{values[bad][0]:g}"))


def shares(values: ArrayLike, what: str) -> FloatArray:
    """Values from 0 to 1, or NaN. A percentage is the usual mistake."""
    values = as_floats(values)
    is_outside = (values < -ROUNDING) | (values > 1 + ROUNDING)
    refuse(is_outside, values, what + " lies between 0 and 1, so it cannot be {}. Write 90% as 0.9")
    return values


def not_negative(values: ArrayLike, what: str) -> FloatArray:
    """Values of 0 or more, or NaN."""
    values = as_floats(values)
    refuse(values < 0, values, what + " must be 0 or more; it cannot be {}")
    return values


def _each_array(change: Callable[..., Any], *records: Any) -> Any:
    first = records[0]
    if first is None:
        return None
    if not is_dataclass(first):
        return change(*records)
    values = ([getattr(record, field.name) for record in records] for field in fields(first))
    # A model checks what a user gives it. These values come from a model already.
    build = getattr(first, "unchecked", first.__class__)
    return build(*(_each_array(change, *each) for each in values))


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


def overlay(whole: Record, items: IntArray, part: Record) -> Record:
    """A record of arrays, with another's values in place of those of these items."""

    def replaced(values: NDArray[Any], new_values: NDArray[Any]) -> NDArray[Any]:
        result = np.array(values, dtype=np.result_type(values, new_values))
        result[..., items] = new_values
        return result

    return cast(Record, _each_array(replaced, whole, part))
