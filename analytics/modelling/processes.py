"""The power law of each item that has one, joint where the items of a class do not differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..life.samples import Samples
from ..life.significance import are_too_few, are_too_many
from ..numerics.arrays import BoolArray, FloatArray, IntArray, scatter
from ..plant.groups import Groups, looked_up
from ..plant.history import History
from ..plant.records import NO_NUMBER
from ..repairable.mean_cumulative import MeanCumulative, mean_cumulative
from ..repairable.power_law import PowerLaw, power_law
from .model_choice import ModelChoice
from .pools import NO_POOL, Comparisons
from .trends import PowerLawFigures, observed_until

MOST_OVERHAULS = 2  # a trend that has outlasted more replacements is not set back by them


@dataclass(frozen=True)
class Processes:
    """One value per item; NaN for one without a power law."""

    times: Samples  # of each item's failures
    end_hours: FloatArray
    number: IntArray  # the items of a pool share one
    figures: PowerLawFigures
    failures: FloatArray  # behind its model, with those of its pool
    items: FloatArray
    constant_rate_p: FloatArray
    comparisons: Comparisons

    @property
    def model(self) -> PowerLaw:
        return PowerLaw.unchecked(self.figures.shape, self.figures.scale)


@dataclass(frozen=True)
class Overhauled:
    is_overhauled: BoolArray  # a planned replacement has set its rising process back
    coming_rate: FloatArray  # of failures, over the next year


def fit_processes(history: History, choice: ModelChoice, first_pool: int = 1) -> Processes:
    times, end_hours = _failure_times_of_items(history)
    is_process = choice.is_process & (end_hours > 0)
    comparisons = _compare_classes(history, is_process, first_pool)

    # Each pool, and each other item, is one process.
    members = np.flatnonzero(is_process)
    pool = comparisons.pool_of_item[members]
    _, rows = np.unique(np.where(pool == NO_POOL, members, -pool), return_inverse=True)
    number = np.full(history.count, NO_NUMBER)
    number[members] = rows
    fitted = power_law(times, end_hours, number)
    figures = PowerLawFigures.of(fitted, rows, end_hours[members], history.bounds_level)
    return Processes(
        times,
        end_hours,
        number,
        scatter(figures, members, history.count),
        failures=looked_up(fitted.failures, number, np.nan),
        items=looked_up(np.bincount(rows), number, np.nan),
        constant_rate_p=looked_up(fitted.constant_rate.p, number, np.nan),
        comparisons=comparisons,
    )


def find_overhauls(
    history: History, choice: ModelChoice, processes: Processes, was_advised: BoolArray
) -> Overhauled:
    """On a whole machine a replacement may have been of one small part, so it must have been advised, or have shown."""
    model = processes.model
    times = processes.times
    since_hours = history.facts.hours_since_replaced
    replaced_at_hours = processes.end_hours - since_hours

    failures_since = times.sum(times.hours > replaced_at_hours[times.item])
    expected_if_new = model.expected_failures(since_hours)
    expected_if_old = since_hours * model.rate(np.maximum(replaced_at_hours, 0.0))
    is_rare = choice.follows_process & (history.facts.planned_stoppages <= MOST_OVERHAULS)
    is_possible = (model.shape > 1) & (replaced_at_hours > 0) & ~are_too_many(failures_since, expected_if_new)
    is_meant = history.items.has_component | was_advised | are_too_few(failures_since, expected_if_old)
    is_overhauled = is_rare & is_possible & is_meant

    year_hours = history.facts.hours_per_year
    rate_if_new = (model.expected_failures(since_hours + year_hours) - expected_if_new) / year_hours
    return Overhauled(is_overhauled, np.where(is_overhauled, rate_if_new, processes.figures.rate))


def class_curves(history: History, processes: Processes) -> tuple[Groups, MeanCumulative]:
    """The mean cumulative function of each component of a class."""
    items = history.items
    groups = Groups.of(
        (processes.end_hours > 0) & items.has_stated_class, items.stated_class, items.component
    )
    return groups, mean_cumulative(processes.times, processes.end_hours, groups.of_item, history.bounds_level)


def _failure_times_of_items(history: History) -> tuple[Samples, FloatArray]:
    unit = history.items.unit
    owners = np.flatnonzero(unit != NO_NUMBER)
    item_of_unit = np.full(history.units.times.items, NO_NUMBER)
    item_of_unit[unit[owners]] = owners
    times = history.units.times.grouped(item_of_unit, history.count)
    return times, looked_up(observed_until(history.units), unit, np.nan)


def _compare_classes(history: History, is_process: BoolArray, first_pool: int) -> Comparisons:
    items = history.items
    times, end_hours = _failure_times_of_items(history)
    eligible = is_process & (history.methods.pooling != "none") & items.has_stated_class
    groups = Groups.of(eligible, items.stated_class, items.component)
    groups = groups.only(times.grouped(groups.of_item, groups.count).failures > 1)

    joint = power_law(times, end_hours, groups.of_item)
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
