"""The example plants that ship in data/."""

import os
import time
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from .errors import InputError, nearest
from .plant.arrivals import QUIET_SECONDS


def copy_example(name: str, folder: Path) -> None:
    """Copy into a new folder, or complete an earlier copy. No file is overwritten, and no real plant is touched."""
    examples = {
        path.name: path for path in files("wearout.data").iterdir() if (path / "plant.toml").is_file()
    }
    if name not in examples:
        raise InputError(f'There is no example named "{name}". {nearest(name, sorted(examples))}')
    contents = dict(_files(examples[name], folder))
    is_earlier_copy = any(path.is_file() and path.read_bytes() == data for path, data in contents.items())
    if folder.exists() and not is_earlier_copy and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already holds other files. Name a new folder with --plant.")
    for path, data in contents.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            # The file is whole, so the run need not watch whether it still grows.
            written_at = time.time() - QUIET_SECONDS
            os.utime(path, (written_at, written_at))


def _files(source: Traversable, target: Path) -> Iterator[tuple[Path, bytes]]:
    for child in source.iterdir():
        if child.is_dir():
            yield from _files(child, target / child.name)
        else:
            yield target / child.name, child.read_bytes()
