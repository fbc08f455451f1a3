"""Where a rate steps up or down. The tables are by unit and step of time."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, IntArray
from .chance import TINY

LEAST_STEPS = 4  # on each side of a change
# An older change is no news. What it has left is a bad actor or a chronic fault, if anything.
NEWS_YEARS = 5


@dataclass(frozen=True)
class Split:
    """Each unit's counts before its likeliest change, and after it."""

    first_step: IntArray  # after the change
    before: FloatArray
    after: FloatArray
    before_expected: FloatArray
    after_expected: FloatArray

    @classmethod
    def of(cls, counts: FloatArray, expected: FloatArray) -> "Split":
        first_step = _likeliest_step(counts, expected)
        is_after = np.arange(counts.shape[1]) >= first_step[:, np.newaxis]
        return cls(
            first_step,
            before=(counts * ~is_after).sum(axis=1),
            after=(counts * is_after).sum(axis=1),
            before_expected=(expected * ~is_after).sum(axis=1),
            after_expected=(expected * is_after).sum(axis=1),
        )

    @property
    def total(self) -> FloatArray:
        return self.before + self.after

    @property
    def ratio(self) -> FloatArray:
        """Of the rate after to the rate before. Half a count on each side keeps it finite."""
        return (
            (self.after + 0.5)
            / (self.before + 0.5)
            * (self.before_expected + TINY)
            / (self.after_expected + TINY)
        )

    @property
    def variance(self) -> FloatArray:
        """Of the logarithm of that ratio."""
        return 1 / (self.after + 0.5) + 1 / (self.before + 0.5)


def _likeliest_step(counts: FloatArray, expected: FloatArray) -> IntArray:
    """The first step after the change."""
    if counts.shape[1] < 2:
        return np.zeros(len(counts), dtype=np.int64)
    before = np.cumsum(counts, axis=1)[:, :-1]
    before_expected = np.cumsum(expected, axis=1)[:, :-1]
    after = np.maximum(counts.sum(axis=1, keepdims=True) - before, 0.0)
    after_expected = expected.sum(axis=1, keepdims=True) - before_expected
    likelihood = special.xlogy(before, before / np.maximum(before_expected, TINY))
    likelihood += special.xlogy(after, after / np.maximum(after_expected, TINY))
    steps_before = np.cumsum(expected > 0, axis=1)
    is_allowed = np.minimum(steps_before, steps_before[:, [-1]] - steps_before)[:, :-1] >= LEAST_STEPS
    # With no step allowed the first is taken, which leaves nothing before it and so gives no finding.
    return np.where(
        is_allowed.any(axis=1), np.argmax(np.where(is_allowed, likelihood, -np.inf), axis=1) + 1, 0
    )


def for_any_date(p: FloatArray, steps: IntArray) -> FloatArray:
    """Allows for the choice of the direction and the date. Neighbouring dates give nearly the same test."""
    return np.minimum(2 * p * np.clip(steps / 3, 1, 25), 1.0)
