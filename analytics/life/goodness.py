"""Tests of whether lives can have come from a family, allowing for its parameters being estimated.

This is what the families share. Each family's own test is in its file.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import LARGEST_EXPONENT, TINY, FloatArray, sum_by
from ..numerics.results import Result
from .distribution import Distribution
from .samples import Samples
from .significance import Test

LEAST_FAILURES = 4
_MOST_HAZARD = 1e4  # of one life, so that a running sum over all items keeps its digits
_LEAST_HAZARD = 1e-12
_LONGEST_HOURS = 1e150  # its square is still a float


@dataclass(frozen=True)
class Goodness(Result):
    """A small p rejects the family. NaN with too few failures, and where some were found at inspections."""

    name: str  # of the family's own test: mann, bartlett, lilliefors, or anderson_darling where it has none
    test: Test
    anderson_darling: Test


def testable(lives: Samples, model: Distribution, least_failures: int) -> Samples:
    """The lives of the items that can be tested, in order."""
    return lives.ordered.among(model.is_usable & (lives.failures >= least_failures) & ~lives.has_intervals)


def completed(lives: Samples, model: Distribution) -> Samples:
    """The complete sample that ordered failures would have been, had every life been watched from new to its end.

    Under the model, the hazard that all lives together run up between two failures is exponential. Sharing
    it among the failures alone makes them a complete sample, and leaves one that was complete as it is.
    """
    is_incomplete = ((lives.counts > lives.failures) | lives.has_late_entry)[lives.item]
    part = lives.where(is_incomplete)
    failures_to_come = part.failures[part.item] - part.running_sum(part.failed) + part.failed
    steps = _hazard_between_ends(part, model) / np.maximum(failures_to_come, 1.0)
    hazard = np.clip(part.running_sum(steps), _LEAST_HAZARD, LARGEST_EXPONENT)
    hours = lives.hours.copy()
    hours[is_incomplete] = np.minimum(model.take(part.item).age_at(-hazard), _LONGEST_HOURS)
    return lives.with_hours(hours).where(lives.failed)


def _hazard_between_ends(lives: Samples, model: Distribution) -> FloatArray:
    """What all lives at risk ran up from the end of the life before each to its own end."""

    def hazard_at(rows: Samples, hours: FloatArray) -> FloatArray:
        return np.minimum(-model.take(rows.item).log_reliability(hours), _MOST_HAZARD)

    hazard = hazard_at(lives, lives.hours)
    before = lives.previous(hazard)
    together = (hazard - before) * lives.at_risk
    if not lives.has_late_entry.any():
        return np.asarray(together)
    late = lives.where(lives.is_late)
    next_end = lives.rows_until(late.item, late.entry_hours)
    unwatched = hazard_at(late, late.entry_hours) - before[next_end]
    return np.asarray(together - sum_by(next_end, unwatched, len(hazard)))


def anderson_darling(complete: Samples, shares: FloatArray) -> FloatArray:
    """The statistic, from F at each time of an ordered complete sample."""
    shares = np.clip(shares, TINY, 1 - 1e-16)
    terms = np.log(shares) * (2 * complete.place + 1) + np.log1p(-shares) * (2 * complete.remaining - 1)
    return -complete.failures - complete.mean(terms)
