"""Reliability block diagrams. Items fail independently, and none is repaired during a mission."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray, shares


@dataclass(frozen=True)
class Block:
    """It works if `needs` of its members do: all of them by default, 1 for parallel. A member is an item's number.

    Values have one row per item, of reliabilities or of availabilities.
    """

    members: Sequence["Block | int"]
    needs: int | None = None

    def __post_init__(self) -> None:
        if not 1 <= self._needed <= len(self.members):
            raise ValueError(f"A block of {len(self.members)} members cannot need {self._needed}")
        if len(set(self.items)) < len(self.items):
            raise ValueError("An item can stand only once in a diagram")

    @cached_property
    def items(self) -> list[int]:
        return [item for each in self.members for item in (each.items if isinstance(each, Block) else [each])]

    def reliability(self, values: ArrayLike) -> FloatArray:
        return self._reliability(self._checked(values))

    def _checked(self, values: ArrayLike) -> FloatArray:
        values = shares(values, "A reliability")
        needed = max(self.items) + 1
        if np.ndim(values) == 0 or len(values) < needed:
            raise ValueError(
                f"The diagram has an item {needed - 1}, so it needs {needed} values, counted from item 0"
            )
        return values

    def _reliability(self, values: FloatArray) -> FloatArray:
        members = self._of_members(values)
        if self._needed == len(members):
            return np.asarray(members.prod(axis=0))
        return np.asarray(_working(members)[self._needed :].sum(axis=0))

    def birnbaum(self, values: ArrayLike) -> FloatArray:
        """For each item, how much the block's reliability rises with the item's; 0 for one that is not in it."""
        values = self._checked(values)
        result = np.zeros_like(values)
        for item, slope in self._slopes(values):
            result[item] = slope
        return result

    @property
    def _needed(self) -> int:
        return len(self.members) if self.needs is None else self.needs

    def _of_members(self, values: FloatArray) -> FloatArray:
        return np.stack(
            [each._reliability(values) if isinstance(each, Block) else values[each] for each in self.members]
        )

    def _slopes(self, values: FloatArray) -> Iterator[tuple[int, FloatArray]]:
        members = self._of_members(values)
        for index, member in enumerate(self.members):
            # A member matters when the others are exactly one short.
            others = np.delete(members, index, axis=0)
            slope = (
                others.prod(axis=0) if self._needed == len(members) else _working(others)[self._needed - 1]
            )
            if isinstance(member, Block):
                yield from ((item, slope * inner) for item, inner in member._slopes(values))
            else:
                yield member, slope


def _working(members: FloatArray) -> FloatArray:
    """The chance that exactly 0, 1, 2 ... of the members work."""
    chances = np.zeros((len(members) + 1, *members.shape[1:]))
    chances[0] = 1
    for works in members:
        chances = chances * (1 - works) + np.roll(chances, 1, axis=0) * works
    return chances
