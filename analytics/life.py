"""Life distributions, each holding one set of parameters per item.

Times broadcast against the parameters, so an array of shape (points, items) gives every item's curve.
An item without a model has NaN parameters, and gives NaN.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy import special

from .arrays import FloatArray, IntArray


class LifeModel(ABC):
    """A model supplies three curves and inherits the rest."""

    @abstractmethod
    def log_reliability(self, hours: FloatArray) -> FloatArray:
        """ln R(t): as a logarithm it keeps its precision in both tails."""

    @abstractmethod
    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        """The inverse of `log_reliability`."""

    @abstractmethod
    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        """The mean life when every life is cut off at `hours`: the integral of R from 0."""

    def reliability(self, hours: FloatArray) -> FloatArray:
        """The chance of surviving to this age."""
        return np.exp(self.log_reliability(hours))

    def unreliability(self, hours: FloatArray) -> FloatArray:
        """The chance of failing by this age."""
        return -np.expm1(self.log_reliability(hours))

    @property
    def mean_hours(self) -> FloatArray:
        """The mean life when run to failure."""
        return self.mean_hours_until(np.array([np.inf]))


@dataclass(frozen=True)
class Distribution(LifeModel):
    """A model from one family; its fields are its parameters."""

    @property
    def parameters(self) -> dict[str, FloatArray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, items: IntArray) -> Self:
        """The model of these items only."""
        return type(self)(**{name: values[items] for name, values in self.parameters.items()})


@dataclass(frozen=True)
class Weibull(Distribution):
    shape: FloatArray
    scale: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # far beyond a steep model's scale, R is 0
            return -((hours / self.scale) ** self.shape)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self.scale * (-log_reliability) ** (1 / self.shape)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        hazard = -self.log_reliability(hours)
        mean = self.scale * special.gamma(1 + 1 / self.shape)
        # Where the hazard underflows, nothing has failed yet.
        return np.where(hazard < 1e-300, hours, mean * special.gammainc(1 / self.shape, hazard))


@dataclass(frozen=True)
class Exponential(Distribution):
    scale: FloatArray  # the mean life

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return -hours / self.scale

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return -log_reliability * self.scale

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self.scale * self.unreliability(hours)


@dataclass(frozen=True)
class Lognormal(Distribution):
    mu: FloatArray  # of ln(hours)
    sigma: FloatArray

    def _score(self, hours: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):  # age 0 scores minus infinity
            return (np.log(hours) - self.mu) / self.sigma

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return special.log_ndtr(-self._score(hours))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(log_reliability))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        score = self._score(hours)
        with np.errstate(over="ignore"):
            of_failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(score - self.sigma))
        return of_failed + np.where(np.isinf(hours), 0.0, hours) * special.ndtr(-score)


@dataclass(frozen=True)
class Normal(Distribution):
    """The share that this family puts below zero counts as failing at once."""

    mu: FloatArray
    sigma: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return special.log_ndtr((self.mu - hours) / self.sigma)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self.mu - self.sigma * special.ndtri_exp(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._mean_beyond(np.zeros(1)) - self._mean_beyond(hours)

    def _mean_beyond(self, hours: FloatArray) -> FloatArray:
        score = np.minimum((hours - self.mu) / self.sigma, 40.0)  # the tail is exactly 0 from here on
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        return np.asarray(self.sigma * (density - score * special.ndtr(-score)))


@dataclass(frozen=True)
class PerItem(LifeModel):
    """A batch whose items follow different families. Each part is some items and their model."""

    parts: tuple[tuple[IntArray, Distribution], ...]
    items: int

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.log_reliability(values))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self._each(log_reliability, lambda model, values: model.age_at(values))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.mean_hours_until(values))

    def _each(self, values: FloatArray, curve: Callable[[LifeModel, FloatArray], FloatArray]) -> FloatArray:
        values = np.broadcast_to(values, (*np.shape(values)[:-1], self.items))
        result = np.full(values.shape, np.nan)
        for members, model in self.parts:
            result[..., members] = curve(model, values[..., members])
        return result
