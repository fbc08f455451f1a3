"""A file's raw rows to records: find the log, settle what its headers leave open, read it, and check the result.

The same rows, settings and answers always give the same records.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from ..errors import RefusedError, refuse
from ..messages import catalogue
from ..plant.settings.plant import Settings
from ..plant.settings.sources import Source
from ..tabular.tables import Table
from . import corrections, log_tables
from .checks import sense
from .checks.doubts import Doubt, doubts, of_rows_left_out
from .checks.figures import WEIGHTY_SHARE, Figures
from .columns.profiles import Sample
from .columns.recognition import check_complete, recognise
from .guesses import formats, sheets
from .guesses.draft import Draft
from .guesses.proposals import Answer, Choice, Chooser, Proposal, with_keys
from .guesses.sequence import GUESSES
from .reading import Reading, describe
from .rows import notes
from .rows.log import Log
from .rows.records import TableRecords, read_table


@dataclass(frozen=True)
class RawLog:
    name: str
    rows: pl.DataFrame  # as `Sheet.rows` gives them
    correction_targets: pl.DataFrame | None = None


@dataclass(frozen=True)
class FileRecords:
    records: pl.DataFrame  # every row that is not structure
    notes: pl.DataFrame
    readings: list[Reading]
    answers: list[Answer]


def read_records(raw: RawLog, settings: Settings, choose: Chooser) -> FileRecords:
    stated = settings.source_for(raw.name)
    if settings.history.day_starts and not stated.day_starts:
        stated = with_keys(stated, {"day_starts": settings.history.day_starts})
    reader = _FileReader(raw, settings.timezone, stated, choose)
    draft = reader.first_draft()
    for guess in GUESSES:
        draft = reader.settle(draft, guess(draft))
    _check_is_log(draft, raw)
    draft, tables = reader.read(draft)
    for check in sense.CHECKS if draft.is_dated else ():
        if (mended := reader.settle(draft, check(draft, Figures(tables[0])))) is not draft:
            draft, tables = reader.read(mended)
    result = reader.result(draft, tables)
    _check_mostly_usable(result, names_asset="asset" in draft.source.columns)
    return result


class _FileReader:
    """One reading of one file. The guesses are made on its largest table, and the others follow its settings."""

    def __init__(self, raw: RawLog, timezone: str | None, stated: Source, choose: Chooser) -> None:
        self._raw = raw
        self._timezone = timezone
        self._stated = stated
        self._choose = choose
        self._answers: list[Answer] = []
        self._source = stated
        self._log = log_tables.find_log(raw.rows, raw.name, stated)
        if choice := self._answer(sheets.propose_sheets(self._log, stated)):
            self._source = with_keys(stated, choice.keys)
            self._log = log_tables.find_log(raw.rows, raw.name, self._source)
        self._corrected = [
            corrections.apply(table, raw.name, raw.correction_targets) for table in self._log.tables
        ]

    def first_draft(self) -> Draft:
        table, _ = self._corrected[0]
        source = log_tables.source_for_table(table, self._log.tables, self._source)
        return Draft(Sample.of(table), self._log.columns, source, self._stated)

    def settle(self, draft: Draft, proposal: Proposal | None) -> Draft:
        """The draft under the chosen settings; itself if none are chosen."""
        if (choice := self._answer(proposal)) is None:
            return draft
        source = with_keys(draft.source, choice.keys)
        if choice.keys.keys() & {"columns", "asset"}:
            return replace(draft, source=source, columns=recognise(draft.sample.table, source))
        return replace(draft, source=source)

    def read(self, draft: Draft) -> tuple[Draft, list[TableRecords]]:
        """Read every row. A date or a number that could be read in two ways is one more proposal."""
        while True:
            try:
                return draft, self._read_tables(draft)
            except RefusedError as refusal:
                settled = self.settle(draft, formats.propose_format(draft, refusal))
                if settled.source == draft.source:
                    raise
                draft = settled

    def result(self, draft: Draft, tables: list[TableRecords]) -> FileRecords:
        main, *others = tables
        read = {each.log.table.headers for each in tables}
        unread = [table.rows for table in self._log.tables if table.headers not in read]
        all_notes = [
            *(each.notes for each in tables),
            _on_header(main.log.table, doubts(draft, Figures(main), self._answers)),
            *(_on_header(each.log.table, of_rows_left_out(Figures(each))) for each in others),
            _unread(pl.concat([self._log.others, *unread]), tables),
        ]
        return FileRecords(
            _in_file_order([each.records for each in tables], self._raw),
            pl.concat(all_notes),
            [describe(main, self._answers), *(describe(each, []) for each in others)],
            self._answers,
        )

    def _answer(self, proposal: Proposal | None) -> Choice | None:
        if proposal is None:
            return None
        choice = self._choose(proposal)
        self._answers.append(Answer(proposal, choice))
        return choice

    def _read_tables(self, draft: Draft) -> list[TableRecords]:
        (main, corrected), *others = self._corrected
        tables = [read_table(Log(main, draft.columns, draft.source), self._timezone, corrected)]
        shared = with_keys(self._source, draft.source.model_dump(exclude_unset=True))
        for table, corrected in others:
            source = log_tables.source_for_table(table, self._log.tables, shared)
            try:
                columns = recognise(table, source)
                check_complete(table, columns, source)
            except RefusedError:
                continue  # these settings do not make it a log, so it gets a finding as unread
            tables.append(read_table(Log(table, columns, source), self._timezone, corrected))
        return tables


def _check_is_log(draft: Draft, raw: RawLog) -> None:
    try:
        check_complete(draft.sample.table, draft.columns, draft.source)
    except RefusedError as error:
        if error.code == "no_date_column" and len(draft.columns.fields) < 3:
            raise log_tables.no_header(raw.rows) from None
        raise


def _in_file_order(parts: list[pl.DataFrame], raw: RawLog) -> pl.DataFrame:
    if len(parts) == 1:
        return parts[0]
    sheets = pl.Enum(raw.rows["sheet"].unique(maintain_order=True))
    return pl.concat(parts, how="diagonal_relaxed").sort(pl.col("sheet").cast(sheets), "source_row")


def _on_header(table: Table, found: Iterable[Doubt]) -> pl.DataFrame:
    """A doubt about a whole table stands at its header, which no later export replaces."""
    sheet, first_row = table.rows.select("sheet", "source_row").row(0)
    rows = [(sheet, max(first_row - 1, 1), False, *doubt) for doubt in found]
    return pl.DataFrame(rows, schema=notes.SCHEMA, orient="row")


def _unread(outside: pl.DataFrame, read: list[TableRecords]) -> pl.DataFrame:
    """A finding for each sheet with several dated rows under no usable header, as they may be orders."""
    wide = log_tables.dated_rows(outside).filter(pl.col("cells").list.eval(pl.element() != "").list.sum() > 2)
    sheets = wide.group_by("sheet", maintain_order=True).agg(pl.col("source_row").min(), rows=pl.len())
    found = sheets.filter(pl.col("rows") > 1).select(
        "sheet",
        "source_row",
        sets_aside=False,
        code=pl.lit("unread_rows"),
        value=pl.col("rows").cast(pl.String),
    )
    is_weighty = wide.height >= max(10, WEIGHTY_SHARE * sum(each.rows.height for each in read))
    weighty = _on_header(
        read[0].log.table, [Doubt("many_unread", value=f"{wide.height:,}")] if is_weighty else []
    )
    return pl.concat([weighty, found], how="diagonal")


def _check_mostly_usable(file: FileRecords, names_asset: bool) -> None:
    """Where the settings name the asset's column, rows that leave it blank are known to be about none."""
    if file.records.is_empty():
        raise refuse("no_rows")
    faults = file.notes.filter("sets_aside")
    if names_asset and faults.height < file.records.height:
        faults = faults.filter(pl.col("code") != "no_asset")
    if faults.height * 2 > file.records.height:
        first = faults.filter(pl.col("code") == pl.col("code").mode().sort().first()).row(0, named=True)
        reason = catalogue("en").text(f"notes.{first['code']}", **first)
        raise refuse(
            "mostly_faulty",
            faulty=faults.height,
            rows=file.records.height,
            row=first["source_row"],
            reason=reason,
        )
