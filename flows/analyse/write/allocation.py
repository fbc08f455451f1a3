"""The tables `priorities` and `allocations`."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from ....analytics.advice.costs import Costs
from ....analytics.outcomes.missions import Missions
from ....analytics.outcomes.targets import Shared, share_target
from ....analytics.systems.judgements import CONSISTENT, priorities
from ... import progress
from ...plant.folder import Plant
from ...plant.judgements import Comparisons
from ..batches import Tables, schema, with_arrays
from ..read.allocation import NamedSystem, read_allocated_system
from ..read.records import Names, Records

_PRIORITIES = schema(text="level criterion name", numbers="weight consistency_ratio")


def allocation_tables(plant: Plant, records: Records, costs: Costs, missions: Missions) -> Tables:
    weights = _priorities(plant.comparisons)
    settings = plant.settings.allocation
    rows: list[pl.DataFrame] = []
    if settings.targets:
        mission_hours = plant.settings.systems.mission_hours
        judged = dict(weights.filter(level="overall").select("name", "weight").rows())
        items_today = missions.life.reliability(np.array([mission_hours]))
        named = read_allocated_system(settings, records.diagram, items_today, judged)
        for target in settings.targets:
            shared = share_target(named.system, target, missions.life, costs, mission_hours)
            rows += [each.with_columns(target=target) for each in _allocation(records.names, named, shared)]
    return {"priorities": [weights], "allocations": rows}


def _priorities(comparisons: Sequence[Comparisons]) -> pl.DataFrame:
    """With criteria, the first comparison weighs them, and each of the others is under one."""
    results = [priorities(each.matrices) for each in comparisons]
    has_criteria = len(results) > 1
    rows: list[tuple[object, ...]] = []
    for each, result in zip(comparisons, results, strict=True):
        top_level = "criterion" if has_criteria else "overall"
        level = "by_criterion" if each.criterion else top_level
        for name, weight in zip(each.names, result.weights, strict=True):
            rows.append((level, each.criterion, name, weight, result.consistency_ratio))
        if result.consistency_ratio > CONSISTENT:
            which = f'under "{each.criterion}"' if each.criterion else "with a blank criterion"
            progress.warn(
                f"The judgements {which} contradict each other: their consistency ratio is "
                f"{result.consistency_ratio:.2f}, above {CONSISTENT}."
            )
    if has_criteria:
        overall = results[0].weights @ np.stack([each.weights for each in results[1:]])
        for name, weight in zip(comparisons[1].names, overall, strict=True):
            rows.append(("overall", None, name, weight, None))
    return pl.DataFrame(rows, schema=_PRIORITIES, orient="row")


def _allocation(names: Names, named: NamedSystem, shared: Shared) -> Iterator[pl.DataFrame]:
    """The system's row, those of its members, and those of their items."""
    outline = named.system.outline
    of_members = {
        "reliability": shared.allocation.reliability,
        "reliability_today": named.system.today,
        "mission_reliability": shared.mission_reliability,
    }
    of_system = {name: np.atleast_1d(outline.reliability(values)) for name, values in of_members.items()}
    system = pl.DataFrame({"block": named.name, "level": "system", "status": shared.status})
    yield with_arrays(system, effort=shared.allocation.effort.sum(keepdims=True), **of_system)

    members = pl.DataFrame(
        {"block": named.member_names, "level": "block", "parent": named.name, "status": shared.status}
    )
    yield with_arrays(
        members, feasibility=named.system.feasibility, effort=shared.allocation.effort, **of_members
    )

    for parent, targets in zip(named.member_names, shared.items, strict=False):
        items = names.items[targets.item].select("asset", "component", block="label")
        yield with_arrays(items, **vars(targets)).with_columns(level=pl.lit("item"), parent=pl.lit(parent))
