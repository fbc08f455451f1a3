"""Tests for a failure that nobody would notice. They are demanded by a limit, and not weighed by their cost."""

from dataclasses import replace

import numpy as np

from ...life.models import Exponential
from ...numerics.arrays import FloatArray, pick, scatter
from ...plant.records import is_known
from ...policies.inspection import failure_finding
from ...policies.intervals import round_down
from ...policies.policy import Policy
from ..actions import Action, Clock, Urgency
from ..proposals import Candidate
from ..situation import Situation

FIND_FAILURE = Action("find_failure", Urgency.TEST, Clock.TEST)


def needed_tests(situation: Situation) -> Policy:
    """A hidden item without a life model is taken to fail at a constant rate."""
    items = np.flatnonzero(situation.consequences.needs_test)
    limit = situation.demands.max_unavailability[items]
    life = situation.knowledge.life.take(items)
    steady = Exponential.unchecked(1 / situation.limits.cautious_rate[items])
    tests = pick(is_known(life.mean_hours), failure_finding(life, limit), failure_finding(steady, limit))
    hours = round_down(tests.interval_hours)
    return scatter(replace(tests, interval_hours=hours, inspection_rate=1 / hours), items, situation.count)


def _availability(situation: Situation, _: Policy) -> FloatArray:
    return 1 - situation.demands.max_unavailability


FAILURE_FINDING = Candidate("find_failure", needed_tests, FIND_FAILURE, availability=_availability)
