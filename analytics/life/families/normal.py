"""The normal: R(t) = Phi((mu - t) / sigma). Any share that it puts below zero fails at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ...numerics.arrays import BoolArray, FloatArray, divide, only
from ...numerics.results import figure
from ..distribution import Distribution
from ..likelihood import Peak
from ..samples import Samples
from ..significance import Null, Test
from ..surfaces import Slopes
from .family import LocationAndSpread

_END_OF_TAIL = 40.0  # from this score on, the tail is exactly 0
_MOST_STEPS = 200
_SETTLED_GAIN = 1e-14  # per failure; one more full step is taken after it is met
_HIDDEN_GAIN = 1e-8  # per failure; rounding hides a smaller one, but so near the peak the full step is safe


def standard_log_density(score: FloatArray) -> FloatArray:
    return np.asarray(-(score**2) / 2 - np.log(2 * np.pi) / 2)


@dataclass(frozen=True)
class Normal(Distribution):
    mu: FloatArray
    sigma: FloatArray

    signed = ("mu",)

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return special.log_ndtr((self.mu - hours) / self.sigma)

    def log_density(self, hours: FloatArray) -> FloatArray:
        return standard_log_density((hours - self.mu) / self.sigma) - np.log(self.sigma)

    @property
    def mean(self) -> FloatArray:
        return figure(self.mu)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self.mu - self.sigma * special.ndtri_exp(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._mean_beyond(np.zeros(1)) - self._mean_beyond(hours)

    def _mean_beyond(self, hours: FloatArray) -> FloatArray:
        score = np.minimum((hours - self.mu) / self.sigma, _END_OF_TAIL)
        return np.asarray(self.sigma * (np.exp(standard_log_density(score)) - score * special.ndtr(-score)))


class _StandardNormal:
    def log_reliability(self, z: FloatArray) -> Slopes:
        hazard = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))
        return special.log_ndtr(-z), -hazard, -hazard * (hazard - z)

    def log_density(self, z: FloatArray) -> Slopes:
        return -(z**2) / 2, -z, np.full_like(z, -1.0)


class NormalFamily(LocationAndSpread):
    """The location is mu, and the spread sigma."""

    model: type[Distribution] = Normal
    test_name = "lilliefors"
    is_logarithmic = False
    has_log_paper = False
    standard = _StandardNormal()

    def at(self, location: FloatArray, spread: FloatArray) -> Distribution:
        return self.model.unchecked(location, spread)

    def plain_peak(self, lives: Samples) -> Peak:
        return _peak(lives, self.axis(lives.hours))

    def paper_scale(self, share: FloatArray) -> FloatArray:
        return special.ndtri(share)

    def shares(self, complete: Samples) -> FloatArray:
        return _shares(complete.with_hours(self.axis(complete.hours)))

    def draw(self, random: np.random.Generator, size: tuple[int, int]) -> FloatArray:
        return random.standard_normal(size)

    def own_test(self, lives: Samples, complete: Samples, shares: FloatArray) -> Test:
        return lilliefors(complete, shares)


class _State(NamedTuple):
    """The log-likelihood at an offset and a slope, and where Newton's method would go from there."""

    value: FloatArray
    offset_step: FloatArray
    slope_step: FloatArray
    gain: FloatArray  # that the step promises
    offset_curvature: FloatArray
    cross_curvature: FloatArray
    determinant: FloatArray


def _peak(lives: Samples, values: FloatArray) -> Peak:
    """With z = slope * y - offset the log-likelihood is concave; Newton steps are halved until they gain.

    This is faster than the general search, because the failures count only through their sum of squares.
    """
    failed = lives.where(lives.failed)
    suspended = lives.where(~lives.failed)
    failures = lives.failures
    # Standardising makes the steps, and so the result, independent of the unit of time.
    centre = failed.mean(values[lives.failed])
    deviation = values - centre[lives.item]
    unit = np.sqrt(
        divide(lives.sum(np.where(lives.failed, deviation, np.maximum(deviation, 0.0)) ** 2), failures)
    )
    standardised = divide(deviation, unit[lives.item])
    squares = failed.sum(standardised[lives.failed] ** 2)
    suspended_at = standardised[~lives.failed]

    def evaluate(items: BoolArray, offset: FloatArray, slope: FloatArray) -> _State:
        rows = items[suspended.item]
        part = suspended.where(rows)
        y = suspended_at[rows]
        surviving, first, second = NormalFamily.standard.log_reliability(
            slope[part.item] * y - offset[part.item]
        )
        value = failures * (np.log(slope) - offset**2 / 2) - slope**2 * squares / 2 + part.sum(surviving)
        by_offset = -part.sum(first) - failures * offset
        by_slope = failures / slope - slope * squares + part.sum(first * y)
        offset_curvature = failures - part.sum(second)
        cross = part.sum(second * y)
        slope_curvature = failures / slope**2 + squares - part.sum(second * y**2)
        determinant = offset_curvature * slope_curvature - cross**2
        offset_step = divide(slope_curvature * by_offset - cross * by_slope, determinant)
        slope_step = divide(offset_curvature * by_slope - cross * by_offset, determinant)
        gain = by_offset * offset_step + by_slope * slope_step
        return _State(value, offset_step, slope_step, gain, offset_curvature, cross, determinant)

    offset = np.zeros(lives.items)
    slope = np.ones(lives.items)
    stride = np.ones(lives.items)
    active = unit > 0
    state = evaluate(active, offset, slope)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        next_offset = offset + stride * state.offset_step
        next_slope = slope + stride * state.slope_step
        tried = active & (next_slope > 0)
        trial = evaluate(tried, next_offset, np.where(tried, next_slope, 1.0))
        gains = (trial.value > state.value) | (state.gain < _HIDDEN_GAIN * failures)
        accepted = tried & np.isfinite(trial.gain) & gains
        active &= ~(accepted & (state.gain < _SETTLED_GAIN * failures))
        offset = np.where(accepted, next_offset, offset)
        slope = np.where(accepted, next_slope, slope)
        state = _State(*np.where(accepted, trial, state))
        stride = np.where(accepted, 1.0, stride / 2)

    unit = only((unit > 0) & ~active, unit)
    return Peak(
        location=centre + unit * offset / slope,
        spread=unit / slope,
        ridge=offset + slope * divide(state.cross_curvature, state.offset_curvature),
        location_variance=divide(1.0, state.offset_curvature),
        log_spread_variance=divide(state.offset_curvature, state.determinant) / slope**2,
    )


def lilliefors(values: Samples, shares: FloatArray | None = None) -> Test:
    """Null hypothesis: the ordered values are normal."""
    scaled = _LILLIEFORS.test(_scaled_distance(values, shares), values.failures)
    factor = _stephens_factor(values.failures)
    return Test(scaled.statistic / factor, scaled.p, scaled.low, scaled.high / factor)


def _shares(values: Samples) -> FloatArray:
    """By the sample's mean and standard deviation, as the published tables of the tests assume."""
    deviation = values.centred(values.hours)
    spread = np.sqrt(divide(values.sum(deviation**2), values.failures - 1))
    return special.ndtr(divide(deviation, spread[values.item]))


def _stephens_factor(count: FloatArray) -> FloatArray:
    """Times this, the distance has nearly one distribution at every size."""
    return np.sqrt(count) - 0.01 + divide(0.85, np.sqrt(count))


def _scaled_distance(values: Samples, shares: FloatArray | None = None) -> FloatArray:
    shares = _shares(values) if shares is None else shares
    count = values.failures
    above = shares - values.place / count[values.item]
    return values.largest(np.maximum(above, 1 / count[values.item] - above)) * _stephens_factor(count)


FAMILY = NormalFamily()
_LILLIEFORS = Null("lilliefors", FAMILY.draw, _scaled_distance)
