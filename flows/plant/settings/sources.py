"""`[[sources]]`: how to read a log."""

import codecs
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from .values import Section, Texts

Kind = Literal["failure", "replacement", "service", "inspection", "other"]
Column = Literal[
    "order_id",
    "parent_order_id",
    "asset",
    "location",
    "component",
    "kind",
    "breakdown",
    "status",
    "started_at",
    "ended_at",
    "downtime_hours",
    "cost",
    "currency",
    "description",
    "age_hours",
    "time_to_failure_hours",
    "count",
    "class",
    "failure_mode",
    "cause",
    "meter",
    "entry_hours",
    "last_working_hours",
]


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except LookupError:
        raise ValueError('That is no encoding. Examples are "utf-8", "cp1252" and "gbk".') from None
    return codecs.lookup(name).name


def _time_of_day(text: str) -> str:
    if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", text):
        raise ValueError('Write a time of day as "07:00".')
    return text


class Source(Section):
    """How to read the files whose names match `files`, where recognition is wrong or cannot know."""

    files: str = "*"
    sheets: Texts = []
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    swapped_dates: bool = False
    decimal_mark: Literal[".", ","] | None = None
    duration_unit: Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"] | None = None
    meter_unit: Literal["hours", "km", "miles", "cycles"] | None = None
    day_starts: Annotated[str, AfterValidator(_time_of_day)] | None = None
    asset: Annotated[str, Field(pattern=r"\S")] | None = None
    fill_down: bool = False
    columns: dict[Column, Texts] = {}
    kind: Kind | None = None
    kinds: dict[Literal[Kind, "suspension"], Texts] = {}
    kind_words: dict[Kind, Texts] = {}
    needs_downtime: bool = False
    cancelled: Texts = []
    guessed: Texts = []  # what `wearout init` guessed here, and nobody has confirmed
