"""Seeded plants in which each kind of opportunity is planted, with its true size a year."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from wearout.analytics.numerics.arrays import FloatArray

YEARS = 6
PERIOD = "2024-12"
_START = datetime(2019, 1, 1)
_DAYS = (datetime(2025, 1, 1) - _START).days
_YEAR = _DAYS / YEARS
_PARTS = ("Bearing", "Seal", "Motor", "Coupling", "Gearbox")
_MACHINES = 10
_REPAIR_HOURS = 4.0
_ORDER_COST = 1000.0
_SERVICE_COST = 300.0
Course = Callable[[FloatArray], FloatArray]  # by how much the rate is multiplied, on each day


@dataclass(frozen=True)
class Habits:
    has_parts: bool = True
    has_times: bool = True  # and so durations
    has_costs: bool = True
    rates: tuple[float, float] = (0.7, 2.5)  # failures a year of one part
    shape: float = 1.0  # of the gamma gaps between failures: above 1 it wears out
    spread: float = 0.1  # of the logarithm of like machines' rates


HABITS = {
    "parts, times and costs": Habits(),
    "whole machines, no costs": Habits(has_parts=False, has_costs=False),
    "dates only": Habits(has_times=False, has_costs=False),
    "parts that wear out": Habits(shape=4.0),
    "unlike machines": Habits(spread=0.3),
}


@dataclass(frozen=True)
class Planted:
    name: str
    kind: str | None  # None for what must not be reported
    where: str  # an asset or a class
    measure: str = "failures_per_year"
    size: float = np.nan


@dataclass
class SimulatedPlant:
    habits: Habits
    random: np.random.Generator
    orders: list[pl.DataFrame] = field(default_factory=list)
    planted: list[Planted] = field(default_factory=list)
    register: str = ""

    def write(self, folder: Path) -> Path:
        """The plant's folder, with its log in the inbox."""
        orders = pl.concat(self.orders).filter(pl.col("day").is_between(0, _DAYS - 1)).sort("day")
        start = pl.lit(_START) + pl.duration(minutes=(pl.col("day") * 1440).cast(pl.Int64))
        times = {
            "start": start,
            "end": start + pl.duration(minutes=(pl.col("hours") * 60 + 1).cast(pl.Int64)),
        }
        log = orders.select(
            "asset",
            *(["component"] if self.habits.has_parts else []),
            "type",
            "description",
            *([pl.col("cost").round(2)] if self.habits.has_costs else []),
            **(times if self.habits.has_times else {"date": start.dt.date()}),
        )
        (folder / "inbox").mkdir(parents=True)
        log.write_csv(folder / "inbox/log.csv", datetime_format="%Y-%m-%d %H:%M")
        if self.register:
            (folder / "items.csv").write_text(self.register)
        return folder

    def add(
        self, asset: str, part: str | None, days: FloatArray, slowness: float = 1.0, waits: float = 0.0
    ) -> None:
        """Failures, of which the share `waits` waits three days for a spare."""
        has_waited = self.random.random(len(days)) < waits
        hours = _REPAIR_HOURS * slowness * self._uneven(0.7, len(days)) + 72 * has_waited
        texts = np.where(has_waited, "Waiting for parts", "")
        self._add(
            asset, part, "corrective", days, hours, _ORDER_COST * self._uneven(0.8, len(days)), texts.tolist()
        )

    def service(self, asset: str, every_days: float) -> FloatArray:
        days = np.arange(self.random.uniform(0, every_days), _DAYS, every_days)
        days += self.random.uniform(-1, 1, len(days))
        ones = np.ones(len(days))
        self._add(asset, None, "service", days, 2 * ones, _SERVICE_COST * ones, [""] * len(days))
        return days

    def days(self, per_year: float, course: Course | None = None) -> FloatArray:
        """A renewal process, on a clock that runs as fast as the course says."""
        grid = np.linspace(0, _DAYS, 2 * _DAYS)
        clock = np.cumsum(course(grid) if course else np.ones_like(grid)) * per_year * YEARS / len(grid)
        gaps = self.random.gamma(self.habits.shape, 1 / self.habits.shape, int(2 * clock[-1]) + 40)
        marks = np.cumsum(gaps) - self.random.uniform(3, 6)
        return np.asarray(np.interp(marks[(marks > 0) & (marks < clock[-1])], clock, grid))

    def machines(self, name: str) -> dict[str, FloatArray]:
        """The rates of the parts of a class's machines."""
        rates = self.random.uniform(*self.habits.rates, len(_PARTS))
        factors = self._uneven(self.habits.spread, _MACHINES)
        return {f"{name} {number}": rates * factor for number, factor in enumerate(factors, start=1)}

    def steady(
        self, asset: str, rates: FloatArray, course: Course | None = None, slowness: float = 1.0
    ) -> None:
        for part, rate in zip(_PARTS, rates, strict=True):
            self.add(asset, part, self.days(rate, course), slowness)

    def steady_class(self, name: str, but: int = 0) -> list[tuple[str, FloatArray]]:
        """All of its machines. The first few are left for the caller to fill."""
        machines = list(self.machines(name).items())
        for asset, rates in machines[but:]:
            self.steady(asset, rates)
        return machines

    def _uneven(self, sigma: float, count: int) -> FloatArray:
        return self.random.lognormal(-(sigma**2) / 2, sigma, count)

    def _add(
        self,
        asset: str,
        part: str | None,
        kind: str,
        days: FloatArray,
        hours: FloatArray,
        cost: FloatArray,
        texts: list[str],
    ) -> None:
        rows = pl.DataFrame(
            {"day": days, "hours": hours, "cost": cost, "description": pl.Series(texts, dtype=pl.String)}
        )
        self.orders.append(
            rows.with_columns(asset=pl.lit(asset), component=pl.lit(part, pl.String), type=pl.lit(kind))
        )


def plant_with_losses(habits: Habits, seed: int) -> SimulatedPlant:
    plant = SimulatedPlant(habits, np.random.default_rng(seed))
    for add in (_repeats, _bad_actors, _changes, _bursts, _common_cause, _chronic, _planned_work):
        add(plant)
    if habits.has_times:
        _slow_repairs(plant)
    if habits.has_costs:
        _costs(plant)
    return plant


def steady_plant(seed: int, per_year: float, shape: float = 1.0, machines: int = 120) -> SimulatedPlant:
    """Identical items, of which nothing ever changes."""
    plant = SimulatedPlant(Habits(shape=shape), np.random.default_rng(seed))
    for number in range(1, machines + 1):
        plant.steady(f"Pump {number}", np.full(len(_PARTS), per_year))
    return plant


def _repeats(plant: SimulatedPlant) -> None:
    share = 0.3
    size = 0.0
    for asset, rates in plant.machines("Pump").items():
        for part, rate in zip(_PARTS, rates, strict=True):
            days = plant.days(rate)
            again = days[plant.random.random(len(days)) < share]
            plant.add(
                asset, part, np.concatenate([days, again + 0.5 + plant.random.exponential(2.5, len(again))])
            )
        size += share * rates.sum()
    plant.planted.append(Planted("repeats in a class", "repeat_failures", "Pump", size=size))


def _bad_actors(plant: SimulatedPlant) -> None:
    (machine, _), (with_part, part_rates), *others = plant.steady_class("Fan", but=2)
    usual = np.mean([each for _, each in others], axis=0)
    plant.steady(machine, 3.5 * usual)
    plant.planted.append(Planted("a bad machine", "bad_actor", machine, size=2.5 * usual.sum()))
    if plant.habits.has_parts:
        part_rates = np.concatenate([[6 * usual[0]], usual[1:]])
        plant.planted.append(Planted("a bad part", "bad_actor", with_part, size=5 * usual[0]))
    plant.steady(with_part, part_rates)


def _changes(plant: SimulatedPlant) -> None:
    (stepped, rates), (ramped, ramp_rates), (better, better_rates), *_ = plant.steady_class("Mixer", but=3)
    day = _DAYS - plant.random.uniform(1, 3) * _YEAR
    plant.steady(stepped, rates, lambda days: np.where(days > day, 3.5, 1.0))
    plant.steady(ramped, ramp_rates, lambda days: 1 + 4 * np.clip(2 * days / _DAYS - 1, 0, 1))
    plant.steady(better, better_rates, lambda days: np.where(days < day, 4.0, 1.0))
    plant.planted += [
        Planted("a step", "change", stepped, size=2.5 * rates.sum()),
        Planted("a ramp", "change", ramped, size=4 * ramp_rates.sum()),
        Planted("a step down", "change", better, size=-3 * better_rates.sum()),
    ]


def _bursts(plant: SimulatedPlant) -> None:
    (now, _), (ended, _), *_ = plant.steady_class("Press")
    count = 10
    for asset, end_day in ((now, _DAYS - 2), (ended, _DAYS - 2 * _YEAR)):
        days = end_day - plant.random.choice(40, count, replace=False) + plant.random.uniform(0, 0.5, count)
        plant.add(asset, _PARTS[0], days)
    plant.planted += [
        Planted("a burst", "burst", now, size=count),
        Planted("a burst that ended", None, ended),
    ]


def _common_cause(plant: SimulatedPlant) -> None:
    machines = [asset for asset, _ in plant.steady_class("Compressor")]
    hit = 8
    for day in (np.arange(YEARS) + plant.random.uniform(0, 1, YEARS)) * _YEAR:
        for asset in plant.random.choice(machines, hit, replace=False):
            plant.add(asset, "Motor", day + plant.random.uniform(0, 0.04, 1))
    plant.planted.append(Planted("a common cause", "common_cause", "Compressor", size=hit))


def _chronic(plant: SimulatedPlant) -> None:
    per_year = 24.0 if plant.habits.has_parts else 50.0
    plant.add("Kiln", "Burner", plant.days(per_year))
    plant.planted.append(Planted("a chronic fault", "chronic_fault", "Kiln", size=per_year))


def _planned_work(plant: SimulatedPlant) -> None:
    share = 0.3
    for asset, _ in plant.steady_class("Crane"):
        days = plant.service(asset, 90)
        spoilt = days[plant.random.random(len(days)) < share]
        plant.add(asset, "Gearbox", spoilt + 1 + plant.random.exponential(2, len(spoilt)))
    plant.planted.append(
        Planted("failures after a service", "planned_work", "Crane", size=_MACHINES * share * _YEAR / 90)
    )

    for asset, _ in plant.steady_class("Conveyor"):
        plant.service(asset, 30)
    jobs = _MACHINES * _YEAR / 30
    measure, size = (
        ("cost_per_year", jobs * _SERVICE_COST) if plant.habits.has_costs else ("hours_per_year", jobs * 2)
    )
    plant.planted.append(Planted("a service without effect", "planned_work", "Conveyor", measure, size))

    for asset, rates in plant.machines("Dryer").items():
        first_day = plant.service(asset, 60)[0]
        plant.steady(asset, rates, lambda days, first_day=first_day: (days - first_day) % 60 / 30)  # type: ignore[misc]
    plant.planted.append(Planted("a service that helps", None, "Dryer"))


def _slow_repairs(plant: SimulatedPlant) -> None:
    (slow, rates), (waiting, waiting_rates), *_ = plant.steady_class("Lathe", but=2)
    plant.steady(slow, rates, slowness=3.5)
    for part, rate in zip(_PARTS, waiting_rates, strict=True):
        plant.add(waiting, part, plant.days(rate), waits=0.5)
    plant.planted += [
        Planted("slow repairs", "slow_repairs", slow, "hours_per_year", 2.5 * _REPAIR_HOURS * rates.sum()),
        Planted("waiting for spares", "slow_repairs", waiting, "hours_per_year", 36 * waiting_rates.sum()),
    ]


def _costs(plant: SimulatedPlant) -> None:
    first = 10.0  # failures a year when it was new
    growth = 15.0  # more with each year
    price = 20_000
    plant.steady(
        "Loader", np.full(len(_PARTS), first / len(_PARTS)), lambda days: 1 + growth / first * days / _YEAR
    )
    plant.register = f"asset,replacement_cost\nLoader,{price}\n"
    # With a cost that rises in a straight line, the best life and its mean cost have a closed form.
    saving = growth * _ORDER_COST * YEARS - np.sqrt(2 * price * growth * _ORDER_COST)
    plant.planted.append(
        Planted("past its economic life", "repair_or_replace", "Loader", "cost_per_year", saving)
    )

    (dearer, rates), *_ = plant.steady_class("Boiler", but=1)
    plant.steady(dearer, rates)
    is_late = pl.col("day") > _DAYS - 2.5 * _YEAR
    plant.orders[-len(_PARTS) :] = [
        rows.with_columns(cost=pl.when(is_late).then(6 * pl.col("cost")).otherwise("cost"))
        for rows in plant.orders[-len(_PARTS) :]
    ]
    plant.planted.append(
        Planted("dearer repairs", "dearer_repairs", dearer, "cost_per_year", 5 * _ORDER_COST * rates.sum())
    )
