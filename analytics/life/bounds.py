"""Two-sided confidence bounds that keep their level with few failures.

A model is written in terms whose estimates are nearly independent. Each term gets the limits of its own
small-sample distribution. A figure is worked out with one term at a time at its limits, and the
shifts on each side add as squares (the method of variance estimates recovery).
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import HUGE, LARGEST_EXPONENT, TINY, FloatArray, IntArray, as_floats, only
from ..numerics.results import Columns, Result, as_columns, figure, with_bounds
from .distribution import Distribution, Parametric

Model = TypeVar("Model", bound=Parametric)
Figure = Callable[[Model], FloatArray]
LOW, MIDDLE, HIGH = range(3)  # the rows of a term's limits
B10 = 0.1


class Interval(NamedTuple):
    lower: FloatArray
    upper: FloatArray

    def through(self, change: Callable[[FloatArray], FloatArray]) -> "Interval":
        """The bounds of a figure that only rises, or only falls, with this one."""
        with np.errstate(over="ignore"):
            first, second = change(self.lower), change(self.upper)
        return Interval(figure(np.minimum(first, second)), figure(np.maximum(first, second)))


class HazardScale(NamedTuple):
    """A scale on which a model's cumulative hazard is about linear in its terms."""

    of_hazard: Callable[[FloatArray], FloatArray]
    to_reliability: Callable[[FloatArray], FloatArray]


LOG_HAZARD = HazardScale(np.log, lambda score: np.exp(-np.exp(np.minimum(score, LARGEST_EXPONENT))))
NORMAL_SCORE = HazardScale(lambda hazard: special.ndtri_exp(-hazard), special.ndtr)
# Before a location there is no hazard, and so no logarithm of it.
CUBE_ROOT_HAZARD = HazardScale(np.cbrt, lambda root: np.exp(-(np.clip(root, 0.0, 10.0) ** 3)))


@dataclass(frozen=True)
class Limits(Result, Generic[Model]):
    estimate: Model
    middle: Model  # with every term at its median
    pairs: tuple[tuple[Model, Model], ...]  # with one term at each of its limits

    def around(self, of_model: Figure[Model]) -> Interval:
        """Bounds on a figure that is about linear in the terms. They always hold the estimate."""
        with np.errstate(all="ignore"):  # with two failures, a limit can lie beyond any float
            middle = of_model(self.middle)
            estimate = of_model(self.estimate)
            shifts = [(of_model(low) - middle, of_model(high) - middle) for low, high in self.pairs]
            down = np.sqrt(sum(np.minimum(np.minimum(*each), 0.0) ** 2 for each in shifts))
            up = np.sqrt(sum(np.maximum(np.maximum(*each), 0.0) ** 2 for each in shifts))
            return Interval(
                figure(np.minimum(middle - down, estimate)), figure(np.maximum(middle + up, estimate))
            )

    def around_positive(self, of_model: Figure[Model]) -> Interval:
        return self.around(lambda model: np.log(of_model(model))).through(np.exp)

    def parameter(self, name: str) -> Interval:
        if name not in self.estimate.parameters:
            raise ValueError(f"{name!r} is not one of {', '.join(self.estimate.parameters)}")
        if name in self.estimate.fractions:
            return self.around(lambda model: model.parameters[name]).through(
                lambda values: values.clip(0.0, 1.0)
            )
        around = self.around if name in self.estimate.signed else self.around_positive
        return around(lambda model: model.parameters[name])

    def take(self, items: IntArray) -> Self:
        pairs = tuple((low.take(items), high.take(items)) for low, high in self.pairs)
        return replace(self, estimate=self.estimate.take(items), middle=self.middle.take(items), pairs=pairs)

    def table(self) -> Columns:
        return self.parameters_table()

    def parameters_table(self) -> Columns:
        columns: Columns = {}
        for name, values in self.estimate.parameters.items():
            columns |= with_bounds(name, values, self.parameter(name))
        return as_columns(columns)


@dataclass(frozen=True)
class Bounds(Limits[Distribution]):
    """Of a life distribution. Each method gives `lower` and `upper`."""

    hazard_scale: HazardScale = field(default=LOG_HAZARD, kw_only=True)
    has_linear_ages: bool = field(
        default=False, kw_only=True
    )  # else their logarithms are linear in the terms

    @property
    def mean(self) -> Interval:
        return self._of_age(lambda model: model.mean)

    def quantile(self, share: ArrayLike) -> Interval:
        return self._of_age(lambda model: model.quantile(share))

    def reliability(self, hours: ArrayLike) -> Interval:
        return self._of_reliability(lambda model: -model.log_reliability(as_floats(hours)))

    def hazard(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: np.clip(model.hazard(hours), TINY, HUGE))

    def conditional_reliability(self, hours: ArrayLike, age_hours: ArrayLike) -> Interval:
        age = as_floats(age_hours)
        later = age + as_floats(hours)
        return self._of_reliability(lambda model: model.log_reliability(age) - model.log_reliability(later))

    def remaining_life(self, age_hours: ArrayLike, share: ArrayLike | None = None) -> Interval:
        return self.around_positive(lambda model: model.remaining_life(age_hours, share))

    def table(self) -> Columns:
        mean = with_bounds("mean", self.estimate.mean, self.mean)
        b10 = with_bounds("b10", self.estimate.quantile(B10), self.quantile(B10))
        return as_columns(self.parameters_table() | mean | b10)

    def _of_age(self, age: Figure[Distribution]) -> Interval:
        return self.around(age) if self.has_linear_ages else self.around_positive(age)

    def _of_reliability(self, hazard: Figure[Distribution]) -> Interval:
        scale = self.hazard_scale
        scores = self.around(lambda model: scale.of_hazard(np.clip(hazard(model), TINY, HUGE)))
        return scores.through(scale.to_reliability)


@dataclass(frozen=True)
class Envelope(Bounds):
    """The widest of several bounds, for a location that a few failures cannot pin down."""

    others: tuple[Bounds, ...]

    def around(self, of_model: Figure[Distribution]) -> Interval:
        intervals = [super().around(of_model), *(each.around(of_model) for each in self.others)]
        lowers, uppers = zip(*intervals, strict=True)
        return Interval(figure(np.min(lowers, axis=0)), figure(np.max(uppers, axis=0)))

    def take(self, items: IntArray) -> Self:
        return replace(super().take(items), others=tuple(each.take(items) for each in self.others))


def one_term_at_a_time(model: Callable[[int, int], Model]) -> tuple[Model, tuple[tuple[Model, Model], ...]]:
    """The middle and the pairs of a model in two terms. `model` gets the row of each term's limits."""
    by_first = (model(LOW, MIDDLE), model(HIGH, MIDDLE))
    by_second = (model(MIDDLE, LOW), model(MIDDLE, HIGH))
    return model(MIDDLE, MIDDLE), (by_first, by_second)


def limit_shares(level: float) -> FloatArray:
    """Rows: the chance of falling below the lower limit, the median and the upper limit."""
    return np.array([[(1 - level) / 2], [0.5], [(1 + level) / 2]])


def gamma_points(count: FloatArray, level: float) -> FloatArray:
    """Rows: the lower limit, the median and the upper limit of a sum of `count` unit exponentials."""
    counts, place = np.unique(only(count > 0, count), return_inverse=True)  # it is slow, and counts repeat
    return special.gammaincinv(counts, limit_shares(level))[:, place]
