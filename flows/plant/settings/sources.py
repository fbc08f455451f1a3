"""`[[sources]]`: how to read a log."""

import codecs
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
]


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "ignore")
    except LookupError:
        raise ValueError('That is no encoding. Examples are "utf-8", "cp1252" and "gbk".') from None
    return codecs.lookup(name).name


class Source(Section):
    """How to read the files whose names match `files`, where recognition is wrong or cannot know."""

    files: str = "*"
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    duration_unit: Literal["seconds", "minutes", "hours", "days"] | None = None
    asset: Annotated[str, Field(pattern=r"\S")] | None = None
    fill_down: bool = False
    columns: dict[Column, Texts] = {}
    kind: Kind | None = None
    kinds: dict[Kind, Texts] = {}
    cancelled: Texts = []
