"""Finds the widest true statement: one finding for a class whose members all show it, not one for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray
from .chance import Allowance
from .finding import Significance
from .ledger import Ledger
from .log import NONE
from .units import Scope, Units

_APART_DEVIATIONS = 3.0


@dataclass(frozen=True)
class Tests:
    """One value per unit."""

    p: FloatArray  # NaN where there is too little to test, and 1 where the effect is too small to matter
    effect: FloatArray  # the logarithm of a ratio
    error: FloatArray  # its standard error


Measured = TypeVar("Measured", bound=Tests)


@dataclass(frozen=True)
class Hit(Generic[Measured]):
    scope: Scope
    items: IntArray
    tests: Measured
    unit: int  # its place in `tests`
    significance: Significance


def significant(p: FloatArray, allowance: Allowance) -> dict[int, Significance]:
    """The units that pass, by their place."""
    tests = int(np.isfinite(p).sum())
    limit = allowance.limit(p, tests)
    return {int(unit): Significance(float(p[unit]), limit, tests) for unit in np.flatnonzero(p <= limit)}


def search(
    ledger: Ledger,
    scopes: Sequence[Scope],
    measure: Callable[[Units], Measured],
    is_eligible: BoolArray,
    allowance: Allowance,
) -> list[Hit[Measured]]:
    """Tests the scopes from the narrowest to the widest.

    A wide unit must pass without its members that have passed alone, or have most of its members pass. It then
    takes them in, but for those that differ from it.
    """
    all_units = [ledger.units(scope).only(is_eligible & ledger.is_open) for scope in scopes]
    all_units = [units for units in all_units if units.sizes.any()]
    hits: list[Hit[Measured]] = []
    # A scope of many units needs more of the allowance than a scope of one.
    weights = [np.count_nonzero(units.sizes) ** 0.25 for units in all_units]
    for units, weight in zip(all_units, weights, strict=True):
        hits = _widened(hits, units, measure, allowance / (sum(weights) / weight))
    return hits


def _widened(
    hits: list[Hit[Measured]], units: Units, measure: Callable[[Units], Measured], allowance: Allowance
) -> list[Hit[Measured]]:
    is_free = _is_free(hits, len(units.of_item))
    rest = measure(units.only(is_free))
    passed = significant(rest.p, allowance)
    homes = [_home(hit, units) for hit in hits]
    hits_inside = np.bincount([home for home in homes if home != NONE], minlength=units.count)
    is_crowded = (hits_inside >= 2) & (units.only(is_free).sizes < units.sizes / 2)
    if not any(home in passed or is_crowded[home] for home in homes if home != NONE):
        free = units.only(is_free)
        return hits + [
            Hit(units.scope, free.members(unit), rest, unit, each) for unit, each in passed.items()
        ]

    whole = measure(units)
    effects = np.where(is_crowded, whole.effect, rest.effect)
    is_taken_in = [
        home != NONE and (home in passed or is_crowded[home]) and _agrees(hit, effects[home])
        for hit, home in zip(hits, homes, strict=True)
    ]
    apart = [hit for hit, is_taken in zip(hits, is_taken_in, strict=True) if not is_taken]
    joined_units = units.only(_is_free(apart, len(is_free)))
    joined = measure(joined_units)
    taken = np.bincount(np.array(homes)[is_taken_in], minlength=units.count)
    wider = {
        unit: each
        for unit, each in significant(joined.p, allowance).items()
        if unit in passed or taken[unit] >= 2
    }
    kept = [
        hit
        for hit, home, is_taken in zip(hits, homes, is_taken_in, strict=True)
        if not (is_taken and home in wider)
    ]
    return kept + [
        Hit(units.scope, joined_units.members(unit), joined, unit, each) for unit, each in wider.items()
    ]


def _is_free(hits: list[Hit[Measured]], item_count: int) -> BoolArray:
    is_free = np.ones(item_count, dtype=np.bool_)
    for hit in hits:
        is_free[hit.items] = False
    return is_free


def _home(hit: Hit[Measured], units: Units) -> int:
    """The unit that holds all of its items, if there is one."""
    homes = units.of_item[hit.items]
    return int(homes[0]) if np.all(homes == homes[0]) else NONE


def _agrees(hit: Hit[Measured], effect: float) -> bool:
    own = hit.tests.effect[hit.unit]
    return bool(own * effect >= 0 and abs(own - effect) <= _APART_DEVIATIONS * hit.tests.error[hit.unit])
