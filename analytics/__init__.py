"""Reliability analytics on batches of items: arrays in, frozen results out, no I/O.

The names in `__all__` are the public ones; the modules behind them may change.
"""

from .fitting import choose, fit
from .life import Exponential, Lognormal, Normal, Weibull
from .policies import Burden, before_after, best_replacement, replace_at, run_to_failure
from .samples import Samples
from .trends import trend

__all__ = [
    "Burden",
    "Exponential",
    "Lognormal",
    "Normal",
    "Samples",
    "Weibull",
    "before_after",
    "best_replacement",
    "choose",
    "fit",
    "replace_at",
    "run_to_failure",
    "trend",
]
