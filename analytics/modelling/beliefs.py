"""The models that each item's sample leaves plausible."""

import numpy as np

from ..life.fitting import DISTRIBUTIONS
from ..numerics.arrays import BoolArray, IntArray, scatter, take
from ..plant.groups import Groups
from ..plant.history import History
from ..repairable.histories import Histories
from .model_choice import MIN_FAILURES, ModelChoice
from .pools import Pooled
from .posterior import Belief, believe, believe_process
from .processes import Processes


def can_have_life(history: History, choice: ModelChoice, pooled: Pooled) -> BoolArray:
    has_model = choice.is_known | ((choice.model == "life") & (pooled.failures >= MIN_FAILURES))
    return np.asarray(has_model & history.methods.renewed_by_repair)


def belief_of(history: History, choice: ModelChoice, pooled: Pooled) -> Belief:
    """NaN for an item whose model is known, or whose sample is too small."""
    failures = pooled.samples.where(pooled.samples.failed)
    is_varied = failures.spread(np.log(failures.hours)) > 1e-6
    wanted = np.flatnonzero(
        can_have_life(history, choice, pooled) & ~choice.is_known & is_varied[pooled.sample]
    )
    samples, first, place = np.unique(pooled.sample[wanted], return_index=True, return_inverse=True)
    owners = wanted[first]
    items = take(history.items, owners)
    is_apart = (history.methods.pooling[owners] != "none") & items.has_stated_class
    classes = Groups.of(is_apart, items.stated_class, items.component)
    lognormal = _allows(history, "lognormal")[owners]
    families = np.stack([_allows(history, "weibull")[owners] | ~lognormal, lognormal])
    belief = believe(pooled.samples.of_items(samples), classes.of_item, families)
    return scatter(take(belief, place), wanted, history.count)


def may_average(history: History) -> BoolArray:
    """An engineer who names another method, or other families, gets the figures of that fit."""
    lists, place = np.unique(history.methods.distributions, return_inverse=True)
    is_default = np.array([set(each.split()) <= set(DISTRIBUTIONS) for each in lists], np.bool_)[place]
    can_age = _allows(history, "weibull") | _allows(history, "lognormal")
    return np.asarray(is_default & (history.methods.method == "mle") & can_age)


def _allows(history: History, family: str) -> BoolArray:
    return np.asarray(np.char.find(history.methods.distributions, family) >= 0)


def process_belief(processes: Processes, items: IntArray) -> Belief:
    histories = Histories.of(processes.times, processes.end_hours)
    numbers, place = np.unique(processes.number[items], return_inverse=True)
    group = np.where(np.isin(processes.number, numbers), np.searchsorted(numbers, processes.number), -1)
    times = histories.times.where(histories.times.hours > 0).grouped(group, len(numbers))
    ends, _ = histories.systems(group, len(numbers))
    return take(believe_process(ends, times.failures, times.sum(np.log(times.hours))), place)
