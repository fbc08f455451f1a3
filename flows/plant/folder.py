"""A plant's folder, with its settings and registers read and checked."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import polars as pl

from ..errors import InputError
from . import known_models, lookup, registers
from .diagram import Node, read_blocks
from .judgements import Comparisons, read_comparisons
from .register_files import paths_of, read_register, refuse_first
from .settings.plant import Settings
from .settings_file import FILE_NAME, read_settings

_NOT_LOGS = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Plant:
    folder: Path
    settings: Settings
    items: pl.DataFrame
    meters: pl.DataFrame
    corrections: pl.DataFrame
    models: pl.DataFrame  # in hours
    fmea: pl.DataFrame
    decisions: pl.DataFrame
    comparisons: list[Comparisons]
    blocks: dict[str, Node]

    @classmethod
    def open(
        cls, folder: Path, warn: Callable[[str], None] = lambda _: None, with_registers: bool = True
    ) -> "Plant":
        """A folder that does not exist yet is a plant with no settings."""
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. --plant takes the plant's folder.")
        settings = read_settings(folder)

        def read(register: registers.Register) -> pl.DataFrame:
            if not with_registers:
                return pl.DataFrame(schema=register.schema)
            return read_register(folder, register, settings, warn)

        items = lookup.unique(read(registers.ITEMS))
        refuse_first(
            items,
            pl.col("retired") <= pl.col("in_service"),
            "retired is not after in_service. Correct one of them.",
        )
        models = known_models.in_hours(read(registers.MODELS), warn)
        fmea = read(registers.FMEA)
        is_unsafe = pl.col("safety") & (pl.col("task") == "run_to_failure")
        refuse_first(
            fmea,
            is_unsafe,
            "a mode that concerns safety cannot be left to run to failure. Name another task.",
        )
        return cls(
            folder,
            settings,
            items,
            read(registers.METERS),
            read(registers.CORRECTIONS),
            models,
            fmea,
            read(registers.DECISIONS),
            read_comparisons(read(registers.JUDGEMENTS)),
            read_blocks(settings) if with_registers else {},
        )

    @property
    def name(self) -> str:
        return self.settings.name or self.folder.resolve().name

    def fingerprints(self) -> pl.DataFrame:
        """The SHA-256 of plant.toml and of each register."""
        paths = [
            self.folder / FILE_NAME,
            *(path for each in registers.ALL for path in paths_of(self.folder, each)),
        ]
        rows = [
            ("settings", path.name, sha256(path.read_bytes()).hexdigest()) for path in paths if path.exists()
        ]
        return pl.DataFrame(rows, schema=dict.fromkeys(["role", "file", "sha256"], pl.String), orient="row")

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
