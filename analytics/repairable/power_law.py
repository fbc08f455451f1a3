"""The power-law process (Crow-AMSAA), for systems that a repair leaves as old as they were."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.bounds import Interval, Limits, gamma_points
from ..life.likelihood import power_shape
from ..life.models import Parametric
from ..life.samples import Samples, Times, groups_of
from ..life.significance import Null, Test, chi_square, counts_differ, f_ratio
from ..numerics.arrays import FloatArray, IntArray, as_floats, check_level, divide, pick
from .histories import Histories


@dataclass(frozen=True)
class PowerLaw(Parametric):
    """Above a shape of 1, failures come ever faster."""

    shape: FloatArray
    scale: FloatArray

    def expected_failures(self, hours: ArrayLike) -> FloatArray:
        """From age zero to this age."""
        with np.errstate(over="ignore"):  # failures bunched at the end give a shape of thousands
            return (as_floats(hours) / self.scale) ** self.shape

    def rate(self, hours: ArrayLike) -> FloatArray:
        """Failures per hour at this age: the rate of occurrence of failures."""
        with np.errstate(over="ignore", divide="ignore"):
            return self.shape / self.scale * (as_floats(hours) / self.scale) ** (self.shape - 1)


@dataclass(frozen=True)
class PowerLawBounds(Limits[PowerLaw]):
    """Each gives `lower` and `upper`."""

    @property
    def shape(self) -> Interval:
        return self.around_positive(lambda model: model.shape)

    @property
    def scale(self) -> Interval:
        return self.around_positive(lambda model: model.scale)

    def expected_failures(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: model.expected_failures(hours))

    def rate(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: model.rate(hours))


@dataclass(frozen=True)
class PowerLawFit:
    """One value per system, or per group of systems. NaN with fewer than two failures."""

    model: PowerLaw
    failures: FloatArray
    unbiased_shape: FloatArray
    constant_rate: Test  # null hypothesis: the shape is 1
    cramer_von_mises: Test  # the process is a power law
    equal_shapes: Test  # the group's systems share a shape: F for two, the likelihood ratio for more
    equal_rates: Test  # and, given that, a scale
    systems: Samples = field(repr=False)
    log_ratios: Samples = field(repr=False)

    def bounds(self, level: float = 0.9) -> PowerLawBounds:
        """Two-sided. The shape's are exact, and independent of those on the number of failures."""
        check_level(level)
        ratios = self.log_ratios
        shape = divide(gamma_points(ratios.failures, level), ratios.sum(ratios.hours)) + 0 * self.model.shape
        # A count in a fixed time takes Jeffreys's half; the time to a fixed count does not.
        count = gamma_points(self.failures + (self.failures == ratios.failures) / 2, level)

        def model(shape_at: int, count_at: int) -> PowerLaw:
            return PowerLaw(shape[shape_at], _scale(self.systems, shape[shape_at], count[count_at]))

        return PowerLawBounds(
            self.model, model(1, 1), ((model(0, 1), model(2, 1)), (model(1, 0), model(1, 2)))
        )


def power_law(
    failure_times: Times, end_hours: ArrayLike | None = None, group: Iterable[int] | None = None
) -> PowerLawFit:
    """Fit each system from its ages at failure, or jointly the systems that share a number in `group`.

    `end_hours` is the age to which each was observed; None or NaN is its last failure.
    """
    histories = Histories.of(failure_times, end_hours)
    times = histories.times.where(histories.times.hours > 0)
    numbers, groups = groups_of(group, times.items, np.arange(times.items))
    model, (systems, members) = joint_model(histories, numbers, groups), histories.systems(numbers, groups)
    failures, fitted = systems.sum(times.failures[members]), 1 + 0 * model.shape
    own = histories.log_ratios
    ratios = own.grouped(numbers, groups)
    total = ratios.sum(ratios.hours) * fitted
    expected = model.take(systems.item).expected_failures(systems.hours)
    return PowerLawFit(
        model,
        failures,
        np.where(ratios.failures > 1, divide(ratios.failures - 1, total), np.nan),
        chi_square(2 * total, 2 * ratios.failures, two_sided=True),
        _CRAMER_VON_MISES.test(_cramer_von_mises(ratios) * fitted, ratios.failures),
        _equal_shapes(systems, own.failures[members], own.sum(own.hours)[members]),
        counts_differ(systems, times.failures[members], np.nan_to_num(expected)),
        systems,
        ratios,
    )


def joint_model(histories: Histories, group: IntArray, groups: int) -> PowerLaw:
    """Maximum likelihood. Where the systems end together, shape = n / sum ln(T / t)."""
    systems, _ = histories.systems(group, groups)
    times = histories.times.where(histories.times.hours > 0).grouped(group, groups)
    longest = systems.largest(systems.hours)
    mean_log = times.mean(np.log(times.hours / longest[times.item]))
    mean_log = np.where((times.failures > 1) & (mean_log < -1e-9), mean_log, np.nan)
    shape = power_shape(systems, np.log(systems.hours / longest[systems.item]), mean_log)
    return PowerLaw(shape, _scale(systems, shape, times.failures))


def _scale(systems: Samples, shape: FloatArray, failures: FloatArray) -> FloatArray:
    """At which the systems together expect this many failures."""
    longest = systems.largest(systems.hours)
    exposure = systems.sum((systems.hours / longest[systems.item]) ** shape[systems.item])
    with np.errstate(over="ignore"):
        return longest * np.exp(np.log(divide(exposure, failures)) / shape)


def _cramer_von_mises(log_ratios: Samples) -> FloatArray:
    """Under the model, (t / T) ** shape is uniform. The shape is the unbiased one."""
    ratios, count = log_ratios.ordered, log_ratios.failures
    shape = divide(count - 1, ratios.sum(ratios.hours))
    uniform = (ratios.remaining - 0.5) / count[ratios.item]
    return divide(1.0, 12 * count) + ratios.sum((np.exp(-shape[ratios.item] * ratios.hours) - uniform) ** 2)


_CRAMER_VON_MISES = Null(lambda random, size: random.standard_exponential(size), _cramer_von_mises)


def _equal_shapes(systems: Samples, counts: FloatArray, totals: FloatArray) -> Test:
    """From each system's number of log ratios, and their sum."""
    has_shape = totals > 0
    systems, counts, totals = systems.where(has_shape), counts[has_shape], totals[has_shape]
    shapes, count, degrees = counts / totals, systems.sum(counts), systems.sum(counts > 0) - 1
    ratio = systems.sum(counts * np.log(shapes)) - special.xlogy(count, divide(count, systems.sum(totals)))
    bartlett = 1 + divide(systems.sum(1 / counts) - divide(1.0, count), 6 * degrees)
    rows = np.arange(len(counts), dtype=np.float64)
    is_first = rows == systems.smallest(rows)[systems.item]
    pair = f_ratio(
        divide(systems.sum(shapes * is_first), systems.sum(shapes * ~is_first)),
        2 * systems.sum(counts * ~is_first),
        2 * systems.sum(counts * is_first),
        two_sided=True,
    )
    return pick(degrees == 1, pair, chi_square(2 * ratio / bartlett, degrees))
