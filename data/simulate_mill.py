"""Makes the log of the example `simulated-mill`: four years of a paper mill that does not exist.

    python data/simulate_mill.py

The seed is fixed, so the file comes out the same each time. data/simulated-mill/README.md lists what is planted.
"""

import csv
import io
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

LOG = Path(__file__).parent / "simulated-mill" / "inbox" / "simulated-orders.csv"
_SEED = 2024
_START = datetime(2021, 1, 1)
_DAYS = 1461
_WARM_UP_DAYS = 700  # so that the parts are not all new on the first day
_REPEAT_DAYS = 4
_INSPECTION_DAYS = 182


@dataclass(frozen=True)
class Part:
    """Its lives are Weibull. A shape of 1 means that it fails at random."""

    name: str
    faults: Sequence[str]
    shape: float
    scale_days: float
    repair_hours: float
    cost: float
    planned_days: float = math.inf  # today's schedule
    repeat_share: float = 0.0  # of its repairs, which fail again within days


@dataclass(frozen=True)
class Order:
    machine: str
    kind: str
    day: float
    hours: float
    text: str
    cost: float


_SEAL = Part("mech seal", ("leaking", "leak", "leaking badly"), 3.2, 330, 7, 1900)
_BEARING = Part("bearing", ("noisy", "running hot", "seized"), 1, 1300, 5, 900)
_MOTOR = Part("motor", ("tripped", "tripping", "will not start"), 1, 900, 1.5, 250)
_COUPLING = Part("coupling", ("broken", "loose"), 1, 2200, 3, 500)
_BELT = Part("v-belt", ("snapped", "slipping", "worn"), 3.5, 420, 2, 300, planned_days=240)
_FAN_BEARING = replace(_BEARING, scale_days=700, cost=1400, planned_days=182)  # a schedule that does no good
_PLATES = Part("plates", ("worn", "cracked"), 4, 210, 9, 5200, planned_days=120)
_ROLLER = Part("roller", ("seized", "noisy", "worn"), 1, 260, 3, 350)
_CHAIN = Part("chain", ("broken", "loose"), 1, 500, 3, 600)
_GEARBOX = Part("gearbox", ("leaking oil", "noisy", "worn"), 3, 520, 6, 2400)
_BRAKE = Part("brake", ("slipping", "overheating", "stuck"), 1, 70, 4, 700, repeat_share=0.45)
_SENSOR = Part("sensor", ("faulty", "no signal"), 1, 200, 1, 200)
_VALVE = Part("valve", ("stuck", "leaking"), 1, 400, 2, 450)


def _machines() -> Iterator[tuple[str, list[Part]]]:
    for number in range(1, 13):
        yield f"Stock pump {number}", [_SEAL, _BEARING, _MOTOR, _COUPLING]
    for number in range(1, 9):
        yield f"Dryer fan {number}", [_BELT, _FAN_BEARING, _MOTOR]
    for number in range(1, 4):
        yield f"Refiner {number}", [_PLATES, _BEARING, _MOTOR]
    for number in range(1, 7):
        roller = replace(_ROLLER, scale_days=32) if number == 4 else _ROLLER  # the bad actor
        yield f"Chip conveyor {number}", [roller, _CHAIN, _MOTOR]
    for number in range(1, 6):
        yield f"Agitator {number}", [_GEARBOX, _MOTOR]
    yield "Winder", [_BRAKE, _SENSOR, _BEARING]
    yield "Boiler", [_VALVE, _SENSOR]
    yield "Air compressor", [_VALVE, _MOTOR, _SENSOR]


def _orders_of(machine: str, part: Part, luck: random.Random) -> Iterator[Order]:
    day = -luck.uniform(0, _WARM_UP_DAYS)
    has_just_failed = False
    while day < _DAYS:
        life_days = luck.weibullvariate(part.scale_days, part.shape)
        if has_just_failed and luck.random() < part.repeat_share:
            life_days = luck.uniform(1.5, _REPEAT_DAYS)
        planned_days = part.planned_days * luck.uniform(0.97, 1.03)
        has_just_failed = life_days < planned_days
        day += min(life_days, planned_days)
        order = (
            _breakdown(machine, part, day, luck) if has_just_failed else _planned(machine, part, day, luck)
        )
        yield order
        day += order.hours / 24


def _breakdown(machine: str, part: Part, day: float, luck: random.Random) -> Order:
    form = luck.choice(
        (
            "{part} {fault}",
            "{part} {fault}, replaced",
            "Replace {part} - {fault}",
            "{part} {fault}. Fitted new one",
        )
    )
    text = form.format(part=part.name, fault=luck.choice(part.faults))
    hours = part.repair_hours * luck.lognormvariate(0, 0.35)
    return Order(machine, "Breakdown", day, hours, text, part.cost * luck.lognormvariate(0, 0.25))


def _planned(machine: str, part: Part, day: float, luck: random.Random) -> Order:
    text = luck.choice(("Replace {}", "Change {} as per plan", "{} replacement")).format(part.name)
    hours = 0.3 * part.repair_hours * luck.lognormvariate(0, 0.15)
    return Order(machine, "Preventive", day, hours, text, 0.8 * part.cost * luck.lognormvariate(0, 0.1))


def _inspections(machine: str, luck: random.Random) -> Iterator[Order]:
    for day in range(luck.randrange(_INSPECTION_DAYS), _DAYS, _INSPECTION_DAYS):
        yield Order(machine, "Inspection", day + 0.4, 0, "Half-yearly inspection", 60)


def _burst(luck: random.Random) -> Iterator[Order]:
    """The compressor has been overheating in the last weeks of the log."""
    cooler = Part("oil cooler", ("overheating", "running hot"), 1, 1, 2.5, 300)
    for days_ago in (26, 21, 17, 12, 9, 5, 2):
        order = _breakdown("Air compressor", cooler, _DAYS - days_ago + luck.random(), luck)
        yield replace(order, text=f"oil cooler {luck.choice(cooler.faults)}, cleaned")


def _as_typed(text: str, luck: random.Random) -> str:
    """With the habits of several people."""
    for word, short in (("bearing", "brg"), ("motor", "mtr"), ("gearbox", "g/box"), ("leaking", "leakng")):
        if luck.random() < 0.2:
            text = text.replace(word, short)
    return luck.choice((str.capitalize, str.capitalize, str.upper, str.lower))(text)


def _row(number: int, order: Order, luck: random.Random) -> list[str]:
    start = _START + timedelta(days=order.day)
    end = start + timedelta(hours=order.hours)
    return [
        f"WO-{number}",
        order.machine.upper() if luck.random() < 0.05 else order.machine,
        order.kind,
        "Closed",
        f"{start:%d/%m/%Y %H:%M}",
        f"{end:%d/%m/%Y %H:%M}" if order.hours else "",
        _as_typed(order.text, luck),
        "" if luck.random() < 0.04 else f"{order.cost:,.2f}",
    ]


def make_log() -> str:
    luck = random.Random(_SEED)
    orders = list(_burst(luck))
    for machine, parts in _machines():
        orders += _inspections(machine, luck)
        for part in parts:
            orders += _orders_of(machine, part, luck)
    logged = sorted((order for order in orders if 0 <= order.day < _DAYS - 0.5), key=lambda order: order.day)
    rows = [_row(number, order, luck) for number, order in enumerate(logged, start=10_001)]

    # What exports are like: an order entered in error, one listed twice, and a day that does not exist.
    rows.insert(
        300, ["WO-9001", rows[300][1], "Breakdown", "Cancelled", rows[300][4], "", "Raised in error", ""]
    )
    rows.insert(700, rows[700])
    rows.insert(
        500, ["WO-9002", "Boiler", "Breakdown", "Closed", "31/06/2022 10:00", "", "Valve stuck", "410.00"]
    )

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [
            ["SIMULATED DATA - work orders of a paper mill that does not exist"],
            [],
            ["Work order", "Equipment", "Type", "Status", "Start", "Finish", "Description", "Cost"],
            *rows,
        ]
    )
    return text.getvalue()


if __name__ == "__main__":
    LOG.write_text(make_log(), encoding="utf-8", newline="\n")
