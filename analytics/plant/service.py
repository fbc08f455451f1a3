"""How old each unit was when its record began, and when it was overhauled."""

from dataclasses import dataclass

import numpy as np

from ..life.samples import Samples, events
from ..numerics.arrays import BoolArray, FloatArray


@dataclass(frozen=True)
class Service:
    """One value per unit. Times are on the clock of its failures."""

    entry_hours: FloatArray  # from when it was watched; only a history of ages starts after zero
    age_at_start_hours: FloatArray  # its age at zero on that clock; NaN if unknown
    is_original: BoolArray  # it was not renewed before then
    replacements: Samples  # planned ones, and overhauls
    is_named_overhaul: BoolArray  # per replacement: its order calls it an overhaul

    @classmethod
    def from_new(cls, units: int) -> "Service":
        none = events(np.zeros(0, np.int64), np.zeros(0), units)
        return cls(np.zeros(units), np.zeros(units), np.ones(units, np.bool_), none, np.zeros(0, np.bool_))
