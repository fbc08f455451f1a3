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
_LEAST_ASSETS = 4
_LEAST_RATIO = 3.0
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
    all_units = [ledger.units(scope) for scope in _SCOPES]
    crowds = joined([each for slots in _SLOTS for each in _crowds(ledger, recent, all_units, *slots)])
    days = ledger.log.end_day - ledger.window_days[-1]
    units_tested = sum(np.count_nonzero(units.sizes >= _LEAST_ASSETS) for units in all_units)
    # No more slots can be crowded than there are failures to fill them.
    tests = int(
        sum(min(units_tested * days * HOURS_A_DAY / hours, len(_SCOPES) * len(recent)) for hours, _ in _SLOTS)
    )
    limit = allowance.limit(crowds.p, tests)
    crowds = take(crowds, np.flatnonzero(crowds.p <= limit))
    for (scope, unit), events in _events(ledger, recent, all_units, crowds).items():
        significance = Significance(min(event.p for event in events), limit, tests)
        yield from _if_it_may_return(ledger, all_units[scope], unit, events, significance)


def _crowds(
    ledger: Ledger, recent: IntArray, all_units: list[Units], hours: int, offset: int
) -> Iterator[_Crowds]:
    log = ledger.log
    if hours < HOURS_A_DAY:
        recent = recent[log.failures.is_timed[recent]]
    item = log.failures.item[recent]
    asset = log.items.asset[item]
    slot = ((log.failures.day[recent] * HOURS_A_DAY - offset + 1e-6) / hours).astype(np.int64)
    slot_count = int(slot.max(initial=0)) + 1
    habit = _Habit(slot, hours, offset)
    for scope, units in enumerate(all_units):
        unit = np.where(units.sizes >= _LEAST_ASSETS, np.arange(units.count), NONE)
        unit = np.append(unit, NONE)[units.of_item][item]
        entries = np.sort(((unit * slot_count + slot) * log.asset_count + asset)[unit != NONE])
        cells = (
            entries[np.diff(entries, prepend=NONE) > 0] // log.asset_count
        )  # an asset counts once in a slot
        firsts = np.flatnonzero(np.diff(cells, prepend=NONE) > 0)
        assets = np.diff(firsts, append=len(cells)).astype(np.float64)
        cell_unit = cells[firsts] // slot_count
        # Where a clerk enters the orders in batches, every slot that has any has several.
        in_batch = np.bincount(cell_unit, np.log(assets), units.count)
        in_batch = np.expm1(in_batch / (np.bincount(cell_unit, minlength=units.count) + 1))

        crowded = np.flatnonzero(assets >= np.maximum(_LEAST_ASSETS, _LEAST_RATIO * in_batch[cell_unit]))
        own_unit = cell_unit[crowded]
        own_slot = cells[firsts[crowded]] % slot_count
        from_day = (own_slot * hours + offset) / HOURS_A_DAY
        expected = _daily_rate(ledger, units, own_unit, from_day, assets[crowded]) * hours / HOURS_A_DAY
        expected *= habit.factor(own_slot, assets[crowded])
        p = poisson_at_least(
            assets[crowded],
            _BUSY_RATIO * np.maximum(expected, in_batch[own_unit] * (in_batch[own_unit] > 0.5)),
        )
        p = np.where(assets[crowded] >= _LEAST_RATIO * expected, p, 1.0)
        yield _Crowds(np.full(len(p), scope), own_unit, from_day, from_day + hours / HOURS_A_DAY, expected, p)


class _Habit:
    """How much busier the plant's log always is at that time of the week, or on that day of the month."""

    def __init__(self, slot: IntArray, hours: int, offset: int) -> None:
        self._hours = hours
        self._offset = offset
        self._total = len(slot)
        first = int(slot.min(initial=slot.max(initial=0)))
        counts = np.bincount(slot - first, minlength=1)
        self._by_phase = [
            np.bincount(phase, counts) / np.maximum(np.bincount(phase), 1) / max(counts.mean(), TINY)
            for phase in self._phases(first + np.arange(len(counts)))
        ]
        self._slots_in_phase = [np.bincount(phase) for phase in self._phases(first + np.arange(len(counts)))]
        self._mean = counts.mean()

    def _phases(self, slot: IntArray) -> tuple[IntArray, ...]:
        hour = slot * self._hours + self._offset
        day = (hour // int(HOURS_A_DAY)).astype("datetime64[D]")
        day_of_month = (day - day.astype("datetime64[M]")).astype(np.int64)
        return hour % _HOURS_A_WEEK, day_of_month

    def factor(self, slot: IntArray, own: FloatArray) -> FloatArray:
        """Without the slot's own failures, and at least 1."""
        factors = [
            by_phase[phase] - own / np.maximum(slots[phase] * self._mean, TINY)
            for by_phase, slots, phase in zip(
                self._by_phase, self._slots_in_phase, self._phases(slot), strict=True
            )
        ]
        return np.asarray(np.maximum(np.max(factors, axis=0), 1.0))


def _daily_rate(ledger: Ledger, units: Units, unit: IntArray, day: FloatArray, own: FloatArray) -> FloatArray:
    """The unit's rate in the rest of that step, or in the long run if that is higher."""
    if not len(unit):
        return own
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
    days = failures.day[by_time] + 1e-6 / HOURS_A_DAY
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
    count = 1 + np.count_nonzero(np.diff(days) > _EVENT_GAP_DAYS)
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
