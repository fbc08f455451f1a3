"""Each item's coming month, quarter and year: as today, and as advised."""

from dataclasses import dataclass

import numpy as np

from ..advice.catalogue import whose_action
from ..advice.stages import Advised
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, TextArray, pick
from ..plant.history import History
from ..plant.records import first_known, is_known, only_where
from ..policies.policy import Policy
from .by_model import forecast_by_model, model_basis
from .forecaster import MONTH, QUARTER, YEAR, Forecaster
from .renewals import Forecast


@dataclass(frozen=True)
class ItemForecasts:
    is_forecast: BoolArray
    basis: TextArray
    failures_seen: FloatArray  # that stand behind its rate
    failures_month: FloatArray
    chance_month: FloatArray
    chance_quarter: FloatArray
    failures_year: FloatArray
    replacements_year: FloatArray
    cost_year: FloatArray
    failures_advised: FloatArray
    replacements_advised: FloatArray
    cost_advised: FloatArray


def forecast_items(
    history: History, models: Models, advised: Advised, blend: Forecaster | None
) -> ItemForecasts:
    """`blend` is None for a history without dates."""
    costs = advised.situation.costs
    before = advised.decisions.before
    after = advised.decisions.after
    year_hours = costs.hours_per_year * first_known(advised.worth.before.availability, 1.0)
    is_followed = advised.is_followed
    by_model = _needs_model(history, models, advised, blend)

    def under(policy: Policy, months: int, wanted: BoolArray, counts: bool = True) -> Forecast:
        return forecast_by_model(history, models, advised, policy, year_hours * months / YEAR, wanted, counts)

    def as_today(months: int, modelled: Forecast) -> Forecast:
        if blend is None:
            return modelled
        outlook = blend.outlook(blend.now, months)
        return pick(by_model, modelled, Forecast(outlook.chance, outlook.failures, modelled.replacements))

    modelled_year = under(before, YEAR, by_model | is_followed | (before.planned_rate > 0))
    year = as_today(YEAR, modelled_year)
    month = as_today(MONTH, under(before, MONTH, by_model))
    quarter = as_today(QUARTER, under(before, QUARTER, by_model, counts=False))

    # The first year under the advice starts from the item's present age; inspection and overhaul go at their rates.
    is_aged = is_followed & whose_action(advised.decisions.advice.action, lambda action: action.is_by_age)
    at_rates = Forecast(year.chance, after.failure_rate * year_hours, after.planned_rate * year_hours)
    changed = pick(is_aged, under(after, YEAR, is_aged), at_rates)
    # The model says what share of the failures the advice prevents, and the blend how many there are.
    level = first_known(year.failures / only_where(modelled_year.failures > 0, modelled_year.failures), 1.0)
    followed = pick(
        is_followed, Forecast(changed.chance, changed.failures * level, changed.replacements), year
    )
    inspections = np.where(is_followed, after.inspection_rate * year_hours, 0.0)

    def cost(counts: Forecast) -> FloatArray:
        amount = counts.failures * costs.failure_cost + counts.replacements * costs.preventive_cost
        return only_where(costs.failure_source != "assumed", amount)

    failures_seen = np.where(history.known_lives.is_given, np.inf, first_known(history.facts.failures, 0.0))
    basis = model_basis(history, models)
    if blend is not None:
        failures_seen = np.where(by_model, failures_seen, blend.failures_behind[blend.now])
        basis = np.where(by_model, basis, np.where(blend.wears(blend.now), "age", "recent"))
    return ItemForecasts(
        is_forecast=~history.items.is_passed_over & history.facts.is_observed & np.isfinite(year.failures),
        basis=basis,
        failures_seen=failures_seen,
        failures_month=month.failures,
        chance_month=month.chance,
        chance_quarter=quarter.chance,
        failures_year=year.failures,
        replacements_year=year.replacements,
        cost_year=cost(year),
        failures_advised=followed.failures,
        replacements_advised=followed.replacements,
        cost_advised=cost(followed) + inspections * first_known(costs.inspection_cost, 0.0),
    )


def _needs_model(history: History, models: Models, advised: Advised, blend: Forecaster | None) -> BoolArray:
    """The items of which a model knows something that their dated failures do not show."""
    if blend is None:
        return np.ones(history.count, np.bool_)
    has_age_only = models.lives.has_life & is_known(history.facts.age_hours) & ~(history.facts.failures > 0)
    return np.asarray(
        ~blend.months.is_forecast[blend.now]
        | history.known_lives.is_given
        | is_known(advised.situation.demands.current_interval_hours)
        | (has_age_only & ~(history.facts.planned_stoppages > 0))
        | models.overhauled.is_overhauled
        | (advised.decisions.advice.action == "overhaul")
    )
