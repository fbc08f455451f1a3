"""Censored maximum likelihood, for all items at once.

Every item with times must have a failure, and two different ones for two parameters. An item without
times, or whose search does not settle, gets NaN.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, divide
from ..numerics.search import least_between, root_of_falling
from .models import Distribution, Exponential, Gamma, Lognormal, Normal, Weibull
from .samples import Samples

_MAX_STEPS = 200
_GAIN_TOLERANCE = 1e-14  # per failure; one more full step is taken after it is met
_GAMMA_SHAPES = (1e-3, 1e6)  # beyond these, rounding swamps the likelihood


@dataclass(frozen=True)
class Peak:
    """The maximum of a likelihood in a location and a spread, and how sharp it is."""

    location: FloatArray
    spread: FloatArray
    ridge: FloatArray  # how far the best location moves with the spread
    location_variance: FloatArray  # at a given spread, in squares of it
    log_spread_variance: FloatArray


# A family's model at a location and a spread.
AT_PEAK: dict[str, Callable[[FloatArray, FloatArray], Distribution]] = {
    "weibull": lambda location, spread: Weibull(1 / spread, np.exp(location)),
    "lognormal": Lognormal,
    "normal": Normal,
    "gamma": lambda location, spread: Gamma(spread**-2, np.exp(location) * spread**2),
}


def log_likelihood(samples: Samples, model: Distribution) -> FloatArray:
    failed, suspended = samples.where(samples.failed), samples.where(~samples.failed)
    total = failed.sum(model.take(failed.item).log_density(failed.hours))
    total += suspended.sum(model.take(suspended.item).log_reliability(suspended.hours))
    return np.where(samples.counts > 0, total, np.nan)


def likeliest(samples: Samples, distribution: str) -> tuple[Distribution, Peak | None]:
    """For a family without a location."""
    if distribution == "exponential":
        return Exponential(divide(samples.sum(samples.hours), samples.failures)), None
    if distribution == "gamma":
        peak = _gamma_peak(samples)
    elif distribution == "weibull":
        peak = _weibull_peak(samples)
    else:
        peak = _normal_peak(samples, samples.hours if distribution == "normal" else np.log(samples.hours))
    with np.errstate(over="ignore"):
        return AT_PEAK[distribution](peak.location, peak.spread), peak


def power_shape(ends: Samples, log_ends: FloatArray, mean_log_failure: FloatArray) -> FloatArray:
    """The shape of a cumulative hazard (t / scale) ** shape, from the logarithms of the times observed.

    With the scale profiled out, the score falls with the shape and has one root. `log_ends` must be at most 0.
    """

    def score(log_shape: FloatArray) -> tuple[FloatArray, FloatArray]:
        shape = np.exp(log_shape)
        _, mean, variance = _tilted(ends, log_ends, shape)
        return 1 / shape + mean_log_failure - mean, -1 / shape - shape * variance

    return np.exp(root_of_falling(score, np.log(divide(1.5, -mean_log_failure))))


def _tilted(samples: Samples, values: FloatArray, shape: FloatArray) -> tuple[FloatArray, ...]:
    """The sum of the weights exp(shape * value), and the values' mean and variance under them."""
    weight = np.exp(shape[samples.item] * values)
    total = samples.sum(weight)
    weight *= values
    mean = divide(samples.sum(weight), total)
    weight *= values
    return total, mean, np.maximum(divide(samples.sum(weight), total) - mean**2, 0.0)


def _weibull_peak(samples: Samples) -> Peak:
    longest, failures = samples.largest(samples.hours), samples.failures
    y = np.log(samples.hours / longest[samples.item])
    shape = power_shape(samples, y, divide(samples.sum(y * samples.failed), failures))
    total, mean, variance = _tilted(samples, y, shape)
    location = np.log(divide(total, failures)) / shape
    return Peak(
        location + np.log(longest),
        1 / shape,
        shape * (location - mean),
        divide(1.0, failures),
        divide(1.0, failures * (1 + shape**2 * variance)),
    )


def _normal_peak(samples: Samples, values: FloatArray) -> Peak:
    """With z = slope * y - offset the log-likelihood is concave; Newton steps are halved until they gain."""
    # Standardising makes the steps, and so the result, independent of the unit of time.
    failed, suspended = samples.where(samples.failed), samples.where(~samples.failed)
    centre, failures = failed.mean(values[samples.failed]), samples.failures
    y = values - centre[samples.item]
    unit = np.sqrt(divide(samples.sum(np.where(samples.failed, y, np.maximum(y, 0.0)) ** 2), failures))
    y = divide(y, unit[samples.item])
    squares, at = failed.sum(y[samples.failed] ** 2), y[~samples.failed]  # all that the failures contribute

    def evaluate(items: BoolArray, offset: FloatArray, slope: FloatArray) -> FloatArray:
        """Rows: log-likelihood, the Newton step in offset and in slope, the gain it promises, three curvatures."""
        rows = items[suspended.item]
        part, y = suspended.where(rows), at[rows]
        z = slope[part.item] * y - offset[part.item]
        hazard = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))
        bend = hazard * (hazard - z)
        value = failures * (np.log(slope) - offset**2 / 2) - slope**2 * squares / 2
        by_offset = part.sum(hazard) - failures * offset
        by_slope = failures / slope - slope * squares - part.sum(hazard * y)
        curve_offset, cross = failures + part.sum(bend), -part.sum(bend * y)
        curve_slope = failures / slope**2 + squares + part.sum(bend * y**2)
        determinant = curve_offset * curve_slope - cross**2
        offset_step = divide(curve_slope * by_offset - cross * by_slope, determinant)
        slope_step = divide(curve_offset * by_slope - cross * by_offset, determinant)
        gain = by_offset * offset_step + by_slope * slope_step
        value += part.sum(special.log_ndtr(-z))
        return np.stack([value, offset_step, slope_step, gain, curve_offset, cross, determinant])

    offset, slope, stride = np.zeros(samples.items), np.ones(samples.items), np.ones(samples.items)
    active = unit > 0
    state = evaluate(active, offset, slope)
    for _ in range(_MAX_STEPS):
        if not active.any():
            break
        next_offset, next_slope = offset + stride * state[1], slope + stride * state[2]
        tried = active & (next_slope > 0)
        trial = evaluate(tried, next_offset, np.where(tried, next_slope, 1.0))
        # Next to the maximum, rounding hides the gain; there the full step is safe.
        accepted = tried & np.isfinite(trial[3]) & ((trial[0] > state[0]) | (state[3] < 1e-8 * failures))
        active &= ~(accepted & (state[3] < _GAIN_TOLERANCE * failures))
        offset, slope = np.where(accepted, next_offset, offset), np.where(accepted, next_slope, slope)
        state = np.where(accepted, trial, state)
        stride = np.where(accepted, 1.0, stride / 2)

    unit = np.where((unit > 0) & ~active, unit, np.nan)
    curve_offset, cross, determinant = state[4:]
    return Peak(
        centre + unit * offset / slope,
        unit / slope,
        offset + slope * divide(cross, curve_offset),
        divide(1.0, curve_offset),
        divide(curve_offset, determinant) / slope**2,
    )


def _gamma_peak(samples: Samples) -> Peak:
    """The best mean of each shape by Newton's method, and the best shape by golden section."""
    failures, unit = samples.failures, divide(samples.sum(samples.hours), samples.failures)
    scaled = samples.with_hours(samples.hours / unit[samples.item])
    failed, suspended = scaled.where(samples.failed), scaled.where(~samples.failed)
    total, log_total = failed.sum(failed.hours), failed.sum(np.log(failed.hours))

    def tail(log_mean: FloatArray, shape: FloatArray) -> Gamma:
        return Gamma(shape, np.exp(log_mean) / shape).take(suspended.item)

    def slopes(log_mean: FloatArray, shape: FloatArray) -> tuple[FloatArray, FloatArray]:
        model, hours, rate = tail(log_mean, shape), suspended.hours, shape * np.exp(-log_mean)
        hazard = hours * np.exp(model.log_density(hours) - model.log_reliability(hours))  # in ln(t)
        bend = np.maximum(hazard * (model.shape - hours / model.scale + hazard), 0.0)
        return rate * total - failures * shape + suspended.sum(hazard), -rate * total - suspended.sum(bend)

    def best_log_mean(log_shape: FloatArray) -> FloatArray:
        return root_of_falling(lambda log_mean: slopes(log_mean, np.exp(log_shape)), 0 * unit, limit=600.0)

    def loss(log_shape: FloatArray) -> FloatArray:
        shape, log_mean = np.exp(log_shape), best_log_mean(log_shape)
        value = failures * (shape * (log_shape - log_mean) - special.gammaln(shape))
        value += shape * (log_total - total * np.exp(-log_mean))
        value += suspended.sum(tail(log_mean, shape).log_reliability(suspended.hours))
        return np.nan_to_num(-value, nan=np.inf)

    low, high = (np.full(samples.items, np.log(shape)) for shape in _GAMMA_SHAPES)
    best, step = least_between(loss, low, high), 0.01
    best = np.where((best > low + step) & (best < high - step) & (failures > 0), best, np.nan)
    log_mean, spread = best_log_mean(best), np.exp(-best / 2)
    with np.errstate(invalid="ignore"):  # infinite losses, of items without a fit
        curvature = (loss(best + step) - 2 * loss(best) + loss(best - step)) / step**2
    return Peak(
        log_mean + np.log(unit),
        spread,
        (best_log_mean(best - step) - best_log_mean(best + step)) / step / spread,
        divide(1.0, -slopes(log_mean, spread**-2)[1] * spread**2),
        divide(0.25, curvature),
    )
