"""What each value of a type column probably means, and why."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from ...tabular.clock import DAY_SECONDS
from ...tabular.numbers import HOURS_PER, unit_in
from ...tabular.text import header_words
from ...text import fault_or_routine
from ..columns.profiles import Floats, Profile, determines
from ..vocabulary import orders
from ..vocabulary.clues import cell_clues, deciding_clue, kind_by_clue
from .draft import Draft
from .proposals import CodeGuess

# How far each basis of a guess can be trusted.
STRENGTH = {
    "stated": 1.0,
    "known": 1.0,
    "words": 1.0,
    "spelled": 0.9,
    "plan": 0.8,
    "shift": 0.8,
    "texts": 0.6,
    "regular": 0.6,
    "beside": 0.5,
    "letters": 0.3,
    "none": 0.0,
}
SHIFT_HOURS = (8, 12, 24)
_TEXT_KINDS = ("unplanned", "planned", "operations", "fault", "inspection", "project", "care")
_FAILURE_LETTERS = re.compile(r"(?i)^[zy]?(c|b|e[mr]|u|rep|avar)|bd|cm|corr|brk")
_SERVICE_LETTERS = re.compile(r"(?i)^[zy]?(p|s[ev]|w[at])|pm\b|prev")
_MOST_REGULAR_SPREAD = 0.25

Verdict = tuple[str, str, str]  # kind, basis, reason
_UNTOLD: Verdict = ("failure", "none", "nothing tells")
_BESIDE_FAILURES: Verdict = ("other", "beside", "another type names the failures")


def kind_of_text(text: str) -> str | None:
    """Only by words that tell: "replace belt" is done both before and after a failure."""
    return kind_by_clue(text) if deciding_clue(text) in _TEXT_KINDS else None


def kinds_of_texts(texts: Sequence[str]) -> Counter[str]:
    """How many texts tell of each kind. The reader of orders knows more faults, in fewer languages."""
    kinds = Counter(kind for text in texts if (kind := kind_of_text(text)))
    if untold := [text for text in texts if not kind_of_text(text)]:
        kinds["failure"] += int((fault_or_routine(pl.Series(untold)) == "fault").sum())
    return kinds


def downtime_hours(draft: Draft) -> Floats:
    """Of each sampled row, roughly: from the clock, else from a duration whose unit is named."""
    hours = draft.clock_hours
    for column in draft.field("downtime_hours"):
        unit = (
            draft.source.duration_unit
            or unit_in(column.label)
            or ("minutes" if np.nanmax(column.numbers, initial=0) >= 480 else "hours")
        )
        stated = column.numbers * (1 if column.form == "time" else HOURS_PER.get(unit, 1))
        hours = np.where(hours > 0, hours, stated)
    return hours


@dataclass(frozen=True)
class CodeReader:
    """Weighs the values of one column against the rest of their rows."""

    draft: Draft
    columns: Sequence[Profile]

    def guesses(self, counts: Counter[str]) -> list[CodeGuess]:
        """For each code, the most frequent first. `counts` may hold rare codes that the sample lacks."""
        source = self.draft.stated if self.columns == self.draft.field("kind") else orders.NO_SETTINGS
        known = orders.classify(pl.Series([code or None for code in counts], dtype=pl.String), source)
        settled = {code or "": (kind, stated) for code, _, kind, stated in known.rows()}
        verdicts = {code: self._verdict(code, *settled[code]) for code in counts}
        if self.holds_reasons:
            verdicts |= {
                code: None for code, verdict in verdicts.items() if _is_only_replacement(code, verdict)
            }
        names_failures = self._names_failures(verdicts)
        has_failures = any(verdict and verdict[0] == "failure" for verdict in verdicts.values())
        # A log has failures. Where no type seems to be one, the type with the weakest word is.
        weak = {
            deciding_clue(code) for code, verdict in verdicts.items() if verdict and verdict[1] == "words"
        }
        weakest = "maintenance" if "maintenance" in weak or not all(verdicts.values()) else "replacement"
        guesses = []
        for code, rows in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])):
            verdict = verdicts[code] or self._last_resort(code, names_failures)
            if not has_failures and verdict[1] == "words" and deciding_clue(code) == weakest:
                verdict = ("failure", "words", "no other type is a failure")
            guesses.append(CodeGuess(code or orders.BLANK, rows, *verdict))
        return guesses

    @cached_property
    def holds_reasons(self) -> bool:
        """Whether the values say why the asset stopped, or what was done, and not what type of order it was."""
        column = self.columns[0]
        has_class_word = any(cell_clues(cell).get("unplanned") == [cell.casefold()] for cell in column.counts)
        if has_class_word and column.distinct <= 4:
            return False  # "Breakdown", beside a few others
        is_text = column in self.draft.field("description") or column.form == "text" or column.distinct > 15
        return bool(column.clues & {"reason", "fault"}) or (is_text and "kind" not in column.clues)

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, code in enumerate(self.draft.sample.joined([column.index for column in self.columns])):
            rows[code].append(row)
        return rows

    @cached_property
    def _texts(self) -> list[str]:
        return self.draft.texts(without=self.columns)

    def _verdict(self, code: str, known_kind: str | None, is_stated: bool) -> Verdict | None:
        if known_kind and is_stated:
            return known_kind, "stated", "plant.toml says so"
        if known_kind not in (None, "failure") and self.holds_reasons and deciding_clue(code) == "fault":
            return self._by_words(code)  # "Lack of lubrication" is no service
        if known_kind:
            return self._against_custom(code, known_kind) or (known_kind, "known", "a known type")
        readers = (
            self._by_flag,
            self._by_words,
            self._by_spelling,
            self._by_plan,
            self._by_shift,
            self._by_texts,
            self._by_rhythm,
        )
        return next((verdict for read in readers if (verdict := read(code))), None)

    def _against_custom(self, code: str, known_kind: str) -> Verdict | None:
        """PM01 is a repair at most sites, and "Service" at some. "Operator error" is no failure of the machine."""
        if known_kind == "failure" and deciding_clue(code) == "operations":
            return self._by_words(code)
        is_by_custom = re.fullmatch(r"\w\w?\d*|\w{1,3}\d+", code) or "service" in header_words(code)
        if not is_by_custom or "planned" in cell_clues(code) or len(self._rows[code]) < 5:
            return None
        verdict = self._by_spelling(code) or self._by_texts(code, least_share=0.4, least_lead=6)
        is_opposed = verdict is not None and (verdict[0] == "failure") != (known_kind == "failure")
        return verdict if is_opposed and code.upper() != "CM" else None

    def _by_flag(self, code: str) -> Verdict | None:
        """Yes and no mean what the header says, as under "Planned"."""
        column = self.columns[0]
        kind = kind_by_clue(column.label) if column.form == "flag" else None
        if kind is None or deciding_clue(column.label) in ("trade", "replacement", "outside"):
            return None
        if column.flags.get(code):
            return kind, "words", f'it is yes under "{column.label}"'
        return "other" if kind == "failure" else "failure", "words", f'it is no under "{column.label}"'

    def _by_words(self, code: str) -> Verdict | None:
        clues = cell_clues(code)
        if " ".join(header_words(code)) in clues.get("running", ()):
            # "OK" may also be the outcome of a repair.
            verdict = self._by_texts(code, least_share=0.4)
            is_repaired = verdict is not None and verdict[0] == "failure" and self._has_texts(code)
            return verdict if is_repaired else ("other", "words", "the asset was running")
        clue = deciding_clue(code)
        if clue is None:
            return None
        # "Replacement", "Maintenance" and "Other" are weak words, which the texts of the rows may overrule.
        if clue in ("replacement", "maintenance", "outside", "trade") and (
            verdict := self._by_texts(code, least_share=0.5)
        ):
            return verdict
        if clue == "outside" and "part" in clues:
            return None
        return str(kind_by_clue(code)), "words", f'it says "{clues[clue][0]}"'

    @cached_property
    def _spellings(self) -> list[Profile]:
        """Columns that have one wording for each code."""
        codes = self.draft.sample.joined([column.index for column in self.columns])
        others = (
            column
            for column in self.draft.sample.own
            if column not in self.columns and column.form in ("name", "text")
        )
        return [
            column
            for column in others
            if 1 < column.distinct <= len(self._rows) and determines(codes, column.cells)
        ]

    def _by_spelling(self, code: str) -> Verdict | None:
        for column in self._spellings:
            wording = next((column.cells[row] for row in self._rows[code] if column.cells[row]), "")
            if kind := kind_by_clue(wording):
                return kind, "spelled", f'"{column.label}" spells it "{wording}"'
        return None

    def _by_plan(self, code: str) -> Verdict | None:
        rows = self._rows[code]
        for column in self.draft.unused():
            is_plan = (
                "plan" in column.clues and column.form not in ("date", "time") and column.filled_share < 0.98
            )
            if is_plan and rows and sum(bool(column.cells[row]) for row in rows) >= 0.8 * len(rows):
                return "service", "plan", f'a plan raised them ("{column.label}")'
        return None

    def _by_shift(self, code: str) -> Verdict | None:
        """A production sheet has a row for each whole shift, and rows for days on which nothing stopped."""
        rows = self._rows[code]
        hours = downtime_hours(self.draft)[rows]
        if len(rows) < 3 or self._has_texts(code):
            return None
        if np.isin(hours.round(2), SHIFT_HOURS).mean() >= 0.9:
            return "other", "shift", "they last a whole shift"
        return ("other", "shift", "they have no downtime") if (hours == 0).mean() >= 0.98 else None

    def _has_texts(self, code: str) -> bool:
        """Whether most of its rows have."""
        rows = self._rows[code]
        return sum(bool(self._texts[row]) for row in rows) * 2 > len(rows)

    def _by_texts(self, code: str, least_share: float = 0.15, least_lead: float = 1.5) -> Verdict | None:
        texts = [self._texts[row] for row in self._rows[code] if self._texts[row]]
        texts = texts[:: max(len(texts) // 150, 1)]
        # Any column sorts a few texts by chance, so one that is not known as the type has to do it clearly.
        if self.columns != self.draft.field("kind") and "kind" not in self.columns[0].clues:
            least_lead = max(least_lead, 4)
        kinds = kinds_of_texts(texts)
        faults = kinds.pop("failure", 0)
        others = kinds.total()
        if faults and faults >= max(least_share * len(texts), least_lead * others):
            return "failure", "texts", f"{_portion(faults, len(texts))} name a fault"
        if others and others >= max(max(least_share, 0.3) * len(texts), least_lead * faults):
            kind = kinds.most_common(1)[0][0]
            work = "something else than maintenance" if kind == "other" else "planned work"
            return kind, "texts", f"{_portion(others, len(texts))} name {work}"
        return None

    def _by_rhythm(self, code: str) -> Verdict | None:
        """Failures come at random, and planned work after the same number of days."""
        for jobs in (self.draft.assets, list(zip(self.draft.assets, self._texts, strict=True))):
            days = defaultdict(set)
            for row in self._rows[code]:
                if np.isfinite(start := self.draft.starts[row]):
                    days[jobs[row]].add(start // DAY_SECONDS)
            gaps = [np.diff(sorted(each)) for each in days.values() if len(each) >= 4]
            covered = sum(len(each) + 1 for each in gaps)
            if covered < max(8, len(self._rows[code]) / 2):
                continue
            deviations = np.concatenate([np.abs(each / np.median(each) - 1) for each in gaps])
            usual_days = np.median(np.concatenate(gaps))
            if np.quantile(deviations, 0.7) <= _MOST_REGULAR_SPREAD and usual_days >= 5:
                return "service", "regular", f"they recur every {usual_days:.0f} days"
        return None

    def _names_failures(self, verdicts: Mapping[str, Verdict | None]) -> bool:
        """Beside "Breakdown", an unknown type is something else. Beside "Belt torn", it is another fault."""
        if self.holds_reasons:
            return False
        has_others = any(verdict and verdict[0] != "failure" for verdict in verdicts.values())
        for code, verdict in verdicts.items():
            if verdict is None or verdict[0] != "failure":
                continue
            clue = deciding_clue(code)
            is_one_word = len(header_words(code)) == 1 and (
                clue == "fault" or (clue == "trade" and has_others)
            )
            if verdict[1] in ("stated", "known", "spelled") or clue == "unplanned" or is_one_word:
                return True
        return False

    def _last_resort(self, code: str, names_failures: bool) -> Verdict:
        if not code:
            return ("other", "none", "nothing tells") if names_failures else _UNTOLD
        if not names_failures and cell_clues(code).keys() & {"part", "machine"}:
            return "failure", "letters", "it names a part"
        if re.fullmatch(r"[A-Z\d]{1,6}", code):
            if _FAILURE_LETTERS.search(code) and (len(code) > 1 or not names_failures):
                return "failure", "letters", "its letters suggest a breakdown"
            if _SERVICE_LETTERS.search(code):
                return "service", "letters", "its letters suggest planned work"
        return _BESIDE_FAILURES if names_failures else _UNTOLD


def _is_only_replacement(code: str, verdict: Verdict | None) -> bool:
    """As a reason, "Replace seal" is the repair of a failure."""
    return (
        verdict is not None
        and verdict[0] == "replacement"
        and verdict[1] != "stated"
        and "planned" not in cell_clues(code)
    )


def _portion(count: int, total: int) -> str:
    return "all" if count == total else "most" if count * 2 > total else f"{count / total:.0%}"
