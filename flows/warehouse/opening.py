"""Connecting to a DuckDB file, and telling truly why that failed."""

import os
import re
from pathlib import Path
from typing import Any

import duckdb

from .. import memory
from ..errors import BlockedError, InputError
from ..locking import WORK_FOLDER

FILE_NAME = "warehouse.duckdb"
OLDEST_CLIENT = "v1.4.0"  # the drivers of Power BI and other tools are built on older versions of DuckDB
_LEAST_THREADS = 2
_GB_PER_THREAD = 0.125  # with less, DuckDB runs out of memory where it could have spilled

# Windows words its own errors in the user's language, so only DuckDB's part of a message is relied on.
_IN_USE = re.compile(r"Could not set lock|File is already open|used by another process")
_NOT_OPENED = re.compile(r"Cannot open file|Permission denied")

Connection = duckdb.DuckDBPyConnection
Stamp = tuple[int, int, int]


def connect(path: Path, plant_folder: Path, *, read_only: bool) -> Connection:
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "python_enable_replacements": False,
        "storage_compatibility_version": OLDEST_CLIENT,
        **_limits(memory.database_gb()),
        # On the plant's own disk, because a system's temporary folder may itself be in memory.
        "temp_directory": os.fspath(plant_folder.resolve() / WORK_FOLDER / f"spill-{os.getpid()}"),
    }
    connection = duckdb.connect(os.fspath(path), read_only=read_only, config=config)
    connection.execute("set enable_progress_bar = false")
    return connection


def limit_memory(connection: Connection, gigabytes: float) -> None:
    for name, value in _limits(gigabytes).items():
        connection.execute(f"set {name} = '{value}'")


def _limits(gigabytes: float) -> dict[str, object]:
    most_threads = max(int(gigabytes / _GB_PER_THREAD), _LEAST_THREADS)
    return {"memory_limit": f"{gigabytes:.6f}GB", "threads": min(os.cpu_count() or 1, most_threads)}


def open_warehouse(path: Path, *, read_only: bool) -> Connection:
    """A plant's own file, which other programs may have open too."""
    try:
        return connect(path, path.parent, read_only=read_only)
    except duckdb.Error as error:
        raise _explained(error, path, read_only) from None


def _explained(error: duckdb.Error, path: Path, read_only: bool) -> Exception:
    if isinstance(error, duckdb.ConnectionException) or _IN_USE.search(str(error)):
        if read_only:
            return BlockedError(
                f"{path} is open for writing in another program. Close it there, and run again."
            )
        return BlockedError(f"{path} is open in another program. Close it there, and run again.")
    if _NOT_OPENED.search(str(error)):
        return BlockedError(
            f"{path} is open in another program, or this account may not use it. "
            f"Close it there or check its permissions, and run again.\n{error}"
        )
    return InputError(f"{path} cannot be opened. Restore it, or move it away to start anew.\n{error}")


def quoted(path: Path) -> str:
    """As a text in SQL, for the statements that take no parameter."""
    return "'" + os.fspath(path).replace("'", "''") + "'"


def log_of(path: Path) -> Path:
    """The write-ahead log, which holds the last commits of a program that did not close the file."""
    return path.with_name(path.name + ".wal")


def stamps(folder: Path) -> tuple[Stamp | None, Stamp | None]:
    """Of a plant's warehouse and of its log. They change whenever anything is committed."""
    return _stamp(folder / FILE_NAME), _stamp(log_of(folder / FILE_NAME))


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
