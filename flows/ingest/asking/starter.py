"""`wearout init`: a commented plant.toml, with the best reading of each log."""

import tempfile
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import tomlkit

from ...errors import InputError, RefusedError
from ...plant.folder import Plant
from ...plant.settings.plant import Settings
from ...plant.settings.sources import Source
from ...plant.settings_file import FILE_NAME, read_settings
from ...tabular import decoding, files
from .. import step
from ..file_records import Chooser
from ..guesses.proposals import Keys, merged
from . import toml_text
from .best_reading import BestReading, best_choice, guessed, work_out_bytes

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
    settings = read_settings(folder)
    readings = []
    entries = []
    for log in logs:
        reading = _best_reading(log, settings, ask)
        readings.append(reading)
        if entry := _entry(reading, settings, is_confirmed=ask is not None):
            entries.append(entry)
            settings = settings.model_copy(update={"sources": [*settings.sources, _source(entry)]})
    if not path.exists():
        top = _TOP.format(name=toml_text.value(folder.resolve().name))
        text = "\n".join([top, *(entries or [_ANY_SOURCE]), _END])
    elif entries:
        text = _added(decoding.decode(files.read_bytes(path), None)[0], entries)
    else:
        return Started(path, readings, is_changed=False)
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{FILE_NAME}.new")
    draft.write_text(text, encoding="utf-8", errors="replace", newline="")
    draft.replace(path)
    return Started(path, readings, is_changed=True)


def try_load(folder: Path, logs: Sequence[Path]) -> str:
    """What the logs give under the plant's settings, from a load into a warehouse that is thrown away."""
    with tempfile.TemporaryDirectory(prefix="wearout-") as scratch:
        plant = Plant.open(folder)
        return step.trial(replace(plant, folder=Path(scratch)), logs)


def _best_reading(log: Path, settings: Settings, ask: Chooser | None) -> BestReading:
    name = files.name_of(log)
    if ask is not None:
        settings = _without_guesses(settings, name)
    try:
        return work_out_bytes(files.read_bytes(log), name, settings, ask or best_choice)
    except RefusedError as error:
        raise error.in_file(str(log)) from None


def _without_guesses(settings: Settings, name: str) -> Settings:
    """So that what an earlier `init` only guessed is asked."""
    keys = settings.source_for(name).model_dump(exclude_unset=True)
    unsure = {*keys.get("guessed", []), "guessed", "files"}
    kept = {key: each for key, each in keys.items() if key not in unsure}
    kept["columns"] = {field: each for field, each in keys.get("columns", {}).items() if field not in unsure}
    return settings.model_copy(update={"sources": [Source(**kept)]})


def _entry(reading: BestReading, settings: Settings, is_confirmed: bool) -> str:
    """The lines for one log; none if plant.toml says all of it already."""
    stated = settings.source_for(reading.name)
    keys = merged(_as_recognised(reading, stated), reading.keys)
    if not is_confirmed:
        keys |= guessed(reading, stated.guessed) if reading.questions else {}
    elif stated.guessed:
        keys = _replacing_guesses(keys, stated)
    if not any(keys.values()) and not reading.answers and not (is_confirmed and stated.guessed):
        return ""
    columns = toml_text.columns(keys.pop("columns", {}))
    kinds = keys.pop("kinds", None)
    lines = toml_text.comment(f'How "{reading.name}" is read. Change what is wrong.')
    for proposal, choice in reading.answers:
        if choice is not None:
            verdict = "Answer" if is_confirmed and proposal.is_open else "GUESS" if proposal.is_open else "So"
            lines += toml_text.comment(f"{proposal.question} {verdict}: {choice.label}.")
    if keys.get("guessed"):
        lines += toml_text.comment(
            "Page one says that these are guesses until you remove the line `guessed`."
        )
    lines += toml_text.entry(_files(reading, settings), keys)
    first = reading.read.readings[0]
    lines += [
        "",
        "[sources.columns]",
        *(f"{field} = {toml_text.value(each)}" for field, each in columns.items()),
    ]
    lines += toml_text.comment(f"Not used: {', '.join(first.unused)}") if first.unused else []
    if kinds is not None:
        codes = next((choice.codes for _, choice in reversed(reading.answers) if choice and choice.codes), [])
        lines += ["", "[sources.kinds]", *(line for code in codes for line in toml_text.comment(str(code)))]
        lines += [f"{kind} = {toml_text.value(listed)}" for kind, listed in kinds.items()]
    return "\n".join([*lines, ""])


def _replacing_guesses(keys: Keys, stated: Source) -> dict[str, object]:
    """A later entry overrides an earlier one, so it must also undo the guesses that the user turned down."""
    undone = Source().model_dump(include=set(stated.guessed) - {"columns"}, exclude_none=True)
    columns = {field: [] for field in stated.columns if field in stated.guessed}
    return merged({**undone, "columns": columns}, keys) | {"guessed": []}


def _as_recognised(reading: BestReading, stated: Source) -> Keys:
    """The columns and types that needed no guess, written out so that they are easy to change."""
    if len(reading.read.readings) > 1:
        return {}  # the tables differ, and one entry serves them all
    first = reading.read.readings[0]
    settled = stated.columns.keys() - set(stated.guessed if reading.answers else ())
    keys: dict[str, object] = {
        "columns": {field: each for field, each in first.columns.items() if field not in settled}
    }
    if first.codes and not first.flag_decides and not stated.kinds and not stated.kind_words:
        kinds: dict[str, list[str]] = {}
        for code in first.codes:
            if code.kind is not None:
                kinds.setdefault("suspension" if code.kind == "running" else code.kind, []).append(code.code)
        is_unique = len({code.code.casefold() for code in first.codes}) == len(first.codes)
        keys |= {"kinds": kinds} if is_unique else {}
    return keys


def _files(reading: BestReading, settings: Settings) -> str:
    """The file's own name where its pattern has an entry already, as other files rely on that."""
    is_taken = any(source.files == reading.files for source in settings.sources)
    changes_columns = any(
        choice and "columns" in choice.keys and "kinds" not in choice.keys for _, choice in reading.answers
    )
    is_confirming = bool(settings.source_for(reading.name).guessed)
    return reading.name if is_taken and changes_columns and not is_confirming else reading.files


def _source(entry: str) -> Source:
    return Source.model_validate(tomllib.loads(entry)["sources"][0])


def _added(text: str, entries: list[str]) -> str:
    """Every line of the file stays as it is."""
    newline = "\r\n" if "\r\n" in text else "\n"
    longer = text.rstrip("\r\n") + "\n".join(["", "", *entries]).replace("\n", newline)
    try:
        tomllib.loads(longer)
    except tomllib.TOMLDecodeError:  # it has sources = [...], to which no [[sources]] can be added
        document = tomlkit.parse(text)
        for entry in entries:
            document["sources"].append(tomlkit.value(toml_text.value(tomllib.loads(entry)["sources"][0])))  # type: ignore[union-attr]
        return tomlkit.dumps(document)
    return longer
