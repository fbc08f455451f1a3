"""Integrals and interpolation, for all items at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import FloatArray, stacked_over

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_INTERPOLATED_POINTS = 6


def area(curve: Callable[[FloatArray], FloatArray], start: FloatArray, end: FloatArray) -> FloatArray:
    """Under a curve that is smooth from `start` to `end`, by Gauss and Legendre."""
    half = (end - start) / 2
    heights = (
        weight * curve(start + half * (node + 1)) for node, weight in zip(_NODES, _WEIGHTS, strict=True)
    )
    return np.asarray(half * sum(heights))


@dataclass(frozen=True)
class RunningArea:
    """Under a curve from its first break on. It is smooth between the breaks, and zero after the last."""

    curve: Callable[[FloatArray], FloatArray]
    breaks: FloatArray  # rising, of shape (breaks, items)

    @cached_property
    def _at_breaks(self) -> FloatArray:
        panels = area(self.curve, self.breaks[:-1], self.breaks[1:])
        return np.concatenate([np.zeros_like(panels[:1]), panels.cumsum(axis=0)])

    def until(self, end: FloatArray) -> FloatArray:
        end = np.clip(end, self.breaks[0], self.breaks[-1])
        breaks = stacked_over(self.breaks, end)
        panel = np.maximum((breaks <= end).sum(axis=0, keepdims=True) - 1, 0)
        start = np.take_along_axis(breaks, panel, axis=0)[0]
        before = np.take_along_axis(stacked_over(self._at_breaks, end), panel, axis=0)[0]
        return np.asarray(before + area(self.curve, start, end))


def interpolate(values: FloatArray, place: FloatArray) -> FloatArray:
    """Between evenly spaced rows of shape (points, items), at a row number that need not be whole (Lagrange)."""
    nearest = np.floor(np.nan_to_num(place)).astype(np.int64) - _INTERPOLATED_POINTS // 2 + 1
    first = nearest.clip(0, len(values) - _INTERPOLATED_POINTS)
    items = np.arange(values.shape[1])
    total = np.zeros(np.broadcast_shapes(place.shape, items.shape))
    for point in range(_INTERPOLATED_POINTS):
        weight = np.ones_like(place)
        for other in range(_INTERPOLATED_POINTS):
            if other != point:
                weight *= (place - first - other) / (point - other)
        total += weight * values[first + point, items]
    return total
