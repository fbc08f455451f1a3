"""The losses of a plant that could be avoided, each with its size a year, largest first."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, sum_by
from .chance import Allowance, kept_after_selection
from .finding import Finding, Kind
from .kinds import (
    bad_actor,
    burst,
    change,
    chronic_fault,
    common_cause,
    dearer_repairs,
    planned_work,
    repair_or_replace,
    repeat_failures,
    slow_repairs,
)
from .ledger import Ledger
from .log import DAYS_A_YEAR, NONE, Log
from .units import Scope

# In the order in which they explain failures: from the most particular cause to the most general.
KINDS = {
    kind.name: kind
    for kind in (
        common_cause.KIND,
        burst.KIND,
        repair_or_replace.KIND,
        planned_work.KIND,
        repeat_failures.KIND,
        change.KIND,
        bad_actor.KIND,
        chronic_fault.KIND,
        slow_repairs.KIND,
        dearer_repairs.KIND,
    )
}
FALSE_SHARE = 0.1  # of a plant's findings, at most, are expected to be chance.
_STRONG_CHANCE = 0.001  # that any of the tests of its kind gives so clear a result by chance
_LEAST_FAILURES_A_YEAR = 0.5
_LEAST_SHARE_KNOWN = 0.5  # of the plant's failures: with this many costs, or durations, they rank the list
_PRIOR_FAILURES = 3.0  # the mean cost of its like counts as this many
_DOMINANT_SHARE = 0.25  # of the failures that name one
_DOMINANT_SHARE_OF_ALL = 0.1
_DOMINANT_FAILURES = 3


@dataclass(frozen=True)
class Dominant:
    """The commonest failure mode, or component, of the failures behind an opportunity."""

    number: int
    failures: int


@dataclass(frozen=True)
class Opportunity:
    """Its sizes are shrunk for having been picked. NaN is unknown."""

    kind: Kind
    finding: Finding
    failures_per_year: float
    hours_per_year: float
    cost_per_year: float
    share_of_losses: float
    is_strong: bool
    mode: Dominant | None
    part: Dominant | None  # an item that has the component, where the opportunity is about several

    @property
    def is_gain(self) -> bool:
        return self.failures_per_year < 0


@dataclass(frozen=True)
class Signs:
    """What the opportunities say of each item, for the advice on it."""

    is_bursting: BoolArray
    is_worsening: BoolArray
    has_repeats: BoolArray
    is_bad_actor: BoolArray
    is_chronic: BoolArray


@dataclass(frozen=True)
class Opportunities:
    ranked: list[Opportunity]
    signs: Signs


def find_opportunities(log: Log) -> Opportunities:
    if not len(log.failures.day):
        return Opportunities([], _signs([], np.zeros(log.item_count, dtype=np.bool_)))
    ledger = Ledger(log)
    hours = _Amounts(ledger, log.failures.down_hours)
    costs = _Amounts(ledger, log.failures.cost)
    failures = _Amounts(ledger, np.ones(len(log.failures.day)))
    weights = sum(kind.allowance_weight for kind in KINDS.values())
    found: list[Opportunity] = []
    for kind in KINDS.values():
        allowance = Allowance(FALSE_SHARE * kind.allowance_weight / weights, len(found))
        for finding in kind.find(ledger, allowance):
            if len(finding.behind) and not abs(finding.failures_per_year) < _LEAST_FAILURES_A_YEAR:
                found.append(_sized(ledger, kind, finding, failures, hours, costs))
            ledger.explain(finding.behind, finding.explained_share)
    found.sort(key=lambda each: (each.is_gain, -abs(np.nan_to_num(each.share_of_losses))))
    return Opportunities(found, _signs(found, chronic_fault.is_chronic(ledger)))


class _Amounts:
    """The downtime, or the cost, of each failure."""

    def __init__(self, ledger: Ledger, amounts: FloatArray) -> None:
        log = ledger.log
        self._amounts = amounts
        self._like = log.like_items[log.failures.item]
        is_known = np.isfinite(amounts) & ledger.is_recent
        groups = int(log.like_items.max()) + 1
        known = sum_by(self._like, is_known, groups)
        self._like_mean = sum_by(self._like, np.where(is_known, amounts, 0.0), groups) / np.where(
            known, known, np.nan
        )
        self.is_usual = is_known.sum() >= _LEAST_SHARE_KNOWN * ledger.is_recent.sum()
        years = (log.end_day - ledger.window_days[1]) / DAYS_A_YEAR
        self.of_plant_per_year = float(np.nansum(amounts[ledger.step >= ledger.window_steps[1]])) / years

    def mean(self, failures: IntArray, weights: FloatArray) -> float:
        """Drawn towards the mean of their like, since one dear failure in a few says little."""
        amounts = self._amounts[failures]
        like_means = self._like_mean[self._like[failures]]
        own = weights * np.isfinite(amounts)
        like = weights * np.isfinite(like_means)
        if not like.any():
            return np.nan
        like_mean = np.nansum(like * like_means) / like.sum()
        mean = (np.nansum(own * amounts) + _PRIOR_FAILURES * like_mean) / (own.sum() + _PRIOR_FAILURES)
        return float(mean) or np.nan


def _sized(
    ledger: Ledger, kind: Kind, finding: Finding, failures: _Amounts, hours: _Amounts, costs: _Amounts
) -> Opportunity:
    significance = finding.significance
    # The cost of planned jobs is read from the log, and has no luck in it.
    kept = 1.0 if len(finding.jobs_behind) else kept_after_selection(significance.p, significance.limit)
    failures_per_year = kept * finding.failures_per_year
    hours_per_year = kept * finding.hours_per_year
    cost_per_year = kept * finding.cost_per_year
    weights = ledger.unexplained[finding.behind]
    if np.isfinite(failures_per_year):
        hours_per_year = failures_per_year * hours.mean(finding.behind, weights)
        cost_per_year = failures_per_year * costs.mean(finding.behind, weights)
    measures = ((cost_per_year, costs), (hours_per_year, hours), (failures_per_year, failures))
    shares = [
        size / amounts.of_plant_per_year
        for size, amounts in sorted(measures, key=lambda measure: not measure[1].is_usual)
        if np.isfinite(size) and amounts.of_plant_per_year > 0
    ]
    log = ledger.log
    item = log.failures.item[finding.behind]
    part = (
        _dominant(log.items.component[item]) if finding.scope not in (Scope.ITEM, Scope.LIKE_ITEMS) else None
    )
    return Opportunity(
        kind=kind,
        finding=finding,
        failures_per_year=failures_per_year,
        hours_per_year=hours_per_year,
        cost_per_year=cost_per_year,
        share_of_losses=shares[0] if shares else np.nan,
        is_strong=significance.p * significance.tests < _STRONG_CHANCE,
        mode=_dominant(log.failures.mode[finding.behind]),
        part=part and Dominant(int(item[log.items.component[item] == part.number][0]), part.failures),
    )


def _dominant(numbers: IntArray) -> Dominant | None:
    counts = np.bincount(numbers[numbers != NONE], minlength=1)
    if counts.max() < max(
        _DOMINANT_SHARE * counts.sum(), _DOMINANT_SHARE_OF_ALL * len(numbers), _DOMINANT_FAILURES
    ):
        return None
    return Dominant(int(counts.argmax()), int(counts.max()))


def _signs(found: list[Opportunity], is_chronic: BoolArray) -> Signs:
    """A finding on a class or the plant is one job, and marks none of its items."""

    def marked(*kinds: Kind) -> BoolArray:
        is_marked = np.zeros(len(is_chronic), dtype=np.bool_)
        for each in found:
            is_own = each.finding.scope == Scope.ITEM or len(each.finding.items) == 1
            if each.kind in kinds and is_own and not each.is_gain:
                is_marked[each.finding.items] = True
        return is_marked

    return Signs(
        is_bursting=marked(burst.KIND),
        is_worsening=marked(change.KIND, repair_or_replace.KIND),
        has_repeats=marked(repeat_failures.KIND),
        is_bad_actor=marked(bad_actor.KIND),
        is_chronic=is_chronic,
    )
