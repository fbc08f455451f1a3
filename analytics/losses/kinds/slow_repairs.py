"""Repairs that are mostly waiting, or that take longer than on like machines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...numerics.arrays import BoolArray, FloatArray, IntArray, sum_by
from ..chance import TINY, Allowance, at_least
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import NONE, tally
from ..search import Hit, Tests, search
from ..units import Scope, Units

_LEAST_REPAIRS = 5
_LEAST_RATIO = 1.5
_USUAL_RATIO = 1.15  # like machines are never quite alike
_LEAST_SPREAD = 0.2  # of the logarithm of a repair's hours
_OUTLIER_DEVIATIONS = 3.0
_LEAST_WAITS = 3
_LEAST_WAITING_SHARE = 0.5  # of the downtime
_USUAL_WAITS = 0.05  # of the repairs
_LEAST_WAIT_HOURS = 1.0
# A repair this much longer than the quick ones of its like, and longer than a day, has probably waited.
_LONG_RATIO = 10.0
_LONG_HOURS = 24.0
_HOUR_BINS = np.geomspace(0.05, 2000, 60)


@dataclass(frozen=True)
class _Repairs:
    """The recent failures whose downtime is known."""

    failure: IntArray
    item: IntArray
    hours: FloatArray


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    failures = ledger.log.failures
    failure = np.flatnonzero(ledger.is_recent & (failures.down_hours > 0))
    if len(failure) < _LEAST_WAITS:
        return
    repairs = _Repairs(failure, failures.item[failure], failures.down_hours[failure])
    is_free = ledger.is_open.copy()

    says_waiting = failures.says_waiting[failure]
    usual_hours = _like_quantile(ledger, repairs, ~says_waiting, 0.5)
    waited = np.fmax(failures.waiting_hours[failure], 0.0)
    waited = np.where(says_waiting & (waited == 0), np.maximum(repairs.hours - usual_hours, 0.0), waited)
    yield from _waits(ledger, repairs, np.minimum(waited, repairs.hours), "waiting", is_free, allowance / 3)

    yield from _slower_than_like(ledger, repairs, is_free, allowance / 3)

    quick_hours = _like_quantile(ledger, repairs, np.ones(len(failure), dtype=np.bool_), 0.25)
    is_long = repairs.hours > np.maximum(_LONG_RATIO * quick_hours, _LONG_HOURS)
    waited = is_long * (repairs.hours - _like_quantile(ledger, repairs, ~is_long, 0.5))
    yield from _waits(ledger, repairs, waited, "long_waits", is_free, allowance / 3)


def _like_quantile(ledger: Ledger, repairs: _Repairs, is_counted: BoolArray, share: float) -> FloatArray:
    """For each repair, that quantile of the counted repairs of its like items; else of the plant's; else 0."""
    like = ledger.log.like_items[repairs.item]
    width = np.log(_HOUR_BINS[1] / _HOUR_BINS[0])
    bins = np.clip(np.log(repairs.hours / _HOUR_BINS[0]) / width + 0.5, 0, len(_HOUR_BINS) - 1).astype(
        np.int64
    )
    counts = tally(like, bins, is_counted.astype(np.float64), (int(like.max()) + 1, len(_HOUR_BINS)))
    counts = np.where(counts.any(axis=1, keepdims=True), counts, counts.sum(axis=0))
    running = np.cumsum(counts, axis=1)
    quantiles = _HOUR_BINS[np.argmax(running >= share * running[:, [-1]], axis=1)]
    return np.asarray(np.where(running[:, -1] > 0, quantiles, 0.0)[like])


def _waits(
    ledger: Ledger, repairs: _Repairs, waited: FloatArray, form: str, is_free: BoolArray, allowance: Allowance
) -> Iterator[Finding]:
    item_count = ledger.log.item_count
    is_wait = waited >= _LEAST_WAIT_HOURS
    if is_wait.sum() < _LEAST_WAITS:
        return
    by_item = np.column_stack(
        [
            sum_by(repairs.item, each, item_count)
            for each in (is_wait, repairs.hours > 0, waited, repairs.hours)
        ]
    )

    def measure(units: Units) -> Tests:
        waits, count, waited_hours, hours = units.total(by_item).T
        usual = np.full(units.count, _USUAL_WAITS)
        if form == "long_waits":
            # Every log has some long repairs. Without a word of waiting, it must have more than the others.
            usual = np.maximum(usual, _LEAST_RATIO * (is_wait.sum() - waits + 1) / (len(is_wait) - count + 2))
        matters = (waits >= _LEAST_WAITS) & (waited_hours >= _LEAST_WAITING_SHARE * hours)
        p = np.where(matters, at_least(waits, count, usual), 1.0)
        is_tested = (waits > 0) if form == "waiting" else (count >= _LEAST_WAITS)
        return Tests(
            np.where(is_tested, p, np.nan), np.log((waits + 0.5) / (count + 1)), np.sqrt(1 / (waits + 0.5))
        )

    waited_share = np.zeros(len(ledger.step))
    waited_share[repairs.failure] = is_wait * waited / repairs.hours
    scopes = (Scope.ITEM, Scope.ASSET, Scope.LIKE_ITEMS, Scope.CLASS)
    for hit in search(ledger, scopes, measure, is_free, allowance):
        timed = _timed_failures(ledger, hit.items)
        behind = timed[waited_share[timed] > 0]
        hours = ledger.log.failures.down_hours
        waited_hours = float(hours[behind] @ waited_share[behind])
        facts = {"waits": len(behind), "waited_hours": waited_hours, "hours": float(hours[timed].sum())}
        is_free[hit.items] = False
        yield _finding(ledger, hit, form, behind, waited_hours / len(timed), facts)


def _slower_than_like(
    ledger: Ledger, repairs: _Repairs, is_free: BoolArray, allowance: Allowance
) -> Iterator[Finding]:
    log = ledger.log
    logs = np.log(repairs.hours)
    count = np.bincount(repairs.item, minlength=log.item_count).astype(np.float64)
    total = sum_by(repairs.item, logs, log.item_count)
    hours = sum_by(repairs.item, repairs.hours, log.item_count)
    mean = total / np.maximum(count, 1)
    like = log.like_items
    has_like = (log.items.component != NONE) | (log.items.like_class != NONE)

    def of_like(values: FloatArray) -> FloatArray:
        return sum_by(like, values, int(like.max()) + 1)[like]

    squares = sum_by(repairs.item, logs**2, log.item_count) - count * mean**2
    degrees = np.maximum(count - 1, 0)
    variance = (of_like(squares) + 10 * squares.sum() / max(degrees.sum(), 1)) / (of_like(degrees) + 10)
    variance = np.maximum(variance, _LEAST_SPREAD**2)

    def of_peers(values: FloatArray, is_peer: BoolArray) -> FloatArray:
        return of_like(values * is_peer) - values * is_peer

    # One slow machine must not hide another.
    above = mean - of_peers(total, has_like) / np.maximum(of_peers(count, has_like), 1)
    is_peer = has_like & ~(
        (above > np.log(_LEAST_RATIO)) & (above**2 * count > _OUTLIER_DEVIATIONS**2 * variance)
    )
    peer_count = np.maximum(of_peers(count, is_peer), TINY)
    above = mean - of_peers(total, is_peer) / peer_count
    is_compared = has_like & (peer_count >= _LEAST_REPAIRS)
    peer_hours = count * of_peers(hours, is_peer) / peer_count
    by_item = is_compared[:, np.newaxis] * np.column_stack(
        [count, count * above, variance * (count + count**2 / peer_count), hours, peer_hours]
    )

    def measure(units: Units) -> Tests:
        own_count, total_above, total_variance, own_hours, like_hours = units.total(by_item).T
        effect = total_above / np.maximum(own_count, 1)
        error = np.sqrt(np.maximum(total_variance, TINY)) / np.maximum(own_count, 1)
        p = special.stdtr(max(degrees.sum(), 1), (np.log(_USUAL_RATIO) - effect) / error)
        matters = (effect >= np.log(_LEAST_RATIO)) & (own_hours >= _LEAST_RATIO * like_hours)
        return Tests(np.where(own_count >= _LEAST_REPAIRS, np.where(matters, p, 1.0), np.nan), effect, error)

    for hit in search(ledger, (Scope.ITEM, Scope.ASSET), measure, is_free & is_compared, allowance):
        behind = _timed_failures(ledger, hit.items)
        own_mean = float(hours[hit.items].sum()) / len(behind)
        like_mean = float(peer_hours[hit.items].sum()) / len(behind)
        # One very long repair must not set the size, so the ratio of the typical repairs has a say.
        typical_mean = like_mean * float(np.exp(hit.tests.effect[hit.unit]))
        saved_hours = min(own_mean, float(np.sqrt(own_mean * typical_mean))) - like_mean
        is_free[hit.items] = False
        yield _finding(
            ledger, hit, "slower", behind, saved_hours, {"mean_hours": own_mean, "like_hours": like_mean}
        )


def _timed_failures(ledger: Ledger, items: IntArray) -> IntArray:
    failures = ledger.failures_of(items, ledger.edges[ledger.window_steps[-1]])
    return failures[ledger.log.failures.down_hours[failures] > 0]


def _finding(
    ledger: Ledger,
    hit: Hit[Tests],
    form: str,
    behind: IntArray,
    hours_a_repair: float,
    facts: dict[str, float],
) -> Finding:
    """The failures that other findings would remove need no faster repair."""
    hours_per_year = hours_a_repair * ledger.left_per_year(hit.items)
    prices = ledger.log.items.downtime_cost_per_hour[ledger.log.failures.item[behind]]
    return Finding(
        form=form,
        scope=hit.scope,
        items=hit.items,
        since_day=ledger.watched_from(hit.items, -1),
        significance=hit.significance,
        behind=behind,
        facts=facts | {"failures": len(_timed_failures(ledger, hit.items))},
        hours_per_year=hours_per_year,
        cost_per_year=hours_per_year * float(np.nan_to_num(prices).mean()) or np.nan,
    )


KIND = Kind("slow_repairs", find, forms=("waiting", "slower", "long_waits"), followed_by="hours")
