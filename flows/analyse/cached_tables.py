"""The analytics' tables that depend on no data, in the user's cache folder. Making them takes a second of each run."""

import hashlib
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import scipy
from numpy.typing import NDArray

from ..code_digest import code_digest

_DIGITS = 16


def open_cache() -> "CachedTables | None":
    """None for an account without a home."""
    try:
        root = Path(
            os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        )
    except RuntimeError:
        return None
    makers = f"{code_digest('analytics')} {np.__version__} {scipy.__version__}"
    return CachedTables(root / "wearout" / "tables" / hashlib.sha256(makers.encode()).hexdigest()[:_DIGITS])


class CachedTables:
    """A table that cannot be read or written is only worked out again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, name: str) -> NDArray[Any] | None:
        try:
            # This format has a checksum, so a damaged file cannot give wrong figures.
            with self._path(name).open("rb") as file, np.load(file) as tables:
                return np.asarray(tables["table"])
        except (BadZipFile, EOFError, KeyError, OSError, ValueError):
            return None

    def put(self, name: str, table: NDArray[Any]) -> None:
        with suppress(OSError):
            if not self._folder.exists():
                shutil.rmtree(self._folder.parent, ignore_errors=True)  # the tables of an earlier version
            self._folder.mkdir(parents=True, exist_ok=True)
            draft = self._path(uuid.uuid4().hex)  # plants that run side by side share the folder
            try:
                np.savez(draft, table=table)
                draft.replace(self._path(name))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.npz"
