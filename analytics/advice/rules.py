"""From an item's evidence and its best change to one action: the first rule that applies decides."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray
from .proposals import MIN_SAVING, Proposal

MIN_FAILURES = 3
MIN_FAILURES_TO_STOP = 8
EARLY_FAILURE_CONFIDENCE = 0.95
DOUBT_LEVEL = 0.01  # strict, because a plant has many items
_PROMISING_CHANCE = 0.75
_SHOWN_WEAR = 0.9


@dataclass(frozen=True)
class Evidence:
    """What is known of each item."""

    observed: BoolArray  # its asset is still in service and still appears in the log
    renewed: BoolArray  # a repair makes it as good as new
    known: BoolArray  # its model was given, not fitted
    process: BoolArray  # it is modelled as a power-law process
    failures: FloatArray  # behind its model, with those of the items that share it
    outlasts_pool: BoolArray  # it has run implausibly long for the fit that it shares
    maintained: BoolArray  # it has planned work today, on a schedule or not
    safety: BoolArray  # a failure of it endangers people
    safety_is_tested: BoolArray  # but only a hidden one, and there is an interval for its test
    hidden: BoolArray  # only a test finds its failures, and there is an interval for that
    has_burden: BoolArray  # the costs, or the durations, that its objective needs
    wear_out_confidence: FloatArray
    doubtful_model: BoolArray  # its lives contradict the model, or are not independent
    worsening: BoolArray
    changed: BoolArray  # its rate of failures has a trend, but is not rising now
    trend_p: FloatArray


@dataclass(frozen=True)
class Advice:
    action: TextArray
    reason: TextArray  # a code; the message catalogue has its sentence
    grade: TextArray  # strong, moderate or weak
    is_change: BoolArray  # the proposal is to be followed


def advise(evidence: Evidence, proposal: Proposal) -> Advice:
    """Change nothing unless the change is sound."""
    count, wear, known, process = (
        evidence.failures,
        evidence.wear_out_confidence,
        evidence.known,
        evidence.process,
    )
    weak, on_trust = np.full(len(count), "weak"), np.where(count >= 4, "moderate", "weak")
    # Finding no gain is never proof that there is none.
    on_absence = np.where(known, on_trust, np.where(count >= 15, "moderate", "weak"))
    on_chance = np.where(known, on_trust, _grade(count, proposal.chance))
    on_chance = np.where(
        evidence.doubtful_model, np.where(on_chance == "strong", "moderate", "weak"), on_chance
    )
    is_promising = (proposal.saving >= MIN_SAVING) & (proposal.chance >= _PROMISING_CHANCE)

    def sound(policy: str) -> BoolArray:
        return np.asarray(proposal.is_sound & (proposal.policy == policy))

    rules = [
        (~evidence.observed, "collect_data", "silent", weak),
        (evidence.hidden, "find_failure", "hidden", on_absence),
        # What an overhaul restores is assumed, not seen in the log.
        (sound("overhaul"), "overhaul", "deteriorates", np.where(on_chance == "weak", "weak", "moderate")),
        (process & evidence.worsening, "investigate", "worsening", _grade(count, 1 - evidence.trend_p)),
        (~evidence.renewed, "collect_data", "whole_machine", weak),
        (process & evidence.changed, "run_to_failure", "changed", weak),
        (process & is_promising, "collect_data", "unsettled_overhaul", weak),
        (process, "run_to_failure", "steady", weak),
        (~known & (count < MIN_FAILURES), "collect_data", "too_few", weak),
        (evidence.outlasts_pool, "collect_data", "outlasts_pool", weak),
        (~known & np.isnan(wear), "collect_data", "equal_lives", weak),
        (sound("run_to_failure"), "stop", "needless", on_chance),
        (wear <= 1 - EARLY_FAILURE_CONFIDENCE, "investigate", "early_failures", _grade(count, 1 - wear)),
        (sound("replace") & proposal.is_for_floor, "replace", "floor", on_chance),
        (sound("replace"), "replace", "wears_out", on_chance),
        (sound("inspect"), "inspect", "detectable", on_chance),
        (~evidence.has_burden, "collect_data", "no_durations", weak),
        (is_promising, "collect_data", "unsettled", weak),
        (known | (wear >= _SHOWN_WEAR), "run_to_failure", "no_saving", on_absence),
    ]
    applies, actions, reasons, grades = zip(*rules, strict=True)
    action, reason = np.select(applies, actions, "run_to_failure"), np.select(applies, reasons, "no_wear_out")
    grade = np.where(known & evidence.doubtful_model, "weak", np.select(applies, grades, on_absence))

    is_unchanged = np.isin(action, ("run_to_failure", "collect_data")) & evidence.observed
    is_kept = is_unchanged & evidence.maintained
    is_unsafe = (action == "run_to_failure") & evidence.safety & ~is_kept
    is_tested = is_unsafe & evidence.safety_is_tested
    is_judged = np.isfinite(proposal.before.interval_hours) & (action == "run_to_failure")
    return Advice(
        np.select([is_kept, is_tested, is_unsafe], ["keep", "find_failure", "redesign"], action),
        np.select(
            [is_kept & is_judged, is_kept, is_tested, is_unsafe],
            ["no_better", "scheduled", "hidden", "unsafe"],
            reason,
        ),
        np.where(is_kept & ~is_judged, "weak", grade),
        np.isin(action, ("replace", "inspect", "overhaul", "stop")),
    )


def _grade(failures: FloatArray, confidence: FloatArray) -> TextArray:
    strong, moderate = (failures >= 15) & (confidence >= 0.99), (failures >= 8) & (confidence >= 0.95)
    return np.select([strong, moderate], ["strong", "moderate"], "weak")
