"""A batch whose items follow different models."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, locate
from ..numerics.results import figure
from .distribution import Distribution, LifeModel


@dataclass(frozen=True)
class PerItem(LifeModel):
    """Each part is some items and their model; where two parts name an item, the last counts."""

    parts: tuple[tuple[IntArray, Distribution], ...]
    items: int

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.log_reliability(values))

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.log_hazard(values))

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self._each(log_reliability, lambda model, values: model.age_at(values))

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._each(hours, lambda model, values: model.mean_hours_until(values))

    @property
    def mean(self) -> FloatArray:
        return figure(self._each(np.zeros(1), lambda model, _: model.mean))

    def _each(self, values: FloatArray, curve: Callable[[LifeModel, FloatArray], FloatArray]) -> FloatArray:
        parts = [(members, model) for members, model in self.parts if len(members)]
        if self.items == 1:  # a list of ages is then that item's curve
            return curve(parts[-1][1], values) if parts else np.full(np.shape(values) or 1, np.nan)
        values = np.broadcast_to(values, (*np.shape(values)[:-1], self.items))
        result = np.full(values.shape, np.nan)
        for members, model in parts:
            result[..., members] = curve(model, values[..., members])
        return result

    def among(self, keep: BoolArray) -> "PerItem":
        """The same items, with models only for those marked."""
        parts = tuple(
            (items[keep[items]], model.take(np.flatnonzero(keep[items]))) for items, model in self.parts
        )
        return PerItem(parts, self.items)

    def take(self, items: IntArray) -> "PerItem":
        """The models of these items, in this order; an item may be named several times."""
        parts = []
        for members, model in self.parts:
            found, places = locate(members, items, self.items)
            parts.append((found, model.take(places)))
        return PerItem(tuple(parts), len(items))
