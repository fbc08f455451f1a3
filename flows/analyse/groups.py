"""Groups of like items, and the record of each comparison."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...analytics.numerics.arrays import BoolArray, FloatArray, IntArray
from .batches import with_arrays


@dataclass(frozen=True)
class Groups:
    of_item: IntArray  # -1 for none
    names: pl.DataFrame  # one row per group: class, asset, component, and how many items it has

    @classmethod
    def of(
        cls, items: pl.DataFrame, eligible: pl.Expr, keys: Sequence[str], unit: str = "item_id"
    ) -> "Groups":
        """The eligible items that agree in `keys`, where they make up two units or more."""
        is_grouped = eligible & (pl.col(unit).filter(eligible).n_unique().over(keys) > 1)
        first = pl.when(is_grouped).then(pl.col("item_id").filter(eligible).min().over(keys))
        items = items.with_columns(group=first.rank("dense").cast(pl.Int64) - 1)
        shared = [
            pl.when(pl.col(f"{name}_key" if name == "component" else name).n_unique() == 1)
            .then(pl.col(name).first())
            .alias(name)
            for name in ("class", "asset", "component")
        ]
        names = items.drop_nulls("group").group_by("group").agg(*shared, items=pl.len()).sort("group")
        return cls(items["group"].fill_null(-1).to_numpy(), names.drop("group"))

    def only(self, keep: BoolArray) -> "Groups":
        return Groups(self.for_items(np.where(keep, keep.cumsum() - 1, -1), -1), self.names.filter(keep))

    def for_items(self, values: NDArray[Any], otherwise: object) -> NDArray[Any]:
        """Each item's group's value."""
        return np.append(values, np.array([otherwise]))[self.of_item]


class Pools:
    """Numbers every comparison of a period, and collects the rows of `pools` and `pool_members`."""

    def __init__(self, items: pl.DataFrame, level: float) -> None:
        self._names, self._level = items.select("asset", "component"), level
        self._compared: list[pl.DataFrame] = []
        self._members: list[pl.DataFrame] = []

    def decide(
        self, groups: Groups, quantity: str, scope: str, p: FloatArray, **figures: NDArray[Any]
    ) -> tuple[BoolArray, IntArray]:
        """Pool unless `p` says that they differ. Returns whether each item is pooled, and its pool's number."""
        numbers = sum(each.height for each in self._compared) + 1 + np.arange(groups.names.height)
        pooled = ~(p < self._level)
        rows = groups.names.with_columns(quantity=pl.lit(quantity), scope=pl.lit(scope))
        self._compared.append(with_arrays(rows, pool=numbers, p=p, pooled=pooled, **figures))
        pool = groups.for_items(numbers, 0)
        self._members.append(with_arrays(self._names, pool=pool).filter(pl.col("pool") > 0))
        return groups.for_items(pooled, False), pool

    @property
    def tables(self) -> dict[str, pl.DataFrame]:
        return {
            "pools": pl.concat(self._compared, how="diagonal_relaxed"),
            "pool_members": pl.concat(self._members),
        }
