"""What a family of life distributions must be able to do, and the parts that most families share."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ...numerics.arrays import LARGEST_EXPONENT, BoolArray, FloatArray, overlay
from .. import goodness, regression, surfaces
from ..bounds import HIGH, MIDDLE, NORMAL_SCORE, Bounds, HazardScale, limit_shares, one_term_at_a_time
from ..distribution import Distribution
from ..goodness import Goodness
from ..likelihood import Peak
from ..ranks import Points
from ..samples import Samples
from ..significance import Null, Test
from ..spread_limits import spread_limits, spread_power


class Likeliest(NamedTuple):
    model: Distribution
    peak: Peak | None  # for a family in a location and a spread


class Family(ABC):
    """How to fit one kind of model, plot it, bound it and test it.

    The lives that it gets are valid, and each item that has any has a different failure for each parameter.
    An item without lives, or whose search does not settle, gets NaN.
    """

    model: type[Distribution]
    test_name = "anderson_darling"
    has_log_paper = False  # the x of its paper is the logarithm of the time since any location
    least_failures_to_test = goodness.LEAST_FAILURES

    @property
    def parameter_names(self) -> list[str]:
        return [field.name for field in fields(self.model)]

    @abstractmethod
    def likeliest(self, lives: Samples, plotting_positions: str = "benard") -> Likeliest:
        """By maximum likelihood. The plotting positions matter only where a plot must settle a parameter."""

    @abstractmethod
    def regress(self, points: Points, on_x: bool) -> Distribution:
        """By least squares on the paper, in time (`on_x`) or in probability."""

    @abstractmethod
    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The x and y of ages and shares failed, on the paper on which the model is a straight line."""

    @abstractmethod
    def bounds(self, lives: Samples, estimate: Distribution, likeliest: Likeliest, level: float) -> Bounds:
        """From the likelihood. They also hold the estimate, which may be that of a regression."""

    def goodness(self, lives: Samples, likeliest: Distribution) -> Goodness:
        lives = goodness.testable(lives, likeliest, self.least_failures_to_test)
        complete = goodness.completed(lives, likeliest)
        shares = self.shares(complete)
        overall = self.null.test(goodness.anderson_darling(complete, shares), complete.failures)
        own = self.own_test(lives, complete, shares)
        return Goodness(
            self.test_name, own or overall, overall.among(lives.failures >= goodness.LEAST_FAILURES)
        )

    def own_test(self, lives: Samples, complete: Samples, shares: FloatArray) -> Test | None:
        """The test that the textbooks give for this family, if there is one."""
        return None

    def shares(self, complete: Samples) -> FloatArray:
        """F at each time of a complete sample, under the model estimated from those times."""
        return self.likeliest(complete).model.take(complete.item).unreliability(complete.hours)

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> FloatArray:
        """Lives of a typical member, from which the limits of the tests are simulated."""
        return random.standard_exponential(size)

    @cached_property
    def null(self) -> Null:
        return Null(
            f"anderson_darling-{self.model.__name__}",
            self.draw,
            lambda complete: goodness.anderson_darling(complete, self.shares(complete)),
        )


class LocationAndSpread(Family):
    """A family in two terms: a location on the axis of time or of ln(time), and a spread along it.

    `model` and `at` are all that it needs. The rest may be replaced by something faster or more exact.
    """

    is_logarithmic = True
    has_log_paper = True
    hazard_scale: HazardScale = NORMAL_SCORE
    standard: surfaces.Standard | None = None  # makes the fits of awkward lives faster

    @abstractmethod
    def at(self, location: FloatArray, spread: FloatArray) -> Distribution:
        """The model with these terms. Make it with `unchecked`, for a search may try any."""

    def axis(self, hours: FloatArray) -> FloatArray:
        return np.log(hours) if self.is_logarithmic else hours

    # Likelihood.

    def likeliest(self, lives: Samples, plotting_positions: str = "benard") -> Likeliest:
        needs_search = self.needs_search(lives)
        peak = self.plain_peak(lives.among(~needs_search))
        if needs_search.any():
            items = np.flatnonzero(needs_search)
            peak = overlay(
                peak, items, self.searched_peak(lives if needs_search.all() else lives.of_items(items))
            )
        with np.errstate(over="ignore"):
            return Likeliest(self.at(peak.location, peak.spread), peak)

    def needs_search(self, lives: Samples) -> BoolArray:
        """The items whose lives are beyond `plain_peak`."""
        return lives.has_late_entry | lives.has_intervals

    def plain_peak(self, lives: Samples) -> Peak:
        return self.searched_peak(lives)

    def searched_peak(self, lives: Samples) -> Peak:
        location, spread = self.start(lives)
        return surfaces.peak_of(self.surface(lives, location), spread)

    def start(self, lives: Samples) -> tuple[FloatArray, FloatArray]:
        """A location and a spread from which to search."""
        return surfaces.rough_terms(lives, self.axis)

    def surface(self, lives: Samples, centre: FloatArray) -> surfaces.LifeSurface:
        if self.standard is None:
            return surfaces.LifeSurface(lives, centre, self.at)
        return surfaces.StandardSurface(lives, centre, self.at, self.axis, self.standard)

    # Paper.

    @cached_property
    def typical(self) -> Distribution:
        return self.at(np.zeros(1), np.ones(1))

    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return self.axis(hours), self.paper_scale(share)

    def paper_scale(self, share: FloatArray) -> FloatArray:
        return self.axis(self.typical.quantile(share))

    def regress(self, points: Points, on_x: bool) -> Distribution:
        x = self.axis(points.failures.hours)
        location, spread = regression.line(points.failures, x, self.paper_scale(points.share), on_x)
        with np.errstate(over="ignore"):
            return self.at(location, spread)

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> FloatArray:
        return self.typical.age_at(-random.standard_exponential(size))

    # Bounds.

    def bounds(self, lives: Samples, estimate: Distribution, likeliest: Likeliest, level: float) -> Bounds:
        """The terms are the spread, and the location on the ridge of the likelihood."""
        model, peak = likeliest
        assert peak is not None
        ridge = spread_limits(lives, model, peak, self.surface, level)
        score = self.location_scores(lives, peak, ridge.ended_by_failures, level)
        # Student's limits allow for the unknown spread; taking its median already makes up about half of that.
        upper_share = limit_shares(level)[HIGH]
        degrees = spread_power(peak, lives.failures) * (lives.failures - 1) / 2
        student = special.stdtrit(degrees, upper_share) / special.ndtri(upper_share)
        widening = student ** (ridge.ended_by_failures / 2)
        shift = ridge.spread[MIDDLE] * (score[MIDDLE] + (score - score[MIDDLE]) * widening)

        def model_at(location_row: int, spread_row: int) -> Distribution:
            location = ridge.location[spread_row] + shift[location_row]
            if self.is_logarithmic:
                location = np.clip(location, -LARGEST_EXPONENT, LARGEST_EXPONENT)
            return self.at(location, ridge.spread[spread_row])

        middle, pairs = one_term_at_a_time(model_at)
        return Bounds(
            estimate, middle, pairs, hazard_scale=self.hazard_scale, has_linear_ages=not self.is_logarithmic
        )

    def location_scores(
        self, lives: Samples, peak: Peak, ended_by_failures: FloatArray, level: float
    ) -> FloatArray:
        """Rows: the limits and the median of the location at a given spread, in spreads from the peak."""
        return np.asarray(special.ndtri(limit_shares(level)) * np.sqrt(peak.location_variance))
