"""A seeded work-order log of any size."""

from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

_COMPONENTS = ["Bearing", "Seal", "Motor", "Coupling", "Valve"]
_SYMPTOMS = ["noisy", "leaking", "seized, will not turn", "overheating", "worn", "cracked", "trips on load"]
_TYPES = {"corrective": 0.8, "preventive replacement": 0.1, "inspection": 0.1}
_FIRST_YEAR = 2013
_YEARS = 8
_TIME_FORMAT = "%Y-%m-%d %H:%M"


def write_log(path: Path, orders: int, items: int) -> None:
    """Each item has the same number of orders, with Weibull gaps, over eight years."""
    _orders(orders, items, _YEARS).write_csv(path, datetime_format=_TIME_FORMAT)


def write_exports(folder: Path, orders: int, items: int, months: int) -> None:
    """About as many orders in 0-history.csv, and a file for each of the months after it, at the same pace."""
    years = _YEARS + months / 12
    rows = _orders(round(orders * years / _YEARS), items, years)
    is_later = pl.col("start").dt.year() >= _FIRST_YEAR + _YEARS
    name = pl.when(is_later).then(pl.col("start").dt.strftime("%Y-%m")).otherwise(pl.lit("0-history"))
    exports = rows.with_columns(file=name).sort("start").partition_by("file")
    for export in exports[: months + 1]:
        export.drop("file").write_csv(folder / f"{export['file'][0]}.csv", datetime_format=_TIME_FORMAT)


def write_years(folder: Path, orders: int, items: int) -> None:
    """A file for each year."""
    rows = _orders(orders, items, _YEARS).with_columns(year=pl.col("start").dt.year())
    for (year,), export in rows.partition_by("year", as_dict=True, include_key=False).items():
        export.write_csv(folder / f"{year}.csv", datetime_format=_TIME_FORMAT)


def _orders(orders: int, items: int, years: float) -> pl.DataFrame:
    random = np.random.default_rng(1)
    each = orders // items
    count = items * each
    gaps = random.weibull(random.uniform(0.8, 3.5, (items, 1)), (items, each + 1))
    minutes = (gaps.cumsum(axis=1) / gaps.sum(axis=1, keepdims=True))[:, :-1] * years * 365.25 * 1440
    start = pl.lit(datetime(_FIRST_YEAR, 1, 1)) + pl.duration(minutes="minutes")
    component = pl.lit(pl.Series(_COMPONENTS)).gather(pl.col("item") % len(_COMPONENTS))
    drawn = pl.DataFrame(
        {
            "item": np.repeat(np.arange(items), each),
            "minutes": minutes.ravel().astype(np.int64),
            "repair": random.lognormal(4.5, 0.7, count).astype(np.int64) + 1,
            "type": random.choice(list(_TYPES), count, p=list(_TYPES.values())),
            "symptom": random.choice(_SYMPTOMS, count),
            "cost": random.lognormal(6, 1, count).round(2),
        }
    )
    return drawn.sort("minutes").select(
        order=pl.int_range(pl.len()) + 4_000_000,
        asset=pl.format("Pump {}", pl.col("item") // len(_COMPONENTS)),
        component=component,
        type="type",
        status=pl.lit("closed"),
        start=start,
        end=start + pl.duration(minutes="repair"),
        cost="cost",
        description=pl.format("{} {}", component, "symptom"),
    )
