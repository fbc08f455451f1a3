"""The system of `[allocation]`, with what the settings and the judgements say of its members."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ....analytics.numerics.arrays import FloatArray
from ....analytics.outcomes.targets import EVEN_FEASIBILITY, AllocatedSystem
from ....analytics.systems.diagrams import Block
from ...errors import InputError, nearest
from ...plant.settings.analysis import Allocation
from ...tabular import text
from .diagram import Diagram


@dataclass(frozen=True)
class NamedSystem:
    name: str
    member_names: list[str]
    system: AllocatedSystem


def read_allocated_system(
    settings: Allocation, diagram: Diagram, items_today: FloatArray, judged: Mapping[str, float]
) -> NamedSystem:
    """`items_today` is each item's reliability over the mission, and `judged` the members' weights."""
    name = _system_name(settings, diagram)
    names, blocks, needs = _members(name, diagram)
    for item in Block(blocks, needs).items:
        if np.isnan(items_today[item]):
            raise InputError(
                f'plant.toml: allocation: "{diagram.labels[item]}" has no history and no model. Add it to models.csv.'
            )
    today = np.array([block.reliability(items_today) for block in blocks])
    system = AllocatedSystem(
        blocks,
        needs,
        today=_per_member(settings.min_reliability, _setting("min_reliability"), names, today),
        most=_per_member(settings.max_reliability, _setting("max_reliability"), names, np.ones(len(names))),
        feasibility=_feasibility(settings, names, judged),
        interpolates=settings.shares == "interpolated",
    )
    return NamedSystem(name, names, system)


def _system_name(settings: Allocation, diagram: Diagram) -> str:
    if settings.system:
        return settings.system
    if len(diagram.outermost) != 1:
        raise InputError(
            "plant.toml: allocation.system is missing. Name the block or the asset that has the targets."
        )
    return next(iter(diagram.outermost))


def _members(name: str, diagram: Diagram) -> tuple[list[str], list[Block], int]:
    """Their names and blocks, and how many of them the system needs."""
    if node := diagram.nodes.get(name):
        names = [each or f"{name} {number}" for number, each in enumerate(node.member_names, start=1)]
        return names, [diagram.block(each, node.place) for each in node.members], node.needs
    ids = diagram.block(name, "allocation.system").items
    return diagram.labels.gather(ids).to_list(), [Block([each]) for each in ids], len(ids)


def _setting(key: str) -> str:
    return f"plant.toml: allocation.{key}"


def _per_member(stated: Mapping[str, float], place: str, names: list[str], default: FloatArray) -> FloatArray:
    member_of_key = {key: member for member, key in enumerate(text.apply(text.name_key, names))}
    values = default.copy()
    for name, key in zip(stated, text.apply(text.name_key, list(stated)), strict=True):
        if key not in member_of_key:
            raise InputError(
                f'{place}: "{name}" is not a member of the allocated system. {nearest(name, names)}'
            )
        values[member_of_key[key]] = stated[name]
    return values


def _feasibility(settings: Allocation, names: list[str], judged: Mapping[str, float]) -> FloatArray:
    if not judged and not settings.feasibility:
        return np.full(len(names), EVEN_FEASIBILITY)
    values = np.full(len(names), np.nan)
    if len(settings.feasibility) != len(names):
        values = _per_member(judged, "judgements.csv", names, values)
    values = _per_member(settings.feasibility, _setting("feasibility"), names, values)
    for name, value in zip(names, values, strict=True):
        if np.isnan(value):
            raise InputError(
                f'{_setting("feasibility")} has none for "{name}". Give it there, or in judgements.csv.'
            )
    return values
