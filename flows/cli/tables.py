"""A query's result on standard output."""

import csv
import json
import math
import sys
from collections import Counter
from collections.abc import Sequence
from datetime import date, time
from decimal import Decimal
from typing import Any

from .terminal import printable

Rows = Sequence[Sequence[Any]]


def write(columns: Sequence[str], rows: Rows, format: str) -> None:
    {"table": _table, "csv": _csv, "excel": _excel, "json": _json}[format](columns, rows)


def _json(columns: Sequence[str], rows: Rows) -> None:
    seen: Counter[str] = Counter()
    keys = []
    for column in columns:  # a repeated name must not hide a value
        keys.append(f"{column}_{seen[column]}" if seen[column] else column)
        seen[column] += 1
    objects = (json.dumps(dict(zip(keys, map(_plain, row), strict=True))) for row in rows)
    print("[" + ",\n ".join(objects) + "]")


def _plain(value: Any) -> Any:
    match value:
        case None | bool() | int() | str():
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case date() | time():
            return value.isoformat()
        case list() | tuple():
            return [_plain(each) for each in value]
        case dict():
            return {str(key): _plain(each) for key, each in value.items()}
    return str(value)


def _csv(columns: Sequence[str], rows: Rows) -> None:
    def cell(value: Any) -> Any:
        # A spreadsheet would run such text as a formula.
        is_formula = isinstance(value, str) and (
            value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r"))
        )
        return f"'{value}" if is_formula else str(value).lower() if isinstance(value, bool) else value

    csv.writer(sys.stdout, lineterminator="\n").writerows(
        [cell(value) for value in row] for row in [columns, *rows]
    )


def _excel(columns: Sequence[str], rows: Rows) -> None:
    sys.stdout.write("\N{BYTE ORDER MARK}")  # without it, Excel does not read UTF-8
    _csv(columns, rows)


def _table(columns: Sequence[str], rows: Rows) -> None:
    aligned(columns, rows)
    print(f"({len(rows):,} {'row' if len(rows) == 1 else 'rows'})", file=sys.stderr)


def aligned(columns: Sequence[str], rows: Rows, indent: str = "") -> None:
    from rich.cells import cell_len

    lines = [[_shown(value) for value in row] for row in [columns, *rows]]
    widths = [max(cell_len(line[index]) for line in lines) for index in range(len(columns))]
    is_number = [
        any(type(row[index]) in (int, float, Decimal) for row in rows) for index in range(len(columns))
    ]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        padding = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = (
            pad + text if right else text + pad
            for text, pad, right in zip(line, padding, is_number, strict=True)
        )
        print(indent + "  ".join(cells).rstrip())


def _shown(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.6g}" if abs(value) < 10_000 else f"{value:.2f}".removesuffix(".00")
    return printable(str(value)).replace("\n", "\\n").replace("\t", " ")
