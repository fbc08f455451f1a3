"""Censored maximum likelihood for location-scale families, by Newton's method on all items at once.

With z = slope * y - offset, the log-likelihood of a log-concave family is concave in (offset, slope).
So there is one maximum, and Newton steps that are halved until they gain will reach it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from .arrays import BoolArray, FloatArray, divide
from .samples import Samples

# Each time's term of the log-likelihood, with its first and second derivatives in z.
Terms = Callable[[FloatArray, BoolArray], tuple[FloatArray, FloatArray, FloatArray]]

_MAX_STEPS = 200
_GAIN_TOLERANCE = 1e-14  # per failure; one more full step is taken after it is met


def extreme_value_terms(z: FloatArray, failed: BoolArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The smallest extreme value distribution, which the logarithm of a Weibull life follows."""
    hazard = np.exp(np.minimum(z, 200.0))  # a step that goes this far is rejected anyway
    return failed * z - hazard, failed - hazard, -hazard


def normal_terms(z: FloatArray, failed: BoolArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    value, first, second = -(z**2) / 2 - np.log(2 * np.pi) / 2, -z, np.full_like(z, -1.0)
    tail = z[~failed]
    hazard = np.sqrt(2 / np.pi) / special.erfcx(tail / np.sqrt(2))
    value[~failed], first[~failed], second[~failed] = (
        special.log_ndtr(-tail),
        -hazard,
        hazard * (tail - hazard),
    )
    return value, first, second


@dataclass(frozen=True)
class Maximum:
    """NaN for an item that has no times, or did not converge."""

    location: FloatArray
    scale: FloatArray
    log_likelihood: FloatArray


def maximise(samples: Samples, values: FloatArray, terms: Terms) -> Maximum:
    """Fit `values`, one per time. Every item with times must have two different failure values."""
    # Standardising makes the steps, and so the result, independent of the unit of time.
    centre, unit = samples.mean(values), samples.spread(values) / 4
    y = (values - centre[samples.item]) / unit[samples.item]
    failures = samples.failures

    def evaluate(items: BoolArray, offset: FloatArray, slope: FloatArray) -> FloatArray:
        """Rows: log-likelihood, the Newton step in offset and in slope, and the gain it promises."""
        rows = items[samples.item]
        part, at = samples.where(rows), y[rows]
        value, first, second = terms(slope[part.item] * at - offset[part.item], part.failed)
        by_offset, by_slope = -part.sum(first), part.sum(first * at) + failures / slope
        curve_offset, cross = -part.sum(second), part.sum(second * at)
        curve_slope = failures / slope**2 - part.sum(second * at**2)
        determinant = curve_offset * curve_slope - cross**2
        offset_step = divide(curve_slope * by_offset - cross * by_slope, determinant)
        slope_step = divide(curve_offset * by_slope - cross * by_offset, determinant)
        gain = by_offset * offset_step + by_slope * slope_step
        return np.stack([part.sum(value) + failures * np.log(slope), offset_step, slope_step, gain])

    offset, slope, stride = np.zeros(samples.items), np.ones(samples.items), np.ones(samples.items)
    active = failures > 0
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

    unit = np.where((failures > 0) & ~active, unit, np.nan)
    return Maximum(centre + unit * offset / slope, unit / slope, state[0] - failures * np.log(unit))
