"""The forms that a life can take, each with a mean of 1, and how likely each is before anything is seen.

A life ends by the first of three causes: a job that fails again soon (rework), an accident, or ageing.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray

STEP = 0.02
LOG_AGES = np.arange(-16.0, 8.0, STEP)  # every curve of a form is tabulated at these
AGES = np.exp(LOG_AGES)

# The age at which rework fails: a Weibull, in mean lives. For a life of a year, half comes within three days.
_REWORK_SHAPE = 0.7
_REWORK_SCALE = 0.012
_USUAL_REWORK_WEIGHT = 0.12  # the chance that an item suffers from rework at all
_LEAST_WEAR_SHAPE = 1.2
_MOST_WEAR_SIGMA = 0.9  # the hazard of a wider lognormal falls for most of its life


@dataclass(frozen=True)
class Ageing:
    """A Weibull of this shape, or else a lognormal of this sigma, beside a constant hazard of accidents."""

    weight: float
    shape: float = np.nan
    sigma: float = np.nan
    accidents: float = 0.0  # expected in one mean life of ageing

    @property
    def wears_out(self) -> bool:
        return self.shape >= _LEAST_WEAR_SHAPE or self.sigma <= _MOST_WEAR_SIGMA

    def hazards(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of ageing alone, with a mean life of 1: the cumulative hazard, and the hazard times the age."""
        if np.isnan(self.sigma):
            cumulative = (ages * special.gamma(1 + 1 / self.shape)) ** self.shape
            return cumulative, self.shape * cumulative
        score = np.log(ages) / self.sigma + self.sigma / 2
        return -special.log_ndtr(-score), np.sqrt(2 / np.pi) / special.erfcx(score / np.sqrt(2)) / self.sigma


def _weibulls(weights: dict[float, float], accidents: float = 0.0) -> list[Ageing]:
    return [Ageing(weight, shape=shape, accidents=accidents) for shape, weight in weights.items()]


# The sober default, as relative weights: three parts in ten wear out, and few of those like clockwork.
AGEINGS = (
    *_weibulls({0.45: 5, 0.6: 10, 0.72: 13, 0.85: 17, 1.0: 55}),
    *_weibulls(
        {1.25: 4, 1.55: 4.5, 1.9: 4.5, 2.35: 4.5, 2.9: 4, 3.6: 3, 4.5: 1.6, 6: 0.6, 8.5: 0.2, 14: 0.1}
    ),
    *_weibulls({2: 1, 2.8: 1, 4: 0.7, 6: 0.3}, accidents=0.12),
    *_weibulls({2.2: 0.7, 3.2: 0.6, 4.7: 0.3}, accidents=0.25),
    *_weibulls({2: 0.5, 2.8: 0.5, 4: 0.4, 6: 0.1}, accidents=0.42),
    *_weibulls({2.2: 0.5, 3.2: 0.4, 4.7: 0.2}, accidents=0.68),
    *_weibulls({2.2: 0.4, 3.2: 0.3, 4.7: 0.2}, accidents=1.1),
    *_weibulls({3: 0.3, 5: 0.1}, accidents=2.2),
    *(
        Ageing(weight, sigma=sigma)
        for sigma, weight in {
            0.12: 0.1,
            0.2: 0.5,
            0.3: 1.2,
            0.43: 1.8,
            0.6: 2,
            0.82: 2,
            1.15: 4,
            1.7: 3,
        }.items()
    ),
)
# Every ageing stands twice among the forms: first without rework, and then with it.
FORMS = 2 * len(AGEINGS)
USUAL_AGEING = np.array([each.weight for each in AGEINGS]) / sum(each.weight for each in AGEINGS)
USUAL_REWORK = np.array([1 - _USUAL_REWORK_WEIGHT, _USUAL_REWORK_WEIGHT])

HAS_REWORK: BoolArray = np.repeat([False, True], len(AGEINGS))
WEARS_OUT: BoolArray = np.tile([each.wears_out for each in AGEINGS], 2)
HAS_ACCIDENTS: BoolArray = np.tile([each.accidents > 0 for each in AGEINGS], 2)
IS_LOGNORMAL: BoolArray = np.tile([np.isnan(each.shape) for each in AGEINGS], 2)
FAILS_EARLY: BoolArray = ~WEARS_OUT & (HAS_REWORK | np.tile([each.shape != 1 for each in AGEINGS], 2))


class Forms:
    """Arrays of shape (forms, ages). A hazard is multiplied by the age, so that it is one per step of ln(age)."""

    def __init__(self, rework_share: float) -> None:
        self.rework_share = np.where(HAS_REWORK, rework_share, 0.0)
        # Each form is worked out twice: first to find its mean, and then stretched to a mean of 1.
        self._tabulate(np.broadcast_to(AGES, (FORMS, len(AGES))))
        self._tabulate(AGES * self.mean_until[:, -1:])

    def _tabulate(self, ages: FloatArray) -> None:
        with np.errstate(over="ignore"):
            by_form = [ageing.hazards(own) for ageing, own in zip(2 * AGEINGS, ages, strict=True)]
        ageing_cumulative, self.ageing_hazard = np.stack(by_form, axis=1)
        self.accident_hazard = np.array([[ageing.accidents] for ageing in 2 * AGEINGS]) * ages

        rework_cumulative = (ages / _REWORK_SCALE) ** _REWORK_SHAPE
        share = self.rework_share[:, np.newaxis]
        reworked = share * -np.expm1(-rework_cumulative)
        self.rework_hazard = (share - reworked) * _REWORK_SHAPE * rework_cumulative / (1 - reworked)

        self.cumulative_hazard = ageing_cumulative + self.accident_hazard - np.log1p(-reworked)
        self.reliability = np.exp(-self.cumulative_hazard)
        self.mean_until = integral(self.reliability)

    @property
    def hazard(self) -> FloatArray:
        return np.asarray(self.ageing_hazard + self.accident_hazard + self.rework_hazard)

    @cached_property
    def accident_share(self) -> FloatArray:
        """Of each form's failures."""
        return np.asarray((self.accident_hazard * self.reliability).sum(axis=1) * STEP)

    @cached_property
    def weibull_shape(self) -> FloatArray:
        """Of the Weibull whose lives scatter as much, by Justus's approximation."""
        mean_square = 2 * integral(AGES * self.reliability)[:, -1]
        return np.asarray(np.sqrt(mean_square - 1) ** -1.086)


@cache
def forms_with(rework_share: float) -> Forms:
    return Forms(rework_share)


def integral(values: FloatArray) -> FloatArray:
    """Over the age, from 0 to each age of the grid."""
    heights = values * AGES
    steps = (heights[:, 1:] + heights[:, :-1]) * np.tanh(STEP / 2)  # exact for a constant value
    return np.cumsum(np.concatenate([heights[:, :1], steps], axis=1), axis=1)
