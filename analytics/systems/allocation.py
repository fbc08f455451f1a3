"""Sharing a system's reliability target among its blocks at the least effort (Mettas)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import FloatArray, as_floats, shares
from ..numerics.results import Result
from .diagrams import Block

_FARTHEST = 1e12
_NEAREST = 1e-18
_MOST_LEADS = 20
_FOLLOWERS_SHARE = 0.02  # of the leading block's stretch, at the start of a search


@dataclass(frozen=True)
class Allocation(Result):
    """One value per block; NaN where the target cannot be reached."""

    reliability: FloatArray
    effort: FloatArray  # 1 for a block left as it is


def allocate(
    system: Block, target: float, today: ArrayLike, feasibility: ArrayLike, most: ArrayLike = 1.0
) -> Allocation:
    """Minimise the sum of exp((1 - feasibility) (R - today) / (most - R)), with the system reaching the target."""
    from scipy import optimize  # slow to import, and seldom needed

    shares(target, "A target")
    least = shares(today, "A reliability")
    room = np.maximum(shares(most, "A reliability") - least, 0.0)
    hardness = 1 - as_floats(feasibility)
    if np.any((hardness <= 0) | (hardness > 1)):
        raise ValueError("A feasibility is at least 0 and below 1")

    def raised(stretch: FloatArray) -> FloatArray:
        """A block's stretch is (R - today) / (most - R)."""
        return np.clip(least + room * stretch / (1 + stretch), 0.0, 1.0)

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
        leads = np.eye(len(least))[:_MOST_LEADS]
        starts = [even, *(reaching(even * (_FOLLOWERS_SHARE + lead)) for lead in leads)]
        unit = even.max()
        odds = target * (1 - target)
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
    if is_enough(0.0):
        return 0.0
    if not is_enough(most):
        return np.nan
    low, high = _NEAREST, most
    for _ in range(60):
        middle = (low * high) ** 0.5
        if is_enough(middle):
            high = middle
        else:
            low = middle
    return high
