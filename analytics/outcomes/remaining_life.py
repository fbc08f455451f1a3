"""What is left of each running life, if nothing is done: by the same knowledge as the advice."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..life.models import LifeModel
from ..modelling.life_models import LifeModels
from ..numerics.arrays import TINY, FloatArray, divide, overlay, scatter
from ..plant.history import History

_SHARES_OF_MEAN = np.geomspace(1e-3, 16.0, 22)[:, np.newaxis]  # the further times at which draws are averaged


@dataclass(frozen=True)
class RemainingLife:
    """One value per item; NaN without a life model or a known age."""

    hazard: FloatArray  # per running hour, now
    remaining_hours: FloatArray  # on average
    remaining_hours_low: FloatArray  # it lasts between this and the next, with the chance `bounds_level`
    remaining_hours_high: FloatArray
    reliability_month: FloatArray  # the chance of running one more month


def remaining_lives(history: History, lives: LifeModels) -> RemainingLife:
    knowledge = lives.knowledge
    age_hours = history.facts.age_hours
    month_hours = history.facts.hours_per_year / 12
    failed_shares = np.array([1 - history.bounds_level, 1 + history.bounds_level]) / 2
    is_running = lives.has_life & (age_hours >= 0) & history.facts.is_observed

    single = np.flatnonzero(is_running & ~knowledge.is_averaged)
    by_model = _by_model(knowledge.life.take(single), age_hours[single], month_hours[single], failed_shares)
    averaged = np.flatnonzero(is_running & knowledge.is_averaged)
    known = knowledge.take(averaged)
    surviving = known.survival_from(age_hours[averaged])
    by_draws = _by_survival(surviving, known.life.mean_hours, month_hours[averaged], failed_shares)
    return overlay(scatter(by_model, single, history.count), averaged, by_draws)


def _by_model(
    life: LifeModel, age_hours: FloatArray, month_hours: FloatArray, failed_shares: FloatArray
) -> RemainingLife:
    with np.errstate(all="ignore"):  # an age that the model rules out
        low, high = (life.remaining_life(age_hours, share) for share in failed_shares)
        month = life.conditional_reliability(month_hours, age_hours)
        return RemainingLife(life.hazard(age_hours), life.remaining_life(age_hours), low, high, month)


def _by_survival(
    surviving: Callable[[FloatArray], FloatArray],
    mean_hours: FloatArray,
    month_hours: FloatArray,
    failed_shares: FloatArray,
) -> RemainingLife:
    """From a few points of the curve, between which it is nearly straight on Weibull paper."""
    hours = _SHARES_OF_MEAN * mean_hours
    chances = np.stack([surviving(at) for at in hours])
    log_hazard = np.log(np.maximum(-np.log(np.maximum(chances, TINY)), TINY))
    step = np.log(_SHARES_OF_MEAN[1] / _SHARES_OF_MEAN[0])
    items = np.arange(len(mean_hours))

    def until(share: float) -> FloatArray:
        wanted = np.log(-np.log1p(-share))
        row = (log_hazard < wanted).sum(axis=0).clip(1, len(hours) - 1)
        before, after = log_hazard[row - 1, items], log_hazard[row, items]
        return np.asarray(
            hours[row - 1, items] * np.exp(step * np.clip(divide(wanted - before, after - before), -20, 20))
        )

    mean = hours[0] * chances[0] + np.trapezoid(hours * chances, dx=step, axis=0)
    low, high = map(until, failed_shares)
    return RemainingLife(np.exp(log_hazard[0]) / hours[0], mean, low, high, surviving(month_hours))
