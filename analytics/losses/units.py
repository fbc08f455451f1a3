"""What a finding can be about: an item, a machine, like items, a class or the plant."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray
from .log import NONE, Log, sum_rows


class Scope(StrEnum):
    """From the narrowest to the widest."""

    ITEM = "item"  # a named component of an asset
    ASSET = "asset"
    LIKE_ITEMS = "like_items"  # one component on the assets of a class
    CLASS = "class"
    PLANT = "plant"


@dataclass(frozen=True)
class Units:
    """The items, grouped by a scope."""

    scope: Scope
    of_item: IntArray  # NONE for an item that is left out
    count: int

    @classmethod
    def of(cls, log: Log, scope: Scope) -> "Units":
        """A group that is no wider than a narrower scope is left out, so that nothing is tested twice."""
        items = log.items
        has_component = items.component != NONE
        match scope:
            case Scope.ITEM:
                of_item = np.where(has_component, np.arange(log.item_count), NONE)
            case Scope.ASSET:
                of_item = np.where(
                    log.is_whole_machine, items.asset, _of_several(items.asset, items.component)
                )
            case Scope.LIKE_ITEMS:
                of_item = _of_several(np.where(has_component, log.like_items, NONE), items.asset)
            case Scope.CLASS:
                of_item = _of_several(items.like_class, items.asset)
            case Scope.PLANT:
                of_item = _of_several(np.zeros(log.item_count, dtype=np.int64), items.asset)
        return cls(scope, of_item, int(of_item.max(initial=NONE)) + 1)

    def only(self, is_kept: BoolArray) -> "Units":
        return Units(self.scope, np.where(is_kept, self.of_item, NONE), self.count)

    def total(self, values: FloatArray) -> FloatArray:
        """By unit, from values whose first axis is the item."""
        rows = values.reshape(len(values), -1)
        return sum_rows(self.of_item, rows, self.count).reshape(self.count, *values.shape[1:])

    def members(self, unit: int) -> IntArray:
        first, last = np.searchsorted(self._sorted_units, [unit, unit + 1])
        return self._by_unit[first:last]

    @cached_property
    def sizes(self) -> IntArray:
        return np.bincount(self.of_item[self.of_item != NONE], minlength=self.count)

    @cached_property
    def _by_unit(self) -> IntArray:
        return np.argsort(self.of_item, kind="stable")

    @cached_property
    def _sorted_units(self) -> IntArray:
        return self.of_item[self._by_unit]


def _of_several(group: IntArray, member: IntArray) -> IntArray:
    """The groups that have more than one distinct member."""
    groups = int(group.max(initial=0)) + 2  # the last place takes NONE
    least = np.full(groups, np.iinfo(np.int64).max)
    most = np.full(groups, NONE)
    np.minimum.at(least, group, member)
    np.maximum.at(most, group, member)
    return np.where((least < most)[group], group, NONE)
