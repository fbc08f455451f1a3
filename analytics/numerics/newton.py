"""The maximum of a smooth function of a few parameters, for all items at once."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol, Self

import numpy as np

from .arrays import TINY, BoolArray, FloatArray, IntArray, only, overlay, pick, take

_MOST_STEPS = 150
_LONGEST_STEP = 2.0
_SETTLED = 1e-5  # a Newton step this small leaves an error of about its square
_SHORTEST_STRIDE = 1e-6
_FLAT = 1e-6  # a curvature this small has no peak within reach
_NOISE = 1e-12  # a value may fall by this share through rounding alone
_DIFFERENCE_STEP = 1e-4


@dataclass(frozen=True)
class Local:
    """A function around one point of each item."""

    value: FloatArray
    gradient: FloatArray  # (parameters, items)
    curvature: FloatArray  # (parameters, parameters, items): the second derivatives, with the sign changed


class Surface(Protocol):
    """A function for each item. Its parameters should be scaled so that a change of 1 is a large one."""

    def at(self, point: FloatArray) -> Local:
        """`point` has the shape (parameters, items)."""

    def of_items(self, items: IntArray) -> Self: ...


@dataclass(frozen=True)
class Summit:
    point: FloatArray  # NaN where the search found no maximum
    local: Local


def climb(surface: Surface, start: FloatArray, most_steps: int = _MOST_STEPS) -> Summit:
    """Newton's method, with each step halved until it gains. No item's result depends on the others."""
    with np.errstate(all="ignore"):  # a trial step may leave the floats; it is then refused
        local = surface.at(start)
        result = Summit(np.full(start.shape, np.nan), local)
        items = np.arange(start.shape[1])
        point = start
        stride = np.ones(len(items))
        active = _is_finite(local)
        for _ in range(most_steps):
            step, is_concave = _newton_step(local)
            length = np.abs(step).max(axis=0, initial=0.0)
            arrived = np.flatnonzero(active & is_concave & (length < _SETTLED))
            if len(arrived):
                result = overlay(result, items[arrived], take(Summit(point + step, local), arrived))
            is_flat = (local.gradient * step).sum(axis=0) < _FLAT * length**2  # it only nears a limit
            active &= (length >= _SETTLED) & (stride > _SHORTEST_STRIDE) & ~is_flat
            if not active.any():
                break
            step = step * stride * np.minimum(1.0, _LONGEST_STEP / length)
            if 2 * active.sum() <= len(active):  # a few slow items must not cost as much as all
                kept = np.flatnonzero(active)
                surface = surface.of_items(kept)
                local = take(local, kept)
                point, step = point[:, kept], step[:, kept]
                items, stride, active = items[kept], stride[kept], active[kept]
            trial = surface.at(point + step)
            gains = active & _is_finite(trial) & (trial.value >= local.value - _NOISE * np.abs(local.value))
            point = np.where(gains, point + step, point)
            local = pick(gains, trial, local)
            stride = np.where(gains, 1.0, stride / 2)
    return result


def by_differences(value_at: Callable[[FloatArray], FloatArray], point: FloatArray) -> Local:
    """For a function whose derivatives are not written out."""
    moves = _DIFFERENCE_STEP * np.eye(len(point))[:, :, np.newaxis]
    value = value_at(point)
    above = np.stack([value_at(point + move) for move in moves])
    below = np.stack([value_at(point - move) for move in moves])
    bends = 2 * value - above - below
    curvature = np.empty((len(point), *point.shape))
    for first in range(len(point)):
        curvature[first, first] = bends[first]
    for first, second in combinations(range(len(point)), 2):
        move = moves[first] + moves[second]
        diagonal_bend = 2 * value - value_at(point + move) - value_at(point - move)
        cross = (diagonal_bend - bends[first] - bends[second]) / 2
        curvature[first, second] = curvature[second, first] = cross
    return Local(value, (above - below) / (2 * _DIFFERENCE_STEP), curvature / _DIFFERENCE_STEP**2)


def independent_errors(curvature: FloatArray) -> FloatArray:
    """At the peak of a log-likelihood: moves of one standard error, of shape (moves, parameters, items).

    The moves are independent, and together they make up the covariance of the estimates.
    """
    with np.errstate(all="ignore"):  # items without a peak
        lower, pivots = _factors(curvature)
        units = np.eye(len(pivots))[:, :, np.newaxis] / np.sqrt(only(pivots > 0, pivots))
        return np.stack([_solve_upper(lower, unit) for unit in units])


def _is_finite(local: Local) -> BoolArray:
    total = local.value + local.gradient.sum(axis=0) + local.curvature.sum(axis=(0, 1))
    return np.asarray(np.isfinite(total))


def _newton_step(local: Local) -> tuple[FloatArray, BoolArray]:
    """Where the surface is not concave, the pivots lose their sign, so that the step still leads uphill."""
    lower, pivots = _factors(local.curvature)
    solved = local.gradient.copy()
    for row in range(1, len(solved)):
        solved[row] -= (lower[row, :row] * solved[:row]).sum(axis=0)
    step = _solve_upper(lower, solved / np.maximum(np.abs(pivots), TINY))
    return step, np.asarray((pivots > 0).all(axis=0))


def _factors(matrix: FloatArray) -> tuple[FloatArray, FloatArray]:
    """L and D of matrix = L D L', with the ones of L's diagonal left out. numpy's own is slow on tiny matrices."""
    lower = np.zeros_like(matrix)
    pivots = np.empty(matrix.shape[1:])
    for column in range(len(matrix)):
        earlier = lower[column, :column] * np.abs(pivots[:column])
        rest = matrix[column:, column] - (lower[column:, :column] * earlier).sum(axis=1)
        pivots[column] = rest[0]
        lower[column + 1 :, column] = rest[1:] / np.maximum(np.abs(rest[0]), TINY)
    return lower, pivots


def _solve_upper(lower: FloatArray, values: FloatArray) -> FloatArray:
    solved = values.copy()
    for row in reversed(range(len(solved) - 1)):
        solved[row] -= (lower[row + 1 :, row] * solved[row + 1 :]).sum(axis=0)
    return solved
