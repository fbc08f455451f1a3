"""The account of how a table was read, for the user to check."""

from dataclasses import dataclass
from typing import NamedTuple, get_args

import polars as pl

from ..plant.settings.sources import Column
from .rows import work
from .rows.records import TableRecords
from .vocabulary.orders import BLANK


class TypeCode(NamedTuple):
    code: str
    kind: str | None  # None if it is unknown
    rows: int


@dataclass(frozen=True)
class Reading:
    columns: dict[str, list[str]]  # headers, by the keys of the `columns` setting
    unused: list[str]
    sheets: list[str]
    codes: list[TypeCode]
    flag_decides: bool
    remarks: list[str]


def describe(read: TableRecords) -> Reading:
    table = read.log.table
    columns = read.log.columns
    positions = {name: tuple(indexes) for name, indexes in columns.fields.items()}
    remarks = []
    for name, edge, moments in (("started_at", "start", columns.starts), ("ended_at", "end", columns.ends)):
        if moments:
            positions[name] = moments[0].positions
        if stand_ins := [f'"{table.name(each.positions)}"' for each in moments[1:]]:
            remarks.append(f"a row without that {edge} takes {', else '.join(stand_ins)}")
    used = [name for name in get_args(Column) if name in positions]
    return Reading(
        columns={name: [table.name([index]) for index in positions[name]] for name in used},
        unused=[header for index, header in enumerate(table.headers) if header and index not in columns.used],
        sheets=[sheet for sheet in table.rows["sheet"].unique(maintain_order=True) if sheet],
        codes=_codes(read.rows) if work.is_typed(read.log) else [],
        flag_decides=work.flag_decides(read.log),
        remarks=[*remarks, *read.remarks],
    )


def _codes(rows: pl.DataFrame) -> list[TypeCode]:
    # Cancelled and waiting orders are listed too: their codes will be work done next month.
    counted = (
        rows.group_by("code", "typed_kind", "outcome")
        .len()
        .filter(pl.col("outcome").is_in(["record", "not_done"]))
        .group_by(pl.col("code").fill_null(BLANK), "typed_kind")
        .agg(pl.col("len").sum())
        .sort("len", "code", "typed_kind", descending=[True, False, False])
    )
    return [TypeCode(*row) for row in counted.rows()]
