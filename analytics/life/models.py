"""Life distributions, each holding one set of parameters per item.

Times broadcast against the parameters, so an array of shape (points, items) gives every item's curve.
An item without a model has NaN parameters, and gives NaN.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, IntArray, as_floats, locate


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

    def reliability(self, hours: ArrayLike) -> FloatArray:
        """The chance of surviving to this age."""
        return np.exp(self.log_reliability(as_floats(hours)))

    def unreliability(self, hours: ArrayLike) -> FloatArray:
        """The chance of failing by this age."""
        return -np.expm1(self.log_reliability(as_floats(hours)))

    def quantile(self, share: ArrayLike) -> FloatArray:
        """The age by which this share has failed; 0.1 gives the B10 life."""
        return self.age_at(np.log1p(-as_floats(share)))

    @property
    def mean_hours(self) -> FloatArray:
        """The mean life when run to failure. Any share that a model puts below zero fails at once."""
        return self.mean_hours_until(np.array([np.inf]))


@dataclass(frozen=True)
class Parametric:
    """A model whose fields are its parameters."""

    def __post_init__(self) -> None:
        for name, values in self.parameters.items():
            if isinstance(values, list | tuple):
                object.__setattr__(self, name, as_floats(values))

    @property
    def parameters(self) -> dict[str, FloatArray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, items: IntArray) -> Self:
        """The model of these items only."""
        return type(self)(**{name: values[items] for name, values in self.parameters.items()})


@dataclass(frozen=True)
class Distribution(Parametric, LifeModel):
    """A life model from one family."""

    @abstractmethod
    def log_density(self, hours: FloatArray) -> FloatArray:
        """ln f(t)."""

    @property
    def mean(self) -> FloatArray:
        """The textbook mean, in which a life below zero counts as negative."""
        return self.mean_hours


@dataclass(frozen=True)
class Weibull(Distribution):
    shape: FloatArray
    scale: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # far beyond a steep model's scale, R is 0
            return -((hours / self.scale) ** self.shape)

    def log_density(self, hours: FloatArray) -> FloatArray:
        power = special.xlogy(self.shape - 1, hours / self.scale)
        return np.log(self.shape / self.scale) + power + self.log_reliability(hours)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # a very wide model's late ages are beyond any float
            return self.scale * (-log_reliability) ** (1 / self.shape)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        hazard = -self.log_reliability(hours)
        mean = self.scale * special.gamma(np.minimum(1 + 1 / self.shape, 100.0))  # stays a float
        # Where the hazard underflows, nothing has failed yet.
        return np.where(hazard < 1e-300, hours, mean * special.gammainc(1 / self.shape, hazard))


@dataclass(frozen=True)
class Exponential(Distribution):
    scale: FloatArray  # the mean life

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return -hours / self.scale

    def log_density(self, hours: FloatArray) -> FloatArray:
        return -hours / self.scale - np.log(self.scale)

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

    def log_density(self, hours: FloatArray) -> FloatArray:
        return _normal_log_density(self._score(hours)) - np.log(self.sigma * hours)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.exp(self.mu - self.sigma * special.ndtri_exp(log_reliability))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        score = self._score(hours)
        with np.errstate(over="ignore"):
            of_failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(score - self.sigma))
        return of_failed + np.where(np.isinf(hours), 0.0, hours) * special.ndtr(-score)


@dataclass(frozen=True)
class Normal(Distribution):
    mu: FloatArray
    sigma: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return special.log_ndtr((self.mu - hours) / self.sigma)

    def log_density(self, hours: FloatArray) -> FloatArray:
        return _normal_log_density((hours - self.mu) / self.sigma) - np.log(self.sigma)

    @property
    def mean(self) -> FloatArray:
        return self.mu

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self.mu - self.sigma * special.ndtri_exp(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._mean_beyond(np.zeros(1)) - self._mean_beyond(hours)

    def _mean_beyond(self, hours: FloatArray) -> FloatArray:
        score = np.minimum((hours - self.mu) / self.sigma, 40.0)  # the tail is exactly 0 from here on
        return np.asarray(self.sigma * (np.exp(_normal_log_density(score)) - score * special.ndtr(-score)))


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: FloatArray
    scale: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        shape, scaled = self.shape, hours / self.scale
        failed, surviving = special.gammainc(shape, scaled), special.gammaincc(shape, scaled)
        with np.errstate(divide="ignore", invalid="ignore"):  # each form is used only where it is finite
            far_tail = self.log_density(hours) + np.log(self.scale) - np.log1p(-(shape - 1) / scaled)
            late = np.where((surviving < 1e-280) & np.isfinite(scaled), far_tail, np.log(surviving))
            return np.where(failed < 0.5, np.log1p(-failed), late)

    def log_density(self, hours: FloatArray) -> FloatArray:
        scaled = hours / self.scale
        return (
            special.xlogy(self.shape - 1, scaled) - scaled - special.gammaln(self.shape) - np.log(self.scale)
        )

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        early = special.gammaincinv(self.shape, -np.expm1(log_reliability))
        late = special.gammainccinv(self.shape, np.exp(log_reliability))
        return self.scale * np.where(log_reliability > -0.7, early, late)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        of_failed = self.shape * self.scale * special.gammainc(self.shape + 1, hours / self.scale)
        surviving = special.gammaincc(self.shape, hours / self.scale)
        return np.asarray(of_failed + np.where(np.isinf(hours), 0.0, hours) * surviving)


@dataclass(frozen=True)
class Shifted(Distribution):
    """A family moved along the time axis: nothing fails before the parameter `location`."""

    @property
    @abstractmethod
    def unshifted(self) -> Distribution:
        """The model of the time since the location."""

    def _since(self, hours: FloatArray) -> FloatArray:
        return np.maximum(hours - self.parameters["location"], 0.0)

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self.unshifted.log_reliability(self._since(hours))

    def log_density(self, hours: FloatArray) -> FloatArray:
        density = self.unshifted.log_density(self._since(hours))
        return np.where(hours < self.parameters["location"], -np.inf, density)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self.parameters["location"] + self.unshifted.age_at(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        safe_hours = np.minimum(hours, np.maximum(self.parameters["location"], 0.0))
        until = self.unshifted.mean_hours_until
        return safe_hours + until(self._since(hours)) - until(self._since(np.zeros(1)))

    @property
    def mean(self) -> FloatArray:
        return self.parameters["location"] + self.unshifted.mean


@dataclass(frozen=True)
class Weibull3(Shifted):
    shape: FloatArray
    scale: FloatArray
    location: FloatArray

    @property
    def unshifted(self) -> Weibull:
        return Weibull(self.shape, self.scale)


@dataclass(frozen=True)
class Exponential2(Shifted):
    scale: FloatArray
    location: FloatArray

    @property
    def unshifted(self) -> Exponential:
        return Exponential(self.scale)


FAMILIES: dict[str, type[Distribution]] = {
    "weibull": Weibull,
    "lognormal": Lognormal,
    "normal": Normal,
    "exponential": Exponential,
    "weibull3": Weibull3,
    "exponential2": Exponential2,
    "gamma": Gamma,
}


def parameter_names(distribution: str) -> list[str]:
    return [field.name for field in fields(FAMILIES[distribution])]


def _normal_log_density(score: FloatArray) -> FloatArray:
    return np.asarray(-(score**2) / 2 - np.log(2 * np.pi) / 2)


@dataclass(frozen=True)
class PerItem(LifeModel):
    """A batch whose items follow different families. Each part is some items and their model; the last counts."""

    parts: tuple[tuple[IntArray, Distribution], ...]
    items: int

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.log_reliability(values))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self._each(log_reliability, lambda model, values: model.age_at(values))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.mean_hours_until(values))

    def _each(self, values: FloatArray, curve: Callable[[LifeModel, FloatArray], FloatArray]) -> FloatArray:
        if self.items == 1:  # a list of ages is then that item's curve
            return next(
                (curve(model, values) for members, model in reversed(self.parts) if len(members)),
                values * np.nan,
            )
        values = np.broadcast_to(values, (*np.shape(values)[:-1], self.items))
        result = np.full(values.shape, np.nan)
        for members, model in self.parts:
            if len(members):
                result[..., members] = curve(model, values[..., members])
        return result

    def among(self, keep: BoolArray) -> "PerItem":
        """The same items, with models only for those marked."""
        parts = tuple(
            (items[keep[items]], model.take(np.flatnonzero(keep[items]))) for items, model in self.parts
        )
        return PerItem(parts, self.items)

    def take(self, items: IntArray) -> "PerItem":
        """The models of these items, in this order; an item may be named several times."""
        parts = []
        for members, model in self.parts:
            found, places = locate(members, items, self.items)
            parts.append((found, model.take(places)))
        return PerItem(tuple(parts), len(items))
