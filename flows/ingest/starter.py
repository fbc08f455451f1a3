"""`wearout init`: a commented plant.toml, with how a log would be read."""

import json
import re
from pathlib import Path
from typing import Any

import polars as pl

from .. import progress
from ..errors import InputError, RefusedError
from ..plant.settings.plant import Settings
from ..plant.settings.sources import Source
from ..plant.settings_file import FILE_NAME
from ..tabular import files
from .file_records import FileRecords, read_records
from .reading import Reading

# What to assume, so as to read on, when a file leaves a question open. The user still has to answer it.
_PROVISIONAL = {
    "date_order": ("date_order", "day-first", '"month-first"'),
    "year_position": ("date_order", "year-first", '"day-first", "month-first"'),
    "decimal_mark": ("decimal_mark", ".", '","'),
    "duration_unit": ("duration_unit", "hours", '"minutes", "seconds", "days"'),
}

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
# min_confidence = 0.9          # the chance of gaining that a change needs before it is advised

# Scheduled runs send the report. The password goes in the environment variable WEAROUT_SMTP_PASSWORD.
# [email]
# to = ["manager@example.com"]
# sender = "wearout@example.com"
# host = "smtp.example.com"
# user = "wearout"
"""


def write_starter(folder: Path, log: Path | None) -> Path:
    path = folder / FILE_NAME
    if path.exists():
        raise InputError(
            f"{path} exists, and is left as it is. Move it away, or name another folder with --plant."
        )
    if folder.is_file():
        raise InputError(f"{folder} is a file. --plant takes the plant's folder.")
    source, records = (_ANY_SOURCE, None) if log is None else _source_for(log)
    text = "\n".join([_TOP.format(name=_toml(folder.resolve().name)), source, _END])
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", errors="replace")
    return path


def _source_for(log: Path) -> tuple[str, pl.DataFrame | None]:
    progress.step(f"Reading {log.name}")
    # Next month's export is likely to differ only in its numbers.
    pattern = re.sub(r"\*[-_. *]*\*", "*", re.sub(r"[0-9]+|[\[\]?]", "*", log.name))
    lines = [
        f"# How {_toml(log.name)} is read. Change what is wrong.",
        "[[sources]]",
        f"files = {_toml(pattern)}",
    ]
    try:
        rows = files.parse(files.read_bytes(log)).rows
    except RefusedError as error:
        raise error.in_file(str(log)) from None
    assumed: dict[str, Any] = {}
    while not isinstance(result := _try_reading(rows, log.name, assumed), FileRecords):
        if result.code in _PROVISIONAL and (key := _PROVISIONAL[result.code][0]) not in assumed:
            _, assumed[key], others = _PROVISIONAL[result.code]
            column = _toml(result.values["column"])
            lines += [f"# TO DO: the file does not settle {key} for {column}. Choose, and remove the #."]
            lines += [f"# {key} = {_toml(assumed[key])}  # or {others}"]
            progress.warn(f"{log.name} cannot be loaded until {key} is set. See TO DO in {FILE_NAME}.")
        elif result.code == "unknown_types" and "kinds" not in assumed:
            assumed["kinds"] = {"other": ["*"]}
            progress.warn(
                f"{log.name} cannot be loaded until its types have kinds. See TO DO in {FILE_NAME}."
            )
        else:
            progress.warn(str(result))
            return "\n".join([*lines, *_comment(f"TO DO: {result}"), ""]), None
    return "\n".join([*lines, *_reading_lines(result.readings, "kinds" in assumed), ""]), result.records


def _try_reading(rows: pl.DataFrame, name: str, assumed: dict[str, Any]) -> FileRecords | RefusedError:
    try:
        return read_records(rows, name, Settings(sources=[Source(**assumed)]), None)
    except RefusedError as error:
        return error.in_file(name)


def _reading_lines(readings: list[Reading], kinds_are_open: bool) -> list[str]:
    reading = readings[0]
    lines = [
        line
        for remark in dict.fromkeys(reading.remarks)
        for line in _comment(f"{remark[0].upper()}{remark[1:]}.")
    ]
    # Named columns must be in every table of a file, so with several layouts they are only shown.
    prefix = "# " if len(readings) > 1 else ""
    lines += ["", f"{prefix}[sources.columns]"]
    for name, headers in reading.columns.items():
        lines.append(f"{prefix}{name} = {_toml(headers[0] if len(headers) == 1 else headers)}")
    lines += _comment(f"Not used: {', '.join(reading.unused)}") if reading.unused else []
    if not reading.codes:
        return lines

    by_kind: dict[str | None, list[str]] = {}
    for code, kind, _ in reading.codes:
        by_kind.setdefault(kind, []).append(code)
    lines += [
        "",
        "[sources.kinds]",
        *_comment(f"Rows: {', '.join(f'{code} {count:,}' for code, _, count in reading.codes)}"),
    ]
    unknown = by_kind.pop(None, [])
    if reading.flag_decides:
        return [
            *lines,
            "# The breakdown flag decides what is a failure. A code listed here would override it.",
        ]
    if kinds_are_open:
        unknown, by_kind = [code for code, _, _ in reading.codes], {}
    lines += [
        f"{kind} = {_toml(by_kind.get(kind, []))}"
        for kind in ("failure", "replacement", "service", "inspection", "other")
    ]
    return lines + ([f"# TO DO: put each of these under its kind: {_toml(unknown)}"] if unknown else [])


def _toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)  # JSON's strings and lists of them are also TOML's


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in text.splitlines()]
