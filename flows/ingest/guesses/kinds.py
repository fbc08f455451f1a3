"""Which column sorts the rows into failures and other work, and which of its values are which."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import polars as pl

from ...errors import refuse
from ...plant.settings.sources import Kind
from ...tabular import text
from ..columns.profiles import SAMPLE_ROWS, Profile, determines
from ..vocabulary import orders
from ..vocabulary.clues import cell_clues, deciding_clue
from .codes import STRENGTH, CodeReader, kinds_of_texts
from .draft import Draft, is_nameless
from .proposals import Choice, CodeGuess, Keys, Need, Proposal, merged, naming, shown

_MOST_CODES = 60
_MOST_TEXTS = 8
_MOST_LISTED = 15
_LEAST_OTHER_SHARE = 0.05  # of rows that are no failures, for a column to be worth a question
_LEAST_MISSED_SHARE = 0.1  # of failures under unknown types, likewise
_OTHER_CLUES = {
    "person",
    "other",
    "action",
    "cost",
    "place",
    "component",
    "class",
    "no_downtime",
    "duration",
    "hours",
    "minutes",
}
_SETTLED = ("stated", "known")


@dataclass(frozen=True)
class Sorting:
    """The rows sorted by one column."""

    columns: Sequence[Profile]
    codes: list[CodeGuess]

    def share(self, *, failures: bool | None = None, least_strength: float = 0) -> float:
        rows = sum(
            each.rows
            for each in self.codes
            if failures in (None, each.kind == "failure") and STRENGTH[each.basis] >= least_strength
        )
        return rows / sum(each.rows for each in self.codes)

    @property
    def strength(self) -> float:
        return sum(STRENGTH[each.basis] * each.rows for each in self.codes) / sum(
            each.rows for each in self.codes
        )

    @property
    def sorts(self) -> bool:
        """Whether there is good evidence that some rows are no failures."""
        return self.share(failures=False, least_strength=0.5) >= _LEAST_OTHER_SHARE


def propose_kinds(draft: Draft) -> Proposal | None:
    has_flag = any(column.filled for column in draft.field("breakdown"))
    if not draft.is_dated or draft.source.kind is not None or has_flag:
        return None
    known = draft.field("kind")
    if not known:
        return None if "kind" in draft.stated.columns else _without_type_column(draft)
    current = _sorting(draft, known, whole=True)
    is_fixed = "kind" in draft.stated.columns or draft.is_stated("kinds")
    is_settled = all(each.basis in _SETTLED for each in current.codes)
    if is_settled and (is_fixed or current.sorts):
        return None
    rivals = [] if is_fixed else _sortings(draft)
    if rivals and _score(draft, rivals[0]) > _score(draft, current):
        question = f"{shown(*known)} does not tell failures from other work. Which column does?"
        need = Need.DOUBTFUL if is_settled else Need.REQUIRED
        return Proposal(
            "kinds", need, question, [*(_choice(draft, each) for each in rivals[:2]), _choice(draft, current)]
        )
    return None if is_settled else _for_unknown_codes(draft, current, rivals, is_fixed)


def _for_unknown_codes(draft: Draft, current: Sorting, rivals: list[Sorting], is_fixed: bool) -> Proposal:
    column = current.columns[0]
    codes = pl.Series(
        [None if each.code == orders.BLANK else each.code for each in current.codes], dtype=pl.String
    )
    known = orders.classify(codes, draft.stated)
    taken = {code or orders.BLANK: kind for code, _, kind, _ in known.rows()}
    unknown = [each for each in current.codes if taken[each.code] is None]
    rows = sum(each.rows for each in current.codes)
    failures = sum(each.rows for each in current.codes if taken[each.code] == "failure")
    changed = sum(
        each.rows for each in current.codes if (each.kind == "failure") != (taken[each.code] == "failure")
    )
    if unknown and (not failures or sum(each.rows for each in unknown) * 2 > rows):
        need = Need.REQUIRED
    else:
        need = Need.DOUBTFUL if changed >= max(3, _LEAST_MISSED_SHARE * failures) else Need.MINOR
    choices = [_choice(draft, current), *(_choice(draft, each) for each in rivals[:2])]
    if not is_fixed:
        all_failures = Choice("it is no type of work, and every row is a failure", naming(kind=[]))
        is_of_asset = determines(draft.assets, column.cells) and current.share(least_strength=1) < 0.5
        if is_of_asset and not draft.field("class"):
            all_failures = Choice(
                "it is the kind of asset, and every row is a failure",
                merged(all_failures.keys, naming(**{"class": [column]})),
            )
        is_all_failures = not failures and current.share(failures=True) == 1
        choices.insert(0 if is_of_asset or is_all_failures else len(choices), all_failures)
    if not unknown:
        question = f'The rows belie what the types in "{column.label}" usually mean. Which are failures?'
        return Proposal("kinds", need, question, choices)
    counts = ", ".join(f"{each.code} ({each.rows})" for each in unknown[:_MOST_LISTED])
    label = " + ".join(each.label for each in current.columns)
    question = f'The column "{label}" has unknown types: {counts}. Which are failures?'
    return Proposal("kinds", need, question, choices, refuse("unknown_types", column=label, counts=counts))


def _without_type_column(draft: Draft) -> Proposal | None:
    all_failures = Choice("none: every row is a failure", naming(kind=[]))
    if sortings := _sortings(draft):
        question = (
            "No header names the type of work, "
            f"but {shown(*sortings[0].columns)} shows that not every row is a failure. Which are?"
        )
        return Proposal(
            "kinds", Need.DOUBTFUL, question, [*(_choice(draft, each) for each in sortings[:3]), all_failures]
        )
    promising = [column for column in _candidates(draft) if _is_promising(draft, column)]
    unexplained = [
        each for column in promising if (each := _sorting(draft, [column])).share(least_strength=0.3) < 0.8
    ]
    if not unexplained or speaks_of_failures(draft):
        return None
    question = (
        f"{shown(*unexplained[0].columns)} is not used, and may be the type of work. "
        "Which column tells failures from other work?"
    )
    return Proposal(
        "kinds", Need.DOUBTFUL, question, [all_failures, *(_choice(draft, each) for each in unexplained[:3])]
    )


def speaks_of_failures(draft: Draft) -> bool:
    """Whether the date's header, or most of the texts, say that the rows are failures."""
    start = draft.profiles(draft.columns.starts[0].positions)
    texts = [each for each in draft.texts()[:: max(draft.sample.size // 300, 1)] if each]
    faults = kinds_of_texts(texts)["failure"]
    return any("fault" in column.clues for column in start) or (faults > 0 and faults >= 0.7 * len(texts))


def _is_promising(draft: Draft, column: Profile) -> bool:
    if column.distinct > 12 or column.label == "{sheet}" or determines(draft.assets, column.cells):
        return False
    if draft.is_foreign or column.label.startswith("#"):
        return is_nameless(column)
    return "kind" in column.clues and not column.clues & {"fault", "asset", "reason"}


def _candidates(draft: Draft) -> list[Profile]:
    """Columns with a few values that recur."""
    spare = ["description", "failure_mode", "class", *["cause"] * (len(draft.field("cause")) < 3)]
    columns = [*draft.unused(*spare), draft.added("{sheet}")]
    return [
        column
        for column in columns
        if column.form in ("name", "text", "flag", "number")
        and 1 < column.distinct + (column.filled_share < 1) <= _MOST_CODES
        and (column.distinct <= max(column.filled / 3, 4) or "kind" in column.clues)
        and column.distinct < column.filled
        and (column.form != "number" or column.distinct <= 12)
        and not (column.clues & _OTHER_CLUES and column.share_with("unplanned", "planned") < 0.5)
        and not (
            "action" in column.clues and "kind" not in column.clues and column.share_with("unplanned") == 0
        )
        and column.share_with("grade") < 0.7
    ]


def _sortings(draft: Draft) -> list[Sorting]:
    """The unused columns that sort the rows, the most convincing first."""
    sortings = [_sorting(draft, [column]) for column in _candidates(draft)]
    convincing = [each for each in sortings if _is_convincing(draft, each)]
    return sorted(convincing, key=lambda each: -_score(draft, each))


def _is_convincing(draft: Draft, sorting: Sorting) -> bool:
    column = sorting.columns[0]
    if not sorting.sorts or (
        column.distinct > _MOST_TEXTS and column.clues & {"text"} and "reason" not in column.clues
    ):
        return False  # next month has other texts, so those are sorted by their words
    plain = sum(each.rows for each in sorting.codes if _is_plainly_no_failure(each, column))
    if plain < max(2, _LEAST_OTHER_SHARE * draft.sample.size):
        return False
    is_by_name = sorting.share(least_strength=0.8) >= 0.3
    return is_by_name or (sorting.share(failures=True) > 0 and not determines(draft.assets, column.cells))


def _is_plainly_no_failure(guess: CodeGuess, column: Profile) -> bool:
    """ "Weather", "Operator error" and "Other" may be the causes of failures, and "Cleaning" the cure of one."""
    if guess.kind == "failure" or STRENGTH[guess.basis] < 0.5:
        return False
    if guess.basis not in ("words", "known"):
        return True
    clue = deciding_clue(guess.code)
    if "fault" in column.clues and "kind" not in column.clues:
        return clue in ("planned", "operations") or "running" in cell_clues(guess.code)
    return clue != "replacement" and (
        clue != "outside" or "reason" not in column.clues or "downtime" in column.clues
    )


def _score(draft: Draft, sorting: Sorting) -> float:
    """Evidence for each code, a header that says type, few codes, and both failures and other rows."""
    column = sorting.columns[0]
    score = sorting.strength + 0.3 * ("kind" in column.clues) - 0.005 * len(sorting.codes)
    score += 0.6 * sorting.sorts + 0.6 * (sorting.share(failures=True, least_strength=0.5) > 0)
    return score - 0.3 * CodeReader(draft, sorting.columns).holds_reasons


def _sorting(draft: Draft, columns: Sequence[Profile], whole: bool = False) -> Sorting:
    """With `whole`, the codes are counted in the whole table, and not only in the sample."""
    positions = [column.index for column in columns]
    is_dated = np.isfinite(draft.starts)
    counts = Counter(
        code
        for code, dated in zip(draft.sample.joined(positions), is_dated, strict=True)
        if dated or not is_dated.any()
    )
    if whole and draft.sample.table.rows.height > SAMPLE_ROWS:
        counted = draft.sample.table.joined(positions).rename("code").value_counts()
        names = text.mapped(counted["code"], text.name).fill_null("")
        counts = Counter(
            dict(counted.group_by(names).agg(pl.col("count").sum()).sort("count", descending=True).rows())
        )
    guesses = CodeReader(draft, columns).guesses(counts)
    # In a long log, a value that stands once and tells nothing is a slip, such as a shifted cell.
    is_long = counts.total() > 200
    return Sorting(
        columns, [each for each in guesses if not (is_long and each.rows == 1 and each.basis == "none")]
    )


def _choice(draft: Draft, sorting: Sorting) -> Choice:
    codes = _sorting(draft, sorting.columns, whole=True).codes
    keys = naming(kind=sorting.columns) | kinds_setting(codes, draft.stated.kinds)
    failures = [each.code for each in codes if each.kind == "failure"]
    listed = ", ".join(failures[:6]) + (", and more" if failures[6:] else "")
    label = " + ".join(f'"{column.label}"' for column in sorting.columns)
    return Choice(f"by {label}: the failures are {listed or 'none'}", keys, codes)


def kinds_setting(codes: Sequence[CodeGuess], stated: Mapping[Any, Sequence[str]]) -> Keys:
    """`kinds` for these guesses, after what plant.toml lists already."""
    kinds = {kind: list(listed) for kind, listed in stated.items()}
    listed = {code.casefold() for each in kinds.values() for code in each}
    for kind in get_args(Kind):
        for guess in codes:
            if guess.kind == kind and guess.basis != "stated" and guess.code.casefold() not in listed:
                kinds.setdefault(kind, []).append(guess.code)
                listed.add(guess.code.casefold())
    return {"kinds": kinds}
