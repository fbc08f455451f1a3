"""How much a repair restores, for the machines whose failures show it (Kijima)."""

from dataclasses import dataclass, fields

import numpy as np

from ..life.significance import LEVEL
from ..numerics.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    TextArray,
    divide,
    only,
    pick,
    scatter,
)
from ..plant.history import History
from ..plant.records import NO_NUMBER
from ..policies.intervals import Curve
from ..repairable.imperfect_repair import (
    ImperfectRepair,
    Kijima1,
    Kijima2,
    imperfect_repair,
)
from .model_choice import ModelChoice
from .overhauls import Clocks
from .processes import Processes

LEAST_FAILURES = 10
_STRICT_LEVEL = 0.01  # to leave the power law, because a plant tests many machines
_MOST_FAILURES_TESTED = 10_000  # in one run, since the search is slow
_STEEPEST_SHAPE = 20.0  # failures more regular than this follow a timetable, and no model of ageing
_NEXT_FAILURES = 5  # over which its present rate is averaged, since that falls at each repair
_SHARES_OF_AGE = np.geomspace(1e-3, 1.0, 13)[:, np.newaxis]
_KINDS = {1: Kijima1, 2: Kijima2}


@dataclass(frozen=True)
class RepairEffects:
    """One value per item, for the likelier of Kijima's two kinds; NaN for an item that was not tested."""

    kijima: FloatArray
    failures: FloatArray  # with those of its pool
    shape: FloatArray
    scale: FloatArray
    q: FloatArray
    q_lower: FloatArray
    q_upper: FloatArray
    log_likelihood: FloatArray
    as_good_as_new_p: FloatArray
    as_bad_as_old_p: FloatArray
    independence_p: FloatArray
    virtual_age_hours: FloatArray  # now
    since_repair_hours: FloatArray

    @property
    def repair(self) -> TextArray:
        """What the tests leave standing."""
        is_sound = (self.shape > 1) & (self.shape < _STEEPEST_SHAPE) & (self.independence_p >= _STRICT_LEVEL)
        restores = is_sound & (self.as_bad_as_old_p < _STRICT_LEVEL)
        leaves_age = self.as_good_as_new_p < LEVEL
        is_minimal = leaves_age & (self.as_bad_as_old_p >= LEVEL)
        verdicts = {
            "imperfect": restores & leaves_age,
            "as_good_as_new": restores,
            "as_bad_as_old": is_minimal,
            "unclear": np.isfinite(self.q),
        }
        return np.select(list(verdicts.values()), list(verdicts), "")

    def expected_failures(self, hours: FloatArray, from_now: bool) -> FloatArray:
        """From now, or from an overhaul. NaN where the hours are."""
        expected = np.full(len(hours), np.nan)
        since = self.since_repair_hours if from_now else np.zeros(len(hours))
        repaired_to = np.maximum(self.virtual_age_hours - since, 0.0) if from_now else since
        for kijima, kind in _KINDS.items():
            items = np.flatnonzero((self.kijima == kijima) & np.isfinite(hours))
            model: ImperfectRepair = kind.unchecked(self.shape, self.scale, self.q).take(items)
            expected[items] = model.expected_failures(hours[items], repaired_to[items], since[items])
        return expected


@dataclass(frozen=True)
class Correction:
    """By what factor imperfect repair changes the failures that the power law expects; 1 where it is not used."""

    is_used: BoolArray
    of_rate: FloatArray  # now
    of_next_year: FloatArray
    of_cycle: Curve  # against the hours since an overhaul

    def in_cycle(self, hours: FloatArray) -> FloatArray:
        if not self.is_used.any():
            return np.ones(len(self.is_used))
        within = np.clip(hours, self.of_cycle.hours[0], self.of_cycle.hours[-1])
        return np.where(self.is_used, self.of_cycle.at(within), 1.0)


def find_repair_effects(history: History, choice: ModelChoice, processes: Processes) -> RepairEffects:
    items = _worth_testing(history, choice, processes)
    if not len(items):
        return scatter(RepairEffects(*np.zeros((len(fields(RepairEffects)), 0))), items, history.count)
    clocks = processes.clocks
    _, group = np.unique(processes.number[items], return_inverse=True)
    first, second = (_fitted(clocks, items, group, kijima, history.bounds_level) for kijima in _KINDS)
    return scatter(pick(second.log_likelihood > first.log_likelihood, second, first), items, history.count)


def correct_power_law(
    history: History, choice: ModelChoice, processes: Processes, effects: RepairEffects
) -> Correction:
    model = processes.model
    age_hours = processes.clocks.age_hours
    is_used = (effects.repair == "imperfect") & choice.follows_process & model.is_usable
    ones = np.ones(history.count)
    cycle_hours = _SHARES_OF_AGE * np.where(is_used, processes.longest_interval_hours, 1.0)
    if not is_used.any():
        return Correction(is_used, ones, ones, Curve(cycle_hours, np.ones_like(cycle_hours)))

    def factor(hours: FloatArray, from_now: bool) -> FloatArray:
        start = age_hours if from_now else np.zeros(history.count)
        by_power_law = model.expected_failures(start + hours) - model.expected_failures(start)
        ratio = divide(effects.expected_failures(only(is_used, hours), from_now), by_power_law)
        return np.where(np.isfinite(ratio), ratio, 1.0)

    year_hours = history.facts.hours_per_year
    soon_hours = np.fmin(divide(float(_NEXT_FAILURES), model.rate(age_hours)), year_hours)
    return Correction(
        is_used,
        of_rate=factor(soon_hours, from_now=True),
        of_next_year=factor(year_hours, from_now=True),
        of_cycle=Curve(cycle_hours, np.stack([factor(hours, from_now=False) for hours in cycle_hours])),
    )


def _worth_testing(history: History, choice: ModelChoice, processes: Processes) -> IntArray:
    """Those with a power law and enough failures, watched from the start: with a trend first, then by their losses."""
    clocks = processes.clocks
    can_test = (processes.failures >= LEAST_FAILURES) & (clocks.entry_hours == 0) & history.items.has_own_unit
    items = np.flatnonzero(can_test & (processes.number != NO_NUMBER))
    items = items[np.lexsort((-history.facts.loss_share[items], ~choice.follows_process[items]))]
    failures = clocks.times.failures[items]
    return np.sort(items[np.cumsum(failures) - failures < _MOST_FAILURES_TESTED])


def _fitted(clocks: Clocks, items: IntArray, group: IntArray, kijima: int, level: float) -> RepairEffects:
    times = clocks.times.of_items(items)
    fit = imperfect_repair(times, clocks.end_hours[items], group, kijima, clocks.overhauls.of_items(items))
    q_lower, q_upper = fit.bounds(level).parameter("q")
    return RepairEffects(
        kijima=only(fit.model.is_usable, kijima)[group],
        failures=fit.failures[group],
        shape=fit.shape[group],
        scale=fit.scale[group],
        q=fit.model.q[group],
        q_lower=q_lower[group],
        q_upper=q_upper[group],
        log_likelihood=fit.log_likelihood[group],
        as_good_as_new_p=fit.as_good_as_new.p[group],
        as_bad_as_old_p=fit.as_bad_as_old.p[group],
        independence_p=fit.independence.p[group],
        virtual_age_hours=only(fit.model.is_usable[group], fit.virtual_age + fit.since_repair),
        since_repair_hours=fit.since_repair,
    )
