"""Planned work that does not help: failures follow it, or are no rarer after it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray, IntArray, sum_by
from ..chance import TINY, Allowance, at_least, share_if
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import DAYS_A_YEAR, DAYS_APART, NONE
from ..search import Hit, Tests, search
from ..soon_after import SoonAfter, days_by_band, failures_by_band, soon_finding
from ..units import Scope, Units

_HELPFUL_RATIO = 0.6  # of the failures in the first half of an interval to those in the second
_LEAST_RATIO = 0.85
_LEAST_FAILURES = 20
_LEAST_JOBS = 6
_MOST_UNEVEN = 0.5  # the coefficient of variation of a routine's intervals


@dataclass(frozen=True)
class _Series:
    """The jobs of each owner in turn. An owner is an item, or an asset for the jobs that name no component."""

    job: IntArray
    owner: IntArray
    owner_of_item: IntArray
    owners: int
    end_day: FloatArray
    open_days: FloatArray  # until its next job, or the end of the log
    has_next: BoolArray
    failure: IntArray  # the failures that came after a job,
    after: IntArray  # and that job's place in the series
    wait_days: FloatArray


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    jobs = ledger.log.jobs
    is_recent = (jobs.day >= ledger.window_days[-1]) & (jobs.day < ledger.log.end_day)
    # Faults that an inspection finds are logged just after it, and that is its purpose.
    is_work = is_recent & (jobs.is_service | jobs.is_replacement)
    is_free = np.ones(ledger.log.item_count, dtype=np.bool_)
    for finding in _harmful(ledger, _both_series(ledger, is_work), allowance / 2):
        is_free[np.isin(ledger.log.items.asset, ledger.log.items.asset[finding.items])] = False
        yield finding
    # The advice on schedules says whether a replacement pays.
    for series in _both_series(ledger, is_recent & jobs.is_service):
        yield from _useless(ledger, series, is_free, allowance / 4)


def _both_series(ledger: Ledger, is_job: BoolArray) -> list[_Series]:
    log = ledger.log
    is_of_item = log.jobs.item != NONE
    both = (
        (is_job & is_of_item, log.jobs.item, np.arange(log.item_count), log.item_count),
        (is_job & ~is_of_item, log.jobs.asset, log.items.asset, log.asset_count),
    )
    return [_series(ledger, *each) for each in both if each[0].any()]


def _series(
    ledger: Ledger, is_job: BoolArray, owner_of_job: IntArray, owner_of_item: IntArray, owners: int
) -> _Series:
    log = ledger.log
    job = np.flatnonzero(is_job)
    order_key = owner_of_job[job] * DAYS_APART + log.jobs.day[job]
    order = np.argsort(order_key, kind="stable")
    job = job[order]
    owner = owner_of_job[job]
    end_day = log.jobs.end_day[job]
    has_next = np.append(owner[1:] == owner[:-1], False)
    open_days = np.maximum(np.where(has_next, np.roll(log.jobs.day[job], -1), log.end_day) - end_day, 0.0)

    failure = ledger.wholly_left()
    failure_owner = owner_of_item[log.failures.item[failure]]
    day = log.failures.day[failure]
    after = np.searchsorted(order_key[order], failure_owner * DAYS_APART + day, side="right") - 1
    wait_days = day - end_day[after]
    # A fault of the job's own day may have been found by it, or may be why it was done.
    is_after = (after >= 0) & (owner[after] == failure_owner) & (wait_days > 0)
    is_after &= (wait_days >= 1) | (end_day[after] % 1 > 0)
    return _Series(
        job,
        owner,
        owner_of_item,
        owners,
        end_day,
        open_days,
        has_next,
        failure[is_after],
        after[is_after],
        wait_days[is_after],
    )


def _harmful(ledger: Ledger, all_series: list[_Series], allowance: Allowance) -> Iterator[Finding]:
    if not all_series:
        return
    item = ledger.log.failures.item
    failures = [
        failures_by_band(ledger, item[each.failure], each.end_day[each.after], each.wait_days)
        for each in all_series
    ]
    days = [
        days_by_band(ledger, each.owner, each.owners, each.end_day, each.open_days)[each.owner_of_item]
        for each in all_series
    ]
    soon_after = SoonAfter(np.sum(failures, axis=0), np.sum(days, axis=0))
    wait_days = np.full(len(item), np.nan)
    for series in all_series:
        wait_days[series.failure] = np.fmin(wait_days[series.failure], series.wait_days)
    has_jobs = np.sum(days, axis=(0, 2, 3)) > 0
    for hit in search(ledger, tuple(Scope), soon_after.measure, has_jobs, allowance):
        yield soon_finding(ledger, hit, wait_days, "failures_follow")


@dataclass(frozen=True)
class _HalfTests(Tests):
    early: FloatArray  # failures in the first half of an interval
    late: FloatArray


def _useless(ledger: Ledger, series: _Series, is_free: BoolArray, allowance: Allowance) -> Iterator[Finding]:
    log = ledger.log
    is_whole = series.has_next[series.after]
    item = log.failures.item[series.failure][is_whole]
    # With dates alone, the first and the last day of an interval belong to its jobs.
    phase = (series.wait_days / np.maximum(series.open_days[series.after], TINY))[is_whole]
    early_of_item = sum_by(item, phase < 0.5, log.item_count)
    late_of_item = sum_by(item, phase > 0.5, log.item_count)

    def measure(units: Units) -> _HalfTests:
        early = units.total(early_of_item)
        late = units.total(late_of_item)
        p = at_least(early, early + late, share_if(_HELPFUL_RATIO, np.ones(1), np.ones(1)))
        p = np.where(early >= _LEAST_RATIO * late, p, 1.0)
        no_effect = np.zeros(units.count)
        return _HalfTests(
            np.where(early + late >= _LEAST_FAILURES, p, np.nan), no_effect, no_effect, early, late
        )

    is_stopped_by_rule = sum_by(series.owner_of_item, log.items.is_mandatory, series.owners) > 0
    is_eligible = is_free & (_is_routine(series) & ~is_stopped_by_rule)[series.owner_of_item]
    # A job on a whole machine is judged by all of that machine's failures.
    is_by_asset = log.jobs.item[series.job[0]] == NONE
    scopes = (Scope.ASSET, Scope.CLASS, Scope.PLANT) if is_by_asset else (Scope.ITEM, Scope.LIKE_ITEMS)
    for hit in search(ledger, scopes, measure, is_eligible, allowance):
        yield _useless_finding(ledger, series, hit)


def _is_routine(series: _Series) -> BoolArray:
    """By owner: its jobs come at even intervals, and still do."""
    owner = series.owner[series.has_next]
    intervals = series.open_days[series.has_next]
    count = np.bincount(owner, minlength=series.owners)
    mean = sum_by(owner, intervals, series.owners) / np.maximum(count, 1)
    variance = sum_by(owner, intervals**2, series.owners) / np.maximum(count, 1) - mean**2
    since_last = sum_by(series.owner, series.open_days * ~series.has_next, series.owners)
    return np.asarray(
        (count >= _LEAST_JOBS) & (variance <= (_MOST_UNEVEN * mean) ** 2) & (since_last < 2 * mean)
    )


def _useless_finding(ledger: Ledger, series: _Series, hit: Hit[_HalfTests]) -> Finding:
    jobs = ledger.log.jobs
    owners = np.unique(series.owner_of_item[hit.items])
    places = np.flatnonzero(np.isin(series.owner, owners))
    whole = places[series.has_next[places]]
    job = series.job[places]
    interval_days = float(np.mean(jobs.day[series.job[whole + 1]] - jobs.day[series.job[whole]]))
    jobs_per_year = len(owners) * DAYS_A_YEAR / interval_days

    def yearly(amounts: FloatArray) -> float:
        known = amounts[np.isfinite(amounts)]
        return jobs_per_year * float(known.mean()) if known.any() else np.nan

    since_day = float(jobs.day[job].min())
    return Finding(
        form="no_effect",
        scope=hit.scope,
        items=hit.items,
        since_day=since_day,
        significance=hit.significance,
        behind=ledger.failures_of(hit.items, since_day),
        jobs_behind=job,
        facts={
            "early": hit.tests.early[hit.unit],
            "late": hit.tests.late[hit.unit],
            "interval_days": interval_days,
            "jobs_per_year": jobs_per_year,
        },
        hours_per_year=yearly(jobs.down_hours[job]),
        cost_per_year=yearly(jobs.cost[job]),
    )


KIND = Kind("planned_work", find, forms=("failures_follow", "no_effect"))
