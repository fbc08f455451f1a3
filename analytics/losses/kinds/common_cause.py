"""Many assets failing together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray, IntArray, joined, take
from ..chance import TINY, Allowance, poisson_at_least
from ..finding import Finding, Kind, Significance
from ..ledger import Ledger
from ..log import DAYS_A_YEAR, HOURS_A_DAY, NONE
from ..units import Scope, Units

# The length and the offset, in hours, of the slots into which time is cut. Two offsets catch an event on an edge.
_SLOTS = ((2, 0), (2, 1), (24, 0), (48, 0), (48, 24))
_HOURS_A_WEEK = 168
_ROUNDING_HOURS = 1e-6  # keeps a failure on the hour in that hour
_LEAST_ASSETS = 4
_LEAST_BATCH = 0.5  # failures beside the first, in a usual slot that has any
_LEAST_RATIO = 3.0
_WORTH_TESTING = 4.0  # standard deviations
_BUSY_RATIO = 1.3  # any plant has busier days
_HOME_SHARE = 0.8  # of an event's excess: with this much, a narrower unit is where it happened
_EVENT_GAP_DAYS = 2.0
_LONGEST_CALM_YEARS = 3  # after several events; after a single one, a year
_SCOPES = (Scope.PLANT, Scope.CLASS, Scope.LIKE_ITEMS)


@dataclass(frozen=True)
class _Crowds:
    """One value per unit and slot in which many assets failed."""

    scope: IntArray  # its place in _SCOPES
    unit: IntArray
    from_day: FloatArray
    to_day: FloatArray
    expected: FloatArray
    p: FloatArray


@dataclass(frozen=True)
class _Event:
    failures: IntArray
    excess: float
    p: float


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    recent = np.flatnonzero(ledger.is_recent)
    if len(recent) < _LEAST_ASSETS:
        return
    all_units = [_large_enough(ledger.units(scope)) for scope in _SCOPES]
    crowds = joined(list(_crowds(ledger, recent, all_units)))
    days = ledger.log.end_day - ledger.window_days[-1]
    units_tested = sum(np.count_nonzero(units.sizes) for units in all_units)
    # No more slots can be crowded than there are failures to fill them.
    tests = int(
        sum(min(units_tested * days * HOURS_A_DAY / hours, len(_SCOPES) * len(recent)) for hours, _ in _SLOTS)
    )
    limit = allowance.limit(crowds.p, tests)
    crowds = take(crowds, np.flatnonzero(crowds.p <= limit))
    for (scope, unit), events in _events(ledger, recent, all_units, crowds).items():
        significance = Significance(min(event.p for event in events), limit, tests)
        yield from _if_it_may_return(ledger, all_units[scope], unit, events, significance)


def _large_enough(units: Units) -> Units:
    return units.only(np.append(units.sizes >= _LEAST_ASSETS, False)[units.of_item])


class _Slots:
    """Time cut into equal slots, and the slot of each failure."""

    def __init__(self, days: FloatArray, hours: int, offset: int) -> None:
        self.days_each = hours / HOURS_A_DAY
        slot = ((days * HOURS_A_DAY - offset + _ROUNDING_HOURS) / hours).astype(np.int64)
        first = int(slot.min())
        self.of_failure = slot - first
        self._counts = np.bincount(self.of_failure)
        self.count = len(self._counts)
        self._hour = (first + np.arange(self.count)) * hours + offset
        self.from_day = self._hour / HOURS_A_DAY

    def habit(self, slot: IntArray, own: FloatArray) -> FloatArray:
        """How much busier the log always is at that time of the week, or on that day of the month. At least 1."""
        day = np.floor(self.from_day).astype("datetime64[D]")
        day_of_month = (day - day.astype("datetime64[M]")).astype(np.int64)
        factor = np.ones(len(slot))
        for phase in (self._hour % _HOURS_A_WEEK, day_of_month):
            others = np.bincount(phase, self._counts)[phase[slot]] - own
            factor = np.maximum(factor, others / np.bincount(phase)[phase[slot]] / self._counts.mean())
        return factor


def _crowds(ledger: Ledger, recent: IntArray, all_units: list[Units]) -> Iterator[_Crowds]:
    failures = ledger.log.failures
    for is_short in (True, False):
        chosen = recent[failures.is_timed[recent]] if is_short else recent
        item = failures.item[chosen]
        day = failures.day[chosen]
        unit_of_failure = [units.of_item[item] for units in all_units]
        for hours, offset in (each for each in _SLOTS if len(chosen) and (each[0] < HOURS_A_DAY) == is_short):
            slots = _Slots(day, hours, offset)
            for scope, units in enumerate(all_units):
                yield _crowded(ledger, scope, units, slots, unit_of_failure[scope], item)


def _crowded(
    ledger: Ledger, scope: int, units: Units, slots: _Slots, unit: IntArray, item: IntArray
) -> _Crowds:
    cell_of_failure = unit * slots.count + slots.of_failure  # negative where it has no unit
    cells, counts = _filled(cell_of_failure[unit != NONE], units.count * slots.count)
    cell_unit = cells // slots.count
    # Where a clerk enters the orders in batches, every slot that has any has several.
    filled = np.bincount(cell_unit, minlength=units.count)
    in_batch = np.expm1(np.bincount(cell_unit, np.log(counts), units.count) / (filled + 1))
    in_batch[in_batch < _LEAST_BATCH] = 0.0
    mean = np.bincount(cell_unit, counts, units.count) / slots.count
    usual = np.maximum(in_batch, mean)
    least = np.maximum(
        np.maximum(_LEAST_RATIO * usual, usual + _WORTH_TESTING * np.sqrt(usual)), _LEAST_ASSETS
    )
    cells = cells[counts >= least[cell_unit]]

    # An asset counts once in a slot.
    members = np.flatnonzero(np.isin(cell_of_failure, cells)) if len(cells) else cells
    asset_count = ledger.log.asset_count
    entries = np.unique(cell_of_failure[members] * asset_count + ledger.log.items.asset[item[members]])
    cells, counts = np.unique(entries // asset_count, return_counts=True)
    assets = counts.astype(np.float64)
    cell_unit, slot = np.divmod(cells, slots.count)
    from_day = slots.from_day[slot]
    expected = assets
    if len(cells):
        expected = (
            _daily_rate(ledger, units, cell_unit, from_day, assets)
            * slots.days_each
            * slots.habit(slot, assets)
        )
    p = poisson_at_least(assets, _BUSY_RATIO * np.maximum(expected, in_batch[cell_unit]))
    p = np.where(assets >= np.maximum(_LEAST_RATIO * expected, _LEAST_ASSETS), p, 1.0)
    return _Crowds(np.full(len(p), scope), cell_unit, from_day, from_day + slots.days_each, expected, p)


def _filled(cell: IntArray, cell_count: int) -> tuple[IntArray, IntArray]:
    """The cells that occur, and how often. Counting into every cell is quicker, unless most of them are empty."""
    if cell_count > 2 * len(cell):
        return np.unique(cell, return_counts=True)
    counts = np.bincount(cell)
    return np.flatnonzero(counts), counts[counts > 0]


def _daily_rate(ledger: Ledger, units: Units, unit: IntArray, day: FloatArray, own: FloatArray) -> FloatArray:
    """The unit's rate in the rest of that step, or in the long run if that is higher."""
    counts = units.total(ledger.all_counts)
    watched = units.total(ledger.watched_days)
    step = np.clip(np.searchsorted(ledger.edges, day, side="right") - 1, 0, ledger.step_count - 1)
    step_days = np.maximum(ledger.watched_days.max(axis=0)[step], 1.0)
    long_run = (counts.sum(axis=1) / np.maximum(watched.sum(axis=1), TINY))[unit] * watched[unit, step]
    return np.asarray(np.maximum(counts[unit, step] - own, long_run) / step_days)


def _events(
    ledger: Ledger, recent: IntArray, all_units: list[Units], crowds: _Crowds
) -> dict[tuple[int, int], list[_Event]]:
    """By scope and unit. The widest and clearest crowds come first, and a failure belongs to one event."""
    failures = ledger.log.failures
    events: dict[tuple[int, int], list[_Event]] = {}
    if not len(crowds.p):
        return events
    by_time = recent[np.argsort(failures.day[recent], kind="stable")]
    days = failures.day[by_time] + _ROUNDING_HOURS / HOURS_A_DAY
    is_taken: BoolArray = np.zeros(len(failures.day), dtype=np.bool_)
    for crowd in np.lexsort((crowds.p, crowds.scope)):
        first, last = np.searchsorted(days, [crowds.from_day[crowd], crowds.to_day[crowd]])
        scope = int(crowds.scope[crowd])
        members = by_time[first:last]
        members = members[all_units[scope].of_item[failures.item[members]] == crowds.unit[crowd]]
        members = members[~is_taken[members]]
        expected = float(crowds.expected[crowd])
        if len(members) < max(_LEAST_RATIO * expected, _LEAST_ASSETS - 1):
            continue
        home = (scope, int(crowds.unit[crowd]))
        excess = len(members) - expected
        for narrower in range(scope + 1, len(all_units)):
            unit = all_units[narrower].of_item[failures.item[members]]
            counts = np.bincount(unit[unit != NONE], minlength=1)
            if counts.max() >= _HOME_SHARE * excess:
                home = (narrower, int(counts.argmax()))
        members = members[all_units[home[0]].of_item[failures.item[members]] == home[1]]
        is_taken[members] = True
        events.setdefault(home, []).append(_Event(members, min(excess, len(members)), float(crowds.p[crowd])))
    return events


def _if_it_may_return(
    ledger: Ledger, units: Units, unit: int, events: list[_Event], significance: Significance
) -> Iterator[Finding]:
    log = ledger.log
    behind = np.concatenate([event.failures for event in events])
    shares = np.concatenate(
        [np.full(len(each.failures), each.excess / len(each.failures)) for each in events]
    )
    days = np.sort([log.failures.day[event.failures].min() for event in events])
    count = 1 + int(np.count_nonzero(np.diff(days) > _EVENT_GAP_DAYS))
    items = units.members(unit)
    items = items[ledger.is_open[items]]
    calm_years = (log.end_day - days[-1]) / DAYS_A_YEAR
    if not len(items) or calm_years > (_LONGEST_CALM_YEARS if count > 1 else 1):
        ledger.explain(behind, shares)
        return
    # One event in a young log is not taken to come several times a year.
    years = max((log.end_day - ledger.watched_from(items, -1)) / DAYS_A_YEAR, 1.0)
    largest = max(events, key=lambda event: event.excess).failures
    yield Finding(
        form="together" if count > 1 else "together_once",
        scope=units.scope,
        items=items,
        since_day=float(days[0]),
        significance=significance,
        behind=behind,
        facts={
            "failures": len(behind),
            "events": count,
            "assets": len(np.unique(log.items.asset[log.failures.item[largest]])),
            "largest_day": log.failures.day[largest].min(),
        },
        failures_per_year=float(shares[ledger.is_open[log.failures.item[behind]]].sum()) / years,
        explained_share=shares,
    )


KIND = Kind("common_cause", find, forms=("together", "together_once"), has_onset=True)
