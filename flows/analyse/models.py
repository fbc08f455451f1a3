"""Trend tests and fitted distributions of every item, and their tables."""

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ...analytics.arrays import BoolArray, FloatArray
from ...analytics.fitting import Choice, choose, fit, wear_out_confidence
from ...analytics.samples import Samples
from ...analytics.trends import trend
from ..plant.settings import Analysis
from .batches import floats, samples, with_arrays


def trend_tests(units: pl.DataFrame, failure_times: pl.DataFrame) -> pl.DataFrame:
    return with_arrays(
        units, **asdict(trend(samples(failure_times, units.height), floats(units["end_hours"])))
    )


def with_trend(items: pl.DataFrame, tested: pl.DataFrame, level: float) -> pl.DataFrame:
    """Adds `trend`: worsening, changed, or null. An item without a component takes its asset's test."""
    items = items.join(
        tested.drop("failures"),
        on=["asset", "component"],
        how="left",
        nulls_equal=True,
        maintain_order="left",
    )
    is_rising = pl.col("lewis_robinson_u") > 0
    # Failures that thin out under planned replacement are that policy at work, not a change in the lives.
    is_trend = (pl.col("lewis_robinson_p") < level) & (is_rising | (pl.col("planned_replacements") == 0))
    early, late = pl.col("early_failures"), pl.col("late_failures")
    still_rising = is_rising & (late > early) & (pl.col("recent_failures") * 4 > early + late)
    return items.with_columns(
        trend=pl.when(is_trend & still_rising)
        .then(pl.lit("worsening"))
        .when(is_trend)
        .then(pl.lit("changed"))
    )


@dataclass(frozen=True)
class Fitted:
    """One quantity of every item."""

    times: Samples
    choice: Choice

    @classmethod
    def of(cls, rows: pl.DataFrame, items: int, analysis: Analysis) -> "Fitted":
        times, candidates = samples(rows, items), dict.fromkeys(analysis.distributions)
        return cls(times, choose([fit(times, name) for name in candidates]))

    @cached_property
    def wear_out_confidence(self) -> FloatArray:
        """Judged by the Weibull shape, whether or not that family is a candidate."""
        weibull = next((each for each in self.choice.fits if each.distribution == "weibull"), None)
        return wear_out_confidence(self.times, weibull or fit(self.times, "weibull"))

    @property
    def suspensions(self) -> FloatArray:
        return self.times.sum(~self.times.failed)

    def table(
        self, items: pl.DataFrame, quantity: str, method: str, usable: BoolArray | bool = True
    ) -> pl.DataFrame:
        """Where not `usable`, the fits are shown but none is chosen."""
        parts = [
            with_arrays(
                items.select("asset", "component", quantity=pl.lit(quantity), method=pl.lit(method)),
                distribution=np.full(items.height, each.distribution),
                chosen=(self.choice.chosen == index) & usable,
                mean=each.model.parameters["mu"] if each.distribution == "normal" else each.model.mean_hours,
                log_likelihood=each.log_likelihood,
                aicc=each.aicc,
                observed=self.times.failures,
                suspended=self.suspensions,
                problem=each.problem,
                **each.model.parameters,
            )
            for index, each in enumerate(self.choice.fits)
        ]
        return pl.concat(parts, how="diagonal").filter(pl.col("observed") + pl.col("suspended") > 0)
