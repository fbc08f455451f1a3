"""Draws from the posterior, as a life model that every policy can be evaluated on."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy import special

from ..life.models import LifeModel
from ..life.renewal import renewal_curve
from ..numerics.arrays import FloatArray, IntArray
from .forms import AGES, FORMS, LOG_AGES, STEP, forms_with

DRAWS = 64
LEVELS = (np.arange(DRAWS) + 0.5) / DRAWS  # the draws stand at these probabilities
PAIRED_LEVELS = LEVELS[(np.arange(DRAWS) * 27 + 13) % DRAWS]  # against `LEVELS`, an even lattice
PAIRED_SCORES = special.ndtri(PAIRED_LEVELS)
_SETTLED_LIVES = 6.0
_RENEWAL_STEPS = 600
_FARTHEST_STEPS = 1e5  # beyond the grid; ages of zero and infinity lie there


class _Curve:
    """One curve of every form, read between the points of the grid along straight lines."""

    def __init__(self, values: FloatArray) -> None:
        slopes = np.diff(values, axis=1)
        self.values = values.ravel()
        self.slopes = np.concatenate([slopes, slopes[:, -1:]], axis=1).ravel()


@cache
def _log_hazards(rework_share: float) -> _Curve:
    return _Curve(np.log(np.clip(forms_with(rework_share).cumulative_hazard, 1e-300, 1e300)))


@cache
def _log_means(rework_share: float) -> _Curve:
    mean_until = forms_with(rework_share).mean_until.copy()
    mean_until[:, -1] = mean_until[:, -2]  # so that it stays level beyond the grid
    return _Curve(np.log(mean_until))


@cache
def _log_renewals(rework_share: float) -> _Curve:
    """The first failure is known exactly. The later ones are worked out in even steps, and then come steadily."""
    first = -np.expm1(-forms_with(rework_share).cumulative_hazard)
    each_form = DrawnLife(np.arange(FORMS), np.zeros(FORMS), rework_share)
    ages = np.linspace(0.0, _SETTLED_LIVES, _RENEWAL_STEPS + 1)
    counts = renewal_curve(each_form, np.full(FORMS, _SETTLED_LIVES), _RENEWAL_STEPS)
    later = counts - each_form.unreliability(ages[:, np.newaxis])
    steadily = np.maximum(AGES - _SETTLED_LIVES, 0.0)
    renewals = first + np.stack([np.interp(AGES, ages, curve) for curve in later.T]) + steadily
    return _Curve(np.log(np.maximum(renewals, 1e-300)))


@dataclass(frozen=True)
class DrawnLife(LifeModel):
    """The arrays have one shape, mostly (draws, items). An item without draws has a NaN scale."""

    form: IntArray
    log_scale: FloatArray  # ln of the mean life in hours
    rework_share: float

    @classmethod
    def unknown(cls, items: int) -> "DrawnLife":
        return cls(np.zeros((DRAWS, items), np.int64), np.full((DRAWS, items), np.nan), rework_share=0.0)

    def take(self, items: IntArray) -> "DrawnLife":
        return replace(self, form=self.form[..., items], log_scale=self.log_scale[..., items])

    def fewer(self, every: int) -> "DrawnLife":
        """For sweeps over many ages."""
        rows = slice(every // 2, None, every)
        return replace(self, form=self.form[rows], log_scale=self.log_scale[rows])

    @property
    def flat(self) -> "DrawnLife":
        """Every draw of every item as one batch, draw by draw."""
        return replace(self, form=self.form.ravel(), log_scale=self.log_scale.ravel())

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        log_hazard = self._read(_log_hazards(self.rework_share), hours)
        return np.asarray(-np.exp(np.minimum(log_hazard, 600.0)) * (np.asarray(hours) > 0))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return np.asarray(np.exp(self._read(_log_means(self.rework_share), hours) + self.log_scale))

    def expected_failures(self, hours: FloatArray) -> FloatArray:
        """From new, if each is followed at once by a new item: the renewal function."""
        return np.exp(np.minimum(self._read(_log_renewals(self.rework_share), hours), 600.0))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        form, log_scale, hazard = np.broadcast_arrays(self.form, self.log_scale, -log_reliability)
        curves = forms_with(self.rework_share).cumulative_hazard
        ages = np.empty(form.shape)
        for each in np.unique(form):
            ages[form == each] = np.interp(hazard[form == each], curves[each], AGES)
        return np.asarray(ages * np.exp(log_scale))

    @cached_property
    def _steps_to_one_hour(self) -> FloatArray:
        return np.asarray((-self.log_scale - LOG_AGES[0]) / STEP)

    @cached_property
    def _first_cell(self) -> IntArray:
        return self.form * len(LOG_AGES)

    def _read(self, curve: _Curve, hours: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):  # an age of zero, and items without draws
            place = np.clip(np.log(hours) / STEP, -_FARTHEST_STEPS, _FARTHEST_STEPS) + self._steps_to_one_hour
            below = np.clip(place.astype(np.int64), 0, len(LOG_AGES) - 1)
        place -= below
        below += self._first_cell
        place *= curve.slopes.take(below)
        place += curve.values.take(below)
        return np.asarray(place)
