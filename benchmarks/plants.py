"""Simulated plants of known truth, with the habits of real ones. Nothing here uses the analytics."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import product

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]

START = datetime(2020, 1, 1)
PERIOD = "2024-12"
LOG_HOURS = (datetime(2025, 1, 1) - START).total_seconds() / 3600
_REWORK_HOURS = 60.0
_PARTS = ("Bearing", "Seal", "Impeller", "Coupling")
_MACHINES = ("Pump", "Fan", "Mixer", "Press", "Dryer", "Mill", "Blower", "Hoist")
_SYLLABLES = ("ka", "lo", "mi", "nu", "ra", "te", "vo", "zi", "bel", "dor", "gus", "han", "pex")
_WEIBULL, _LOGNORMAL, _GAMMA = range(3)


@dataclass(frozen=True)
class Mix:
    """Pairs are ranges. The lives in the log and the cost ratio are log-uniform, and the others uniform."""

    wearing: tuple[float, float, float] = (0.5, 0, 0)  # the shares of Weibull, lognormal and gamma wear
    shapes: tuple[float, float] = (1.8, 4.5)
    sigmas: tuple[float, float] = (0.2, 0.8)
    gamma_shapes: tuple[float, float] = (3, 12)
    ageless_shapes: tuple[float, float] = (0.7, 1)
    exponential_share: float = 0  # of the parts that do not wear out
    lives: tuple[float, float] = (4, 16)
    cost_ratios: tuple[float, float] = (3, 30)
    named_alike: int = 4  # machines whose names differ only in a number
    are_alike: bool = True
    scale_spread: float = 0  # of ln(life) among machines that are alike
    states_class: bool = False
    parts: int = 4  # of a machine
    is_old: bool = True  # when the log begins
    rework: float = 0
    accidents: float = 0  # about this share of the wearing parts
    unlogged: float = 0
    drift: float = 0  # the spread of ln(rate at the end / rate at the start), of parts that do not wear out
    has_times: bool = True
    has_modes: bool = False
    scheduled: float = 0  # the share of the parts that is replaced at an age today


@dataclass(frozen=True)
class Plant:
    """One value per item."""

    mix: Mix
    seed: int
    names: pl.DataFrame  # asset, component and class
    family: NDArray[np.int64]
    shape: Floats  # or sigma
    mean_hours: Floats  # of ageing alone
    wears_out: NDArray[np.bool_]
    accident_rate: Floats
    cost_ratio: Floats
    today_hours: Floats

    @classmethod
    def draw(cls, mix: Mix, items: int, seed: int) -> "Plant":
        random = np.random.default_rng(seed)
        machine, part = np.divmod(np.arange(items), mix.parts)
        kind, number = np.divmod(machine, mix.named_alike)
        truth = kind * mix.parts + part if mix.are_alike else np.arange(items)

        def uniform(bounds: tuple[float, float] | Floats) -> Floats:
            return random.uniform(bounds[0], bounds[1], items)[truth]

        family = random.choice(4, items, p=[*mix.wearing, 1 - sum(mix.wearing)])[truth]
        ageless_shape = np.where(uniform((0, 1)) < mix.exponential_share, 1, uniform(mix.ageless_shapes))
        shape = np.choose(
            family, [uniform(mix.shapes), uniform(mix.sigmas), uniform(mix.gamma_shapes), ageless_shape]
        )
        wears_out = family < len(mix.wearing)
        mean_hours = (
            LOG_HOURS / np.exp(uniform(np.log(mix.lives))) * random.lognormal(0, mix.scale_spread, items)
        )
        is_scheduled = uniform((0, 1)) < mix.scheduled
        return cls(
            mix,
            seed,
            _names(kind, number, part),
            np.where(wears_out, family, _WEIBULL),
            shape,
            mean_hours,
            wears_out,
            accident_rate=wears_out * -np.log1p(-mix.accidents) / mean_hours,
            cost_ratio=np.exp(uniform(np.log(mix.cost_ratios))),
            today_hours=np.where(is_scheduled, mean_hours * uniform((0.5, 1.3)), np.inf),
        )

    def log(self) -> pl.DataFrame:
        random = np.random.default_rng([self.seed, 1])
        count = len(self.shape)
        slope = np.where(self.wears_out, 0, random.normal(0, self.mix.drift, count)) / LOG_HOURS
        now = -random.uniform(5, 10, count) * self.mean_hours * self.mix.is_old
        orders = []
        while (now < LOG_HOURS).any():
            hours, is_accident = self._lives(random)
            hours *= np.exp(-slope * (now.clip(0, LOG_HOURS) - LOG_HOURS / 2))
            failed = hours < self.today_hours
            now = now + np.minimum(hours, self.today_hours)
            is_logged = ~failed | (random.uniform(size=count) >= self.mix.unlogged)
            rows = pl.DataFrame(
                {"item": np.arange(count), "hours": now, "failed": failed, "accident": is_accident}
            )
            orders.append(rows.filter(is_logged & (now >= 0) & (now < LOG_HOURS)))
        rows = pl.concat(orders).sort("hours")
        start = pl.lit(START) + pl.duration(seconds=(pl.col("hours") * 3600).cast(pl.Int64))
        mode = pl.when("accident").then(pl.lit("impact damage")).when("failed").then(pl.lit("worn"))
        return rows.hstack(self.names[rows["item"]]).select(
            "asset",
            "component",
            *([mode.alias("failure mode")] if self.mix.has_modes else []),
            type=pl.when("failed").then(pl.lit("breakdown")).otherwise(pl.lit("preventive replacement")),
            start=start.dt.strftime("%F %T" if self.mix.has_times else "%F"),
        )

    def register(self) -> pl.DataFrame:
        rows = self.names.with_columns(cost_ratio=self.cost_ratio)
        return rows if self.mix.states_class else rows.drop("class")

    def cost_rate(self, interval_hours: Floats) -> Floats:
        """The true one of replacing at these ages, in planned jobs per hour."""
        ages, rates = self._cost_curves
        at = np.minimum(interval_hours, ages[-1])
        return np.array([np.interp(each, ages[:, item], rates[:, item]) for item, each in enumerate(at)])

    @property
    def least_cost_rate(self) -> Floats:
        return np.asarray(self._cost_curves[1].min(axis=0))

    @cached_property
    def _cost_curves(self) -> tuple[Floats, Floats]:
        ages = self.mean_hours * np.geomspace(1e-5, 200, 700)[:, np.newaxis]
        is_sound_job = 1 - self.mix.rework * -np.expm1(-ages / _REWORK_HOURS)
        surviving = (
            is_sound_job * self._ageing_survival(ages / self.mean_hours) * np.exp(-self.accident_rate * ages)
        )
        steps = np.diff(ages, axis=0) * (surviving[1:] + surviving[:-1]) / 2
        cycle_hours = np.cumsum(np.concatenate([ages[:1], steps]), axis=0)
        return ages, (surviving + self.cost_ratio * (1 - surviving)) / cycle_hours

    def _ageing_survival(self, mean_lives: Floats) -> Floats:
        shape = self.shape
        by_family = [
            np.exp(-((mean_lives * special.gamma(1 + 1 / shape)) ** shape)),
            special.ndtr(-np.log(mean_lives) / shape - shape / 2),
            special.gammaincc(shape, mean_lives * shape),
        ]
        return np.asarray(np.choose(self.family, by_family))

    def _lives(self, random: np.random.Generator) -> tuple[Floats, NDArray[np.bool_]]:
        """One life of each item, and whether an accident ended it."""
        shape = self.shape
        by_family = [
            random.weibull(shape) / special.gamma(1 + 1 / shape),
            random.lognormal(-(shape**2) / 2, shape),
            random.gamma(shape) / shape,
        ]
        hours = np.choose(self.family, by_family) * self.mean_hours
        accident_hours = random.exponential(1 / np.maximum(self.accident_rate, 1e-30))
        is_reworked = random.uniform(size=len(shape)) < self.mix.rework
        hours = np.where(is_reworked, np.minimum(hours, random.exponential(_REWORK_HOURS, len(shape))), hours)
        return np.minimum(hours, accident_hours), accident_hours < hours


def _names(kind: NDArray[np.int64], number: NDArray[np.int64], part: NDArray[np.int64]) -> pl.DataFrame:
    makes = ["".join(syllables).title() for syllables in product(_SYLLABLES, repeat=3)]
    stems = [f"{make} {machine.lower()}" for make in makes for machine in _MACHINES]
    classes = [stems[each * 977 % len(stems)] for each in kind]
    return pl.DataFrame(
        {
            "asset": [f"{stem} {each + 1}" for stem, each in zip(classes, number, strict=True)],
            "component": [_PARTS[each] for each in part],
            "class": classes,
        }
    )
