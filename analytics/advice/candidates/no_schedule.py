"""Running to failure, which is a change only for an item that has a schedule today."""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import FloatArray, pick
from ...plant.records import is_known, only_where
from ...policies.intervals import POINTS, Curve, Span
from ...policies.policy import Policy
from ..actions import Action, Urgency
from ..proposals import Candidate, Proposal, judge
from ..situation import MIN_SAVING, Situation

STOP = Action("stop", Urgency.CHANGE)


def left_alone(failure_rate: FloatArray) -> Policy:
    """No planned work, at a given rate of failures."""
    has_rate = is_known(failure_rate)
    return Policy(only_where(has_rate, np.inf), only_where(has_rate, 0.0), failure_rate)


def _propose(situation: Situation) -> Proposal | None:
    may_stop = situation.is_free & situation.practice.is_scheduled & situation.limits.may_stop
    if not may_stop.any():
        return None
    no_span = Span(*np.full((3, situation.count), np.nan))
    no_curve = Curve(*np.full((2, POINTS, situation.count), np.nan))
    stop = judge(situation, STOP, "needless", situation.today, situation.unplanned, no_span, no_curve)
    return replace(stop, action=np.where(may_stop & stop.is_sound, stop.action, ""))


def _at_face_value(situation: Situation) -> Policy:
    rate = situation.machines.rate
    return pick(is_known(rate), left_alone(rate), situation.timing.run_to_failure(situation.knowledge.life))


# A schedule must earn its keep against running to failure too.
NO_SCHEDULE = Candidate("run_to_failure", _at_face_value, STOP, _propose, margin=MIN_SAVING)
