"""Turnbull's estimate of survival without a model, for failures known only to lie between two ages.

The curve can fall only at a few ages, its steps. The chance of failing at each is found by the EM algorithm,
in a form that also allows for late entry, and speeded up by squared extrapolation (Varadhan and Roland).
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import TINY, BoolArray, FloatArray, IntArray, divide, sum_by
from .samples import Samples, events

_MOST_ROUNDS = 400
_SETTLED = 1e-8  # the largest change of a step's chance in one pass
_MOST_HAZARD = 30.0  # beyond it the curve is zero for every purpose, and its differences lose their digits
_LONGEST_LEAP = 200.0
_SURE = 1 - 1e-9


@dataclass(frozen=True)
class Estimate:
    """One value per failure of the ordered lives, at the age at which it was found."""

    reliability: FloatArray
    at_risk: FloatArray
    variance: (
        FloatArray  # of ln R, by Greenwood; NaN for an item in which a failure may belong to several steps
    )


@dataclass(frozen=True)
class _Problem:
    """The steps of each item in order, and the failures that may belong to them."""

    steps: Samples
    survivors: FloatArray  # at each step: the lives that are known to have been watched through it
    first: IntArray  # for each failure: the first step to which it may belong
    last: IntArray

    def of_items(self, keep: BoolArray) -> tuple["_Problem", BoolArray]:
        """Only the steps of these items, and which they are."""
        kept = keep[self.steps.item]
        number = np.cumsum(kept) - 1
        stays = kept[self.first]
        part = _Problem(
            self.steps.rows(kept), self.survivors[kept], number[self.first[stays]], number[self.last[stays]]
        )
        return part, kept

    def improved(self, chance: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """One pass: the new chances, the lives at risk, and the log-likelihood of the old chances."""
        hazard = -np.log1p(-chance)
        run_up = self.steps.running_sum(hazard)
        before = np.exp(-np.minimum(run_up - hazard, _MOST_HAZARD))
        within = run_up[self.last] - run_up[self.first] + hazard[self.first]
        failing = np.maximum(-np.expm1(-within), 1e-12)
        # Each failure is shared among its steps in proportion to their mass. It is at risk until its step.
        weight = 1 / (before[self.first] * failing)
        weights = self._spread(weight)
        deaths = before * chance * weights
        at_risk = self.survivors + np.maximum(before * weights - self._spread(1 / failing - 1), deaths)
        owner = self.steps.item[self.first]
        likelihood = sum_by(owner, np.log(failing), self.steps.items) - self.steps.sum(
            self.survivors * hazard
        )
        return np.clip(deaths / at_risk, TINY, _SURE), at_risk, likelihood

    def _spread(self, values: FloatArray) -> FloatArray:
        """At each step, the sum over the failures that may belong to it."""
        count = len(self.survivors)
        ending = sum_by(self.last, values, count)
        return self.steps.running_sum(sum_by(self.first, values, count) - ending) + ending


def turnbull(lives: Samples) -> Estimate:
    """For ordered lives."""
    failures = lives.where(lives.failed)
    steps = _steps(lives)
    first, last = _reach(steps, failures)
    survivors = _watched_through(steps, lives)

    # Where none is known to survive a step, all fail there. The failures that reach it then say nothing more.
    is_final = survivors == 0
    finals = np.cumsum(is_final)
    is_open = finals[last] == finals[first] - is_final[first]
    chance, at_risk = _solve(_Problem(steps, np.maximum(survivors, 1.0), first[is_open], last[is_open]))

    has_ended = steps.running_sum(is_final) > 0
    reliability = np.where(has_ended, 0.0, np.exp(steps.running_sum(np.log1p(-chance))))
    at_risk = np.where(is_final, sum_by(last, ~is_open, len(chance)), at_risk)
    variance = steps.running_sum(np.nan_to_num(divide(chance, at_risk * (1 - chance))))
    is_ambiguous = failures.sum(last > first) > 0
    return Estimate(
        reliability[last], at_risk[last], np.where(is_ambiguous[failures.item], np.nan, variance[last])
    )


def _steps(lives: Samples) -> Samples:
    """An age at which a failure was found, or a life entered, if one was last seen working since the one before."""
    failures = lives.where(lives.failed)
    late = lives.where(lives.is_late)
    ages = Samples.joined(
        [failures.with_hours(failures.hours), events(late.item, late.entry_hours, lives.items)]
    )
    ages = ages.ordered
    ages = ages.rows(np.unique(ages.last_of_ties))
    count = len(ages.item)
    first, last = _reach(ages, failures)
    in_reach = (
        np.cumsum(np.bincount(first, minlength=count + 1) - np.bincount(last + 1, minlength=count + 1)) > 0
    )
    suspended = lives.where(~lives.failed)
    following = np.concatenate([first, ages.rows_until(suspended.item, suspended.hours)])
    follows_a_sighting = np.bincount(following, minlength=count + 1) > 0
    return ages.rows((in_reach & follows_a_sighting)[:count])


def _reach(steps: Samples, failures: Samples) -> tuple[IntArray, IntArray]:
    """The first and the last step at which each failure may have happened."""
    last = steps.rows_until(failures.item, failures.hours) - 1
    return np.where(failures.is_interval, steps.rows_until(failures.item, failures.working_hours), last), last


def _watched_through(steps: Samples, lives: Samples) -> FloatArray:
    start = steps.rows_until(lives.item, np.where(lives.is_late, lives.entry_hours, -1.0))
    is_exact = lives.failed & ~lives.is_interval
    end = steps.rows_until(lives.item, lives.working_hours) - is_exact
    count = len(steps.item) + 1
    return np.cumsum(
        np.bincount(start, minlength=count) - np.bincount(end, minlength=count), dtype=np.float64
    )[:-1]


def _solve(whole: _Problem) -> tuple[FloatArray, FloatArray]:
    """The chance of failing at each step, and the lives at risk there."""
    result = 1 / (1 + whole.steps.remaining)
    problem = whole
    rows = np.arange(len(result))
    for _ in range(_MOST_ROUNDS):
        if not len(rows):
            break
        chance, change = _round(problem, result[rows])
        result[rows] = chance
        problem, kept = problem.of_items(change > _SETTLED)
        rows = rows[kept]
    chance, at_risk, _ = whole.improved(result)
    return chance, at_risk


def _round(problem: _Problem, chance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Two passes, and a leap along their course where that is likelier; and how far each item still moved."""
    steps = problem.steps
    once, _, _ = problem.improved(chance)
    twice, _, likelihood = problem.improved(once)
    move = once - chance
    bend = twice - once - move
    leap = np.sqrt(np.nan_to_num(divide(steps.sum(move**2), steps.sum(bend**2) + TINY**0.5)))
    leap = np.clip(leap, 1.0, _LONGEST_LEAP)[steps.item]
    # A chance that reaches zero could never come back.
    leapt = np.clip(chance + 2 * leap * move + leap**2 * bend, twice / 10, (1 + twice) / 2)
    landed, _, leapt_likelihood = problem.improved(leapt)
    gains = leapt_likelihood >= likelihood
    return np.where(gains[steps.item], landed, twice), steps.largest(np.abs(move))
