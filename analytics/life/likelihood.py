"""How likely the lives are under a model, with suspensions, late entry and failures found at inspections."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import HUGE, LARGEST_EXPONENT, TINY, FloatArray, divide, only
from .distribution import Distribution
from .samples import Samples

MOST_RUN_UP = 1e12  # for one life, so that a sum of them stays a number


@dataclass(frozen=True)
class Peak:
    """The maximum of a likelihood in a location and a spread, and how sharp it is."""

    location: FloatArray
    spread: FloatArray
    ridge: FloatArray  # how far the best location moves with the spread
    location_variance: FloatArray  # at a given spread, in squares of it
    log_spread_variance: FloatArray


def log_likelihood(samples: Samples, model: Distribution) -> FloatArray:
    exact = samples.where(samples.failed & ~samples.is_interval)
    suspended = samples.where(~samples.failed)
    total = exact.sum(model.take(exact.item).log_density(exact.hours))
    total += suspended.sum(model.take(suspended.item).log_reliability(suspended.hours))
    if samples.has_intervals.any():
        found = samples.where(samples.is_interval)
        before, within = _hazards_around(found, model)
        with np.errstate(divide="ignore"):  # a model may rule an interval out
            total += found.sum(np.log(-np.expm1(-within)) - before)
    if samples.has_late_entry.any():  # each was only seen because it had lasted so long
        late = samples.where(samples.is_late)
        total += late.sum(_hazard_until(late, late.entry_hours, model))
    return only(samples.counts > 0, total)


def hazard_run_up(lives: Samples, model: Distribution) -> FloatArray:
    """For each life, the cumulative hazard while it was watched: the number of failures that the model expects of it.

    For a failure found at an inspection, this is the mean over the ages at which it may have happened.
    """
    hazard = -model.take(lives.item).log_reliability(lives.hours)
    if lives.has_intervals.any():
        before, within = _hazards_around(lives.where(lives.is_interval), model)
        hazard[lives.is_interval] = before + 1 - _over_expm1(within)
    if lives.has_late_entry.any():
        hazard = hazard - _hazard_until(lives, lives.entry_hours, model)
    return np.asarray(hazard)


def hazard_unknown(lives: Samples, model: Distribution) -> FloatArray:
    """For each life, the variance of that hazard: what an inspection loses of one failure's information."""
    within = np.minimum(_hazards_around(lives, model)[1], LARGEST_EXPONENT)
    ratio = _over_expm1(within)
    return np.where(lives.is_interval, 1 - ratio * (within + ratio), 0.0)


def _hazard_until(lives: Samples, hours: FloatArray, model: Distribution) -> FloatArray:
    """None at age zero, even where the model puts some lives below it."""
    return np.where(hours > 0, np.minimum(-model.take(lives.item).log_reliability(hours), HUGE), 0.0)


def _hazards_around(found: Samples, model: Distribution) -> tuple[FloatArray, FloatArray]:
    """The cumulative hazard until each was last seen working, and from then until it was found failed."""
    before = _hazard_until(found, found.working_hours, model)
    return before, np.maximum(_hazard_until(found, found.hours, model) - before, 0.0)


def _over_expm1(values: FloatArray) -> FloatArray:
    values = np.clip(values, TINY, LARGEST_EXPONENT)
    return divide(values, np.expm1(values))
