"""The blocks of plant.toml over the items' numbers, and each asset as the series of its components."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from ....analytics.numerics.arrays import IntArray
from ....analytics.systems.diagrams import Block
from ...errors import InputError, nearest
from ...plant.diagram import Node
from ...tabular import text


class LikeSystems(NamedTuple):
    names: list[str]
    block: Block
    members: IntArray  # a row for each item of the block, and a column of item numbers for each name


class Diagram:
    def __init__(self, nodes: Mapping[str, Node], items: pl.DataFrame) -> None:
        self.nodes = nodes
        self.labels = items["label"]
        self._items = items
        self._by_asset = _ids_by_key(items, "asset")
        self._by_label = _ids_by_key(items.drop_nulls("component"), "label")
        self._blocks = {name: self.block(node) for name, node in nodes.items()}

    @property
    def outermost(self) -> dict[str, Node]:
        inner = {node.name for each in self.nodes.values() for node in list(each.walk())[1:]}
        return {name: node for name, node in self.nodes.items() if name not in inner}

    def block(self, member: Node | str, place: str = "") -> Block:
        if isinstance(member, str):
            return Block(self._items_named(member, place))
        members = [self.block(each, member.place) for each in member.members]
        for item, count in Counter(item for each in members for item in each.items).items():
            if count > 1:
                raise InputError(
                    f'plant.toml: {member.place}: "{self.labels[item]}" stands in it twice. Draw it once, in series.'
                )
        return Block(members, member.needs)

    def systems(self) -> Iterator[LikeSystems]:
        """Each named block, and then the assets, of which those of one size go together."""
        for name, block in self._blocks.items():
            places = {item: place for place, item in enumerate(block.items)}
            yield LikeSystems([name], _renumbered(block, places), np.array(block.items)[:, np.newaxis])
        is_drawn = pl.col("asset_key").is_in(text.apply(text.name_key, list(self.nodes)))
        own = self._items.filter(~is_drawn, ~pl.col("is_passed_over"))
        assets = own.group_by("asset", maintain_order=True).agg("item_id", size=pl.len())
        for same in assets.filter(pl.col("size") > 1).partition_by("size"):
            series = Block(range(same["size"][0]))
            yield LikeSystems(same["asset"].to_list(), series, np.array(same["item_id"].to_list()).T)

    def _items_named(self, name: str, place: str) -> list[int]:
        [key] = text.apply(text.name_key, [name])
        if ids := self._by_asset.get(key) or self._by_label.get(key):
            return ids
        known = [*self.nodes, *self._items["asset"], *self.labels]
        raise InputError(
            f'plant.toml: {place}: "{name}" is no block, and no asset or item of the log, models.csv or '
            f"items.csv. {nearest(name, dict.fromkeys(known))}"
        )


def _ids_by_key(items: pl.DataFrame, name: str) -> dict[str, list[int]]:
    return dict(items.group_by(text.name_key(pl.col(name))).agg("item_id").rows())


def _renumbered(block: Block, numbers: Mapping[int, int]) -> Block:
    members = [
        _renumbered(each, numbers) if isinstance(each, Block) else numbers[each] for each in block.members
    ]
    return Block(members, block.needs)
