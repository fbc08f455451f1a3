"""Two-sided confidence bounds that keep their level with few failures.

A model is written in terms whose estimates are nearly independent. Each term gets the limits of its own
small-sample distribution. A figure is worked out with one term at a time at its limits, and the
shifts on each side add as squares (the method of variance estimates recovery).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import FloatArray, IntArray, as_floats, divide
from .likelihood import AT_PEAK, Peak
from .models import Distribution, Exponential, Exponential2, Lognormal, Normal, Parametric, Weibull, Weibull3
from .samples import Samples

Model = TypeVar("Model", bound=Parametric)


class Interval(NamedTuple):
    lower: FloatArray
    upper: FloatArray


@dataclass(frozen=True)
class Limits(Generic[Model]):
    estimate: Model
    middle: Model  # with every term at its median
    pairs: tuple[tuple[Model, Model], ...]  # with one term at each of its limits

    def around(self, figure: Callable[[Model], FloatArray]) -> Interval:
        """Bounds on a figure that is about linear in the terms. They always hold the estimate."""
        with np.errstate(all="ignore"):  # with two failures, a limit can lie beyond any float
            middle, estimate = figure(self.middle), figure(self.estimate)
            shifts = [(figure(low) - middle, figure(high) - middle) for low, high in self.pairs]
            down = np.sqrt(sum(np.minimum(np.minimum(*each), 0.0) ** 2 for each in shifts))
            up = np.sqrt(sum(np.maximum(np.maximum(*each), 0.0) ** 2 for each in shifts))
            return Interval(np.minimum(middle - down, estimate), np.maximum(middle + up, estimate))

    def take(self, items: IntArray) -> Self:
        pairs = tuple((low.take(items), high.take(items)) for low, high in self.pairs)
        return replace(self, estimate=self.estimate.take(items), middle=self.middle.take(items), pairs=pairs)

    def around_positive(self, figure: Callable[[Model], FloatArray]) -> Interval:
        lower, upper = self.around(lambda model: np.log(figure(model)))
        with np.errstate(over="ignore"):
            return Interval(np.exp(lower), np.exp(upper))


@dataclass(frozen=True)
class Bounds(Limits[Distribution]):
    """Of a life distribution. Each method gives `lower` and `upper`."""

    def parameter(self, name: str) -> Interval:
        around = self.around if name in ("mu", "location") else self.around_positive
        return around(lambda model: model.parameters[name])

    @property
    def mean(self) -> Interval:
        return self._of_age(lambda model: model.mean)

    def quantile(self, share: ArrayLike) -> Interval:
        return self._of_age(lambda model: model.quantile(share))

    def reliability(self, hours: ArrayLike) -> Interval:
        def log_hazard(model: Distribution) -> FloatArray:
            return np.log(np.clip(-model.log_reliability(as_floats(hours)), 1e-300, 1e300))

        if isinstance(self.estimate, Weibull | Exponential):
            least, most = self.around(log_hazard)
            return Interval(*(np.exp(-np.exp(np.minimum(each, 700.0))) for each in (most, least)))
        if isinstance(
            self.estimate, Weibull3 | Exponential2
        ):  # before the location, no hazard has a logarithm
            least, most = self.around(lambda model: np.exp(log_hazard(model) / 3))
            return Interval(*(np.exp(-(np.clip(each, 0.0, 10.0) ** 3)) for each in (most, least)))
        lower, upper = self.around(lambda model: special.ndtri_exp(-np.exp(log_hazard(model))))
        return Interval(special.ndtr(lower), special.ndtr(upper))

    def _of_age(self, age: Callable[[Distribution], FloatArray]) -> Interval:
        around = self.around if isinstance(self.estimate, Normal | Exponential2) else self.around_positive
        return around(age)


def gamma_points(count: FloatArray, level: float) -> FloatArray:
    """Rows: the lower limit, the median and the upper limit of a sum of `count` unit exponentials."""
    counts, place = np.unique(
        np.where(count > 0, count, np.nan), return_inverse=True
    )  # it is slow, and counts repeat
    return special.gammaincinv(counts, _shares(level))[:, place]


def _shares(level: float) -> FloatArray:
    return np.array([[(1 - level) / 2], [0.5], [(1 + level) / 2]])


def exponential_bounds(estimate: Distribution, lives: Samples, level: float) -> Bounds:
    """The chi-square bounds, which are exact for complete samples."""
    low, middle, high = map(Exponential, lives.sum(lives.hours) / gamma_points(lives.failures, level))
    return Bounds(estimate, middle, ((low, high),))


def exponential2_bounds(estimate: Distribution, lives: Samples, level: float) -> Bounds:
    failures = lives.where(lives.failed)
    first, spare = failures.smallest(failures.hours), lives.failures - 1
    total = lives.sum(np.maximum(lives.hours - first[lives.item], 0.0))
    scale = total / gamma_points(spare, level)
    # How long before the first failure the location lies.
    lead = divide(total, lives.sum(lives.hours >= first[lives.item])) * (
        _shares(level) ** -divide(1.0, spare) - 1
    )
    location = np.maximum(first - lead, 0.0)
    by_scale = (Exponential2(scale[0], location[1]), Exponential2(scale[2], location[1]))
    by_location = (Exponential2(scale[1], location[0]), Exponential2(scale[1], location[2]))
    return Bounds(estimate, Exponential2(scale[1], location[1]), (by_scale, by_location))


def peak_bounds(
    estimate: Distribution, distribution: str, peak: Peak, failures: FloatArray, level: float
) -> Bounds:
    """The terms are the spread, and the location on the ridge of the likelihood.

    A power of the spread follows a gamma distribution, with the power set by the likelihood's curvature.
    That is exact for a complete normal sample, and for a Weibull with nearly every life suspended.
    """
    power = np.clip(divide(1.0, failures * peak.log_spread_variance), 0.2, 5.0)
    spread = peak.spread * (failures / power / gamma_points((failures - 1) / power, level)) ** (1 / power)
    score = special.ndtri(_shares(level)) * np.sqrt(peak.location_variance)
    if distribution == "weibull":  # its rate, at a given shape, is that of an exponential
        score = -np.log(gamma_points(failures, level) / failures)
    # Student's limits allow for the unknown spread; taking its median already makes up about half of that.
    student = special.stdtrit(power * (failures - 1) / 2, (1 + level) / 2) / special.ndtri((1 + level) / 2)
    shift = spread[1] * (score[1] + (score - score[1]) * np.sqrt(student))

    def model(location_at: int, spread_at: int) -> Distribution:
        location = peak.location + peak.ridge * (spread[spread_at] - peak.spread) + shift[location_at]
        if not isinstance(estimate, Normal | Lognormal):
            location = np.clip(location, -600.0, 600.0)
        return AT_PEAK[distribution](location, spread[spread_at])

    return Bounds(estimate, model(1, 1), ((model(0, 1), model(2, 1)), (model(1, 0), model(1, 2))))


@dataclass(frozen=True)
class Envelope(Bounds):
    """The widest of several bounds, for a location that a few failures cannot pin down."""

    others: tuple[Bounds, ...]

    def around(self, figure: Callable[[Distribution], FloatArray]) -> Interval:
        lowers, uppers = zip(
            super().around(figure), *(each.around(figure) for each in self.others), strict=True
        )
        return Interval(np.min(lowers, axis=0), np.max(uppers, axis=0))

    def take(self, items: IntArray) -> Self:
        return replace(super().take(items), others=tuple(each.take(items) for each in self.others))


def shifted_bounds(estimate: Distribution, since: Bounds, location: FloatArray) -> Bounds:
    """Of a three-parameter Weibull, from those of the lives since a given location."""

    def shifted(model: Distribution) -> Distribution:
        return Weibull3(**model.parameters, location=location)

    return Bounds(
        estimate, shifted(since.middle), tuple((shifted(low), shifted(high)) for low, high in since.pairs)
    )
