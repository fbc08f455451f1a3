"""Reading a warehouse, and changing it through a draft that takes its place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

import duckdb

from .. import memory
from ..errors import BlockedError, InputError
from ..locking import WORK_FOLDER, locked
from ..replacing import put_in_place, sync_file
from . import formats
from .opening import FILE_NAME, Stamp, connect, log_of, open_warehouse, stamps
from .tables import Warehouse

_CAN_REPLACE_OPEN_FILE = os.name != "nt"


class _Draft:
    """A copy of the warehouse, made when it is first needed. Each step is one transaction on it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.original = folder / FILE_NAME
        self.path = folder / WORK_FOLDER / "draft" / FILE_NAME
        self.has_changes = False
        self._format: int | None = None  # until the copy is made
        self._guard = ExitStack()  # keeps other programs from writing what the swap would lose
        self._as_copied: tuple[Stamp | None, Stamp | None] = (None, None)

    @contextmanager
    def transaction(self) -> Iterator[Warehouse]:
        try:
            if self._format is None:
                self._format = self._start()
            with connect(self.path, self.folder, read_only=False) as connection:
                connection.execute("begin")
                formats.migrate(connection, self._format)
                tables = Warehouse(connection)
                tables.fit_memory()
                yield tables
                connection.execute("commit; checkpoint")
        except duckdb.OutOfMemoryException:
            raise BlockedError(
                f"This plant needs more memory, or more free disk space. {memory.how_to_get_more()}"
            ) from None
        except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
            self.has_changes = False  # the draft may be damaged, so earlier steps are dropped with it
            raise BlockedError(
                f"{self.original} could not be written, and is as it was. Is the disk full?\n{error}"
            ) from None
        self._format = formats.current_format()
        self.has_changes = True

    def replace_original(self) -> None:
        if not self.has_changes:
            return
        sync_file(self.path)  # the slow part, while the guard still holds
        if not _CAN_REPLACE_OPEN_FILE:
            self._guard.close()
        # Locks do not work on every network drive, and a file that did not exist could not be locked.
        if stamps(self.folder) != self._as_copied:
            raise BlockedError(
                f"Another program changed {self.original} during this run. Its changes are kept. Run again."
            )
        put_in_place(self.path, self.original)

    def discard(self) -> None:
        self._guard.close()
        shutil.rmtree(self.path.parent, ignore_errors=True)

    def _start(self) -> int:
        """Make the copy. Returns its format, which is 0 for a new warehouse."""
        self.discard()  # a killed run may have left one
        self.path.parent.mkdir()
        if not self.original.exists():
            _set_orphan_log_aside(self.original)
            return 0
        _take_in_log(self.original)
        connection = self._guard.enter_context(open_warehouse(self.original, read_only=True))
        version = formats.format_of(connection, self.original)
        self._as_copied = stamps(self.folder)
        if log_of(self.original).exists():
            raise BlockedError(f"Another program is writing {self.original}. Close it there, and run again.")
        # Closing any descriptor of a file drops the process's lock on it, so this one stays open too.
        source = self._guard.enter_context(self.original.open("rb"))
        with self.path.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        if not formats.suits_older_clients(connection):
            formats.rewrite_for_older_clients(self.path, self.folder)
        shutil.copymode(self.original, self.path)
        return version


def _take_in_log(path: Path) -> None:
    """Move a user's last commits from the log into the file, so that the swap concerns one file alone."""
    if not log_of(path).exists():
        return
    with open_warehouse(path, read_only=True) as connection:
        formats.format_of(connection, path)
    with open_warehouse(path, read_only=False) as connection:
        connection.execute("checkpoint")


def _set_orphan_log_aside(path: Path) -> None:
    """The log of a warehouse that was moved away must not be replayed on a new one."""
    if log_of(path).exists():
        log_of(path).replace(path.with_name(f"{path.name}.old.wal"))


_CURRENT: ContextVar[_Draft | None] = ContextVar("draft", default=None)


def _draft_of(folder: Path) -> _Draft | None:
    draft = _CURRENT.get()
    return draft if draft and draft.folder.resolve() == folder.resolve() else None


@contextmanager
def one_draft(folder: Path) -> Iterator[_Draft]:
    """The changes within share one copy. Those that succeeded take effect at the end, even if a later one fails."""
    if draft := _draft_of(folder):
        yield draft
        return
    with locked(folder), ExitStack() as stack:
        draft = _Draft(folder)
        stack.callback(draft.discard)
        stack.callback(_CURRENT.reset, _CURRENT.set(draft))
        try:
            yield draft
        except Exception:
            draft.replace_original()
            raise
        draft.replace_original()


@contextmanager
def changing(folder: Path, *, create: bool) -> Iterator[Warehouse]:
    """Open a plant's warehouse, new or migrated, for changes that all take effect or none."""
    if not create and _changed_draft(folder) is None:
        _existing(folder)
    with one_draft(folder) as draft, draft.transaction() as tables:
        yield tables


@contextmanager
def reading(folder: Path, *, may_write_files: bool = False) -> Iterator[Warehouse]:
    """Open a plant's warehouse so that no statement can change it or, unless allowed, any other file."""
    if path := _changed_draft(folder):
        connection = connect(path, folder, read_only=True)
    else:
        path = _existing(folder)
        connection = open_warehouse(path, read_only=True)
    with connection:
        formats.format_of(connection, path)
        if not may_write_files:
            connection.execute("set enable_external_access = false; set lock_configuration = true")
        yield Warehouse(connection)


def _changed_draft(folder: Path) -> Path | None:
    draft = _draft_of(folder)
    return draft.path if draft and draft.has_changes else None


def _existing(folder: Path) -> Path:
    if not (folder / FILE_NAME).exists():
        raise InputError(
            f"There is no warehouse in {folder}. Load a log with `wearout ingest FILE`, "
            "or name the plant's folder with --plant."
        )
    return folder / FILE_NAME
