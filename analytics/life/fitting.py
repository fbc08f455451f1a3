"""Fitting one family of life distributions to a batch of items."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..numerics.arrays import FloatArray, TextArray, check_level, divide, one_of
from . import regression
from .bounds import Bounds, Envelope, exponential2_bounds, exponential_bounds, peak_bounds, shifted_bounds
from .goodness import Goodness, goodness
from .likelihood import Peak, likeliest, log_likelihood
from .models import FAMILIES, Distribution, Exponential2, Weibull3, parameter_names
from .ranks import PLOTTING_POSITIONS, Points, plot_points, survival_steps
from .samples import Samples, Times, batch

DISTRIBUTIONS = ("weibull", "lognormal", "normal", "exponential")  # the candidates unless others are named
METHODS = ("mle", "rank-regression-x", "rank-regression-y")
_UNSHIFTED = {"weibull3": "weibull", "exponential2": "exponential"}


@dataclass(frozen=True)
class Fit:
    """One family fitted to every item. Where `problem` is not empty, the item's figures are NaN."""

    distribution: str
    method: str
    model: Distribution
    log_likelihood: FloatArray
    aicc: FloatArray  # inf where there are too few failures to judge this many parameters
    problem: TextArray  # invalid_time, no_failures, too_few_failures or no_convergence
    lives: Samples = field(repr=False)  # of the items that were fitted
    plotting_positions: str = field(repr=False)
    peak: Peak | None = field(repr=False)  # of the likelihood, where the fit has found it
    _bounds: dict[float, Bounds] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def index_of_fit(self) -> FloatArray:
        """Pearson's r of the failures on the family's probability paper."""
        return regression.index_of_fit(self._points, self.distribution, self.model)

    @cached_property
    def ks_distance(self) -> FloatArray:
        """The greatest distance between the model and the Kaplan-Meier curve, at the failures."""
        before, after = survival_steps(self.lives.ordered)
        surviving = 1 - self._failed_shares
        return self._points.failures.largest(np.maximum(before - surviving, surviving - after))

    @cached_property
    def plot_error(self) -> FloatArray:
        """The mean distance between the model and the plotting positions."""
        return self._points.failures.mean(np.abs(self._failed_shares - self._points.share))

    @cached_property
    def goodness(self) -> Goodness:
        """Whether the family fits. The tests estimate its parameters their own way, whatever the method."""
        lives, model, _ = self._likeliest
        return goodness(lives.ordered, _UNSHIFTED.get(self.distribution, self.distribution), model)

    def bounds(self, level: float = 0.9) -> Bounds:
        """Two-sided, and from the likelihood whatever the method."""
        check_level(level)
        if level not in self._bounds:
            self._bounds[level] = self._bounds_at(level)
        return self._bounds[level]

    def _bounds_at(self, level: float) -> Bounds:
        if self.distribution == "exponential2":
            return exponential2_bounds(self.model, self.lives, level)
        if self.distribution == "weibull3":
            locations = (
                self.model.parameters["location"],
                *(_first_failure(self.lives) * at for at in (0, 0.99)),
            )
            own, *others = (self._weibull3_bounds(location, level) for location in locations)
            return Envelope(**vars(own), others=tuple(others))
        lives, _, peak = self._likeliest
        if peak is None:
            return exponential_bounds(self.model, lives, level)
        return peak_bounds(self.model, self.distribution, peak, lives.failures, level)

    def _weibull3_bounds(self, location: FloatArray, level: float) -> Bounds:
        since = fit(_since(self.lives, location), "weibull").bounds(level)
        return shifted_bounds(self.model, since, location)

    @cached_property
    def _points(self) -> Points:
        return plot_points(self.lives, self.plotting_positions)

    @cached_property
    def _failed_shares(self) -> FloatArray:
        failures = self._points.failures
        return self.model.take(failures.item).unreliability(failures.hours)

    @cached_property
    def _likeliest(self) -> tuple[Samples, Distribution, Peak | None]:
        """The lives since any location, and the model of greatest likelihood for them."""
        if self.distribution in _UNSHIFTED:
            is_exponential = self.distribution == "exponential2"
            location = _first_failure(self.lives) if is_exponential else self.model.parameters["location"]
            lives = _since(self.lives, location)
            return lives, *likeliest(lives, _UNSHIFTED[self.distribution])
        if self.method == "mle":
            return self.lives, self.model, self.peak
        return self.lives, *likeliest(self.lives, self.distribution)


def fit(samples: Times, distribution: str, method: str = "mle", plotting_positions: str = "benard") -> Fit:
    """Fit one family, with suspensions as right-censored times."""
    one_of(distribution, FAMILIES)
    one_of(method, METHODS)
    one_of(plotting_positions, PLOTTING_POSITIONS)
    samples, parameters = batch(samples), len(parameter_names(distribution))
    problem = _problems(samples, parameters)
    lives = samples.where((problem == "")[samples.item] & (samples.hours > 0))
    model, peak = _estimate(lives, distribution, method, plotting_positions)
    fitted = np.isfinite(sum(model.parameters.values()))
    model = type(model)(*(np.where(fitted, values, np.nan) for values in model.parameters.values()))
    problem = np.where((problem == "") & ~fitted, "no_convergence", problem)
    lives = lives.where(fitted[lives.item])
    score = log_likelihood(lives, model)
    # Failures count as the sample size: suspensions say little about a distribution's shape.
    spare = lives.failures - parameters - 1
    correction = np.where(spare > 0, divide(2.0 * parameters * (parameters + 1), spare), np.inf)
    aicc = 2 * parameters - 2 * score + correction
    return Fit(distribution, method, model, score, aicc, problem, lives, plotting_positions, peak)


def _problems(samples: Samples, parameters: int) -> TextArray:
    valid = np.isfinite(samples.hours) & np.where(samples.failed, samples.hours > 0, samples.hours >= 0)
    failures = samples.where(valid & samples.failed)
    # Each parameter needs a time of its own, and times that differ only by rounding are the same.
    enough = np.ones(samples.items, np.bool_)
    if parameters > 1:
        first, last = failures.smallest(failures.hours), failures.largest(failures.hours)
        above, below = first * (1 + 1e-9), last * (1 - 1e-9)
        enough = last > above
        if parameters > 2:
            enough = (
                failures.sum(
                    (failures.hours > above[failures.item]) & (failures.hours < below[failures.item])
                )
                > 0
            )
    return np.select(
        [samples.sum(~valid) > 0, failures.counts == 0, ~enough],
        ["invalid_time", "no_failures", "too_few_failures"],
        "",
    )


def _estimate(
    lives: Samples, distribution: str, method: str, positions: str
) -> tuple[Distribution, Peak | None]:
    if method == "mle" and distribution not in _UNSHIFTED:
        return likeliest(lives, distribution)
    if method == "mle" and distribution == "exponential2":
        since = _since(lives, first := _first_failure(lives))
        return Exponential2(divide(since.sum(since.hours), lives.failures), first), None
    points, on_x = plot_points(lives, positions), method == "rank-regression-x"
    if distribution != "weibull3":
        return regression.regress(points, distribution, on_x, points.failures.hours), None
    # Its likelihood grows without end as the location nears the first failure, so the plot sets the location.
    location = regression.weibull_location(points)
    if method == "mle":
        line, _ = likeliest(_since(lives, location), "weibull")
    else:
        line = regression.regress(
            points, "weibull", on_x, points.failures.hours - location[points.failures.item]
        )
    return Weibull3(**line.parameters, location=location), None


def _first_failure(lives: Samples) -> FloatArray:
    failures = lives.where(lives.failed)
    return failures.smallest(failures.hours)


def _since(lives: Samples, location: FloatArray) -> Samples:
    hours = lives.hours - location[lives.item]
    return lives.with_hours(hours).where(hours > 0)
