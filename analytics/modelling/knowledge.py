"""What is known of each item's life: its best single model, and the other models that remain plausible."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..life.models import LifeModel, PerItem
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, pick, scatter
from ..plant.records import is_known, only_where
from ..policies.intervals import POINTS
from ..policies.policy import Burden, Policy
from ..policies.replacement import before_after
from ..posterior.drawn_life import DRAWS, DrawnLife

# A policy for a batch of models, of which each belongs to one of these items.
PolicyOf = Callable[[LifeModel, IntArray], Policy]
# The same for a policy with an interval.
PolicyAt = Callable[[LifeModel, FloatArray, IntArray], Policy]

_LOG_HAZARDS = np.linspace(-10.0, 2.0, POINTS)[:, np.newaxis]  # the ages tried for a single model
_BEFORE_FIRST_FAILURES = np.array([[0.5], [0.8], [0.9], [0.96]])  # and these, into any failure-free time
_SHARES_OF_MEAN = np.geomspace(0.008, 2.5, POINTS)[:, np.newaxis]  # the ages tried for draws
_LEAST_GAIN = 1e-3  # a smaller share is within the error of the tabulated curves
_SWEEP_ITEMS = 500  # so that a sweep stays in the processor's cache


@dataclass(frozen=True)
class Appraisal:
    """A policy as it is expected to turn out, and under each draw; the latter is NaN for an item without any."""

    expected: Policy
    draws: Policy

    def chance_of_gain(self, against: "Appraisal", burden: Burden) -> FloatArray:
        """The share of the draws in which this takes less. No finite number of draws reaches certainty."""
        theirs = against.draws.rate(burden)
        gain = divide(theirs - self.draws.rate(burden), theirs)
        return only_where(is_known(gain[0]), ((gain > _LEAST_GAIN).sum(axis=0) + 0.5) / (DRAWS + 1))


@dataclass(frozen=True)
class Knowledge:
    life: PerItem
    draws: DrawnLife  # NaN for a model that was given
    is_averaged: BoolArray  # figures are means over the draws, and not the single model's

    def take(self, items: IntArray) -> "Knowledge":
        return Knowledge(self.life.take(items), self.draws.take(items), self.is_averaged[items])

    def appraise(self, policy: PolicyOf, wanted: BoolArray) -> Appraisal:
        """NaN for the items that are not wanted."""
        count = len(wanted)
        single = np.flatnonzero(wanted & ~self.is_averaged)
        by_model = scatter(_by_item(policy(self.life.take(single), single), (len(single),)), single, count)
        drawn = np.flatnonzero(wanted & is_known(self.draws.log_scale[0]))
        flat = policy(self.draws.take(drawn).flat, np.tile(drawn, DRAWS))
        draws = scatter(_by_item(flat, (DRAWS, len(drawn))), drawn, count)
        return Appraisal(pick(self.is_averaged, mean_policy(draws), by_model), draws)

    def sweep(self, policy: PolicyAt, wanted: BoolArray) -> Policy:
        """A policy at rising intervals, as arrays of shape (points, items)."""
        curve = Policy(*np.full((4, POINTS, len(wanted)), np.nan))

        def fill(row: int, items: IntArray, values: Policy) -> None:
            for whole, part in zip(vars(curve).values(), vars(values).values(), strict=True):
                whole[row, items] = part

        single = np.flatnonzero(wanted & ~self.is_averaged & is_known(self.life.mean_hours))
        life = self.life.take(single)
        for row, hours in enumerate(_ages_to_try(life) if len(single) else ()):
            fill(row, single, policy(life, hours, single))
        averaged = np.flatnonzero(wanted & self.is_averaged)
        for start in range(0, len(averaged), _SWEEP_ITEMS):
            items = averaged[start : start + _SWEEP_ITEMS]
            draws = self.draws.take(items).fewer(2)
            for row, hours in enumerate(np.exp(np.median(draws.log_scale, axis=0)) * _SHARES_OF_MEAN):
                fill(row, items, mean_policy(_by_item(policy(draws, hours, items), draws.form.shape)))
        return curve

    def no_failure(self, interval_hours: FloatArray, hours: FloatArray) -> FloatArray:
        """The chance of none since new, with a replacement every interval. `hours` has the shape (times, items)."""
        chance = before_after(self.life, interval_hours, hours).after
        averaged = np.flatnonzero(self.is_averaged)
        draws = self.draws.take(averaged).fewer(2)
        interval = np.minimum(interval_hours[averaged], 1e300)
        per_cycle = np.maximum(draws.log_reliability(interval), -1e6)
        for row, at in enumerate(np.broadcast_to(hours, chance.shape)[:, averaged]):
            cycles = np.floor(at / interval + 1e-9)  # a time on a replacement is just after it
            in_cycle = draws.log_reliability(np.maximum(at - cycles * interval, 0.0))
            chance[row, averaged] = np.exp(cycles * per_cycle + in_cycle).mean(axis=0)
        return chance

    def survival_from(self, age_hours: FloatArray) -> Callable[[FloatArray], FloatArray]:
        """The chance of running on for a further time without a failure, from an age that each item has reached."""
        single = np.flatnonzero(~self.is_averaged)
        life = self.life.take(single)
        # A model that puts lives below zero has them fail at once.
        reached = np.where(
            age_hours[single] > 0, np.maximum(life.log_reliability(age_hours[single]), -1e300), 0.0
        )
        averaged = np.flatnonzero(self.is_averaged)
        draws = self.draws.take(averaged).fewer(4)
        drawn_reached = draws.log_reliability(age_hours[averaged])

        def surviving(hours: FloatArray) -> FloatArray:
            ages = age_hours + hours
            chance = np.empty(len(ages))
            chance[single] = np.exp(life.log_reliability(ages[single]) - reached)
            chance[averaged] = np.exp(draws.log_reliability(ages[averaged]) - drawn_reached).mean(axis=0)
            return chance

        return surviving


def mean_policy(draws: Policy) -> Policy:
    draws = _by_item(draws, draws.failure_rate.shape)
    rates = (draws.planned_rate, draws.failure_rate, np.asarray(draws.inspection_rate))
    return Policy(draws.interval_hours[0], *(rate.mean(axis=0) for rate in rates))


def _by_item(policy: Policy, shape: tuple[int, ...]) -> Policy:
    """With every field in this shape, also one that is the same for all."""
    values = (np.broadcast_to(each, policy.failure_rate.shape) for each in vars(policy).values())
    return Policy(*(each.reshape(shape) for each in values))


def _ages_to_try(life: LifeModel) -> FloatArray:
    ages = np.clip(life.age_at(life.log_reliability(np.zeros(1)) - np.exp(_LOG_HAZARDS)), 1e-300, 1e300)
    first = len(_BEFORE_FIRST_FAILURES)
    ages[:first] = ages[first] * _BEFORE_FIRST_FAILURES
    return ages
