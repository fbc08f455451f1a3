"""A file's raw rows to records: find the log, settle what its headers leave open, read it, and check the result.

The same rows, settings and answers always give the same records.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from ..errors import RefusedError, refuse
from ..messages import catalogue
from ..plant.settings.plant import Settings
from ..plant.settings.sources import Source
from ..tabular.tables import Table
from . import corrections, log_tables
from .checks import sense
from .checks.doubts import Doubt, doubts
from .checks.figures import WEIGHTY_SHARE, Figures
from .columns.profiles import Sample
from .columns.recognition import check_complete, recognise
from .guesses import (
    assets,
    details,
    durations,
    formats,
    habits,
    kinds,
    lives,
    misplaced,
    times,
    untyped,
    wording,
)
from .guesses.draft import Draft
from .guesses.proposals import Answer, Choice, Proposal, with_keys
from .reading import Reading, describe
from .rows import notes
from .rows.log import Log
from .rows.records import TableRecords, read_table

Chooser = Callable[[Proposal], Choice | None]  # None leaves the proposal aside

# Each sees the columns as the earlier ones left them.
_GUESSES: Sequence[Callable[[Draft], Proposal | None]] = (
    misplaced.propose_swap,
    times.propose_for_open_work,
    times.propose_no_deadline,
    times.propose_start,
    lives.propose_life,
    times.propose_end,
    assets.propose_asset,
    assets.propose_location,
    untyped.propose_loss_columns,
    durations.propose_downtime,
    habits.propose_fill_down,
    habits.propose_day_starts,
    details.propose_description,
    details.propose_cause,
    lives.propose_survivors,
    kinds.propose_kinds,
    wording.propose_kind_words,
    untyped.propose_needs_downtime,
    untyped.propose_file_kind,
    details.propose_component,
    details.propose_class,
    details.propose_no_meter,
    details.propose_cost,
)
_SENSE_CHECKS = (sense.propose_stated_downtime, sense.propose_no_end, sense.propose_without_shifts)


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
    source = stated
    answers = []
    log = log_tables.find_log(raw.rows, raw.name, source)
    if proposal := log_tables.propose_sheets(log, source):
        answers.append(Answer(proposal, choice := choose(proposal)))
        source = with_keys(source, choice.keys if choice else {})
        log = log_tables.find_log(raw.rows, raw.name, source)

    table, corrected = corrections.apply(log.tables[0], raw.name, raw.correction_targets)
    draft = Draft(
        Sample.of(table), log.columns, log_tables.source_for_table(table, log.tables, source), stated
    )
    for guess in _GUESSES:
        draft = _settled(draft, guess(draft), choose, answers)
    _check_is_log(draft, raw)
    draft, main = _read(draft, settings, corrected, choose, answers)
    for check in _SENSE_CHECKS if draft.is_dated else ():
        if (mended := _settled(draft, check(draft, Figures(main)), choose, answers)) is not draft:
            draft, main = _read(mended, settings, corrected, choose, answers)

    source = with_keys(source, draft.source.model_dump(exclude_unset=True))
    others = [(table, _read_beside(table, log.tables, raw, source, settings)) for table in log.tables[1:]]
    read = [main, *(each for _, each in others if each)]
    unread = pl.concat([log.others, *(table.rows for table, each in others if not each)])
    result = FileRecords(
        _in_file_order([each.records for each in read], raw),
        pl.concat(
            [
                *(each.notes for each in read),
                _on_header(table, list(doubts(draft, Figures(main), answers))),
                _unread(unread, read),
            ]
        ),
        [describe(each, answers if each is main else []) for each in read],
        answers,
    )
    _check_mostly_usable(result, names_asset="asset" in draft.source.columns)
    return result


def _settled(draft: Draft, proposal: Proposal | None, choose: Chooser, answers: list[Answer]) -> Draft:
    """The draft under the chosen settings. The answer is added to `answers`."""
    if proposal is None:
        return draft
    choice = choose(proposal)
    answers.append(Answer(proposal, choice))
    if choice is None:
        return draft
    source = with_keys(draft.source, choice.keys)
    columns = (
        recognise(draft.sample.table, source) if choice.keys.keys() & {"columns", "asset"} else draft.columns
    )
    return replace(draft, source=source, columns=columns)


def _check_is_log(draft: Draft, raw: RawLog) -> None:
    try:
        check_complete(draft.sample.table, draft.columns, draft.source)
    except RefusedError as error:
        is_unknown = error.code == "no_date_column" and len(draft.columns.fields) < 3
        raise log_tables.no_header(raw.rows) if is_unknown else error from None


def _read(
    draft: Draft, settings: Settings, corrected: list[notes.Note], choose: Chooser, answers: list[Answer]
) -> tuple[Draft, TableRecords]:
    """Read every row. A date or a number that could be read in two ways is one more proposal."""
    while True:
        try:
            return draft, read_table(
                Log(draft.sample.table, draft.columns, draft.source), settings.timezone, corrected
            )
        except RefusedError as refusal:
            settled = _settled(draft, formats.propose_format(draft, refusal), choose, answers)
            if settled.source == draft.source:
                raise
            draft = settled


def _read_beside(
    table: Table, all_tables: Sequence[Table], raw: RawLog, source: Source, settings: Settings
) -> TableRecords | None:
    """A further table is read by its headers and the settings of the first. None if they do not make it a log."""
    source = log_tables.source_for_table(table, all_tables, source)
    table, corrected = corrections.apply(table, raw.name, raw.correction_targets)
    try:
        columns = recognise(table, source)
        check_complete(table, columns, source)
    except RefusedError:
        return None
    return read_table(Log(table, columns, source), settings.timezone, corrected)


def _in_file_order(parts: list[pl.DataFrame], raw: RawLog) -> pl.DataFrame:
    if len(parts) == 1:
        return parts[0]
    sheets = pl.Enum(raw.rows["sheet"].unique(maintain_order=True))
    return pl.concat(parts, how="diagonal_relaxed").sort(pl.col("sheet").cast(sheets), "source_row")


def _on_header(table: Table, found: list[Doubt]) -> pl.DataFrame:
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
