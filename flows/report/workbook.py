"""tables.xlsx: the schedule, and every table behind the report in full."""

import sys
from pathlib import Path

import polars as pl

from .. import reasons, warehouse
from ..plant.folder import Plant
from ..wording import Wording
from .xlsx import write_sheets

_LONG_HISTORY = ("work_orders", "failures", "lifetimes")
_MOST_HISTORY_ROWS = 200_000  # more would make a workbook that nobody can open


def write_workbook(plant: Plant, period: str, words: Wording, path: Path) -> None:
    sheets, about = {}, []
    with warehouse.reading(plant.folder) as tables:
        schedule = tables.frame("report/schedule", period=period)
        descriptions = [reasons.action(job, words) for job in schedule.iter_rows(named=True)]
        sheets["schedule"] = schedule.drop(
            "direction", "has_meter", "today_hours", "reason_code"
        ).insert_column(3, pl.Series("description", descriptions, pl.String))
        sheets["yearly"] = tables.frame("report/yearly", period=period)
        about += [(name, sheets[name].height, words.text(f"workbook.{name}")) for name in sheets]
        for name, comment, has_period in tables.frame("report/tables").rows():
            most = _MOST_HISTORY_ROWS if name in _LONG_HISTORY else sys.maxsize
            if (rows := tables.table(name, "period" if has_period else None, period, most)) is None:
                about.append((name, 0, words.text("workbook.too_long", table=name)))
            elif not rows.is_empty():
                sheets[name] = rows.drop("details", strict=False)
                about.append((name, rows.height, comment))
    write_sheets(
        path, sheets | {"about": pl.DataFrame(about, schema=["sheet", "rows", "holds"], orient="row")}
    )
