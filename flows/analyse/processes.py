"""Failures in time: trend tests, the power-law process, and each class's mean cumulative function."""

from dataclasses import asdict, dataclass

import numpy as np
import polars as pl

from ...analytics.advice.posterior import Belief, believe_process
from ...analytics.life.samples import Samples
from ...analytics.life.significance import are_too_few, are_too_many
from ...analytics.numerics.arrays import FloatArray, IntArray, take
from ...analytics.repairable.histories import Histories
from ...analytics.repairable.mean_cumulative import mean_cumulative
from ...analytics.repairable.power_law import PowerLaw, PowerLawFit, power_law
from ...analytics.repairable.trends import trend
from .batches import floats, holds, samples, thinned, with_arrays
from .groups import Groups, Pools
from .routing import follows_process

_MOST_CURVE_POINTS = 500
MOST_OVERHAULS = 2  # a trend that has outlasted more replacements is not set back by them
_NAMES = ["asset", "component"]


@dataclass(frozen=True)
class Processes:
    """A unit is a named component or an asset as a whole. An item without a component takes its asset's."""

    units: pl.DataFrame  # with the figures of the table `trends`
    times: Samples
    level: float

    @classmethod
    def of(cls, units: pl.DataFrame, failure_times: pl.DataFrame, level: float) -> "Processes":
        times, ends = samples(failure_times, units.height), floats(units["end_hours"])
        fitted = power_law(times, ends)
        figures = asdict(trend(times, ends)) | _process_figures(fitted, ends, level)
        share = times.hours / np.maximum(ends, 1e-300)[times.item]
        parts = {
            "failures": share >= 0,
            "early_failures": share <= 0.5,
            "late_failures": share > 0.5,
            "recent_failures": share > 0.75,
        }
        counts = {name: times.sum(part).astype(np.int64) for name, part in parts.items()}
        return cls(with_arrays(units, observed_hours=ends, **counts, **figures), times, level)

    def with_tests(self, items: pl.DataFrame) -> pl.DataFrame:
        tests = self.units.select(
            *_NAMES, "unit_id", "end_hours", pl.col("^(lag1|lewis_robinson)_.*$", "^.*_failures$")
        )
        return items.join(tests, on=_NAMES, how="left", nulls_equal=True, maintain_order="left")

    def belief(self, items: pl.DataFrame, ids: IntArray) -> Belief:
        """Of the power laws of these items."""
        histories = Histories.of(*self._of_items(items))
        number, group = floats(items["process_number"]), np.full(items.height, -1)
        numbers, place = np.unique(number[ids], return_inverse=True)
        members = np.isin(number, numbers)
        group[members] = np.searchsorted(numbers, number[members])
        times = histories.times.where(histories.times.hours > 0).grouped(group, len(numbers))
        ends, _ = histories.systems(group, len(numbers))
        return take(believe_process(ends, times.failures, times.sum(np.log(times.hours))), place)

    def with_power_law(self, items: pl.DataFrame, pools: Pools) -> pl.DataFrame:
        """Adds `process_*`: the model of each item that has one, joint where the items of a class do not differ."""
        times, ends = self._of_items(items)
        is_process = (pl.col("model") == "power_law") & (pl.col("end_hours") > 0).fill_null(False)
        eligible = is_process & (pl.col("pooling") != "none") & pl.col("class").is_not_null()
        groups = Groups.of(items, eligible, ["class", "component_key"])
        groups = groups.only(times.grouped(groups.of_item, groups.names.height).failures > 1)
        joint = power_law(times, ends, groups.of_item)
        shapes, rates, bounds = joint.equal_shapes, joint.equal_rates, joint.bounds(self.level)
        p = np.fmin(shapes.p, rates.p)
        is_pooled, pool = pools.decide(
            groups,
            "process",
            "class",
            p,
            failures=joint.failures,
            decided_by=np.select([p == shapes.p, p == rates.p], ["equal_shapes", "equal_rates"], ""),
            equal_shapes_statistic=shapes.statistic,
            equal_shapes_p=shapes.p,
            equal_rates_p=rates.p,
            shape=joint.model.shape,
            shape_lower=bounds.shape.lower,
            shape_upper=bounds.shape.upper,
            scale=joint.model.scale,
            constant_rate_p=joint.constant_rate.p,
            cramer_von_mises_p=joint.cramer_von_mises.p,
        )

        # Each pool, and each other item, is one process.
        chosen = np.flatnonzero(items.select(is_process).to_series().to_numpy())
        key = np.where(is_pooled, -pool, np.arange(items.height))[chosen]
        process = np.full(items.height, -1)
        process[chosen] = np.unique(key, return_inverse=True)[1]
        fitted, of_item = power_law(times, ends, process), process[chosen]
        figures = with_arrays(
            items[chosen].select("item_id"),
            **_process_figures(fitted, ends[chosen], self.level, of_item),
            failures=fitted.failures[of_item],
            constant_rate_p=fitted.constant_rate.p[of_item],
            pool=np.where(is_pooled, pool, np.nan)[chosen],
            number=of_item,
            items=np.bincount(of_item)[of_item],
        ).select("item_id", pl.exclude("item_id").name.prefix("process_"))
        return items.join(figures, on="item_id", how="left", maintain_order="left")

    def with_overhauls(self, items: pl.DataFrame) -> pl.DataFrame:
        """Adds `is_overhauled`, where a planned replacement has set a rising process back, and the rate to expect then.

        On a whole machine it may have been of one small part, so there it must have been advised, or have shown.
        """
        (times, ends), model = self._of_items(items), process_model(items)
        since, year = floats(items["hours_since_replaced"]), floats(items["hours_per_year"])
        failures = times.sum(times.hours > (ends - since)[times.item])
        if_new, if_old = model.expected_failures(since), since * model.rate(np.maximum(ends - since, 0.0))
        is_contradicted = are_too_many(failures, if_new)
        has_shown = are_too_few(failures, if_old)
        is_meant = holds(items, pl.col("component").is_not_null() | (pl.col("previous_action") == "overhaul"))
        is_rare = holds(items, follows_process() & (pl.col("planned_stoppages") <= MOST_OVERHAULS))
        is_overhauled = (
            is_rare & (model.shape > 1) & (since < ends) & ~is_contradicted & (is_meant | has_shown)
        )
        rate = np.where(
            is_overhauled,
            (model.expected_failures(since + year) - if_new) / year,
            floats(items["process_rate"]),
        )
        return with_arrays(items, is_overhauled=is_overhauled, coming_rate=rate)

    def class_curves(self, items: pl.DataFrame) -> pl.DataFrame:
        is_observed = (pl.col("end_hours") > 0).fill_null(False)
        groups = Groups.of(items, is_observed & pl.col("class").is_not_null(), ["class", "component_key"])
        curves = vars(mean_cumulative(*self._of_items(items), groups.of_item, self.level)).copy()
        group = curves.pop("group")
        kept = thinned(group, _MOST_CURVE_POINTS)
        return with_arrays(
            groups.names.select("class", "component")[group[kept]],
            **{name: at[kept] for name, at in curves.items()},
        )

    def _of_items(self, items: pl.DataFrame) -> tuple[Samples, FloatArray]:
        owners, item_of_unit = items.drop_nulls("unit_id"), np.full(self.times.items, -1)
        item_of_unit[owners["unit_id"].to_numpy()] = owners["item_id"].to_numpy()
        return self.times.grouped(item_of_unit, items.height), floats(items["end_hours"])


def process_model(items: pl.DataFrame) -> PowerLaw:
    return PowerLaw(floats(items["process_shape"]), floats(items["process_scale"]))


def _process_figures(
    fitted: PowerLawFit, end_hours: FloatArray, level: float, rows: IntArray | None = None
) -> dict[str, FloatArray]:
    """Of these rows of the fit, each with its rate of failures at its own end of observation."""
    rows = np.arange(len(fitted.failures)) if rows is None else rows
    bounds = fitted.bounds(level).take(rows)
    model, test = bounds.estimate, fitted.cramer_von_mises
    figures = {
        "unbiased_shape": fitted.unbiased_shape[rows],
        "cramer_von_mises": test.statistic[rows],
        "cramer_von_mises_critical": test.high[rows],
        "cramer_von_mises_p": test.p[rows],
    }
    for name, value, (lower, upper) in (
        ("shape", model.shape, bounds.shape),
        ("scale", model.scale, bounds.scale),
        ("rate", model.rate(end_hours), bounds.rate(end_hours)),
    ):
        figures |= {name: value, f"{name}_lower": lower, f"{name}_upper": upper}
    return figures
