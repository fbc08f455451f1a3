"""The block diagrams of plant.toml, by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from ..errors import InputError, nearest
from ..tabular import text
from .settings.plant import Settings

SEPARATOR = " / "  # between an asset and its component
_KEYS = ("series", "parallel", "needs")
_DEEPEST = 30


@dataclass(frozen=True)
class Node:
    """A block, whose members are other blocks or the names of assets and items."""

    name: str | None  # None for one written inside another
    place: str  # in plant.toml
    members: tuple["Node | str", ...]
    needs: int

    def walk(self) -> Iterator["Node"]:
        yield self
        for member in self.members:
            yield from member.walk() if isinstance(member, Node) else ()

    @property
    def member_names(self) -> list[str | None]:
        return [member.name if isinstance(member, Node) else member for member in self.members]


def label(asset: pl.Expr, component: pl.Expr) -> pl.Expr:
    """An item's name in a diagram."""
    return pl.concat_str(asset, component, separator=SEPARATOR, ignore_nulls=True)


def leaves(blocks: Mapping[str, Node]) -> list[str]:
    names = (member for block in blocks.values() for node in block.walk() for member in node.members)
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def read_blocks(settings: Settings) -> dict[str, Node]:
    """Each named block, with the blocks that it names put in their place."""
    written: Mapping[str, Any] = settings.blocks
    named = dict(zip(text.apply(text.name_key, list(written)), written, strict=True))
    blocks: dict[str, Node] = {}

    def block(name: str, within: tuple[str, ...]) -> Node:
        if name in within or len(within) > _DEEPEST:
            raise _error(
                f"blocks.{within[-1]}", f"it contains itself: {' > '.join([*within, name])}. Remove one link"
            )
        if name not in blocks:
            blocks[name] = node(name, f"blocks.{name}", written[name], (*within, name))
        return blocks[name]

    def node(name: str | None, place: str, table: Any, within: tuple[str, ...]) -> Node:
        listed, needs = _checked(table, place)
        keys = text.apply(text.name_key, [each if isinstance(each, str) else "" for each in listed])
        members = tuple(
            node(None, place, each, within)
            if not isinstance(each, str)
            else block(named[key], within)
            if key in named
            else each
            for each, key in zip(listed, keys, strict=True)
        )
        return Node(name, place, members, needs)

    return {name: block(name, ()) for name in written}


def _checked(table: Any, place: str) -> tuple[list[Any], int]:
    if not isinstance(table, dict):
        raise _error(place, 'write a block as { series = ["A", "B"] } or { parallel = ["A", "B"] }')
    for key in table.keys() - _KEYS:
        raise _error(place, f'"{key}" is not a setting. {nearest(key, _KEYS)}')
    kinds = [kind for kind in _KEYS[:2] if kind in table]
    if len(kinds) != 1 or not isinstance(listed := table[kinds[0]], list) or not listed:
        raise _error(place, "give either series or parallel, as a list of names")
    listed = [str(each) if type(each) is int else each for each in listed]
    if "series" in table and "needs" in table:
        raise _error(place, "needs goes with parallel; a series needs all its members")
    needs = table.get("needs", len(listed) if "series" in table else 1)
    if type(needs) is not int or not 1 <= needs <= len(listed):
        raise _error(place, f"needs cannot be {needs}. It must be a whole number from 1 to {len(listed)}")
    return listed, needs


def _error(place: str, problem: str) -> InputError:
    return InputError(f"plant.toml: {place}: {problem.rstrip('.')}{'' if problem.endswith('?') else '.'}")
