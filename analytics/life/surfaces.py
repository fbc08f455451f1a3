"""The log-likelihood of a family with a location and a spread, for any kind of lives: its peak and its profile.

A point is (offset, ln(slope)), where the slope is 1 / spread and location = centre + offset * spread. In these
terms the surface is nearly concave, and does not depend on the unit of time.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np

from ..numerics.arrays import LARGEST_EXPONENT, FloatArray, IntArray, divide, only
from ..numerics.newton import Local, by_differences, climb
from .distribution import Distribution
from .likelihood import Peak, log_likelihood
from .samples import Samples

_FLAT = 1e4  # a variance of ln(spread) above this is a plateau, not a peak
_MOST_PROFILE_STEPS = 40
_PROFILE_SETTLED = 1e-3  # a step this small leaves an error of about its square
_NEAR_RIDGE = 0.5  # in the offset
_FARTHEST_LIMIT = 5.0  # in ln(spread); a profile that has not fallen by then never will

Axis = Callable[[FloatArray], FloatArray]
Slopes = tuple[FloatArray, FloatArray, FloatArray]  # a value, and its first and second derivatives


class Standard(Protocol):
    """The distribution of z = (axis(t) - location) / spread, where that does not depend on the parameters."""

    def log_density(self, z: FloatArray) -> Slopes: ...

    def log_reliability(self, z: FloatArray) -> Slopes: ...


@dataclass(frozen=True)
class LifeSurface:
    """For any family. Its derivatives come from differences."""

    lives: Samples
    centre: FloatArray
    model_at: Callable[[FloatArray, FloatArray], Distribution]

    def of_items(self, items: IntArray) -> Self:
        return replace(self, lives=self.lives.of_items(items), centre=self.centre[items])

    def at(self, point: FloatArray) -> Local:
        return by_differences(lambda at: log_likelihood(self.lives, self.model_at(*self.terms(at))), point)

    def terms(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The location and the spread."""
        offset, log_slope = point
        spread = np.exp(-log_slope)
        return self.centre + offset * spread, spread


class _Terms(NamedTuple):
    """A term of the log-likelihood for each row, and its derivatives by the offset (a) and by ln(slope) (b)."""

    value: FloatArray
    a: FloatArray
    b: FloatArray
    aa: FloatArray
    ab: FloatArray
    bb: FloatArray


@dataclass(frozen=True)
class StandardSurface(LifeSurface):
    """For a family with a standard distribution. Its derivatives are exact, which makes it ten times as fast.

    The values leave out a constant.
    """

    axis: Axis
    standard: Standard

    def at(self, point: FloatArray) -> Local:
        offset, log_slope = point
        slope = np.exp(log_slope)

        def terms(curve: Callable[[FloatArray], Slopes], rows: Samples, y: FloatArray) -> _Terms:
            scaled = slope[rows.item] * y
            value, first, second = curve(scaled - offset[rows.item])
            cross = second * scaled
            return _Terms(value, -first, first * scaled, second, -cross, (cross + first) * scaled)

        def sums(rows: Samples, each: _Terms) -> FloatArray:
            return np.stack([rows.sum(values) for values in each])

        exact = self._exact
        survived = self._survived
        late = self._late
        total = sums(exact, terms(self.standard.log_density, exact, exact.hours))
        total += sums(survived, terms(self.standard.log_reliability, survived, survived.hours))
        if len(late.item):
            total -= sums(late, terms(self.standard.log_reliability, late, late.hours))
        found, lower, has_lower = self._found
        if len(found.item):
            start = terms(self.standard.log_reliability, found, lower)
            end = terms(self.standard.log_reliability, found, found.hours)
            total += sums(found, _between(_Terms(*(each * has_lower for each in start)), end))

        value, a, b, aa, ab, bb = total
        # Each density also has the slope as a factor.
        gradient = np.stack([a, b + exact.counts])
        return Local(value + exact.counts * log_slope, gradient, -np.array([[aa, ab], [ab, bb]]))

    def _on_axis(self, rows: Samples, hours: FloatArray) -> Samples:
        return rows.with_hours(self.axis(hours) - self.centre[rows.item])

    @cached_property
    def _exact(self) -> Samples:
        rows = self.lives.where(self.lives.failed & ~self.lives.is_interval)
        return self._on_axis(rows, rows.hours)

    @cached_property
    def _survived(self) -> Samples:
        rows = self.lives.where(~self.lives.failed)
        return self._on_axis(rows, rows.hours)

    @cached_property
    def _late(self) -> Samples:
        rows = self.lives.where(self.lives.is_late)
        return self._on_axis(rows, rows.entry_hours)

    @cached_property
    def _found(self) -> tuple[Samples, FloatArray, FloatArray]:
        """The failures found at inspections, when each last worked, and 0 where that was at age zero, else 1."""
        rows = self.lives.where(self.lives.is_interval)
        has_lower = rows.working_hours > 0
        lower = self._on_axis(rows, np.where(has_lower, rows.working_hours, rows.hours))
        return self._on_axis(rows, rows.hours), lower.hours, has_lower.astype(np.float64)


def _between(start: _Terms, end: _Terms) -> _Terms:
    """ln(R(start) - R(end)) = ln R(start) + ln(1 - exp(-hazard between them))."""
    hazard = _Terms(*(before - after for before, after in zip(start, end, strict=True)))
    failing = -np.expm1(-np.minimum(hazard.value, LARGEST_EXPONENT))
    first = 1 / failing - 1
    second = -first / failing
    by_a, by_b = second * hazard.a, second * hazard.b
    return _Terms(
        start.value + np.log(failing),
        start.a + first * hazard.a,
        start.b + first * hazard.b,
        start.aa + first * hazard.aa + by_a * hazard.a,
        start.ab + first * hazard.ab + by_a * hazard.b,
        start.bb + first * hazard.bb + by_b * hazard.b,
    )


def rough_terms(lives: Samples, axis: Axis) -> tuple[FloatArray, FloatArray]:
    """A location and a spread to start from: those of the failures, widened by the lives that outlasted them."""
    values = axis((lives.working_hours + lives.hours) / 2)
    location = divide(lives.sum(values * lives.failed), lives.failures)
    deviation = values - location[lives.item]
    squares = lives.sum(np.where(lives.failed, deviation, np.maximum(deviation, 0.0)) ** 2)
    widths = lives.sum((axis(lives.hours) - values) ** 2) / 3  # each may lie anywhere in its interval
    return location, np.sqrt(divide(squares + widths, lives.failures))


def peak_of(surface: LifeSurface, spread: FloatArray) -> Peak:
    """Starting at the surface's centre, with this spread."""
    summit = climb(surface, np.stack([np.zeros_like(spread), np.log(divide(1.0, spread))]))
    (by_offset, cross), (_, by_slope) = summit.local.curvature
    with np.errstate(all="ignore"):  # items whose search failed
        variance = divide(by_offset, by_offset * by_slope - cross**2)
        point = only(variance < _FLAT, summit.point)
        return Peak(
            *surface.terms(point), point[0] + divide(cross, by_offset), divide(1.0, by_offset), variance
        )


def profile_limit(surface: LifeSurface, peak: Peak, score: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The location and the spread on the ridge where the log-likelihood has fallen by score ** 2 / 2.

    A positive score widens the spread. The surface's centre must be the peak's location.
    """
    top = np.stack([np.zeros_like(peak.spread), -np.log(peak.spread)])
    result = np.full(top.shape, np.nan)
    items = np.arange(len(score))
    part = surface
    with np.errstate(all="ignore"):  # an item that leaves the floats gets NaN
        height = surface.at(top).value
        distance = np.minimum(np.abs(score) * np.sqrt(peak.log_spread_variance), 1.0)  # in ln(slope)
        offset = -peak.ridge * np.expm1(-np.sign(score) * distance)
        for _ in range(_MOST_PROFILE_STEPS):
            side = -np.sign(score[items])
            local = part.at(np.stack([offset, top[1, items] + side * distance]))
            (by_offset, cross), _ = local.curvature
            to_ridge = np.clip(local.gradient[0] / np.abs(by_offset), -2.0, 2.0)
            fall = height[items] - local.value - local.gradient[0] * to_ridge / 2
            steepness = -side * (local.gradient[1] - cross * to_ridge)
            root = np.sqrt(2 * np.maximum(fall, 0.0))
            step = np.where(steepness > 0, (np.abs(score[items]) - root) * root / steepness, np.inf)
            step = np.clip(
                step, -distance / 2, np.minimum(distance.clip(max=1.0), _FARTHEST_LIMIT - distance)
            )
            step = np.where(np.abs(to_ridge) < _NEAR_RIDGE, step, 0.0)
            offset = offset + to_ridge - cross / np.abs(by_offset) * side * step
            distance = distance + step
            move = np.maximum(np.abs(to_ridge), np.abs(step))
            settled = move < _PROFILE_SETTLED
            result[:, items[settled]] = np.stack([offset, top[1, items] + side * distance])[:, settled]
            going = np.flatnonzero(move >= _PROFILE_SETTLED)
            if not len(going):
                break
            if len(going) < len(items):
                part = part.of_items(going)
                items, offset, distance = items[going], offset[going], distance[going]
    return surface.terms(result)
