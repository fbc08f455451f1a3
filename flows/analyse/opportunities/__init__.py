"""The opportunities: reads the dated history, and writes their tables."""

from .tables import find

__all__ = ["find"]
