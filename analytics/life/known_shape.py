"""A Weibull whose shape is known from elsewhere (Weibayes). It needs only one failure, and has a bound with none."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import HUGE, FloatArray, TextArray, as_floats, check_level, divide, only, refuse
from ..numerics.results import Columns, as_columns, figure
from .bounds import HIGH, LOW, Bounds, Interval, gamma_points
from .distribution import Distribution
from .families import exponential
from .families.weibull import Weibull
from .fitted import Fitted, problems, usable
from .likelihood import log_likelihood
from .samples import Samples, Times, batch

_ENDLESS_SCALE = HUGE**0.5  # stands for no upper bound, and leaves room to work with


@dataclass(frozen=True)
class ScaleBounds(Bounds):
    """Only the scale is uncertain, so a figure's bounds are its values at the scale's."""

    def around(self, of_model: Callable[[Distribution], FloatArray]) -> Interval:
        ((shortest, longest),) = self.pairs
        with np.errstate(all="ignore"):
            first, second = of_model(shortest), of_model(longest)
        return Interval(figure(np.minimum(first, second)), figure(np.maximum(first, second)))

    def around_positive(self, of_model: Callable[[Distribution], FloatArray]) -> Interval:
        return self.around(of_model).through(
            lambda values: np.where(values > _ENDLESS_SCALE**0.5, np.inf, values)
        )


@dataclass(frozen=True)
class KnownShapeFit(Fitted):
    """With no failure, `model` takes the first to be just about to happen, which is a lower bound of 63%."""

    model: Weibull
    failures: FloatArray
    log_likelihood: FloatArray
    problem: TextArray  # invalid_time, or no_convergence if nothing was seen working
    known_failures: FloatArray = field(repr=False)  # fewer, where some were found at inspections
    lives: Samples = field(repr=False)

    def bounds(self, level: float = 0.9) -> Bounds:
        """Two-sided, so the lower bound at 0.8 is the one-sided bound at 90%. With no failure there is no upper one."""
        check_level(level)
        count = self.known_failures
        # Where the test ended at a time and not at a failure, the next failure may have been about to come.
        is_time_ended = self.lives.largest(self.lives.hours) > np.nan_to_num(
            self.lives.largest(self._failure_hours)
        )
        expected = np.where(self.failures > 0, count, 1.0)

        def at(hazard: FloatArray) -> FloatArray:
            with np.errstate(over="ignore"):
                return np.asarray(self.model.scale * divide(expected, hazard) ** (1 / self.model.shape))

        shortest = at(gamma_points(count + is_time_ended, level)[HIGH])
        longest = np.where(
            self.failures > 0, at(gamma_points(count, level)[LOW]), only(shortest > 0, _ENDLESS_SCALE)
        )
        pair = (Weibull.unchecked(self.model.shape, shortest), Weibull.unchecked(self.model.shape, longest))
        return ScaleBounds(self.model, self.model, (pair,))

    def table(self, level: float = 0.9) -> Columns:
        figures = self.bounds(level).table()
        del figures["shape_lower"], figures["shape_upper"]
        facts = {"item": self.lives.labels, "problem": self.problem, "failures": self.failures}
        return as_columns(facts | figures | {"log_likelihood": self.log_likelihood})

    @property
    def _failure_hours(self) -> FloatArray:
        return only(self.lives.failed, self.lives.hours)

    def _caption(self) -> str:
        return "weibull of a known shape, with 90% bounds"


def weibayes(samples: Times, shape: ArrayLike) -> KnownShapeFit:
    """Fit only the scale. Raised to the power of the shape, the lives are exponential."""
    samples = batch(samples)
    shape = as_floats(shape)
    if shape.size not in (1, samples.items):
        raise ValueError(f"{samples.items} items need one shape or {samples.items}, not {shape.size}")
    refuse(shape <= 0, shape, "The shape of a Weibull must be above 0, not {}")
    shape = np.broadcast_to(shape, samples.items)
    problem = problems(samples, 1)
    problem = np.where(problem == "no_failures", "", problem)
    lives = usable(samples, problem)

    unit = lives.largest(lives.hours)

    def raised(hours: FloatArray | None) -> FloatArray | None:
        return None if hours is None else (hours / unit[lives.item]) ** shape[lives.item]

    powers = replace(
        lives,
        hours=(lives.hours / unit[lives.item]) ** shape[lives.item],
        entry=raised(lives.entry),
        last_working=raised(lives.last_working),
    )
    exposure = powers.sum(powers.hours - powers.entry_hours)
    mean = np.where(lives.failures > 0, exponential.mean_life(powers), exposure)
    scale = unit * only(mean > 0, mean) ** (1 / shape)
    model = Weibull.unchecked(only(scale > 0, shape), scale)
    return KnownShapeFit(
        model,
        lives.failures,
        log_likelihood(lives, model),
        np.where((problem == "") & ~model.is_usable, "no_convergence", problem),
        exponential.known_failures(lives, model),
        lives,
    )
