"""tables.xlsx: the schedule, and the tables behind the report. A large plant's long tables are left to `export`."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from .. import progress, warehouse
from ..plant.folder import Plant
from ..warehouse import Table, Warehouse
from ..wording import Wording
from .sheets import own_sheets
from .xlsx import write_sheets

_NEVER_SHEETS = ("raw_rows", "runs")
_ALWAYS_SHEETS = ("recommendations",)
# The figures and the lists to check. They get room before the tables that hold the working.
_FOR_PEOPLE = (
    *("opportunities", "follow_ups", "forecasts", "spares", "pareto"),
    *("loads", "refused_files", "set_aside", "findings", "readings", "assets", "classes", "parts"),
)
_MOST_CELLS = 1_500_000  # 8 to 12 MB, which can still be sent by e-mail
# What the first version left out, as it still does for the plants that began with it.
_LONG_HISTORY = ("work_orders", "failures", "lifetimes")
_MOST_HISTORY_ROWS = 200_000


@dataclass(frozen=True)
class _Size:
    table: Table
    rows: int
    columns: int

    @property
    def cells(self) -> int:
        return self.rows * self.columns


def write_workbook(plant: Plant, period: str, words: Wording, path: Path) -> None:
    with warehouse.reading(plant.folder) as tables:
        own = own_sheets(tables, period, words)
        sheets = {name: sheet.rows for name, sheet in own.items()}
        about = [(name, sheet.rows.height, sheet.holds) for name, sheet in own.items()]
        sizes = _sizes(tables, period)
        room_cells = _MOST_CELLS - sum(sheet.height * sheet.width for sheet in sheets.values())
        left_out = _left_out(tables, plant, sizes, room_cells)
        for size in sizes:
            name = size.table.name
            if name in left_out:
                about.append((name, 0, words.text("workbook.too_long", table=name, rows=size.rows)))
            else:
                sheets[name] = pl.DataFrame(tables.select(size.table, period)).drop("details", strict=False)
                about.append((name, size.rows, size.table.comment or ""))
    sheets["about"] = pl.DataFrame(about, schema=["sheet", "rows", "holds"], orient="row")
    write_sheets(path, sheets)
    if left_out:
        progress.tell(
            f"Too long for the workbook: {', '.join(sorted(left_out))}. `wearout export` writes them."
        )


def _sizes(tables: Warehouse, period: str) -> list[_Size]:
    """Of the tables that have rows to show."""
    candidates = (table for table in tables.public_tables() if table.name not in _NEVER_SHEETS)
    sizes = (_Size(table, *tables.select(table, period).shape) for table in candidates)
    return [size for size in sizes if size.rows]


def _left_out(tables: Warehouse, plant: Plant, sizes: list[_Size], room_cells: int) -> set[str]:
    choice = plant.settings.workbook.long_tables
    if choice == "keep":
        return set()
    if choice is None and tables.has_earlier_reports():
        history = (size for size in sizes if size.table.name in _LONG_HISTORY)
        return {size.table.name for size in history if size.rows > _MOST_HISTORY_ROWS}
    return _beyond_room(sizes, room_cells)


def _beyond_room(sizes: list[_Size], room_cells: int) -> set[str]:
    """Tables are taken whole: first those for people, then the rest, and of each kind the smallest first."""

    def turn(size: _Size) -> tuple[bool, bool, int]:
        return size.table.name not in _ALWAYS_SHEETS, size.table.name not in _FOR_PEOPLE, size.cells

    left_out = set()
    for size in sorted(sizes, key=turn):
        if size.cells <= room_cells or size.table.name in _ALWAYS_SHEETS:
            room_cells -= size.cells
        else:
            left_out.add(size.table.name)
    return left_out
