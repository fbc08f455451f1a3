"""What speaks against an item's model."""

import numpy as np

from ..numerics.arrays import BoolArray, TextArray, divide
from ..plant.groups import looked_up
from ..plant.history import History
from .fits import Fits
from .model_choice import ModelChoice
from .processes import Processes
from .trends import Trends

DOUBT_LEVEL = 0.01  # strict, because a plant has many items
_LIVES_TO_OUTLIVE = 8  # even without wear, a life is then twice the longest only once in 45
_OWN_LIVES = 4  # with this many, an item's own lives have had their say in the pooling test


def find_doubts(
    history: History, trends: Trends, choice: ModelChoice, lives: Fits, processes: Processes
) -> TextArray:
    """The first doubt that applies, as a code of the catalogue's `[doubts]`."""
    own = lives.pooled.quantity.times
    longest_hours = own.largest(np.where(own.failed, own.hours, 0.0))
    are_gaps_alike = (trends.tests.lag1_p < DOUBT_LEVEL) & (trends.tests.lag1_r > 0)
    doubts = [
        ("contradicted", choice.is_known & (lives.known_test.p < DOUBT_LEVEL)),
        ("poor_fit", choice.is_process & (processes.figures.cramer_von_mises_p < DOUBT_LEVEL)),
        ("", choice.is_process),
        ("outlived", (own.failures >= _LIVES_TO_OUTLIVE) & (history.facts.age_hours > 2 * longest_hours)),
        ("trend", choice.trend != ""),
        ("poor_fit", lives.anderson_darling_p < DOUBT_LEVEL),
        ("bunched", looked_up(are_gaps_alike, history.items.unit, False)),
    ]
    return np.select([applies for _, applies in doubts], [code for code, _ in doubts], "")


def outlasts_pool(history: History, lives: Fits) -> BoolArray:
    """It has run implausibly long for the fit that it shares."""
    life = lives.model
    # From a moment taken at random, this is the chance of so long a wait for the next failure.
    wait_p = 1 - divide(life.mean_hours_until(history.facts.first_wait_hours), life.mean_hours)
    has_few_lives = lives.pooled.quantity.times.failures < _OWN_LIVES
    return np.asarray((lives.pooled.pool_items > 1) & has_few_lives & (wait_p < DOUBT_LEVEL))
