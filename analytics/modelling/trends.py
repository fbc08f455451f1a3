"""Whether each unit's failures come faster or slower as time passes."""

from dataclasses import dataclass

import numpy as np

from ..life.significance import normal_p
from ..numerics.arrays import TINY, FloatArray, IntArray, divide
from ..plant.history import History
from ..repairable.power_law import PowerLaw, PowerLawFit
from ..repairable.trends import Trend, trend
from .overhauls import Clocks, observed_clocks


@dataclass(frozen=True)
class PowerLawFigures:
    """A fitted power law with its bounds. The rate is that at the age which it has reached."""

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
        cls, fitted: PowerLawFit, rows: IntArray, age_hours: FloatArray, level: float
    ) -> "PowerLawFigures":
        bounds = fitted.bounds(level).take(rows)
        model = bounds.estimate
        test = fitted.cramer_von_mises
        return cls(
            model.shape,
            *bounds.shape,
            model.scale,
            *bounds.scale,
            model.rate(age_hours),
            *bounds.rate(age_hours),
            unbiased_shape=fitted.unbiased_shape[rows],
            cramer_von_mises=test.statistic[rows],
            cramer_von_mises_critical=test.high[rows],
            cramer_von_mises_p=test.p[rows],
        )


@dataclass(frozen=True)
class Trends:
    """One value per unit. Where overhauls set it back, its trend is that between them."""

    tests: Trend
    deciding_u: FloatArray
    deciding_p: FloatArray
    power_law: PowerLawFigures
    failures: FloatArray
    tested_failures: FloatArray  # without those before a first overhaul, where the age then is unknown
    early_failures: FloatArray  # in the first half of its observed hours
    late_failures: FloatArray  # in the second half
    recent_failures: FloatArray  # in the last quarter
    observed_hours: FloatArray
    entry_hours: FloatArray
    overhauls: FloatArray


def find_trends(history: History, clocks: Clocks) -> Trends:
    observed = observed_clocks(history)
    units = clocks.times.items
    tests = trend(clocks.times, clocks.end_hours, clocks.entry_hours, clocks.overhaul_times)
    fitted = clocks.fit()
    # Lewis and Robinson's test finds little in a short cycle, so between overhauls Laplace's decides.
    between_overhauls = tests.laplace_u / _bunching(clocks, fitted.model)
    deciding_u = np.where(clocks.is_overhauled, between_overhauls, tests.lewis_robinson_u)

    cycles, unit = clocks.cycles
    watched = cycles.since_entry
    elapsed_share = watched.times.hours / np.maximum(watched.end_hours, TINY)[watched.times.item]
    times = watched.times.grouped(unit, units)
    return Trends(
        tests=tests,
        deciding_u=deciding_u,
        deciding_p=normal_p(deciding_u),
        power_law=PowerLawFigures.of(fitted, np.arange(units), clocks.age_hours, history.bounds_level),
        failures=observed.times.failures,
        tested_failures=times.failures,
        early_failures=times.sum(elapsed_share <= 0.5),
        late_failures=times.sum(elapsed_share > 0.5),
        recent_failures=times.sum(elapsed_share > 0.75),
        observed_hours=observed.end_hours - observed.entry_hours,
        entry_hours=clocks.entry_hours,
        overhauls=clocks.overhauls.failures + (clocks.shift_hours < 0),
    )


def _bunching(clocks: Clocks, model: PowerLaw) -> FloatArray:
    """How much more an overhauled unit's gaps scatter than its power law allows; 1 if they do not."""
    cycles, unit = clocks.cycles
    times = cycles.watched.among(clocks.is_overhauled[unit])
    own = model.take(unit[times.item])
    expected = own.expected_failures(times.hours) - own.expected_failures(cycles.entry_hours[times.item])
    gaps = times.with_hours(expected - times.previous(expected)).grouped(unit, clocks.times.items)
    return np.fmax(divide(np.sqrt(gaps.mean(gaps.centred(gaps.hours) ** 2)), gaps.mean(gaps.hours)), 1.0)
