"""The tables `systems` and `importance`, and the diagrams for the report to draw."""

import json

import numpy as np
import polars as pl

from ....analytics.outcomes.missions import Missions, Systems, evaluate_systems
from ...plant.diagram import Node
from ..batches import Tables, with_arrays
from ..read.diagram import LikeSystems
from ..read.records import Names, Records


def system_tables(records: Records, missions: Missions) -> Tables:
    curves = []
    importance = []
    for like in records.diagram.systems():
        systems = evaluate_systems(missions, like.block, like.members)
        curves.append(_curves(like, missions, systems))
        importance.append(_importance(records.names, like, missions, systems))
    if importance:
        rows = pl.concat(importance)
        importance = [rows.sort("system", -pl.col("birnbaum"), nulls_last=True, maintain_order=True)]
    drawings = [
        pl.DataFrame({"system": name, "tree": json.dumps(_outline(node))})
        for name, node in records.diagram.outermost.items()
    ]
    return {"systems": curves, "importance": importance, "internal.diagrams": drawings}


def _curves(like: LikeSystems, missions: Missions, systems: Systems) -> pl.DataFrame:
    system = np.repeat(np.arange(len(like.names)), len(missions.hours))
    return with_arrays(
        pl.DataFrame({"system": like.names})[system],
        hours=np.tile(missions.hours, len(like.names)),
        reliability=systems.reliability.ravel(),
        reliability_after=systems.reliability_after.ravel(),
        availability_before=systems.availability_before[system],
        availability_after=systems.availability_after[system],
        mean_life_hours=systems.mean_life_hours[system],
    )


def _importance(names: Names, like: LikeSystems, missions: Missions, systems: Systems) -> pl.DataFrame:
    items = like.members.ravel()
    return with_arrays(
        names.of_items[items].with_columns(system=pl.Series(like.names * len(like.members))),
        basis=missions.basis[items],
        reliability=missions.before[items, -1],
        birnbaum=systems.birnbaum.ravel(),
        criticality=systems.criticality.ravel(),
        operational_criticality=systems.operational_criticality.ravel(),
    )


def _outline(member: Node | str) -> dict[str, object]:
    if isinstance(member, str):
        return {"name": member, "needs": 0, "members": []}
    return {
        "name": member.name,
        "needs": member.needs,
        "members": [_outline(each) for each in member.members],
    }
