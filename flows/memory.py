"""How much memory a run plans to use, and giving back what it no longer needs."""

import ctypes
import gc
import math
import os
import sys
from pathlib import Path

from .errors import InputError

VARIABLE = "WEAROUT_MEMORY_GB"
_MOST_BY_DEFAULT_GB = 3.0
_SHARE_OF_MACHINE = 0.5  # the rest is for the user's other programs
_DATABASE_SHARE = 0.5  # polars and numpy need the rest
_DATABASE_LEAST_GB = 1.0  # with less, it stores a wide table on one core only
_DATABASE_GB_PER_ROW = 0.15 / 1_000_000
_READING_TIMES_SIZE = 10  # measured on CSV
_MOST_HEAPS_OPTION = -8  # M_ARENA_MAX of malloc.h
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def budget_gb(plants: int = 1) -> float:
    """For each of so many plants that run side by side."""
    if (stated_gb := _stated_gb()) is not None:
        return stated_gb / plants
    return min(_MOST_BY_DEFAULT_GB, _machine_gb() * _SHARE_OF_MACHINE / plants)


def database_gb(log_rows: int | None = None) -> float:
    """DuckDB fills whatever it is given, so unless the user has chosen, it gets what so many rows need."""
    most_gb = budget_gb() * _DATABASE_SHARE
    if log_rows is None or _stated_gb() is not None:
        return most_gb
    return min(most_gb, _DATABASE_LEAST_GB + log_rows * _DATABASE_GB_PER_ROW)


def drop_young_garbage() -> None:
    """Quick enough to be done often."""
    gc.collect(generation=0)


def release() -> None:
    """After work on long columns. The command seldom collects garbage, and glibc keeps what has been freed."""
    gc.collect()
    if glibc := _glibc():
        glibc.malloc_trim(0)


def share_one_heap() -> None:
    """Or else glibc gives each thread a heap, and what one has freed is of no use to the next."""
    if glibc := _glibc():
        glibc.mallopt(_MOST_HEAPS_OPTION, 1)


def _glibc() -> ctypes.CDLL | None:
    library = ctypes.CDLL(None) if sys.platform == "linux" else None
    return library if hasattr(library, "gnu_get_libc_version") else None


def warning_for_file(name: str, size_bytes: int) -> str | None:
    """A file is read whole, because all its rows together settle how its dates and numbers are written."""
    needed_gb = size_bytes * _READING_TIMES_SIZE / 1e9
    if needed_gb <= budget_gb():
        return None
    return (
        f"{name} has {size_bytes / 1e6:,.0f} MB. Reading it takes about {needed_gb:,.1f} GB of memory. "
        "If the machine has less, split it into one file for each year."
    )


def how_to_get_more() -> str:
    return f"Set the environment variable {VARIABLE} to {2 * budget_gb():g} or more, and try again."


def _stated_gb() -> float | None:
    if not (text := os.environ.get(VARIABLE)):
        return None
    try:
        gigabytes = float(text)
    except ValueError:
        gigabytes = math.nan
    if not 0 < gigabytes < math.inf:
        raise InputError(f'{VARIABLE} cannot be "{text}". Give a number of gigabytes, such as 4.')
    return gigabytes


def _machine_gb() -> float:
    import psutil

    sizes = [psutil.virtual_memory().total]
    for path in map(Path, _CONTAINER_LIMITS):
        if path.is_file() and (limit := path.read_text().strip()).isdigit():
            sizes.append(int(limit))
    return float(min(sizes)) / 1e9
