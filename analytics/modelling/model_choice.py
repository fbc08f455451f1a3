"""Which kind of model each item gets: a life distribution, a known model, or the power law."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray
from ..plant.groups import looked_up
from ..plant.history import History
from .trends import Trends

MIN_FAILURES = 3  # behind a life model that advice may rest on
_HELD_LEVEL = 10  # a trend that was found stays until its p is this many times the level


@dataclass(frozen=True)
class ModelChoice:
    model: TextArray  # life, known or power_law
    trend: TextArray  # worsening, changed or none
    trend_p: FloatArray
    # The lives of an item with a trend are no sample of one distribution: they are fitted, but no fit is chosen.
    is_sample: BoolArray
    # Its rate of failures is the power law's. The unnamed rest of an asset has only the whole asset's.
    follows_process: BoolArray

    @property
    def is_known(self) -> BoolArray:
        return np.asarray(self.model == "known")

    @property
    def is_process(self) -> BoolArray:
        return np.asarray(self.model == "power_law")


def choose_models(history: History, trends: Trends, had_trend: BoolArray) -> ModelChoice:
    trend_p = _allowing_for_many(looked_up(trends.deciding_p, history.items.unit, np.nan))
    level = history.methods.trend_level * np.where(had_trend, _HELD_LEVEL, 1)
    trend = _trend(history, trends, is_significant=trend_p < level)

    asked_for = history.methods.failure_model
    is_known = history.known_lives.is_given
    is_open = (asked_for == "auto") & ~is_known
    is_process = (asked_for == "power-law") | (is_open & (trend != ""))
    is_whole_machine = is_open & ~history.methods.renewed_by_repair
    return ModelChoice(
        model=np.select([is_process | is_whole_machine, is_known], ["power_law", "known"], "life"),
        trend=trend,
        trend_p=trend_p,
        is_sample=~is_process,
        follows_process=is_process & history.items.has_own_unit,
    )


def _trend(history: History, trends: Trends, is_significant: BoolArray) -> TextArray:
    is_rising = looked_up(trends.deciding_u > 0, history.items.unit, False)
    # Failures that thin out under planned replacement are that policy at work, not a change in the lives.
    has_trend = is_significant & (is_rising | (history.lives.replacements == 0))
    is_high_lately = (trends.late_failures > trends.early_failures) & (
        trends.recent_failures > trends.tested_failures / 4
    )
    is_still_rising = is_rising & looked_up(is_high_lately, history.items.unit, False)
    return np.select([has_trend & is_still_rising, has_trend], ["worsening", "changed"], "")


def _allowing_for_many(p: FloatArray) -> FloatArray:
    """Benjamini and Hochberg's adjusted p. Among hundreds of steady items, a few look like trends by chance."""
    tested = np.flatnonzero(~np.isnan(p))
    falling = tested[np.argsort(-p[tested])]
    adjusted = p.copy()
    adjusted[falling] = np.minimum.accumulate(p[falling] * len(tested) / np.arange(len(tested), 0, -1))
    return adjusted
