"""Life models made of others: competing modes, two populations, and a share that never fails."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from ..numerics.arrays import HUGE, TINY, FloatArray, IntArray, only, shares
from ..numerics.quadrature import RunningArea
from ..numerics.results import figure
from ..numerics.search import root_of_falling
from .distribution import Distribution, LifeModel

# The cumulative hazards of each mode at which the integral of R is cut into smooth pieces.
_BREAK_HAZARDS = np.exp(np.r_[-18, -14, -11, -8, -6:0, 0:4:0.5])[:, np.newaxis]


@dataclass(frozen=True)
class Compound(Distribution):
    """Its parameters are its share, if it has one, and those of its parts, numbered from 1."""

    fractions = ("share",)

    def __post_init__(self) -> None:
        if hasattr(self, "share"):
            object.__setattr__(self, "share", figure(shares(self.share, "A share")[()]))

    @property
    def parts(self) -> Sequence[Any]:
        raise NotImplementedError

    @property
    def parameters(self) -> dict[str, FloatArray]:
        named = {"share": self.share} if hasattr(self, "share") else {}
        for number, part in enumerate(self.parts, start=1):
            suffix = f"_{number}" if len(self.parts) > 1 else ""
            named |= {name + suffix: values for name, values in part.parameters.items()}
        return named


@dataclass(frozen=True)
class CompetingModes(Compound):
    """The first of several independent modes ends the life, so R is the product of theirs."""

    modes: Sequence[LifeModel]

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))
        if not self.modes:
            raise ValueError("Give at least one mode")

    @property
    def parts(self) -> Sequence[Any]:
        return self.modes

    def take(self, items: IntArray) -> Self:
        return replace(self, modes=[mode.take(items) for mode in self.parts])

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        hours = np.minimum(
            hours, HUGE
        )  # a mode with an infinite scale then adds nothing, even at an infinite age
        with np.errstate(over="ignore"):
            return np.asarray(sum(mode.log_reliability(hours) for mode in self.modes))

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            hazards = [mode.log_hazard(hours) for mode in self.modes]
            # A mode that never happens has no hazard, though its formula may give NaN.
            total = reduce(np.logaddexp, (np.where(np.isnan(each), -np.inf, each) for each in hazards))
        return only(~np.isnan(self.log_reliability(hours)), total)

    def log_density(self, hours: FloatArray) -> FloatArray:
        return self.log_hazard(hours) + self.log_reliability(hours)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(invalid="ignore"):
            soonest = reduce(np.fmin, (mode.age_at(log_reliability) for mode in self.modes))
        return _solved_age(self, log_reliability, soonest)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._area.until(hours)

    @cached_property
    def _area(self) -> RunningArea:
        with np.errstate(over="ignore"):
            ages = np.broadcast_arrays(*(mode.age_at(-_BREAK_HAZARDS) for mode in self.modes))
        end = np.clip(np.min([each[-1] for each in ages], axis=0), 0.0, HUGE)
        breaks = np.sort(np.clip(np.concatenate([np.zeros_like(ages[0][:1]), *ages]), 0.0, end), axis=0)
        return RunningArea(lambda hours: np.exp(self.log_reliability(hours)), breaks)


@dataclass(frozen=True)
class Mixture(Compound):
    """Two populations: this share of the items follows the first model, and the rest the second."""

    share: FloatArray
    first: Distribution
    second: Distribution

    @property
    def parts(self) -> Sequence[Any]:
        return self.first, self.second

    def take(self, items: IntArray) -> Self:
        return type(self)(_taken(self.share, items), self.first.take(items), self.second.take(items))

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        first, second = self.first.log_reliability(hours), self.second.log_reliability(hours)
        failed = -self.share * np.expm1(first) - (1 - self.share) * np.expm1(second)
        return np.where(failed < 0.5, np.log1p(-np.minimum(failed, 0.5)), self._log_of_mix(first, second))

    def log_density(self, hours: FloatArray) -> FloatArray:
        return self._log_of_mix(self.first.log_density(hours), self.second.log_density(hours))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        latest = np.maximum(self.first.age_at(log_reliability), self.second.age_at(log_reliability))
        return _solved_age(self, log_reliability, latest)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        first, second = self.first.mean_hours_until(hours), self.second.mean_hours_until(hours)
        return self.share * first + (1 - self.share) * second

    def _log_of_mix(self, first: FloatArray, second: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):  # a share of 0 or 1, or an item without a model
            return np.logaddexp(np.log(self.share) + first, np.log1p(-self.share) + second)


@dataclass(frozen=True)
class LimitedPopulation(Compound):
    """Only this share of the items can fail, by the model. The rest never do, so the mean life is infinite."""

    share: FloatArray
    failing: Distribution

    @property
    def parts(self) -> Sequence[Any]:
        return (self.failing,)

    def take(self, items: IntArray) -> Self:
        return type(self)(_taken(self.share, items), self.failing.take(items))

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):  # with a share of 1, R reaches 0
            return np.log1p(self.share * np.expm1(self.failing.log_reliability(hours)))

    def log_density(self, hours: FloatArray) -> FloatArray:
        return np.log(self.share) + self.failing.log_density(hours)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):
            failed_of_share = np.minimum(-np.expm1(log_reliability) / self.share, 1.0)
            return self.failing.age_at(np.log1p(-failed_of_share))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        never_failing = (1 - self.share) * np.where(self.share == 1, 0.0, hours)
        return np.asarray(self.share * self.failing.mean_hours_until(hours) + never_failing)


def _taken(values: FloatArray, items: IntArray) -> FloatArray:
    return values[items] if np.ndim(values) else values


def _solved_age(model: LifeModel, log_reliability: FloatArray, guess: FloatArray) -> FloatArray:
    """By Newton's method on Weibull paper, where most models are nearly straight. A guess of 0 or inf stands."""
    is_searched = np.isfinite(guess) & (guess > 0) & (log_reliability < 0)
    wanted = np.log(np.clip(-log_reliability, TINY, HUGE))

    def shortfall(log_age: FloatArray) -> tuple[FloatArray, FloatArray]:
        with np.errstate(all="ignore"):
            age = np.exp(log_age)
            log_cumulative = np.log(np.clip(-model.log_reliability(age), TINY, HUGE))
            return wanted - log_cumulative, -np.exp(log_age + model.log_hazard(age) - log_cumulative)

    found = np.exp(root_of_falling(shortfall, np.log(only(is_searched, guess))))
    return np.where(is_searched, found, np.where(log_reliability == 0, np.minimum(guess, 0.0), guess))
