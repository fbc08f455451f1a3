"""Repairs that are neither as good as new nor as bad as old (Kijima).

A system fails as a Weibull of its virtual age would. Each repair keeps only a share q of the age: under Kijima I
of the age gained since the repair before, under Kijima II of all of it. So q = 0 is renewal, and q = 1 the power law.
"""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..life.bounds import Interval, Limits
from ..life.distribution import Parametric
from ..life.families import weibull
from ..life.families.weibull import Weibull
from ..life.likelihood import hazard_run_up
from ..life.powers import Exposure
from ..life.samples import Samples, Times, events, groups_of
from ..life.significance import Test, chi_square, lag_one
from ..numerics.arrays import (
    ROUNDING,
    FloatArray,
    IntArray,
    as_floats,
    check_level,
    divide,
    not_negative,
    only,
    stacked_over,
)
from ..numerics.results import Columns, as_columns, figure
from ..numerics.search import least_between
from .histories import Histories
from .processes import FittedProcess

LEAST_FAILURES = 5
# The likelihood may have several peaks in q, and changes fastest near 0.
_SHARES_KEPT = np.array([0, 0.003, 0.01, 0.03, 0.06, 0.1, 0.17, 0.27, 0.4, 0.55, 0.7, 0.85, 0.95, 1.0])
_PATHS = 512
_MOST_FAILURES = 1000  # on a simulated path; after them it goes on at its last rate


@dataclass(frozen=True)
class ImperfectRepair(Parametric):
    shape: FloatArray
    scale: FloatArray
    q: FloatArray

    fractions = ("q",)

    @staticmethod
    @abstractmethod
    def carried(q: FloatArray) -> FloatArray:
        """The share of the virtual age after one repair that is still there after the next."""

    def expected_failures(
        self, hours: ArrayLike, virtual_age: ArrayLike = 0.0, since_repair: ArrayLike = 0.0
    ) -> FloatArray:
        """Within these hours: from new, or from the virtual age that the last repair left and the hours run since.

        There is no formula, so this is the mean hazard run up along a fixed, even set of simulated paths.
        """
        ages = (not_negative(each, "An age") / self.scale for each in (hours, virtual_age, since_repair))
        left, repaired_to, run, _ = np.broadcast_arrays(*ages, self.shape + self.q)
        total = np.zeros((_PATHS, *left.shape))
        age = repaired_to + run
        with np.errstate(over="ignore", invalid="ignore"):  # a shape of thousands
            for hazard in _path_hazards():
                start = age**self.shape
                gap = (start + stacked_over(hazard, total[0])) ** (1 / self.shape) - age
                total += (age + np.minimum(gap, left)) ** self.shape - start
                left = np.maximum(left - gap, 0.0)
                if not np.any(left > 0):
                    break
                repaired_to = self.carried(self.q) * repaired_to + self.q * (age - repaired_to + gap)
                age = repaired_to
            else:
                mean_gap = ((age**self.shape + 1) ** (1 / self.shape) - age).mean(axis=0)
                total += left / mean_gap
        return figure(total.mean(axis=0))


@dataclass(frozen=True)
class Kijima1(ImperfectRepair):
    """After a gap x, the virtual age v becomes v + q x. What earlier repairs left is never removed."""

    @staticmethod
    def carried(q: FloatArray) -> FloatArray:
        return np.ones_like(q)


@dataclass(frozen=True)
class Kijima2(ImperfectRepair):
    """After a gap x, the virtual age v becomes q (v + x). The rate of failures levels off."""

    @staticmethod
    def carried(q: FloatArray) -> FloatArray:
        return q


@dataclass(frozen=True)
class _Gaps:
    """The stretches between repairs, as rows in order within each cycle. The last of a cycle may be unfinished."""

    rows: Samples
    group: IntArray  # of each cycle
    groups: int
    kind: type[ImperfectRepair]

    @classmethod
    def of(cls, cycles: Histories, group: IntArray, groups: int, kind: type[ImperfectRepair]) -> "_Gaps":
        count = cycles.times.items
        times = cycles.times.with_hours(cycles.times.hours)
        ends = Samples.joined(
            [times, events(np.arange(count), cycles.end_hours, count, failed=False)]
        ).ordered
        gaps = ends.with_hours(ends.hours - ends.previous(ends.hours))
        # Failures at one moment are one failure.
        return cls(gaps.where(~gaps.failed | (gaps.hours > ROUNDING * ends.hours)), group, groups, kind)

    def virtual_ages(self, q: FloatArray) -> FloatArray:
        """At the start of each row. The recurrence is solved by doubling the number of rows that each has taken in."""
        rows = self.rows
        q = np.append(np.nan_to_num(q), 0.0)[self.group[rows.item]]  # group -1 is none
        age = q * rows.previous(rows.hours)
        carried = self.kind.carried(q)
        reach = 1
        while reach < rows.counts.max(initial=0):
            age = age + np.where(rows.place >= reach, carried * np.roll(age, reach), 0.0)
            carried = carried**2
            reach *= 2
        return age

    def lives(self, q: FloatArray) -> Samples:
        """Each gap as a life that enters late, at its virtual age."""
        ages = self.virtual_ages(q)
        lives = replace(self.rows, hours=ages + self.rows.hours, entry=ages)
        return lives.where(self.rows.hours > 0).grouped(self.group, self.groups)

    def best_at(self, q: FloatArray) -> tuple[ImperfectRepair, FloatArray]:
        """The likeliest model with this q, and its log-likelihood; minus infinity where there is none."""
        lives = self.lives(q)
        exposure = Exposure(lives)
        failures = only(lives.failures >= LEAST_FAILURES, lives.failures)
        log_failure_sum = lives.sum(exposure.log_ends * lives.failed)
        shape = exposure.likeliest_shape(only(log_failure_sum < -ROUNDING, divide(log_failure_sum, failures)))
        model = self.kind.unchecked(shape, exposure.scale(shape, failures), only(~np.isnan(shape), q))
        return model, np.nan_to_num(exposure.profile(shape, failures, log_failure_sum), nan=-np.inf)


@dataclass(frozen=True)
class ImperfectRepairBounds(Limits[ImperfectRepair]):
    """`parameter(name)` and `expected_failures(hours)` give `lower` and `upper`."""

    def expected_failures(self, hours: ArrayLike) -> Interval:
        return self.around_positive(lambda model: model.expected_failures(hours))


@dataclass(frozen=True)
class ImperfectRepairFit(FittedProcess):
    """One value per system, or per group of systems. NaN with fewer than five failures."""

    model: ImperfectRepair
    failures: FloatArray
    log_likelihood: FloatArray
    as_good_as_new: Test  # null hypothesis: q is 0
    as_bad_as_old: Test  # q is 1
    gaps: _Gaps = field(repr=False)
    profile: FloatArray = field(repr=False)  # the log-likelihood at each of a fixed set of q
    last_cycle: IntArray = field(repr=False)  # of each system

    @cached_property
    def independence(self) -> Test:
        """Null hypothesis: the model is right, so the hazard run up in one gap says nothing of the next."""
        lives = self.gaps.lives(self.model.q).among(self.model.is_usable)
        lives = lives.where(lives.failed)
        lives = lives.rows(np.argsort(lives.item, kind="stable"))
        run_up = hazard_run_up(lives, Weibull.unchecked(self.shape, self.scale))
        ranks = as_floats(
            np.argsort(lives.with_hours(run_up).order)
        )  # so that one odd gap cannot hide a drift
        return chi_square(lives.failures * lag_one(lives, ranks) ** 2, np.ones(lives.items))

    @cached_property
    def virtual_age(self) -> FloatArray:
        """For each system, and not each group: what its last repair left."""
        return figure(self.gaps.virtual_ages(self.model.q)[self._last_row])

    @cached_property
    def since_repair(self) -> FloatArray:
        """For each system: the hours from its last repair or overhaul to its end."""
        return figure(self.gaps.rows.hours[self._last_row])

    def coming_failures(self, hours: ArrayLike) -> FloatArray:
        """For each system: the failures to expect within these hours after its end."""
        group = self.gaps.group[self.last_cycle]
        expected = self.model.take(group).expected_failures(hours, self.virtual_age, self.since_repair)
        return figure(only(group >= 0, expected))

    def bounds(self, level: float = 0.9) -> ImperfectRepairBounds:
        """Two-sided. Those of q hold every value that the likelihood ratio does not rule out."""
        check_level(level)
        q = self.model.q
        lives = self.gaps.lives(q).among(self.model.is_usable)
        likeliest = weibull.FAMILY.likeliest(lives)
        at_best_q = weibull.FAMILY.bounds(lives, likeliest.model, likeliest, level)

        def with_q(model: Parametric) -> ImperfectRepair:
            return self.gaps.kind.unchecked(*model.parameters.values(), q)

        floor = self.log_likelihood - special.ndtri((1 + level) / 2) ** 2 / 2
        by_q = (self._at_limit(floor, side=-1), self._at_limit(floor, side=1))
        pairs = tuple((with_q(low), with_q(high)) for low, high in at_best_q.pairs)
        return ImperfectRepairBounds(self.model, self.model, (*pairs, by_q))

    def table(self, level: float = 0.9) -> Columns:
        return as_columns(
            self._labels(len(self.failures))
            | {"failures": self.failures}
            | self.bounds(level).table()
            | {
                "log_likelihood": self.log_likelihood,
                "as_good_as_new_p": self.as_good_as_new.p,
                "as_bad_as_old_p": self.as_bad_as_old.p,
                "independence_p": self.independence.p,
            }
        )

    def _caption(self) -> str:
        return f"imperfect repair ({type(self.model).__name__}), with 90% bounds"

    @property
    def _last_row(self) -> IntArray:
        return (np.cumsum(self.gaps.rows.counts) - 1)[self.last_cycle]

    def _at_limit(self, floor: FloatArray, side: int) -> ImperfectRepair:
        """The likeliest model at the last q, on that side, whose log-likelihood reaches the floor."""
        tried = side * _SHARES_KEPT[:, np.newaxis]
        inside = np.maximum(np.where(self.profile >= floor, tried, -np.inf).max(axis=0), side * self.model.q)
        outside = np.where(tried > inside, tried, tried.max()).min(axis=0)
        for _ in range(10):
            middle = (inside + outside) / 2
            reaches = self.gaps.best_at(np.abs(middle))[1] >= floor
            inside = np.where(reaches, middle, inside)
            outside = np.where(reaches, outside, middle)
        return self.gaps.best_at(np.abs(inside))[0]


def imperfect_repair(
    failure_times: Times,
    end_hours: ArrayLike | None = None,
    group: Iterable[int] | None = None,
    kijima: int = 1,
    overhaul_times: Times | None = None,
) -> ImperfectRepairFit:
    """Fit each system from its ages at failure, or jointly the systems that share a number in `group`.

    Each is taken as watched from new. An overhaul sets the virtual age back to zero.
    """
    if kijima not in (1, 2):
        raise ValueError(f"`kijima` is 1 or 2; it cannot be {kijima!r}")
    whole = Histories.of(failure_times, end_hours)
    numbers, groups = groups_of(group, whole.times.items, np.arange(whole.times.items))
    cycles, system = whole.cycles(overhaul_times)
    gaps = _Gaps.of(cycles, numbers[system], groups, Kijima1 if kijima == 1 else Kijima2)

    profile = np.stack([gaps.best_at(np.full(groups, q))[1] for q in _SHARES_KEPT])
    best = profile.argmax(axis=0)
    low = _SHARES_KEPT[np.maximum(best - 1, 0)]
    high = _SHARES_KEPT[np.minimum(best + 1, len(_SHARES_KEPT) - 1)]
    q = least_between(lambda at: -gaps.best_at(at)[1], low, high, steps=28)
    q = np.where(
        gaps.best_at(q)[1] > profile.max(axis=0), q, _SHARES_KEPT[best]
    )  # the peak may be at 0 or 1 itself
    model, score = gaps.best_at(q)
    score = only(np.isfinite(score), score)
    failures = gaps.rows.grouped(gaps.group, groups).failures
    return ImperfectRepairFit(
        model=model,
        failures=failures,
        log_likelihood=score,
        as_good_as_new=_test_of_gain(score - profile[0], failures),
        as_bad_as_old=_test_of_gain(score - profile[-1], failures),
        gaps=gaps,
        profile=profile,
        last_cycle=np.cumsum(np.bincount(system, minlength=whole.times.items)) - 1,
    ).named(whole.times.names if group is None else None)


def _test_of_gain(gain: FloatArray, failures: FloatArray) -> Test:
    """The likelihood ratio, cut for the three parameters that the failures had to settle.

    With one degree of freedom it would reject a true q two or three times too often, because the search
    picks the best of several peaks. Simulations keep their level with two.
    """
    return chi_square(2 * gain * divide(failures - 3, failures), np.full(len(gain), 2.0))


@cache
def _path_hazards() -> FloatArray:
    """The hazard that each path runs up before each failure: evenly spaced quantiles, in a fixed random order."""
    quantiles = -np.log1p(-(np.arange(_PATHS) + 0.5) / _PATHS)
    return np.random.default_rng(1).permuted(
        np.tile(quantiles / quantiles.mean(), (_MOST_FAILURES, 1)), axis=1
    )
