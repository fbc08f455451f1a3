"""The columns of a data frame, checked and turned into arrays. Any pandas, polars or numpy column will do."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray

_FAILED_WORDS = ("1", "1.0", "true", "yes", "f", "failed", "failure")
_SUSPENDED_WORDS = ("0", "0.0", "false", "no", "s", "suspended", "suspension", "censored")
_EMPTY_WORDS = ("", "None", "nan", "<NA>", "NaT")


@dataclass(frozen=True)
class Rows:
    item: IntArray
    names: NDArray[Any] | None  # of the items, in the order in which they first appear
    hours: FloatArray
    failed: BoolArray
    count: IntArray
    entry: FloatArray | None
    last_working: FloatArray | None
    mode: TextArray | None


def read(
    hours: ArrayLike,
    failed: ArrayLike | None,
    entry: ArrayLike | None,
    last_working: ArrayLike | None,
    count: ArrayLike | None,
    group: ArrayLike | None,
    mode: ArrayLike | None,
) -> Rows:
    if np.ndim(hours) != 1:
        raise ValueError('`hours` must be one column, such as frame["hours"]')
    length = len(np.asarray(hours))
    ages = _ages("hours", hours, length)
    is_failure = np.ones(length, np.bool_) if failed is None else _flags(failed, length)

    working = None if last_working is None else _ages("last_working", last_working, length)
    if working is not None:
        never_found = ~np.isfinite(ages)
        ages = np.where(never_found, working, ages)
        is_failure &= ~never_found
        _refuse(is_failure & (working > ages), "`last_working` is later than `hours`. Are the two swapped?")
        working = np.where(is_failure, working, np.nan)
    _refuse(~np.isfinite(ages), "`hours` is empty or infinite. Give the age reached, or leave the row out")

    entered = None if entry is None else np.nan_to_num(_ages("entry", entry, length))
    if entered is not None:
        is_unwatched = (entered > ages) | (is_failure & (entered == ages) & (entered > 0))
        _refuse(is_unwatched, "`entry` is not before `hours`. Both are ages, counted from new")

    item, names = (np.zeros(length, np.int64), None) if group is None else _numbered(group, length)
    counts = np.ones(length, np.int64) if count is None else _counts(count, length)
    modes = None if mode is None else np.where(is_failure, _texts("mode", mode, length), "")
    return Rows(item, names, ages, is_failure, counts, entered, working, modes)


def _column(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """A single value stands for every row."""
    array = np.asarray(values)
    if array.shape not in ((), (length,)):
        raise ValueError(f"`hours` has {length} rows, so `{name}` needs {length} too; it has {array.size}")
    return np.broadcast_to(array, length)


def _texts(name: str, values: ArrayLike, length: int) -> TextArray:
    texts = np.strings.strip(_column(name, values, length).astype(np.str_))
    return np.where(np.isin(texts, _EMPTY_WORDS), "", texts)


def _numbers(name: str, values: ArrayLike, length: int) -> FloatArray:
    array = _column(name, values, length)
    if array.dtype.kind in "mM":
        raise ValueError(
            f"`{name}` holds dates or durations. Turn them into numbers of hours or of days first"
        )
    if array.dtype.kind in "OUS":
        texts = _texts(name, array, length)
        array = np.where(texts == "", "nan", texts)
    try:
        return array.astype(np.float64)
    except ValueError as error:
        raise ValueError(f"`{name}` must hold numbers: {error}") from None


def _ages(name: str, values: ArrayLike, length: int) -> FloatArray:
    ages = _numbers(name, values, length)
    _refuse(ages < 0, f"`{name}` is below zero. It is an age, counted from new")
    return ages


def _counts(values: ArrayLike, length: int) -> IntArray:
    counts = _numbers("count", values, length)
    is_whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    _refuse(~is_whole, "`count` must be a whole number of 0 or more")
    return counts.astype(np.int64)


def _flags(values: ArrayLike, length: int) -> BoolArray:
    array = _column("failed", values, length)
    if array.dtype.kind in "biuf":
        is_failure = array == 1
        is_suspension = array == 0
    else:
        words = np.strings.lower(_texts("failed", array, length))
        is_failure = np.isin(words, _FAILED_WORDS)
        is_suspension = np.isin(words, _SUSPENDED_WORDS)
    _refuse(
        ~(is_failure | is_suspension),
        '`failed` must be true or 1 for a failure, and false or 0 for a suspension. Try frame["event"] == "broke"',
    )
    return np.asarray(is_failure)


def _numbered(group: ArrayLike, length: int) -> tuple[IntArray, NDArray[Any]]:
    labels = _column("group", group, length)
    if labels.dtype.kind not in "biu":
        labels = _texts("group", labels, length)
        _refuse(labels == "", "`group` is empty. Give the row a group, or leave it out")
    names, first_row, number = np.unique(labels, return_index=True, return_inverse=True)
    by_appearance = np.argsort(first_row)
    return np.argsort(by_appearance)[number], names[by_appearance]


def _refuse(is_bad: BoolArray, problem: str) -> None:
    if is_bad.any():
        raise ValueError(f"Row {np.flatnonzero(is_bad)[0]}, counted from 0: {problem}")
