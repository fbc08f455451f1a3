"""The account of how a table was read, for the user to check."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

import polars as pl

from ..plant.settings.sources import Column
from .guesses.proposals import Answer
from .rows import work
from .rows.records import TableRecords
from .vocabulary.orders import BLANK

_MOST_CODES = 60  # that a load prints
_MOST_KEPT_CODES = 1000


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
    stated: frozenset[str]  # the fields and keys that plant.toml sets
    guessed: frozenset[str]  # those that were taken from the cells, by this load or by `init`

    def lines(self) -> list[str]:
        columns = (f'{name} = "{" + ".join(headers)}"' for name, headers in self.columns.items())
        lines = [f"Sheets: {', '.join(self.sheets)}."] if self.sheets else []
        lines.append(f"Columns: {', '.join(columns)}.")
        if self.unused:
            lines.append(f"Not used: {', '.join(self.unused)}.")
        if self.codes:
            codes = [
                f"{code} = {kind or 'unknown, taken as other'} ({count:,})"
                for code, kind, count in self.codes
            ]
            more = ", and more" if len(codes) > _MOST_CODES else ""
            lines.append(f"Types: {', '.join(codes[:_MOST_CODES])}{more}.")
        if self.flag_decides:
            lines.append("The breakdown flag decides what is a failure.")
        return lines + [sentence(remark) for remark in dict.fromkeys(self.remarks)]


def describe(read: TableRecords, answers: Sequence[Answer]) -> Reading:
    table = read.log.table
    columns = read.log.columns
    source = read.log.source
    positions = columns.positions
    remarks = []
    for edge, moments in (("start", columns.starts), ("end", columns.ends)):
        if stand_ins := [f'"{table.name(each.positions)}"' for each in moments[1:]]:
            remarks.append(f"a row without that {edge} takes {', else '.join(stand_ins)}")
    for proposal, choice in answers:
        if choice is not None:
            remarks.append(f"{proposal.question} So {choice.label}")
    if source.asset is not None:
        remarks.append(f'the asset is "{source.asset}"')
    used = [name for name in get_args(Column) if name in positions]
    return Reading(
        columns={name: [table.name([index]) for index in positions[name]] for name in used},
        unused=[header for index, header in enumerate(table.headers) if header and index not in columns.used],
        sheets=[sheet for sheet in table.rows["sheet"].unique(maintain_order=True) if sheet],
        codes=_codes(read.rows) if work.is_typed(read.log) else [],
        flag_decides=work.flag_decides(read.log),
        remarks=[*remarks, *read.remarks],
        stated=frozenset({*source.columns, *source.model_fields_set}),
        guessed=frozenset(source.guessed).union(*(choice.names for _, choice in answers if choice)),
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


def as_rows(file_format: str, readings: Sequence[Reading]) -> pl.DataFrame:
    """For the table `readings`."""
    rows: list[tuple[str, str, str | None, int | None, str | None]] = [
        ("format", file_format, None, None, None)
    ]
    for reading in readings:
        rows += [("sheet", sheet, None, None, None) for sheet in reading.sheets]
        for field, headers in reading.columns.items():
            rows.append(("column", " + ".join(headers), field, None, _basis(reading, field)))
        rows += [("column", header, None, None, None) for header in reading.unused]
        rows += [
            ("type", each.code, each.kind, each.rows, _basis(reading, "kinds"))
            for each in reading.codes[:_MOST_KEPT_CODES]
        ]
        rows += [("remark", sentence(remark), None, None, None) for remark in reading.remarks]
    schema = {
        "subject": pl.String,
        "name": pl.String,
        "meaning": pl.String,
        "rows": pl.Int64,
        "basis": pl.String,
    }
    return pl.DataFrame(rows, schema=schema, orient="row").with_row_index("position", offset=1)


def _basis(reading: Reading, setting: str) -> str:
    return (
        "guess" if setting in reading.guessed else "plant.toml" if setting in reading.stated else "vocabulary"
    )


def sentence(remark: str) -> str:
    return f"{remark[0].upper()}{remark[1:]}."
