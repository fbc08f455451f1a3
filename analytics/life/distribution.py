"""What every life model can do. A model holds one set of parameters per item.

Times broadcast against the parameters, so an array of shape (points, items) gives every item's curve.
An item without a model has NaN parameters, and gives NaN.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import (
    TINY,
    BoolArray,
    FloatArray,
    IntArray,
    as_floats,
    divide,
    not_negative,
    refuse,
    shares,
)
from ..numerics.results import figure

_SLOPE_STEP = 1e-5  # as a share of the age, for a hazard that is not written out
_FAR_TAIL = np.log(1e-4)  # of R; beyond it, the mean less its early part loses too many digits
_TAIL_HAZARDS, _TAIL_WEIGHTS = np.polynomial.laguerre.laggauss(24)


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

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        """By the slope of ln R, unless the model knows better."""
        step = np.maximum(hours * _SLOPE_STEP, TINY)
        earlier = np.maximum(hours - step, 0.0)
        fall = self.log_reliability(earlier) - self.log_reliability(hours + step)
        return np.asarray(np.log(fall / (hours + step - earlier)))

    def reliability(self, hours: ArrayLike) -> FloatArray:
        """The chance of surviving to this age."""
        return figure(np.exp(self.log_reliability(as_floats(hours))))

    def unreliability(self, hours: ArrayLike) -> FloatArray:
        """The chance of failing by this age."""
        return figure(-np.expm1(self.log_reliability(as_floats(hours))))

    def quantile(self, share: ArrayLike) -> FloatArray:
        """The age by which this share has failed; 0.1 gives the B10 life."""
        with np.errstate(divide="ignore"):  # all have failed only at an infinite age
            return figure(self.age_at(np.log1p(-shares(share, "The share that has failed"))))

    @property
    def mean_hours(self) -> FloatArray:
        """The mean life when run to failure. Any share that a model puts below zero fails at once."""
        return figure(self.mean_hours_until(np.array([np.inf])))

    @property
    def mean(self) -> FloatArray:
        """The textbook mean, in which a life below zero counts as negative."""
        return self.mean_hours

    def hazard(self, hours: ArrayLike) -> FloatArray:
        """The failures per hour among the items that have reached this age."""
        with np.errstate(
            divide="ignore", over="ignore", invalid="ignore"
        ):  # at age 0 it may be 0 or infinite
            return figure(np.exp(self.log_hazard(not_negative(hours, "An age"))))

    def conditional_reliability(self, hours: ArrayLike, age_hours: ArrayLike) -> FloatArray:
        """The chance of running `hours` more, for an item that works at this age."""
        age = not_negative(age_hours, "An age")
        later = age + not_negative(hours, "The time to run")
        with np.errstate(invalid="ignore"):  # an age that the model rules out
            return figure(np.exp(self.log_reliability(later) - self.log_reliability(age)))

    def remaining_life(self, age_hours: ArrayLike, share: ArrayLike | None = None) -> FloatArray:
        """The mean further life of the items that work at this age, or the time until this share of them fail."""
        age = not_negative(age_hours, "An age")
        reached = self.log_reliability(age)
        if share is not None:
            return figure(self.age_at(reached + np.log1p(-shares(share, "The share that fails"))) - age)
        remaining = divide(self.mean_hours - self.mean_hours_until(age), np.exp(reached))
        if np.any(reached < _FAR_TAIL):
            # The hazard still to be run up is exponential, whatever the model.
            ends = [self.age_at(reached - hazard) for hazard in _TAIL_HAZARDS]
            in_tail = np.tensordot(_TAIL_WEIGHTS, ends, axes=1) - age
            remaining = np.where((reached < _FAR_TAIL) & np.isfinite(in_tail), in_tail, remaining)
        return figure(remaining)


@dataclass(frozen=True)
class Parametric:
    """A model whose fields are its parameters."""

    signed: ClassVar[tuple[str, ...]] = ()  # the parameters that may be zero or below
    fractions: ClassVar[tuple[str, ...]] = ()  # those that lie from 0 to 1

    def __post_init__(self) -> None:
        for name, values in self.parameters.items():
            if np.ndim(values):
                values = figure(values if isinstance(values, np.ndarray) else as_floats(values))
                object.__setattr__(self, name, values)
            if name in self.fractions:
                shares(values, f"The {name}")
            elif name not in self.signed:
                model = type(self).__name__
                refuse(np.less_equal(values, 0), values, f"The {name} of a {model} must be above 0, not {{}}")

    @classmethod
    def unchecked(cls, *values: Any) -> Self:
        """From parameters that were worked out, and so may have left the range of the floats."""
        model = object.__new__(cls)
        for field, each in zip(fields(cls), values, strict=True):
            object.__setattr__(model, field.name, figure(each))
        return model

    @property
    def parameters(self) -> dict[str, FloatArray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def is_usable(self) -> BoolArray:
        """For each item: its parameters are numbers, and of the right sign."""
        checks = [
            np.isfinite(values) & (name in self.signed + self.fractions or values > 0)
            for name, values in self.parameters.items()
        ]
        return np.asarray(np.all(checks, axis=0))

    def take(self, items: IntArray) -> Self:
        """The model of these items only. A plain number stands for every item."""
        return self.unchecked(*(each[items] if np.ndim(each) else each for each in self.parameters.values()))


@dataclass(frozen=True)
class Distribution(Parametric, LifeModel):
    """A life model with a density and named parameters."""

    @abstractmethod
    def log_density(self, hours: FloatArray) -> FloatArray:
        """ln f(t)."""

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        return self.log_density(hours) - self.log_reliability(hours)
