"""Reliability against time: before and after the advice, and a model against the times behind it."""

from dataclasses import dataclass

import numpy as np

from ..advice.actions import Clock
from ..advice.catalogue import whose_action
from ..advice.stages import Advised
from ..life.bounds import Interval
from ..life.ranks import kaplan_meier, median_ranks, plot_points
from ..modelling.fits import Fits
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, IntArray, pick, scatter
from ..plant.history import History
from ..plant.records import is_known, only_where
from ..policies.replacement import BeforeAfter, before_after

_CYCLES = 3
_STEPS_PER_CYCLE = 12
_MEAN_LIVES = 2  # shown of an item without a schedule
_MOST_POINTS = 100


@dataclass(frozen=True)
class Curves:
    """Arrays of shape (times, items). Only the detailed items have `expected` and `bounds`."""

    hours: FloatArray  # NaN for an item without a life model
    by_model: BeforeAfter
    expected: BeforeAfter
    bounds: Interval  # on the model's `before`, where that is running to failure


@dataclass(frozen=True)
class Survival:
    """One value per item and failure: Kaplan-Meier's curve, the plotting position, and the model."""

    item: IntArray
    hours: FloatArray
    at_risk: IntArray
    median_rank: FloatArray
    reliability: FloatArray
    lower: FloatArray
    upper: FloatArray
    model_reliability: FloatArray
    model_lower: FloatArray
    model_upper: FloatArray


def curves_before_and_after(history: History, models: Models, advised: Advised) -> Curves:
    """Three cycles of the schedule, or else two mean lives."""
    situation = advised.situation
    life = situation.knowledge.life
    today_hours = situation.practice.today_hours
    after = advised.decisions.after
    is_inspected = whose_action(
        advised.decisions.advice.action, lambda action: action.clock is Clock.INSPECTION
    )
    is_replaced = np.isfinite(after.interval_hours) & ~is_inspected & ~situation.consequences.hidden
    interval_hours = np.where(is_replaced, after.interval_hours, np.inf)

    cycle_hours = np.where(is_replaced, interval_hours, life.mean_hours * _MEAN_LIVES / _CYCLES)
    cycle_hours = only_where(is_known(life.mean_hours) & np.isfinite(cycle_hours), cycle_hours)
    steps = np.arange(_CYCLES * _STEPS_PER_CYCLE + 1)
    hours = steps[:, np.newaxis] * cycle_hours / _STEPS_PER_CYCLE
    advice = before_after(life, interval_hours, hours)
    before = before_after(life, today_hours, hours).after if np.isfinite(today_hours).any() else advice.before

    items = advised.plan.detailed
    knowledge = situation.knowledge.take(items)
    times = hours[:, items]
    times_in_cycle = np.where(is_replaced[items], times[steps % _STEPS_PER_CYCLE], times)
    expected = BeforeAfter(
        before=knowledge.no_failure(today_hours[items], times),
        in_cycle=knowledge.no_failure(np.full(len(items), np.inf), times_in_cycle),
        after=knowledge.no_failure(interval_hours[items], times),
    )

    def with_inspections(curves: BeforeAfter) -> BeforeAfter:
        """No closed form: the failures that slip through come at their long-run rate."""
        surviving = np.maximum(np.exp(-after.failure_rate * hours), curves.before)
        return pick(is_inspected, BeforeAfter(curves.before, surviving, surviving), curves)

    bounded = items[(~situation.practice.is_scheduled & models.lives.shows_fit)[items]]
    return Curves(
        hours,
        by_model=with_inspections(BeforeAfter(before, advice.in_cycle, advice.after)),
        expected=with_inspections(scatter(expected, items, history.count)),
        bounds=_bounds(models.lives.fits, bounded, hours, history.bounds_level),
    )


def _bounds(lives: Fits, items: IntArray, hours: FloatArray, level: float) -> Interval:
    ends = lives.reliability_bounds(np.tile(items, len(hours)), hours[:, items].ravel(), level)
    return Interval(*(scatter(end.reshape(len(hours), -1), items, hours.shape[1]) for end in ends))


def survival(history: History, fits: Fits, items: IntArray) -> Survival:
    """A pooled item's curve is that of its pool."""
    items = np.sort(items)
    times = fits.pooled.samples.of_items(np.unique(fits.pooled.sample[items]))
    _, first, sample = np.unique(fits.pooled.sample[items], return_index=True, return_inverse=True)
    curve = kaplan_meier(times, history.bounds_level)
    points = plot_points(times)
    kept = np.flatnonzero(thinned(curve.item, _MOST_POINTS))

    share = points.share.copy()
    wants_exact = history.methods.plotting_positions[items[first]] == "exact"
    exact = kept[wants_exact[curve.item[kept]]]
    share[exact] = median_ranks(points.rank[exact], points.lives[exact], "exact")

    sizes = np.bincount(curve.item[kept], minlength=times.items)
    item = np.repeat(items, sizes[sample])
    rows = kept[np.repeat((sizes.cumsum() - sizes)[sample], sizes[sample]) + _places(item)]
    hours = curve.hours[rows]
    bounds = fits.reliability_bounds(item, hours, history.bounds_level)
    return Survival(
        item,
        hours,
        at_risk=curve.at_risk[rows],
        median_rank=share[rows],
        reliability=curve.reliability[rows],
        lower=curve.lower[rows],
        upper=curve.upper[rows],
        model_reliability=fits.model.take(item).reliability(hours),
        model_lower=bounds.lower,
        model_upper=bounds.upper,
    )


def thinned(owner: IntArray, most: int) -> BoolArray:
    """Marks at most this many of each owner's rows, evenly from its first to its last. Rows stand by owner."""
    place = _places(owner)
    last_place = np.maximum(np.bincount(owner)[owner] - 1, 1)
    return np.asarray(place * (most - 1) // last_place > (place - 1) * (most - 1) // last_place)


def _places(owner: IntArray) -> IntArray:
    """How many of its owner's rows stand before each."""
    return np.arange(len(owner)) - np.searchsorted(owner, owner)
