"""Findings that could move a figure on page one by a fifth: those that have a message under [doubts]."""

import json
from collections.abc import Callable

from .messages import catalogue
from .warehouse import Row, Warehouse

_LONGEST_VALUE = 60


def read_doubts(warehouse: Warehouse, period: str) -> list[Row]:
    """One row for each kind of doubt up to the period."""
    return warehouse.rows("report/doubts", period=period, codes=list(catalogue("en").sections["doubts"]))


def doubt_sentence(doubt: Row, text: Callable[..., str]) -> str:
    """`text` gives a message of the catalogue."""
    values = json.loads(doubt["details"]) | {"file": doubt["source_file"]}
    shortened = {name: _shortened(value or "") for name, value in values.items()}
    if doubt["files"] > 1:
        shortened["file"] = text("quality.and_other_files", file=shortened["file"], count=doubt["files"] - 1)
    return text(f"doubts.{doubt['code']}", count=doubt["findings"], **shortened)


def _shortened(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else value[: _LONGEST_VALUE - 1] + "…"
