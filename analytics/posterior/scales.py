"""How long each item's lives are likely to be, before its own are weighed: like those of its component."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray, sum_by
from .likelihood import LOG_SCALES, Grid
from .observations import Observations

_USUAL_SPREAD = 1.3  # of ln(mean life), where a plant has too few items to show its own
_LEAST_SPREAD = 0.25
_USUAL_WEIGHT = 3.0  # in items
_DEGREES = 4  # Student's tails let an item's own lives outweigh the others
_REACH = 2.0  # an anchor is at most this many times the longest life seen
_OFFSETS = np.linspace(-6.0, 6.0, 49)
_ROUNDS = 20
_CELL_WIDTHS = np.gradient(LOG_SCALES)
_MOMENTS = np.stack([LOG_SCALES**power for power in range(3)], axis=1).astype(np.float32)


@dataclass(frozen=True)
class ScalePrior:
    """Of ln(mean life in hours)."""

    middle: FloatArray
    spread: FloatArray

    @classmethod
    def learn(cls, seen: Observations) -> "ScalePrior":
        component = seen.component
        failures = sum_by(component, seen.telling_failures, 0)
        usual_hours = _mean_life_hours(sum_by(component, seen.telling_hours, 0), failures)
        offset, variance = _scatter_of_rates(seen, usual_hours[component])
        # Where most lives were cut short, the mean life may lie anywhere from their length to the rough estimate.
        unseen = np.maximum(np.log(usual_hours / anchor_hours(seen, component)), 0.0)
        middle_variance = 1 / np.maximum(failures, 0.5)
        spread = np.sqrt(variance + middle_variance + _LEAST_SPREAD**2 + unseen**2)
        return cls((np.log(usual_hours) + offset)[component], spread[component])

    def on_grid(self, items: IntArray, anchors_hours: FloatArray) -> Grid:
        """The chance of each scale of the grid, of shape (items, 1, scales)."""
        spread = self.spread[items, np.newaxis] * np.sqrt((_DEGREES - 1) / _DEGREES)
        score = (np.log(anchors_hours)[:, np.newaxis] + LOG_SCALES - self.middle[items, np.newaxis]) / spread
        density = 3 / 8 * (1 + score**2 / _DEGREES) ** (-(_DEGREES + 1) / 2) / spread
        return np.asarray((density * _CELL_WIDTHS)[:, np.newaxis], np.float32)


def _scatter_of_rates(seen: Observations, usual_hours: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean and the variance of ln(mean life / usual life) in each component, by expectation and maximisation.

    It takes failures to come at random. So a prior that fits badly can never pass for evidence of wear.
    """
    component = seen.component
    expected = (seen.telling_hours / usual_hours)[:, np.newaxis] * np.exp(-_OFFSETS)
    log_likelihood = -seen.telling_failures[:, np.newaxis] * _OFFSETS - expected
    likelihood = np.exp(np.maximum(log_likelihood - log_likelihood.max(axis=1, keepdims=True), -200.0))
    size = np.bincount(component)
    mean = np.zeros(len(size))
    variance = np.full(len(size), _USUAL_SPREAD**2)
    for _ in range(_ROUNDS):
        prior = np.exp(
            -((_OFFSETS - mean[:, np.newaxis]) ** 2) / (2 * variance[:, np.newaxis] + _LEAST_SPREAD**2)
        )
        total, first, second = ((likelihood * prior[component]) @ _OFFSETS[:, np.newaxis] ** np.arange(3)).T
        mean = sum_by(component, first / total, 0) / (size + 1)  # as if one more item had the usual life
        squares = np.maximum(sum_by(component, second / total, 0) - size * mean**2, 0.0)
        of_plant = (squares[size > 1].sum() + _USUAL_WEIGHT * _USUAL_SPREAD**2) / (
            size[size > 1].sum() + _USUAL_WEIGHT
        )
        variance = (squares + _USUAL_WEIGHT * of_plant) / (size + _USUAL_WEIGHT)
    return mean, variance


def anchor_hours(seen: Observations, unit: IntArray) -> FloatArray:
    """A rough mean life of each unit, which is one item or several."""
    units = unit.max(initial=-1) + 1
    longest_hours = np.zeros(units)
    np.fmax.at(longest_hours, unit, seen.longest_hours)
    rough_hours = _mean_life_hours(
        sum_by(unit, seen.telling_hours, units), sum_by(unit, seen.telling_failures, units)
    )
    # Without a failure, the time counted may be much less than a life that was seen.
    has_failed = sum_by(unit, seen.telling_failures, units) > 0
    return np.minimum(np.where(has_failed, rough_hours, np.inf), _REACH * np.maximum(longest_hours, 1e-9))


def moments(weights: Grid) -> Grid:
    """Over the scales: the sum of the weights, and their sums times ln(scale) and its square."""
    return np.asarray((weights.reshape(-1, len(LOG_SCALES)) @ _MOMENTS).reshape(*weights.shape[:-1], 3))


def _mean_life_hours(watched_hours: FloatArray, failures: FloatArray) -> FloatArray:
    return np.maximum(watched_hours, 1e-9) / np.maximum(failures, 0.5)
