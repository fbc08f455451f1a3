"""Ranking the candidate distributions of each item, and the table that sets them side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray
from .fitting import DISTRIBUTIONS, Fit, fit
from .models import PerItem
from .samples import Times, batch

_PARAMETERS = ("shape", "scale", "location", "mu", "sigma")
_MOST_ITEMS_PRINTED = 10


@dataclass(frozen=True)
class Choice:
    """The best candidate of each item."""

    fits: tuple[Fit, ...]
    chosen: IntArray  # an index into `fits`; -1 where none could be fitted
    rank: FloatArray  # of shape (fits, items), from 1: by AICc or by index of fit, before any test

    @property
    def model(self) -> PerItem:
        members = [np.flatnonzero(self.chosen == index) for index in range(len(self.fits))]
        parts = tuple((items, each.model.take(items)) for items, each in zip(members, self.fits, strict=True))
        return PerItem(parts, len(self.chosen))

    @property
    def distribution(self) -> TextArray:
        """The chosen family's name; empty where there is none."""
        return np.array([*(each.distribution for each in self.fits), ""])[self.chosen]

    def among(self, items: BoolArray) -> "Choice":
        """The same choice for these items, and none for the others."""
        return replace(self, chosen=np.where(items, self.chosen, -1))

    @property
    def three_way_rank(self) -> FloatArray:
        """By the sum of the ranks in distance, plot error and likelihood; the likelihood settles a tie."""
        distance, error, loss = (
            _ranks(self.fits, _stacked(self.fits, name) * sign)
            for name, sign in (("ks_distance", 1), ("plot_error", 1), ("log_likelihood", -1))
        )
        return _ranks(self.fits, distance + error + loss, loss)

    def table(self, level: float = 0.9) -> dict[str, NDArray[Any]]:
        """Columns for a data frame, with a row per candidate and item, and bounds at `level`."""
        items, three_way = np.arange(len(self.chosen)), self.three_way_rank
        parts = [
            {"item": items, "chosen": self.chosen == index, "fit_rank": self.rank[index]}
            | {"three_way_rank": three_way[index], **_columns(each, level)}
            for index, each in enumerate(self.fits)
        ]
        return {
            name: np.concatenate([np.broadcast_to(part[name], len(items)) for part in parts])
            for name in parts[0]
        }

    def __str__(self) -> str:
        lines = [["item", "", "distribution", "parameters", "mean", "r", "AICc", "test", "p"]]
        for item in range(min(len(self.chosen), _MOST_ITEMS_PRINTED)):
            for index in np.argsort(self.rank[:, item]):
                each = self.fits[index]
                parameters = ", ".join(f"{name} {at[item]:.5g}" for name, at in each.model.parameters.items())
                mean, r, aicc, p = (
                    f"{values[item]:.{digits}g}" if np.isfinite(values[item]) else "-"
                    for values, digits in (
                        (each.model.mean, 5),
                        (each.index_of_fit, 4),
                        (each.aicc, 5),
                        (each.goodness.test.p, 2),
                    )
                )
                start = [str(item), "*" if self.chosen[item] == index else "", each.distribution]
                lines.append([*start, each.problem[item] or parameters, mean, r, aicc, each.goodness.name, p])
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        text = "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return text + ("\n... table() has the other items" if len(self.chosen) > _MOST_ITEMS_PRINTED else "")


def choose(fits: Sequence[Fit], test_level: float = 0.05) -> Choice:
    """Under likelihood the lowest AICc. Under regression the best index of fit that its test does not reject.

    Where there are too few failures for either, the fewest parameters and then the best likelihood.
    """
    if not fits:
        raise ValueError("Give at least one fit to choose from")
    parameters = np.array([np.full(len(each.problem), len(each.model.parameters)) for each in fits])
    by_likelihood = any(each.method == "mle" for each in fits)
    if by_likelihood:
        score = _stacked(fits, "aicc")
    else:
        # A line through as many points as it has parameters is always straight.
        spare = np.stack([each.lives.failures for each in fits]) > np.maximum(parameters, 2)
        score = np.where(spare, -_stacked(fits, "index_of_fit").round(12), np.inf)
    rank = _ranks(fits, np.nan_to_num(score, nan=np.inf), parameters, -_stacked(fits, "log_likelihood"))
    rejected = np.stack([not by_likelihood and each.goodness.test.p < test_level for each in fits])
    order = np.nan_to_num(rank + len(fits) * rejected.reshape(len(fits), -1), nan=np.inf)
    return Choice(tuple(fits), np.where(np.isnan(rank).all(axis=0), -1, order.argmin(axis=0)), rank)


def best_fit(
    samples: Times,
    distributions: Sequence[str] = DISTRIBUTIONS,
    method: str = "mle",
    plotting_positions: str = "benard",
    test_level: float = 0.05,
) -> Choice:
    """Fit each of the families, and choose among them."""
    samples = batch(samples)
    valid = np.isfinite(samples.hours).all()
    lives = samples.ordered if valid else samples  # sorted once, for every family
    names = dict.fromkeys([distributions] if isinstance(distributions, str) else distributions)
    return choose([fit(lives, name, method, plotting_positions) for name in names], test_level)


def _stacked(fits: Sequence[Fit], name: str) -> FloatArray:
    return np.stack([getattr(each, name) for each in fits])


def _ranks(fits: Sequence[Fit], *keys: NDArray[Any]) -> FloatArray:
    """From 1, by the first key and then the next; NaN for a candidate that was not fitted."""
    unfitted = np.stack([each.problem != "" for each in fits])
    return np.where(unfitted, np.nan, np.lexsort((*keys[::-1], unfitted), axis=0).argsort(axis=0) + 1.0)


def _columns(fit: Fit, level: float) -> dict[str, Any]:
    model, bounds, tests = fit.model, fit.bounds(level), fit.goodness
    columns: dict[str, Any] = {"distribution": fit.distribution, "method": fit.method, "problem": fit.problem}
    figures = {name: (values, *bounds.parameter(name)) for name, values in model.parameters.items()}
    figures |= {"mean": (model.mean, *bounds.mean), "b10": (model.quantile(0.1), *bounds.quantile(0.1))}
    for name in (*_PARAMETERS, "mean", "b10"):
        names = (name, f"{name}_lower", f"{name}_upper")
        columns.update(zip(names, figures.get(name, (np.nan,) * 3), strict=True))
    for name in ("log_likelihood", "aicc", "index_of_fit", "ks_distance", "plot_error"):
        columns[name] = getattr(fit, name)
    return columns | {
        "test": tests.name,
        "test_statistic": tests.test.statistic,
        "test_low": tests.test.low,
        "test_high": tests.test.high,
        "test_p": tests.test.p,
        "anderson_darling": tests.anderson_darling.statistic,
        "anderson_darling_p": tests.anderson_darling.p,
    }
