"""The tables `forecasts` and `spares`."""

import polars as pl

from ...analytics.advice.stages import Advised
from ...analytics.forecasts.items import find_spares, forecast_items
from ...analytics.modelling.stages import Models
from .batches import Tables, with_arrays
from .read.records import Records


def forecast_tables(records: Records, models: Models, advised: Advised) -> Tables:
    history = records.history
    forecasts = forecast_items(history, models, advised)
    spares = find_spares(history, advised, forecasts)
    rows = with_arrays(records.names.of_items, age_hours=history.facts.age_hours, **vars(forecasts))
    parts = records.names.items[spares.first_item].select(
        "class", "component", asset=pl.when(pl.col("class").is_null()).then("asset")
    )
    return {"forecasts": [rows.filter("is_forecast")], "spares": [with_arrays(parts, **vars(spares))]}
