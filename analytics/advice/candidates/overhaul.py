"""Overhaul of a machine whose failures come faster with age."""

import numpy as np

from ...modelling.knowledge import Appraisal, mean_policy
from ...numerics.arrays import FloatArray, pick, scatter
from ...policies.intervals import POINTS, Curve, near_best, rounded
from ...policies.overhaul import best_overhaul, overhaul_at
from ...policies.policy import Policy
from ...repairable.power_law import PowerLaw
from ..actions import Action, Clock, Urgency
from ..proposals import Candidate, Proposal, judge
from ..situation import Situation
from .no_schedule import left_alone

OVERHAUL = Action("overhaul", Urgency.CHANGE, Clock.OVERHAUL)
_SHORTEST_SHARE = 1e-3  # of its age: the intervals tried run from this to the whole


def _propose(situation: Situation) -> Proposal | None:
    items = np.flatnonzero(situation.machines.may_overhaul)
    return scatter(_against_today(situation.take(items)), items, situation.count) if len(items) else None


def _against_today(situation: Situation) -> Proposal:
    """Against the overhauls of today, or else going on at today's rate of failures."""
    machines = situation.machines
    drawn = machines.draws

    def appraisal(single: Policy, draws: Policy) -> Appraisal:
        is_at_face_value = situation.min_confidence == 0
        return Appraisal(single if is_at_face_value else mean_policy(draws), draws)

    def overhauled(hours: FloatArray) -> Appraisal:
        return appraisal(overhaul_at(machines.model, hours), overhaul_at(drawn, hours))

    def as_it_is(model: PowerLaw) -> Policy:
        return left_alone(np.minimum(model.rate(machines.age_hours), 1e100))

    grid = machines.age_hours * np.geomspace(_SHORTEST_SHARE, 1, POINTS)[:, np.newaxis]
    curve = Curve(grid, np.stack([overhauled(hours).expected.rate(situation.burden) for hours in grid]))
    span = near_best(curve, machines.age_hours)
    hours = rounded(curve, span, situation.limits.hours_per_day, situation.previous_hours(OVERHAUL.name))
    today = pick(
        np.isfinite(machines.overhauled_at_hours),
        overhauled(machines.overhauled_at_hours),
        appraisal(as_it_is(machines.model), as_it_is(drawn)),
    )
    return judge(situation, OVERHAUL, "deteriorates", today, overhauled(hours), span, curve)


def _at_face_value(situation: Situation) -> Policy:
    best = best_overhaul(situation.machines.model, situation.burden)
    return pick(np.isinf(best.interval_hours), left_alone(situation.machines.rate), best)


OVERHAULS = Candidate("overhaul", _at_face_value, OVERHAUL, _propose)
