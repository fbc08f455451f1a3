"""The age on which each unit's power law runs: since new where that is known, and since each overhaul that counts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide
from ..plant.groups import looked_up
from ..plant.history import History
from ..plant.records import NO_NUMBER
from ..plant.service import Service
from ..repairable.histories import Histories
from ..repairable.power_law import JointLikelihood, PowerLawFit, power_law

_FAILURES_IN_A_CYCLE = 4  # with fewer between two replacements, those are a part's schedule, and no overhauls
_CLEAR_GAIN = 2.0  # in log-likelihood, for or against


@dataclass(frozen=True)
class Clocks:
    """One history per unit or per item, in hours of age as they would be without any overhaul."""

    times: Samples
    entry_hours: FloatArray
    end_hours: FloatArray  # NaN for an item without a history
    overhauls: Samples
    shift_hours: FloatArray  # what was added to the hours observed

    def fit(self, group: IntArray | None = None) -> PowerLawFit:
        return power_law(self.times, self.end_hours, group, self.entry_hours, self.overhaul_times)

    @property
    def overhaul_times(self) -> Samples | None:
        return self.overhauls if len(self.overhauls.item) else None

    @cached_property
    def cycles(self) -> tuple[Histories, IntArray]:
        """The stretches between overhauls, and whose each is."""
        return Histories.of(self.times, self.end_hours, self.entry_hours).cycles(self.overhaul_times)

    @property
    def age_hours(self) -> FloatArray:
        """At the end: since the last overhaul, if there was one."""
        return self.end_hours - np.nan_to_num(self.overhauls.largest(self.overhauls.hours))

    @property
    def is_overhauled(self) -> BoolArray:
        return self.overhauls.counts > 0

    @property
    def overhaul_interval_hours(self) -> FloatArray:
        """The mean age at which it was overhauled; NaN if it never was."""
        return divide(self.overhauls.largest(self.overhauls.hours), self.overhauls.failures)

    def forget(self) -> None:
        """Drop what has been remembered of each failure, to save memory."""
        self.times.forget()
        vars(self).pop("cycles", None)

    def for_items(self, unit: IntArray) -> "Clocks":
        """From those of the units. A unit belongs to at most one item."""
        owners = np.flatnonzero(unit != NO_NUMBER)
        item_of_unit = np.full(self.times.items, NO_NUMBER)
        item_of_unit[unit[owners]] = owners
        return Clocks(
            self.times.grouped(item_of_unit, len(unit)),
            looked_up(self.entry_hours, unit, 0.0),
            looked_up(self.end_hours, unit, np.nan),
            self.overhauls.grouped(item_of_unit, len(unit)),
            looked_up(self.shift_hours, unit, 0.0),
        )

    def shifted(self, hours: FloatArray) -> "Clocks":
        """What then stands at or before zero is left out."""
        if not hours.any():
            return self

        def moved(rows: Samples) -> Samples:
            later = rows.with_hours(rows.hours + hours[rows.item])
            return later.where((later.hours > 0) | (hours[rows.item] >= 0))

        entry = np.maximum(self.entry_hours + hours, 0.0)
        return Clocks(
            moved(self.times), entry, self.end_hours + hours, moved(self.overhauls), self.shift_hours + hours
        )


def observed_clocks(history: History) -> Clocks:
    """Of the units, as the log has them and without overhauls."""
    units = history.units
    service = service_of(history)
    # A meter that was read too seldom can put a failure after the end.
    end_hours = np.fmax(np.maximum(units.end_hours, 0.0), units.times.largest(units.times.hours))
    entry_hours = np.minimum(service.entry_hours, end_hours)
    times = units.times.where(units.times.hours >= entry_hours[units.times.item])
    return Clocks(
        times, entry_hours, end_hours, service.replacements.rows(np.arange(0)), np.zeros(times.items)
    )


def service_of(history: History) -> Service:
    return history.units.service or Service.from_new(history.units.times.items)


def set_clocks(history: History, was_advised: BoolArray) -> Clocks:
    """Of the units. On a whole machine a replacement may have been of one small part, so it must show, or be meant."""
    service = service_of(history)
    observed = observed_clocks(history)
    is_age_known = service.is_original & np.isfinite(service.age_at_start_hours)
    plain = observed.shifted(np.where(is_age_known, service.age_at_start_hours, 0.0))

    methods = history.methods
    is_machine = _of_units(history, (methods.failure_model == "power-law") | ~methods.renewed_by_repair)
    replacements = service.replacements
    has_long_cycles = plain.times.failures >= _FAILURES_IN_A_CYCLE * (replacements.counts + 1)
    is_within = (replacements.hours > 0) & (replacements.hours <= observed.end_hours[replacements.item])
    replacements = replacements.where(is_within & (is_machine | has_long_cycles)[replacements.item])
    if not len(replacements.item):
        return plain

    def with_overhauls(units: BoolArray) -> Clocks:
        overhauls = replacements.among(units)
        # Where it was overhauled several times, its record began at an unknown point of a cycle.
        starts_mid_cycle = ~is_age_known & (overhauls.counts > 1)
        shift = np.where(starts_mid_cycle, -overhauls.smallest(overhauls.hours), plain.shift_hours)
        return replace(observed, overhauls=overhauls).shifted(shift)

    is_named = service.replacements.sum(service.is_named_overhaul) > 0
    is_meant = is_named | _of_units(history, history.items.has_component | was_advised)
    is_asked_for = _of_units(history, methods.failure_model == "power-law")
    return with_overhauls(_are_set_back(with_overhauls(replacements.counts > 0), is_meant, is_asked_for))


def _are_set_back(clocks: Clocks, is_meant: BoolArray, is_asked_for: BoolArray) -> BoolArray:
    """Its failures rise within the cycles, and that explains them better than one power law through the overhauls."""
    units = clocks.times.items
    group = np.where(clocks.is_overhauled, np.arange(units), NO_NUMBER)
    cycles, unit = clocks.cycles
    set_back = JointLikelihood.of(cycles, group[unit], units)
    through = JointLikelihood.of(
        Histories.of(clocks.times, clocks.end_hours, clocks.entry_hours), group, units
    )
    shape = set_back.likeliest.shape
    steady = set_back.at(np.ones(units))
    best = set_back.at(shape)
    gain = best - np.fmax(through.at(through.likeliest.shape), steady)
    is_rising = (shape > 1) & (is_asked_for | (best - steady > _CLEAR_GAIN))
    return np.asarray(is_rising & (gain > np.where(is_meant, -_CLEAR_GAIN, _CLEAR_GAIN)))


def _of_units(history: History, of_items: BoolArray) -> BoolArray:
    """False for a unit that is no item, such as an asset with named components."""
    unit = history.items.unit
    marks = np.zeros(history.units.times.items, np.bool_)
    marks[unit[of_items & (unit != NO_NUMBER)]] = True
    return marks
