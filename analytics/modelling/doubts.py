"""What speaks against an item's model."""

import numpy as np

from ..numerics.arrays import TextArray
from ..plant.groups import looked_up
from ..plant.history import History
from .life_models import LifeModels
from .model_choice import ModelChoice
from .processes import Processes
from .trends import Trends

DOUBT_LEVEL = 0.01  # strict, because a plant has many items
_LIVES_TO_OUTLIVE = 8  # even without wear, a life is then twice the longest only once in 45


def find_doubts(
    history: History, trends: Trends, choice: ModelChoice, lives: LifeModels, processes: Processes
) -> TextArray:
    """The first doubt that applies, as a code of the catalogue's `[model_doubts]`."""
    own = lives.fits.pooled.quantity.times
    longest_hours = own.largest(np.where(own.failed, own.hours, 0.0))
    are_gaps_alike = (trends.tests.lag1_p < DOUBT_LEVEL) & (trends.tests.lag1_r > 0)
    doubts = [
        ("contradicted", choice.is_known & (lives.fits.known_test.p < DOUBT_LEVEL)),
        ("poor_fit", choice.is_process & (processes.figures.cramer_von_mises_p < DOUBT_LEVEL)),
        ("", choice.is_process),
        ("outlived", (own.failures >= _LIVES_TO_OUTLIVE) & (history.facts.age_hours > 2 * longest_hours)),
        ("trend", choice.trend != ""),
        ("", lives.knowledge.is_averaged),  # the plant model allows for lives that no one family fits
        ("poor_fit", lives.fits.anderson_darling_p < DOUBT_LEVEL),
        ("bunched", looked_up(are_gaps_alike, history.items.unit, False)),
    ]
    return np.select([applies for _, applies in doubts], [code for code, _ in doubts], "")
