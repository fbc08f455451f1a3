"""The renewal function M(t): the failures to expect by t, if each is followed at once by a new item."""

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import TINY, FloatArray, divide, not_negative, only, stacked_over
from ..numerics.results import figure
from .distribution import LifeModel

STEPS = 64


def renewal_function(life: LifeModel, hours: ArrayLike) -> FloatArray:
    """The expected number of failures from new until then, good to about five digits."""
    hours = not_negative(hours, "A time")
    counts = refined_curve(life, only(np.isfinite(hours), hours))[-1]
    return figure(np.where(np.isinf(hours), np.inf, counts))


def renewal_curve(life: LifeModel, end_hours: FloatArray, steps: int = STEPS) -> FloatArray:
    """M at evenly spaced times from 0 to the end, with the shape (steps + 1, items). The error falls as 1 / steps²."""
    return renewals_on_grid(*_on_grid(life, end_hours, steps))


def refined_curve(life: LifeModel, end_hours: FloatArray) -> FloatArray:
    """The same for 64 steps, with most of the error taken out by comparing two finer grids (Richardson)."""
    failed, surviving = _on_grid(life, end_hours, 4 * STEPS)
    coarse, medium, fine = (
        renewals_on_grid(failed[::joined], surviving.reshape(-1, joined, *surviving.shape[1:]).mean(axis=1))[
            :: 4 // joined
        ]
        for joined in (4, 2, 1)
    )
    # Halving the step divides the error by 4, or by as little as 2 if the density is infinite at age zero.
    with np.errstate(divide="ignore", invalid="ignore"):
        gain = np.clip(np.nan_to_num((coarse[-1] - medium[-1]) / (medium[-1] - fine[-1]), nan=4.0), 2.0, 4.0)
    return np.asarray(fine + (fine - medium) / (gain - 1))


def renewals_on_grid(failed_share: FloatArray, mean_reliability: FloatArray) -> FloatArray:
    """M from F at evenly spaced times from 0, and from the mean of R over each step between them.

    The first life has ended by t exactly if the last renewal before t has lasted until t. That gives each step's
    renewals from the earlier ones, taking them as spread evenly over their step.
    """
    at_once = divide(failed_share[0], 1 - failed_share[0])  # of a model that puts lives below zero
    ended = failed_share[1:] - at_once * (1 - failed_share[1:])
    lasting = np.maximum(mean_reliability[0], TINY)
    renewals = np.empty_like(ended)
    for step in range(len(ended)):
        earlier = np.einsum("i...,i...->...", renewals[:step], mean_reliability[step:0:-1])
        renewals[step] = (ended[step] - earlier) / lasting
    return np.cumsum(np.concatenate([at_once[np.newaxis], renewals]), axis=0)


def _on_grid(life: LifeModel, end_hours: FloatArray, steps: int) -> tuple[FloatArray, FloatArray]:
    end_hours = np.maximum(np.broadcast_arrays(end_hours, life.log_reliability(end_hours))[0], TINY)
    times = stacked_over(np.linspace(0.0, 1.0, steps + 1), end_hours) * end_hours
    if end_hours.ndim == 0:  # a model wants the items on the last axis
        return tuple(each[:, 0] for each in _on_grid(life, end_hours[np.newaxis], steps))  # type: ignore[return-value]
    return -np.expm1(life.log_reliability(times)), np.diff(
        life.mean_hours_until(times), axis=0
    ) * steps / end_hours
