"""The table `recommendations`, what the report shows beside it, and the jobs and follow-ups."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ....analytics.advice.actions import Clock
from ....analytics.advice.catalogue import whose_action
from ....analytics.advice.costs import Outlook
from ....analytics.advice.stages import Advised
from ....analytics.losses.opportunities import Signs
from ....analytics.modelling.pools import NO_POOL
from ....analytics.modelling.stages import Models
from ....analytics.numerics.arrays import IntArray, divide
from ....analytics.outcomes.missions import Missions
from ....analytics.plant.groups import looked_up
from ....analytics.plant.records import NO_NUMBER, is_known, only_where
from ....analytics.policies.replacement import reliability_floor
from ...reasons import FIELDS, reason
from ...wording import Wording
from ..batches import Tables, with_arrays
from ..read.records import Records

Columns = dict[str, NDArray[Any]]


def advice_tables(
    records: Records, models: Models, advised: Advised, signs: Signs, missions: Missions, english: Wording
) -> Tables:
    items = with_arrays(
        records.names.items.select("asset", "component", "like_class"),
        is_chronic=signs.is_chronic,
        **_job(records, advised),
        **_what_and_when(advised),
        **_worth(advised, missions),
        **_costs_and_demands(records, advised),
        **_history(records, models, advised),
        **_model(models, advised),
        **_over_time(records, advised),
    )
    ranked = items[advised.plan.ranked].with_row_index("rank", offset=1)
    reasons = [reason(item, english) for item in ranked.select(FIELDS).iter_rows(named=True)]
    ranked = ranked.with_columns(reason=pl.Series(reasons, dtype=pl.String))
    return {
        "recommendations": [ranked],
        "internal.item_results": [ranked],
        "internal.jobs": [_jobs(records, advised)],
        "follow_ups": [_follow_ups(records, advised)],
    }


def _what_and_when(advised: Advised) -> Columns:
    decisions = advised.decisions
    proposal = decisions.proposal
    return vars(advised.due_dates) | {
        "action": decisions.advice.action,
        "reason_code": decisions.advice.reason,
        "evidence": decisions.advice.grade,
        "is_change": decisions.is_change,
        "interval_hours": decisions.interval_hours,
        "interval_low_hours": only_where(decisions.is_change, proposal.span.low_hours),
        "interval_high_hours": only_where(decisions.is_change, proposal.span.high_hours),
        "finding_hours": decisions.tests.interval_hours,
        "proposed_hours": proposal.after.interval_hours,
        "proposed_chance": proposal.chance,
        "proposed_saving": proposal.saving,
    }


def _job(records: Records, advised: Advised) -> Columns:
    facts = records.history.facts
    shared = advised.plan.shared_jobs
    is_renewed = whose_action(advised.decisions.advice.action, lambda action: action.clock is Clock.RENEWAL)
    interval_hours = advised.decisions.interval_hours
    interval_usage = interval_hours * facts.usage_per_hour
    return {
        "job": shared.for_items(np.arange(1, shared.count + 1), np.nan),
        "job_items": shared.for_items(np.bincount(shared.of_item + 1)[1:], 1),
        "timing": np.where(
            is_renewed | advised.situation.practice.is_scheduled, records.register.demands.timing, ""
        ),
        "interval_usage": interval_usage,
        "usage_unit": np.where(is_known(interval_usage), facts.usage_unit, ""),
    }


def _worth(advised: Advised, missions: Missions) -> Columns:
    def named(outlook: Outlook, when: str) -> Columns:
        return {f"{name}_{when}": values for name, values in vars(outlook).items()}

    figures = {
        name: values for name, values in vars(advised.worth).items() if not isinstance(values, Outlook)
    }
    return {
        **figures,
        **named(advised.worth.before, "before"),
        **named(advised.worth.after, "after"),
        "reliability_before": missions.before[:, -1],
        "reliability_after": missions.after[:, -1],
    }


def _costs_and_demands(records: Records, advised: Advised) -> Columns:
    costs = advised.situation.costs
    demands = records.register.demands
    consequences = advised.situation.consequences
    floor = reliability_floor(advised.situation.knowledge.life, consequences.min_reliability)
    return {
        "cost_unit": np.where(costs.is_money, "currency", "planned_job"),
        "preventive_cost": costs.preventive_cost,
        "preventive_source": costs.preventive_source,
        "failure_cost": costs.failure_cost,
        "failure_source": costs.failure_source,
        "cost_ratio": costs.cost_ratio,
        "preventive_hours": costs.preventive_hours,
        "objective": demands.objective,
        "mandatory": demands.mandatory,
        "max_unavailability": demands.max_unavailability,
        "safety": consequences.safety,
        "min_reliability": consequences.min_reliability,
        "floor_hours": floor.interval_hours,
    }


def _history(records: Records, models: Models, advised: Advised) -> Columns:
    history = records.history
    facts = history.facts
    return {
        "failures": facts.failures,
        "early_failures": looked_up(models.trends.early_failures, history.items.unit, np.nan),
        "late_failures": looked_up(models.trends.late_failures, history.items.unit, np.nan),
        "planned_replacements": history.lives.replacements.astype(np.int64),
        "today_hours": advised.situation.practice.today_hours,
        "is_off_schedule": advised.situation.practice.is_off_schedule,
        "is_overhauled": models.overhauled.is_overhauled,
        "age_hours": facts.age_hours,
        "has_meter": facts.has_meter,
        "hours_per_year": facts.hours_per_year,
        "loss_share": facts.loss_share,
        "critical": facts.critical,
        "mttr_hours": models.repair_times.mttr_hours,
    }


def _model(models: Models, advised: Advised) -> Columns:
    pooled = models.lives.fits.pooled
    processes = models.processes
    family = models.lives.family
    pool = np.where(pooled.pool != NO_POOL, pooled.pool, processes.comparisons.pool_of_item)
    return {
        "model": models.choice.model,
        "trend": models.choice.trend,
        "doubt": models.doubt,
        "life_family": family,
        "distribution": family,
        "mttf_hours": divide(1.0, advised.decisions.unplanned_rate),
        "wear_out_confidence": models.lives.wear_out_confidence,
        "complete_lives": models.lives.complete_lives.astype(np.int64),
        "suspensions": pooled.suspensions,
        "expected_failures": models.lives.fits.known_test.statistic,
        "pool": only_where(pool != NO_POOL, pool.astype(np.float64)),
        "pool_items": np.where(models.lives.knowledge.is_averaged, _alike_items(models), pooled.pool_items),
        "process_items": processes.items,
        "process_failures": processes.failures,
        "process_constant_rate_p": processes.constant_rate_p,
        **{f"process_{name}": values for name, values in vars(processes.figures).items()},
    }


def _alike_items(models: Models) -> IntArray:
    """How many items' lives stand behind each one's model."""
    group = models.plant.group
    return np.where(group == NO_NUMBER, 1, np.bincount(group + 1)[group + 1])


def _over_time(records: Records, advised: Advised) -> Columns:
    return {
        "previous_action": records.previous.action,
        "previous_interval_hours": records.previous.interval_hours,
        "change_cause": advised.changes.cause,
        "new_failures": advised.changes.new_failures,
        "decision": records.decided.decision,
        "is_quiet": advised.changes.is_quiet,
    }


def _jobs(records: Records, advised: Advised) -> pl.DataFrame:
    plan = advised.plan
    rank = np.zeros(records.history.count, np.int64)
    rank[plan.ranked] = np.arange(1, len(plan.ranked) + 1)
    return with_arrays(pl.DataFrame(), rank=rank[plan.jobs.item], **vars(plan.jobs))


def _follow_ups(records: Records, advised: Advised) -> pl.DataFrame:
    decided = records.decided
    rows = with_arrays(
        records.names.of_items,
        decided_on=decided.decided_on,
        running_hours=decided.hours_since,
        failures=decided.failures_since,
        planned_jobs=decided.planned_since,
        **vars(advised.follow_ups),
    )
    return rows.filter("is_accepted")
