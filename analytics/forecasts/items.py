"""Each item's coming month, quarter and year, and the spares that they take."""

from dataclasses import dataclass, replace

import numpy as np

from ..advice.catalogue import whose_action
from ..advice.stages import Advised
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, pick, scatter, sum_by, take
from ..plant.groups import numbered, total_within
from ..plant.history import History
from ..plant.records import DAYS_PER_YEAR, NO_NUMBER, first_known, is_known, only_where
from ..policies.policy import Policy
from . import renewals
from .renewals import Forecast


@dataclass(frozen=True)
class ItemForecasts:
    is_forecast: BoolArray
    basis: TextArray
    chance_month: FloatArray
    chance_quarter: FloatArray
    failures_year: FloatArray
    replacements_year: FloatArray
    cost_year: FloatArray
    failures_advised: FloatArray
    replacements_advised: FloatArray
    cost_advised: FloatArray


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


def forecast_items(history: History, models: Models, advised: Advised) -> ItemForecasts:
    costs = advised.situation.costs
    before = advised.decisions.before
    after = advised.decisions.after
    year_hours = costs.hours_per_year * first_known(advised.worth.before.availability, 1.0)

    def under(policy: Policy, hours: FloatArray, wanted: BoolArray, counts: bool = True) -> Forecast:
        return _forecast(history, models, advised, policy, hours, wanted, counts)

    everything = np.ones(history.count, np.bool_)
    today = under(before, year_hours, everything)
    # The first year under the advice starts from the item's present age; inspection and overhaul go at their rates.
    is_followed = advised.is_followed
    is_aged = is_followed & whose_action(advised.decisions.advice.action, lambda action: action.is_by_age)
    at_rates = Forecast(today.chance, after.failure_rate * year_hours, after.planned_rate * year_hours)
    followed = pick(is_aged, under(after, year_hours, is_aged), pick(is_followed, at_rates, today))
    inspections = np.where(is_followed, after.inspection_rate * year_hours, 0.0)

    def cost(counts: Forecast) -> FloatArray:
        amount = counts.failures * costs.failure_cost + counts.replacements * costs.preventive_cost
        return only_where(costs.failure_source != "assumed", amount)

    bases = {
        "age": models.has_life & is_known(history.facts.age_hours),
        "long_run": models.has_life,
        "trend": models.choice.follows_process & is_known(models.processes.figures.rate),
    }
    return ItemForecasts(
        is_forecast=~history.items.is_passed_over & history.facts.is_observed & np.isfinite(today.failures),
        basis=np.select(list(bases.values()), list(bases), "constant"),
        chance_month=under(before, year_hours / 12, everything, counts=False).chance,
        chance_quarter=under(before, year_hours / 4, everything, counts=False).chance,
        failures_year=today.failures,
        replacements_year=today.replacements,
        cost_year=cost(today),
        failures_advised=followed.failures,
        replacements_advised=followed.replacements,
        cost_advised=cost(followed) + inspections * first_known(costs.inspection_cost, 0.0),
    )


def _forecast(
    history: History,
    models: Models,
    advised: Advised,
    policy: Policy,
    hours: FloatArray,
    wanted: BoolArray,
    counts: bool,
) -> Forecast:
    """By its life model where its age is known, else by its power law's present rate, else at its mean rate."""
    exposure_hours = models.rates.exposure_hours
    observed_hours = hours / models.rates.uptime_share  # which those two rates are counted in
    result = renewals.forecast_steady(
        history.facts.failures, exposure_hours, _peer_rate(history, exposure_hours), observed_hours
    )
    rate = only_where(models.choice.follows_process, models.overhauled.coming_rate)
    result = pick(np.isfinite(rate), renewals.forecast_at_rate(rate, observed_hours), result)
    result = pick(models.has_life, renewals.forecast_at_rate(policy.failure_rate, hours), result)
    result = replace(result, replacements=np.nan_to_num(policy.planned_rate) * hours)

    knowledge = models.knowledge
    age_hours = history.facts.age_hours
    is_aged = wanted & models.has_life & np.isfinite(age_hours + hours + policy.failure_rate)
    is_irregular = is_aged & np.isinf(policy.interval_hours) & (policy.planned_rate > 0)
    if len(ids := np.flatnonzero(is_irregular)):
        ages = advised.situation.practice.irregular_ages[:, ids]
        irregular = renewals.forecast_irregular(
            knowledge.take(ids), age_hours[ids], ages, take(policy, ids), hours[ids]
        )
        result = pick(is_irregular, scatter(irregular, ids, history.count), result)
    is_regular = is_aged & ~is_irregular
    ids = np.flatnonzero(is_regular)
    if counts:
        aged = renewals.forecast_renewals(knowledge.take(ids), age_hours[ids], take(policy, ids), hours[ids])
    else:
        chance = renewals.failure_chance(
            knowledge.take(ids), age_hours[ids], policy.interval_hours[ids], hours[ids]
        )
        aged = Forecast(chance, *np.full((2, len(ids)), np.nan))
    return pick(is_regular, scatter(aged, ids, history.count), result)


def _peer_rate(history: History, exposure_hours: FloatArray) -> FloatArray:
    """The rate of failures of all the items of each one's component."""
    component = numbered(history.items.component)
    is_exposed = is_known(exposure_hours)
    failures = total_within(component, np.where(is_exposed, history.facts.failures, 0.0))
    hours = total_within(component, first_known(exposure_hours, 0.0))
    return np.maximum(failures, 0.5) / only_where(hours > 0, hours)


def find_spares(history: History, advised: Advised, forecasts: ItemForecasts) -> Spares:
    """A class shares its spares. Planned jobs can be ordered for ahead, so the stock covers failures only."""
    items = history.items
    ids = np.flatnonzero(forecasts.is_forecast & (items.has_component | history.methods.renewed_by_repair))
    own_asset = np.where(items.has_stated_class, NO_NUMBER, items.asset)
    part = numbered(items.stated_class[ids], items.component[ids], own_asset[ids])
    _, first = np.unique(part, return_index=True)

    def total(values: FloatArray) -> FloatArray:
        return sum_by(part, np.nan_to_num(values[ids]), len(first))

    def largest(values: FloatArray) -> FloatArray:
        result = np.full(len(first), np.nan)
        np.fmax.at(result, part, values[ids])
        return result

    lead_time_days = largest(advised.situation.demands.lead_time_days)
    service_level = largest(advised.situation.demands.service_level)
    failures_year = total(np.fmax(forecasts.failures_advised, advised.worth.after.failures))
    demand = failures_year * lead_time_days / DAYS_PER_YEAR
    return Spares(
        first_item=ids[first],
        items=total(np.ones(history.count)),
        spares_year=total(forecasts.failures_advised + forecasts.replacements_advised),
        lead_time_days=lead_time_days,
        service_level=service_level,
        lead_time_demand=demand,
        stock=renewals.stock_for(demand, service_level),
    )
