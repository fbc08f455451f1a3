"""Inspection for a defect that shows before the item fails."""

import numpy as np

from ...numerics.arrays import scatter, take
from ...plant.records import is_known
from ...policies.inspection import best_inspection, inspect_every, inspection_grid
from ...policies.intervals import Curve, near_best, rounded
from ...policies.policy import Policy
from ..actions import Action, Clock, Urgency
from ..proposals import Candidate, Proposal, judge
from ..situation import Situation

INSPECT = Action("inspect", Urgency.CHANGE, Clock.INSPECTION)


def _propose(situation: Situation) -> Proposal | None:
    can_inspect = is_known(situation.demands.detectable_from + situation.burden.inspection)
    items = np.flatnonzero(situation.is_free & can_inspect)
    if not len(items):
        return None
    some = situation.take(items)
    share = some.demands.detectable_from
    life = some.knowledge.life
    grid = inspection_grid(life, share)
    curve = Curve(grid, inspect_every(life, grid, share).rate(some.burden))
    span = near_best(curve, grid[-1])
    hours = rounded(curve, span, some.limits.hours_per_day, some.previous_hours(INSPECT.name))
    after = some.knowledge.appraise(
        lambda drawn, of: inspect_every(drawn, hours[of], share[of]), np.ones(len(items), np.bool_)
    )
    proposal = judge(some, INSPECT, "detectable", take(situation.today, items), after, span, curve)
    return scatter(proposal, items, situation.count)


def _at_face_value(situation: Situation) -> Policy:
    life = situation.knowledge.life
    share = situation.demands.detectable_from
    burden = situation.burden
    items = np.flatnonzero(np.isfinite(share + burden.inspection + burden.failure + life.mean_hours))
    if not len(items):
        return Policy(*np.full((3, situation.count), np.nan))
    return scatter(
        best_inspection(life.take(items), take(burden, items), share[items]), items, situation.count
    )


INSPECTION = Candidate("inspect", _at_face_value, INSPECT, _propose)
