"""Where each machine stands now: how long since its overhaul, and how often it will fail."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, only
from ..plant.history import History
from .model_choice import ModelChoice
from .processes import Processes
from .repair_effects import Correction, RepairEffects, correct_power_law, find_repair_effects

_GIVEN_UP = 1.5  # once it is this many intervals old, its overhauls are taken to have stopped


@dataclass(frozen=True)
class Overhauled:
    is_overhauled: BoolArray  # a planned replacement has set its rising process back
    since_hours: FloatArray  # NaN if none has
    coming_rate: FloatArray  # of failures: over the next year after an overhaul, and else today's
    effects: RepairEffects
    correction: Correction


def find_overhauls(history: History, choice: ModelChoice, processes: Processes) -> Overhauled:
    effects = find_repair_effects(history, choice, processes)
    correction = correct_power_law(history, choice, processes, effects)
    model = processes.model
    age_hours = processes.clocks.age_hours
    is_overhauled = choice.follows_process & processes.clocks.is_overhauled & (model.shape > 1)

    # A year's failures, unless the next overhaul comes sooner, as it has so far.
    is_regular = (processes.clocks.overhauls.counts > 1) | (processes.clocks.shift_hours < 0)
    interval_hours = processes.clocks.overhaul_interval_hours
    year_hours = history.facts.hours_per_year
    with np.errstate(invalid="ignore"):  # a shape of thousands
        in_year = model.expected_failures(age_hours + year_hours) - model.expected_failures(age_hours)
    in_cycle = model.expected_failures(interval_hours) * correction.in_cycle(
        np.nan_to_num(interval_hours, nan=1.0)
    )
    is_due = is_regular & (age_hours + year_hours > interval_hours) & (age_hours < _GIVEN_UP * interval_hours)
    rate = np.select(
        [is_overhauled & is_due, is_overhauled],
        [in_cycle / interval_hours, in_year * correction.of_next_year / year_hours],
        processes.figures.rate * correction.of_rate,
    )
    return Overhauled(is_overhauled, only(is_overhauled, age_hours), rate, effects, correction)
