"""The classic hand calculation for each critical item: failures only, and regression on Y."""

from dataclasses import dataclass

import numpy as np

from ..advice.costs import Costs
from ..life.goodness import LEAST_FAILURES
from ..life.selection import Choice, best_fit
from ..modelling.stages import Models
from ..numerics.arrays import FloatArray, IntArray
from ..plant.history import History
from ..plant.records import first_known, if_positive
from ..policies.policy import Burden
from ..policies.worksheet import Worksheet, worksheet

_METHOD = "rank-regression-y"


@dataclass(frozen=True)
class Worksheets:
    items: IntArray
    life: Choice
    repair: Choice
    downtime: Burden
    failures_per_month: FloatArray
    month_hours: FloatArray
    result: Worksheet


def fill_worksheets(history: History, models: Models, costs: Costs, month_hours: float | None) -> Worksheets:
    """Without `month_hours`, each asset's own working hours count."""
    lives = history.lives.samples.where(history.lives.samples.failed)
    can_be_fitted = (lives.failures >= LEAST_FAILURES) & (lives.spread(lives.hours) > 0)
    items = np.flatnonzero(history.facts.critical & can_be_fitted)
    repairs = history.repairs.of_items(items)
    life = best_fit(lives.of_items(items), method=_METHOD)
    repair = best_fit(repairs, method=_METHOD)

    is_repair_fitted = repairs.failures >= LEAST_FAILURES
    mean_repair_hours = models.repair_times.mttr_hours[items]
    mttr_hours = if_positive(np.where(is_repair_fitted, repair.model.mean_hours, mean_repair_hours))
    downtime = Burden(
        planned=first_known(costs.preventive_hours[items], mttr_hours),
        failure=mttr_hours,
        inspection=if_positive(np.asarray(costs.downtime.inspection)[items]),
    )
    own_month_hours = history.facts.hours_per_year[items] / 12
    failures_per_month = (history.facts.failures / models.rates.exposure_hours)[items] * own_month_hours
    hours = np.full(len(items), month_hours) if month_hours else own_month_hours
    result = worksheet(life.model, downtime, failures_per_month, hours)
    return Worksheets(items, life, repair, downtime, failures_per_month, hours, result)
