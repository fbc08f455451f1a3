"""Groups of items that agree in some keys."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, sum_by
from .records import NO_NUMBER


def numbered(*keys: NDArray[Any]) -> IntArray:
    """One number for each combination of the keys, from 0 in the order in which they first appear."""
    combined = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        values, place = np.unique(key, return_inverse=True)
        combined = np.unique(combined * len(values) + place, return_inverse=True)[1]
    _, first, place = np.unique(combined, return_index=True, return_inverse=True)
    return first.argsort().argsort()[place]


def total_within(number: IntArray, values: FloatArray | BoolArray) -> FloatArray:
    """For each item, the sum over the items that share its number. Numbers start at 0."""
    return sum_by(number, values, 0)[number]


def mean_within(number: IntArray, values: FloatArray) -> FloatArray:
    """The same for the mean of the known values."""
    return divide(total_within(number, np.nan_to_num(values)), total_within(number, ~np.isnan(values)))


def looked_up(values: NDArray[Any], number: IntArray, otherwise: object) -> NDArray[Any]:
    """The value at each number, and `otherwise` for none."""
    return np.append(values, np.array([otherwise]))[number]


@dataclass(frozen=True)
class Groups:
    of_item: IntArray  # from 0, or none
    count: int

    @classmethod
    def of(cls, eligible: BoolArray, *keys: NDArray[Any], unit: IntArray | None = None) -> "Groups":
        """The eligible items that agree in the keys, where there are two or more. Those of one `unit` are one."""
        members = np.flatnonzero(eligible)
        number = numbered(*(key[members] for key in keys))
        units = members if unit is None else unit[members]
        _, first_of_unit = np.unique(numbered(number, units), return_index=True)
        sizes = np.bincount(number[first_of_unit])
        of_item = np.full(len(eligible), NO_NUMBER)
        of_item[members] = number
        return cls(of_item, len(sizes)).only(sizes > 1)

    def only(self, keep: BoolArray) -> "Groups":
        """These groups, numbered anew."""
        numbers = np.where(keep, keep.cumsum() - 1, NO_NUMBER)
        return Groups(self.for_items(numbers, NO_NUMBER), int(keep.sum()))

    def for_items(self, values: NDArray[Any], otherwise: object) -> NDArray[Any]:
        """Each item's group's value."""
        return looked_up(values, self.of_item, otherwise)

    @property
    def first_items(self) -> IntArray:
        numbers, first = np.unique(self.of_item, return_index=True)
        return np.asarray(first[numbers != NO_NUMBER])
