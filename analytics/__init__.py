"""Reliability analytics on a list of numbers or a batch of items: arrays in, frozen results out, no I/O.

The names in `__all__` are the public ones; the modules behind them may change.
"""

from .life.fitting import fit
from .life.models import Exponential, Exponential2, Gamma, Lognormal, Normal, Weibull, Weibull3
from .life.pooling import compare
from .life.ranks import kaplan_meier
from .life.samples import Samples
from .life.selection import best_fit, choose
from .losses.pareto import jack_knife, pareto
from .policies.inspection import best_inspection, failure_finding, inspect_every
from .policies.overhaul import best_overhaul, overhaul_at
from .policies.policy import Burden
from .policies.replacement import (
    before_after,
    best_replacement,
    reliability_floor,
    replace_at,
    run_to_failure,
)
from .repairable.mean_cumulative import mean_cumulative
from .repairable.power_law import PowerLaw, power_law
from .repairable.trends import trend
from .systems.allocation import allocate
from .systems.diagrams import Block
from .systems.judgements import priorities

__all__ = [
    "Block",
    "Burden",
    "Exponential",
    "Exponential2",
    "Gamma",
    "Lognormal",
    "Normal",
    "PowerLaw",
    "Samples",
    "Weibull",
    "Weibull3",
    "allocate",
    "before_after",
    "best_fit",
    "best_inspection",
    "best_overhaul",
    "best_replacement",
    "choose",
    "compare",
    "failure_finding",
    "fit",
    "inspect_every",
    "jack_knife",
    "kaplan_meier",
    "mean_cumulative",
    "overhaul_at",
    "pareto",
    "power_law",
    "priorities",
    "reliability_floor",
    "replace_at",
    "run_to_failure",
    "trend",
]
