"""The tables `forecasts`, `plant_forecasts`, `spares` and `backtests`."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from ...analytics.advice.stages import Advised
from ...analytics.forecasts.backtest import Trial, backtest
from ...analytics.forecasts.forecaster import Forecaster
from ...analytics.forecasts.items import ItemForecasts, forecast_items
from ...analytics.forecasts.ranges import plant_year
from ...analytics.forecasts.spares import find_spares
from ...analytics.losses.log import Log
from ...analytics.modelling.stages import Models
from .batches import Tables, with_arrays
from .read.records import Records


def forecast_tables(records: Records, models: Models, advised: Advised, log: Log) -> Tables:
    history = records.history
    blend = Forecaster(log) if len(log.failures.day) else None
    forecasts = forecast_items(history, models, advised, blend)
    spares = find_spares(history, advised, forecasts)
    rows = with_arrays(records.names.of_items, age_hours=history.facts.age_hours, **vars(forecasts))
    parts = records.names.items[spares.first_item].select(
        "class", "component", asset=pl.when(pl.col("class").is_null()).then("asset")
    )
    tables: Tables = {
        "forecasts": [rows.filter("is_forecast")],
        "spares": [with_arrays(parts, **vars(spares))],
        "plant_forecasts": [],
        "backtests": [],
    }
    if blend is not None:
        tables["plant_forecasts"] = _plant_rows(log, blend, forecasts)
        trials = [_trial_row(trial, log) for trial in backtest(blend)]
        tables["backtests"] = [pl.DataFrame(trials)] if trials else []
    return tables


def _plant_rows(log: Log, blend: Forecaster, forecasts: ItemForecasts) -> list[pl.DataFrame]:
    """The ranges come from the plant's monthly totals, so every item that is forecast must have dates."""
    if not forecasts.is_forecast.any() or np.any(forecasts.is_forecast & ~log.is_in_service):
        return []
    year = plant_year(log, blend, blend.now, forecasts.failures_year[forecasts.is_forecast])
    return [
        pl.DataFrame([{"measure": measure, **vars(each)} for measure, each in vars(year).items() if each])
    ]


def _trial_row(trial: Trial, log: Log) -> dict[str, object]:
    constant = {f"constant_{name}": value for name, value in vars(trial.constant).items()}
    return {
        "made_on": date(1970, 1, 1) + timedelta(days=log.month_edges[trial.month]),
        "months": trial.months,
        "items": trial.items,
        "failures": trial.failures,
        "items_failed": trial.items_failed,
        "new_item_failures": trial.new_item_failures,
        "constant_failures": trial.constant.expected_failures,
        **vars(trial.forecast),
        **constant,
    }
