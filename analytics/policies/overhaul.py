"""Overhaul at an interval, with minimal repair in between."""

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import as_floats, divide
from ..repairable.power_law import PowerLaw
from .policy import Burden, Policy


def overhaul_at(process: PowerLaw, interval_hours: ArrayLike) -> Policy:
    """An overhaul makes it as good as new; a repair between two leaves it as old as it was."""
    hours = as_floats(interval_hours) + 0 * process.shape
    finite = np.where(np.isinf(hours), np.nan, hours)
    return Policy(hours, 1 / finite, process.expected_failures(finite) / finite)


def best_overhaul(process: PowerLaw, burden: Burden) -> Policy:
    """The interval is inf, and the rates NaN, where failures do not come faster with age."""
    burden.check()
    failures = divide(burden.planned, (process.shape - 1) * burden.failure)  # in one cycle
    with np.errstate(over="ignore"):
        hours = process.scale * failures ** (1 / process.shape)
    return overhaul_at(process, np.where(process.shape <= 1, np.inf, hours))
