"""The advice for every item at once, and what it is expected to bring."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy import special

from ...analytics.advice.knowledge import Knowledge
from ...analytics.advice.proposals import Proposal, Situation, propose_for_lives, propose_overhaul
from ...analytics.advice.rules import MIN_FAILURES_TO_STOP, Advice, Evidence, advise
from ...analytics.life.models import Exponential, PerItem
from ...analytics.numerics.arrays import BoolArray, FloatArray, divide, joined, pick, scatter, take
from ...analytics.policies import replacement
from ...analytics.policies.inspection import failure_finding
from ...analytics.policies.intervals import round_down
from ...analytics.policies.policy import Policy, break_even_ratio
from .batches import floats, holds, marks, with_arrays
from .beliefs import belief_of, may_average
from .burdens import Burdens
from .models import Models
from .practice import irregular_ages
from .processes import MOST_OVERHAULS, Processes, process_model
from .routing import follows_process

_SHOWN_WEAR = 0.9
_BATCH_ITEMS = 1500
_REACH = 1.5  # an advised age goes at most this far beyond the longest life seen


@dataclass(frozen=True)
class Decisions:
    items: pl.DataFrame  # every item, in its order, with its advice
    lives: Models  # with the model that is drawn for each item
    knowledge: Knowledge
    burdens: Burdens
    proposal: Proposal
    before: Policy
    after: Policy
    finding: Policy  # the tests of a hidden item

    @property
    def life(self) -> PerItem:
        return self.lives.life.among(marks(self.items["distribution"].is_not_null()))


def decide(items: pl.DataFrame, lives: Models, processes: Processes, min_confidence: float) -> Decisions:
    has_life, burdens, belief = (
        marks(items["distribution"].is_not_null()),
        Burdens.of(items),
        belief_of(lives.sampled),
    )
    belief = replace(belief, spread=np.where(has_life, belief.spread, np.nan))
    is_averaged = np.isfinite(belief.spread[0]) & may_average(lives.sampled) & (min_confidence > 0)
    # With few lives AICc prefers the exponential, which cannot show the ageing that the advice rests on.
    is_ageing = is_averaged & marks(items["wear_out_confidence"] >= _SHOWN_WEAR)
    knowledge = Knowledge(lives.ageing(is_ageing).life.among(has_life), belief, is_averaged)

    situation = _situation(items, lives, burdens)
    proposal = _with_overhauls(
        _for_lives(knowledge, situation, min_confidence), items, processes, situation, min_confidence
    )
    finding = _finding(items, knowledge.life)
    advice = advise(_evidence(items, finding, burdens), proposal)

    before = pick(has_life | advice.is_change, proposal.before, _without_model(items))
    # Tests come on top of any replacements that it has today.
    tested = pick(
        before.planned_rate > 0,
        replace(finding, planned_rate=before.planned_rate, failure_rate=before.failure_rate),
        finding,
    )
    after = pick(advice.action == "find_failure", tested, pick(advice.is_change, proposal.after, before))
    lives = lives.ageing(is_ageing | (is_averaged & (advice.action == "replace")))
    items = items.with_columns(distribution=pl.when(pl.Series(has_life)).then(lives.facts["distribution"]))
    advised = _advised(items, advice, proposal, before, after, burdens)
    advised = with_arrays(
        advised,
        mttf_hours=divide(1.0, _unplanned_rate(knowledge, before)),
        floor_hours=replacement.reliability_floor(
            knowledge.life, floats(items["min_reliability"])
        ).interval_hours,
        finding_hours=finding.interval_hours,
    )
    return Decisions(_with_money(advised), lives, knowledge, burdens, proposal, before, after, finding)


def _without_model(items: pl.DataFrame) -> Policy:
    """Today's practice at a constant rate of failures, each of which puts off the next replacement."""
    logged = pl.when("is_maintained").then(pl.col("planned_replacements") / pl.col("exposure_hours"))
    rate = floats(
        items.select(pl.col("plain_rate").fill_null(pl.when("is_maintained").then(0.0))).to_series()
    )
    interval = floats(items["today_hours"])
    planned = np.where(
        np.isfinite(interval),
        1 / (interval * special.exprel(np.minimum(rate * interval, 500.0))),
        floats(items.select(logged.fill_null(0.0)).to_series()),
    )
    return Policy(np.nan_to_num(interval, nan=np.inf), planned + 0 * rate, rate)


def _situation(items: pl.DataFrame, lives: Models, burdens: Burdens) -> Situation:
    shared, is_known = lives.sampled.shared, pl.col("model") == "known"
    longest = shared.largest(shared.hours)[lives.sampled.items["sample"].to_numpy()]
    return Situation(
        burden=burdens.aim,
        today_hours=floats(items["today_hours"].fill_null(np.inf)),
        irregular_ages=irregular_ages(items),
        is_protected=holds(items, pl.col("mandatory") | pl.col("safety")),
        may_stop=holds(items, is_known | (pl.col("complete_lives") >= MIN_FAILURES_TO_STOP)),
        longest_hours=np.where(holds(items, is_known), np.inf, _REACH * longest),
        floor=floats(items["min_reliability"]),
        aims_at_floor=marks(items["objective"] == "reliability"),
        detectable_from=floats(items["detectable_from"]),
        hours_per_day=np.where(marks(items["has_meter"]), np.nan, burdens.hours_per_year / 365),
        previous_action=items["previous_action"].fill_null("").to_numpy().astype(np.str_),
        previous_hours=floats(items["held_hours"]),
    )


def _for_lives(knowledge: Knowledge, situation: Situation, min_confidence: float) -> Proposal:
    """In batches, which fit the processor's cache and keep every core busy."""
    count = len(situation.today_hours)
    batches = np.array_split(np.arange(count), 1 + count // _BATCH_ITEMS)
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        parts = threads.map(
            lambda ids: propose_for_lives(knowledge.take(ids), take(situation, ids), min_confidence), batches
        )
        return joined(list(parts))


def _with_overhauls(
    proposal: Proposal, items: pl.DataFrame, processes: Processes, situation: Situation, min_confidence: float
) -> Proposal:
    """An overhaul may cost far more than a failure, so none is advised on the assumed ratio."""
    is_priced = (
        pl.when(pl.col("objective") == "downtime")
        .then(pl.col("preventive_hours").is_not_null())
        .otherwise(~pl.col("ratio_is_assumed"))
    )
    is_open = follows_process() & pl.col("process_shape").is_not_null() & pl.col("today_hours").is_null()
    is_open &= pl.col("planned_stoppages").fill_null(0) <= MOST_OVERHAULS
    wanted = holds(
        items, is_open & is_priced & (pl.col("trend").ne_missing("changed") | pl.col("is_overhauled"))
    )
    if not len(ids := np.flatnonzero(wanted)):
        return proposal
    some = items[ids]
    overhauled_at = some.select(
        pl.when("is_overhauled").then(pl.col("end_hours") - pl.col("hours_since_replaced"))
    )
    overhaul = propose_overhaul(
        process_model(some),
        processes.belief(items, ids),
        floats(some["end_hours"]),
        replace(take(situation, ids), today_hours=floats(overhauled_at.to_series().fill_null(np.inf))),
        min_confidence,
    )
    return pick(wanted, scatter(overhaul, ids, items.height), proposal)


def _finding(items: pl.DataFrame, life: PerItem) -> Policy:
    """A hidden item without a life model is taken to fail at a constant rate."""
    ids = np.flatnonzero(marks(items["hidden"] | items["has_hidden_mode"]))
    some = items[ids]
    limit, steady = floats(some["max_unavailability"]), Exponential(1 / floats(some["cautious_rate"]))
    tests = pick(
        marks(some["distribution"].is_null()),
        failure_finding(steady, limit),
        failure_finding(life.take(ids), limit),
    )
    hours = round_down(tests.interval_hours)
    return scatter(replace(tests, interval_hours=hours, inspection_rate=1 / hours), ids, items.height)


def _evidence(items: pl.DataFrame, finding: Policy, burdens: Burdens) -> Evidence:
    is_process = pl.col("model") == "power_law"
    return Evidence(
        observed=marks(items["is_observed"]),
        renewed=marks(items["renewed_by_repair"]),
        known=marks(items["model"] == "known"),
        process=holds(items, is_process),
        failures=floats(
            items.select(pl.when(is_process).then("process_failures").otherwise("complete_lives")).to_series()
        ),
        outlasts_pool=marks(items["outlasts_pool"]),
        maintained=marks(items["is_maintained"] | items["mandatory"]),
        safety=marks(items["safety"]),
        safety_is_tested=marks(items["safety_is_hidden"]) & np.isfinite(finding.interval_hours),
        hidden=marks(items["hidden"]) & np.isfinite(finding.interval_hours),
        has_burden=np.isfinite(burdens.aim.planned + burdens.aim.failure),
        wear_out_confidence=floats(items["wear_out_confidence"]),
        doubtful_model=marks(items["doubt"].is_not_null()),
        worsening=holds(items, (pl.col("trend") == "worsening") & ~pl.col("is_overhauled")),
        changed=marks(items["trend"] == "changed"),
        trend_p=floats(items["lewis_robinson_p"]),
    )


def _unplanned_rate(knowledge: Knowledge, before: Policy) -> FloatArray:
    is_replaced = np.isfinite(before.interval_hours) | (before.planned_rate > 0)
    unplanned = knowledge.appraise(lambda life, _: replacement.run_to_failure(life), is_replaced).expected
    return np.where(is_replaced, unplanned.failure_rate, before.failure_rate + 0 * knowledge.life.mean_hours)


def _advised(
    items: pl.DataFrame, advice: Advice, proposal: Proposal, before: Policy, after: Policy, burdens: Burdens
) -> pl.DataFrame:
    def where(use: BoolArray, **figures: FloatArray) -> dict[str, FloatArray]:
        return {name: np.where(use, values, np.nan) for name, values in figures.items()}

    is_planned = np.isin(advice.action, ("replace", "inspect", "overhaul", "find_failure", "keep"))
    inspection_share = np.nan_to_num(burdens.costs.inspection / burdens.costs.planned)
    return with_arrays(
        items,
        action=advice.action,
        reason_code=advice.reason,
        evidence=advice.grade,
        is_change=advice.is_change,
        proposed_hours=proposal.after.interval_hours,
        proposed_chance=proposal.chance,
        proposed_saving=proposal.saving,
        adds_failures=after.failure_rate > before.failure_rate,
        **where(is_planned, interval_hours=after.interval_hours),
        **where(
            advice.is_change,
            chance_of_gain=proposal.chance,
            saving_share=proposal.saving,
            saving_share_low=proposal.saving_low,
            saving_share_high=proposal.saving_high,
            amount_low=proposal.amount_low,
            amount_high=proposal.amount_high,
            interval_low_hours=proposal.span.low_hours,
            interval_high_hours=proposal.span.high_hours,
            break_even_ratio=break_even_ratio(after, before, inspection_share),
        ),
        **burdens.outlook(before, "before"),
        **burdens.outlook(after, "after"),
    )


def _with_money(items: pl.DataFrame) -> pl.DataFrame:
    is_change, is_hidden, for_cost = (
        pl.col("is_change"),
        pl.col("action") == "find_failure",
        pl.col("objective") != "downtime",
    )
    is_floor = pl.col("reason_code") == "floor"
    is_money, today = pl.col("preventive_cost").is_not_null(), pl.col("today_hours")
    saving = pl.when(is_change & is_money & ~pl.col("ratio_is_assumed")).then(
        pl.col("cost_before") - pl.col("cost_after")
    )

    def bound(end: str) -> pl.Expr:
        return pl.when(for_cost).then(
            saving + (pl.col(f"amount_{end}") - pl.col("saving_share")) * pl.col("cost_before")
        )

    return items.with_columns(
        # How long a hidden failure goes unnoticed today is not known.
        *(
            pl.when(~is_hidden).then(name).alias(name)
            for name in ("availability_before", "downtime_hours_before", "downtime_hours_after")
        ),
        *(
            pl.when(~(is_floor & pl.col("ratio_is_assumed")))
            .then(f"saving_share{end}")
            .alias(f"saving_share{end}")
            for end in ("", "_low", "_high")
        ),
        availability_after=pl.when(is_hidden)
        .then(1 - pl.col("max_unavailability"))
        .otherwise("availability_after"),
        conditional=is_change & pl.col("ratio_is_assumed") & for_cost & ~is_floor,
        direction=pl.when((pl.col("action") == "replace") & today.is_not_null()).then(
            pl.when(pl.col("interval_hours") < today).then(pl.lit("shorten")).otherwise(pl.lit("lengthen"))
        ),
        cost_unit=pl.when(is_money).then(pl.lit("currency")).otherwise(pl.lit("planned_job")),
        saving_per_year=saving,
        saving_per_year_low=bound("low"),
        saving_per_year_high=bound("high"),
        added_downtime_hours=pl.when(is_change).then(
            pl.col("downtime_hours_after") - pl.col("downtime_hours_before")
        ),
    )
