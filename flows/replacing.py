"""Writing a file so that it is whole or not there at all."""

import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .errors import BlockedError

_WAITS_SECONDS = (0.1, 0.3, 0.6)  # on Windows, a virus scanner holds a new file for a moment


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a draft to write, which takes the file's place unless an error comes first."""
    with _drafting(path) as draft:
        yield draft
        put_in_place(draft, path)


@contextmanager
def replacing_together(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Gives a draft for each path. All are replaced, in this order, or none is.

    A file whose draft is not written is removed. Put the largest last, as the others are copied to be safe.
    """
    with ExitStack() as cleanup:
        drafts = [cleanup.enter_context(_drafting(path)) for path in paths]
        yield drafts
        with ExitStack() as undo:
            for draft, path in zip(drafts, paths, strict=True):
                earlier = cleanup.enter_context(_drafting(path, "earlier"))
                if path.exists() and path != paths[-1]:
                    shutil.copy2(path, earlier)
                _replace_or_remove(draft, path)
                undo.callback(_replace_or_remove, earlier, path)
            undo.pop_all()


def put_in_place(draft: Path, path: Path) -> None:
    """The data reach the disk before the name does, so that a power cut cannot leave a hollow file."""
    sync_file(draft)
    _when_free(path, lambda: draft.replace(path))
    _sync_folder(path.parent)


def sync_file(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """So that the new name survives a power cut. Windows and some network drives cannot do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _drafting(path: Path, suffix: str = "draft") -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{suffix}")
    draft.unlink(missing_ok=True)  # a killed run may have left one
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _replace_or_remove(draft: Path, path: Path) -> None:
    if draft.exists():
        put_in_place(draft, path)
    elif path.exists():
        _when_free(path, path.unlink)


def _when_free(path: Path, change: Callable[[], object]) -> None:
    """Windows refuses to replace or remove a file that a program has open."""
    for wait_seconds in (0, *_WAITS_SECONDS):
        time.sleep(wait_seconds)
        with suppress(PermissionError):
            change()
            return
    raise BlockedError(
        f"{path} is open in another program, or is read-only, so it is left as it was. "
        "Close it there, and run again."
    )
