"""Moved to `asking.starter`."""

from pathlib import Path

from .asking import starter


def write_starter(folder: Path, log: Path | None) -> Path:
    return starter.write_starter(folder, [log] if log else []).path
