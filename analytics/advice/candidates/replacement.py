"""Replacement at an age: the cheapest, or the one that a reliability floor demands."""

from dataclasses import replace

import numpy as np

from ...life.models import PerItem, Weibull
from ...numerics.arrays import BoolArray, FloatArray, IntArray, pick, take
from ...plant.records import NO_NUMBER, first_known, is_known, only_where
from ...policies.intervals import Curve, Span, near_best, round_down, rounded
from ...policies.policy import Burden, Policy
from ...policies.replacement import reliability_floor
from ..actions import Action, Clock, Urgency
from ..proposals import Candidate, Proposal, judge
from ..situation import FAILURES, MIN_SAVING, Situation
from ..timing import Timing

REPLACE = Action("replace", Urgency.CHANGE, Clock.RENEWAL)
FOR_FLOOR = "floor"
_EARLIEST_FLOOR_SHARE = 0.8  # a job for a floor may be brought forward to this share of its age
_EDGE_WIDTH = 1.2  # an age near the end of the span is rounded within this factor


def _propose(situation: Situation) -> Proposal:
    burden = situation.burden
    today_rate = situation.today.expected.rate(burden)
    is_bound = is_known(situation.floor_hours)
    demanded_hours = np.fmin(
        situation.floor_hours, only_where(situation.is_kept, situation.practice.usual_hours)
    )
    longest_hours = np.fmin(situation.limits.longest_hours, first_known(demanded_hours, np.inf))

    ages = situation.knowledge.sweep(situation.replace_every, np.ones(situation.count, np.bool_))
    curve = Curve(ages.interval_hours, ages.rate(burden))
    span = near_best(curve, longest_hours)
    is_promising = is_bound | (curve.at(span.best_hours) < today_rate)
    hours = _agreed(situation.limits.group, _rounded(situation, curve, span), span, is_promising)

    is_at_floor = is_bound & ((situation.demands.objective == "reliability") | np.isnan(today_rate))
    hours = np.where(is_at_floor, round_down(demanded_hours), hours)
    span = pick(is_at_floor, Span(_EARLIEST_FLOOR_SHARE * hours, hours, hours), span)

    def judged(at_hours: FloatArray, wanted: BoolArray) -> Proposal:
        after = situation.replacing(at_hours, wanted)
        return judge(situation, REPLACE, "wears_out", situation.today, after, span, curve)

    best = judged(hours, is_promising)
    # An age nearer to today's risks less, so the end of the span may be sound where its middle is not.
    safer_hours = _rounded(situation, curve, _edge_towards(situation.practice.today_hours, hours, span))
    may_retry = ~best.is_sound & (best.saving >= MIN_SAVING) & ~is_at_floor & (safer_hours <= longest_hours)
    safer = judged(safer_hours, may_retry)
    return _for_floor(situation, pick(safer.is_sound, safer, best), is_at_floor)


def _rounded(situation: Situation, curve: Curve, span: Span) -> FloatArray:
    return rounded(curve, span, situation.limits.hours_per_day, situation.previous_hours(REPLACE.name))


def _agreed(group: IntArray, hours: FloatArray, span: Span, is_promising: BoolArray) -> FloatArray:
    """Like items take the interval of the middle one of them, if it costs them about as little as their own."""
    members = np.flatnonzero(is_promising & (group != NO_NUMBER))
    members = members[np.lexsort((hours[members], group[members]))]
    _, first, own, size = np.unique(
        group[members], return_index=True, return_inverse=True, return_counts=True
    )
    common_hours = hours.copy()
    common_hours[members] = hours[members[first + (size - 1) // 2]][own]
    return np.where((common_hours >= span.low_hours) & (common_hours <= span.high_hours), common_hours, hours)


def _edge_towards(today_hours: FloatArray, hours: FloatArray, span: Span) -> Span:
    upper = Span(span.high_hours / _EDGE_WIDTH, span.high_hours, span.high_hours)
    lower = Span(span.low_hours, span.low_hours, span.low_hours * _EDGE_WIDTH)
    return pick(hours < today_hours, upper, lower)


def _for_floor(situation: Situation, proposal: Proposal, is_at_floor: BoolArray) -> Proposal:
    """A floor is not there to save money, so it gains if it prevents failures."""
    breaks_floor = situation.practice.today_hours > situation.floor_hours
    is_for_floor = breaks_floor | is_at_floor
    floored = situation.replacing(proposal.after.interval_hours, is_for_floor)
    return replace(
        proposal,
        reason=np.where(is_for_floor, FOR_FLOOR, proposal.reason),
        is_sound=proposal.is_sound | breaks_floor,
        chance=np.where(is_for_floor, floored.chance_of_gain(situation.today, FAILURES), proposal.chance),
    )


def _by_cost(situation: Situation) -> Policy:
    cost = situation.costs.cost
    by_life = _best_interval(situation.knowledge.life, cost, situation.timing)
    machines = situation.machines
    asked = np.flatnonzero(machines.is_asked_for & is_known(machines.model.shape))
    if not len(asked):
        return by_life
    # Studies often take the power law's time to first failure as a life; this is their figure.
    first_life = Weibull.unchecked(machines.model.shape[asked], machines.model.scale[asked])
    by_process = _best_interval(PerItem(((asked, first_life),), situation.count), cost, situation.timing)
    return pick(machines.is_asked_for, by_process, by_life)


def _best_interval(life: PerItem, burden: Burden, timing: Timing) -> Policy:
    """Only a failure that takes more than a planned job needs a search."""
    planned, failure = np.broadcast_arrays(burden.planned, burden.failure)
    searched = np.flatnonzero(failure > planned)
    hours = only_where(is_known(planned + failure), np.inf)
    hours[searched] = take(timing, searched).best_interval_hours(life.take(searched), take(burden, searched))
    return timing.replace_every(life, hours)


def _by_downtime(situation: Situation) -> Policy:
    return _best_interval(situation.knowledge.life, situation.costs.downtime, situation.undiscounted.timing)


def _as_today(situation: Situation) -> Policy:
    practice = situation.practice
    return situation.timing.replace_every(
        situation.knowledge.life, only_where(practice.is_scheduled, practice.today_hours)
    )


def _at_floor(situation: Situation) -> Policy:
    return reliability_floor(situation.knowledge.life, situation.consequences.min_reliability)


BY_COST = Candidate("replace", _by_cost, REPLACE, _propose)
BY_DOWNTIME = Candidate("replace_for_downtime", _by_downtime)
AS_TODAY = Candidate("today", _as_today)
AT_FLOOR = Candidate("reliability_floor", _at_floor)
