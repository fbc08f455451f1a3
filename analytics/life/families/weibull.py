"""The Weibull: R(t) = exp(-(t / scale) ** shape). Above a shape of 1, the item wears out."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...numerics.arrays import LARGEST_EXPONENT, TINY, BoolArray, FloatArray, divide, pick
from ..bounds import LOG_HAZARD, gamma_points
from ..distribution import Distribution
from ..likelihood import Peak
from ..powers import Exposure
from ..samples import Samples
from ..significance import Test, f_ratio
from ..surfaces import Slopes
from .family import LocationAndSpread

_LARGEST_GAMMA_ARGUMENT = 100.0  # so that the mean of a very wide model stays a float


@dataclass(frozen=True)
class Weibull(Distribution):
    shape: FloatArray
    scale: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # far beyond a steep model's scale, R is 0
            return -((hours / self.scale) ** self.shape)

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        return np.asarray(np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, hours / self.scale))

    def log_density(self, hours: FloatArray) -> FloatArray:
        log_ratio = np.log(np.maximum(hours / self.scale, TINY))
        with np.errstate(over="ignore"):
            hazard = np.exp(self.shape * log_ratio)
        return np.asarray(np.log(self.shape / self.scale) + (self.shape - 1) * log_ratio - hazard)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):  # a very wide model's late ages are beyond any float
            return self.scale * (-log_reliability) ** (1 / self.shape)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        hazard = -self.log_reliability(hours)
        mean = self.scale * special.gamma(np.minimum(1 + 1 / self.shape, _LARGEST_GAMMA_ARGUMENT))
        # Where the hazard underflows, nothing has failed yet.
        return np.where(hazard < TINY, hours, mean * special.gammainc(1 / self.shape, hazard))


class _SmallestExtremeValue:
    """The distribution of shape * ln(t / scale)."""

    def log_reliability(self, z: FloatArray) -> Slopes:
        value = -np.exp(np.minimum(z, LARGEST_EXPONENT / 4))  # its square must stay a float
        return value, value, value

    def log_density(self, z: FloatArray) -> Slopes:
        hazard = np.exp(z)
        return z - hazard, 1 - hazard, -hazard


class WeibullFamily(LocationAndSpread):
    """The location is ln(scale), and the spread 1 / shape."""

    model = Weibull
    test_name = "mann"
    hazard_scale = LOG_HAZARD
    standard = _SmallestExtremeValue()

    def at(self, location: FloatArray, spread: FloatArray) -> Weibull:
        return Weibull.unchecked(1 / spread, np.exp(location))

    def needs_search(self, lives: Samples) -> BoolArray:
        return lives.has_intervals

    def plain_peak(self, lives: Samples) -> Peak:
        exposure = Exposure(lives)
        failures = lives.failures
        shape = exposure.likeliest_shape(divide(lives.sum(exposure.log_ends * lives.failed), failures))
        total, mean, variance = exposure.moments(shape)
        location = np.log(divide(total, failures)) / shape
        return Peak(
            location=location + np.log(exposure.longest_hours),
            spread=1 / shape,
            ridge=shape * (location - mean),
            location_variance=divide(1.0, failures),
            log_spread_variance=divide(1.0, failures * (1 + shape**2 * variance)),
        )

    def start(self, lives: Samples) -> tuple[FloatArray, FloatArray]:
        """The fit to the middles of the intervals, which is quick, and near."""
        middles = replace(lives, hours=(lives.working_hours + lives.hours) / 2, entry=None, last_working=None)
        near = self.plain_peak(middles)
        if np.isfinite(near.spread[lives.counts > 0]).all():
            return near.location, near.spread
        location, spread = np.where(
            np.isfinite(near.spread), (near.location, near.spread), super().start(lives)
        )
        return location, spread

    def location_scores(
        self, lives: Samples, peak: Peak, ended_by_failures: FloatArray, level: float
    ) -> FloatArray:
        """At a given shape, its rate is that of an exponential. A count in a fixed time takes Jeffreys's half."""
        # A failure found at an inspection counts for less than one.
        count = np.where(lives.has_intervals, divide(1.0, peak.location_variance), lives.failures)
        return -np.log(gamma_points(count + (1 - ended_by_failures) / 2, level) / count)

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> FloatArray:
        return random.standard_exponential(size)

    def own_test(self, lives: Samples, complete: Samples, shares: FloatArray) -> Test:
        # Mann's test is made for suspensions after the last failure; with earlier ones it would be too cautious.
        is_suspended_early = lives.sum(lives.failed & (lives.place >= lives.failures[lives.item])) > 0
        is_mixed = is_suspended_early | lives.has_late_entry
        return pick(is_mixed, _mann(complete.among(is_mixed)), _mann(lives.among(~is_mixed)))


def _mann(lives: Samples) -> Test:
    """Null hypothesis: Weibull. The later gaps in ln(t), each over its expected size, are compared with the earlier."""
    failures = lives.where(lives.failed)
    share = (failures.place + 0.5) / (lives.counts[failures.item] + 0.25)
    z = np.log(-np.log1p(-share))
    log_hours = np.log(failures.hours)
    gaps = np.nan_to_num(divide(log_hours - failures.previous(log_hours), z - failures.previous(z, np.nan)))
    early = lives.failures // 2
    late = (lives.failures - 1) // 2
    is_late = failures.place > early[failures.item]
    ratio = divide(early * failures.sum(gaps * is_late), late * failures.sum(gaps * ~is_late))
    return f_ratio(ratio, 2 * late, 2 * early)


FAMILY = WeibullFamily()
