"""Systems: the blocks of plant.toml, and each asset as the series of its components."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ...analytics.advice.knowledge import Knowledge
from ...analytics.life.models import Exponential, PerItem
from ...analytics.numerics.arrays import FloatArray, IntArray, divide
from ...analytics.systems.diagrams import Block
from ..errors import InputError, nearest
from ..plant import diagram
from ..plant.diagram import Node
from ..plant.settings.analysis import Systems
from ..tabular import text
from .batches import floats, holds, schema, with_arrays
from .decisions import Decisions

_TIMES = 12
_LIFE_POINTS = 240
_NEVER_HOURS = 1e30  # the mean life of an item that is taken never to fail
_SYSTEMS = schema(
    text="system",
    numbers="hours reliability reliability_after availability_before availability_after mean_life_hours",
)
_IMPORTANCE = schema(
    text="system asset component basis", numbers="reliability birnbaum criticality operational_criticality"
)


class Diagram:
    """The named blocks, over the items' numbers."""

    def __init__(self, nodes: Mapping[str, Node], items: pl.DataFrame) -> None:
        self.nodes, self.items = (
            nodes,
            items.with_columns(label=diagram.label(pl.col("asset"), pl.col("component"))),
        )
        self._by_asset = _lists(self.items, pl.col("asset"))
        self._by_label = _lists(self.items.drop_nulls("component"), pl.col("label"))
        self.blocks = {name: self.block(node) for name, node in nodes.items()}

    def block(self, member: Node | str, place: str = "") -> Block:
        if isinstance(member, str):
            [key] = text.apply(text.name_key, [member])
            if ids := self._by_asset.get(key) or self._by_label.get(key):
                return Block(ids)
            known = [*self.nodes, *self.items["asset"].unique(maintain_order=True), *self.items["label"]]
            raise InputError(
                f'plant.toml: {place}: "{member}" is no block, and no asset or item of the log, models.csv or '
                f"items.csv. {nearest(member, dict.fromkeys(known))}"
            )
        members = [self.block(each, member.place) for each in member.members]
        ids = [item for each in members for item in each.items]
        if (
            twice := [item for item in dict.fromkeys(ids) if ids.count(item) > 1]
            if len(set(ids)) < len(ids)
            else []
        ):
            name = self.items["label"][twice[0]]
            raise InputError(
                f'plant.toml: {member.place}: "{name}" stands in it twice. Draw it once, in series.'
            )
        return Block(members, member.needs)

    def systems(self) -> Iterator[tuple[list[str], Block, IntArray]]:
        """Names, a block, and the numbers of its items with one column per name. Assets of one size go together."""
        everything = np.arange(self.items.height)[:, np.newaxis]
        for name, block in self.blocks.items():
            yield (
                [name],
                _renumbered(block, {item: at for at, item in enumerate(block.items)}),
                everything[block.items],
            )
        is_own = ~pl.col("asset_key").is_in(text.apply(text.name_key, list(self.nodes))) & ~pl.col(
            "is_passed_over"
        )
        assets = (
            self.items.filter(is_own).group_by("asset", maintain_order=True).agg("item_id", size=pl.len())
        )
        for same in assets.filter(pl.col("size") > 1).partition_by("size"):
            yield (
                same["asset"].to_list(),
                Block(range(same["size"][0])),
                np.array(same["item_id"].to_list()).T,
            )

    def drawing(self) -> pl.DataFrame:
        """One row per block and member of the outermost blocks, for the report to draw."""
        inner = {node.name for each in self.nodes.values() for node in list(each.walk())[1:]}
        rows = [(name, _outline(node)) for name, node in self.nodes.items() if name not in inner]
        return pl.DataFrame(
            [(name, json.dumps(tree)) for name, tree in rows],
            schema={"system": pl.String, "tree": pl.String},
            orient="row",
        )


def _outline(member: Node | str) -> dict[str, object]:
    if isinstance(member, str):
        return {"name": member, "needs": 0, "members": []}
    return {
        "name": member.name,
        "needs": member.needs,
        "members": [_outline(each) for each in member.members],
    }


def _lists(items: pl.DataFrame, name: pl.Expr) -> dict[str, list[int]]:
    return dict(items.group_by(text.name_key(name)).agg("item_id").rows())


def _renumbered(block: Block, numbers: Mapping[int, int]) -> Block:
    members = [
        _renumbered(each, numbers) if isinstance(each, Block) else numbers[each] for each in block.members
    ]
    return Block(members, block.needs)


@dataclass(frozen=True)
class Behaviour:
    """How every item behaves in a system. One without a life model fails at a constant rate."""

    decisions: Decisions
    life: PerItem
    basis: pl.Series

    @classmethod
    def of(cls, decisions: Decisions, settings: Systems) -> "Behaviour":
        items = decisions.items
        has_life, has_rate = pl.col("distribution").is_not_null(), pl.col("plain_rate").is_not_null()
        rate = floats(
            items["plain_rate"].fill_null(1 / _NEVER_HOURS)
            if settings.without_failures == "perfect"
            else items["cautious_rate"]
        )
        ids = np.flatnonzero(holds(items, ~has_life))
        life = PerItem((*decisions.life.parts, (ids, Exponential(1 / rate[ids]))), items.height)
        basis = (
            pl.when(has_life)
            .then(pl.lit("model"))
            .when(has_rate)
            .then(pl.lit("rate"))
            .otherwise(pl.lit(settings.without_failures))
        )
        return cls(decisions, life, items.select(basis).to_series())

    def before(self, hours: FloatArray) -> FloatArray:
        """The chance of no failure since new; one row per item, and one column per time."""
        today = floats(self.decisions.items["today_hours"].fill_null(np.inf))
        return self._knowledge.no_failure(today, hours[:, np.newaxis]).T

    def after(self, hours: FloatArray, before: FloatArray) -> FloatArray:
        """The same with the advice followed."""
        items, policy, after = self.decisions.items, self.decisions.after, before.copy()
        is_followed = pl.col("is_change") & ~pl.col("is_quiet")
        ids = np.flatnonzero(holds(items, is_followed & pl.col("action").is_in(["replace", "stop"])))
        after[ids] = self._knowledge.take(ids).no_failure(policy.interval_hours[ids], hours[:, np.newaxis]).T
        # No closed form: the failures that slip through come at their long-run rate.
        ids = np.flatnonzero(holds(items, is_followed & pl.col("action").is_in(["inspect", "overhaul"])))
        after[ids] = np.maximum(np.exp(-np.outer(policy.failure_rate[ids], hours)), before[ids])
        return after

    @property
    def _knowledge(self) -> Knowledge:
        return replace(self.decisions.knowledge, life=self.life)

    def availability(self, when: str) -> FloatArray:
        items = self.decisions.items
        stated = pl.when(~pl.col("is_quiet")).then(f"availability_{when}").otherwise("availability_before")
        # An item that has never failed has lost no time, whatever its repair would take.
        return floats(
            items.select(
                stated.fill_null(pl.when(~self.basis.is_in(["model", "rate"])).then(1.0))
            ).to_series()
        )


def system_tables(plan: Diagram, behaviour: Behaviour, mission_hours: float) -> dict[str, pl.DataFrame]:
    hours = mission_hours * np.arange(_TIMES + 1) / _TIMES
    before = behaviour.before(hours)
    after = behaviour.after(hours, before)
    available = {when: behaviour.availability(when) for when in ("before", "after")}
    systems, importance = [pl.DataFrame(schema=_SYSTEMS)], [pl.DataFrame(schema=_IMPORTANCE)]
    for names, block, ids in plan.systems():
        reliability, named = block.reliability(before[ids]), pl.DataFrame({"system": names})
        figures = {
            f"availability_{when}": block.reliability(values[ids]) for when, values in available.items()
        }
        figures["mean_life_hours"] = _mean_life(block, behaviour.life, ids)
        systems.append(
            with_arrays(
                named[np.repeat(np.arange(len(names)), len(hours))],
                hours=np.tile(hours, len(names)),
                reliability=reliability.ravel(),
                reliability_after=block.reliability(after[ids]).ravel(),
                **{name: np.repeat(values, len(hours)) for name, values in figures.items()},
            )
        )
        own, up = before[ids, -1], available["before"][ids]
        birnbaum, down = block.birnbaum(own), block.birnbaum(up) * (1 - up)
        importance.append(
            with_arrays(
                plan.items.select("asset", "component", basis=behaviour.basis)[ids.ravel()].hstack(
                    named[np.tile(np.arange(len(names)), len(ids))]
                ),
                reliability=own.ravel(),
                birnbaum=birnbaum.ravel(),
                criticality=divide(birnbaum * (1 - own), 1 - reliability[:, -1]).ravel(),
                operational_criticality=divide(down, down.sum(axis=0)).ravel(),
            )
        )
    return {
        "systems": pl.concat(systems, how="diagonal"),
        "importance": pl.concat(importance, how="diagonal").sort(
            "system", "birnbaum", descending=[False, True], nulls_last=True, maintain_order=True
        ),
        "internal.diagrams": plan.drawing(),
    }


def _mean_life(block: Block, life: PerItem, ids: IntArray) -> FloatArray:
    """Until the system first fails, without planned work; NaN if items that never fail keep it going."""
    members = life.take(ids.ravel())
    means = members.mean_hours.reshape(ids.shape)
    mortal = np.where(means < _NEVER_HOURS / 2, means, np.nan)
    shortest, longest = np.fmin.reduce(mortal, axis=0), np.fmax.reduce(mortal, axis=0)
    last = (
        longest
        if block.needs not in (None, len(block.members))
        or any(isinstance(each, Block) for each in block.members)
        else shortest
    )
    hours = np.exp(np.linspace(np.log(shortest / len(ids) / 300), np.log(last * 300), _LIFE_POINTS))
    values = members.reliability(np.tile(hours, len(ids))).reshape(len(hours), *ids.shape)
    surviving = block.reliability(values.swapaxes(0, 1))
    area = np.trapezoid(surviving * hours, np.log(hours), axis=0) + hours[0] * surviving[0]
    return np.where(surviving[-1] < 1e-3, area, np.nan)
