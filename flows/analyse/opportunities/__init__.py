"""The opportunities: reads the dated history, and writes their tables."""

from .log import read_log
from .tables import find

__all__ = ["find", "read_log"]
