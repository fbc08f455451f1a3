"""The best change to each item's maintenance, with what it is expected to bring and how sure that is."""

from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray, divide, pick, scatter, take
from ..policies.inspection import inspect_every, inspection_grid
from ..policies.intervals import POINTS, Curve, Span, near_best, round_down, rounded
from ..policies.overhaul import overhaul_at
from ..policies.policy import Burden, Policy
from ..policies.replacement import reliability_floor, replace_at
from ..repairable.power_law import PowerLaw
from .knowledge import Appraisal, Knowledge, mean_policy
from .posterior import DRAWS, Belief

MIN_SAVING = 0.05
SAVING_RANGE = (0.05, 0.95)
_FAILURES = Burden(0.0, 1.0)
# Advice that was given stays until it falls this far short, so that it does not flip on one more failure.
_HELD_SAVING, _HELD_CONFIDENCE = 0.025, 0.15


@dataclass(frozen=True)
class Situation:
    """What each item's maintenance has to achieve and to respect."""

    burden: Burden  # money, or downtime
    today_hours: FloatArray  # its present replacement age; inf for none
    irregular_ages: FloatArray  # those of replacements on no schedule, equally likely; inf for none
    is_protected: BoolArray  # today's work may not be stopped or lengthened
    may_stop: BoolArray  # enough is known to end a schedule
    longest_hours: FloatArray  # no age beyond this is advised, for want of lives that reach it
    floor: FloatArray  # the least reliability allowed within a cycle; NaN for none
    aims_at_floor: BoolArray  # the floor sets the age, whatever the cost
    detectable_from: FloatArray  # NaN where it cannot be inspected
    hours_per_day: FloatArray  # NaN where it is planned by running hours
    previous_action: TextArray  # as advised in the period before
    previous_hours: FloatArray

    @property
    def usual_hours(self) -> FloatArray:
        """Today's replacement age, or the middle one of those on no schedule."""
        middle: FloatArray = self.irregular_ages[(len(self.irregular_ages) - 1) // 2]
        return np.minimum(self.today_hours, middle)


@dataclass(frozen=True)
class Proposal:
    """Where it is not sound, this is the most promising change, and the item should go on as it is."""

    policy: TextArray  # replace, inspect, overhaul or run_to_failure; empty for none
    is_sound: BoolArray
    is_for_floor: BoolArray
    before: Policy  # today's practice
    after: Policy
    chance: FloatArray  # that it beats today's practice; NaN for a model that was given
    saving: FloatArray  # as a share of today's burden, and its range
    saving_low: FloatArray
    saving_high: FloatArray
    amount_low: FloatArray  # the range of the amount saved, as shares of the burden that is expected today
    amount_high: FloatArray
    span: Span
    curve: Curve  # of the burden against this policy's interval


def propose_for_lives(knowledge: Knowledge, situation: Situation, min_confidence: float) -> Proposal:
    """Replacement at an age, inspection or running to failure, whichever is cheapest of those that are sound."""
    burden, today_hours = situation.burden, situation.today_hours
    is_scheduled, usual_hours = np.isfinite(today_hours), situation.usual_hours
    today = knowledge.appraise_practice(today_hours, situation.irregular_ages)
    is_replaced = is_scheduled | np.isfinite(situation.irregular_ages[0])
    unplanned = pick(is_replaced, _replacing(knowledge, np.inf + today_hours, is_replaced), today)

    floor_hours = _binding_floor(knowledge, situation, unplanned, min_confidence)
    is_bound, is_kept = np.isfinite(floor_hours), situation.is_protected & is_replaced
    longest = np.minimum(
        np.fmin(situation.longest_hours, floor_hours), np.where(is_kept, usual_hours, np.inf)
    )
    ages = knowledge.replacement_curve()
    curve = Curve(ages.interval_hours, ages.rate(burden))
    span = near_best(curve, longest)
    hours = rounded(curve, span, situation.hours_per_day, _previous(situation, "replace"))
    at_floor = is_bound & (situation.aims_at_floor | np.isnan(today.expected.rate(burden)))
    hours = np.where(
        at_floor, round_down(np.fmin(floor_hours, np.where(is_kept, usual_hours, np.nan))), hours
    )
    span = pick(at_floor, Span(0.8 * hours, hours, hours), span)
    is_promising = is_bound | (curve.at(span.best_hours) < today.expected.rate(burden))
    best = _proposal(
        "replace", today, _replacing(knowledge, hours, is_promising), span, curve, situation, min_confidence
    )
    # An age nearer to today's risks less, so the end of the span may be sound where its middle is not.
    is_shorter = hours < today_hours
    edge = np.where(is_shorter, span.high_hours, span.low_hours)
    nearer = Span(np.where(is_shorter, edge / 1.2, edge), edge, np.where(is_shorter, edge, edge * 1.2))
    hours = rounded(curve, nearer, situation.hours_per_day, _previous(situation, "replace"))
    retry = ~best.is_sound & (best.saving >= MIN_SAVING) & ~at_floor & (hours <= longest)
    cautious = _proposal(
        "replace", today, _replacing(knowledge, hours, retry), span, curve, situation, min_confidence
    )
    best = pick(cautious.is_sound, cautious, best)
    breaks_floor = today_hours > floor_hours
    is_for_floor = breaks_floor | at_floor
    # A floor is not there to save money, so it gains if it prevents failures.
    floored = _replacing(knowledge, best.after.interval_hours, is_for_floor)
    chance = np.where(is_for_floor, _chance(_savings(today, floored, _FAILURES)), best.chance)
    best = replace(best, is_sound=best.is_sound | breaks_floor, is_for_floor=is_for_floor, chance=chance)

    is_free = ~is_bound & ~is_kept
    no_span = Span(*np.full((3, len(hours)), np.nan))
    stop = _proposal("run_to_failure", today, unplanned, no_span, curve, situation, min_confidence)
    may_stop = is_free & is_scheduled & situation.may_stop
    # A schedule must earn its keep against running to failure too.
    beats_stopping = best.after.rate(burden) < unplanned.expected.rate(burden) * (1 - MIN_SAVING)
    best = pick(may_stop & stop.is_sound & ~(best.is_sound & beats_stopping), stop, best)

    may_inspect = is_free & np.isfinite(situation.detectable_from + burden.inspection)
    if not may_inspect.any():
        return best
    inspect = _inspecting(knowledge, situation, today, may_inspect, min_confidence)
    is_better = (inspect.is_sound & ~best.is_sound) | (
        (inspect.is_sound == best.is_sound) & (inspect.saving > np.nan_to_num(best.saving, nan=-np.inf))
    )
    return pick(may_inspect & is_better, inspect, best)


def propose_overhaul(
    process: PowerLaw, belief: Belief, age_hours: FloatArray, situation: Situation, min_confidence: float
) -> Proposal:
    """Against the overhauls of today, or else going on at today's rate of failures.

    At a `min_confidence` of 0 the fit is taken at face value.
    """

    def appraisal(single: Policy, draws: Policy) -> Appraisal:
        return Appraisal(mean_policy(draws) if min_confidence > 0 else single, draws)

    def left_alone(model: PowerLaw) -> Policy:
        rate = np.minimum(model.rate(age_hours), 1e100)
        return Policy(np.inf + rate, 0 * rate, rate)

    def overhauled(hours: FloatArray) -> Appraisal:
        return appraisal(overhaul_at(process, hours), overhaul_at(belief.process, hours))

    grid = age_hours * np.geomspace(1e-3, 1, POINTS)[:, np.newaxis]
    curve = Curve(grid, np.stack([overhauled(hours).expected.rate(situation.burden) for hours in grid]))
    span = near_best(curve, age_hours)
    hours = rounded(curve, span, situation.hours_per_day, _previous(situation, "overhaul"))
    unplanned = appraisal(left_alone(process), left_alone(belief.process))
    today = pick(np.isfinite(situation.today_hours), overhauled(situation.today_hours), unplanned)
    return _proposal("overhaul", today, overhauled(hours), span, curve, situation, min_confidence)


def _replacing(knowledge: Knowledge, hours: FloatArray, wanted: BoolArray) -> Appraisal:
    return knowledge.appraise(lambda life, items: replace_at(life, hours[items]), wanted)


def _previous(situation: Situation, policy: str) -> FloatArray:
    return np.where(situation.previous_action == policy, situation.previous_hours, np.nan)


def _binding_floor(
    knowledge: Knowledge, situation: Situation, unplanned: Appraisal, min_confidence: float
) -> FloatArray:
    """The floor's age, where replacing there prevents failures; renewing an item that does not age gains nothing."""
    hours = reliability_floor(knowledge.life, situation.floor).interval_hours
    floored = _replacing(knowledge, hours, np.isfinite(hours))
    fewer = 1 - divide(floored.expected.failure_rate, unplanned.expected.failure_rate)
    is_sure = ~(_chance(_savings(unplanned, floored, _FAILURES)) < min_confidence)
    return np.where((fewer >= MIN_SAVING) & is_sure, hours, np.nan)


def _inspecting(
    knowledge: Knowledge, situation: Situation, today: Appraisal, wanted: BoolArray, min_confidence: float
) -> Proposal:
    items = np.flatnonzero(wanted)
    life, some = knowledge.life.take(items), take(situation, items)
    grid = inspection_grid(life, some.detectable_from)
    curve = Curve(grid, inspect_every(life, grid, some.detectable_from).rate(some.burden))
    span = near_best(curve, grid[-1])
    hours = scatter(rounded(curve, span, some.hours_per_day, _previous(some, "inspect")), items, len(wanted))
    share = situation.detectable_from
    after = knowledge.appraise(lambda life, of: inspect_every(life, hours[of], share[of]), wanted)
    return _proposal(
        "inspect",
        today,
        after,
        scatter(span, items, len(wanted)),
        scatter(curve, items, len(wanted)),
        situation,
        min_confidence,
    )


def _savings(before: Appraisal, after: Appraisal, burden: Burden) -> FloatArray:
    """Under each draw, as a share of the burden that is expected today."""
    return divide(
        before.draws.rate(burden) - after.draws.rate(burden), before.draws.rate(burden).mean(axis=0)
    )


def _chance(savings: FloatArray) -> FloatArray:
    return np.where(np.isnan(savings[0]), np.nan, ((savings > 1e-9).sum(axis=0) + 0.5) / (DRAWS + 1))


def _range(draws: FloatArray, expected: FloatArray) -> tuple[FloatArray, FloatArray]:
    low, high = np.sort(draws, axis=0)[[int(DRAWS * at) for at in SAVING_RANGE]]
    return np.minimum(low, expected), np.maximum(high, expected)


def _proposal(
    policy: str,
    before: Appraisal,
    after: Appraisal,
    span: Span,
    curve: Curve,
    situation: Situation,
    min_confidence: float,
) -> Proposal:
    savings = _savings(before, after, situation.burden)
    saving = 1 - divide(after.expected.rate(situation.burden), before.expected.rate(situation.burden))
    shares = 1 - divide(after.draws.rate(situation.burden), before.draws.rate(situation.burden))
    chance = _chance(savings)
    is_held = situation.previous_action == {"run_to_failure": "stop"}.get(policy, policy)
    # No finite number of draws reaches certainty.
    needed = min(min_confidence, DRAWS / (DRAWS + 1)) - is_held * _HELD_CONFIDENCE
    is_sound = (saving >= np.where(is_held, _HELD_SAVING, MIN_SAVING)) & ~(chance < needed)
    return Proposal(
        np.where(np.isnan(after.expected.failure_rate), "", policy),
        is_sound,
        np.zeros_like(is_sound),
        before.expected,
        after.expected,
        chance,
        saving,
        *_range(shares, saving),
        *_range(savings, saving),
        span,
        curve,
    )
