"""A plant's folder, with its settings and registers read and checked."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from ..errors import InputError
from ..tabular import text
from . import registers
from .settings import Settings
from .settings_file import read_settings

_NOT_LOGS = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Plant:
    folder: Path
    settings: Settings
    items: pl.DataFrame
    meters: pl.DataFrame
    corrections: pl.DataFrame

    @classmethod
    def open(cls, folder: Path, warn: Callable[[str], None] = lambda _: None) -> "Plant":
        """A folder that does not exist yet is a plant with no settings."""
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. --plant takes the plant's folder.")
        settings = read_settings(folder)
        items, meters, corrections = (
            registers.read_register(folder, register, settings, warn)
            for register in (registers.ITEMS, registers.METERS, registers.CORRECTIONS)
        )
        _check_items(items)
        return cls(folder, settings, items, meters, corrections)

    @property
    def name(self) -> str:
        return self.settings.name or self.folder.resolve().name

    def inbox(self) -> list[Path]:
        """Its files, without the hidden ones and the lock files of office programs."""
        inbox = self.folder / "inbox"
        return sorted(
            path
            for path in inbox.rglob("*")
            if path.is_file()
            and path.name.lower() not in _NOT_LOGS
            and not any(part.startswith((".", "~$")) for part in path.relative_to(inbox).parts)
        )


def _check_items(items: pl.DataFrame) -> None:
    first_row = pl.col("row").first().over(text.name_key(pl.col("asset")), text.name_key(pl.col("component")))
    for line in (
        items.with_columns(first=first_row).filter(pl.col("row") != pl.col("first")).head(1).to_dicts()
    ):
        raise InputError(
            f"{line['file']}, row {line['row']}: row {line['first']} is about the same item. Join them."
        )
    for line in items.filter(pl.col("retired") <= pl.col("in_service")).head(1).to_dicts():
        raise InputError(
            f"{line['file']}, row {line['row']}: retired is not after in_service. Correct one of them."
        )
