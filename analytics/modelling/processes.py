"""The power law of each item that has one, joint where the items of a class do not differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..life.samples import events
from ..numerics.arrays import BoolArray, FloatArray, IntArray, joined, scatter, sum_by, take
from ..plant.groups import Groups, looked_up
from ..plant.history import History
from ..plant.records import NO_NUMBER
from ..repairable.mean_cumulative import MeanCumulative, mean_cumulative
from ..repairable.power_law import PowerLaw
from .model_choice import ModelChoice
from .overhauls import Clocks, observed_clocks, service_of
from .pools import NO_POOL, Comparisons
from .trends import PowerLawFigures

MOST_OVERHAULS = 2  # where more replacements have not set a trend back, another will not
_BEYOND_CYCLES = 2.0  # an interval may be this many times the longest cycle seen


@dataclass(frozen=True)
class Processes:
    """One value per item; NaN for one without a power law."""

    clocks: Clocks
    observed_hours: FloatArray
    number: IntArray  # the items of a pool share one
    figures: PowerLawFigures
    failures: FloatArray  # behind its model, with those of its pool
    items: FloatArray
    constant_rate_p: FloatArray
    comparisons: Comparisons

    @property
    def model(self) -> PowerLaw:
        return PowerLaw.unchecked(self.figures.shape, self.figures.scale)

    @property
    def longest_interval_hours(self) -> FloatArray:
        """Between overhauls, of which its record can say anything."""
        cycles, item = self.clocks.cycles
        longest_cycle = events(item, cycles.end_hours, len(self.number)).largest(cycles.end_hours)
        return np.minimum(self.clocks.end_hours, _BEYOND_CYCLES * longest_cycle)


def fit_processes(
    history: History, choice: ModelChoice, unit_clocks: Clocks, first_pool: int = 1
) -> Processes:
    clocks = unit_clocks.for_items(history.items.unit)
    is_process = choice.is_process & (clocks.end_hours > 0)
    comparisons = _compare_classes(history, clocks, is_process, first_pool)

    # Each pool, and each other item, is one process.
    members = np.flatnonzero(is_process)
    pool = comparisons.pool_of_item[members]
    _, rows = np.unique(np.where(pool == NO_POOL, members, -pool), return_inverse=True)
    number = np.full(history.count, NO_NUMBER)
    number[members] = rows
    fitted = clocks.fit(number)
    figures = PowerLawFigures.of(fitted, rows, clocks.age_hours[members], history.bounds_level)
    observed = observed_clocks(history)
    return Processes(
        clocks,
        looked_up(observed.end_hours - observed.entry_hours, history.items.unit, np.nan),
        number,
        scatter(figures, members, history.count),
        failures=looked_up(fitted.failures, number, np.nan),
        items=looked_up(np.bincount(rows), number, np.nan),
        constant_rate_p=looked_up(fitted.constant_rate.p, number, np.nan),
        comparisons=comparisons,
    )


def class_curves(history: History) -> tuple[Groups, MeanCumulative]:
    """The mean cumulative function of each component of a class: against age if all its ages are known."""
    items = history.items
    clocks = observed_clocks(history).for_items(items.unit)
    groups = Groups.of((clocks.end_hours > 0) & items.has_stated_class, items.stated_class, items.component)
    age_hours = looked_up(service_of(history).age_at_start_hours, items.unit, np.nan)
    members = groups.of_item != NO_NUMBER
    lacks_an_age = sum_by(groups.of_item[members], np.isnan(age_hours[members]), groups.count) > 0
    clocks = clocks.shifted(np.where(groups.for_items(lacks_an_age, True), 0.0, age_hours))
    level = history.bounds_level
    return groups, mean_cumulative(clocks.times, clocks.end_hours, groups.of_item, level, clocks.entry_hours)


def _compare_classes(history: History, clocks: Clocks, is_process: BoolArray, first_pool: int) -> Comparisons:
    items = history.items
    eligible = is_process & (history.methods.pooling != "none") & items.has_stated_class
    groups = Groups.of(eligible, items.stated_class, items.component)
    groups = groups.only(clocks.times.grouped(groups.of_item, groups.count).failures > 1)

    joint = clocks.fit(groups.of_item)
    shape_bounds = joint.bounds(history.bounds_level).shape
    p = np.fmin(joint.equal_shapes.p, joint.equal_rates.p)
    deciders = [p == joint.equal_shapes.p, p == joint.equal_rates.p]
    figures: dict[str, NDArray[Any]] = {
        "failures": joint.failures,
        "decided_by": np.select(deciders, ["equal_shapes", "equal_rates"], ""),
        "equal_shapes_statistic": joint.equal_shapes.statistic,
        "equal_shapes_p": joint.equal_shapes.p,
        "equal_rates_p": joint.equal_rates.p,
        "shape": joint.model.shape,
        "shape_lower": shape_bounds.lower,
        "shape_upper": shape_bounds.upper,
        "scale": joint.model.scale,
        "constant_rate_p": joint.constant_rate.p,
        "cramer_von_mises_p": joint.cramer_von_mises.p,
    }
    return Comparisons("process", "class", groups, first_pool, p, history.test_level, figures)


@dataclass(frozen=True)
class Stretches:
    """One value per stretch of an item's observed hours, with the age that its power law gives it at the start."""

    item: IntArray
    from_hours: FloatArray
    to_hours: FloatArray
    from_age_hours: FloatArray


def stretches(processes: Processes) -> Stretches:
    """Only for the items whose age is not simply the hours observed."""
    clocks = processes.clocks
    cycles, item = clocks.cycles
    rows = events(item, cycles.end_hours, len(processes.number))
    to_hours = rows.running_sum(rows.hours) - clocks.shift_hours[item]
    fitted = Stretches(item, to_hours - cycles.end_hours + cycles.entry_hours, to_hours, cycles.entry_hours)
    # A stretch before the first overhaul that the fit left out is drawn as the end of a usual cycle.
    early = np.flatnonzero(clocks.shift_hours < 0)
    early_hours = -clocks.shift_hours[early]
    early_age = np.maximum(clocks.overhaul_interval_hours[early] - early_hours, 0.0)
    every = joined([Stretches(early, np.zeros(len(early)), early_hours, early_age), fitted])
    is_special = (processes.number != NO_NUMBER) & (clocks.is_overhauled | (clocks.entry_hours > 0))
    return take(every, np.flatnonzero(is_special[every.item]))
