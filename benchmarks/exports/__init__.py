"""Invented exports with a known truth: a seeded plant, written out in the habits of many systems and languages.

A layout in layouts.toml has:

    file, header, row   the file's name, its header line, and a template for each row, with ; between cells
    assets              names with / between them, or a pattern and a count, as in "P-{:03}*12"
    language            of the {text}, from texts.toml
    rows                which there are: F failures, P planned work, O stops of production, S a row for each shift
    title               lines above the header
    habits              any of those in `_HABITS` and `_write`
    downtime            false where the layout does not give it

A row's template may use {id}, {asset}, {group}, {number}, {text}, {cost}, {meter}; the moments {start}, {end},
{closed}, {due} and {installed}; {minutes}, {hours}, {lost_hours}, {lost_minutes}, {seconds} and {clock};
and one of several words: {any:a/b}, {of_asset:a/b}, {of_kind:F|P|O|S} and {status:done|cancelled}.
"""

import csv
import io
import random
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path
from typing import Any

import xlsxwriter

_FOLDER = Path(__file__).parent
_FIRST_DAY = datetime(2024, 1, 1)
_DAYS = 300
_KINDS = "FPOS"
_TEXTS = tomllib.loads((_FOLDER / "texts.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Event:
    asset: str
    kind: str
    start: datetime
    minutes: int
    is_cancelled: bool


@dataclass(frozen=True)
class Truth:
    failures: int
    assets: int  # that have a failure
    downtime_hours: float | None
    first_day: str


@dataclass(frozen=True)
class Export:
    name: str
    data: bytes
    truth: Truth


def layouts(path: Path = _FOLDER / "layouts.toml") -> dict[str, dict[str, Any]]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def invent(layout: dict[str, Any], seed: int = 1) -> Export:
    chance = random.Random(seed)
    pattern, _, count = layout["assets"].partition("*")
    assets = [pattern.format(number + 1) for number in range(int(count))] if count else pattern.split("/")
    events = sorted(
        (event for asset in assets for event in _events(asset, layout, chance)), key=lambda each: each.start
    )
    failures = [event for event in events if event.kind == "F" and not event.is_cancelled]
    truth = Truth(
        len(failures),
        len({event.asset for event in failures}),
        sum(event.minutes for event in failures) / 60 if layout.get("downtime", True) else None,
        f"{failures[0].start:%Y-%m-%d}",
    )
    return Export(layout["file"], _write(events, assets, layout, chance), truth)


def _events(asset: str, layout: dict[str, Any], chance: random.Random) -> Iterator[Event]:
    kinds = layout.get("rows", "F")
    days = layout.get("days", _DAYS)
    count = chance.randint(*layout.get("failures", (4, 16)))
    # Two days lie between the failures of an asset, so that none runs into the next.
    first = chance.randint(0, 1)
    picked = {
        "F": chance.sample(range(first, days, 2), count),
        "O": chance.sample(range(1 - first, days, 2), count),
    }
    picked["P"] = [day + chance.randint(0, 2) for day in range(chance.randint(0, 25), days, 30)]
    picked["S"] = list(range(0, days, 5))
    for kind in kinds:
        for day in picked[kind]:
            minute = (
                6 * 60
                if kind == "S"
                else chance.randrange(7 * 60, 16 * 60)
                if kind == "P"
                else chance.randrange(24 * 60)
            )
            minutes = 480 if kind == "S" else min(6 * round(chance.lognormvariate(2.5, 0.8) + 1), 540)
            is_cancelled = "{status" in layout["row"] and chance.random() < 0.1
            yield Event(asset, kind, _FIRST_DAY + timedelta(days=day, minutes=minute), minutes, is_cancelled)


class _OneOf:
    """A field whose format is a list of words, of which it picks one."""

    def __init__(self, chance: random.Random, part: int | None = None) -> None:
        self._chance = chance
        self._part = part

    def __format__(self, words: str) -> str:
        return self._chance.choice((words if self._part is None else words.split("|")[self._part]).split("/"))


def _cells(
    event: Event, number: int, assets: list[str], layout: dict[str, Any], chance: random.Random
) -> list[str]:
    end = event.start + timedelta(minutes=event.minutes)
    habits = layout.get("habits", ())
    start = event.start
    if "production day" in habits and start.hour < 7:
        start -= timedelta(days=1)
    closed = end + timedelta(days=chance.uniform(1, 12))
    if "closed in batches" in habits:
        closed = (end + timedelta(days=45)).replace(day=28, hour=16, minute=41)
    place = assets.index(event.asset)
    group, _, own_number = event.asset.rpartition(" ")
    texts = _TEXTS[layout.get("language", "en")]
    line = layout["row"].format(
        id=41000000 + 3 * number,
        asset=event.asset,
        group=group,
        number=own_number,
        text=chance.choice(texts[event.kind].split("/")) if event.kind in texts else "",
        cost=round(chance.lognormvariate(5.5, 1), 2),
        meter=20000 + 3100 * place + 91 * (event.start - _FIRST_DAY).days,
        start=start,
        end=end,
        closed=closed,
        due=(start + timedelta(hours=chance.randint(4, 72))).replace(minute=0),
        installed=datetime(2011, 3, 14) + timedelta(days=217 * place),
        minutes=event.minutes,
        hours=event.minutes / 60,
        lost_hours=0 if event.kind == "S" else event.minutes / 60,
        lost_minutes=0 if event.kind == "S" else event.minutes,
        seconds=event.minutes * 60,
        clock=f"{event.minutes // 60}:{event.minutes % 60:02}",
        any=_OneOf(chance),
        of_asset=_OneOf(random.Random(event.asset)),
        of_kind=_OneOf(chance, _KINDS.index(event.kind)),
        status=_OneOf(chance, int(event.is_cancelled)),
    )
    return [
        cell.replace(".", ",")
        if "decimal comma" in habits and cell.count(".") == 1 and cell.replace(".", "").isdigit()
        else cell
        for cell in line.split(";")
    ]


def _write(events: list[Event], assets: list[str], layout: dict[str, Any], chance: random.Random) -> bytes:
    habits = layout.get("habits", ())
    by_asset = bool({"card per asset", "sheet per asset", "sorted by asset"} & set(habits))
    if by_asset:
        events = sorted(events, key=lambda event: assets.index(event.asset))
    if "sheet per kind" in habits:
        events = sorted(events, key=lambda event: event.kind)
    if "newest first" in habits:
        events = events[::-1]

    def page(event: Event) -> str:
        if "sheet per month" in habits:
            return f"{event.start:%B}"
        if "sheet per kind" in habits:
            return {"F": "Breakdowns", "P": "Preventive"}[event.kind]
        return event.asset if by_asset and "sorted by asset" not in habits else "Sheet1"

    pages = {}
    for name, numbered in groupby(enumerate(events), key=lambda pair: page(pair[1])):
        rows = [_cells(event, number, assets, layout, chance) for number, event in numbered]
        for habit, change in _HABITS.items():
            rows = change(rows) if habit in habits else rows
        titles = [line.split(";") for line in layout.get("title", "").format(asset=name).splitlines()]
        header = [layout["header"].split(";")] if "header" in layout else []
        pages[name] = [*titles, *header, *rows]
    if layout["file"].endswith(".xlsx"):
        return _workbook(pages)
    text = io.StringIO()
    csv.writer(text, delimiter=";" if "decimal comma" in habits else ",").writerows(
        row for rows in pages.values() for row in rows
    )
    return text.getvalue().encode(layout.get("encoding", "utf-8"))


def _workbook(pages: dict[str, list[list[str]]]) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        for name, rows in pages.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return data.getvalue()


def _first_written_once(rows: list[list[str]]) -> list[list[str]]:
    return [
        ["" if number and row[0] == rows[number - 1][0] else row[0], *row[1:]]
        for number, row in enumerate(rows)
    ]


def _with_subtotals(rows: list[list[str]]) -> list[list[str]]:
    """Of the last column, under the rows that share their first two cells."""
    result = []
    for first, each in groupby(rows, key=lambda row: row[:2]):
        members = list(each)
        total = sum(float(row[-1]) for row in members)
        result += [*members, [*first, *[""] * (len(members[0]) - 3), f"{total:g}"]]
    return result


def _untidy(rows: list[list[str]]) -> list[list[str]]:
    """Some cells in capitals or with a space after them, a few empty lines, and a line at the foot."""
    chance = random.Random(len(rows))
    result = []
    for row in rows:
        result.append([chance.choices([cell, cell.upper(), cell + " "], [8, 1, 1])[0] for cell in row])
        result += [[""] * len(row)] * (chance.random() < 0.03)
    return [*result, ["Total", *[""] * (len(rows[0]) - 2), str(len(rows))]]


_HABITS = {"untidy": _untidy, "first column written once": _first_written_once, "subtotals": _with_subtotals}
