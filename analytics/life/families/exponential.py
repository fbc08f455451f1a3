"""The exponential: R(t) = exp(-t / scale). Failures come at a constant rate, whatever the age."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import LARGEST_EXPONENT, FloatArray, divide, only
from ...numerics.search import root_of_falling
from .. import regression
from ..bounds import Bounds, gamma_points
from ..distribution import Distribution
from ..likelihood import hazard_unknown
from ..ranks import Points
from ..samples import Samples
from ..significance import Test, chi_square
from ..spread_limits import ran_to_failure, share_ended_by_failures
from .family import Family, Likeliest

_LEAST_KNOWN = 0.05  # of a failure; with less, a bound would leave the floats


@dataclass(frozen=True)
class Exponential(Distribution):
    scale: FloatArray  # the mean life

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return -hours / self.scale

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        return np.where(np.isnan(hours), np.nan, -np.log(self.scale))

    def log_density(self, hours: FloatArray) -> FloatArray:
        return -hours / self.scale - np.log(self.scale)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return -log_reliability * self.scale

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self.scale * self.unreliability(hours)


class ExponentialFamily(Family):
    model = Exponential
    test_name = "bartlett"
    least_failures_to_test = 3  # with one parameter, it needs one failure fewer than the others

    def likeliest(self, lives: Samples, plotting_positions: str = "benard") -> Likeliest:
        return Likeliest(Exponential.unchecked(mean_life(lives)), None)

    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return hours, -np.log1p(-share)

    def regress(self, points: Points, on_x: bool) -> Distribution:
        hazard = -np.log1p(-points.share)
        failures = points.failures
        return Exponential.unchecked(regression.slope_through_origin(failures, failures.hours, hazard, on_x))

    def bounds(self, lives: Samples, estimate: Distribution, likeliest: Likeliest, level: float) -> Bounds:
        """The chi-square bounds, exact for complete samples. A count in a fixed time takes Jeffreys's half."""
        count = known_failures(lives, likeliest.model)
        ended = share_ended_by_failures(lives, likeliest.model)
        added = np.where(ran_to_failure(lives, ended), 0.0, (1 - ended) / 2)
        scales = divide(likeliest.model.parameters["scale"] * count, gamma_points(count + added, level))
        low, middle, high = map(Exponential.unchecked, scales)
        return Bounds(estimate, middle, ((low, high),))

    def own_test(self, lives: Samples, complete: Samples, shares: FloatArray) -> Test:
        """Bartlett's. Null hypothesis: exponential. Lives too alike reject it, and so do lives too unlike."""
        count = complete.failures
        spread = np.log(complete.mean(complete.hours)) - complete.mean(np.log(complete.hours))
        return chi_square(2 * count * spread / (1 + divide(count + 1, 6 * count)), count - 1, two_sided=True)


def mean_life(lives: Samples) -> FloatArray:
    """Of greatest likelihood: the time watched over the number of failures, if their ages are known."""
    working = lives.sum(lives.working_hours - lives.entry_hours)
    mean = divide(working, lives.failures)
    if not lives.has_intervals.any():
        return mean
    found = lives.where(lives.is_interval)
    width = found.hours - found.working_hours
    exact_failures = lives.failures - found.failures

    def score(log_rate: FloatArray) -> tuple[FloatArray, FloatArray]:
        rate = np.exp(log_rate)
        hazard = np.minimum(rate[found.item] * width, LARGEST_EXPONENT)
        weight = hazard / np.expm1(hazard)
        value = exact_failures + found.sum(weight) - rate * working
        return value, found.sum(weight * (1 - hazard - weight)) - rate * working

    # Where none was ever seen working, any shorter life would be likelier.
    by_middles = only(
        lives.has_intervals & (working > 0), divide(lives.failures, working + found.sum(width) / 2)
    )
    return np.where(lives.has_intervals, np.exp(-root_of_falling(score, np.log(by_middles))), mean)


def known_failures(lives: Samples, model: Distribution) -> FloatArray:
    """How many failures of known age would say as much about the rate as these."""
    if not lives.has_intervals.any():
        return lives.failures
    known = lives.failures - lives.sum(hazard_unknown(lives, model))
    return np.where(lives.failures > 0, np.maximum(known, _LEAST_KNOWN), 0.0)


FAMILY = ExponentialFamily()
