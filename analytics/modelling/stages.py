"""The order in which a plant is modelled."""

from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray
from ..plant.earlier import Previous
from ..plant.history import History
from .beliefs import belief_of, can_have_life, may_average
from .doubts import find_doubts, outlasts_pool
from .fits import Fits, fit_items
from .knowledge import Knowledge
from .model_choice import ModelChoice, choose_models
from .pools import Quantity, pool_like_items
from .processes import Overhauled, Processes, find_overhauls, fit_processes
from .rates import Rates, RepairTimes, plain_rates, repair_times
from .trends import Trends, find_trends

SHOWN_WEAR = 0.9


@dataclass(frozen=True)
class Models:
    trends: Trends
    choice: ModelChoice
    lives: Fits
    repairs: Fits
    processes: Processes
    overhauled: Overhauled
    repair_times: RepairTimes
    rates: Rates
    doubt: TextArray
    outlasts_pool: BoolArray
    has_life: BoolArray
    wear_out_confidence: FloatArray
    knowledge: Knowledge


def model_plant(history: History, previous: Previous, min_confidence: float) -> Models:
    trends = find_trends(history.units, history.bounds_level)
    choice = choose_models(history, trends, previous.had_trend)
    pooled_lives = pool_like_items(history, Quantity.of_lives(history, choice))
    pooled_repairs = pool_like_items(history, Quantity.of_repairs(history), pooled_lives.next_pool)
    lives = fit_items(history, pooled_lives)
    repairs = fit_items(history, pooled_repairs)
    processes = fit_processes(history, choice, pooled_repairs.next_pool)
    overhauled = find_overhauls(history, choice, processes, was_advised=previous.action == "overhaul")
    times = repair_times(history, repairs)
    rates = plain_rates(history, choice, processes, overhauled, times)
    doubt = find_doubts(history, trends, choice, lives, processes)
    outlasts = outlasts_pool(history, lives)
    has_life = can_have_life(history, choice, pooled_lives) & (lives.family != "")
    has_life &= ~history.items.is_passed_over & ~outlasts
    belief = belief_of(history, choice, pooled_lives)
    belief = replace(belief, spread=np.where(has_life, belief.spread, np.nan))
    is_averaged = np.isfinite(belief.spread[0]) & may_average(history) & (min_confidence > 0)
    wear = lives.wear_out_confidence()
    lives = lives.showing_age(is_averaged & (wear >= SHOWN_WEAR))
    knowledge = Knowledge(lives.model.among(has_life), belief, is_averaged)
    return Models(
        trends,
        choice,
        lives,
        repairs,
        processes,
        overhauled,
        times,
        rates,
        doubt,
        outlasts,
        has_life,
        wear,
        knowledge,
    )
