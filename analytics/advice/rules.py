"""From an item's evidence and its best change to one action: the first rule that applies decides."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..modelling.life_models import SHOWN_WEAR
from ..modelling.model_choice import MIN_FAILURES
from ..numerics.arrays import BoolArray, FloatArray, TextArray
from .actions import COLLECT_DATA, INVESTIGATE, KEEP, REDESIGN, RUN_TO_FAILURE, Action
from .candidates.failure_finding import FIND_FAILURE
from .situation import MIN_SAVING

_PROMISING_CHANCE = 0.5
_STRONG_CHANCE = 0.97
_MODERATE_CHANCE = 0.8
# The draws know only the model. So no more than this is claimed where the log speaks against it,
_DOUBTFUL_CHANCE = 0.7
_OVERHAUL_CHANCE = 0.9  # or where it cannot show what the job restores.
_LIVES_TO_TRUST = 4  # a known model, if they agree with it
_LIVES_TO_SHOW_ABSENCE = 15
GRADES = ("weak", "moderate", "strong")


@dataclass(frozen=True)
class Evidence:
    """What is known of each item."""

    is_observed: BoolArray  # its asset is still in service and still appears in the log
    is_renewed: BoolArray  # a repair makes it as good as new
    is_many_parts: BoolArray  # its name stands for many parts, such as "Hose"
    has_component: BoolArray
    is_known: BoolArray  # its model was given, not fitted
    is_process: BoolArray  # it is modelled as a power-law process
    failures: FloatArray  # behind its model, with those of the items that share it
    outlasts_pool: BoolArray  # it has run implausibly long for the fit that it shares
    has_equal_lives: BoolArray  # as if they were scheduled jobs, and not failures
    is_maintained: BoolArray  # it has planned work today, on a schedule or not
    is_scheduled: BoolArray  # and that schedule could be judged
    safety: BoolArray  # a failure of it endangers people
    safety_is_tested: BoolArray  # but only a hidden one, and there is an interval for its test
    is_hidden: BoolArray  # only a test finds its failures, and there is an interval for that
    has_burden: BoolArray  # the costs, or the durations, that its objective needs
    wear_out_confidence: FloatArray
    fails_early: BoolArray  # it tends to fail again soon after a job
    is_doubtful: BoolArray  # its lives contradict the model, or are not independent
    is_bursting: BoolArray  # it is failing now, far above its own rate
    is_bad_actor: BoolArray  # it fails far more often than its like
    is_worsening: BoolArray
    has_changed: BoolArray  # its rate of failures has a trend, but is not rising now
    # Of its most promising change:
    proposed_action: TextArray
    proposed_reason: TextArray
    is_sound: BoolArray
    chance: FloatArray
    saving: FloatArray

    @property
    def is_promising(self) -> BoolArray:
        return np.asarray((self.saving >= MIN_SAVING) & (self.chance >= _PROMISING_CHANCE))

    @property
    def stated_chance(self) -> FloatArray:
        most = np.select([self.is_doubtful, self.is_process], [_DOUBTFUL_CHANCE, _OVERHAUL_CHANCE], 1.0)
        return np.asarray(np.minimum(self.chance, most))


@dataclass(frozen=True)
class Advice:
    action: TextArray
    reason: TextArray  # a code of the catalogue's `[reasons]`
    grade: TextArray


class Ground(Enum):
    """What the grade of the evidence rests on."""

    NOTHING = auto()
    ABSENCE = auto()  # finding no gain is never proof that there is none
    CHANCE = auto()
    SEARCH = auto()  # of the whole plant, which allows for the number of its items


@dataclass(frozen=True)
class Rule:
    applies: Callable[[Evidence], BoolArray]
    action: Action | None = None  # None is the proposed change, for its own reason
    reason: str = ""
    ground: Ground = Ground.NOTHING


RULES = (
    Rule(lambda item: ~item.is_observed, COLLECT_DATA, "silent"),
    Rule(lambda item: item.is_hidden, FIND_FAILURE, "hidden", Ground.ABSENCE),
    Rule(lambda item: item.is_sound & ~item.has_equal_lives, ground=Ground.CHANCE),
    # Something is wrong with it that no schedule mends.
    Rule(lambda item: item.is_bursting, INVESTIGATE, "burst", Ground.SEARCH),
    Rule(lambda item: item.is_worsening, INVESTIGATE, "worsening", Ground.SEARCH),
    Rule(lambda item: item.fails_early, INVESTIGATE, "early_failures", Ground.SEARCH),
    Rule(lambda item: item.is_bad_actor, INVESTIGATE, "bad_actor", Ground.SEARCH),
    # A repair leaves it as old as it was.
    Rule(lambda item: ~item.is_renewed & item.is_many_parts, RUN_TO_FAILURE, "many_parts"),
    Rule(lambda item: ~item.is_renewed & item.has_component, RUN_TO_FAILURE, "not_renewed"),
    Rule(lambda item: ~item.is_renewed, COLLECT_DATA, "whole_machine"),
    Rule(lambda item: item.is_process & item.has_changed, RUN_TO_FAILURE, "changed"),
    Rule(lambda item: item.is_process & item.is_promising, COLLECT_DATA, "unsettled_overhaul"),
    Rule(lambda item: item.is_process, RUN_TO_FAILURE, "steady"),
    # A repair renews it.
    Rule(lambda item: item.has_equal_lives, COLLECT_DATA, "equal_lives"),
    Rule(lambda item: ~item.is_known & item.outlasts_pool, COLLECT_DATA, "outlasts_pool"),
    Rule(lambda item: ~item.is_known & (item.failures < MIN_FAILURES), COLLECT_DATA, "too_few"),
    Rule(lambda item: ~item.has_burden, COLLECT_DATA, "no_durations"),
    Rule(lambda item: item.is_promising, COLLECT_DATA, "unsettled"),
    Rule(lambda item: item.is_known, RUN_TO_FAILURE, "no_saving", Ground.ABSENCE),
    Rule(lambda item: item.wear_out_confidence >= SHOWN_WEAR, RUN_TO_FAILURE, "no_saving", Ground.ABSENCE),
    Rule(lambda item: item.is_observed, RUN_TO_FAILURE, "no_wear_out", Ground.ABSENCE),
)


def apply_rules(evidence: Evidence) -> Advice:
    """Change nothing unless the change is sound."""
    applies = [rule.applies(evidence) for rule in RULES]
    actions = [rule.action.name if rule.action else evidence.proposed_action for rule in RULES]
    reasons = [rule.reason if rule.action else evidence.proposed_reason for rule in RULES]
    grades = [_grade(evidence, rule.ground) for rule in RULES]
    advice = Advice(*(np.select(applies, choices, "") for choices in (actions, reasons, grades)))
    return _never_unsafe(_keeping_planned_work(advice, evidence), evidence)


def _keeping_planned_work(advice: Advice, evidence: Evidence) -> Advice:
    """Where nothing is to change, planned work goes on."""
    is_left_alone = advice.action == RUN_TO_FAILURE.name
    is_unchanged = is_left_alone | (advice.action == COLLECT_DATA.name)
    is_kept = is_unchanged & evidence.is_observed & evidence.is_maintained
    is_judged = is_left_alone & evidence.is_scheduled
    return Advice(
        action=np.where(is_kept, KEEP.name, advice.action),
        reason=np.where(is_kept, np.where(is_judged, "no_better", "scheduled"), advice.reason),
        grade=np.where(is_kept & ~is_judged, "weak", advice.grade),
    )


def _never_unsafe(advice: Advice, evidence: Evidence) -> Advice:
    """A failure that endangers people is not waited for."""
    is_unsafe = evidence.safety & (advice.action == RUN_TO_FAILURE.name)
    cases = [is_unsafe & evidence.safety_is_tested, is_unsafe]
    return Advice(
        action=np.select(cases, [FIND_FAILURE.name, REDESIGN.name], advice.action),
        reason=np.select(cases, ["hidden", "unsafe"], advice.reason),
        grade=advice.grade,
    )


def _grade(evidence: Evidence, ground: Ground) -> TextArray:
    """Where there is a chance to state, the grade is only another word for it."""
    agrees = (evidence.failures >= _LIVES_TO_TRUST) & ~evidence.is_doubtful
    on_trust = np.where(agrees, "moderate", "weak")
    match ground:
        case Ground.NOTHING:
            return np.full(len(on_trust), "weak")
        case Ground.ABSENCE:
            on_absence = np.where(evidence.failures >= _LIVES_TO_SHOW_ABSENCE, "moderate", "weak")
            return np.where(evidence.is_known, on_trust, on_absence)
        case Ground.CHANCE:
            return np.where(evidence.is_known, on_trust, _in_words(evidence.stated_chance))
        case Ground.SEARCH:
            return np.full(len(on_trust), "moderate")


def _in_words(chance: FloatArray) -> TextArray:
    return np.select([chance >= _STRONG_CHANCE, chance >= _MODERATE_CHANCE], ["strong", "moderate"], "weak")
