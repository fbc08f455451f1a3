"""Whether like items differ, or may share one fit."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, pick
from .goodness import lilliefors
from .samples import Samples, Times, checked, groups_of
from .significance import Test, counts_differ, f_ratio, lag_one


@dataclass(frozen=True)
class Comparison:
    """One value per group. Each test's null hypothesis is that its items are alike."""

    censored: BoolArray  # it has suspensions
    levene: Test  # equal spread; this and the next three look at the failures only
    anova: Test  # equal means
    residual_normality: Test
    residual_lag1: FloatArray
    residual_lag1_limit: FloatArray  # independent residuals stay within this, either way
    log_rank: Test

    @property
    def p(self) -> FloatArray:
        """What decides: the log-rank test with suspensions, else the smaller of Levene's p and the ANOVA's."""
        return np.where(self.censored, self.log_rank.p, np.fmin(self.levene.p, self.anova.p))


def compare(samples: Times, group: Iterable[int] | None = None) -> Comparison:
    """Compare the items that share a number in `group`; by default, all of them. Keep lives in order of occurrence."""
    lives = checked(samples)
    numbers, groups = groups_of(group, lives.items, np.zeros(lives.items, np.int64))
    lives = lives.where((numbers >= 0)[lives.item])
    failures, together = lives.where(lives.failed), lives.grouped(numbers, groups)
    failures = failures.rows(np.lexsort((failures.item, numbers[failures.item])))

    deviations = np.abs(failures.hours - _medians(failures)[failures.item])
    # Two lives lie equally far from their median, so pairs alone show no scatter to test against.
    together_failed = failures.grouped(numbers, groups)
    testable = together_failed.sum(failures.counts[failures.item] > 2) > 0
    levene = _anova(failures, np.where(testable[together_failed.item], deviations, np.nan), numbers, groups)

    residuals = failures.with_hours(failures.centred(failures.hours)).where(
        failures.counts[failures.item] > 1
    )
    residuals = residuals.grouped(numbers, groups)
    return Comparison(
        together.counts > together.failures,
        levene,
        _anova(failures, failures.hours, numbers, groups),
        lilliefors(residuals.ordered),
        lag_one(residuals, residuals.hours),
        divide(2.0, np.sqrt(residuals.failures)),
        _log_rank(lives, numbers, groups),
    )


def _members(lives: Samples, group: IntArray, groups: int) -> tuple[Samples, IntArray]:
    """One row per item with lives, whose item is its group; and which they are."""
    items = np.flatnonzero(lives.counts)
    return Samples(group[items], np.zeros(len(items)), np.ones(len(items), np.bool_), groups), items


def _medians(lives: Samples) -> FloatArray:
    ordered = lives.ordered
    is_middle = np.abs(2 * ordered.place + 1 - ordered.counts[ordered.item]) <= 1
    return ordered.where(is_middle).mean(ordered.hours[is_middle])


def _anova(lives: Samples, values: FloatArray, group: IntArray, groups: int) -> Test:
    together, (members, _) = lives.grouped(group, groups), _members(lives, group, groups)
    total, within = together.sum(together.centred(values) ** 2), together.sum(lives.centred(values) ** 2)
    top, bottom = members.failures - 1, together.failures - members.failures
    varies = total > 1e-18 * together.sum(values**2)  # more than rounding does
    ratio = divide(np.maximum(total - within, 0.0) * bottom, np.maximum(within, 1e-12 * total) * top * varies)
    return f_ratio(ratio, top, bottom)


def _log_rank(lives: Samples, group: IntArray, groups: int) -> Test:
    """Each item's failures against those that the hazard of the whole group would give it."""
    lives = lives.ordered
    order = (together := lives.grouped(group, groups)).order
    together = together.rows(order)
    last = together.last_of_ties
    at_risk = together.remaining[np.searchsorted(last, last)]
    tied = np.bincount(last, together.failed, len(last))[last]
    step = together.failed / at_risk
    varied = step * (at_risk - tied) / np.maximum(at_risk - 1, 1)
    hazard, first_part, second_part = np.empty((3, len(order)))
    for curve, steps in ((hazard, step), (first_part, varied), (second_part, varied / at_risk)):
        curve[order] = together.running_sum(steps)[last]

    members, items = _members(lives, group, groups)
    observed, expected = lives.failures[items], lives.sum(hazard)[items]
    # The hypergeometric variance; an item's number at risk, squared, is the sum of the odd numbers so far.
    variance = np.maximum(lives.sum(first_part - (2 * lives.remaining - 1) * second_part)[items], 0.0)
    is_pair = members.sum(expected > 0) == 2
    total = members.sum(variance)
    statistic = divide(members.sum((observed - expected) ** 2), total * (total > 1e-9))
    # Against chi-square, two like items with ten failures each would differ 7% of the time instead of 5%.
    pair = f_ratio(statistic, 1.0 * is_pair, members.sum(observed) - 1)
    return pick(is_pair, pair, counts_differ(members, observed, expected, variance))
