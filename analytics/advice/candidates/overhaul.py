"""Overhaul of a machine whose failures come faster with age."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...modelling.knowledge import Appraisal, mean_policy
from ...numerics.arrays import FloatArray, only, pick, scatter, take
from ...numerics.search import least_on_grid
from ...policies.intervals import POINTS, Curve, near_best, rounded
from ...policies.overhaul import best_overhaul, overhaul_at
from ...policies.policy import Burden, Policy
from ...repairable.power_law import PowerLaw
from ..actions import Action, Clock, Urgency
from ..proposals import Candidate, Proposal, judge
from ..situation import Machines, Situation
from .no_schedule import left_alone

OVERHAUL = Action("overhaul", Urgency.CHANGE, Clock.OVERHAUL)
_SHARES_TRIED = np.geomspace(1e-3, 1, POINTS)[:, np.newaxis]  # of the longest interval
_HIGHEST_RATE = 1e100  # so that a draw with a shape of 60 stays a number


def _propose(situation: Situation) -> Proposal | None:
    items = np.flatnonzero(situation.machines.may_overhaul)
    return scatter(_against_today(situation.take(items)), items, situation.count) if len(items) else None


def _against_today(situation: Situation) -> Proposal:
    """Against the overhauls of today, or else going on at today's rate of failures."""
    machines = situation.machines

    def appraisal(policy: Callable[[PowerLaw], Policy]) -> Appraisal:
        draws = policy(machines.draws)
        is_at_face_value = situation.min_confidence == 0
        return Appraisal(policy(machines.model) if is_at_face_value else mean_policy(draws), draws)

    def overhauled(hours: FloatArray, discount_rate: ArrayLike = 0.0) -> Appraisal:
        return appraisal(lambda model: _overhaul_at(machines, model, hours, discount_rate))

    def cost_curve(discount_rate: ArrayLike) -> Curve:
        grid = machines.longest_hours * _SHARES_TRIED
        rates = [overhauled(hours, discount_rate).expected.rate(situation.burden) for hours in grid]
        return Curve(grid, np.stack(rates))

    def as_it_is(model: PowerLaw) -> Policy:
        return left_alone(
            np.minimum(model.rate(machines.age_hours), _HIGHEST_RATE) * machines.correction.of_rate
        )

    # Discounting moves the interval. What the overhauls save is stated as it happens.
    discount_rate = situation.timing.discount_rate
    curve = cost_curve(0.0)
    deciding = cost_curve(discount_rate) if discount_rate.any() else curve
    span = near_best(deciding, machines.longest_hours)
    hours = rounded(deciding, span, situation.limits.hours_per_day, situation.previous_hours(OVERHAUL.name))
    is_overhauled = np.isfinite(machines.overhauled_at_hours)
    today = pick(is_overhauled, overhauled(machines.overhauled_at_hours), appraisal(as_it_is))
    return judge(situation, OVERHAUL, "deteriorates", today, overhauled(hours), span, curve)


def _overhaul_at(machines: Machines, model: PowerLaw, hours: FloatArray, discount_rate: ArrayLike) -> Policy:
    """With the failures of a cycle as imperfect repair changes them, where the log shows that."""
    policy = overhaul_at(model, hours, discount_rate)
    return replace(policy, failure_rate=policy.failure_rate * machines.correction.in_cycle(hours))


def _at_face_value(situation: Situation) -> Policy:
    machines = situation.machines
    discount_rate = situation.timing.discount_rate
    best = best_overhaul(machines.model, situation.burden, discount_rate)
    items = np.flatnonzero(machines.correction.is_used)
    if len(items):
        imperfect = _best_with_imperfect_repair(
            take(machines, items), take(situation.burden, items), discount_rate[items]
        )
        best = pick(machines.correction.is_used, scatter(imperfect, items, situation.count), best)
    return pick(np.isinf(best.interval_hours), left_alone(machines.rate), best)


def _best_with_imperfect_repair(machines: Machines, burden: Burden, discount_rate: FloatArray) -> Policy:
    def rate(hours: FloatArray) -> FloatArray:
        return np.nan_to_num(
            _overhaul_at(machines, machines.model, hours, discount_rate).rate(burden), nan=np.inf
        )

    grid = machines.longest_hours * _SHARES_TRIED
    hours = least_on_grid(rate, grid, steps=20)
    hours = only(burden.is_known, np.where(hours > grid[-2], np.inf, hours))
    policy = _overhaul_at(machines, machines.model, hours, discount_rate)
    return replace(policy, inspection_rate=np.zeros(len(hours)))


OVERHAULS = Candidate("overhaul", _at_face_value, OVERHAUL, _propose)
