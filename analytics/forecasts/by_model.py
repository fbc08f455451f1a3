"""What the models behind the advice expect of each item, under some policy."""

from dataclasses import replace

import numpy as np

from ..advice.stages import Advised
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, TextArray, pick, scatter, take
from ..plant.groups import numbered, total_within
from ..plant.history import History
from ..plant.records import first_known, is_known, only_where
from ..policies.policy import Policy
from . import renewals
from .renewals import Forecast


def model_basis(history: History, models: Models) -> TextArray:
    bases = {
        "age": models.lives.has_life & is_known(history.facts.age_hours),
        "long_run": models.lives.has_life,
        "trend": models.choice.follows_process & is_known(models.processes.figures.rate),
    }
    return np.select(list(bases.values()), list(bases), "constant")


def forecast_by_model(
    history: History,
    models: Models,
    advised: Advised,
    policy: Policy,
    hours: FloatArray,
    wanted: BoolArray,
    counts: bool,
) -> Forecast:
    """By its life model where its age is known, else by its power law's present rate, else at its mean rate.

    The items that are not `wanted` go at their long-run rates, which cost nothing to work out.
    """
    exposure_hours = models.rates.exposure_hours
    observed_hours = hours / models.rates.uptime_share  # which those two rates are counted in
    result = renewals.forecast_steady(
        history.facts.failures, exposure_hours, _peer_rate(history, exposure_hours), observed_hours
    )
    rate = only_where(models.choice.follows_process, models.overhauled.coming_rate)
    result = pick(np.isfinite(rate), renewals.forecast_at_rate(rate, observed_hours), result)
    result = pick(models.lives.has_life, renewals.forecast_at_rate(policy.failure_rate, hours), result)
    result = replace(result, replacements=np.nan_to_num(policy.planned_rate) * hours)

    knowledge = models.lives.knowledge
    age_hours = history.facts.age_hours
    is_aged = wanted & models.lives.has_life & np.isfinite(age_hours + hours + policy.failure_rate)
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
