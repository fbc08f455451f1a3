"""Whether like items differ, or may share one fit."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import ROUNDING, BoolArray, FloatArray, IntArray, divide, only, pick
from ..numerics.results import Columns, Result, as_columns, figure
from .families.normal import lilliefors
from .fitting import fit
from .likelihood import hazard_run_up, hazard_unknown
from .samples import Samples, Times, checked, events, groups_of
from .significance import Test, counts_differ, f_ratio, lag_one


@dataclass(frozen=True)
class Comparison(Result):
    """One value per group. Each test's null hypothesis is that its items are alike."""

    censored: BoolArray  # it has suspensions, late entries or failures found at inspections
    levene: Test  # equal spread; this and the next three look at the failures only
    anova: Test  # equal means
    residual_normality: Test
    residual_lag1: FloatArray
    residual_lag1_limit: FloatArray  # independent residuals stay within this, either way
    log_rank: Test

    @property
    def p(self) -> FloatArray:
        """What decides: the log-rank test with suspensions, else the smaller of Levene's p and the ANOVA's."""
        return figure(np.where(self.censored, self.log_rank.p, np.fmin(self.levene.p, self.anova.p)))

    def table(self) -> Columns:
        return as_columns({"group": np.arange(len(self.censored)), "p": self.p} | super().table())

    def _shown(self) -> Columns:
        return {
            name: values
            for name, values in self.table().items()
            if name in ("group", "p") or name.endswith("_p")
        }


def compare(samples: Times, group: Iterable[int] | None = None) -> Comparison:
    """Compare the items that share a number in `group`; by default, all of them. Keep lives in order of occurrence."""
    lives = checked(samples)
    numbers, groups = groups_of(group, lives.items, np.zeros(lives.items, np.int64))
    lives = lives.among(numbers >= 0)
    together = lives.grouped(numbers, groups)
    # The ages at failure can be compared as they stand only if all were watched from new, and seen to fail.
    is_plain = ~(together.has_late_entry | together.has_intervals)
    failures = lives.where(lives.failed & is_plain[together.item])
    failures = failures.rows(np.lexsort((failures.item, numbers[failures.item])))

    residuals = failures.with_hours(failures.centred(failures.hours))
    residuals = residuals.among(failures.counts > 1).grouped(numbers, groups)
    is_inspected = together.has_intervals[together.item]
    log_rank = _log_rank(lives.where(~is_inspected), numbers, groups)
    if is_inspected.any():
        log_rank = pick(
            together.has_intervals, _against_model(lives.where(is_inspected), numbers, groups), log_rank
        )
    return Comparison(
        censored=(together.counts > together.failures) | ~is_plain,
        levene=_levene(failures, numbers, groups),
        anova=_anova(failures, failures.hours, numbers, groups),
        residual_normality=lilliefors(residuals.ordered),
        residual_lag1=lag_one(residuals, residuals.hours),
        residual_lag1_limit=divide(2.0, np.sqrt(residuals.failures)),
        log_rank=log_rank,
    )


def _members(lives: Samples, group: IntArray, groups: int) -> tuple[Samples, IntArray]:
    """One row per item with lives, whose item is its group; and which they are."""
    items = np.flatnonzero(lives.counts)
    return events(group[items], np.zeros(len(items)), groups), items


def _medians(lives: Samples) -> FloatArray:
    ordered = lives.ordered
    is_middle = np.abs(2 * ordered.place + 1 - ordered.counts[ordered.item]) <= 1
    return ordered.where(is_middle).mean(ordered.hours[is_middle])


def _levene(failures: Samples, group: IntArray, groups: int) -> Test:
    deviations = np.abs(failures.hours - _medians(failures)[failures.item])
    # Two lives lie equally far from their median, so pairs alone show no scatter to test against.
    together = failures.grouped(group, groups)
    testable = together.sum(failures.counts[failures.item] > 2) > 0
    return _anova(failures, only(testable[together.item], deviations), group, groups)


def _anova(lives: Samples, values: FloatArray, group: IntArray, groups: int) -> Test:
    together = lives.grouped(group, groups)
    members, _ = _members(lives, group, groups)
    total = together.sum(together.centred(values) ** 2)
    within = together.sum(lives.centred(values) ** 2)
    top = members.failures - 1
    bottom = together.failures - members.failures
    varies = total > ROUNDING**2 * together.sum(values**2)
    ratio = divide(np.maximum(total - within, 0.0) * bottom, np.maximum(within, 1e-12 * total) * top)
    return f_ratio(only(varies, ratio), top, bottom)


def _log_rank(lives: Samples, group: IntArray, groups: int) -> Test:
    """Each item's failures against those that the hazard of the whole group would give it."""
    lives = lives.where(~lives.is_late | (lives.hours > lives.entry_hours))
    # A row for every end of a life, and for every late entry. An entry takes back what an end at its age adds.
    late = lives.where(lives.is_late)
    rows = Samples.joined(
        [lives.with_hours(lives.hours), events(late.item, late.entry_hours, lives.items, False)]
    )
    sign = np.repeat([1.0, -1.0], [len(lives.item), len(late.item)])
    if (ordered := rows.ordered) is not rows:
        sign = sign[rows.order]
    rows = ordered
    hazard, first_part, second_part = _group_hazard(rows.grouped(group, groups), sign)

    members, items = _members(lives, group, groups)
    observed = lives.failures[items]
    expected = np.maximum(rows.sum(sign * hazard)[items], 0.0)
    # The hypergeometric variance needs the square of the item's own number at risk, which falls at each row.
    own_at_risk = _from_each_on(rows, sign)
    square_falls_by = own_at_risk**2 - (own_at_risk - sign) ** 2
    variance = np.maximum(rows.sum(sign * first_part - square_falls_by * second_part)[items], 0.0)
    return _counts_against(members, observed, expected, variance)


def _group_hazard(together: Samples, sign: FloatArray) -> FloatArray:
    """Rows: at each time, the group's cumulative hazard, and two running sums that make up its variance."""
    order = together.order
    together = together.rows(order)
    last = together.last_of_ties
    at_risk = np.maximum(_from_each_on(together, sign[order])[np.searchsorted(last, last)], 1.0)
    tied = np.bincount(last, together.failed, len(last))[last]
    step = together.failed / at_risk
    varied = step * (at_risk - tied) / np.maximum(at_risk - 1, 1)
    curves = np.empty((3, len(order)))
    for curve, steps in zip(curves, (step, varied, varied / at_risk), strict=True):
        curve[order] = together.running_sum(steps)[last]
    return curves


def _from_each_on(rows: Samples, values: FloatArray) -> FloatArray:
    return rows.sum(values)[rows.item] - rows.running_sum(values) + values


def _against_model(lives: Samples, group: IntArray, groups: int) -> Test:
    """The same for failures found at inspections, which have no ranks: the hazard is that of the group's Weibull."""
    together = lives.grouped(group, groups)
    weibull = fit(together, "weibull")
    exponential = fit(together, "exponential")
    has_weibull = (weibull.problem == "")[together.item]
    hazard = np.where(
        has_weibull, hazard_run_up(together, weibull.model), hazard_run_up(together, exponential.model)
    )
    unknown = np.where(
        has_weibull, hazard_unknown(together, weibull.model), hazard_unknown(together, exponential.model)
    )
    members, items = _members(lives, group, groups)
    expected = lives.sum(hazard)[items]
    information = np.maximum(expected - lives.sum(unknown)[items], 0.0)
    # The group's own rate was estimated from the same failures.
    variance = information * (1 - np.nan_to_num(divide(information, members.sum(information)[members.item])))
    # Its shape was too, which widens the differences where there are few failures to a member.
    others = members.failures - 2
    variance *= (1 + np.maximum(others, 0) / np.maximum(together.failures - 2, 1) / 2)[members.item]
    return _counts_against(members, lives.failures[items], expected, variance)


def _counts_against(
    members: Samples, observed: FloatArray, expected: FloatArray, variance: FloatArray
) -> Test:
    is_pair = members.sum(expected > 0) == 2
    total = members.sum(variance)
    statistic = only(total > ROUNDING, divide(members.sum((observed - expected) ** 2), total))
    # Against chi-square, two like items with ten failures each would differ 7% of the time instead of 5%.
    pair = f_ratio(statistic, only(is_pair, 1.0), members.sum(observed) - 1)
    return pick(is_pair, pair, counts_differ(members, observed, expected, variance))
