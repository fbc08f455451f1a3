"""One table's rows to records, with a verdict on every row."""

import json
from dataclasses import dataclass, field
from typing import get_args

import polars as pl

from ..errors import refuse
from ..plant.settings import Column, Settings, Source
from ..tabular import numbers, text
from ..tabular.tables import Table
from . import components, kinds, structure
from .columns import Columns, recognise
from .notes import Note, Notes
from .timing import Timing

_MOST_COUNT = 100_000
_LISTED_CODES = 15


@dataclass
class Reading:
    """How a table was read, for the user to check."""

    columns: dict[str, list[str]]  # headers, by the keys of the `columns` setting
    unused: list[str]
    codes: list[tuple[str, str | None, int]] = field(default_factory=list)  # type code, its kind, rows
    flag_decides: bool = False
    remarks: list[str] = field(default_factory=list)


class TableReader:
    def __init__(self, table: Table, settings: Settings, source: Source, notes: Notes) -> None:
        self._table, self._settings, self._source, self._notes = table, settings, source, notes
        self._columns: Columns = recognise(table, source)
        self.reading = _describe(table, self._columns)
        self._timing = Timing(table, self._columns, source, settings.timezone, notes, self.reading.remarks)

    def read(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        """One record for each row, as `internal.records` keeps them, and the notes on them."""
        rows = (
            self._table.rows.select("sheet", "source_row", "block")
            .hstack(self._names())
            .hstack(self._kinds())
        )
        rows = rows.hstack(self._costs())
        self._note_shifted_cells(rows)
        rows = rows.hstack(self._dated(rows) if self._columns.starts else self._undated(rows))
        self._notes.faults.append(Note("no_asset", rows["asset"].is_null()))
        rows = self._judge(rows)
        is_record = rows["outcome"] == "record"
        self._check_codes(rows)
        self._note_doubts(rows, is_record)
        notes = self._notes.table(rows, rows["outcome"] == "set_aside", is_record)
        scratch = [
            "block",
            "code",
            "typed_kind",
            "cancelled",
            "bad_cost",
            "currency",
            "has_start",
            "is_credit",
        ]
        return rows.drop(scratch), notes

    def _cells(self, field: str) -> pl.Series:
        if (index := self._columns.first(field)) is None:
            return pl.repeat(None, self._table.rows.height, dtype=pl.String, eager=True)
        return self._table.column(index)

    def _header(self, field: str) -> str:
        return " + ".join(self._table.headers[index] for index in self._columns.fields.get(field, []))

    def _names(self) -> pl.DataFrame:
        description = text.mapped(self._cells("description"), text.clean)
        asset, component = self._cells("asset"), self._cells("component")
        if self._source.asset is not None:
            before, mark, after = self._source.asset.partition("{sheet}")
            asset = before + self._table.rows["sheet"].str.head(1000 if mark else 0) + after
        if "location" in self._columns.fields:
            asset = text.mapped(asset, text.name).fill_null(self._cells("location"))
        if self._settings.components:
            found = components.by_keywords(description, self._settings.components)
            component = text.mapped(component, text.name).fill_null(found)
        parts = [_keyed(cells, name) for name, cells in (("asset", asset), ("component", component))]
        parts += [_keyed(_order_ids(self._cells(name)), name) for name in ("order_id", "parent_order_id")]
        return pl.concat(parts, how="horizontal").with_columns(description=description)

    def _kinds(self) -> pl.DataFrame:
        """Columns code, kind, typed_kind (null for an unknown code), cancelled and progress."""
        rows = text.mapped(self._cells("kind"), text.name).to_frame("code")
        kind, is_dated = pl.col("kind"), bool(self._columns.starts)
        if "kind" in self._columns.fields and self._source.kind is None:
            known = kinds.classify(rows["code"], self._source)
            if not is_dated:
                plain = pl.when(kinds.is_running(pl.col("code"))).then(pl.lit("running"))
                blank = pl.when(pl.col("code").is_null()).then(pl.lit("failure"))
                known = known.with_columns(kind=pl.coalesce(pl.when("stated").then(kind), plain, blank, kind))
            rows = rows.join(
                known.drop("count"), on="code", how="left", nulls_equal=True, maintain_order="left"
            )
        else:
            rows = rows.with_columns(
                kind=pl.lit(self._source.kind or "failure"), stated=self._source.kind is not None
            )
        if "breakdown" in self._columns.fields:
            rows = self._by_flag(rows)
        elif not self._columns.fields.get("kind") and self._source.kind is None:
            self.reading.remarks.append("there is no type column, so every row is a failure")
        rows = rows.select("code", kind.fill_null("other"), typed_kind=kind)
        states = [self._table.column(index) for index in self._columns.fields.get("status", [])]
        if not states:
            return rows.with_columns(cancelled=False, progress=pl.lit(None, pl.Int32))
        return rows.hstack(
            kinds.statuses(pl.select(pl.concat_str(states, separator=" ")).to_series(), self._source)
        )

    def _by_flag(self, rows: pl.DataFrame) -> pl.DataFrame:
        flag = text.mapped(self._cells("breakdown"), text.flag)
        if flag.is_null().all():
            self.reading.remarks.append(
                f'"{self._header("breakdown")}" is never filled in, so it decides nothing'
            )
            return rows
        self.reading.flag_decides = True
        kind = pl.col("kind")
        unflagged = pl.when(kind != "failure").then(kind).otherwise(pl.lit("other"))
        return rows.with_columns(
            kind=pl.when("stated").then(kind).when(flag).then(pl.lit("failure")).otherwise(unflagged)
        )

    def _costs(self) -> pl.DataFrame:
        """Columns cost, currency and bad_cost."""
        positions = self._columns.fields.get("cost", [])
        numeric = [
            self._table.column(index) for index in positions + self._columns.fields.get("downtime_hours", [])
        ]
        height = self._table.rows.height
        total = (
            pl.DataFrame(schema={"cost": pl.Float64, "currency": pl.String})
            .clear(height)
            .with_columns(bad_cost=False)
        )
        for index in positions:
            cells, header = self._table.column(index), self._table.headers[index]
            part = numbers.amounts(cells, header, self._source.decimal_mark, numeric)
            self._notes.doubts.append(Note("unreadable_cost", part["unreadable"], header, cells))
            # A cost merged over several rows was paid once.
            number = pl.when(~self._table.rows["merged"].list.contains(index).fill_null(False)).then(
                part["number"]
            )
            total = total.select(
                cost=pl.coalesce(pl.col("cost") + number, "cost", number),
                currency=pl.coalesce("currency", part["currency"]),
                bad_cost=pl.col("bad_cost") | part["unreadable"],
            )
        return total

    def _note_shifted_cells(self, rows: pl.DataFrame) -> None:
        """A stray separator moves every later cell one column on. That shows beyond the header, or in two cells."""
        beyond = self._table.overflows
        # In a workbook, or where most rows do it, that is a column of remarks without a header.
        is_stray = beyond & (self._table.rows["sheet"] == "") & (beyond.sum() * 2 < len(beyond))
        self._notes.faults.append(
            Note(
                "shifted",
                is_stray | (rows["typed_kind"].is_null() & rows["code"].is_not_null() & rows["bad_cost"]),
            )
        )

    def _dated(self, rows: pl.DataFrame) -> pl.DataFrame:
        timing = self._timing.read(rows["kind"] == "failure")
        if (index := self._columns.first("downtime_hours")) is not None:
            # Without times, a merged duration would be counted once for each of its rows.
            repeated = (
                self._table.rows["merged"].list.contains(index).fill_null(False) & ~timing["start_is_timed"]
            )
            timing = timing.with_columns(
                downtime_hours=pl.when(repeated).then(0.0).otherwise("downtime_hours")
            )
        return timing

    def _undated(self, rows: pl.DataFrame) -> pl.DataFrame:
        name = "time_to_failure_hours" if "time_to_failure_hours" in self._columns.fields else "age_hours"
        hours, cells = self._timing.hours(name), self._cells(name)
        counts = numbers.amounts(self._cells("count"), self._header("count"), self._source.decimal_mark)
        count = counts["number"].fill_null(1)
        is_count = count.is_between(1, _MOST_COUNT) & (count == count.floor()) & ~counts["unreadable"]
        self._notes.faults += [
            Note("bad_life", ~(hours > 0).fill_null(False), self._header(name), cells),
            Note("bad_count", ~is_count, self._header("count"), self._cells("count")),
            Note("bad_event", rows["typed_kind"].is_null(), self._header("kind"), rows["code"]),
        ]
        return pl.DataFrame(
            {name: hours, "downtime_hours": self._timing.hours("downtime_hours")}
        ).with_columns(
            count=pl.when(is_count).then(count).cast(pl.Int32),
            has_start=text.mapped(cells, text.value).is_not_null(),
            started_at=pl.lit(None, pl.Datetime),
            ended_at=pl.lit(None, pl.Datetime),
            near_day=pl.lit(None, pl.Date),
        )

    def _judge(self, rows: pl.DataFrame) -> pl.DataFrame:
        is_faulty = self._notes.any_fault(rows.height)
        is_structure = structure.find(self._table, self._columns, rows, is_faulty)
        has_end = pl.col("ended_at").is_not_null()
        progress = pl.when(has_end).then(pl.max_horizontal("progress", kinds.STARTED)).otherwise("progress")
        # A failure has happened whether or not its repair has; other work counts once it is done.
        is_waiting = (
            (pl.col("progress") < kinds.FINISHED)
            & ~has_end
            & ((pl.col("kind") != "failure") | ~pl.col("has_start"))
        )
        is_credit = (
            (pl.col("cost") < 0)
            & pl.col("kind").is_in(["failure", "replacement"])
            & bool(self._columns.starts)
        )
        rows = rows.with_columns(
            outcome=pl.when(is_structure)
            .then(pl.lit("structure"))
            .when(pl.col("cancelled") | is_waiting)
            .then(pl.lit("not_done"))
            .when(is_faulty)
            .then(pl.lit("set_aside"))
            .otherwise(pl.lit("record")),
            progress=pl.when("cancelled").then(kinds.FINISHED).otherwise(progress),
            is_credit=is_credit.fill_null(False),
            kind=pl.when(is_credit).then(pl.lit("other")).otherwise("kind"),
        )
        return structure.place_undated_faults(rows)

    def _check_codes(self, rows: pl.DataFrame) -> None:
        if "kind" not in self._columns.fields or self._source.kind is not None:
            return
        is_record = pl.col("outcome") == "record"
        # Cancelled and waiting orders are listed too: their codes will be done work next month.
        listed = rows.filter(is_record | (pl.col("outcome") == "not_done"))
        counted = listed.group_by(pl.col("code").fill_null("(blank)"), "typed_kind").len()
        self.reading.codes = list(
            counted.sort("len", "code", "typed_kind", descending=[True, False, False]).rows()
        )
        records = rows.filter(is_record)
        unknown_rows = records["typed_kind"].null_count()
        if unknown_rows and (not (records["kind"] == "failure").any() or unknown_rows * 2 > records.height):
            unknown = [(code, count) for code, kind, count in self.reading.codes if kind is None][
                :_LISTED_CODES
            ]
            raise refuse(
                "unknown_types",
                column=self._header("kind"),
                counts=", ".join(f"{code} ({count})" for code, count in unknown),
                codes=json.dumps([code for code, _ in unknown], ensure_ascii=False),
            )

    def _note_doubts(self, rows: pl.DataFrame, is_record: pl.Series) -> None:
        usual = rows.filter(is_record)["currency"].drop_nulls().mode().sort().first()
        self._notes.doubts += [
            Note(
                "unknown_type", rows["typed_kind"].is_null(), self._header("kind"), rows["code"].fill_null("")
            ),
            Note("credit", rows["is_credit"], self._header("cost"), self._cells("cost")),
            Note("unfinished", (rows["progress"] < kinds.FINISHED) & rows["ended_at"].is_null()),
            Note("other_currency", rows["currency"] != str(usual), self._header("cost"), self._cells("cost")),
        ]


def _order_ids(cells: pl.Series) -> pl.Series:
    """A spreadsheet groups a number's digits, or shortens it to 4.10077E+11, which many orders then share."""
    cells = (
        cells.str.replace(r"^(\d{1,3})[,. ](\d{3})[,. ](\d{3})$", "$1$2$3")
        if cells.str.contains("[,. ]").any()
        else cells
    )
    short = r"^\s*\d(?:[.,]\d+)?[eE]\+?\d+\s*$"
    if not (is_short := cells.str.contains(short)).any():
        return cells
    number = cells.str.strip_chars().str.replace(",", ".").cast(pl.Float64, strict=False)
    whole = number.cast(pl.Int64, strict=False).cast(pl.String)
    is_exact = whole.str.len_bytes() <= 11  # it does so from twelve digits on
    return pl.select(pl.when(~is_short).then(cells).when(is_exact).then(whole)).to_series()


def _keyed(cells: pl.Series, name: str) -> pl.DataFrame:
    key = name.removesuffix("_id") + "_key"
    if cells.str.contains(r"^[1-9A-Z][0-9]*$|^$").all():  # plain ids, of which there may be millions
        plain = cells.replace("", None)
        return pl.DataFrame({name: plain, key: plain.str.to_lowercase()})
    return text.by_distinct(
        cells,
        lambda distinct: distinct.select(text.name(pl.col("cell")).alias(name)).with_columns(
            text.name_key(pl.col(name)).alias(key)
        ),
    )


def _describe(table: Table, columns: Columns) -> Reading:
    positions = {name: tuple(indexes) for name, indexes in columns.fields.items()}
    for name, moments in (("started_at", columns.starts), ("ended_at", columns.ends)):
        positions |= {name: moments[0].positions} if moments else {}
    reading = Reading(
        {
            name: [table.headers[index] for index in positions[name]]
            for name in get_args(Column)
            if name in positions
        },
        [header for index, header in enumerate(table.headers) if header and index not in columns.used],
    )
    for edge, moments in (("start", columns.starts), ("end", columns.ends)):
        if stand_ins := [
            '"' + " + ".join(table.headers[index] for index in each.positions) + '"' for each in moments[1:]
        ]:
            reading.remarks.append(f"a row without that {edge} takes {', else '.join(stand_ins)}")
    return reading
