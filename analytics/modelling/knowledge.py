"""What is known of each item's life: its best single model, and the other models that remain plausible."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..life.models import LifeModel, PerItem
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, pick, scatter, take
from ..policies.intervals import POINTS
from ..policies.policy import Burden, Policy
from ..policies.replacement import before_after, replace_at, replace_now_and_then
from .posterior import DRAWS, Belief

_SCORES = np.linspace(-10.0, 2.0, POINTS)[:, np.newaxis]  # ln of the cumulative hazard, at a cautious shape
_CHUNK = 500  # items, so that a sweep stays in the processor's cache


@dataclass(frozen=True)
class Appraisal:
    """A policy as it is expected to turn out, and under each draw; the latter is NaN for an item without any."""

    expected: Policy
    draws: Policy

    def chance_of_gain(self, against: "Appraisal", burden: Burden) -> FloatArray:
        """The share of the draws in which this takes less."""
        theirs = against.draws.rate(burden)
        gain = divide(theirs - self.draws.rate(burden), theirs.mean(axis=0))
        return np.where(np.isnan(gain[0]), np.nan, ((gain > 1e-9).sum(axis=0) + 0.5) / (DRAWS + 1))


@dataclass(frozen=True)
class Knowledge:
    life: PerItem
    belief: Belief  # NaN for a model that was given
    is_averaged: BoolArray  # figures are means over the belief, and not the single model's

    def take(self, items: IntArray) -> "Knowledge":
        return Knowledge(self.life.take(items), take(self.belief, items), self.is_averaged[items])

    def appraise(self, policy: Callable[[LifeModel, IntArray], Policy], wanted: BoolArray) -> Appraisal:
        """`policy` gets a batch of models, and the item to which each belongs. NaN for the items not wanted."""
        items, count = np.flatnonzero(wanted), len(wanted)
        single = scatter(policy(self.life.take(items), items), items, count)
        items = items[np.isfinite(self.belief.spread[0, items])]
        flat = policy(take(self.belief, items).life, np.tile(items, DRAWS))
        rates = (np.broadcast_to(each, DRAWS * len(items)).reshape(DRAWS, -1) for each in vars(flat).values())
        draws = scatter(Policy(*rates), items, count)
        return Appraisal(pick(self.is_averaged, mean_policy(draws), single), draws)

    def appraise_practice(self, interval_hours: FloatArray, irregular_ages: FloatArray) -> Appraisal:
        """Today's: replacement at an interval, at no fixed age, or not at all."""
        is_irregular = np.isfinite(irregular_ages[0])
        fixed = self.appraise(lambda life, of: replace_at(life, interval_hours[of]), ~is_irregular)
        if not is_irregular.any():
            return fixed
        irregular = self.appraise(
            lambda life, of: replace_now_and_then(life, irregular_ages[:, of]), is_irregular
        )
        return pick(is_irregular, irregular, fixed)

    def replacement_curve(self) -> Policy:
        """Replacement at rising ages, as arrays of shape (ages, items)."""
        single, averaged = np.flatnonzero(~self.is_averaged), np.flatnonzero(self.is_averaged)
        life = self.life.take(single)
        ages = np.clip(life.age_at(life.log_reliability(np.zeros(1)) - np.exp(_SCORES)), 1e-300, 1e300)
        ages[:4] = ages[4] * np.array([[0.5], [0.8], [0.9], [0.96]])  # into any failure-free time
        curve = scatter(replace_at(life, ages), single, len(self.is_averaged))
        for start in range(0, len(averaged), _CHUNK):
            items = averaged[start : start + _CHUNK]
            for whole, part in zip(
                vars(curve).values(), _sweep(take(self.belief, items).coarse(2)), strict=True
            ):
                whole[..., items] = part
        return curve

    def no_failure(self, interval_hours: FloatArray, hours: FloatArray) -> FloatArray:
        """The chance of none since new, with a replacement every interval. `hours` has the shape (times, items)."""
        chance, averaged = (
            before_after(self.life, interval_hours, hours).after,
            np.flatnonzero(self.is_averaged),
        )
        belief, interval = take(self.belief, averaged).coarse(4), np.minimum(interval_hours[averaged], 1e300)
        per_cycle = np.minimum(belief.hazard(interval), 1e6)
        for row, at in enumerate(np.broadcast_to(hours, chance.shape)[:, averaged]):
            cycles = np.floor(at / interval + 1e-9)
            hazard = cycles.astype(np.float32) * per_cycle + belief.hazard(at - cycles * interval)
            chance[row, averaged] = np.exp(-hazard).mean(axis=0)
        return chance

    def survival_from(self, age_hours: FloatArray) -> Callable[[FloatArray], FloatArray]:
        """The chance of running on for a further time without a failure, from an age that each item has reached."""
        single, averaged = np.flatnonzero(~self.is_averaged), np.flatnonzero(self.is_averaged)
        life, belief = self.life.take(single), take(self.belief, averaged).coarse(4)
        # A model that puts lives below zero has them fail at once.
        reached = np.where(
            age_hours[single] > 0, np.maximum(life.log_reliability(age_hours[single]), -1e300), 0.0
        )
        run_up = belief.hazard(age_hours[averaged])

        def surviving(hours: FloatArray) -> FloatArray:
            chance, ages = np.empty(len(age_hours)), age_hours + hours
            chance[single] = np.exp(life.log_reliability(ages[single]) - reached)
            chance[averaged] = np.exp(run_up - belief.hazard(ages[averaged])).mean(axis=0)
            return chance

        return surviving


def mean_policy(draws: Policy) -> Policy:
    rates = (draws.planned_rate, draws.failure_rate, draws.inspection_rate + 0 * draws.planned_rate)
    return Policy(draws.interval_hours[0], *(each.mean(axis=0) for each in rates))


def _sweep(belief: Belief) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """Ages, and the mean rates of planned jobs and of failures. The cycle's length is integrated along the way."""
    spread = np.minimum(np.quantile(belief.spread, 0.75, axis=0), 0.8).astype(np.float64)
    unit = np.median(belief.location, axis=0).astype(np.float64)
    ages, relative = np.exp(unit + spread * _SCORES), np.exp(spread * _SCORES).astype(np.float32)
    planned, failures = np.empty((2, *ages.shape))
    cycle, before, surviving_before = np.zeros_like(belief.spread), np.float32(0), np.ones_like(belief.spread)
    for row, age in enumerate(ages):
        failed = -np.expm1(-belief.hazard(age))
        surviving = 1 - failed
        cycle += (relative[row] - before) * (surviving + surviving_before) / 2
        planned[row], failures[row] = (surviving / cycle).mean(axis=0), (failed / cycle).mean(axis=0)
        before, surviving_before = relative[row], surviving
    return ages, planned / np.exp(unit), failures / np.exp(unit), 0.0
