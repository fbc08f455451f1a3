"""The lognormal: ln(t) is normal. Its fit, paper and tests are the normal's, on that axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ...numerics.arrays import FloatArray
from ..distribution import Distribution
from ..significance import Null
from . import normal


@dataclass(frozen=True)
class Lognormal(Distribution):
    mu: FloatArray  # of ln(hours)
    sigma: FloatArray

    signed = ("mu",)

    def _score(self, hours: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):  # age 0 scores minus infinity
            return (np.log(hours) - self.mu) / self.sigma

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return special.log_ndtr(-self._score(hours))

    def log_density(self, hours: FloatArray) -> FloatArray:
        # At age 0 the first term is minus infinity already.
        return normal.standard_log_density(self._score(hours)) - np.log(
            self.sigma * np.where(hours > 0, hours, 1)
        )

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.exp(self.mu - self.sigma * special.ndtri_exp(log_reliability))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        score = self._score(hours)
        with np.errstate(over="ignore"):
            of_failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(score - self.sigma))
        return of_failed + np.where(np.isinf(hours), 0.0, hours) * special.ndtr(-score)


class LognormalFamily(normal.NormalFamily):
    model = Lognormal
    is_logarithmic = True
    has_log_paper = True

    @cached_property
    def null(self) -> Null:
        return normal.FAMILY.null


FAMILY = LognormalFamily()
