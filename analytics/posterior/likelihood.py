"""The likelihood of each item's record under every form and scale.

A form does not depend on the unit of time. So the log-likelihood of one observation can be tabulated once, by its
age over the scale, and an item's is a count of its observations times that table: one matrix product for all.
Ages and scales are measured from an anchor, a rough mean life, near which their grids are finest.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray
from ..numerics.shelf import shelved
from ..plant.records import is_known
from . import forms
from .causes import Causes
from .forms import AGES, FORMS, LOG_AGES, STEP, Forms
from .observations import Observations

Grid = NDArray[Any]  # in single precision, of shape (items, forms, scales)

LOG_SCALES = 0.35 * np.sinh(0.2 * np.arange(-13, 18))
_LOG_AGES = 1.5 * np.sinh(0.06 * np.arange(-48, 31))
_MISLABELLED = 0.04  # the share of recorded modes that name the wrong cause
_STEEPEST = (
    50.0  # beyond this, a cumulative hazard is made to grow slowly, so that differences keep their digits
)
_RULED_OUT = -50.0
_SUM_AGES = np.linspace(0.0, 16.0, 2049)  # on which lives are added up
_INTERVALS_AT_ONCE = 1000


@dataclass(frozen=True)
class Habits:
    """Of the whole plant."""

    rework_share: float  # of the jobs on an item that suffers from rework
    unlogged_share: float  # of all failures


class _Seen(IntEnum):
    """The kinds of term that a log-likelihood is the sum of."""

    SURVIVAL = 0
    FAILURE = 1
    WAIT_ENDED = 2
    WAIT_GOES_ON = 3
    ANY_FAILURE = 4
    WEAR = 5
    ACCIDENT = 6


def log_likelihood(seen: Observations, causes: Causes, anchor_hours: FloatArray, habits: Habits) -> Grid:
    lives = seen.lives
    entry_hours = lives.entry_hours
    is_exact = lives.failed & ~lives.is_interval
    has_wait = is_known(seen.wait_hours)
    each_item = np.arange(seen.count)
    terms = [
        (_Seen.SURVIVAL, 1, lives.item, lives.hours, ~lives.failed),
        (_Seen.SURVIVAL, -1, lives.item, entry_hours, entry_hours > 0),
        (_Seen.FAILURE, 1, lives.item, lives.hours, is_exact),
        (_Seen.WEAR, 1, lives.item, lives.hours, causes.by_wear),
        (_Seen.ACCIDENT, 1, lives.item, lives.hours, causes.by_accident),
        (_Seen.WAIT_ENDED, 1, each_item, seen.wait_hours, has_wait & seen.wait_failed),
        (_Seen.WAIT_GOES_ON, 1, each_item, seen.wait_hours, has_wait & ~seen.wait_failed),
        (_Seen.ANY_FAILURE, -1, each_item, seen.found_within_hours, is_known(seen.found_within_hours)),
    ]
    counts = np.zeros((seen.count, len(_Seen), len(_LOG_AGES)), np.float32)
    for kind, sign, item, hours, wanted in terms:
        if wanted.any():
            counts[:, kind] += sign * _counted(item[wanted], hours[wanted], anchor_hours)

    table = _table(habits)
    by_item = counts.reshape(seen.count, -1)
    used = np.flatnonzero(by_item.any(axis=0))
    result = by_item[:, used] @ table.reshape(by_item.shape[1], -1)[used]
    result = result.reshape(seen.count, FORMS, len(LOG_SCALES))
    _add_intervals(result, lives.where(lives.failed & lives.is_interval), anchor_hours, table[_Seen.SURVIVAL])
    _add_by_form(result, seen, causes)
    return np.asarray(result)


def _between_ages(hours: FloatArray, anchor_hours: FloatArray) -> tuple[IntArray, FloatArray]:
    """The node below each age, and how far the age lies towards the next."""
    log_ages = np.log(np.maximum(hours, 1e-300) / anchor_hours)
    place = np.interp(log_ages, _LOG_AGES, np.arange(len(_LOG_AGES)))
    below = np.minimum(place.astype(np.int64), len(_LOG_AGES) - 2)
    return below, place - below


def _counted(item: IntArray, hours: FloatArray, anchor_hours: FloatArray) -> FloatArray:
    """Each age is shared between the two nodes around it."""
    below, towards_next = _between_ages(hours, anchor_hours[item])
    cell = item * len(_LOG_AGES) + below
    cells = len(anchor_hours) * len(_LOG_AGES)
    counts = np.bincount(cell, 1 - towards_next, cells) + np.bincount(cell + 1, towards_next, cells)
    return np.asarray(counts, np.float64).reshape(len(anchor_hours), -1)


def _add_intervals(result: Grid, found: Samples, anchor_hours: FloatArray, log_survival: Grid) -> None:
    """Failures that were found at an inspection. Their chance is no sum of tabulated terms."""
    if found.last_working is None:
        return
    distinct, repeats = np.unique([found.item, found.last_working, found.hours], axis=1, return_counts=True)

    def at(item: IntArray, hours: FloatArray) -> Grid:
        below, towards_next = _between_ages(hours, anchor_hours[item])
        share = towards_next[:, np.newaxis, np.newaxis]
        return np.asarray((1 - share) * log_survival[below] + share * log_survival[below + 1])

    for start in range(0, len(repeats), _INTERVALS_AT_ONCE):
        rows = slice(start, start + _INTERVALS_AT_ONCE)
        item = distinct[0, rows].astype(np.int64)
        working = at(item, distinct[1, rows])
        failing = -np.expm1(np.minimum(at(item, distinct[2, rows]) - working, -1e-30))
        np.add.at(result, item, (working + np.log(failing)) * repeats[rows, np.newaxis, np.newaxis])


def _add_by_form(result: Grid, seen: Observations, causes: Causes) -> None:
    """Only the forms with accidents predict the modes. And the settings may rule a family out."""
    by_form = -np.outer(causes.log_chance_if_unrelated, forms.HAS_ACCIDENTS)
    is_ruled_out: BoolArray = np.outer(~seen.may_be_lognormal, forms.IS_LOGNORMAL)
    is_ruled_out |= np.outer(~seen.may_be_weibull, ~forms.IS_LOGNORMAL)
    by_form[is_ruled_out] = _RULED_OUT * (1 + seen.failures.max(initial=0))
    if by_form.any():
        result += by_form[:, :, np.newaxis].astype(np.float32)


@lru_cache(maxsize=8)
def _table(habits: Habits) -> Grid:
    """Of shape (kinds, ages, forms, scales)."""
    return shelved(f"likelihood-{habits.rework_share}-{habits.unlogged_share}", lambda: _tabulate(habits))


def _tabulate(habits: Habits) -> Grid:
    place = (_LOG_AGES[:, np.newaxis] - LOG_SCALES - LOG_AGES[0]) / STEP
    place = np.clip(place, 0, len(LOG_AGES) - 1.001)
    below = place.astype(np.int64)
    towards_next = (place - below).astype(np.float32)
    curves = _log_curves(forms.forms_with(habits.rework_share), habits.unlogged_share).astype(np.float32)
    table = (1 - towards_next) * curves[..., below] + towards_next * curves[..., below + 1]
    return np.ascontiguousarray(table.transpose(0, 2, 1, 3))


def _log_curves(true: Forms, unlogged_share: float) -> FloatArray:
    """Each kind of term at each age of the forms' own grid. A density is one in ln(age)."""
    steep = np.maximum(true.cumulative_hazard, _STEEPEST)
    hazard_so_far = np.minimum(true.cumulative_hazard, _STEEPEST * (1 + np.log(steep / _STEEPEST)))
    spanning, spanning_density = _gaps_of_several_lives(true, unlogged_share)
    logged = np.log1p(-unlogged_share)
    with np.errstate(divide="ignore"):
        log_survival = np.logaddexp(logged - hazard_so_far, np.log(spanning))
        log_hazard = np.log(np.clip(true.hazard, np.exp(_RULED_OUT), _STEEPEST))
        log_density = np.logaddexp(logged + log_hazard - hazard_so_far, np.log(spanning_density))
    # Far out, the two curves end at different nodes. A late entry there would turn that into a huge hazard.
    log_density = np.minimum(log_density, log_survival + np.log(_STEEPEST))

    # An item that failures have renewed for long is, at a given moment, at a random point of a life.
    survival = np.exp(log_survival)
    mean_until = forms.integral(survival)
    mean = mean_until[:, -1:]
    still_to_come = np.cumsum((survival * AGES * STEP)[:, ::-1], axis=1)[:, ::-1]
    wait_ended = log_survival + np.log(AGES / mean)
    wait_goes_on = np.log(np.clip(still_to_come / mean, 1e-300, 1))
    any_failure = np.log(mean_until / mean)

    # Rework can come in any mode.
    wear_share = (true.ageing_hazard + true.rework_hazard / 2) / np.maximum(true.hazard, 1e-300)
    wear_share = np.clip(wear_share, _MISLABELLED, 1 - _MISLABELLED)
    predicts_modes = forms.HAS_ACCIDENTS[:, np.newaxis]
    curves = {
        _Seen.SURVIVAL: log_survival,
        _Seen.FAILURE: log_density,
        _Seen.WAIT_ENDED: wait_ended,
        _Seen.WAIT_GOES_ON: wait_goes_on,
        _Seen.ANY_FAILURE: any_failure,
        _Seen.WEAR: np.where(predicts_modes, np.log(wear_share), 0.0),
        _Seen.ACCIDENT: np.where(predicts_modes, np.log1p(-wear_share), 0.0),
    }
    return np.stack([curves[kind] for kind in _Seen])


def _gaps_of_several_lives(true: Forms, unlogged_share: float) -> tuple[FloatArray, FloatArray]:
    """A failure that leaves no order joins two lives into one gap.

    Returns the chance of such a gap that is longer than each age, and their density in ln(age).
    """
    step = _SUM_AGES[1]
    edges = np.log(_SUM_AGES + step / 2)
    surviving = np.stack([np.interp(edges, LOG_AGES, curve) for curve in true.reliability])
    one_life = np.fft.rfft(-np.diff(surviving, prepend=1.0), 4096)
    several = unlogged_share * (1 - unlogged_share) * one_life**2 / (1 - unlogged_share * one_life)
    chances = np.fft.irfft(several)[:, : len(_SUM_AGES)]
    chances[chances < 1e-14] = 0.0  # the transform's rounding
    longer = np.cumsum(chances[:, ::-1], axis=1)[:, ::-1]
    survival = [np.interp(AGES, _SUM_AGES - step / 2, curve, right=0.0) for curve in longer]
    density = [np.interp(AGES, _SUM_AGES, curve / step, right=0.0) * AGES for curve in chances]
    return np.stack(survival), np.stack(density)
