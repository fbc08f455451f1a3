"""Ranking the candidate distributions of each item, and the table that sets them side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, only
from ..numerics.results import Columns, as_columns, figure, stacked_rows
from .fitted import Fitted
from .fitting import DISTRIBUTIONS, Fit, fit
from .per_item import PerItem
from .samples import Times, batch

_MOST_ITEMS_PRINTED = 10


@dataclass(frozen=True)
class Choice(Fitted):
    """The best candidate of each item."""

    fits: tuple[Fit, ...]
    chosen: IntArray  # an index into `fits`; -1 where none could be fitted
    rank: FloatArray  # of shape (fits, items), from 1: by AICc or by index of fit, before any test

    @cached_property
    def model(self) -> PerItem:
        members = [np.flatnonzero(self.chosen == index) for index in range(len(self.fits))]
        parts = tuple((items, each.model.take(items)) for items, each in zip(members, self.fits, strict=True))
        return PerItem(parts, len(self.chosen))

    @property
    def distribution(self) -> TextArray:
        """The chosen family's name; empty where there is none."""
        return figure(np.array([*(each.distribution for each in self.fits), ""])[self.chosen])

    def among(self, items: BoolArray) -> "Choice":
        """The same choice for these items, and none for the others."""
        return replace(self, chosen=np.where(items, self.chosen, -1))

    @property
    def three_way_rank(self) -> FloatArray:
        """By the sum of the ranks in distance, plot error and likelihood; the likelihood settles a tie."""
        distance = _ranks(self.fits, np.stack([each.ks_distance for each in self.fits]))
        error = _ranks(self.fits, np.stack([each.plot_error for each in self.fits]))
        loss = _ranks(self.fits, -np.stack([each.log_likelihood for each in self.fits]))
        return _ranks(self.fits, distance + error + loss, loss)

    def table(self, level: float = 0.9) -> Columns:
        """Columns for a data frame, with a row per candidate and item, and bounds at `level`."""
        three_way = self.three_way_rank
        tables = []
        for index, each in enumerate(self.fits):
            figures = each.table(level)
            ranks = {
                "chosen": self.chosen == index,
                "fit_rank": self.rank[index],
                "three_way_rank": three_way[index],
            }
            tables.append(as_columns({"item": figures["item"]} | ranks | figures))
        return stacked_rows(tables)

    def _caption(self) -> str:
        more = f" of the first {_MOST_ITEMS_PRINTED} items" if len(self.chosen) > _MOST_ITEMS_PRINTED else ""
        return f"The candidates{more}, with 90% bounds; * is chosen"

    def _shown(self) -> Columns:
        table = self.table()
        items = len(self.chosen)
        shown = np.arange(min(items, _MOST_ITEMS_PRINTED))
        rows = (np.argsort(self.rank[:, shown], axis=0) * items + shown).T.ravel()
        parameters = [
            table["problem"][row]
            or ", ".join(
                f"{name} {table[name][row]:.5g}" for name in self.fits[row // items].model.parameters
            )
            for row in rows
        ]
        figures = ("mean", "mean_lower", "mean_upper", "index_of_fit", "aicc", "test", "test_p")
        return {
            "item": table["item"][rows],
            "": np.where(table["chosen"][rows], "*", ""),
            "distribution": table["distribution"][rows],
            "parameters": np.array(parameters),
        } | {name: table[name][rows] for name in figures}


def choose(fits: Sequence[Fit], test_level: float = 0.05) -> Choice:
    """Under likelihood the lowest AICc. Under regression the best index of fit that its test does not reject.

    Where there are too few failures for either, the fewest parameters and then the best likelihood. Under
    likelihood, a family that leads only for lack of failures gives way if its test rejects it.
    """
    if not fits:
        raise ValueError("Give at least one fit to choose from")
    parameters = np.array([np.full(len(each.problem), len(each.model.parameters)) for each in fits])
    loss = -np.stack([each.log_likelihood for each in fits])
    if any(each.method == "mle" for each in fits):
        score = np.stack([each.aicc for each in fits])
        plain_aic = 2 * (loss + parameters)
        may_give_way = plain_aic > np.fmin.reduce(plain_aic, axis=0)
    else:
        # A line through as many points as it has parameters is always straight.
        has_spare_points = np.stack([each.lives.failures for each in fits]) > np.maximum(parameters, 2)
        score = only(has_spare_points, -np.stack([each.index_of_fit for each in fits]).round(12))
        may_give_way = np.ones(score.shape, np.bool_)
    rank = _ranks(fits, np.nan_to_num(score, nan=np.inf), parameters, loss)

    gives_way = np.zeros(rank.shape, np.bool_)
    for _ in fits:  # a family is tested only once it is in the lead somewhere
        leader = np.nan_to_num(rank + len(fits) * gives_way, nan=np.inf).argmin(axis=0)
        for index in np.unique(leader[may_give_way[leader, np.arange(len(leader))]]):
            gives_way[index] = may_give_way[index] & (fits[index].goodness.test.p < test_level)
    leader = np.nan_to_num(rank + len(fits) * gives_way, nan=np.inf).argmin(axis=0)
    return Choice(tuple(fits), np.where(np.isnan(rank).all(axis=0), -1, leader), rank)


def best_fit(
    samples: Times,
    distributions: Sequence[str] = DISTRIBUTIONS,
    method: str = "mle",
    plotting_positions: str = "benard",
    test_level: float = 0.05,
) -> Choice:
    """Fit each of the families, and choose among them."""
    samples = batch(samples)
    lives = samples.ordered if np.isfinite(samples.hours).all() else samples  # sorted once, for every family
    names = dict.fromkeys([distributions] if isinstance(distributions, str) else distributions)
    return choose([fit(lives, name, method, plotting_positions) for name in names], test_level)


def _ranks(fits: Sequence[Fit], *keys: NDArray[Any]) -> FloatArray:
    """From 1, by the first key and then the next; NaN for a candidate that was not fitted."""
    unfitted = np.stack([each.problem != "" for each in fits])
    return only(~unfitted, np.lexsort((*keys[::-1], unfitted), axis=0).argsort(axis=0) + 1.0)
