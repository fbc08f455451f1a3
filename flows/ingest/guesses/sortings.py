"""The ways in which a table's columns could sort its rows into failures and other work, and how convincing each is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ...tabular import text
from ..columns.profiles import SAMPLE_ROWS, Profile, determines
from ..vocabulary.clues import cell_clues, deciding_clue
from .codes import STRENGTH, CodeReader, downtime_hours, kinds_of_texts
from .draft import Draft, is_nameless
from .proposals import CodeGuess

GOOD_EVIDENCE = 0.5  # a strength
_BY_NAME = 0.8  # the strength of evidence that does not rest on the texts of the rows
_MOST_CODES = 60
_MOST_NUMBERED_CODES = 12
_MOST_TEXTS = 8  # with more, next month has other texts, so they are sorted by their words
_LEAST_OTHER_SHARE = 0.05  # of rows that are no failures, for a column to be worth a question
_LONG_LOG_ROWS = 200
_OTHER_CLUES = {"person", "other", "action", "cost", "place", "component", "class", "duration"}


@dataclass(frozen=True)
class Sorting:
    """The rows sorted by one column, or by several together."""

    columns: Sequence[Profile]
    codes: list[CodeGuess]
    holds_reasons: bool

    @property
    def label(self) -> str:
        return " + ".join(column.label for column in self.columns)

    @property
    def rows(self) -> int:
        return sum(each.rows for each in self.codes)

    def share(self, *, failures: bool | None = None, least_strength: float = 0) -> float:
        """Of the rows: those that are failures, or are not, or either, on evidence of this strength."""
        wanted = (each for each in self.codes if failures in (None, each.kind == "failure"))
        return sum(each.rows for each in wanted if STRENGTH[each.basis] >= least_strength) / max(self.rows, 1)

    @property
    def finds_others(self) -> bool:
        return self.share(failures=False, least_strength=GOOD_EVIDENCE) >= _LEAST_OTHER_SHARE

    @property
    def finds_failures(self) -> bool:
        return self.share(failures=True, least_strength=GOOD_EVIDENCE) > 0

    @property
    def is_whole_type(self) -> bool:
        """A few codes that find both. They beat a column of texts, as next month has other texts."""
        is_told = self.share(least_strength=GOOD_EVIDENCE) >= 0.8
        column = self.columns[0]
        most_words = 1 if "text" in column.clues else 2
        is_codes = (
            column.share(lambda cell: len(cell.split()) <= most_words) > 0.9
            and len(self.codes) <= _MOST_TEXTS
        )
        return is_codes and is_told and self.finds_failures and self.finds_others

    @property
    def score(self) -> float:
        """Evidence for each code, both failures and other rows, a header that says type, and few codes."""
        score = sum(STRENGTH[each.basis] * each.rows for each in self.codes) / max(self.rows, 1)
        score += 0.6 * self.finds_others + 0.6 * self.finds_failures
        score += 0.3 * ("kind" in self.columns[0].clues) - 0.3 * self.holds_reasons
        return score - 0.005 * len(self.codes)


def sorting_by(draft: Draft, columns: Sequence[Profile], whole: bool = False) -> Sorting:
    """With `whole`, the codes are counted in the whole table, and not only in the sample."""
    positions = [column.index for column in columns]
    codes = draft.sample.joined(positions)
    if whole and draft.sample.table.rows.height > SAMPLE_ROWS:
        counts = _counted(draft.sample.table.joined(positions), spellings=codes)
    else:
        is_row = np.isfinite(draft.starts) | draft.source.fill_down | np.isnan(draft.starts).all()
        counts = Counter(code for code, counts_too in zip(codes, is_row, strict=True) if counts_too)
    reader = CodeReader(draft, columns)
    guesses = reader.guesses(counts)
    if counts.total() > _LONG_LOG_ROWS:
        # A value that stands once and tells nothing is a slip, such as a shifted cell.
        guesses = [each for each in guesses if each.rows > 1 or each.basis not in ("none", "beside")]
    return Sorting(columns, guesses, reader.holds_reasons)


def _counted(cells: pl.Series, spellings: Sequence[str]) -> Counter[str]:
    counted = cells.rename("code").value_counts()
    usual = {spelling.casefold(): spelling for spelling in spellings}
    counts: Counter[str] = Counter()
    for code, rows in zip(
        text.mapped(counted["code"], text.name).fill_null(""), counted["count"], strict=True
    ):
        counts[usual.setdefault(code.casefold(), code)] += rows
    return counts


def convincing_sortings(draft: Draft) -> list[Sorting]:
    """By the unused columns, the best first."""
    sortings = [sorting_by(draft, [column]) for column in candidates(draft)]
    convincing = [each for each in sortings if _is_convincing(draft, each)]
    return sorted(convincing, key=lambda each: (not each.is_whole_type, -each.score))


def candidates(draft: Draft) -> list[Profile]:
    spare = ["description", "failure_mode", "class"]
    if len(draft.field("cause")) < 3:  # more are one cause, spread over columns
        spare.append("cause")
    columns = [*draft.unused(*spare), draft.added("{sheet}")]
    return [column for column in columns if _has_few_values(column) and not _is_about_something_else(column)]


def speaks_of_failures(draft: Draft) -> bool:
    """Whether the date's header, or most of the texts, say that the rows are failures."""
    start = draft.profiles(draft.columns.starts[0].positions)
    is_said_by_texts = share_with_text(draft) > 0.5 and share_of_faults(draft) >= 0.7
    return is_said_by_texts or any("fault" in column.clues for column in start)


def share_with_text(draft: Draft) -> float:
    return sum(map(bool, draft.texts())) / draft.sample.size


def share_of_faults(draft: Draft) -> float:
    """Of the rows with a text."""
    texts = [each for each in draft.texts()[:: max(draft.sample.size // 300, 1)] if each]
    return kinds_of_texts(texts)["failure"] / max(len(texts), 1)


def _has_few_values(column: Profile) -> bool:
    if column.form not in ("name", "text", "flag", "number") or column.distinct >= column.filled:
        return False
    if column.form == "number" and column.share(str.isdigit) < 1:
        return False
    values = column.distinct + (column.filled_share < 1)
    recur = column.distinct <= max(column.filled / 3, 4) or "kind" in column.clues
    return recur and 1 < values <= (_MOST_NUMBERED_CODES if column.form == "number" else _MOST_CODES)


def _is_about_something_else(column: Profile) -> bool:
    if column.share_with("grade") >= 0.7 or (
        column.form == "number" and column.clues & {"hours", "minutes", "no_downtime"}
    ):
        return True
    is_pass_or_fail = (
        column.distinct <= 3 and column.share_with("running") > 0.5 and column.share_with("fault") > 0
    )
    if is_pass_or_fail:
        return False
    if "action" in column.clues and "kind" not in column.clues:
        return (
            column.share_with("unplanned") == 0
        )  # "Cleaned" and "Inspected" are what was done about a failure
    if not column.clues & (_OTHER_CLUES - {"component"} if "kind" in column.clues else _OTHER_CLUES):
        return False
    # A severity may be "Fault" or "Warning".
    has_kind_words = (
        column.share_with("fault") > 0 and column.share(deciding_clue) > 0.9 and column.distinct <= 6
    )
    return column.share_with("unplanned", "planned") < 0.5 and not (
        has_kind_words and "other" in column.clues
    )


def _is_convincing(draft: Draft, sorting: Sorting) -> bool:
    column = sorting.columns[0]
    is_text = "text" in column.clues or (is_nameless(column) and column in draft.field("description"))
    is_free_text = is_text and column.distinct > _MOST_TEXTS and "reason" not in column.clues
    if is_free_text or not sorting.finds_others:
        return False
    if column.form == "flag" and "fault" in column.clues:
        return _flags_failures(draft)
    plain = [each for each in sorting.codes if _is_plainly_no_failure(each, column)]
    if sum(each.rows for each in plain) < max(2, _LEAST_OTHER_SHARE * draft.sample.size):
        return False
    is_by_name = sorting.share(least_strength=_BY_NAME) >= 0.3
    if all(each.basis in ("words", "known") for each in plain):
        is_about_work = (
            bool(column.clues & {"kind", "reason", "text"}) or sorting.share(least_strength=_BY_NAME) >= 0.6
        )
        return sorting.finds_failures or is_about_work
    is_of_asset = draft.sample.size >= 10 and determines(draft.assets, column.cells)
    return is_by_name or (sorting.share(failures=True) > 0 and not is_of_asset)


def _flags_failures(draft: Draft) -> bool:
    """ "Fault detected" does, among daily readings. "Repeat failure" does not, among stops."""
    return not speaks_of_failures(draft) and float(np.mean(downtime_hours(draft) > 0)) < 0.8


def _is_plainly_no_failure(guess: CodeGuess, column: Profile) -> bool:
    """Weather and operator error may be the causes of failures, and cleaning the cure of one."""
    if guess.kind == "failure" or STRENGTH[guess.basis] < GOOD_EVIDENCE:
        return False
    if guess.basis == "beside":  # "Fault" or "Mechanical" is too weak a word for that
        return 0 < column.share_with("unplanned") < 1 and bool(column.clues & {"kind", "fault", "reason"})
    if guess.basis == "regular":  # wear is regular too, so the column must be one that could hold types
        return "kind" in column.clues or is_nameless(column)
    if guess.basis not in ("words", "known") or column.form == "flag":
        return True
    clue = deciding_clue(guess.code)
    if "fault" in column.clues and "kind" not in column.clues:
        return clue in ("planned", "operations") or "running" in cell_clues(guess.code)
    is_of_causes = "reason" in column.clues and "downtime" not in column.clues
    return clue != "replacement" and not (clue == "outside" and is_of_causes)
