"""The power-law process (Crow-AMSAA), for systems that a repair leaves as old as they were."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.bounds import Interval, Limits, gamma_points, limit_shares, one_term_at_a_time
from ..life.distribution import Parametric
from ..life.powers import Exposure
from ..life.samples import Samples, Times, groups_of
from ..life.significance import Null, Test, chi_square, counts_differ, f_ratio
from ..numerics.arrays import ROUNDING, FloatArray, IntArray, as_floats, check_level, divide, only, pick
from ..numerics.results import Columns, as_columns, figure
from ..numerics.search import least_between
from .histories import Histories
from .processes import FittedProcess

_WIDEST_BOUND = 5.0  # in ln(shape)


@dataclass(frozen=True)
class PowerLaw(Parametric):
    """Above a shape of 1, failures come ever faster."""

    shape: FloatArray
    scale: FloatArray

    def expected_failures(self, hours: ArrayLike) -> FloatArray:
        """From age zero to this age."""
        with np.errstate(over="ignore"):  # failures bunched at the end give a shape of thousands
            return figure((as_floats(hours) / self.scale) ** self.shape)

    def rate(self, hours: ArrayLike) -> FloatArray:
        """Failures per hour at this age: the rate of occurrence of failures."""
        with np.errstate(over="ignore", divide="ignore"):
            return figure(self.shape / self.scale * (as_floats(hours) / self.scale) ** (self.shape - 1))


@dataclass(frozen=True)
class PowerLawBounds(Limits[PowerLaw]):
    """Each gives `lower` and `upper`."""

    @property
    def shape(self) -> Interval:
        return self.parameter("shape")

    @property
    def scale(self) -> Interval:
        return self.parameter("scale")

    def expected_failures(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: model.expected_failures(hours))

    def rate(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: model.rate(hours))


@dataclass(frozen=True)
class JointLikelihood:
    """Of one power law for each group of systems."""

    exposure: Exposure  # a row per system, whose item is its group
    times: Samples  # the ages at failure, by group

    @classmethod
    def of(cls, histories: Histories, group: IntArray, groups: int) -> "JointLikelihood":
        systems, _ = histories.systems(group, groups)
        return cls(Exposure(systems), histories.watched.grouped(group, groups))

    @cached_property
    def _log_failure_sum(self) -> FloatArray:
        return self.times.sum(np.log(self.times.hours / self.exposure.longest_hours[self.times.item]))

    @cached_property
    def likeliest(self) -> PowerLaw:
        """Where the systems start new and end together, shape = n / sum ln(T / t)."""
        failures = self.times.failures
        mean_log = divide(self._log_failure_sum, failures)
        shape = self.exposure.likeliest_shape(only((failures > 1) & (mean_log < -ROUNDING), mean_log))
        return PowerLaw.unchecked(shape, self.exposure.scale(shape, failures))

    def at(self, shape: FloatArray) -> FloatArray:
        """The log-likelihood, at the best scale for this shape."""
        return self.exposure.profile(shape, self.times.failures, self._log_failure_sum)

    def shape_limit(self, score: FloatArray) -> FloatArray:
        """Where the log-likelihood has fallen by score ** 2 / 2, on the side of the score's sign."""
        best = self.likeliest.shape
        wanted = self.at(best) - score**2 / 2

        def miss(distance: FloatArray) -> FloatArray:
            return np.nan_to_num(
                np.abs(self.at(best * np.exp(np.sign(score) * distance)) - wanted), nan=np.inf
            )

        distance = least_between(miss, np.zeros_like(best), np.full_like(best, _WIDEST_BOUND), steps=30)
        return np.asarray(best * np.exp(np.sign(score) * distance))


@dataclass(frozen=True)
class PowerLawFit(FittedProcess):
    """One value per system, or per group of systems. NaN with fewer than two failures.

    With late entry there is no unbiased shape, no Cramér-von Mises test and no test of equal shapes.
    """

    model: PowerLaw
    failures: FloatArray
    unbiased_shape: FloatArray
    constant_rate: Test  # null hypothesis: the shape is 1
    cramer_von_mises: Test  # the process is a power law
    equal_shapes: Test  # the group's systems share a shape: F for two, the likelihood ratio for more
    equal_rates: Test  # and, given that, a scale
    likelihood: JointLikelihood = field(repr=False)
    log_ratios: Samples = field(repr=False)

    def rate(self, hours: ArrayLike) -> FloatArray:
        return self.model.rate(hours)

    @property
    def log_likelihood(self) -> FloatArray:
        return figure(self.likelihood.at(self.model.shape))

    def bounds(self, level: float = 0.9) -> PowerLawBounds:
        """Two-sided. The shape's are exact, and independent of those on the number of failures.

        With late entry they come from the likelihood ratio.
        """
        check_level(level)
        ratios = self.log_ratios
        exposure = self.likelihood.exposure
        exact = divide(gamma_points(ratios.failures, level), ratios.sum(ratios.hours))
        shape = only(~np.isnan(self.model.shape), exact)
        if (is_late := exposure.stretches.has_late_entry).any():
            low, _, high = special.ndtri(limit_shares(level))
            by_ratio = [self.likelihood.shape_limit(low), self.model.shape, self.likelihood.shape_limit(high)]
            shape = np.where(is_late, by_ratio, shape)
        # A count in a fixed time takes Jeffreys's half; the time to a fixed count does not.
        is_time_ended = self.failures == ratios.failures
        count = gamma_points(np.where(is_time_ended, self.failures + 0.5, self.failures), level)

        def model_at(count_row: int, shape_row: int) -> PowerLaw:
            return PowerLaw.unchecked(shape[shape_row], exposure.scale(shape[shape_row], count[count_row]))

        return PowerLawBounds(self.model, *one_term_at_a_time(model_at))

    def table(self, level: float = 0.9) -> Columns:
        tests = ("constant_rate", "cramer_von_mises", "equal_shapes", "equal_rates")
        return as_columns(
            self._labels(len(self.failures))
            | {"failures": self.failures}
            | self.bounds(level).table()
            | {"unbiased_shape": self.unbiased_shape, "log_likelihood": self.log_likelihood}
            | {f"{name}_p": getattr(self, name).p for name in tests}
        )

    def _caption(self) -> str:
        return "a power-law process, with 90% bounds"


def power_law(
    failure_times: Times,
    end_hours: ArrayLike | None = None,
    group: Iterable[int] | None = None,
    entry_hours: ArrayLike | None = None,
    overhaul_times: Times | None = None,
) -> PowerLawFit:
    """Fit each system from its ages at failure, or jointly the systems that share a number in `group`.

    Each was watched from `entry_hours` to `end_hours`; by default, from new to its last failure.
    An overhaul sets the age back to zero, and the tests then take each cycle as a system.
    """
    whole = Histories.of(failure_times, end_hours, entry_hours)
    numbers, groups = groups_of(group, whole.times.items, np.arange(whole.times.items))
    histories, system = whole.cycles(overhaul_times)
    numbers = numbers[system]
    likelihood = JointLikelihood.of(histories, numbers, groups)
    model = likelihood.likeliest
    systems, members = histories.systems(numbers, groups)
    is_fitted = ~np.isnan(model.shape)
    is_from_new = is_fitted & ~systems.has_late_entry

    own = histories.log_ratios
    ratios = own.grouped(numbers, groups)
    total = only(is_fitted, ratios.sum(ratios.hours))
    of_system = model.take(systems.item)
    with np.errstate(invalid="ignore"):  # a shape of thousands
        expected = of_system.expected_failures(systems.hours) - of_system.expected_failures(
            systems.entry_hours
        )
    equal_shapes = _equal_shapes(systems, own.failures[members], own.sum(own.hours)[members])
    return PowerLawFit(
        model=model,
        failures=likelihood.times.failures,
        unbiased_shape=only(is_from_new & (ratios.failures > 1), divide(ratios.failures - 1, total)),
        constant_rate=chi_square(2 * total, 2 * ratios.failures, two_sided=True),
        cramer_von_mises=_CRAMER_VON_MISES.test(
            only(is_from_new, _cramer_von_mises(ratios.with_hours(-ratios.hours))), ratios.failures
        ),
        equal_shapes=equal_shapes.among(~systems.has_late_entry),
        equal_rates=counts_differ(systems, histories.watched.failures[members], np.nan_to_num(expected)),
        likelihood=likelihood,
        log_ratios=ratios,
    ).named(whole.times.names if group is None else None)


def _cramer_von_mises(log_shares: Samples) -> FloatArray:
    """From ln(t / T). Under the model, (t / T) ** shape is uniform. The shape is the unbiased one."""
    log_shares = log_shares.ordered
    count = log_shares.failures
    shape = divide(count - 1, -log_shares.sum(log_shares.hours))
    uniform = (log_shares.place + 0.5) / count[log_shares.item]
    distance = np.exp(shape[log_shares.item] * log_shares.hours) - uniform
    return divide(1.0, 12 * count) + log_shares.sum(distance**2)


_CRAMER_VON_MISES = Null(
    "cramer_von_mises", lambda random, size: -random.standard_exponential(size), _cramer_von_mises
)


def _equal_shapes(systems: Samples, counts: FloatArray, totals: FloatArray) -> Test:
    """From each system's number of log ratios, and their sum."""
    has_shape = totals > 0
    systems, counts, totals = systems.where(has_shape), counts[has_shape], totals[has_shape]
    shapes = counts / totals
    count = systems.sum(counts)
    degrees = systems.sum(counts > 0) - 1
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
