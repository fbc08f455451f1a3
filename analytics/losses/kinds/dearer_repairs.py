"""A machine whose failures cost far more than they used to.

A few large orders make most of any plant's cost, so a mean says little. What is tested is how often a failure is
among the plant's dearest.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import FloatArray, IntArray
from ..chance import TINY, at_least, share_if
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import tally
from ..search import Hit, Tests, search
from ..steps import for_any_date, likeliest_step
from ..units import Scope, Units

_DEAR_SHARE = 0.05  # of the plant's failures that have a cost
_LEAST_DEAR = 6
_LEAST_RATIO = 2.0  # more than rising prices give
_SCOPES = (Scope.ASSET, Scope.CLASS, Scope.PLANT)


@dataclass(frozen=True)
class _DearTests(Tests):
    first_step: IntArray


def find(ledger: Ledger, false_share: float) -> Iterator[Finding]:
    failures = ledger.log.failures
    priced = np.flatnonzero((failures.cost > 0) & (ledger.step >= 0))
    if len(priced) * _DEAR_SHARE < _LEAST_DEAR:
        return
    dear_cost = float(np.quantile(failures.cost[priced], 1 - _DEAR_SHARE))
    dear = priced[failures.cost[priced] > dear_cost]
    priced_counts = tally(failures.item[priced], ledger.step[priced], None, ledger.counts.shape)
    dear_counts = tally(failures.item[dear], ledger.step[dear], None, ledger.counts.shape)

    def measure(units: Units) -> _DearTests:
        counts = units.total(dear_counts)
        chances = units.total(priced_counts)
        first_step = likeliest_step(counts, chances)
        is_after = np.arange(ledger.step_count) >= first_step[:, np.newaxis]
        total = counts.sum(axis=1)
        after = (counts * is_after).sum(axis=1)
        after_chances = (chances * is_after).sum(axis=1)
        before_chances = chances.sum(axis=1) - after_chances
        ratio = after / (total - after + 0.5) * before_chances / np.maximum(after_chances, TINY)
        p = at_least(
            after, total, share_if(1.0, after_chances, before_chances), ledger.dispersion(counts, chances)
        )
        p = np.where(ratio >= _LEAST_RATIO, for_any_date(p, np.count_nonzero(chances, axis=1)), 1.0)
        error = np.sqrt(1 / (after + 0.5) + 1 / (total - after + 0.5))
        return _DearTests(np.where(total >= _LEAST_DEAR, p, np.nan), np.log(ratio + TINY), error, first_step)

    for hit in search(ledger, _SCOPES, measure, ledger.is_open, false_share):
        yield from _described(ledger, hit, dear_cost)


def _described(ledger: Ledger, hit: Hit[_DearTests], dear_cost: float) -> Iterator[Finding]:
    cost = ledger.log.failures.cost
    since_day = float(ledger.edges[hit.tests.first_step[hit.unit]])
    before = cost[ledger.failures_of(hit.items, ledger.edges[0], since_day)]
    failures = ledger.failures_of(hit.items, since_day)
    before_mean = _capped_mean(before[before > 0])
    now_mean = _capped_mean(cost[failures][cost[failures] > 0])
    last_years = cost[ledger.failures_of(hit.items, ledger.window_days[1])]
    if min(now_mean, _capped_mean(last_years[last_years > 0])) < _LEAST_RATIO * before_mean:
        return
    share_priced = np.mean(cost[failures] > 0)
    behind = failures[cost[failures] > dear_cost]
    yield Finding(
        form="dearer",
        scope=hit.scope,
        items=hit.items,
        since_day=since_day,
        significance=hit.significance,
        behind=behind,
        facts={"before_cost": before_mean, "now_cost": now_mean, "failures": len(behind), "price": dear_cost},
        cost_per_year=float(
            (now_mean - before_mean) * share_priced * ledger.present(hit.items).failures_per_year
        ),
    )


def _capped_mean(costs: FloatArray) -> float:
    """The dearest counts as the second dearest, since it may be a mistake, and will hardly come again."""
    if len(costs) < 2:
        return float(costs.sum())
    return float(np.minimum(costs, np.partition(costs, -2)[-2]).mean())


KIND = Kind("dearer_repairs", find, forms=("dearer",), followed_by="cost", has_onset=True)
