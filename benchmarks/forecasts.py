"""Next month's forecast against a constant rate on the public logs, and how often the plant's ranges hold.

python -m benchmarks.forecasts [--logs FOLDER] [--seed N]

Each month is forecast from the history as a run for the month before would stage it.
"""

import argparse
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from scipy import special

from wearout.analytics.forecasts.backtest import backtest
from wearout.analytics.forecasts.forecaster import MONTH, YEAR, Forecaster
from wearout.analytics.forecasts.ranges import plant_year
from wearout.analytics.losses.log import DAYS_A_MONTH, Log
from wearout.analytics.losses.plain import first_days, plain_log
from wearout.analytics.numerics.arrays import FloatArray
from wearout.flows.analyse.opportunities.log import PlantLog
from wearout.flows.period import Period

from .staged import PUBLIC_LOGS, load_public, log_until

_NAMES = ["asset_key", "component_key"]
_REPLAYED_MONTHS = 12
_ALL_ORIGINS = 120
_SIMULATED_PLANTS = 200
# Failures a month, months of history, and the standard deviation of the level's monthly step.
_SIMULATED = ((1, 60, 0.0), (20, 60, 0.0), (20, 18, 0.0), (20, 60, 0.05), (20, 60, 0.12), (200, 36, 0.05))


def replayed(folder: Path, period: Period, whole: PlantLog) -> pl.DataFrame:
    """One row per month and item: the forecast, two constant rates, and what came."""
    months = Forecaster(whole.arrays).months
    parts = []
    for back in range(1, min(_REPLAYED_MONTHS, months.count - 1) + 1):
        then = log_until(folder, str(period.plus(-back)))
        if not len(then.arrays.failures.day):
            continue
        forecaster = Forecaster(then.arrays)
        past = forecaster.months
        days = forecaster.days_ahead(forecaster.now, 1, MONTH)
        rates = then.items.select(_NAMES).with_columns(
            forecast=forecaster.outlook(forecaster.now, MONTH).failures / days,
            shared=forecaster.at_constant_rate(forecaster.now, MONTH).failures / days,
            own=np.maximum(past.failures.sum(axis=0), 0.5) / np.maximum(past.days.sum(axis=0), 1.0),
        )
        came = whole.items.select(_NAMES).with_columns(came=months.failures[-back], days=months.days[-back])
        rows = rates.filter(past.is_forecast[forecaster.now]).join(came, on=_NAMES, nulls_equal=True)
        parts.append(rows.with_columns(pl.col("forecast", "shared", "own") * pl.col("days"), back=back))
    return pl.concat(parts).filter(pl.col("days") > 0)


def avoided(rows: pl.DataFrame, constant: str) -> str:
    ours, theirs = (
        special.kl_div(rows["came"].to_numpy(), rows[name].to_numpy()).sum()
        for name in ("forecast", constant)
    )
    return f"{1 - ours / theirs:.1%}"


def held(log: Log, forecaster: Forecaster, origin: int) -> FloatArray:
    """For failures, downtime and cost: whether the next year lay within its range. NaN where there is none."""
    months = forecaster.months
    expected = forecaster.outlook(origin, YEAR).failures[months.is_forecast[origin]]
    year = plant_year(log, forecaster, origin, expected)
    ahead = months.month_of_failure - months.origins[origin]
    is_within = (ahead >= 0) & (ahead < YEAR)
    came = (
        is_within.sum(),
        np.nansum(log.failures.down_hours[is_within]),
        np.nansum(log.failures.cost[is_within]),
    )
    ranges = vars(year).values()
    return np.array(
        [each.low <= total <= each.high if each else np.nan for each, total in zip(ranges, came, strict=True)]
    )


def _shares(results: list[FloatArray]) -> str:
    columns = [column[np.isfinite(column)] for column in np.array(results, dtype=np.float64).T]
    return f"{len(results)} | " + " | ".join(f"{each.mean():.0%}" if len(each) else "–" for each in columns)


def simulated(per_month: float, months: int, drift: float, seed: int) -> Iterator[Log]:
    """Ten items whose level takes a random walk, with uneven downtime and very uneven costs."""
    random = np.random.default_rng(seed)
    edges = first_days(600 + np.arange(months + YEAR + 1))
    for _ in range(_SIMULATED_PLANTS):
        walk = np.cumsum(random.normal(0, drift, months + YEAR))
        month = np.repeat(
            np.arange(months + YEAR),
            random.poisson(per_month * np.exp(walk - walk[months]) * np.diff(edges) / DAYS_A_MONTH),
        )
        day = random.uniform(edges[month], edges[month + 1])
        log = plain_log(random.integers(0, 10, len(day)), day, 10, edges[0], edges[-1])
        amounts = replace(
            log.failures,
            down_hours=random.lognormal(1, 0.8, len(day)),
            cost=random.lognormal(6, 1.5, len(day)),
        )
        yield replace(log, failures=amounts)


def report_public(logs: Path) -> list[str]:
    """Returns the rows of the table of ranges."""
    print(
        "| Log | Months | Failures | Forecast | Items, own rate | Items, shared rate | Machines, own rate "
        "| Backtest, all months |"
    )
    print("|---|---|---|---|---|---|---|---|")
    range_rows = []
    for name in PUBLIC_LOGS:
        with tempfile.TemporaryDirectory() as folder:
            period = Period.parse(load_public(name, logs, Path(folder)))
            whole = log_until(Path(folder), str(period))
            rows = replayed(Path(folder), period, whole)
        machines = rows.group_by("asset_key", "back").agg(pl.col("came", "forecast", "own").sum())
        forecaster = Forecaster(whole.arrays, _ALL_ORIGINS)
        trials = [each for each in backtest(forecaster, _ALL_ORIGINS) if each.months == MONTH]
        ever = 1 - sum(each.forecast.deviance for each in trials) / sum(
            each.constant.deviance for each in trials
        )
        print(
            f"| {name} | {rows['back'].n_unique()} | {rows['came'].sum():.0f} | {rows['forecast'].sum():.0f} | "
            f"{avoided(rows, 'own')} | {avoided(rows, 'shared')} | {avoided(machines, 'own')} | {ever:.1%} |",
            flush=True,
        )
        # With a year of history, and without the log's last month, which may be cut short.
        origins = [each for each in range(forecaster.now - YEAR) if forecaster.months.origins[each] >= YEAR]
        if origins:
            range_rows.append(
                f"| {name} | {_shares([held(whole.arrays, forecaster, each) for each in origins])} |"
            )
    return range_rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=Path)
    parser.add_argument("--seed", type=int, default=200, help="the ranges were tuned on seeds below 200")
    arguments = parser.parse_args()
    range_rows = report_public(arguments.logs) if arguments.logs else []
    print("\n| Ranges that held | Years | Failures | Downtime | Cost |\n|---|---|---|---|---|")
    for per_month, months, drift in _SIMULATED:
        forecasters = ((log, Forecaster(log)) for log in simulated(per_month, months, drift, arguments.seed))
        results = [held(log, forecaster, forecaster.now - YEAR) for log, forecaster in forecasters]
        print(f"| {per_month} a month for {months} months, drift {drift} | {_shares(results)} |")
    print("\n".join(range_rows))


if __name__ == "__main__":
    main()
