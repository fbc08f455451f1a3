"""How long each item's lives are likely to be, before its own are weighed: like those of its component."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray, sum_by
from ..plant.groups import total_within
from .likelihood import LOG_SCALES, Grid
from .observations import Observations

_USUAL_SPREAD = 1.3  # of ln(mean life), where a plant has too few items to show its own
_LEAST_SPREAD = 0.25
_USUAL_WEIGHT = 3.0  # in items
_DEGREES = 4  # Student's tails let an item's own lives outweigh the others
_REACH = 2.0  # an anchor is at most this many times the longest life seen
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
        usual_hours = _mean_life_hours(
            total_within(component, seen.watched_hours), total_within(component, seen.failures)
        )
        # The component's mean counts as one more life, so that an item without failures has an estimate too.
        own = np.log((seen.watched_hours + usual_hours) / (seen.failures + 1))
        size = total_within(component, np.ones(seen.count))
        middle = total_within(component, own) / size
        squares = (own - middle) ** 2
        degrees = seen.count - len(np.unique(component))
        of_plant = (squares.sum() + _USUAL_WEIGHT * _USUAL_SPREAD**2) / (degrees + _USUAL_WEIGHT)
        variance = (total_within(component, squares) + _USUAL_WEIGHT * of_plant) / (size - 1 + _USUAL_WEIGHT)
        # Where most lives were cut short, the mean life may lie anywhere from their length to the rough estimate.
        unseen = np.log(usual_hours / anchor_hours(seen, component)[component])
        return cls(middle, np.sqrt(variance + _LEAST_SPREAD**2 + unseen**2))

    def on_grid(self, items: IntArray, anchors_hours: FloatArray) -> Grid:
        """The chance of each scale of the grid, of shape (items, 1, scales)."""
        spread = self.spread[items, np.newaxis] * np.sqrt((_DEGREES - 1) / _DEGREES)
        score = (np.log(anchors_hours)[:, np.newaxis] + LOG_SCALES - self.middle[items, np.newaxis]) / spread
        density = 3 / 8 * (1 + score**2 / _DEGREES) ** (-(_DEGREES + 1) / 2) / spread
        return (density * _CELL_WIDTHS)[:, np.newaxis].astype(np.float32)


def anchor_hours(seen: Observations, unit: IntArray) -> FloatArray:
    """A rough mean life of each unit, which is one item or several."""
    units = unit.max(initial=-1) + 1
    longest_hours = np.zeros(units)
    np.fmax.at(longest_hours, unit, seen.longest_hours)
    rough_hours = _mean_life_hours(
        sum_by(unit, seen.watched_hours, units), sum_by(unit, seen.failures, units)
    )
    return np.minimum(rough_hours, _REACH * np.maximum(longest_hours, 1e-9))


def moments(weights: Grid) -> Grid:
    """Over the scales: the sum of the weights, and their sums times ln(scale) and its square."""
    return np.asarray((weights.reshape(-1, len(LOG_SCALES)) @ _MOMENTS).reshape(*weights.shape[:-1], 3))


def _mean_life_hours(watched_hours: FloatArray, failures: FloatArray) -> FloatArray:
    return np.maximum(watched_hours, 1e-9) / np.maximum(failures, 0.5)
