"""The advice over time: what changed since the last report, and what came of the plant's decisions."""

from dataclasses import dataclass

import numpy as np

from ..life.significance import are_too_few, are_too_many
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray
from ..plant.earlier import Decided, Previous
from ..plant.history import History
from ..plant.records import first_known, only_where
from .candidates.no_schedule import STOP
from .decisions import Decisions
from .rules import GRADES
from .situation import Situation
from .worth import Worth

# Rejected advice returns after this many new failures, if they raise the count by this share.
_NEW_FAILURES = 3
_NEW_SHARE = 0.5
_SAME_INTERVAL = 0.01
_SAME_FIGURE = 0.1
_LEAST_TO_TELL = 2  # jobs or failures expected


@dataclass(frozen=True)
class Changes:
    cause: TextArray  # why the advice differs from the period before; a code of the catalogue's `[causes]`
    new_failures: FloatArray
    is_quiet: BoolArray  # it was rejected, and nothing new speaks for it


@dataclass(frozen=True)
class FollowUps:
    """Accepted advice against what then happened. It is held to the figures of the report that was decided on."""

    is_accepted: BoolArray
    action: TextArray
    interval_hours: FloatArray
    expected_failures: FloatArray
    failures_otherwise: FloatArray
    expected_jobs: FloatArray
    verdict: TextArray


def find_changes(
    history: History,
    previous: Previous,
    decided: Decided,
    models: Models,
    situation: Situation,
    decisions: Decisions,
) -> Changes:
    action = decisions.advice.action
    has_other_action = (previous.action != "") & (action != previous.action)
    has_changed = has_other_action | _differs(
        decisions.interval_hours, previous.interval_hours, _SAME_INTERVAL
    )

    today_hours = only_where(situation.practice.is_scheduled, situation.practice.today_hours)
    has_other_schedule = np.isnan(today_hours) != np.isnan(previous.today_hours)
    new_failures = history.facts.failures - previous.failures
    causes = {
        "costs": _differs(situation.costs.cost_ratio, previous.cost_ratio, _SAME_FIGURE),
        "practice": has_other_schedule | _differs(today_hours, previous.today_hours, _SAME_FIGURE),
        "failures": new_failures != 0,
        "class": models.lives.complete_lives != previous.complete_lives,
    }
    cause = np.select(list(causes.values()), list(causes), "other")
    is_quiet = (decided.decision == "rejected") & ~_has_new_evidence(history, decided, decisions)
    return Changes(np.where(has_changed, cause, ""), new_failures, is_quiet)


def _differs(now: FloatArray, then: FloatArray, share: float) -> BoolArray:
    return np.asarray(np.abs(now / then - 1) > share)


def _has_new_evidence(history: History, decided: Decided, decisions: Decisions) -> BoolArray:
    since = decided.failures_since
    has_more_failures = (since >= _NEW_FAILURES) & (since >= _NEW_SHARE * (history.facts.failures - since))
    is_other_advice = decisions.advice.action != decided.action
    is_surer = _grade_number(decisions.advice.grade) > _grade_number(decided.evidence)
    return np.asarray(has_more_failures | ((decided.action != "") & (is_other_advice | is_surer)))


def _grade_number(grade: TextArray) -> IntArray:
    return np.select([grade == each for each in GRADES], list(range(len(GRADES))), -1)


def follow_up(history: History, decided: Decided, decisions: Decisions, worth: Worth) -> FollowUps:
    was_advised = decided.action != ""
    action = np.where(was_advised, decided.action, decisions.advice.action)
    years = decided.hours_since / history.facts.hours_per_year
    expected = years * first_known(decided.failures_after, worth.after.failures)
    otherwise = years * first_known(decided.failures_before, worth.before.failures)
    jobs = years * first_known(decided.planned_after, worth.after.planned)

    is_neglected = (jobs >= _LEAST_TO_TELL) & (decided.planned_since < jobs / 3)
    is_not_stopped = (action == STOP.name) & (decided.planned_since >= _LEAST_TO_TELL)
    verdicts = {
        "not_followed": is_neglected | is_not_stopped,
        "worse": are_too_many(decided.failures_since, np.maximum(expected, 1e-9)),
        "confirmed": (expected < otherwise)
        & are_too_few(decided.failures_since, np.maximum(otherwise, 1e-9)),
        "as_expected": np.fmax(expected, otherwise) >= _LEAST_TO_TELL,
    }
    return FollowUps(
        is_accepted=(decided.decision == "accepted") & ~history.items.is_passed_over,
        action=action,
        interval_hours=np.where(was_advised, decided.interval_hours, decisions.interval_hours),
        expected_failures=expected,
        failures_otherwise=otherwise,
        expected_jobs=jobs,
        verdict=np.select(list(verdicts.values()), list(verdicts), "too_early"),
    )
