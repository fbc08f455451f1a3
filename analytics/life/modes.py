"""Competing modes whose failures are labelled: a Weibull for each, with the other modes' failures as suspensions."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, only, pick
from ..numerics.results import Columns, as_columns
from .bounds import Bounds
from .compound import CompetingModes
from .distribution import Distribution
from .families.weibull import Weibull
from .fitted import Fitted, aicc, problems, usable
from .fitting import Fit, fit
from .known_shape import KnownShapeFit, weibayes
from .likelihood import log_likelihood
from .samples import Samples, events

UNLABELLED = "unknown"  # the mode of the failures that have none


@dataclass(frozen=True)
class Modes:
    """One entry for each mode of each item, the commonest of an item first."""

    owners: Samples  # a row per entry, whose item is the item that has the mode
    name: TextArray
    own_shape: Fit  # of each entry as an item
    constant_rate: KnownShapeFit  # for a mode with too few failures to show a shape

    @cached_property
    def has_shape(self) -> BoolArray:
        return np.asarray(self.own_shape.problem == "")

    @cached_property
    def model(self) -> Distribution:
        return pick(self.has_shape, self.own_shape.model, self.constant_rate.model)

    def bounds(self, level: float) -> Bounds:
        shaped = self.own_shape.bounds(level)
        steady = self.constant_rate.bounds(level)
        steady_pairs = (*steady.pairs, (steady.middle, steady.middle))
        pairs = tuple(
            (pick(self.has_shape, own[0], other[0]), pick(self.has_shape, own[1], other[1]))
            for own, other in zip(shaped.pairs, steady_pairs, strict=True)
        )
        return Bounds(self.model, pick(self.has_shape, shaped.middle, steady.middle), pairs)

    def by_item(self, model: Distribution) -> list[Weibull]:
        """Every item's first mode, its second, and so on. Where it has no such mode, one that never happens."""
        size = (max(self.owners.counts.max(initial=0), 1), self.owners.items)
        has_modes = self.owners.counts > 0
        shapes = np.full(size, only(has_modes, 1.0))
        scales = np.full(size, only(has_modes, np.inf))
        shapes[self.owners.place, self.owners.item] = model.parameters["shape"]
        scales[self.owners.place, self.owners.item] = model.parameters["scale"]
        return list(map(Weibull.unchecked, shapes, scales))


@dataclass(frozen=True)
class ModesFit(Fitted):
    """The life under all its modes together. Where `problem` is not empty, the item's figures are NaN."""

    model: CompetingModes
    log_likelihood: FloatArray  # of the ages and the labels together
    aicc: FloatArray
    problem: TextArray
    modes: Modes = field(repr=False)
    lives: Samples = field(repr=False)

    def mode(self, name: str) -> Weibull:
        """The life of each item if it had only this mode; NaN for an item that never failed by it."""
        entries = np.flatnonzero(self.modes.name == name)
        if not len(entries):
            raise ValueError(f"{name!r} is not one of {', '.join(np.unique(self.modes.name))}")
        parameters = np.full((2, self.lives.items), np.nan)
        parameters[:, self.modes.owners.item[entries]] = list(
            self.modes.model.take(entries).parameters.values()
        )
        return Weibull.unchecked(*parameters)

    def bounds(self, level: float = 0.9) -> Bounds:
        """Of the life under all modes. The modes' estimates are independent, so each adds its own terms."""
        each = self.modes.bounds(level)
        middle = self.modes.by_item(each.middle)

        def with_mode(place: int, mode: Weibull) -> CompetingModes:
            return CompetingModes([*middle[:place], mode, *middle[place + 1 :]])

        pairs = tuple(
            (with_mode(place, low), with_mode(place, high))
            for lows, highs in each.pairs
            for place, (low, high) in enumerate(
                zip(self.modes.by_item(lows), self.modes.by_item(highs), strict=True)
            )
        )
        return Bounds(self.model, CompetingModes(middle), pairs)

    def table(self, level: float = 0.9) -> Columns:
        """A row per item and mode. A mode with too few failures for a shape has a constant rate."""
        modes = self.modes
        figures = modes.bounds(level).table()
        for name in ("shape_lower", "shape_upper"):
            figures[name] = only(modes.has_shape, figures[name])
        facts = {"item": self.lives.labels[modes.owners.item], "mode": modes.name}
        return as_columns(facts | {"failures": modes.constant_rate.failures.astype(np.int64)} | figures)

    def _caption(self) -> str:
        return "a weibull for each mode, with 90% bounds"


def fit_labelled_modes(samples: Samples) -> ModesFit:
    problem = problems(samples, 1)
    lives = usable(samples, problem)
    labels = np.full(len(lives.item), "") if lives.mode is None else lives.mode.astype(np.str_)
    names, label = np.unique(np.where(labels == "", UNLABELLED, labels), return_inverse=True)

    keys, failures = np.unique((lives.item * len(names) + label)[lives.failed], return_counts=True)
    item, mode = np.divmod(keys, max(len(names), 1))
    order = np.lexsort((-failures, item))
    owners = events(item[order], np.zeros(len(order)), lives.items)
    by_mode = _lives_by_mode(lives, label, owners, mode[order])
    modes = Modes(owners, names[mode[order]], fit(by_mode, "weibull"), weibayes(by_mode, 1.0))

    score = only(owners.counts > 0, owners.sum(log_likelihood(by_mode, modes.model)))
    parameters = owners.sum(np.where(modes.has_shape, 2.0, 1.0))
    problem = np.where((problem == "") & np.isnan(score), "no_convergence", problem)
    model = CompetingModes(modes.by_item(modes.model))
    return ModesFit(model, score, aicc(score, parameters, lives.failures), problem, modes, lives)


def _lives_by_mode(lives: Samples, label: IntArray, owners: Samples, mode: IntArray) -> Samples:
    """Every life once for each mode of its item, which becomes the item."""
    rows = np.repeat(np.arange(len(lives.item)), owners.counts[lives.item])
    copy_number = np.arange(len(rows)) - np.searchsorted(rows, rows)
    entry = np.searchsorted(owners.item, lives.item[rows]) + copy_number
    copies = lives.rows(rows)
    is_own = copies.failed & (label[rows] == mode[entry])
    # Another mode's failure between two inspections is taken to have come halfway.
    hours = np.where(is_own, copies.hours, (copies.working_hours + copies.hours) / 2)
    return replace(copies, item=entry, hours=hours, failed=is_own, items=len(mode), mode=None, names=None)
