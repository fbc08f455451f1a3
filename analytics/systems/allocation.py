"""Sharing a system's reliability target among its blocks at the least effort (Mettas)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import FloatArray, as_floats
from .diagrams import Block

_FARTHEST = 1e12


@dataclass(frozen=True)
class Allocation:
    """One value per block; NaN where the target cannot be reached."""

    reliability: FloatArray
    effort: FloatArray  # 1 for a block left as it is


def allocate(
    system: Block, target: float, today: ArrayLike, feasibility: ArrayLike, most: ArrayLike = 1.0
) -> Allocation:
    """Minimise the sum of exp((1 - feasibility) (R - today) / (most - R)), with the system reaching the target."""
    from scipy import optimize  # slow to import, and seldom needed

    least = as_floats(today)
    hardness, room = 1 - as_floats(feasibility), np.maximum(as_floats(most) - least, 0.0)
    if np.any((hardness <= 0) | (hardness > 1)):
        raise ValueError("A feasibility is at least 0 and below 1")

    def raised(stretch: FloatArray) -> FloatArray:
        """A block's stretch is (R - today) / (most - R)."""
        return least + room * stretch / (1 + stretch)

    def reaching(direction: FloatArray) -> FloatArray:
        factor = _least_enough(
            lambda at: bool(system.reliability(raised(direction * at)) >= target), _FARTHEST
        )
        return direction * factor

    def log_effort(stretch: FloatArray) -> float:
        return float(special.logsumexp(hardness * stretch))

    even = reaching((room > 0) / hardness)
    if not even.any() or np.isnan(even).any():
        best = even
    else:
        # Blocks in parallel can make several minima, so the search also starts with each block in the lead.
        starts = [even, *(reaching(even * (0.02 + lead)) for lead in np.eye(len(least))[:20])]
        unit, odds = even.max(), target * (1 - target)
        constraint = {
            "type": "ineq",
            "fun": lambda at: (system.reliability(raised(at * unit)) - target) / odds,
            "jac": lambda at: system.birnbaum(raised(at * unit)) * room / (1 + at * unit) ** 2 * unit / odds,
        }
        found = [
            optimize.minimize(  # type: ignore[call-overload]
                lambda at: log_effort(at * unit) / unit,
                start / unit,
                jac=lambda at: hardness * special.softmax(hardness * at * unit),
                bounds=[(0, None)] * len(least),
                constraints=constraint,
                method="SLSQP",
                options={"ftol": 1e-15, "maxiter": 300},
            ).x
            for start in starts
            if np.isfinite(start).all()
        ]
        reached = [reaching(np.maximum(each, 0.0) * (room > 0)) for each in found]
        best = min((each for each in [even, *reached] if np.isfinite(each).all()), key=log_effort)
    with np.errstate(over="ignore"):
        return Allocation(raised(best), np.exp(hardness * best))


def item_shares(block: Block, today: FloatArray, needed: float) -> FloatArray:
    """Each item closes the same part of its gap to 1: the least part with which the block reaches what is needed."""
    part = _least_enough(
        lambda at: bool(block.reliability(today + (1 - today) * at) >= needed * (1 - 1e-12)), 1.0
    )
    return today + (1 - today) * part


def _least_enough(is_enough: Callable[[float], bool], most: float) -> float:
    """From 0 to `most`, by bisection in logarithms; NaN if even that is too little."""
    if is_enough(0.0) or not is_enough(most):
        return 0.0 if is_enough(0.0) else np.nan
    low, high = 1e-18, most
    for _ in range(60):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
