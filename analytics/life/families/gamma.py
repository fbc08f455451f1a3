"""The gamma: a life is `shape` exponential stages, each of mean `scale`."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...numerics.arrays import LARGEST_EXPONENT, TINY, FloatArray, divide, only
from ...numerics.search import least_between, root_of_falling
from ..distribution import Distribution
from ..likelihood import Peak
from ..ranks import Points
from ..samples import Samples
from .family import LocationAndSpread

_LIKELIHOOD_SHAPES = (1e-3, 1e6)  # beyond these, rounding swamps the likelihood
_REGRESSION_SHAPES = (0.02, 1e6)
_STEP = 0.01  # in ln(shape): for differences, and the least distance of a result from the ends of its range
_NULL_SHAPE = 2.0  # at which the limits of the test are simulated; the shape moves them little
_UNDERFLOW = 1e-280


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: FloatArray
    scale: FloatArray

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        scaled = hours / self.scale
        failed = special.gammainc(self.shape, scaled)
        surviving = special.gammaincc(self.shape, scaled)
        with np.errstate(divide="ignore", invalid="ignore"):  # each form is used only where it is finite
            far_tail = self.log_density(hours) + np.log(self.scale) - np.log1p(-(self.shape - 1) / scaled)
            late = np.where((surviving < _UNDERFLOW) & np.isfinite(scaled), far_tail, np.log(surviving))
            return np.where(failed < 0.5, np.log1p(-failed), late)

    def log_density(self, hours: FloatArray) -> FloatArray:
        scaled = hours / self.scale
        return (
            special.xlogy(self.shape - 1, scaled) - scaled - special.gammaln(self.shape) - np.log(self.scale)
        )

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        early = special.gammaincinv(self.shape, -np.expm1(log_reliability))
        late = special.gammainccinv(self.shape, np.exp(log_reliability))
        return self.scale * np.where(log_reliability > np.log(0.5), early, late)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        of_failed = self.shape * self.scale * special.gammainc(self.shape + 1, hours / self.scale)
        surviving = special.gammaincc(self.shape, hours / self.scale)
        return np.asarray(of_failed + np.where(np.isinf(hours), 0.0, hours) * surviving)


class GammaFamily(LocationAndSpread):
    """The location is ln(mean), and the spread the coefficient of variation."""

    model = Gamma
    has_log_paper = False

    def at(self, location: FloatArray, spread: FloatArray) -> Gamma:
        return Gamma.unchecked(spread**-2, np.exp(location) * spread**2)

    def plain_peak(self, lives: Samples) -> Peak:
        return _peak(lives)

    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return hours, special.gammaincinv(model.parameters["shape"], share)

    def regress(self, points: Points, on_x: bool) -> Gamma:
        """Its paper depends on the shape, so this is the shape that leaves the least squares in ln(t)."""
        failures = points.failures
        log_hours = np.log(failures.hours)

        def log_scales(log_shape: FloatArray) -> FloatArray:
            quantiles = special.gammaincinv(np.exp(log_shape)[failures.item], points.share)
            return np.asarray(log_hours - np.log(np.maximum(quantiles, TINY)))

        low, high = (np.full(failures.items, np.log(shape)) for shape in _REGRESSION_SHAPES)
        best = least_between(lambda at: failures.sum(failures.centred(log_scales(at)) ** 2), low, high)
        best = only((best > low + _STEP) & (best < high - _STEP), best)
        with np.errstate(over="ignore"):
            return Gamma.unchecked(np.exp(best), np.exp(failures.mean(log_scales(best))))

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> FloatArray:
        return random.standard_gamma(_NULL_SHAPE, size)


def _peak(lives: Samples) -> Peak:
    """The best mean of each shape by Newton's method, and the best shape by golden section."""
    failures = lives.failures
    unit = divide(lives.sum(lives.hours), failures)
    scaled = lives.with_hours(lives.hours / unit[lives.item])
    failed = scaled.where(lives.failed)
    suspended = scaled.where(~lives.failed)
    total = failed.sum(failed.hours)
    log_total = failed.sum(np.log(failed.hours))
    first_log_mean = only(failures > 0, 0.0)

    def of_suspended(log_mean: FloatArray, shape: FloatArray) -> Gamma:
        return Gamma.unchecked(shape, np.exp(log_mean) / shape).take(suspended.item)

    def slopes(log_mean: FloatArray, shape: FloatArray) -> tuple[FloatArray, FloatArray]:
        model = of_suspended(log_mean, shape)
        hours = suspended.hours
        rate = shape * np.exp(-log_mean)
        hazard = hours * np.exp(model.log_hazard(hours))  # in ln(t)
        bend = np.maximum(hazard * (model.shape - hours / model.scale + hazard), 0.0)
        return rate * total - failures * shape + suspended.sum(hazard), -rate * total - suspended.sum(bend)

    def best_log_mean(log_shape: FloatArray) -> FloatArray:
        shape = np.exp(log_shape)
        return root_of_falling(lambda log_mean: slopes(log_mean, shape), first_log_mean, LARGEST_EXPONENT)

    def loss(log_shape: FloatArray) -> FloatArray:
        shape = np.exp(log_shape)
        log_mean = best_log_mean(log_shape)
        value = failures * (shape * (log_shape - log_mean) - special.gammaln(shape))
        value += shape * (log_total - total * np.exp(-log_mean))
        value += suspended.sum(of_suspended(log_mean, shape).log_reliability(suspended.hours))
        return np.nan_to_num(-value, nan=np.inf)

    low, high = (np.full(lives.items, np.log(shape)) for shape in _LIKELIHOOD_SHAPES)
    best = least_between(loss, low, high)
    best = only((best > low + _STEP) & (best < high - _STEP) & (failures > 0), best)
    log_mean = best_log_mean(best)
    spread = np.exp(-best / 2)
    with np.errstate(invalid="ignore"):  # infinite losses, of items without a fit
        curvature = (loss(best + _STEP) - 2 * loss(best) + loss(best - _STEP)) / _STEP**2
    return Peak(
        location=log_mean + np.log(unit),
        spread=spread,
        ridge=(best_log_mean(best - _STEP) - best_log_mean(best + _STEP)) / _STEP / spread,
        location_variance=divide(1.0, -slopes(log_mean, spread**-2)[1] * spread**2),
        log_spread_variance=divide(0.25, curvature),
    )


FAMILY = GammaFamily()
