"""The life or repair model of every item: fitted, shared with like items, or known."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ...analytics.life.bounds import Bounds, Interval
from ...analytics.life.fitting import fit
from ...analytics.life.known_models import failure_count_test
from ...analytics.life.likelihood import log_likelihood
from ...analytics.life.models import FAMILIES, Distribution, PerItem, parameter_names
from ...analytics.life.samples import Samples
from ...analytics.life.selection import best_fit
from ...analytics.life.wear_out import wear_out_confidence
from ...analytics.numerics.arrays import BoolArray, FloatArray, IntArray, locate
from ..plant.known_models import PARAMETERS
from ..plant.settings.analysis import Analysis
from .batches import floats, marks, with_arrays
from .pooling import RECIPE, Sampled


@dataclass(frozen=True)
class Models:
    """One quantity of every item."""

    sampled: Sampled
    life: PerItem
    facts: pl.DataFrame  # per item: the chosen row of `fits`, and the sample behind it
    fits: pl.DataFrame
    bounds: list[tuple[IntArray, Bounds]]
    runners_up: list[tuple[IntArray, str, Bounds]]  # where the exponential is chosen, the best other family

    @classmethod
    def of(cls, sampled: Sampled, analysis: Analysis) -> "Models":
        items, fitter = sampled.items, _Fitter(sampled.shared, analysis.bounds_level, analysis.test_level)
        for members in items.filter(~pl.col("is_known")).partition_by(RECIPE):
            fitter.fit(members, judge_wear=sampled.quantity == "ttf")
        for members in items.filter("is_known").partition_by("distribution"):
            fitter.accept(members)
        sample = items.select(
            "item_id", "asset", "component", "quantity", "pool", "pool_items", "observed", "suspended"
        )
        fits = sample.join(
            pl.concat(fitter.rows, how="diagonal_relaxed"), on="item_id", maintain_order="left"
        )
        chosen = fits.filter("chosen").drop(sample.columns[1:])
        facts = sample.join(chosen, on="item_id", how="left", maintain_order="left")
        return cls(
            sampled,
            PerItem(tuple(fitter.models), items.height),
            with_arrays(facts, wear_out_confidence=fitter.wear),
            fits.filter((pl.col("observed") + pl.col("suspended") > 0) | pl.col("chosen")),
            fitter.bounds,
            fitter.runners_up,
        )

    def ageing(self, wanted: BoolArray) -> "Models":
        """With the runner-up in place of an exponential for these items."""
        life, bounds, names = (
            list(self.life.parts),
            list(self.bounds),
            self.facts["distribution"].fill_null("").to_numpy().astype("U16"),
        )
        for ids, name, runner_up in self.runners_up:
            places = np.flatnonzero(wanted[ids])
            bounds.append((ids[places], runner_up.take(places)))  # a later part overrides an earlier
            life.append((ids[places], bounds[-1][1].estimate))
            names[ids[places]] = name
        facts = with_arrays(self.facts, distribution=names)
        return replace(self, life=PerItem(tuple(life), self.life.items), bounds=bounds, facts=facts)

    def reliability_bounds(self, item: IntArray, hours: FloatArray) -> Interval:
        """For pairs of an item and an age; NaN without a fitted model."""
        lower, upper = np.full((2, len(item)), np.nan)
        for members, bounds in self.bounds:
            rows, places = locate(members, item, self.life.items)
            lower[rows], upper[rows] = bounds.take(places).reliability(hours[rows])
        return Interval(lower, upper)


class _Fitter:
    """Collects the models of batches of items. Each pool is fitted once."""

    def __init__(self, shared: Samples, bounds_level: float, test_level: float) -> None:
        self._shared, self._bounds_level, self._test_level = shared, bounds_level, test_level
        self.models: list[tuple[IntArray, Distribution]] = []
        self.bounds: list[tuple[IntArray, Bounds]] = []
        self.runners_up: list[tuple[IntArray, str, Bounds]] = []
        self.wear = np.full(shared.items // 2, np.nan)
        # A table without rows gives every column its type.
        empty = best_fit(Samples.of([]), ["exponential"]).table()
        self.rows = [with_arrays(pl.DataFrame(schema={"item_id": pl.Int32}), **empty).drop("item")]

    def fit(self, members: pl.DataFrame, judge_wear: bool) -> None:
        """For items with one recipe."""
        samples, sample = np.unique(members["sample"].to_numpy(), return_inverse=True)
        method, positions, families = members.select(RECIPE).row(0)
        lives, ids = self._shared.of_items(samples), members["item_id"].to_numpy()
        choice = best_fit(lives, families.split(), method, positions, self._test_level)
        table = with_arrays(pl.DataFrame(), **choice.table(self._bounds_level))
        rows = with_arrays(members.select("item_id", "is_sample"), item=sample).join(
            table, on="item", maintain_order="left_right"
        )
        self.rows.append(rows.with_columns(pl.col("chosen") & pl.col("is_sample")).drop("item", "is_sample"))
        second = (choice.rank == 2) & (choice.distribution == "exponential")
        for index, each in enumerate(choice.fits):
            follows = second[index, sample] & marks(members["is_sample"])
            self.runners_up.append(
                (ids[follows], each.distribution, each.bounds(self._bounds_level).take(sample[follows]))
            )
            chosen = (choice.chosen[sample] == index) & marks(members["is_sample"])
            self.models.append((ids[chosen], each.model.take(sample[chosen])))
            self.bounds.append((ids[chosen], each.bounds(self._bounds_level).take(sample[chosen])))
        if judge_wear:  # by the Weibull shape of greatest likelihood, whether or not that is a candidate
            weibull = next(
                (each for each in choice.fits if (each.distribution, each.method) == ("weibull", "mle")), None
            )
            self.wear[ids] = wear_out_confidence(weibull or fit(lives, "weibull"))[sample]

    def accept(self, members: pl.DataFrame) -> None:
        """For items with known models of one family, which their own times can only contradict."""
        name, ids = members["distribution"][0], members["item_id"].to_numpy()
        model = FAMILIES[name](*(floats(members[parameter]) for parameter in parameter_names(name)))
        lives = self._shared.of_items(ids)
        test = failure_count_test(lives, model)
        self.models.append((ids, model))
        self.rows.append(
            with_arrays(
                members.select(
                    "item_id",
                    "distribution",
                    *PARAMETERS,
                    method=pl.lit("known"),
                    chosen=True,
                    test=pl.lit("failure_count"),
                ),
                mean=model.mean,
                b10=model.quantile(0.1),
                log_likelihood=log_likelihood(lives, model),
                test_statistic=test.statistic,
                test_low=test.low,
                test_high=test.high,
                test_p=test.p,
            )
        )
