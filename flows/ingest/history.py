"""Moved to `flows.history`."""

from ..history import prepare, publish, stage

__all__ = ["prepare", "publish", "stage"]
