"""The tables `opportunities`, `opportunity_orders` and `opportunity_follow_ups`."""

import json
import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

from ....analytics.losses.opportunities import Opportunity, Signs, find_opportunities
from ....analytics.losses.units import Scope
from ...opportunity_words import told
from ...period import Period
from ...plant.folder import Plant
from ...warehouse import Row, Warehouse
from ...wording import Wording
from ..batches import Tables
from .decisions import follow_ups, read_decisions, with_decisions
from .log import PlantLog

# The latest orders behind each opportunity are kept. A large plant keeps fewer of each.
_MOST_ORDERS_OF_ONE = 500
_LEAST_ORDERS_OF_ONE = 10
_MOST_ORDERS = 50_000
_MOST_NAMED_MACHINES = 5
_SCHEMA = pl.Schema(
    {"rank": pl.Int32, "items": pl.Int32, "since": pl.Date}
    | dict.fromkeys(
        ["failures_per_year", "hours_per_year", "cost_per_year", "share_of_losses", "p"], pl.Float64
    )
    | dict.fromkeys(
        ["kind", "direction", "asset", "component", "class", "evidence", "failure_mode"], pl.String
    )
    | dict.fromkeys(["next_step", "reason", "details"], pl.String)
)


@dataclass(frozen=True)
class Found:
    tables: Tables
    signs: Signs  # by item, for the advice


def find(draft: Warehouse, plant: Plant, period: Period, log: PlantLog) -> Found:
    """Needs the staged history, and nothing of the advice."""
    found = find_opportunities(log.arrays)
    english = Wording("en", plant.settings.currency)
    rows = [_row(rank, each, log, english) for rank, each in enumerate(found.ranked, start=1)]
    table = pl.DataFrame(rows, schema=_SCHEMA)
    decisions = read_decisions(draft, plant, period, table)
    tables = {
        "opportunities": [with_decisions(table, decisions)],
        "opportunity_orders": [_orders(draft, found.ranked, log)],
        "opportunity_follow_ups": [follow_ups(decisions, log)],
    }
    return Found(tables, found.signs)


def _row(rank: int, opportunity: Opportunity, log: PlantLog, english: Wording) -> Row:
    finding = opportunity.finding
    names = log.items.row(int(finding.items[0]), named=True)
    machines = log.items["asset"].gather(finding.items).unique(maintain_order=True).to_list()
    details = {
        "form": finding.form,
        "scope": finding.scope,
        "machines": len(machines),
        "machine_names": machines if 1 < len(machines) <= _MOST_NAMED_MACHINES else [],
        "behind": len(finding.behind),
        "mode_failures": opportunity.mode and opportunity.mode.failures,
        "part": opportunity.part and log.items["component"][opportunity.part.number],
        "part_failures": opportunity.part and opportunity.part.failures,
        "facts": {name: _known(value) for name, value in finding.facts.items()},
    }
    row = {
        "rank": rank,
        "kind": opportunity.kind.name,
        "direction": "better" if opportunity.is_gain else "worse",
        "asset": names["asset"] if finding.scope in (Scope.ITEM, Scope.ASSET) else None,
        "component": names["component"] if finding.scope in (Scope.ITEM, Scope.LIKE_ITEMS) else None,
        "class": names["class"] if finding.scope != Scope.PLANT else None,
        "items": len(finding.items),
        "since": date(1970, 1, 1) + timedelta(days=math.floor(finding.since_day)),
        "failures_per_year": _known(opportunity.failures_per_year),
        "hours_per_year": _known(opportunity.hours_per_year),
        "cost_per_year": _known(opportunity.cost_per_year),
        "share_of_losses": _known(opportunity.share_of_losses),
        "evidence": "strong" if opportunity.is_strong else "moderate",
        "p": finding.significance.p,
        "failure_mode": opportunity.mode and log.modes[opportunity.mode.number],
        "details": json.dumps(details),
    }
    words = told(row, english)
    return row | {"next_step": f"{words.step}. {words.check}", "reason": f"{words.happened} {words.at_stake}"}


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _orders(draft: Warehouse, ranked: list[Opportunity], log: PlantLog) -> pl.DataFrame:
    most = int(np.clip(_MOST_ORDERS // max(len(ranked), 1), _LEAST_ORDERS_OF_ONE, _MOST_ORDERS_OF_ONE))
    rows = []
    for each in ranked:
        if len(jobs := each.finding.jobs_behind):
            rows.append(log.job_orders[jobs[np.argsort(log.arrays.jobs.day[jobs])[-most:]]])
        else:
            failures = each.finding.behind
            rows.append(log.failure_orders[failures[np.argsort(log.arrays.failures.day[failures])[-most:]]])
    ranks = np.repeat(np.arange(1, len(rows) + 1), [len(each) for each in rows])
    order_rows = np.concatenate([np.zeros(0, dtype=np.int64), *rows])
    draft.stage_frame("behind_opportunities", pl.DataFrame({"rank": ranks, "order_row": order_rows}))
    return draft.frame("reads/orders_behind")
