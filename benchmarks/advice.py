"""How much of the attainable saving the advice wins on thin data, and how often it does harm.

python -m benchmarks.advice [--items N] [--seed N]

Simulated items of known truth go through a dated log, `ingest` and `analyse`, with default settings.
"""

import argparse
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from wearout import analytics
from wearout.analytics import Burden, Samples
from wearout.analytics.life.models import LifeModel, PerItem
from wearout.analytics.numerics.arrays import BoolArray, FloatArray
from wearout.flows import warehouse
from wearout.flows.analyse.step import analyse
from wearout.flows.ingest.step import ingest_for_report

_START, _END = datetime(2020, 1, 1), datetime(2025, 1, 1)
_HOURS = (_END - _START).total_seconds() / 3600


@dataclass(frozen=True)
class Mix:
    shares: tuple[float, ...] = (0.35, 0.15, 0.35, 0.15)  # exponential, early failures, Weibull, lognormal
    shapes: tuple[float, float] = (1.5, 4.5)
    sigmas: tuple[float, float] = (0.2, 0.8)
    mean_lives: tuple[float, float] = (5, 30)  # in the history
    class_size: int = 1
    scale_spread: float = 0.0  # of ln(life) among the assets of a class


MIXES = {
    "standard": Mix(),
    "four to a class": Mix(class_size=4),
    "four to a class, unlike lives": Mix(class_size=4, scale_spread=0.5),
    "little wear": Mix((0.6, 0.15, 0.2, 0.05), (1.2, 2.5), (0.4, 1.2)),
    "much wear, short history": Mix((0.1, 0.05, 0.6, 0.25), (1.5, 6), (0.2, 0.6), (4, 12)),
    "long history": Mix(mean_lives=(30, 80)),
}


@dataclass(frozen=True)
class World:
    truth: PerItem
    wears_out: BoolArray
    cost_ratio: FloatArray
    failure_times: Samples
    class_size: int

    @classmethod
    def draw(cls, mix: Mix, items: int, seed: int) -> "World":
        random, of = np.random.default_rng(seed), np.arange(items) // mix.class_size

        def log_uniform(low: float, high: float) -> FloatArray:
            return np.asarray(np.exp(random.uniform(np.log(low), np.log(high), items))[of])

        kind = random.choice(4, items, p=mix.shares)[of]
        shape = np.select(
            [kind == 0, kind == 1],
            [1, random.uniform(0.6, 0.9, items)[of]],
            random.uniform(*mix.shapes, items)[of],
        )
        sigma = random.uniform(*mix.sigmas, items)[of]
        mean = _HOURS / log_uniform(*mix.mean_lives) * random.lognormal(0, mix.scale_spread, items)
        weibull = analytics.Weibull(shape, mean / analytics.Weibull(shape, np.ones(items)).mean)
        lognormal = analytics.Lognormal(np.log(mean) - sigma**2 / 2, sigma)
        first, second = np.flatnonzero(kind < 3), np.flatnonzero(kind == 3)
        truth = PerItem(((first, weibull.take(first)), (second, lognormal.take(second))), items)
        times = truth.quantile(random.uniform(size=(400, items))).cumsum(axis=0).T
        seen = times < _HOURS
        failures = Samples(np.nonzero(seen)[0], times[seen], np.ones(seen.sum(), np.bool_), items)
        return cls(truth, kind >= 2, log_uniform(2, 50), failures, mix.class_size)

    @property
    def lives(self) -> Samples:
        """The first is dropped, as its age is unknown, and the last is still running."""
        times = self.failure_times
        ends = np.where(times.remaining > 1, np.roll(times.hours, -1), _HOURS)
        return Samples(times.item, ends - times.hours, times.remaining > 1, times.items)

    def saving(self, interval_hours: FloatArray) -> FloatArray:
        """The true one, as a share of the cost of running to failure."""
        costs, hours = (
            Burden(1.0, self.cost_ratio),
            np.where(np.isnan(interval_hours), np.inf, interval_hours),
        )
        return 1 - analytics.replace_at(self.truth, hours).rate(costs) / analytics.run_to_failure(
            self.truth
        ).rate(costs)

    def best_hours(self, model: LifeModel) -> FloatArray:
        return analytics.best_replacement(model, Burden(1.0, self.cost_ratio)).interval_hours

    def score(self, interval_hours: FloatArray) -> dict[str, float]:
        saving = self.saving(interval_hours)
        return {
            "won": saving.sum() / self.saving(self.best_hours(self.truth)).sum(),
            "harmed": (saving < -0.05).mean(),
            "needless": np.isfinite(interval_hours[~self.wears_out]).mean(),
        }


def wearout_advice(world: World) -> pl.DataFrame:
    """One row per item, with nulls where it has no schedule."""
    times, items = world.failure_times, pl.DataFrame({"item": np.arange(world.truth.items)})
    items = items.with_columns(asset=pl.format("Unit {}", "item"), cost_ratio=pl.Series(world.cost_ratio))
    log = pl.DataFrame({"item": times.item, "hours": times.hours}).join(items, on="item")
    start = pl.lit(_START) + pl.duration(seconds=(pl.col("hours") * 3600).cast(pl.Int64))
    class_name = pl.when(world.class_size > 1).then(pl.format("Class {}", pl.col("item") // world.class_size))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        log.select("asset", component=pl.lit("Part"), start=start).write_csv(
            folder / "log.csv", datetime_format="%F %T"
        )
        register = items.join(log, on="item", how="semi")
        register.select("asset", "cost_ratio", class_name.alias("class")).write_csv(folder / "items.csv")
        analyse(folder, ingest_for_report(folder, [folder / "log.csv"], "2024-12"))
        with warehouse.reading(folder) as tables:
            columns = (
                "asset, interval_hours, chance_of_gain, saving_share, saving_share_low, saving_share_high"
            )
            names, rows = tables.ask(
                f"select {columns} from recommendations where action in ('replace', 'overhaul')"
            )
    advice = pl.DataFrame(
        rows, schema={"asset": pl.String} | dict.fromkeys(names[1:], pl.Float64), orient="row"
    )
    return items.join(advice, on="asset", how="left", maintain_order="left")


def _baselines(world: World) -> dict[str, FloatArray]:
    lives = world.lives
    models = {
        "Best index of fit": analytics.best_fit(
            lives.where(lives.failed), method="rank-regression-y", test_level=0
        ).model,
        "Weibull likelihood": analytics.fit(lives, "weibull").model,
        "Best of four by AICc": analytics.best_fit(lives).model,
    }
    return {name: world.best_hours(model) for name, model in models.items()}


def honesty(world: World, advice: pl.DataFrame) -> dict[str, float]:
    """What was stated of the schedules advised, beside what is true of them."""
    true = pl.col("true_saving")
    return (
        advice.with_columns(true_saving=world.saving(advice["interval_hours"].to_numpy()))
        .drop_nulls("interval_hours")
        .select(
            stated_chance=pl.col("chance_of_gain").mean(),
            gained=(true > 0).mean(),
            stated_saving=pl.col("saving_share").mean(),
            true_saving=true.mean(),
            within_range=true.is_between("saving_share_low", "saving_share_high").mean(),
        )
        .row(0, named=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=6000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for name, mix in MIXES.items():
        world = World.draw(mix, options.items, options.seed)
        advice = wearout_advice(world)
        print(f"{name:32}   won  harmed  needless")
        for method, hours in (_baselines(world) | {"Wearout": advice["interval_hours"].to_numpy()}).items():
            print("  {:28}{won:8.1%}{harmed:8.1%}{needless:10.1%}".format(method, **world.score(hours)))
        print(
            "    " + ", ".join(f"{key} {share:.1%}" for key, share in honesty(world, advice).items()),
            flush=True,
        )


if __name__ == "__main__":
    main()
