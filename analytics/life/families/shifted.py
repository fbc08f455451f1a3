"""What the families with a failure-free time share. Nothing fails before the parameter `location`."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray
from ...numerics.search import least_on_grid
from ..bounds import CUBE_ROOT_HAZARD, Bounds
from ..distribution import Distribution
from ..goodness import Goodness
from ..likelihood import log_likelihood
from ..samples import Samples
from .family import Family

LATEST_LOCATION = 0.99  # as a share of the first failure, for bounds that must allow for any location
NEAREST = 1e-6  # as a share of the first failure: how near a search comes to it, and to zero
_LOCATION_SHARES = np.linspace(0.0, 1 - NEAREST, 12)[:, np.newaxis]


@dataclass(frozen=True)
class Shifted(Distribution):
    """A model moved along the time axis."""

    signed = ("location",)

    @property
    @abstractmethod
    def unshifted(self) -> Distribution:
        """The model of the time since the location."""

    @property
    def _location(self) -> FloatArray:
        return self.parameters["location"]

    def _since(self, hours: FloatArray) -> FloatArray:
        return np.maximum(hours - self._location, 0.0)

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self.unshifted.log_reliability(self._since(hours))

    def log_density(self, hours: FloatArray) -> FloatArray:
        return np.where(hours < self._location, -np.inf, self.unshifted.log_density(self._since(hours)))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self._location + self.unshifted.age_at(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        safe_hours = np.minimum(hours, np.maximum(self._location, 0.0))
        until = self.unshifted.mean_hours_until
        return safe_hours + until(self._since(hours)) - until(self._since(np.zeros(1)))

    @property
    def mean(self) -> FloatArray:
        return self._location + self.unshifted.mean


class ShiftedFamily(Family):
    """Its paper and its tests are those of another family, on the time since the location."""

    unshifted: Family

    def shift(self, model: Distribution, location: FloatArray) -> Distribution:
        return self.model.unchecked(*model.parameters.values(), location)

    def likeliest_at(self, lives: Samples, location: FloatArray) -> Distribution:
        return self.shift(self.unshifted.likeliest(lives.since(location)).model, location)

    def likeliest_location(self, lives: Samples, wanted: BoolArray, otherwise: FloatArray) -> FloatArray:
        """From zero to the first failure, for the items wanted. It needs a likelihood that stays finite there."""
        items = np.flatnonzero(wanted)
        if not len(items):
            return otherwise
        part = lives.of_items(items)

        def loss(location: FloatArray) -> FloatArray:
            with np.errstate(all="ignore"):  # some locations have no fit
                return np.nan_to_num(-log_likelihood(part, self.likeliest_at(part, location)), nan=np.inf)

        location = otherwise.copy()
        best = least_on_grid(loss, _LOCATION_SHARES * part.first_failure, steps=30)
        location[items] = np.where(best < NEAREST * part.first_failure, 0.0, best)
        return location

    def bounds_at(self, lives: Samples, estimate: Distribution, location: FloatArray, level: float) -> Bounds:
        """As if the location were known."""
        since = lives.since(location)
        likeliest = self.unshifted.likeliest(since)
        bounds = self.unshifted.bounds(since, likeliest.model, likeliest, level)
        pairs = tuple((self.shift(low, location), self.shift(high, location)) for low, high in bounds.pairs)
        return Bounds(estimate, self.shift(bounds.middle, location), pairs, hazard_scale=CUBE_ROOT_HAZARD)

    def goodness(self, lives: Samples, likeliest: Distribution) -> Goodness:
        since = lives.since(likeliest.parameters["location"])
        return self.unshifted.goodness(since, self.unshifted.likeliest(since).model)
