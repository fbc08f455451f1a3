"""Replacement at an age, and running to failure, evaluated for a batch of items."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.compound import CompetingModes
from ..life.models import Exponential, LifeModel
from ..numerics.arrays import HUGE, ROUNDING, FloatArray, as_floats, divide, only, pick, shares
from ..numerics.results import Result
from ..numerics.search import least_on_grid
from .policy import LEAST_GAIN, Burden, Policy, checked_discount, checked_interval

# The optimum is bracketed among the ages by which these shares have failed, whatever the unit of time.
_GRID_LOG_RELIABILITY = special.log_expit(-np.r_[-28:-10:2, -10:6:0.5, 6:17:2.0])[:, np.newaxis]
_NEVER = np.array([np.inf])


@dataclass(frozen=True)
class BeforeAfter(Result):
    """Reliability without and with replacement on a schedule."""

    before: FloatArray  # no failure since new, when run to failure
    in_cycle: FloatArray  # no failure since the last planned replacement
    after: FloatArray  # no failure at all since new, across the replacements


def replace_at(life: LifeModel, interval_hours: ArrayLike, discount_rate: ArrayLike = 0.0) -> Policy:
    """Replacement at failure or at a given age, whichever comes first."""
    return _by_age(life, discount_rate)(checked_interval(interval_hours))


def replace_now_and_then(life: LifeModel, ages_hours: FloatArray) -> Policy:
    """Each life ends in a replacement at one of these equally likely ages, of shape (ages, items), unless it fails."""
    cycle_hours = np.mean([life.mean_hours_until(age) for age in ages_hours], axis=0)
    failing = np.mean([life.unreliability(age) for age in ages_hours], axis=0)
    no_interval = only(~np.isnan(cycle_hours), np.inf)
    return Policy(no_interval, divide(1 - failing, cycle_hours), divide(failing, cycle_hours))


def run_to_failure(life: LifeModel, discount_rate: ArrayLike = 0.0) -> Policy:
    return replace_at(life, _NEVER, discount_rate)


def best_replacement(life: LifeModel, burden: Burden, discount_rate: ArrayLike = 0.0) -> Policy:
    """The age with the least burden per running hour (Barlow and Proschan), or inf where none pays.

    With downtimes as the burden this is also the age of the highest availability.
    """
    burden.check()
    policy_at = _by_age(life, discount_rate)

    def rate(hours: FloatArray) -> FloatArray:
        return np.nan_to_num(policy_at(hours).rate(burden), nan=np.inf, posinf=np.inf)

    with np.errstate(over="ignore"):  # a very wide model's last ages are beyond any float
        unplanned = policy_at(_NEVER).rate(burden)
        age = least_on_grid(rate, candidate_ages(life, len(unplanned)), steps=32)
        pays = rate(age) < unplanned * (1 - LEAST_GAIN)
    return policy_at(only(burden.is_known, np.where(pays, age, np.inf)))


def candidate_ages(life: LifeModel, items: int) -> FloatArray:
    """Rising from zero through the whole of each item's life, with the shape (ages, items)."""
    with np.errstate(over="ignore"):
        ages = np.clip(life.age_at(life.log_reliability(np.zeros(1)) + _GRID_LOG_RELIABILITY), 0.0, HUGE)
    ages = np.concatenate([only(~np.isnan(ages[:1]), 0.0), ages])
    return np.broadcast_to(ages, (len(ages), items))


def reliability_floor(life: LifeModel, floor: ArrayLike) -> Policy:
    """Replacement at the age at which reliability falls to the floor; NaN where even a new item is below it."""
    age = life.age_at(np.log(shares(floor, "A reliability")))
    return replace_at(life, only(age > 0, age))


def before_after(life: LifeModel, interval_hours: ArrayLike, hours: ArrayLike) -> BeforeAfter:
    """The three reliabilities at `hours` since new, with a replacement every `interval_hours`."""
    interval_hours = checked_interval(interval_hours)
    hours = as_floats(hours)
    cycles = np.floor(hours / interval_hours + ROUNDING)  # a time on a replacement is just after it
    cycle_hours = np.where(cycles > 0, interval_hours, 0.0)
    in_cycle = life.reliability(np.maximum(hours - cycles * cycle_hours, 0.0))
    return BeforeAfter(life.reliability(hours), in_cycle, life.reliability(cycle_hours) ** cycles * in_cycle)


def _by_age(life: LifeModel, discount_rate: ArrayLike) -> Callable[[FloatArray], Policy]:
    """The policy at any age. What does not depend on the age is worked out once."""
    rate = checked_discount(discount_rate)

    def undiscounted(hours: FloatArray) -> Policy:
        log_reliability = life.log_reliability(hours)
        return _of_cycle(
            hours, life.mean_hours_until(hours), np.exp(log_reliability), -np.expm1(log_reliability)
        )

    if not np.any(rate > 0):
        return undiscounted
    # Discounting weighs each age as a second, constant hazard would.
    weighted = CompetingModes([life, Exponential.unchecked(divide(1.0, rate))])

    def discounted(hours: FloatArray) -> Policy:
        worth = weighted.mean_hours_until(hours)
        log_weight = weighted.log_reliability(hours)
        failing = np.maximum(-np.expm1(log_weight) - rate * worth, 0.0)
        policy = _of_cycle(hours, worth, np.exp(log_weight), failing)
        return policy if np.all(rate > 0) else pick(rate > 0, policy, undiscounted(hours))

    return discounted


def _of_cycle(hours: FloatArray, cycle_hours: FloatArray, planned: FloatArray, failing: FloatArray) -> Policy:
    return Policy(
        only(~np.isnan(cycle_hours), hours), divide(planned, cycle_hours), divide(failing, cycle_hours)
    )
