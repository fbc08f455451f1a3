"""Replacement at an age, and running to failure, evaluated for a batch of items."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.models import LifeModel
from ..numerics.arrays import FloatArray, as_floats, divide
from ..numerics.search import least_on_grid
from .policy import LEAST_GAIN, Burden, Policy

# The optimum is bracketed among the ages by which these shares have failed, whatever the unit of time.
_GRID_LOG_RELIABILITY = special.log_expit(-np.r_[-28:-10:2, -10:6:0.5, 6:17:2.0])[:, np.newaxis]


@dataclass(frozen=True)
class BeforeAfter:
    """Reliability without and with replacement on a schedule."""

    before: FloatArray  # no failure since new, when run to failure
    in_cycle: FloatArray  # no failure since the last planned replacement
    after: FloatArray  # no failure at all since new, across the replacements


def replace_at(life: LifeModel, interval_hours: ArrayLike) -> Policy:
    """Replacement at failure or at a given age, whichever comes first."""
    interval_hours = as_floats(interval_hours)
    cycle_hours, log_reliability = life.mean_hours_until(interval_hours), life.log_reliability(interval_hours)
    return Policy(
        np.where(np.isnan(cycle_hours), np.nan, interval_hours),
        divide(np.exp(log_reliability), cycle_hours),
        divide(-np.expm1(log_reliability), cycle_hours),
    )


def replace_now_and_then(life: LifeModel, ages_hours: FloatArray) -> Policy:
    """Each life ends in a replacement at one of these equally likely ages, of shape (ages, items), unless it fails."""
    cycle_hours = np.mean([life.mean_hours_until(age) for age in ages_hours], axis=0)
    failing = np.mean([life.unreliability(age) for age in ages_hours], axis=0)
    return Policy(np.inf + cycle_hours, divide(1 - failing, cycle_hours), divide(failing, cycle_hours))


def run_to_failure(life: LifeModel) -> Policy:
    return replace_at(life, np.array([np.inf]))


def best_replacement(life: LifeModel, burden: Burden) -> Policy:
    """The age with the least burden per running hour (Barlow and Proschan), or inf where none pays.

    With downtimes as the burden this is also the age of the highest availability.
    """
    burden.check()

    def rate(hours: FloatArray) -> FloatArray:
        return np.nan_to_num(replace_at(life, hours).rate(burden), nan=np.inf, posinf=np.inf)

    with np.errstate(over="ignore"):  # a very wide model's last ages are beyond any float
        ages = np.maximum(life.age_at(life.log_reliability(np.zeros(1)) + _GRID_LOG_RELIABILITY), 0.0)
        ages = np.minimum(ages, 1e300)
        age = least_on_grid(rate, np.concatenate([0 * ages[:1], ages]), steps=32)
        pays = rate(age) < run_to_failure(life).rate(burden) * (1 - LEAST_GAIN)
    unknown = np.isnan(burden.planned + burden.failure)
    return replace_at(life, np.select([unknown, pays], [np.nan, age], np.inf))


def reliability_floor(life: LifeModel, floor: ArrayLike) -> Policy:
    """Replacement at the age at which reliability falls to the floor; NaN where even a new item is below it."""
    age = life.age_at(np.log(as_floats(floor)))
    return replace_at(life, np.where(age > 0, age, np.nan))


def before_after(life: LifeModel, interval_hours: ArrayLike, hours: ArrayLike) -> BeforeAfter:
    """The three reliabilities at `hours` since new, with a replacement every `interval_hours`."""
    interval_hours, hours = as_floats(interval_hours), as_floats(hours)
    cycles = np.floor(hours / interval_hours + 1e-9)  # a time on a replacement is just after it
    cycle_hours = np.where(cycles > 0, interval_hours, 0.0)
    in_cycle = life.reliability(np.maximum(hours - cycles * cycle_hours, 0.0))
    return BeforeAfter(life.reliability(hours), in_cycle, life.reliability(cycle_hours) ** cycles * in_cycle)
