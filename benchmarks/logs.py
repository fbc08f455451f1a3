"""A seeded work-order log of any size."""

from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

_COMPONENTS = ["Bearing", "Seal", "Motor", "Coupling", "Valve"]
_SYMPTOMS = ["noisy", "leaking", "seized, will not turn", "overheating", "worn", "cracked", "trips on load"]
_YEARS = 8


def write_log(path: Path, orders: int, items: int, seed: int = 1) -> None:
    """Each item has the same number of orders, with Weibull gaps, over eight years."""
    random, each = np.random.default_rng(seed), orders // items
    gaps = random.weibull(random.uniform(0.8, 3.5, (items, 1)), (items, each + 1))
    minutes = (gaps.cumsum(axis=1) / gaps.sum(axis=1, keepdims=True))[:, :-1] * _YEARS * 365 * 1440
    item, count = np.repeat(np.arange(items), each), items * each
    start = pl.lit(datetime(2017, 1, 1)) + pl.duration(minutes="minutes")
    component = pl.lit(pl.Series(_COMPONENTS)).gather(pl.col("item") % len(_COMPONENTS))
    pl.DataFrame(
        {
            "item": item,
            "minutes": minutes.ravel().astype(np.int64),
            "repair": random.lognormal(4.5, 0.7, count).astype(np.int64) + 1,
            "type": random.choice(
                ["corrective", "preventive replacement", "inspection"], count, p=[0.8, 0.1, 0.1]
            ),
            "symptom": random.choice(_SYMPTOMS, count),
            "cost": random.lognormal(6, 1, count).round(2),
        }
    ).sort("minutes").select(
        order=pl.int_range(pl.len()) + 4_000_000,
        asset=pl.format("Pump {}", pl.col("item") // len(_COMPONENTS)),
        component=component,
        type="type",
        status=pl.lit("closed"),
        start=start,
        end=start + pl.duration(minutes="repair"),
        cost="cost",
        description=pl.format("{} {}", component, "symptom"),
    ).write_csv(path, datetime_format="%Y-%m-%d %H:%M")
