"""Which rows are failures: the column that says so, and what its values mean."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import polars as pl

from ...errors import refuse
from ...plant.settings.sources import Kind
from ...tabular.text import header_words
from ..columns import headers
from ..columns.profiles import determines
from ..vocabulary import orders
from .codes import STRENGTH
from .draft import Draft, is_nameless
from .proposals import Choice, CodeGuess, Need, Proposal, merged, naming, shown
from .sortings import Sorting, candidates, convincing_sortings, sorting_by, speaks_of_failures

_MOST_LISTED = 15
_MOST_PROMISING_CODES = 12
_LEAD_OF_A_RIVAL = 0.25  # in score, over the column that the header names
# As shares of the known failures, the rows that are worth a question:
_LEAST_MISSED_SHARE = 0.1  # those that seem to be misjudged
_LEAST_UNTOLD_SHARE = 0.2  # those of which nothing is known


def propose_kinds(draft: Draft) -> Proposal | None:
    has_flag = any(column.filled for column in draft.field("breakdown"))
    if not draft.is_dated or draft.source.kind is not None or has_flag:
        return None
    known = draft.field("kind")
    if not known:
        return None if "kind" in draft.stated.columns else _without_type_column(draft)
    current = sorting_by(draft, known, whole=True)
    is_fixed = "kind" in draft.stated.columns or draft.is_stated("kinds")
    is_settled = all(each.basis in ("stated", "known") for each in current.codes)
    if is_settled and (is_fixed or current.finds_others):
        return None
    rivals = [] if is_fixed else convincing_sortings(draft)[:2]
    lead = 0 if is_nameless(known[0]) else _LEAD_OF_A_RIVAL
    is_of_texts = "text" in known[0].clues and not current.is_whole_type
    if rivals and (rivals[0].score > current.score + lead or (is_of_texts and rivals[0].is_whole_type)):
        question = f"{shown(*known)} does not tell failures from other work. Which column does?"
        choices = [_choice(draft, each) for each in (*rivals, current)]
        return Proposal("kinds", Need.DOUBTFUL if is_settled else Need.REQUIRED, question, choices)
    return None if is_settled else _for_unknown_codes(draft, current, rivals, is_fixed)


def _for_unknown_codes(draft: Draft, current: Sorting, rivals: list[Sorting], is_fixed: bool) -> Proposal:
    taken = _kinds_without_guess(draft, current.codes)
    choices = [_choice(draft, each) for each in (current, *rivals)]
    if not is_fixed:
        column = current.columns[0]
        is_of_asset = _is_kind_of_asset(draft, current)
        is_all_failures = "failure" not in taken.values() and current.share(failures=True) == 1
        # A status is taken for a type only because its words are unknown.
        is_all_failures |= "status" in headers.fields_of(column.label) and not current.finds_others
        no_type = Choice("it is no type of work, and every row is a failure", naming(kind=[]))
        if is_of_asset and not draft.field("class"):
            keys = merged(no_type.keys, naming(**{"class": [column]}))
            no_type = Choice("it is the kind of asset, and every row is a failure", keys)
        choices.insert(0 if is_of_asset or is_all_failures else len(choices), no_type)
    need = _need(draft, current, taken)
    unknown = [each for each in current.codes if taken[each.code] is None]
    if not unknown:
        question = f'The rows belie what the types in "{current.label}" usually mean. Which are failures?'
        return Proposal("kinds", need, question, choices)
    counts = ", ".join(f"{each.code} ({each.rows})" for each in unknown[:_MOST_LISTED])
    question = f'The column "{current.label}" has unknown types: {counts}. Which are failures?'
    return Proposal(
        "kinds", need, question, choices, refuse("unknown_types", column=current.label, counts=counts)
    )


def _is_kind_of_asset(draft: Draft, sorting: Sorting) -> bool:
    """A bare "Type" may be that of the machine. "Order type" is not, nor is a column that splits the texts."""
    column = sorting.columns[0]
    is_of_work = len(header_words(column.label)) > 1 and "kind" in headers.fields_of(column.label)
    splits_texts = sorting.finds_failures and sorting.finds_others
    if is_of_work or splits_texts or sorting.share(least_strength=1) >= 0.5:
        return False
    return determines(draft.assets, column.cells)


def _kinds_without_guess(draft: Draft, guesses: Sequence[CodeGuess]) -> dict[str, str | None]:
    codes = pl.Series([None if each.code == orders.BLANK else each.code for each in guesses], dtype=pl.String)
    known = orders.classify(codes, draft.stated)
    return dict(known.select(pl.col("code").fill_null(orders.BLANK), "kind").rows())


def _need(draft: Draft, sorting: Sorting, taken: Mapping[str, str | None]) -> Need:
    """By how far off a load without the guesses could be."""
    failures = sum(each.rows for each in sorting.codes if taken[each.code] == "failure")
    unknown = [each for each in sorting.codes if taken[each.code] is None]
    if unknown and (not failures or sum(each.rows for each in unknown) * 2 > sorting.rows):
        return Need.REQUIRED
    if draft.is_stated("kinds"):
        return Need.MINOR
    misjudged = [
        each for each in sorting.codes if (each.kind == "failure") != (taken[each.code] == "failure")
    ]
    untold_rows = sum(each.rows for each in unknown if each.basis in ("none", "letters", "beside"))
    if sum(each.rows for each in misjudged) >= max(3, _LEAST_MISSED_SHARE * failures):
        return Need.DOUBTFUL
    return Need.DOUBTFUL if untold_rows >= max(10, _LEAST_UNTOLD_SHARE * failures) else Need.MINOR


def _without_type_column(draft: Draft) -> Proposal | None:
    no_type = Choice("none: every row is a failure", naming(kind=[]))
    if sortings := convincing_sortings(draft)[:3]:
        seen = f"{shown(*sortings[0].columns)} shows that not every row is a failure"
        question = f"No header names the type of work, but {seen}. Which are?"
        return Proposal(
            "kinds", Need.DOUBTFUL, question, [*(_choice(draft, each) for each in sortings), no_type]
        )
    sortings = [sorting_by(draft, [column]) for column in candidates(draft)]
    unexplained = [each for each in sortings if _may_be_types(draft, each)][:3]
    if not unexplained or speaks_of_failures(draft):
        return None
    seen = f"{shown(*unexplained[0].columns)} may hold types of work"
    question = f"{seen}. Which column tells failures from other work?"
    return Proposal(
        "kinds", Need.DOUBTFUL, question, [no_type, *(_choice(draft, each) for each in unexplained)]
    )


def _may_be_types(draft: Draft, sorting: Sorting) -> bool:
    """Nothing shows what its values mean, and its header says type, or reason, or nothing."""
    [column] = sorting.columns
    explained = sorting.share(least_strength=STRENGTH["letters"])
    if (
        column.label == "{sheet}"
        or determines(draft.assets, column.cells)
        or column.clues & {"fault", "asset"}
    ):
        return False
    if "reason" in column.clues:  # a cause is that of a failure, but the reason for a stop may be anything
        return "cause" not in column.clues and explained < 0.75 and draft.sample.size >= 10
    is_named_so = draft.is_foreign or column.has_no_header if is_nameless(column) else "kind" in column.clues
    return is_named_so and column.distinct <= _MOST_PROMISING_CODES and explained < 0.8


def _choice(draft: Draft, sorting: Sorting) -> Choice:
    codes = sorting_by(draft, sorting.columns, whole=True).codes
    failures = [each.code for each in codes if each.kind == "failure"]
    listed = ", ".join(failures[:6]) + (", and more" if failures[6:] else "")
    keys = naming(kind=sorting.columns) | {"kinds": _kinds_setting(codes, draft.stated.kinds)}
    return Choice(f'by "{sorting.label}": the failures are {listed or "none"}', keys, codes)


def _kinds_setting(codes: Sequence[CodeGuess], stated: Mapping[Any, Sequence[str]]) -> dict[str, list[str]]:
    """These guesses, after what plant.toml lists already."""
    kinds = {kind: list(listed) for kind, listed in stated.items()}
    listed = {code.casefold() for each in kinds.values() for code in each}
    for kind in get_args(Kind):
        for guess in codes:
            if guess.kind == kind and guess.basis != "stated" and guess.code.casefold() not in listed:
                kinds.setdefault(kind, []).append(guess.code)
                listed.add(guess.code.casefold())
    return kinds
