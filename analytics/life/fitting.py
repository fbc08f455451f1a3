"""Fitting one family of life distributions to a batch of items."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arrays import FloatArray, TextArray, check_level, one_of, only
from ..numerics.results import Columns, as_columns, figure, with_bounds
from . import regression
from .bounds import Bounds
from .distribution import Distribution
from .families import DEFAULT_NAMES, PARAMETERS
from .families.family import Family, Likeliest
from .families.registry import family_named
from .fitted import Fitted, aicc, problems, usable
from .goodness import Goodness
from .likelihood import Peak, log_likelihood
from .ranks import PLOTTING_POSITIONS, Points, plot_points, survival_steps
from .samples import Samples, Times, batch

DISTRIBUTIONS = DEFAULT_NAMES
METHODS = ("mle", "rank-regression-x", "rank-regression-y")
_LEVEL_SHARES = 1e-4  # plotting positions this close together are the same


@dataclass(frozen=True)
class Fit(Fitted):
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

    @property
    def family(self) -> Family:
        return family_named(self.distribution)

    @cached_property
    def points(self) -> Points:
        positions = self.plotting_positions
        return self.lives.remembered(f"{positions} points", lambda: plot_points(self.lives, positions))

    @cached_property
    def index_of_fit(self) -> FloatArray:
        """Pearson's r of the failures on the family's probability paper."""
        failures = self.points.failures
        x, y = self.family.paper(self.model.take(failures.item), failures.hours, self.points.share)
        return figure(regression.index_of_fit(failures, x, y))

    @cached_property
    def ks_distance(self) -> FloatArray:
        """The greatest distance between the model and the Kaplan-Meier curve, at the failures."""
        steps = self.lives.remembered("steps", lambda: survival_steps(self.lives.ordered))
        surviving = 1 - self._failed_shares
        return figure(
            self.points.failures.largest(np.maximum(steps.before - surviving, surviving - steps.after))
        )

    @cached_property
    def plot_error(self) -> FloatArray:
        """The mean distance between the model and the plotting positions."""
        return figure(self.points.failures.mean(np.abs(self._failed_shares - self.points.share)))

    @cached_property
    def goodness(self) -> Goodness:
        """Whether the family fits. The tests estimate its parameters their own way, whatever the method."""
        return self.family.goodness(self.lives, self._likeliest.model)

    def bounds(self, level: float = 0.9) -> Bounds:
        """Two-sided, and from the likelihood whatever the method."""
        check_level(level)
        if level not in self._bounds:
            self._bounds[level] = self.family.bounds(self.lives, self.model, self._likeliest, level)
        return self._bounds[level]

    def table(self, level: float = 0.9) -> Columns:
        """A row per item, with bounds at `level`. Every family has the same columns."""
        bounded = self.bounds(level).table()
        columns: dict[str, Any] = {
            "item": self.lives.labels,
            "distribution": self.distribution,
            "method": self.method,
            "problem": self.problem,
        }
        for name in (*PARAMETERS, "mean", "b10"):
            columns |= with_bounds(name, np.nan, (np.nan, np.nan))
        tests = self.goodness
        return as_columns(
            columns
            | bounded
            | {
                "log_likelihood": self.log_likelihood,
                "aicc": self.aicc,
                "index_of_fit": self.index_of_fit,
                "ks_distance": self.ks_distance,
                "plot_error": self.plot_error,
                "test": tests.name,
                "test_statistic": tests.test.statistic,
                "test_low": tests.test.low,
                "test_high": tests.test.high,
                "test_p": tests.test.p,
                "anderson_darling": tests.anderson_darling.statistic,
                "anderson_darling_p": tests.anderson_darling.p,
            }
        )

    def forget(self) -> None:
        """Drop what has been remembered of each life, to save memory. The tests and the bounds stay."""
        self.lives.forget()
        for name in ("points", "_failed_shares"):
            vars(self).pop(name, None)

    def _caption(self) -> str:
        return f"{self.distribution} by {self.method}, with 90% bounds"

    def _shown(self) -> Columns:
        return as_columns(
            {"item": self.lives.labels, "problem": self.problem}
            | self.bounds().table()
            | {"log_likelihood": self.log_likelihood, f"{self.goodness.name}_p": self.goodness.test.p}
        )

    @cached_property
    def _failed_shares(self) -> FloatArray:
        failures = self.points.failures
        return self.model.take(failures.item).unreliability(failures.hours)

    @cached_property
    def _likeliest(self) -> Likeliest:
        if self.method == "mle":
            return Likeliest(self.model, self.peak)
        return self.family.likeliest(self.lives, self.plotting_positions)


def fit(samples: Times, distribution: str, method: str = "mle", plotting_positions: str = "benard") -> Fit:
    """Fit one family, allowing for suspensions, late entry and failures found at inspections."""
    family = family_named(distribution)
    one_of(method, METHODS)
    one_of(plotting_positions, PLOTTING_POSITIONS)
    samples = batch(samples)
    parameters = len(family.parameter_names)
    problem = samples.remembered(f"problems of {parameters}", lambda: problems(samples, parameters))
    lives = samples.remembered(f"lives for {parameters}", lambda: usable(samples, problem))
    if method == "mle":
        model, peak = family.likeliest(lives, plotting_positions)
    else:
        points = plot_points(lives, plotting_positions)
        if parameters > 1 and lives.has_intervals.any():
            # Turnbull's curve may give all the failures one position, and no line goes through that.
            is_level = lives.has_intervals & (points.failures.spread(points.share) < _LEVEL_SHARES)
            points = plot_points(lives.among(~is_level), plotting_positions)
        model = family.regress(points, on_x=method == "rank-regression-x")
        peak = None

    is_fitted = model.is_usable
    model = model.unchecked(*(only(is_fitted, values) for values in model.parameters.values()))
    problem = np.where((problem == "") & ~is_fitted, "no_convergence", problem)
    lives = lives.among(is_fitted)
    score = log_likelihood(lives, model)
    criterion = aicc(score, parameters, lives.failures)
    return Fit(distribution, method, model, score, criterion, problem, lives, plotting_positions, peak)
