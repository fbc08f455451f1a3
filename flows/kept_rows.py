"""The files in which slow SQL models are kept between runs. They may be deleted at any time between two runs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .locking import WORK_FOLDER
from .replacing import replacing

_KEY_DIGITS = 24  # Windows limits the length of a path
_LAST_BYTES = b"PAR1"  # of every Parquet file


@dataclass(frozen=True)
class KeptRows:
    """Each model has at most one file, whose name holds the key under which it was made."""

    folder: Path
    key: str

    @classmethod
    def of(cls, plant_folder: Path, digest: str) -> "KeptRows":
        """The digest is that of all that the models depend on."""
        return cls(plant_folder.resolve() / WORK_FOLDER / "history", digest[:_KEY_DIGITS])

    def path(self, model: str) -> Path:
        """A Parquet file, named so that a tool which looks for exported tables does not take it for one."""
        return self.folder / f"{model}.{self.key}.rows"

    def models(self) -> set[str]:
        """Those that have a whole file under this key."""
        paths = self.folder.glob(self.path("*").name)
        return {path.name.partition(".")[0] for path in paths if _is_whole(path)}

    @contextmanager
    def writing(self, model: str) -> Iterator[Path]:
        for outdated in self.folder.glob(f"{model}.*"):
            outdated.unlink()
        with replacing(self.path(model)) as draft:
            yield draft


def _is_whole(path: Path) -> bool:
    """A copy of the plant's folder may have broken off."""
    try:
        with path.open("rb") as file:
            file.seek(-len(_LAST_BYTES), os.SEEK_END)
            return file.read() == _LAST_BYTES
    except OSError:
        return False
