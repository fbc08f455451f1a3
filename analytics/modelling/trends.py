"""Whether each unit's failures come faster or slower as time passes."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray
from ..plant.history import FailureTimes
from ..repairable.power_law import PowerLawFit, power_law
from ..repairable.trends import Trend, trend


@dataclass(frozen=True)
class PowerLawFigures:
    """A fitted power law with its bounds. The rate is that at the end of observation."""

    shape: FloatArray
    shape_lower: FloatArray
    shape_upper: FloatArray
    scale: FloatArray
    scale_lower: FloatArray
    scale_upper: FloatArray
    rate: FloatArray
    rate_lower: FloatArray
    rate_upper: FloatArray
    unbiased_shape: FloatArray
    cramer_von_mises: FloatArray
    cramer_von_mises_critical: FloatArray
    cramer_von_mises_p: FloatArray

    @classmethod
    def of(
        cls, fitted: PowerLawFit, rows: IntArray, end_hours: FloatArray, level: float
    ) -> "PowerLawFigures":
        bounds = fitted.bounds(level).take(rows)
        model = bounds.estimate
        test = fitted.cramer_von_mises
        return cls(
            model.shape,
            *bounds.shape,
            model.scale,
            *bounds.scale,
            model.rate(end_hours),
            *bounds.rate(end_hours),
            unbiased_shape=fitted.unbiased_shape[rows],
            cramer_von_mises=test.statistic[rows],
            cramer_von_mises_critical=test.high[rows],
            cramer_von_mises_p=test.p[rows],
        )


@dataclass(frozen=True)
class Trends:
    """One value per unit."""

    tests: Trend
    power_law: PowerLawFigures
    failures: FloatArray
    early_failures: FloatArray  # in the first half of its observed hours
    late_failures: FloatArray  # in the second half
    recent_failures: FloatArray  # in the last quarter


def observed_until(units: FailureTimes) -> FloatArray:
    """A meter that was read too seldom can put a failure after the end."""
    last_failure = units.times.largest(units.times.hours)
    return np.where(last_failure > units.end_hours, last_failure, np.maximum(units.end_hours, 0.0))


def find_trends(units: FailureTimes, bounds_level: float) -> Trends:
    times = units.times
    end_hours = observed_until(units)
    fitted = power_law(times, end_hours)
    elapsed_share = times.hours / np.maximum(units.end_hours, 1e-300)[times.item]
    return Trends(
        tests=trend(times, end_hours),
        power_law=PowerLawFigures.of(fitted, np.arange(times.items), units.end_hours, bounds_level),
        failures=times.failures,
        early_failures=times.sum(elapsed_share <= 0.5),
        late_failures=times.sum(elapsed_share > 0.5),
        recent_failures=times.sum(elapsed_share > 0.75),
    )
