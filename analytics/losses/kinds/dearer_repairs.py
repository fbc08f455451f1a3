"""A machine whose failures cost far more than they used to.

A few large orders make most of any plant's cost, so a mean says little. What is tested is how often a failure is
among the plant's dearest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from ...numerics.arrays import FloatArray, IntArray, take
from ..chance import TINY, Allowance
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import DAYS_A_YEAR, tally
from ..search import Hit, Tests, search
from ..steps import NEWS_YEARS, Split, for_any_date
from ..units import Scope, Units

_DEAR_SHARES = np.array([0.05, 0.25])  # of the plant's failures that have a cost
_LEAST_DEAR = 6
_LEAST_RATIO = 2.0  # more than rising prices give
_SCOPES = (Scope.ASSET, Scope.CLASS, Scope.PLANT)


@dataclass(frozen=True)
class _DearTests(Tests):
    first_step: IntArray


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    failures = ledger.log.failures
    priced = np.flatnonzero((failures.cost > 0) & (ledger.step >= 0))
    if len(priced) < 2 * _LEAST_DEAR:
        return
    priced_counts = tally(failures.item[priced], ledger.step[priced], None, ledger.counts.shape)
    is_free = ledger.is_open.copy()
    for dear_cost in np.quantile(failures.cost[priced], 1 - _DEAR_SHARES):
        dear = priced[failures.cost[priced] > dear_cost]
        dear_counts = tally(failures.item[dear], ledger.step[dear], None, ledger.counts.shape)
        measure = partial(_measure, ledger, dear_counts, priced_counts)
        for hit in search(ledger, _SCOPES, measure, is_free, allowance / len(_DEAR_SHARES)):
            for finding in _described(ledger, hit, float(dear_cost)):
                is_free[finding.items] = False
                yield finding


def _measure(ledger: Ledger, dear_counts: FloatArray, priced_counts: FloatArray, units: Units) -> _DearTests:
    chances = units.total(priced_counts)
    split = Split.of(units.total(dear_counts), chances)
    is_tested = split.total >= _LEAST_DEAR
    rows = np.flatnonzero(is_tested & (split.ratio >= _LEAST_RATIO))
    own = take(split, rows)
    # Fisher's exact test: the dear ones are drawn from all its failures that have a cost.
    own_p = _hypergeometric_at_least(own.after, own.total, own.after_expected, own.before_expected)
    p = np.where(is_tested, 1.0, np.nan)
    p[rows] = for_any_date(own_p, np.count_nonzero(chances[rows], axis=1))
    return _DearTests(p, np.log(split.ratio), np.sqrt(split.variance), split.first_step)


def _hypergeometric_at_least(
    count: FloatArray, drawn: FloatArray, marked: FloatArray, others: FloatArray
) -> FloatArray:
    """The first term, and a geometric series that bounds the rest."""

    def log_choose(whole: FloatArray, part: FloatArray) -> FloatArray:
        return np.asarray(-np.log1p(whole) - special.betaln(whole - part + 1, part + 1))

    first = np.exp(
        log_choose(marked, count) + log_choose(others, drawn - count) - log_choose(marked + others, drawn)
    )
    fall = (marked - count) * (drawn - count) / ((count + 1) * (others - drawn + count + 1))
    return np.asarray(np.minimum(first / np.maximum(1 - fall, TINY), 1.0))


def _described(ledger: Ledger, hit: Hit[_DearTests], dear_cost: float) -> Iterator[Finding]:
    cost = ledger.log.failures.cost
    since_day = float(ledger.edges[hit.tests.first_step[hit.unit]])
    if since_day < ledger.log.end_day - NEWS_YEARS * DAYS_A_YEAR:
        return
    before = cost[ledger.failures_of(hit.items, ledger.edges[0], since_day)]
    failures = ledger.failures_of(hit.items, since_day)
    before_mean = _capped_mean(before[before > 0])
    now_mean = _capped_mean(cost[failures][cost[failures] > 0])
    last_year = cost[ledger.failures_of(hit.items, ledger.window_days[0])]
    last_year_mean = _capped_mean(last_year[last_year > 0])
    # A round of large repairs may be over. What is at stake is then what the last year shows.
    has_eased = last_year_mean * _LEAST_RATIO < now_mean
    present_mean = last_year_mean if has_eased else now_mean
    if present_mean < _LEAST_RATIO * before_mean:
        return
    priced_per_year = float(np.mean(cost[failures] > 0)) * ledger.left_per_year(hit.items)
    behind = failures[cost[failures] > dear_cost]
    yield Finding(
        form="dearer_but_eased" if has_eased else "dearer",
        scope=hit.scope,
        items=hit.items,
        since_day=since_day,
        significance=hit.significance,
        behind=behind,
        facts={
            "before_cost": before_mean,
            "now_cost": now_mean,
            "last_year_cost": last_year_mean,
            "failures": len(behind),
            "price": dear_cost,
        },
        cost_per_year=(present_mean - before_mean) * priced_per_year,
    )


def _capped_mean(costs: FloatArray) -> float:
    """The dearest counts as the second dearest, since it may be a mistake, and will hardly come again."""
    if len(costs) < 2:
        return float(costs.sum())
    return float(np.minimum(costs, np.partition(costs, -2)[-2]).mean())


KIND = Kind(
    "dearer_repairs",
    find,
    forms=("dearer", "dearer_but_eased"),
    allowance_weight=2.0,
    followed_by="cost",
    has_onset=True,
)
