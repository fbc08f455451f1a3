"""One-dimensional searches that run for all items at once."""

from collections.abc import Callable

import numpy as np

from .arrays import FloatArray, divide

Curve = Callable[[FloatArray], FloatArray]  # one argument and one value per item
SlopedCurve = Callable[[FloatArray], tuple[FloatArray, FloatArray]]  # gives the value and its slope
_INSET = (3 - np.sqrt(5)) / 2
_MOST_NEWTON_STEPS = 120
_SETTLED = 1e-6  # a Newton step this small leaves an error of about its square


def least_between(curve: Curve, low: FloatArray, high: FloatArray, steps: int = 40) -> FloatArray:
    """Where a curve with one minimum has it, by golden section. Forty steps narrow the range to 4e-9 of it."""
    best = low + (high - low) * _INSET
    least = curve(best)
    for _ in range(steps):
        upward = high - best > best - low
        trial = best + _INSET * (np.where(upward, high, low) - best)
        value = curve(trial)
        gains = value < least
        loser = np.where(gains, best, trial)
        loser_is_below = gains == upward
        low = np.where(loser_is_below, loser, low)
        high = np.where(loser_is_below, high, loser)
        best = np.where(gains, trial, best)
        least = np.where(gains, value, least)
    return np.asarray(best)


def least_on_grid(curve: Curve, grid: FloatArray, steps: int = 40) -> FloatArray:
    """The same around the lowest of a rising grid of shape (points, items), for a curve with several dips."""
    best = np.stack([curve(row) for row in grid]).argmin(axis=0)
    items = np.arange(grid.shape[1])
    low = grid[np.maximum(best - 1, 0), items]
    high = grid[np.minimum(best + 1, len(grid) - 1), items]
    return least_between(curve, low, high, steps)


def root_of_falling(curve: SlopedCurve, start: FloatArray, limit: float = 60.0) -> FloatArray:
    """Where a falling curve, given with its slope, crosses zero; NaN if not within `limit` of `start`.

    Newton steps are kept within the bracket found so far. An item that has settled moves no further,
    so its result does not depend on the others.
    """
    low, high = start - limit, start + limit
    at = start
    active = np.isfinite(start)
    reach = np.ones_like(start)
    for _ in range(_MOST_NEWTON_STEPS):
        if not active.any():
            break
        value, slope = curve(at)
        low = np.where(value > 0, at, low)
        high = np.where(value < 0, at, high)
        with np.errstate(over="ignore", invalid="ignore"):  # on a flat stretch the bracket takes over
            step = np.nan_to_num(divide(value, -slope), nan=np.inf)
        trial = at + np.clip(step, -reach, reach)
        settled = (np.abs(step) < _SETTLED) | (high - low < _SETTLED**2)
        trial = np.where(settled | ((trial > low) & (trial < high)), trial, (low + high) / 2)
        at = np.where(active, trial, at)
        reach = np.where(np.abs(step) > reach, 2 * reach, reach)
        active &= ~settled
    is_within_limit = np.abs(at - start) < 0.999 * limit
    return np.where(~active & is_within_limit, at, np.nan)
