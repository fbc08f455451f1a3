"""Which items have a life model to be advised on, and whose figures it gives: the plant model's, or one fit's."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..life.fitting import DISTRIBUTIONS
from ..life.models import PerItem, Weibull
from ..numerics.arrays import BoolArray, FloatArray, TextArray
from ..plant.history import History
from ..plant.records import first_known, is_known, only_where
from ..posterior.drawn_life import DrawnLife
from ..posterior.forms import forms_with
from .fits import Fits
from .knowledge import Knowledge
from .model_choice import MIN_FAILURES, ModelChoice
from .plant_lives import PlantLives

SHOWN_WEAR = 0.9
_SHOWS_AGE = 0.75  # from this chance of wear on, the one model shown is not the exponential


@dataclass(frozen=True)
class LifeModels:
    knowledge: Knowledge
    fits: Fits  # with the fit that is shown for each item
    has_life: BoolArray
    shows_fit: (
        BoolArray  # the one model shown is a row of `fits`, and not a Weibull that stands for the draws
    )
    family: TextArray  # of the one model shown
    complete_lives: FloatArray  # behind its model, with those that it borrows
    longest_hours: FloatArray  # among those
    wear_out_confidence: FloatArray  # NaN where all its lives are equal
    early_confidence: FloatArray  # that it tends to fail soon after a job


def settle_life_models(
    history: History, choice: ModelChoice, fits: Fits, plant: PlantLives, min_confidence: float
) -> LifeModels:
    borrowed = plant.borrowed
    pooled = fits.pooled
    uses_plant_model = _leaves_method_open(history) & (choice.model == "life") & (min_confidence > 0)
    complete_lives = np.where(uses_plant_model, first_known(borrowed.lives, pooled.failures), pooled.failures)
    has_fit = (fits.family != "") & (pooled.failures >= MIN_FAILURES)
    has_draws = is_known(plant.draws.log_scale[0]) & (complete_lives >= MIN_FAILURES) & ~choice.is_known

    can_have_life = history.methods.renewed_by_repair & ~history.items.is_passed_over & ~choice.is_process
    is_averaged = can_have_life & uses_plant_model & has_draws
    by_fit = has_fit & ~borrowed.outlasts_class & (plant.has_equal_lives | ~uses_plant_model)
    has_life = is_averaged | (can_have_life & (choice.is_known | by_fit))

    # With few lives AICc prefers the exponential, which cannot show the ageing that the advice rests on.
    fits = fits.showing_age(is_averaged & (borrowed.wear_chance >= _SHOWS_AGE))
    # A few lives of its own say less than the class that it borrows from.
    borrows_most = is_averaged & (~has_fit | (complete_lives > 2 * pooled.failures))
    draws = replace(plant.draws, log_scale=only_where(has_life & has_draws, plant.draws.log_scale))
    summed_up = np.flatnonzero(borrows_most)
    parts = (*fits.model.among(has_life).parts, (summed_up, _as_weibull(draws.take(summed_up))))

    by_likelihood = fits.wear_out_confidence(~uses_plant_model & ~choice.is_process)
    longest_in_pool = pooled.samples.largest(pooled.samples.hours)[pooled.sample]
    return LifeModels(
        knowledge=Knowledge(PerItem(parts, history.count), draws, is_averaged),
        fits=fits,
        has_life=has_life,
        shows_fit=has_life & ~borrows_most,
        family=np.select([borrows_most, has_life], ["weibull", fits.family], ""),
        complete_lives=complete_lives,
        longest_hours=np.where(is_averaged, borrowed.longest_hours, longest_in_pool),
        wear_out_confidence=np.where(uses_plant_model, borrowed.wear_chance, by_likelihood),
        early_confidence=np.where(uses_plant_model, borrowed.early_chance, 1 - by_likelihood),
    )


def _leaves_method_open(history: History) -> BoolArray:
    """An engineer who names another method, or other families, gets the figures of that fit."""
    methods = history.methods
    lists, place = np.unique(methods.distributions, return_inverse=True)
    is_default = np.array([set(each.split()) <= set(DISTRIBUTIONS) for each in lists], np.bool_)[place]
    can_age = methods.allows("weibull") | methods.allows("lognormal")
    return np.asarray(is_default & (methods.method == "mle") & can_age)


def _as_weibull(draws: DrawnLife) -> Weibull:
    """The one Weibull that stands for the draws: it lasts as long as the middle one, and scatters as much."""
    shape = np.median(forms_with(draws.rework_share).weibull_shape[draws.form], axis=0)
    return Weibull.unchecked(shape, np.exp(np.median(draws.log_scale, axis=0)) / special.gamma(1 + 1 / shape))
