"""The advice for every item at once."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..losses.opportunities import Signs
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, joined, pick, take
from ..plant.groups import mean_within, numbered
from ..plant.history import History
from ..plant.records import NO_NUMBER, first_known, is_known, only_where
from ..policies.policy import Policy
from .candidates.failure_finding import FIND_FAILURE, needed_tests
from .catalogue import CANDIDATES, whose_action
from .proposals import Proposal
from .rules import Advice, Evidence, apply_rules
from .situation import Situation

_EARLY_FAILURE_CONFIDENCE = 0.95
_PLAIN_EARLY_CONFIDENCE = 0.999  # too high for chance, even among hundreds of items
_PLAIN_EARLY_FAILURES = 15  # of its own, so that the plant's habit alone does not put it on the list
_BATCH_ITEMS = 1500  # which fit the processor's cache


@dataclass(frozen=True)
class Decisions:
    advice: Advice
    proposal: Proposal
    chance: FloatArray  # that the proposal gains, as it is stated
    before: Policy  # today's practice
    after: Policy  # with the advice followed
    tests: Policy  # of its hidden failures, whatever else is advised
    unplanned_rate: FloatArray  # of failures, if it were run to failure

    @property
    def is_change(self) -> BoolArray:
        return whose_action(self.advice.action, lambda action: action.is_change)

    @property
    def interval_hours(self) -> FloatArray:
        """NaN where the advice has no recurring job."""
        has_interval = whose_action(self.advice.action, lambda action: action.has_interval)
        return only_where(has_interval & np.isfinite(self.after.interval_hours), self.after.interval_hours)


def decide(history: History, models: Models, signs: Signs, situation: Situation) -> Decisions:
    proposal, unplanned_rate = _in_batches(situation)
    tests = needed_tests(situation)
    evidence = _evidence(history, models, signs, situation, proposal, tests)
    advice = apply_rules(evidence)

    is_change = whose_action(advice.action, lambda action: action.is_change)
    before = pick(
        models.lives.has_life | is_change, proposal.before, _without_model(history, models, situation)
    )
    after = pick(is_change, proposal.after, before)
    after = pick(advice.action == FIND_FAILURE.name, _with_tests(before, tests), after)
    return Decisions(advice, proposal, evidence.stated_chance, before, after, tests, unplanned_rate)


def _in_batches(situation: Situation) -> tuple[Proposal, FloatArray]:
    def propose(items: IntArray) -> tuple[Proposal, FloatArray]:
        batch = situation.take(items)
        proposal = best_proposal(batch)
        if batch.timing.discount_rate.any():
            batch = batch.undiscounted
            proposal = _as_it_happens(proposal, batch)
        return proposal, batch.unplanned.expected.failure_rate

    # Like items agree on an interval, so they stand in one batch.
    group = situation.limits.group
    order = np.argsort(group, kind="stable")
    may_cut = np.flatnonzero((np.diff(group[order], prepend=NO_NUMBER) != 0) | (group[order] == NO_NUMBER))
    cuts = may_cut[np.flatnonzero(np.diff(may_cut // _BATCH_ITEMS)) + 1]
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        proposals, rates = zip(*threads.map(propose, np.split(order, cuts)), strict=True)
    back = order.argsort()
    return take(joined(proposals), back), np.concatenate(rates)[back]


def _as_it_happens(proposal: Proposal, undiscounted: Situation) -> Proposal:
    """Discounting chooses the interval. The jobs and failures of a year are counted in full."""
    is_by_age = whose_action(proposal.action, lambda action: action.is_by_age)
    after = undiscounted.replacing(proposal.after.interval_hours, is_by_age).expected
    return replace(
        proposal,
        before=pick(is_by_age, undiscounted.today.expected, proposal.before),
        after=pick(is_by_age, after, proposal.after),
    )


def best_proposal(situation: Situation) -> Proposal:
    """The cheapest of the changes that are sound, or else the cheapest of all."""
    best: Proposal | None = None
    best_rate = np.full(situation.count, np.inf)
    for candidate in CANDIDATES:
        proposal = candidate.propose(situation) if candidate.propose else None
        if proposal is None:
            continue
        rate = _as_for_like_items(situation, proposal) * (1 - candidate.margin)
        if best is None:
            best, best_rate = proposal, rate
            continue
        is_sounder = proposal.is_sound & ~best.is_sound
        is_cheaper = (proposal.is_sound == best.is_sound) & (rate < best_rate)
        is_better = (proposal.action != "") & (is_sounder | is_cheaper)
        # A policy without an interval shows the curve of the one that it beats.
        curve = pick(is_known(proposal.curve.hours[0]), proposal.curve, best.curve)
        best = pick(is_better, replace(proposal, curve=curve), best)
        best_rate = np.where(is_better, rate, best_rate)
    assert best is not None
    return best


def _as_for_like_items(situation: Situation, proposal: Proposal) -> FloatArray:
    """Its burden as a share of today's, averaged over like items, so that a near tie does not split their advice."""
    share = divide(proposal.after.rate(situation.burden), proposal.before.rate(situation.burden))
    group = situation.limits.group
    today_hours = first_known(
        only_where(situation.practice.is_scheduled, situation.practice.today_hours), 1.0
    )
    is_alike = (group != NO_NUMBER) & is_known(share)
    # Only those that have about the same schedule today, and the same costs, face the same choice.
    alike = numbered(
        group, np.log(today_hours).round(), first_known(np.log2(situation.costs.cost_ratio), 0.0).round()
    )
    return first_known(only_where(is_alike, mean_within(alike, share)), share, np.inf)


def _evidence(
    history: History, models: Models, signs: Signs, situation: Situation, proposal: Proposal, tests: Policy
) -> Evidence:
    choice = models.choice
    has_test = is_known(tests.interval_hours)
    return Evidence(
        is_observed=history.facts.is_observed,
        is_renewed=history.methods.renewed_by_repair,
        is_many_parts=history.items.is_many_parts,
        has_component=history.items.has_component,
        is_known=choice.is_known,
        is_process=choice.is_process,
        failures=np.where(choice.is_process, models.processes.failures, models.lives.complete_lives),
        outlasts_pool=models.plant.borrowed.outlasts_class,
        has_equal_lives=models.plant.has_equal_lives & ~choice.is_known & ~choice.is_process,
        is_maintained=situation.practice.is_maintained | situation.demands.mandatory,
        is_scheduled=np.isfinite(proposal.before.interval_hours),
        safety=situation.consequences.safety,
        safety_is_tested=situation.consequences.safety_is_hidden & has_test,
        is_hidden=situation.consequences.hidden & has_test,
        has_burden=np.isfinite(situation.burden.planned + situation.burden.failure),
        wear_out_confidence=models.lives.wear_out_confidence,
        fails_early=signs.has_repeats | _fails_early(history, models),
        is_doubtful=models.doubt != "",
        is_bursting=signs.is_bursting,
        is_bad_actor=signs.is_bad_actor,
        is_worsening=((choice.trend == "worsening") | signs.is_worsening) & ~models.overhauled.is_overhauled,
        has_changed=choice.trend == "changed",
        proposed_action=proposal.action,
        proposed_reason=proposal.reason,
        is_sound=proposal.is_sound,
        chance=proposal.chance,
        saving=proposal.saving,
    )


def _fails_early(history: History, models: Models) -> BoolArray:
    """By its life model. Where the search for repeat failures has looked too, only a plain case counts."""
    is_searched = history.facts.is_dated & models.lives.knowledge.is_averaged
    confidence = models.lives.early_confidence
    has_own_record = models.plant.borrowed.own_failures >= _PLAIN_EARLY_FAILURES
    is_plain = has_own_record & (confidence >= _PLAIN_EARLY_CONFIDENCE)
    is_sure = np.where(is_searched, is_plain, confidence >= _EARLY_FAILURE_CONFIDENCE)
    return np.asarray(is_sure & models.lives.has_life)


def _without_model(history: History, models: Models, situation: Situation) -> Policy:
    """Today's practice at a constant rate of failures, each of which puts off the next replacement."""
    practice = situation.practice
    failure_rate = first_known(models.rates.plain_rate, only_where(practice.is_maintained, 0.0))
    interval_hours = only_where(practice.is_scheduled, practice.today_hours)
    failures_per_interval = np.minimum(
        failure_rate * interval_hours, 500.0
    )  # so that its exponential is a float
    scheduled_rate = 1 / (interval_hours * special.exprel(failures_per_interval))
    logged_rate = only_where(practice.is_maintained, history.lives.replacements / models.rates.exposure_hours)
    planned_rate = only_where(is_known(failure_rate), first_known(scheduled_rate, logged_rate, 0.0))
    return Policy(practice.today_hours, planned_rate, failure_rate)


def _with_tests(today: Policy, tests: Policy) -> Policy:
    """Tests come on top of any replacements that it has today."""
    replaced_too = replace(tests, planned_rate=today.planned_rate, failure_rate=today.failure_rate)
    return pick(today.planned_rate > 0, replaced_too, tests)
