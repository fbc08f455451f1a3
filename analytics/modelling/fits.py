"""The one best model of every item's lives or repair times: fitted, shared with its pool, or known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..life.bounds import Bounds, Interval
from ..life.fitting import Fit, fit
from ..life.known_models import failure_count_test
from ..life.likelihood import log_likelihood
from ..life.models import Distribution, PerItem
from ..life.selection import Choice, best_fit
from ..life.significance import Test
from ..life.wear_out import wear_out_confidence
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, locate
from ..numerics.results import Columns
from ..plant.groups import looked_up, numbered
from ..plant.history import History
from .pools import Pooled

_BATCH_LIVES = 150_000  # a batch needs some 300 bytes a life while it is fitted


@dataclass(frozen=True)
class Candidates:
    """Every family, fitted to a batch of items that have one recipe. A pool is fitted once."""

    items: IntArray
    row: IntArray  # each item's place in the choice
    choice: Choice
    table: Columns  # of the choice, with its bounds and tests


@dataclass(frozen=True)
class Checked:
    """The known models of one family, which the items' own times can only contradict."""

    items: IntArray
    family: str
    model: Distribution
    log_likelihood: FloatArray
    test: Test


@dataclass(frozen=True)
class Fits:
    pooled: Pooled
    candidates: tuple[Candidates, ...]
    checked: tuple[Checked, ...]
    shown: IntArray  # each item's fit, as its place among its candidates; -1 for none

    @property
    def model(self) -> PerItem:
        parts = [(items, each.model.take(rows)) for items, each, rows in self._shown_fits()]
        parts += [(each.items, each.model) for each in self.checked]
        return PerItem(tuple(parts), len(self.shown))

    @property
    def family(self) -> TextArray:
        names = np.full(len(self.shown), "", dtype=object)
        for items, each, _ in self._shown_fits():
            names[items] = each.distribution
        for known in self.checked:
            names[known.items] = known.family
        return names.astype(np.str_)

    @property
    def mean(self) -> FloatArray:
        means = self._unknown()
        for items, model in self.model.parts:
            means[items] = model.mean
        return means

    @property
    def anderson_darling_p(self) -> FloatArray:
        p = self._unknown()
        for items, each, rows in self._shown_fits():
            p[items] = each.goodness.anderson_darling.p[rows]
        return p

    @property
    def known_test(self) -> Test:
        """Of a known model. Its statistic is the number of failures that the model expects."""
        figures = np.full((4, len(self.shown)), np.nan)
        for each in self.checked:
            figures[:, each.items] = [each.test.statistic, each.test.p, each.test.low, each.test.high]
        return Test(*figures)

    def wear_out_confidence(self, wanted: BoolArray) -> FloatArray:
        """By the Weibull shape of greatest likelihood, whether or not that is a candidate."""
        confidence = self._unknown()
        items = np.flatnonzero(wanted & ~self.pooled.quantity.is_known)
        if len(items):
            samples, row = np.unique(self.pooled.sample[items], return_inverse=True)
            confidence[items] = wear_out_confidence(fit(self.pooled.samples.of_items(samples), "weibull"))[
                row
            ]
        return confidence

    def showing_age(self, wanted: BoolArray) -> "Fits":
        """With the runner-up in place of an exponential for these items."""
        shown = self.shown.copy()
        for each in self.candidates:
            is_second = each.choice.rank == 2
            has_runner_up = is_second.any(axis=0) & (each.choice.distribution == "exponential")
            changes = wanted[each.items] & has_runner_up[each.row] & (shown[each.items] >= 0)
            shown[each.items[changes]] = is_second.argmax(axis=0)[each.row[changes]]
        return replace(self, shown=shown)

    def reliability_bounds(self, item: IntArray, hours: FloatArray, level: float) -> Interval:
        """For pairs of an item and an age; NaN without a fitted model."""
        lower = np.full(len(item), np.nan)
        upper = np.full(len(item), np.nan)
        for members, each, rows in self._shown_fits():
            pairs, places = locate(members, item, len(self.shown))
            bounds: Bounds = each.bounds(level).take(rows[places])
            lower[pairs], upper[pairs] = bounds.reliability(hours[pairs])
        return Interval(lower, upper)

    def _shown_fits(self) -> Iterator[tuple[IntArray, Fit, IntArray]]:
        """Items, the fit that they show, and their rows in it."""
        for each in self.candidates:
            for place, fitted in enumerate(each.choice.fits):
                shows = self.shown[each.items] == place
                yield each.items[shows], fitted, each.row[shows]

    def _unknown(self) -> FloatArray:
        return np.full(len(self.shown), np.nan)


def fit_items(history: History, pooled: Pooled) -> Fits:
    quantity = pooled.quantity
    methods = history.methods
    recipe = numbered(methods.method, methods.plotting_positions, quantity.families)
    candidates = tuple(
        _fit_candidates(history, pooled, items)
        for each in np.unique(recipe[~quantity.is_known])
        for items in _batches(pooled, np.flatnonzero((recipe == each) & ~quantity.is_known))
    )
    shown = np.full(history.count, -1)
    for each in candidates:
        shown[each.items] = looked_up(each.choice.chosen, each.row, -1)
    shown[~quantity.is_sample] = -1
    return Fits(pooled, candidates, tuple(_check_known(pooled)), shown)


def _batches(pooled: Pooled, items: IntArray) -> list[IntArray]:
    """The items of a pool stay together."""
    samples, row = np.unique(pooled.sample[items], return_inverse=True)
    batch = (np.cumsum(pooled.samples.counts[samples]) // _BATCH_LIVES)[row]
    return [items[batch == each] for each in np.unique(batch)]


def _fit_candidates(history: History, pooled: Pooled, items: IntArray) -> Candidates:
    samples, row = np.unique(pooled.sample[items], return_inverse=True)
    first = items[0]
    lives = pooled.samples.without_modes.of_items(samples)
    choice = best_fit(
        lives,
        str(pooled.quantity.families[first]).split(),
        str(history.methods.method[first]),
        str(history.methods.plotting_positions[first]),
        history.test_level,
    )
    table = choice.table(history.bounds_level)
    lives.forget()
    for each in choice.fits:
        each.forget()
    return Candidates(items, row, choice, table)


def _check_known(pooled: Pooled) -> Iterator[Checked]:
    known = pooled.quantity.known
    for items, model in known.model.among(pooled.quantity.is_known).parts:
        if len(items):
            times = pooled.samples.of_items(items)
            family = str(known.family[items[0]])
            yield Checked(
                items, family, model, log_likelihood(times, model), failure_count_test(times, model)
            )
