"""The spares that a plant's parts take."""

from dataclasses import dataclass

import numpy as np

from ..advice.stages import Advised
from ..numerics.arrays import FloatArray, IntArray, sum_by
from ..plant.groups import numbered
from ..plant.history import History
from ..plant.records import DAYS_PER_YEAR, NO_NUMBER, only_where
from .items import ItemForecasts
from .stock import stock_for


@dataclass(frozen=True)
class Spares:
    """One value per part: a component of a class, or else an item."""

    first_item: IntArray
    items: FloatArray
    spares_year: FloatArray
    lead_time_days: FloatArray
    service_level: FloatArray
    lead_time_demand: FloatArray
    stock: FloatArray


def find_spares(history: History, advised: Advised, forecasts: ItemForecasts) -> Spares:
    """A class shares its spares. Planned jobs can be ordered for ahead, so the stock covers failures only."""
    items = history.items
    ids = np.flatnonzero(forecasts.is_forecast & (items.has_component | history.methods.renewed_by_repair))
    own_asset = np.where(items.has_stated_class, NO_NUMBER, items.asset)
    part = numbered(items.stated_class[ids], items.component[ids], own_asset[ids])
    _, first = np.unique(part, return_index=True)

    def total(values: FloatArray) -> FloatArray:
        return sum_by(part, np.where(np.isnan(values[ids]), 0.0, values[ids]), len(first))

    def largest(values: FloatArray) -> FloatArray:
        result = np.full(len(first), np.nan)
        np.fmax.at(result, part, values[ids])
        return result

    lead_time_days = largest(advised.situation.demands.lead_time_days)
    service_level = largest(advised.situation.demands.service_level)
    # Parts that are young now will age, so the stock is for their long-run rate if that is higher.
    long_run = only_where(forecasts.basis == "age", advised.worth.after.failures)
    demand = total(np.fmax(forecasts.failures_advised, long_run)) * lead_time_days / DAYS_PER_YEAR
    return Spares(
        first_item=ids[first],
        items=total(np.ones(history.count)),
        spares_year=total(forecasts.failures_advised + forecasts.replacements_advised),
        lead_time_days=lead_time_days,
        service_level=service_level,
        lead_time_demand=demand,
        stock=stock_for(demand, service_level, total(forecasts.failures_seen)),
    )
