"""`wearout init`: a commented plant.toml, with the best reading of each log."""

import shutil
import tempfile
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit

from ...errors import InputError, RefusedError
from ...plant.folder import Plant
from ...plant.settings.plant import Settings
from ...plant.settings_file import FILE_NAME, read_settings
from ...tabular import decoding, files
from .. import step
from ..guesses.proposals import Chooser
from . import toml_text
from .best_reading import BestReading, best_choice, work_out_bytes
from .entries import entry_for, files_for

_TOP = """\
# Every key is optional. docs/settings.md describes them all.
name = {name}
# language = "en"               # or "id"
# currency = "USD"
# timezone = "Europe/Berlin"
"""
_ANY_SOURCE = """\
# Only for what recognition gets wrong or cannot know. `wearout init FILE` writes this for a log.
# [[sources]]
# files = "IW39*.xlsx"
# date_order = "day-first"
# columns = { asset = "Room", started_at = "Created On" }
# kinds = { failure = ["ZCR"], replacement = ["ZPX"], service = ["ZPR"] }
"""
_END = """\
# Without a calendar, every hour is an operating hour.
# [calendar]
# shifts = { mon = "06:00-22:00", tue = "06:00-22:00", wed = "06:00-22:00", thu = "06:00-22:00", fri = "06:00-14:00" }
# holidays = [2026-12-25]

[policy]
# objective = "cost"            # or "downtime"
# cost_ratio = 5                # a failure's cost over a planned job's, where items.csv gives none
# downtime_cost_per_hour = 500  # lost production; with it, the log's own costs are used
# min_confidence = 0.7          # the chance of gaining that a change needs before it is advised

# Scheduled runs send the report. The password goes in the environment variable WEAROUT_SMTP_PASSWORD.
# [email]
# to = ["manager@example.com"]
# sender = "wearout@example.com"
# host = "smtp.example.com"
# user = "wearout"
"""


@dataclass(frozen=True)
class Started:
    path: Path
    readings: list[BestReading]
    is_changed: bool


def write_starter(folder: Path, logs: Sequence[Path], ask: Chooser | None = None) -> Started:
    """Write plant.toml, or add to it. Without `ask`, each open question gets its best guess, marked as one."""
    path = folder / FILE_NAME
    if folder.is_file():
        raise InputError(f"{folder} is a file. --plant takes the plant's folder.")
    if path.exists() and not logs:
        raise InputError(f"{path} exists, and is left as it is. Name a log to add how it is read.")
    read_settings(folder)  # for its errors
    old = decoding.decode(files.read_bytes(path), None)[0] if path.exists() else None
    text = _TOP.format(name=toml_text.value(folder.resolve().name)) if old is None else old
    readings = []
    for log in logs:
        name = files.name_of(log)
        was_guessed = bool(_settings(text).source_for(name).guessed)
        if ask is not None and was_guessed:
            text = _without_guesses(text, name)
        settings = _settings(text)
        readings.append(reading := _best_reading(log, settings, ask or best_choice))
        pattern = reading.files if ask is not None and was_guessed else files_for(reading, settings)
        if entry := entry_for(reading, settings, pattern, is_confirmed=ask is not None):
            text = _with_entry(text, entry)
    if old is None:
        text = "\n".join([text, *([] if logs else [_ANY_SOURCE]), _END])
    if text != old:
        _write(path, text)
    return Started(path, readings, is_changed=text != old)


def try_load(folder: Path, logs: Sequence[Path]) -> str:
    """What the logs give under the plant's settings, from a load into a warehouse that is thrown away."""
    with tempfile.TemporaryDirectory(prefix="wearout-") as scratch:
        return step.trial(replace(Plant.open(folder), folder=Path(scratch)), logs)


def _best_reading(log: Path, settings: Settings, choose: Chooser) -> BestReading:
    try:
        return work_out_bytes(files.read_bytes(log), files.name_of(log), settings, choose)
    except RefusedError as error:
        raise error.in_file(str(log)) from None


def _settings(text: str) -> Settings:
    return Settings.model_validate(tomllib.loads(_with_plain_line_ends(text)))


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _without_guesses(text: str, name: str) -> str:
    """So that what an earlier `init` only guessed is asked. Comments stay."""
    document: Any = tomlkit.parse(_with_plain_line_ends(text))
    for entry, source in zip(document["sources"], _settings(text).sources, strict=True):
        if Settings(sources=[source]).source_for(name).guessed:
            for key in [*source.guessed, "guessed"]:
                entry.pop(key, None)
                entry.get("columns", {}).pop(key, None)
    return tomlkit.dumps(document)


def _with_entry(text: str, entry: str) -> str:
    """Every line of the text stays as it is."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    longer = text.rstrip("\r\n") + f"\n\n{entry}".replace("\n", line_end)
    try:
        tomllib.loads(_with_plain_line_ends(longer))
    except tomllib.TOMLDecodeError:  # it has sources = [...], to which no [[sources]] can be added
        document: Any = tomlkit.parse(text)
        [source] = tomllib.loads(entry)["sources"]
        document["sources"].append(tomlkit.value(toml_text.value(source)))
        return tomlkit.dumps(document)
    return longer


def _write(path: Path, text: str) -> None:
    """Whole or not at all, as the file may hold years of settings."""
    (path.parent / "inbox").mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.write_text(text, encoding="utf-8", errors="replace", newline="")
    if path.exists():
        shutil.copymode(path, draft)
    draft.replace(path.resolve())
