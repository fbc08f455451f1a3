"""The exponential with a failure-free time."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import FloatArray, divide, pick
from .. import regression
from ..bounds import CUBE_ROOT_HAZARD, Bounds, gamma_points, limit_shares, one_term_at_a_time
from ..distribution import Distribution
from ..ranks import Points
from ..samples import Samples
from . import exponential
from .family import Likeliest
from .shifted import LATEST_LOCATION, Shifted, ShiftedFamily


@dataclass(frozen=True)
class Exponential2(Shifted):
    scale: FloatArray
    location: FloatArray

    @property
    def unshifted(self) -> exponential.Exponential:
        return exponential.Exponential.unchecked(self.scale)


class Exponential2Family(ShiftedFamily):
    model = Exponential2
    unshifted = exponential.FAMILY

    def likeliest(self, lives: Samples, plotting_positions: str = "benard") -> Likeliest:
        """Where the failures' ages are known, the location is the first of them."""
        location = self.likeliest_location(lives, lives.has_intervals, lives.first_failure)
        scale = divide(_watched_since(lives, location), lives.failures)
        if lives.has_intervals.any():
            scale = np.where(lives.has_intervals, exponential.mean_life(lives.since(location)), scale)
        return Likeliest(Exponential2.unchecked(scale, location), None)

    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return self.unshifted.paper(model, hours, share)

    def regress(self, points: Points, on_x: bool) -> Distribution:
        failures = points.failures
        hazard = -np.log1p(-points.share)
        location, _ = regression.line(failures, failures.hours, hazard, on_x)
        # No life may end before the location, or begin before zero.
        location = np.clip(location, 0.0, failures.smallest(failures.hours))
        since = failures.hours - location[failures.item]
        return Exponential2.unchecked(
            regression.slope_through_origin(failures, since, hazard, on_x), location
        )

    def bounds(self, lives: Samples, estimate: Distribution, likeliest: Likeliest, level: float) -> Bounds:
        middle, pairs = _limits_from_first_failure(lives, level)
        if lives.has_intervals.any():
            # The first failure's age is not known, so the location may be anything before it was found.
            known = self.bounds_at(lives, estimate, likeliest.model.parameters["location"], level)
            early, late = (
                self.likeliest_at(lives, share * lives.first_failure) for share in (0, LATEST_LOCATION)
            )
            middle = pick(lives.has_intervals, known.middle, middle)
            pairs = tuple(
                (pick(lives.has_intervals, found[0], exact[0]), pick(lives.has_intervals, found[1], exact[1]))
                for found, exact in zip((*known.pairs, (early, late)), pairs, strict=True)
            )
        return Bounds(estimate, middle, pairs, hazard_scale=CUBE_ROOT_HAZARD, has_linear_ages=True)


def _watched_since(lives: Samples, age_hours: FloatArray) -> FloatArray:
    start = np.maximum(lives.entry_hours, age_hours[lives.item])
    return lives.sum(np.maximum(lives.hours - start, 0.0))


def _limits_from_first_failure(
    lives: Samples, level: float
) -> tuple[Distribution, tuple[tuple[Distribution, Distribution], ...]]:
    first = lives.first_failure
    later_failures = lives.failures - 1
    total = _watched_since(lives, first)
    scale = total / gamma_points(later_failures, level)
    at_risk = lives.sum((lives.hours >= first[lives.item]) & (lives.entry_hours < first[lives.item]))
    # How long before the first failure the location lies.
    lead = divide(total, at_risk) * (limit_shares(level) ** -divide(1.0, later_failures) - 1)
    location = np.maximum(first - lead, 0.0)
    return one_term_at_a_time(
        lambda scale_row, location_row: Exponential2.unchecked(scale[scale_row], location[location_row])
    )


FAMILY = Exponential2Family()
