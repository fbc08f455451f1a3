"""Files into the warehouse and out again. Raw rows are stored once; records are read from them as often as needed."""

import hashlib
import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from .. import memory, progress
from ..code_digest import code_digest
from ..errors import InputError, RefusedError, nearest
from ..plant import arrivals
from ..plant.folder import Plant
from ..tabular import files
from ..tabular.sheet import CELL_JOINER
from ..warehouse import Row, Warehouse
from . import corrections
from .asking import refusals
from .asking.best_reading import work_out, work_out_bytes
from .file_records import FileRecords, RawLog, read_records
from .guesses.proposals import Chooser
from .reading import Reading, as_rows


@dataclass(frozen=True)
class FileRead:
    name: str
    format: str
    readings: list[Reading]
    is_new: bool  # or read again


@dataclass
class Loader:
    warehouse: Warehouse
    plant: Plant
    read: dict[int, FileRead] = field(default_factory=dict)  # by load id: new files, and those read again
    already_loaded: list[str] = field(default_factory=list)
    refused: list[RefusedError] = field(default_factory=list)  # of the inbox

    def load(self, paths: Sequence[Path]) -> None:
        """All the files or none. The refusal has the questions about every one of them."""
        if refused := self._try_each(paths, from_inbox=False):
            raise refused[0] if len(refused) == 1 else InputError(refusals.message(refused))

    def load_inbox(self) -> None:
        """A bad file is recorded, and does not stop the others."""
        self.refused = self._try_each(self.plant.inbox(), from_inbox=True)
        rows = [(error.file, error.code, json.dumps(error.values), str(error)) for error in self.refused]
        schema = dict.fromkeys(["source_file", "code", "details", "reason"], pl.String)
        self.warehouse.publish_frame("refused_files", pl.DataFrame(rows, schema=schema, orient="row"))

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
            if file["reading_key"] != self._reading_key(file["source_file"], targets):
                self._read_again(file, targets)

    def _read_again(self, file: Row, targets: pl.DataFrame) -> None:
        name = file["source_file"]
        self._begin(f"Reading {name} again")
        rows = self.warehouse.frame("reads/raw_rows", load_id=file["load_id"])
        try:
            records = self._read(RawLog(name, rows, targets), refusals.choose_for_loaded_file)
        except RefusedError as error:
            raise InputError(
                "This file is already loaded. Make plant.toml fit it, or take it out with `wearout unload`.\n"
                f"{error.in_file(name)}"
            ) from None
        self._store(
            file["load_id"], FileRead(name, file["format"], records.readings, False), records, targets
        )

    def _begin(self, step: str) -> None:
        progress.step(step)
        if self.read:  # a few cycles of references would keep the last file's columns in memory
            memory.drop_young_garbage()

    def _try_each(self, paths: Sequence[Path], from_inbox: bool) -> list[RefusedError]:
        refused = []
        for path in paths:
            try:
                if from_inbox:
                    arrivals.check_arrived(path)
                self._load(path, from_inbox)
            except RefusedError as error:
                refused.append(error.in_file(files.name_of(path)))
        return refused

    def _parse(self, data: bytes, name: str) -> files.RawFile:
        settings = self.plant.settings
        try:
            return files.parse(data, settings.source_for(name).encoding)
        except RefusedError as error:
            if error.code != "unknown_encoding":
                raise
            with suppress(RefusedError):  # then the encoding is the first thing to settle
                error = refusals.QuestionsError(work_out_bytes(data, name, settings), settings)
            raise error from None

    def _read(self, raw: RawLog, choose: Chooser) -> FileRecords:
        settings = self.plant.settings
        try:
            return read_records(raw, settings, choose)
        except refusals.OpenQuestionError:
            raise refusals.QuestionsError(work_out(raw, settings), settings) from None

    def _load(self, path: Path, from_inbox: bool) -> None:
        name = files.name_of(path)
        data = files.read_bytes(path)
        sha256 = hashlib.sha256(data).hexdigest()
        encoding = self.plant.settings.source_for(name).encoding
        if from_inbox and self.warehouse.rows("reads/unloaded", sha256=sha256):
            return
        stored = next((file for file in self.warehouse.rows("reads/files") if file["sha256"] == sha256), None)
        if stored and (stored["source_file"] != name or stored["encoding"] == encoding):
            self.already_loaded += [] if from_inbox else [name]
            return
        self._begin(f"Loading {name}")
        if warning := memory.warning_for_file(name, len(data)):
            progress.warn(warning)
        raw = self._parse(data, name)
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
            reading = pool.submit(self._read, RawLog(name, raw.rows, targets), refusals.choose_for_new_file)
            self.warehouse.append("internal.raw_lines", _as_lines(raw.rows).with_columns(load_id=load_id))
        try:
            records = reading.result()
        except RefusedError:
            self._remove(load_id)
            raise
        self._store(load_id, FileRead(name, raw.format, records.readings, True), records, targets)
        self.warehouse.run("writes/forget_unloaded", sha256=sha256)
        if stored:  # its raw rows were decoded another way
            self._remove(stored["load_id"])

    def _store(self, load_id: int, file: FileRead, result: FileRecords, targets: pl.DataFrame) -> None:
        self.warehouse.set_variables(load_id=load_id, reading_key=self._reading_key(file.name, targets))
        self.warehouse.run("writes/start_reading")
        self.warehouse.append("internal.records", result.records.with_columns(load_id=load_id))
        self.warehouse.append("internal.notes", result.notes.with_columns(load_id=load_id))
        self.warehouse.append(
            "internal.readings", as_rows(file.format, file.readings).with_columns(load_id=load_id)
        )
        self.read[load_id] = file

    def _remove(self, load_id: int) -> None:
        self.warehouse.set_variables(load_id=load_id)
        self.warehouse.run("writes/remove_file")
        self.read.pop(load_id, None)

    def _reading_key(self, name: str, targets: pl.DataFrame) -> str:
        """Changes whenever reading this file again could give other records."""
        settings = self.plant.settings
        source = settings.source_for(name).model_dump(exclude={"files"}, exclude_unset=True)
        inputs = [
            source,
            settings.history.day_starts,
            settings.timezone,
            sorted(map(str, targets.rows())),
            code_digest("flows/ingest", "flows/tabular"),  # so that an improved reader improves old loads
        ]
        return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def _as_lines(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(pl.exclude("cells"), line=pl.col("cells").list.join(CELL_JOINER))
