"""Confidence limits on the spread of a family, and the likeliest location at each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, divide, overlay, pick, take
from .bounds import gamma_points, limit_shares
from .distribution import Distribution
from .likelihood import MOST_RUN_UP, Peak, hazard_run_up
from .samples import Samples
from .surfaces import LifeSurface, profile_limit

_MOSTLY_ENDED_BY_FAILURES = 0.6  # from this share on, the closed form is as good as the profile
# Where failures end the lives, the likeliest spread is too small by this many standard errors, over the root of r.
_SPREAD_BIAS = 1.2


@dataclass(frozen=True)
class Ridge:
    """Rows: the upper limit of the spread, its median, and its lower limit."""

    location: FloatArray
    spread: FloatArray
    ended_by_failures: (
        FloatArray  # per item: how far the limits take its number of failures as fixed in advance
    )


def spread_power(peak: Peak, failures: FloatArray) -> FloatArray:
    """This power of the spread about follows a gamma distribution."""
    return np.clip(divide(1.0, failures * peak.log_spread_variance), 0.2, 5.0)


def spread_limits(
    lives: Samples,
    model: Distribution,
    peak: Peak,
    surface: Callable[[Samples, FloatArray], LifeSurface],
    level: float,
) -> Ridge:
    """In closed form for plain lives that mostly ran to failure, and else by the likelihood ratio."""
    ridge = _closed_form(peak, lives.failures, level)
    ended = share_ended_by_failures(lives, model)
    items = np.flatnonzero(~ran_to_failure(lives, ended) & np.isfinite(peak.spread))
    if not len(items):
        return ridge
    others = lives.of_items(items)
    their_peak = take(peak, items)
    profile = _by_profile(surface(others, their_peak.location), their_peak, ended[items], level)
    is_found = np.isfinite(profile.location.sum(axis=0))
    return overlay(ridge, items, pick(is_found, profile, take(ridge, items)))


def share_ended_by_failures(lives: Samples, model: Distribution) -> FloatArray:
    """Of the hazard that the lives ran up. It is 1 for a complete sample, and near 0 for a young fleet.

    A test that is stopped at a failure ends all its lives by that failure.
    """
    longest = lives.largest(lives.hours)[lives.item]
    is_longest = lives.hours == longest
    was_stopped = lives.sum(is_longest & lives.failed & ~lives.is_interval) > 0
    others = lives.where(~lives.failed & ~(is_longest & was_stopped[lives.item]))
    hazard = others.sum(np.minimum(hazard_run_up(others, model), MOST_RUN_UP))
    # Under the likeliest model, all the lives together run up about as much hazard as they have failures.
    return np.maximum(1 - divide(hazard, lives.failures), 0.0)


def ran_to_failure(lives: Samples, ended_by_failures: FloatArray) -> BoolArray:
    """The item's lives are near enough to a complete sample for that sample's bounds."""
    return ~(lives.has_late_entry | lives.has_intervals | (ended_by_failures < _MOSTLY_ENDED_BY_FAILURES))


def spread_bias(ended_by_failures: FloatArray, failures: FloatArray) -> FloatArray:
    """In standard errors."""
    return divide(_SPREAD_BIAS * ended_by_failures, np.sqrt(failures))


def _closed_form(peak: Peak, failures: FloatArray, level: float) -> Ridge:
    """Exact for a complete normal sample, and for a Weibull test that is stopped at an early failure."""
    power = spread_power(peak, failures)
    spread = peak.spread * (failures / power / gamma_points((failures - 1) / power, level)) ** (1 / power)
    return Ridge(peak.location + peak.ridge * (spread - peak.spread), spread, np.ones_like(failures))


def _by_profile(surface: LifeSurface, peak: Peak, ended: FloatArray, level: float) -> Ridge:
    bias = spread_bias(ended, surface.lives.failures)
    wide, median, narrow = bias - special.ndtri(limit_shares(level))
    # The median is so near the peak that the ridge is straight until there.
    spread = peak.spread * np.exp(median * np.sqrt(np.minimum(peak.log_spread_variance, 1.0)))
    middle = (peak.location + peak.ridge * (spread - peak.spread), spread)
    rows = (profile_limit(surface, peak, wide), middle, profile_limit(surface, peak, narrow))
    locations, spreads = zip(*rows, strict=True)
    return Ridge(np.stack(locations), np.stack(spreads), ended)
