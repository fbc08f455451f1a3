"""Reliability analytics on a list of numbers or a batch of items: arrays in, frozen results out, no I/O.

The names in `__all__` are the public ones; the modules behind them may change. They are listed in `public`,
and load on first use, so that reading a plant's settings does not wait for scipy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        public = import_module(".public", __name__)
        if name != "__all__" and name not in public.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(public, name)

    def __dir__() -> list[str]:
        return import_module(".public", __name__).__all__
