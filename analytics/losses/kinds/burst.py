"""Failing now, far above its own rate. A burst that has ended is explained, and is no action."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...numerics.arrays import FloatArray, IntArray
from ..chance import TINY, Allowance, at_least, share_if
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import DAYS_A_YEAR
from ..search import Hit, Tests, search
from ..units import Scope, Units

_STEPS = np.array([1, 2, 3])  # the lengths that are tried
_ENDED_STEPS = (1, 2, 3, 4, 6)
_LEAST_FAILURES = 4
_LEAST_RATIO = 3.0
_RISE = 2.0  # over the steps just before it: else it is a change that began earlier
_LEAST_CALM = 3  # the whole history is at least this many times as long as a burst
_RECENT_STEPS = 12
_RECENT_LEVEL = 0.005
_ENDED_LEVEL = 0.01


@dataclass(frozen=True)
class _BurstTests(Tests):
    steps: IntArray
    usual_rate: FloatArray  # a day of use
    days: FloatArray


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    if ledger.step_count <= 2 * _STEPS[0]:
        return
    for hit in search(ledger, tuple(Scope), partial(_measure, ledger), ledger.is_open, allowance):
        yield from _if_going_on(ledger, hit)
    for scope in (Scope.ITEM, Scope.ASSET):
        _explain_ended(ledger, ledger.units(scope))


def _measure(ledger: Ledger, units: Units) -> _BurstTests:
    counts = units.total(ledger.counts)
    days = units.total(ledger.used_days)

    def last(steps: IntArray) -> tuple[FloatArray, FloatArray]:
        """By unit and length: the failures and the days of so many last steps."""
        is_within = (np.arange(ledger.step_count)[::-1, np.newaxis] < steps).astype(np.float64)
        return counts @ is_within, days @ is_within

    inside, inside_days = last(_STEPS)
    total, total_days = last(np.array([ledger.step_count]))
    year, year_days = last(_STEPS + _RECENT_STEPS)
    twice, twice_days = last(2 * _STEPS)
    usual_rate = np.maximum(
        (total - inside) / np.maximum(total_days - inside_days, TINY),
        (year - inside) / np.maximum(year_days - inside_days, TINY),
    )
    is_possible = (
        (inside >= np.maximum(_LEAST_RATIO * usual_rate * inside_days, _LEAST_FAILURES))
        & (inside * (twice_days - inside_days) >= _RISE * (twice - inside) * inside_days)
        & (total_days >= _LEAST_CALM * inside_days)
    )
    p = np.ones_like(inside)
    rows = np.flatnonzero(is_possible.any(axis=1))
    before = slice(-_STEPS[-1])
    dispersion = ledger.dispersion(counts[rows, before], days[rows, before])[:, np.newaxis]
    against_all = at_least(
        inside[rows], total[rows], (inside_days / np.maximum(total_days, TINY))[rows], dispersion
    )
    against_year = at_least(
        inside[rows], year[rows], (inside_days / np.maximum(year_days, TINY))[rows], dispersion
    )
    p[rows] = np.where(is_possible[rows] & (against_year < _RECENT_LEVEL), against_all, 1.0)

    best = (np.arange(units.count), np.argmin(p, axis=1))
    return _BurstTests(
        p=np.where(total[:, 0] >= _LEAST_FAILURES, np.minimum(len(_STEPS) * p[best], 1.0), np.nan),
        effect=np.log((inside[best] + 0.5) / (usual_rate[best] * inside_days[best] + 0.5)),
        error=np.sqrt(1 / (inside[best] + 0.5)),
        steps=_STEPS[best[1]],
        usual_rate=usual_rate[best],
        days=inside_days[best],
    )


def _if_going_on(ledger: Ledger, hit: Hit[_BurstTests]) -> Iterator[Finding]:
    log = ledger.log
    behind = ledger.failures_of(hit.items, ledger.edges[-1 - hit.tests.steps[hit.unit]])
    days = log.failures.day[behind]
    failures = float(ledger.unexplained[behind].sum())
    usual_rate = float(hit.tests.usual_rate[hit.unit])
    excess = failures - usual_rate * float(hit.tests.days[hit.unit])
    if log.end_day - days.max() > np.diff(ledger.edges).max():
        ledger.explain(behind, excess / failures)
        return
    use = ledger.days_a_year[hit.items].sum() / DAYS_A_YEAR
    yield Finding(
        form="burst" if usual_rate > 0 else "first_burst",
        scope=hit.scope,
        items=hit.items,
        since_day=float(days.min()),
        significance=hit.significance,
        behind=behind,
        facts={
            "failures": len(behind),
            "days": np.floor(days.max()) - np.floor(days.min()) + 1,
            "calm_days": days.min() - ledger.watched_from(hit.items, -1),
            "usual_per_year": usual_rate * use * DAYS_A_YEAR,
        },
        # Bursts fade, so its size is what it has taken so far, and not a year at this pace.
        failures_per_year=excess,
        explained_share=excess / failures,
    )


def _explain_ended(ledger: Ledger, units: Units) -> None:
    """Each unit's worst stretch, if the steps after it were calm again."""
    all_counts = units.total(ledger.counts)
    rows = np.flatnonzero(all_counts.sum(axis=1) > _LEAST_FAILURES)
    counts = all_counts[rows]
    days = units.total(ledger.used_days)[rows]
    lengths = [steps for steps in _ENDED_STEPS if _LEAST_CALM * steps <= ledger.step_count]
    if not len(rows) or not lengths:
        return
    counts_so_far = np.cumsum(np.pad(counts, ((0, 0), (1, 0))), axis=1)
    days_so_far = np.cumsum(np.pad(days, ((0, 0), (1, 0))), axis=1)
    stretches = [_worst_stretch(counts_so_far, days_so_far, steps) for steps in lengths]
    p = np.column_stack([each_p for each_p, _ in stretches])
    for row in np.flatnonzero(p.min(axis=1) * ledger.step_count < _ENDED_LEVEL):
        best = int(p[row].argmin())
        first = stretches[best][1][row]
        _explain_stretch(
            ledger, units.members(rows[row]), counts[row], days[row], slice(first, first + lengths[best])
        )


def _worst_stretch(
    counts_so_far: FloatArray, days_so_far: FloatArray, steps: int
) -> tuple[FloatArray, IntArray]:
    """By row: the chance of so many failures in so many steps, and the first of those steps."""
    rows = np.arange(len(counts_so_far))
    total = counts_so_far[:, -1]
    total_days = days_so_far[:, -1]
    # It must have ended, so the last step is left out.
    first = np.argmax(counts_so_far[:, steps:-1] - counts_so_far[:, : -1 - steps], axis=1)
    failures = counts_so_far[rows, first + steps] - counts_so_far[rows, first]
    days = days_so_far[rows, first + steps] - days_so_far[rows, first]
    after = total - counts_so_far[rows, first + steps]
    after_days = total_days - days_so_far[rows, first + steps]
    is_possible = (
        (failures > _LEAST_FAILURES)
        & (failures * (total_days - days) >= _LEAST_RATIO * (total - failures) * days)
        & (failures * after_days >= _LEAST_RATIO * after * days)
    )
    p = np.ones(len(rows))
    p[is_possible] = at_least(
        failures[is_possible], total[is_possible], share_if(1.0, days, total_days - days)[is_possible]
    )
    return p, first


def _explain_stretch(
    ledger: Ledger, items: IntArray, counts: FloatArray, days: FloatArray, steps: slice
) -> None:
    other_days = days.copy()
    other_days[steps] = 0.0
    if not other_days.any():
        return
    dispersion = ledger.dispersion(counts[np.newaxis], other_days[np.newaxis])
    failures = counts[steps].sum(keepdims=True)
    p = at_least(failures, counts.sum(keepdims=True), 1 - other_days.sum() / days.sum(), dispersion)
    if p[0] * ledger.step_count < _ENDED_LEVEL:
        usual = (counts.sum() - failures[0]) * days[steps].sum() / other_days.sum()
        behind = ledger.failures_of(items, ledger.edges[steps.start], ledger.edges[steps.stop])
        ledger.explain(behind, 1 - usual / failures[0])


KIND = Kind("burst", find, forms=("burst", "first_burst"), allowance_weight=2.0, has_onset=True)
