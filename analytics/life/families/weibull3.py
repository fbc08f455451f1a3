"""The Weibull with a failure-free time."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import FloatArray
from ...numerics.search import least_on_grid
from ..bounds import Bounds, Envelope
from ..distribution import Distribution
from ..ranks import Points, plot_points
from ..regression import correlation
from ..samples import Samples
from . import weibull
from .family import Likeliest
from .shifted import LATEST_LOCATION, NEAREST, Shifted, ShiftedFamily

_LEADS_TRIED = 24


@dataclass(frozen=True)
class Weibull3(Shifted):
    shape: FloatArray
    scale: FloatArray
    location: FloatArray

    @property
    def unshifted(self) -> weibull.Weibull:
        return weibull.Weibull.unchecked(self.shape, self.scale)


class Weibull3Family(ShiftedFamily):
    model = Weibull3
    unshifted = weibull.FAMILY
    has_log_paper = True

    def likeliest(self, lives: Samples, plotting_positions: str = "benard") -> Likeliest:
        """The likelihood grows without end as the location nears a failure of known age, so the plot sets it."""
        location = _straightest_location(plot_points(lives, plotting_positions))
        is_first = lives.failed & (lives.hours == lives.first_failure[lives.item])
        is_bounded = lives.has_intervals & (lives.sum(is_first & ~lives.is_interval) == 0)
        return Likeliest(self.likeliest_at(lives, self.likeliest_location(lives, is_bounded, location)), None)

    def paper(
        self, model: Distribution, hours: FloatArray, share: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return self.unshifted.paper(model, hours - model.parameters["location"], share)

    def regress(self, points: Points, on_x: bool) -> Distribution:
        location = _straightest_location(points)
        failures = points.failures
        since = replace(points, failures=failures.with_hours(failures.hours - location[failures.item]))
        return self.shift(self.unshifted.regress(since, on_x), location)

    def bounds(self, lives: Samples, estimate: Distribution, likeliest: Likeliest, level: float) -> Bounds:
        """The widest over its own location, zero, and one just before the first failure."""
        own = self.bounds_at(lives, estimate, estimate.parameters["location"], level)
        others = tuple(
            self.bounds_at(lives, estimate, share * lives.first_failure, level)
            for share in (0, LATEST_LOCATION)
        )
        return Envelope(**vars(own), others=others)


def _straightest_location(points: Points) -> FloatArray:
    """The age, from zero to the first failure, from which the failures lie straightest on Weibull paper."""
    failures = points.failures
    first = failures.smallest(failures.hours)
    later = failures.hours - first[failures.item]
    y = weibull.FAMILY.paper_scale(points.share)

    def crookedness(log_lead: FloatArray) -> FloatArray:
        """The lead is how long before the first failure the location lies."""
        return -correlation(failures, np.log(later + np.exp(log_lead)[failures.item]), y)

    shortest = NEAREST * np.minimum(first, failures.largest(later))
    lead = np.exp(least_on_grid(crookedness, np.linspace(np.log(shortest), np.log(first), _LEADS_TRIED)))
    return np.where(lead > first * (1 - NEAREST), 0.0, np.minimum(first - lead, np.nextafter(first, 0)))


FAMILY = Weibull3Family()
