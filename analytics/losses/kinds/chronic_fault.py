"""It fails every few days or weeks, and has for long. The cause must be removed; a schedule is a stopgap."""

from collections.abc import Iterator

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray, IntArray
from ..chance import TINY, Allowance, poisson_at_least, settled_window
from ..finding import Finding, Kind, Significance
from ..ledger import Ledger
from ..log import DAYS_A_YEAR, NONE, tally
from ..search import significant
from ..units import Scope

_LONGEST_GAP_DAYS = 52.0  # of one part
_LONGEST_GAP_DAYS_OF_MANY = 31.0  # of a whole machine, or a name that stands for many parts
_LONGEST_GAP_DAYS_IN_FLEET = 120.0  # of each of several like parts
_BEARABLE_A_YEAR = 2.0
_LEAST_FAILURES = 6
_LEAST_STEPS = 5  # with a failure: else it is a burst
# In a plant of this many items, what most of them do is its way of life and no finding.
_MANY_ITEMS = 20
_TIMES_TYPICAL = 1.5
_TIMES_TYPICAL_OF_MANY = 3.0
_TIMES_TYPICAL_OF_FLEET = 5.0
_LEAST_ITEMS_FOR_MACHINES = 6
_LEAST_MODES = 5  # with fewer, the commonest is bound to be common
_MODE_WINDOW = 2  # the last three years
_SIGN_LEVEL = 0.01


class _Pace:
    """Each row's failures, in the longest recent window in which their rate has held."""

    def __init__(self, ledger: Ledger, counts: FloatArray, days: FloatArray) -> None:
        self._ledger = ledger
        self._counts = counts
        self._days = days
        window_counts = ledger.in_windows(counts)
        window_days = ledger.in_windows(days)
        self.window = settled_window(window_counts, window_days)
        own = (np.arange(len(counts)), self.window)
        self.failures = window_counts[own]
        self.years = window_days[own] / DAYS_A_YEAR
        self.per_year = self.failures / np.maximum(self.years, TINY)
        self.goes_on = np.count_nonzero(counts[:, ledger.window_steps[0] :] > 0.25, axis=1) >= _LEAST_STEPS

    def is_within(self, gap_days: FloatArray | float) -> BoolArray:
        is_fast = self.per_year * gap_days >= DAYS_A_YEAR
        return np.asarray(self.goes_on & (self.failures >= _LEAST_FAILURES) & is_fast)

    def p_above(self, per_year: FloatArray, rows: BoolArray) -> FloatArray:
        dispersion = self._ledger.dispersion(self._counts[rows], self._days[rows])
        return poisson_at_least(self.failures[rows] / dispersion, (per_year * self.years)[rows] / dispersion)


def is_chronic(ledger: Ledger) -> BoolArray:
    """The single parts that fail every few weeks, whatever explains it and whatever the others do."""
    pace = _Pace(ledger, ledger.all_counts, ledger.watched_days)
    is_clear = poisson_at_least(pace.failures, _BEARABLE_A_YEAR * pace.years) < _SIGN_LEVEL
    return (
        ledger.log.is_in_service
        & ledger.log.items.is_single_part
        & pace.is_within(_LONGEST_GAP_DAYS)
        & is_clear
    )


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    log = ledger.log
    is_named = ledger.is_open & ((log.items.component != NONE) | log.is_whole_machine)
    if not is_named.any():
        return
    pace = _Pace(ledger, ledger.counts, ledger.watched_days)
    typical = float(np.median(pace.per_year[is_named]))
    of_items = _chronic_items(ledger, pace, is_named, typical, allowance / 3)
    of_fleets = _chronic_fleets(ledger, is_named, typical, allowance / 3)

    # Like parts have one cause, and make one finding. Whole machines do so only if they are of a class.
    has_no_like = log.is_whole_machine & (log.items.like_class == NONE)
    group = np.where(has_no_like, NONE - np.arange(log.item_count), log.like_items)
    passed = dict(of_items)
    for item in np.flatnonzero(
        is_named & np.isin(group, list(of_fleets)) & (pace.per_year > _BEARABLE_A_YEAR)
    ):
        passed.setdefault(int(item), of_fleets[group[item]])
    chronic = np.array(sorted(passed), dtype=np.int64)
    for like in np.unique(group[chronic]):
        items = chronic[group[chronic] == like]
        clearest = min(
            [*(passed[item] for item in items), of_fleets.get(like, passed[items[0]])],
            key=lambda each: each.p,
        )
        yield _finding(ledger, items, pace, min(typical, _BEARABLE_A_YEAR), clearest)
    yield from _chronic_modes(ledger, allowance / 3)


def _chronic_modes(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    """One fault, such as a leak, that keeps coming on a machine or a class, on whatever part."""
    log = ledger.log
    mode = log.failures.mode
    for scope in (Scope.CLASS, Scope.ASSET):
        units = ledger.units(scope).only(
            ledger.is_open & ((log.items.like_class == NONE) == (scope == Scope.ASSET))
        )
        unit = units.of_item[log.failures.item]
        named = np.flatnonzero(
            (ledger.step >= ledger.window_steps[_MODE_WINDOW]) & (mode != NONE) & (unit != NONE)
        )
        if not len(named):
            continue
        _, kinds = np.unique(mode[named], return_inverse=True)
        counts = tally(unit[named], kinds, ledger.unexplained[named], (units.count, int(kinds.max()) + 1))
        rows = np.flatnonzero(np.count_nonzero(counts, axis=1) >= _LEAST_MODES)
        usual = np.nanmedian(np.where(counts[rows] > 0, counts[rows], np.nan), axis=1)
        most = counts[rows].max(axis=1)
        p = poisson_at_least(
            most / ledger.usual_dispersion, _TIMES_TYPICAL_OF_MANY * usual / ledger.usual_dispersion
        )
        for place, significance in significant(p, allowance / 2).items():
            its_own = named[(unit[named] == rows[place]) & (kinds == counts[rows[place]].argmax())]
            yield from _mode_finding(
                ledger, scope, units.members(rows[place]), its_own, usual[place], significance
            )


def _mode_finding(
    ledger: Ledger, scope: Scope, items: IntArray, behind: IntArray, usual: float, significance: Significance
) -> Iterator[Finding]:
    since_day = ledger.watched_from(items, _MODE_WINDOW)
    days = ledger.log.end_day - since_day
    machines = len(np.unique(ledger.log.items.asset[items]))
    is_fast = len(behind) * _LONGEST_GAP_DAYS_OF_MANY >= machines * days
    if is_fast and len(np.unique(ledger.step[behind])) >= _LEAST_STEPS:
        failures = float(ledger.unexplained[behind].sum())
        yield Finding(
            form="chronic_mode",
            scope=scope,
            items=items,
            since_day=since_day,
            significance=significance,
            behind=behind,
            facts={"failures": len(behind), "gap_days": days / len(behind)},
            failures_per_year=(failures - usual) * DAYS_A_YEAR / days,
            explained_share=1 - usual / failures,
        )


def _chronic_items(
    ledger: Ledger, pace: _Pace, is_named: BoolArray, typical: float, allowance: Allowance
) -> dict[int, Significance]:
    is_single = ledger.log.items.is_single_part
    of_single = _TIMES_TYPICAL * typical if is_named.sum() >= _MANY_ITEMS else 0.0
    usual_per_year = np.maximum(
        np.where(is_single, of_single, _TIMES_TYPICAL_OF_MANY * typical), _BEARABLE_A_YEAR
    )
    is_eligible = is_named & (is_single | (is_named.sum() >= _LEAST_ITEMS_FOR_MACHINES))
    is_fast = is_eligible & pace.is_within(np.where(is_single, _LONGEST_GAP_DAYS, _LONGEST_GAP_DAYS_OF_MANY))
    p = np.where(is_eligible, 1.0, np.nan)
    p[is_fast] = pace.p_above(usual_per_year, is_fast)
    return significant(p, allowance)


def _chronic_fleets(
    ledger: Ledger, is_named: BoolArray, typical: float, allowance: Allowance
) -> dict[int, Significance]:
    """Like parts that each fail every few months, and so keep the crew busy every few weeks."""
    units = ledger.units(Scope.LIKE_ITEMS).only(is_named)
    pace = _Pace(ledger, units.total(ledger.counts), units.total(ledger.watched_days))
    usual_per_year = np.full(units.count, max(_TIMES_TYPICAL_OF_FLEET * typical, _BEARABLE_A_YEAR / 2))
    is_fast = pace.is_within(np.minimum(_LONGEST_GAP_DAYS_OF_MANY * units.sizes, _LONGEST_GAP_DAYS_IN_FLEET))
    p = np.where(units.sizes > 1, 1.0, np.nan)
    is_fast &= units.sizes > 1
    p[is_fast] = pace.p_above(usual_per_year, is_fast)
    return significant(p, allowance)


def _finding(
    ledger: Ledger, items: IntArray, pace: _Pace, bearable: float, significance: Significance
) -> Finding:
    since_day = ledger.watched_from(items, int(pace.window[items].min()))
    behind = ledger.failures_of(items, since_day)
    per_year = float(pace.per_year[items].sum())
    excess = per_year - bearable * len(items)
    if ledger.log.is_whole_machine[items[0]]:
        scope = Scope.ASSET if len(items) == 1 else Scope.CLASS
    else:
        scope = Scope.ITEM if len(items) == 1 else Scope.LIKE_ITEMS
    return Finding(
        form="chronic" if ledger.log.items.is_single_part[items].all() else "chronic_many",
        scope=scope,
        items=items,
        since_day=since_day,
        significance=significance,
        behind=behind,
        facts={"failures": len(behind), "gap_days": (ledger.log.end_day - since_day) / len(behind)},
        failures_per_year=excess,
        explained_share=excess / per_year,
    )


KIND = Kind("chronic_fault", find, forms=("chronic", "chronic_many", "chronic_mode"))
