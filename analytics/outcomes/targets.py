"""A system's reliability target, shared out to its blocks and their items."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..advice.costs import Costs
from ..life.models import PerItem
from ..numerics.arrays import FloatArray, IntArray, TextArray, take
from ..plant.records import only_where
from ..policies.replacement import before_after, reliability_floor, replace_at, run_to_failure
from ..systems.allocation import Allocation, allocate, item_shares
from ..systems.diagrams import Block

EVEN_FEASIBILITY = 0.5
_LEAST_GAIN = 0.001  # of the chance of failing in the mission


@dataclass(frozen=True)
class AllocatedSystem:
    """Its members, and one value for each."""

    blocks: Sequence[Block]
    needs: int
    today: FloatArray
    most: FloatArray
    feasibility: FloatArray
    interpolates: bool  # items get the study's interpolated shares, which can miss the target

    @property
    def outline(self) -> Block:
        """With each member as one item."""
        return Block(range(len(self.blocks)), self.needs)


@dataclass(frozen=True)
class ItemTargets:
    """A share is a reliability per maintenance cycle. What that gives over the whole mission stands beside it."""

    item: IntArray
    status: TextArray
    reliability: FloatArray
    reliability_today: FloatArray
    interval_hours: FloatArray
    mission_reliability: FloatArray
    jobs_per_year: FloatArray
    cost_rate: FloatArray
    cost_rate_today: FloatArray


@dataclass(frozen=True)
class Shared:
    status: str  # met, allocated or unreachable
    allocation: Allocation
    items: Sequence[ItemTargets]  # of each block; none where the target is out of reach
    mission_reliability: FloatArray  # of each block


def share_target(
    system: AllocatedSystem, target: float, life: PerItem, costs: Costs, mission_hours: float
) -> Shared:
    allocation = allocate(system.outline, target, system.today, system.feasibility, system.most)
    if not np.isfinite(allocation.reliability).all():
        return Shared("unreachable", allocation, [], np.full(len(system.blocks), np.nan))

    items_today = life.reliability(np.array([mission_hours]))
    with_jobs = items_today.copy()
    items = []
    for block, needed, today in zip(system.blocks, allocation.reliability, system.today, strict=True):
        if system.interpolates:
            shares = items_today + (1 - items_today) * (needed - today) / max(1 - today, 1e-300)
        else:
            shares = item_shares(block, items_today, needed if needed > today else 0.0)
        items.append(_item_targets(np.array(block.items), shares, life, costs, mission_hours))
        with_jobs[block.items] = items[-1].mission_reliability
    status = "met" if system.outline.reliability(system.today) >= target else "allocated"
    return Shared(
        status, allocation, items, np.array([block.reliability(with_jobs) for block in system.blocks])
    )


def _item_targets(
    items: IntArray, shares: FloatArray, life: PerItem, costs: Costs, mission_hours: float
) -> ItemTargets:
    life = life.take(items)
    costs = take(costs, items)
    share = shares[items]
    mission = np.array([mission_hours])
    today = life.reliability(mission)
    is_raised = share > today + 1e-12
    floor = reliability_floor(life, only_where(is_raised, np.minimum(share, np.nextafter(1, 0))))
    is_planned = np.isfinite(floor.interval_hours)
    policy = replace_at(life, np.where(is_planned, floor.interval_hours, np.inf))
    surviving = before_after(life, policy.interval_hours, mission).after
    statuses = {
        "met": ~is_raised,
        "unreachable": ~is_planned,
        "no_gain": surviving < today + _LEAST_GAIN * (1 - today),
    }
    never_fails = (today == 1) & ~is_raised
    is_priced = ~costs.ratio_is_assumed & ~never_fails
    return ItemTargets(
        items,
        status=np.select(list(statuses.values()), list(statuses), "allocated"),
        reliability=share,
        reliability_today=today,
        interval_hours=policy.interval_hours,
        mission_reliability=surviving,
        jobs_per_year=costs.outlook(policy).planned,
        cost_rate=only_where(is_priced, policy.rate(costs.cost)),
        cost_rate_today=only_where(is_priced, run_to_failure(life).rate(costs.cost)),
    )
