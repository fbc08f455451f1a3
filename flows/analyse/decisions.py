"""Policies, the advice, and before and after, for every item at once."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ...analytics import policies
from ...analytics.advice import MIN_FAILURES, Evidence, advise
from ...analytics.arrays import FloatArray
from ...analytics.policies import Burden, Policy
from .batches import floats, marks, with_arrays
from .models import Fitted

_CURVE_CYCLES, _STEPS_PER_CYCLE = 3, 12
_ACTION_ORDER = {"replace": 0, "investigate": 1, "collect_data": 2, "run_to_failure": 3}


@dataclass(frozen=True)
class Decisions:
    items: pl.DataFrame  # one row per item in service, with its advice, the most valuable first
    policies: pl.DataFrame
    before_after: pl.DataFrame


def decide(items: pl.DataFrame, lives: Fitted, min_confidence: float) -> Decisions:
    is_candidate = marks(items["renewed_by_repair"] & items["trend"].is_null() & ~items["is_passed_over"])
    choice = lives.choice.among(is_candidate & (lives.times.failures >= MIN_FAILURES))
    life = choice.model

    # Without a cost in money, the unit of cost is one planned job.
    planned_cost = floats(items["preventive_cost"].fill_null(1.0))
    costs = Burden(planned_cost, planned_cost * floats(items["cost_ratio"]))
    repair_hours = items["mean_down_hours"].replace(0.0, None)
    downtime = Burden(floats(items["preventive_hours"].fill_null(repair_hours)), floats(repair_hours))

    before = policies.run_to_failure(life)
    by_cost, by_downtime = policies.best_replacement(life, costs), policies.best_replacement(life, downtime)
    for_downtime = marks(items["objective"] == "downtime")
    saving = np.where(for_downtime, _saving(by_downtime, before, downtime), _saving(by_cost, before, costs))
    evidence = Evidence(
        observed=marks(items["is_observed"]),
        renewed=marks(items["renewed_by_repair"]),
        complete_lives=lives.times.failures,
        planned_replacements=floats(items["planned_replacements"]),
        wear_out_confidence=lives.wear_out_confidence,
        ageless_fit=choice.distribution == "exponential",
        worsening=marks(items["trend"] == "worsening"),
        changed=marks(items["trend"] == "changed"),
        trend_p=floats(items["lewis_robinson_p"]),
        saving=saving,
    )
    advice = advise(evidence, min_confidence)
    is_replaced = advice.action == "replace"
    best_hours = np.where(for_downtime, by_downtime.interval_hours, by_cost.interval_hours)
    after = policies.replace_at(life, np.where(is_replaced, best_hours, np.inf))

    advised = with_arrays(
        items,
        action=advice.action,
        reason_code=advice.reason,
        evidence=advice.grade,
        interval_hours=after.interval_hours,
        distribution=choice.distribution,
        mttf_hours=life.mean_hours,
        complete_lives=lives.times.failures.astype(np.int64),
        suspensions=lives.suspensions.astype(np.int64),
        wear_out_confidence=lives.wear_out_confidence,
        saving_share=np.where(is_replaced, saving, np.nan),
        break_even_ratio=policies.break_even_ratio(after, before),
        conditional=is_replaced & marks(items["ratio_is_assumed"]) & ~for_downtime,
        **_outlook(before, "before", costs, downtime, floats(items["hours_per_year"])),
        **_outlook(after, "after", costs, downtime, floats(items["hours_per_year"])),
    )
    names = items.select("asset", "component")
    evaluated = [
        with_arrays(
            names.with_columns(policy=pl.lit(name)),
            interval_hours=policy.interval_hours,
            cost_rate=policy.rate(costs),
            availability=policy.availability(downtime),
        ).filter(~np.isnan(policy.interval_hours))
        for name, policy in (
            ("run_to_failure", before),
            ("replace", by_cost),
            ("replace_for_downtime", by_downtime),
        )
    ]

    # Three cycles of the schedule, or else two mean lives.
    cycle_hours = np.where(is_replaced, after.interval_hours, life.mean_hours * 2 / _CURVE_CYCLES)
    steps = np.arange(_CURVE_CYCLES * _STEPS_PER_CYCLE + 1)[:, np.newaxis]
    hours = steps * np.where(np.isfinite(cycle_hours), cycle_hours, np.nan) / _STEPS_PER_CYCLE
    curves = policies.before_after(life, after.interval_hours, hours)
    # Where the lives hint at wear-out that the chosen model lacks, its curve would mislead.
    shown = np.isfinite(cycle_hours) & (advice.reason != "unsettled")
    before_after = with_arrays(
        names[np.repeat(np.flatnonzero(shown), len(steps))],
        hours=hours[:, shown].T.ravel(),
        reliability_before=curves.before[:, shown].T.ravel(),
        reliability_in_cycle=curves.in_cycle[:, shown].T.ravel(),
        reliability_after=curves.after[:, shown].T.ravel(),
    )
    return Decisions(
        _ranked(_scheduled(advised.filter(~pl.col("is_passed_over")))), pl.concat(evaluated), before_after
    )


def _saving(policy: Policy, before: Policy, burden: Burden) -> FloatArray:
    return 1 - policy.rate(burden) / before.rate(burden)


def _outlook(
    policy: Policy, when: str, costs: Burden, downtime: Burden, hours_per_year: FloatArray
) -> dict[str, FloatArray]:
    """What a policy brings, per running hour and per year."""
    availability = policy.availability(downtime)
    running_hours = hours_per_year * np.nan_to_num(availability, nan=1.0)
    return {
        f"cost_rate_{when}": policy.rate(costs),
        f"availability_{when}": availability,
        f"failures_{when}": policy.failure_rate * running_hours,
        f"planned_{when}": policy.planned_rate * running_hours,
        f"downtime_hours_{when}": policy.rate(downtime) * running_hours,
        f"cost_{when}": policy.rate(costs) * running_hours,
    }


def _scheduled(items: pl.DataFrame) -> pl.DataFrame:
    calendar_hours = 8760 / pl.col("hours_per_year")  # that pass for each operating hour
    wait = pl.duration(
        seconds=((pl.col("interval_hours") - pl.col("age_hours")) * calendar_hours * 3600).clip(
            upper_bound=3e9
        )
    )
    is_money, is_replaced = pl.col("preventive_cost").is_not_null(), pl.col("action") == "replace"
    return items.with_columns(
        interval_days=pl.col("interval_hours") * calendar_hours / 24,
        due_on=(pl.col("observed_to") + wait).dt.date(),
        cost_unit=pl.when(is_money).then(pl.lit("currency")).otherwise(pl.lit("planned_job")),
        saving_per_year=pl.when(is_replaced & is_money & ~pl.col("ratio_is_assumed")).then(
            pl.col("cost_before") - pl.col("cost_after")
        ),
        added_downtime_hours=pl.when(is_replaced).then(
            pl.col("downtime_hours_after") - pl.col("downtime_hours_before")
        ),
    )


def _ranked(items: pl.DataFrame) -> pl.DataFrame:
    order = [
        pl.col("action").replace_strict(_ACTION_ORDER, return_dtype=pl.Int8),
        pl.col("reason_code") == "silent",
        pl.col("conditional"),
        -pl.col("saving_per_year").fill_null(0),
        -pl.col("loss_share") * pl.col("saving_share").fill_null(1),
        pl.col("item_id"),
    ]
    return items.sort(order).with_row_index("rank", offset=1)
