"""Files into the warehouse and out again. Raw rows are stored once; records are read from them as often as needed."""

import hashlib
import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import polars as pl

from .. import progress
from ..errors import InputError, RefusedError, nearest
from ..plant import arrivals
from ..plant.folder import Plant
from ..tabular import files
from ..tabular.sheet import CELL_JOINER
from ..warehouse import Warehouse
from . import corrections
from .file_records import FileRecords, read_records
from .reading import Reading


@dataclass(frozen=True)
class FileRead:
    name: str
    format: str
    readings: list[Reading]


@dataclass
class Loader:
    warehouse: Warehouse
    plant: Plant
    read: dict[int, FileRead] = field(default_factory=dict)  # by load id: new files, and those read again
    already_loaded: list[str] = field(default_factory=list)

    def load(self, paths: Sequence[Path]) -> None:
        for path in paths:
            try:
                self._load(path, from_inbox=False)
            except RefusedError as error:
                raise error.in_file(_name(path)) from None

    def load_inbox(self) -> None:
        """A bad file is recorded, and does not stop the others."""
        refused = []
        for path in self.plant.inbox():
            try:
                arrivals.check_arrived(path)
                self._load(path, from_inbox=True)
            except RefusedError as error:
                refused.append(
                    (_name(path), error.code, json.dumps(error.values), str(error.in_file(_name(path))))
                )
        schema = dict.fromkeys(["source_file", "code", "details", "reason"], pl.String)
        self.warehouse.publish_frame("refused_files", pl.DataFrame(refused, schema=schema, orient="row"))

    def unload(self, name: str) -> list[int]:
        """Take out every file of this name, and keep the inbox from bringing it back. Returns the rows of each."""
        stored = self.warehouse.rows("reads/files")
        matching = [file for file in stored if file["source_file"] == name]
        if not matching:
            hint = nearest(name, dict.fromkeys(file["source_file"] for file in stored)) if stored else ""
            raise InputError(f'No file named "{name}" is loaded. {hint}')
        for file in matching:
            self._remove(file["load_id"])
            self.warehouse.run("writes/remember_unloaded", sha256=file["sha256"])
        return [file["rows_read"] for file in matching]

    def refresh(self) -> None:
        """Read again, from their raw rows, the files that other settings or another Wearout last read."""
        targets = corrections.with_targets(self.warehouse, self.plant.corrections)
        for file in self.warehouse.rows("reads/files"):
            name = file["source_file"]
            if file["reading_key"] != self._reading_key(name, targets):
                progress.step(f"Reading {name} again")
                rows = self.warehouse.frame("reads/raw_rows", load_id=file["load_id"])
                try:
                    records = read_records(rows, name, self.plant.settings, targets)
                except RefusedError as error:
                    raise InputError(
                        f"{error.in_file(name)}\nThis file is already loaded. Make plant.toml fit it, "
                        "or take it out with `wearout unload`."
                    ) from None
                self._store(file["load_id"], name, file["format"], records, targets)

    def _load(self, path: Path, from_inbox: bool) -> None:
        name, data = _name(path), files.read_bytes(path)
        sha256, encoding = hashlib.sha256(data).hexdigest(), self.plant.settings.source_for(name).encoding
        if from_inbox and self.warehouse.rows("reads/unloaded", sha256=sha256):
            return
        stored = next((file for file in self.warehouse.rows("reads/files") if file["sha256"] == sha256), None)
        if stored and (stored["source_file"] != name or stored["encoding"] == encoding):
            self.already_loaded += [] if from_inbox else [name]
            return
        progress.step(f"Loading {name}")
        raw = files.parse(data, encoding)
        del data
        [added] = self.warehouse.rows(
            "writes/add_file",
            source_file=name,
            sha256=sha256,
            encoding=encoding,
            format=raw.format,
            rows_read=raw.rows.height,
        )
        load_id = added["load_id"]
        targets = corrections.with_targets(self.warehouse, self.plant.corrections, (name, raw.rows))
        # Storing and reading each keep one core busy, and for about as long.
        with ThreadPoolExecutor(1) as pool:
            reading = pool.submit(read_records, raw.rows, name, self.plant.settings, targets)
            self.warehouse.append("internal.raw_lines", _as_lines(raw.rows).with_columns(load_id=load_id))
        try:
            self._store(load_id, name, raw.format, reading.result(), targets)
        except RefusedError:
            self._remove(load_id)
            raise
        self.warehouse.run("writes/forget_unloaded", sha256=sha256)
        if stored:  # its raw rows were decoded another way
            self._remove(stored["load_id"])

    def _store(
        self, load_id: int, name: str, format: str, result: FileRecords, targets: pl.DataFrame
    ) -> None:
        self.warehouse.set_variables(load_id=load_id, reading_key=self._reading_key(name, targets))
        self.warehouse.run("writes/start_reading")
        self.warehouse.append("internal.records", result.records.with_columns(load_id=load_id))
        self.warehouse.append("internal.notes", result.notes.with_columns(load_id=load_id))
        self.read[load_id] = FileRead(name, format, result.readings)

    def _remove(self, load_id: int) -> None:
        self.warehouse.set_variables(load_id=load_id)
        self.warehouse.run("writes/remove_file")
        self.read.pop(load_id, None)

    def _reading_key(self, name: str, targets: pl.DataFrame) -> str:
        """Changes whenever reading this file again could give other records."""
        settings = self.plant.settings
        source = settings.source_for(name).model_dump(exclude={"files"})
        inputs = [
            source,
            settings.components,
            settings.timezone,
            sorted(map(str, targets.rows())),
            _code_digest(),
        ]
        return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def _as_lines(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(pl.exclude("cells"), line=pl.col("cells").list.join(CELL_JOINER))


def _name(path: Path) -> str:
    """A name that the system could not decode is still kept as text."""
    return path.name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


@cache
def _code_digest() -> str:
    """Of the readers and the vocabulary, so that an improved reader also improves old loads."""
    here = Path(__file__).parent
    paths = sorted([*here.rglob("*.py"), *here.rglob("*.toml"), *here.parent.glob("tabular/*.py")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
