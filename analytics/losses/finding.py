"""What a kind of opportunity finds, and what defines a kind."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..numerics.arrays import FloatArray, IntArray
from .chance import Allowance
from .ledger import Ledger
from .units import Scope

Measure = Literal["failures", "hours", "cost"]


@dataclass(frozen=True)
class Significance:
    p: float
    limit: float  # that p had to pass
    tests: int  # among which it was picked


@dataclass(frozen=True)
class Finding:
    """Its sizes are as measured. Where it has failures, the hours and the cost follow from those behind it."""

    form: str  # a kind may have several, each with its own words
    scope: Scope
    items: IntArray
    since_day: float
    significance: Significance
    behind: IntArray  # the failures that show it
    facts: Mapping[str, float]  # the counts that its sentences quote
    failures_per_year: float = np.nan  # negative for a change for the better
    explained_share: FloatArray | float = 0.0  # of what is left of each failure behind it
    hours_per_year: float = np.nan
    cost_per_year: float = np.nan
    jobs_behind: IntArray = field(default_factory=lambda: np.zeros(0, dtype=np.int64))


@dataclass(frozen=True)
class Kind:
    name: str
    find: Callable[
        [Ledger, Allowance], Iterator[Finding]
    ]  # each finding is booked before the next is asked for
    forms: tuple[str, ...]
    # Its part of the allowance for false findings. A kind that is hard to tell from chance needs more.
    allowance_weight: float = 1.0
    followed_by: Measure = "failures"  # what should fall, once the plant has acted on it
    has_onset: bool = False  # it begins on a day, and is not just measured from one
