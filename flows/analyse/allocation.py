"""Priorities from the judgements, and reliability targets shared out to blocks and items."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from ...analytics.numerics.arrays import FloatArray, take
from ...analytics.policies import replacement
from ...analytics.systems.allocation import allocate, item_shares
from ...analytics.systems.diagrams import Block
from ...analytics.systems.judgements import CONSISTENT, priorities
from .. import progress
from ..errors import InputError, nearest
from ..plant.judgements import Comparisons
from ..plant.settings.analysis import Allocation
from ..tabular import text
from .batches import floats, schema, with_arrays
from .systems import Behaviour, Diagram

_PRIORITIES = schema(text="level criterion name", numbers="weight consistency_ratio")
_ALLOCATIONS = schema(
    text="level block parent asset component status",
    numbers="target reliability reliability_today feasibility effort interval_hours mission_reliability "
    "jobs_per_year cost_rate cost_rate_today",
)
_EVEN_FEASIBILITY = 0.5


def priority_table(comparisons: Sequence[Comparisons]) -> pl.DataFrame:
    rows: list[tuple[object, ...]] = []
    results = [priorities(each.matrices) for each in comparisons]
    for each, result in zip(comparisons, results, strict=True):
        level = "by_criterion" if each.criterion else "criterion" if len(results) > 1 else "overall"
        rows += [
            (level, each.criterion, *pair, result.consistency_ratio)
            for pair in zip(each.names, result.weights, strict=True)
        ]
        if result.consistency_ratio > CONSISTENT:
            which = f'under "{each.criterion}"' if each.criterion else "with a blank criterion"
            progress.warn(
                f"The judgements {which} contradict each other: their consistency ratio is "
                f"{result.consistency_ratio:.2f}, above {CONSISTENT}."
            )
    if len(results) > 1:
        overall = results[0].weights @ np.stack([each.weights for each in results[1:]])
        rows += [("overall", None, *pair, None) for pair in zip(comparisons[1].names, overall, strict=True)]
    return pl.DataFrame(rows, schema=_PRIORITIES, orient="row")


def allocation_table(
    settings: Allocation, plan: Diagram, behaviour: Behaviour, weights: pl.DataFrame, mission_hours: float
) -> pl.DataFrame:
    parts = [pl.DataFrame(schema=_ALLOCATIONS)]
    if not settings.targets:
        return parts[0]
    name, names, blocks, needs = _system(settings, plan)
    system, whole = Block(range(len(blocks)), needs), Block(blocks, needs)
    items_today = behaviour.life.reliability(np.array([mission_hours]))
    for item in (each for each in whole.items if np.isnan(items_today[each])):
        raise InputError(
            f'plant.toml: allocation: "{plan.items["label"][item]}" has no history and no model. Add it to models.csv.'
        )
    today = _per_block(
        settings.min_reliability,
        "min_reliability",
        names,
        np.array([each.reliability(items_today) for each in blocks]),
    )
    most = _per_block(settings.max_reliability, "max_reliability", names, np.ones(len(names)))
    feasibility = _feasibility(settings, names, weights)
    for target in settings.targets:
        result, rows, kept = allocate(system, target, today, feasibility, most), [], items_today.copy()
        is_reached = bool(np.isfinite(result.reliability).all())
        for block, block_name, needed, least in (
            zip(blocks, names, result.reliability, today, strict=True) if is_reached else ()
        ):
            if settings.shares == "interpolated":
                shares = items_today + (1 - items_today) * (needed - least) / max(1 - least, 1e-300)
            else:
                shares = item_shares(block, items_today, needed if needed > least else 0.0)
            rows.append(
                _item_rows(plan, behaviour, block, shares, mission_hours).with_columns(
                    parent=pl.lit(block_name)
                )
            )
            kept[block.items] = floats(rows[-1]["mission_reliability"])
        status = (
            "unreachable" if not is_reached else "met" if system.reliability(today) >= target else "allocated"
        )
        above = with_arrays(
            pl.DataFrame(
                {
                    "block": [name, *names],
                    "parent": [None, *[name] * len(names)],
                    "level": ["system", *["block"] * len(names)],
                }
            ),
            reliability=np.r_[system.reliability(result.reliability), result.reliability],
            reliability_today=np.r_[system.reliability(today), today],
            feasibility=np.r_[np.nan, feasibility],
            effort=np.r_[result.effort.sum(), result.effort],
            mission_reliability=np.array(
                [each.reliability(kept) if is_reached else np.nan for each in (whole, *blocks)]
            ),
        ).with_columns(status=pl.lit(status))
        parts += [each.with_columns(target=target) for each in (above, *rows)]
    return pl.concat(parts, how="diagonal")


def _system(settings: Allocation, plan: Diagram) -> tuple[str, list[str], list[Block], int]:
    """Its name, its members' names and blocks, and how many of them it needs."""
    outermost = plan.drawing()["system"].to_list()
    name = settings.system or (outermost[0] if len(outermost) == 1 else None)
    if name is None:
        raise InputError(
            "plant.toml: allocation.system is missing. Name the block or the asset that has the targets."
        )
    if node := plan.nodes.get(name):
        names = [each or f"{name} {number}" for number, each in enumerate(node.member_names, start=1)]
        return name, names, [plan.block(each, node.place) for each in node.members], node.needs
    ids = plan.block(name, "allocation.system").items
    return name, plan.items["label"].gather(ids).to_list(), [Block([each]) for each in ids], len(ids)


def _per_block(stated: Mapping[str, float], key: str, names: list[str], default: FloatArray) -> FloatArray:
    places, values = {each: at for at, each in enumerate(text.apply(text.name_key, names))}, default.copy()
    for (name, value), name_key in zip(stated.items(), text.apply(text.name_key, list(stated)), strict=True):
        if name_key not in places:
            where = key if key.endswith(".csv") else f"plant.toml: allocation.{key}"
            raise InputError(
                f'{where}: "{name}" is not a member of the allocated system. {nearest(name, names)}'
            )
        values[places[name_key]] = value
    return values


def _feasibility(settings: Allocation, names: list[str], weights: pl.DataFrame) -> FloatArray:
    judged = (
        {}
        if len(settings.feasibility) == len(names)
        else dict(weights.filter(level="overall").select("name", "weight").rows())
    )
    default = np.full(len(names), np.nan if judged or settings.feasibility else _EVEN_FEASIBILITY)
    values = _per_block(
        settings.feasibility, "feasibility", names, _per_block(judged, "judgements.csv", names, default)
    )
    for at in np.flatnonzero(np.isnan(values))[:1]:
        raise InputError(
            f'plant.toml: allocation.feasibility has none for "{names[at]}". Give it there, or in judgements.csv.'
        )
    return values


def _item_rows(
    plan: Diagram, behaviour: Behaviour, block: Block, shares: FloatArray, mission_hours: float
) -> pl.DataFrame:
    """The share is a reliability per maintenance cycle. What that gives over the whole mission stands beside it."""
    ids = np.array(block.items)
    life, share, burdens = behaviour.life.take(ids), shares[ids], take(behaviour.decisions.burdens, ids)
    today = life.reliability(np.array([mission_hours]))
    is_raised = share > today + 1e-12
    floor = replacement.reliability_floor(life, np.where(is_raised, np.minimum(share, 1 - 1e-16), np.nan))
    is_planned = np.isfinite(floor.interval_hours)
    policy = replacement.replace_at(life, np.where(is_planned, floor.interval_hours, np.inf))
    mission = replacement.before_after(life, policy.interval_hours, np.array([mission_hours])).after
    is_priced = np.where(
        behaviour.decisions.items["ratio_is_assumed"].to_numpy()[ids] | (today == 1) & ~is_raised, np.nan, 1.0
    )
    return with_arrays(
        plan.items[ids].select("asset", "component", block="label", level=pl.lit("item")),
        reliability=share,
        reliability_today=today,
        status=np.select(
            [~is_raised, ~is_planned, mission < today + 0.001 * (1 - today)],
            ["met", "unreachable", "no_gain"],
            "allocated",
        ),
        interval_hours=policy.interval_hours,
        mission_reliability=mission,
        jobs_per_year=burdens.outlook(policy, "after")["planned_after"],
        cost_rate=policy.rate(burdens.costs) * is_priced,
        cost_rate_today=replacement.run_to_failure(life).rate(burdens.costs) * is_priced,
    )
