"""Recorded failure modes, as evidence of what ended a life. A schedule prevents only the modes that wear."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, sum_by
from ..plant.groups import numbered, total_within
from ..plant.records import NO_NUMBER
from .observations import Observations

_LEVEL = 0.05  # at which a component's modes are taken to come at different ages
_LATE_SCORE = 1.5  # a mode that comes this many standard errors later than the others is one that wears
_USUAL_WEIGHT = 2.0  # in failures: how much an item's mix of modes is drawn to its group's


@dataclass(frozen=True)
class Causes:
    by_wear: BoolArray  # one value per life
    by_accident: BoolArray
    # One per item: ln of the chance of these modes, if they have nothing to do with age.
    log_chance_if_unrelated: FloatArray


def find_causes(seen: Observations) -> Causes:
    """The modes of a component are used only where the log shows that they come at different ages."""
    lives = seen.lives
    by_wear = np.zeros(len(lives.hours), np.bool_)
    by_accident = by_wear.copy()
    if lives.mode is None:
        return Causes(by_wear, by_accident, np.zeros(seen.count))

    rows = np.flatnonzero(lives.failed & (lives.mode != ""))
    family = numbered(seen.group, np.where(seen.group == NO_NUMBER, np.arange(seen.count), 0))
    component = seen.component[lives.item[rows]]
    names, place = lives.rows(rows).numbered_modes()
    mode = component * len(names) + place
    failures = Samples(family[lives.item[rows]], lives.hours[rows], lives.failed[rows], seen.count)
    score, is_telling = _lateness(failures, component, mode)
    by_wear[rows] = is_telling & (score >= _LATE_SCORE)
    by_accident[rows] = is_telling & (score < _LATE_SCORE)
    return Causes(by_wear, by_accident, _log_chance(lives, family, by_wear, by_accident))


def _lateness(failures: Samples, component: IntArray, mode: IntArray) -> tuple[FloatArray, BoolArray]:
    """For each failure, Wilcoxon's score of its mode, and whether any mode of its component is clearly late.

    Ages are ranked within each of the samples, so that items with unlike lives are not compared.
    """
    ordered = failures.rows(failures.order)
    last_of_ties = ordered.last_of_ties
    first_of_ties = np.searchsorted(last_of_ties, last_of_ties)
    rank = np.empty(len(mode))
    rank[failures.order] = (ordered.place[first_of_ties] + ordered.place[last_of_ties]) / 2
    size = failures.counts[failures.item]
    centred = (rank + 0.5) / size - 0.5

    _, cell, alike = np.unique(mode * failures.items + failures.item, return_inverse=True, return_counts=True)
    variance = total_within(mode, (1 - alike[cell] / size) * (size + 1) / size / 12)
    score = np.nan_to_num(divide(total_within(mode, centred), np.sqrt(variance)))
    modes = total_within(component, 1 / total_within(mode, np.ones(len(mode))))
    is_clearly_late = special.ndtr(-score) * modes < _LEVEL
    return score, total_within(component, is_clearly_late) > 0


def _log_chance(lives: Samples, family: IntArray, by_wear: BoolArray, by_accident: BoolArray) -> FloatArray:
    """Each failure's mode as the item's other failures, and its group's, would predict it."""
    labelled = lives.sum(by_wear | by_accident)
    in_family = sum_by(family, labelled, 0)[family]
    total = np.zeros(lives.items)
    for own in (lives.sum(by_wear), lives.sum(by_accident)):
        usual_share = (total_within(family, own) + 0.5) / (in_family + 1)
        others = np.maximum(own - 1, 0)
        total += own * np.log(
            (others + _USUAL_WEIGHT * usual_share) / (np.maximum(labelled - 1, 0) + _USUAL_WEIGHT)
        )
    return total
