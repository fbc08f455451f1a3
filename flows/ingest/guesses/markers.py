"""Columns that are no type, and still mark rows as no failures: a plan's number, an order's letters, a "Duplicate"."""

import re
from collections import Counter

import polars as pl

from ..vocabulary import orders
from ..vocabulary.clues import cell_clues, deciding_clue, kind_by_clue
from .draft import Draft
from .proposals import Choice, Need, Proposal, naming, shown
from .untyped import is_untyped

_LEAST_SHARE = 0.05
_LEAST_ROWS = 3
_NO_TYPE = Choice("no, every row is a failure", naming(kind=[]))


def _is_enough(rows: int, draft: Draft) -> bool:
    return rows >= max(_LEAST_ROWS, _LEAST_SHARE * draft.sample.size)


def propose_by_plan(draft: Draft) -> Proposal | None:
    """Some orders carry the number of the plan that raised them."""
    for column in draft.unused() if is_untyped(draft) else []:
        is_plan = "plan" in column.clues or deciding_clue(column.label) == "planned"
        is_reference = column.form == "name" or (
            column.form == "number" and column.clues & {"identifier", "plan"}
        )
        if is_plan and is_reference and _is_enough(column.filled, draft) and column.filled_share < 0.98:
            keys = naming(kind=[column]) | {"kinds": {"failure": [orders.BLANK], "service": ["*"]}}
            question = f"{column.filled_share:.0%} of the rows have {shown(column)}. Did a plan raise those?"
            return Proposal(
                "kinds", Need.DOUBTFUL, question, [Choice("yes, the others are the failures", keys), _NO_TYPE]
            )
    return None


def propose_by_order_letters(draft: Draft) -> Proposal | None:
    """Numbers such as PM-1041 and CM-1042."""
    numbers = draft.field("order_id")
    if not is_untyped(draft) or len(numbers) != 1:
        return None
    letters = Counter(match[0] for cell in numbers[0].cells if (match := re.match(r"[^\W\d_]+", cell)))
    kinds: dict[str, list[str]] = {}
    for start in letters:
        if (kind := kind_by_clue(start)) not in (None, "failure"):
            kinds.setdefault(str(kind), []).append(f"{start}*")
    planned = sum(letters[pattern[:-1]] for patterns in kinds.values() for pattern in patterns)
    if not _is_enough(planned, draft):
        return None
    keys = naming(order_id=numbers, kind=numbers) | {"kinds": kinds | {"failure": ["*"]}}
    question = (
        f"The numbers in {shown(*numbers)} start with {', '.join(letters)}. Do the letters give the type?"
    )
    return Proposal("kinds", Need.DOUBTFUL, question, [Choice("yes", keys), _NO_TYPE])


def propose_cancelled(draft: Draft) -> Proposal | None:
    if not draft.is_dated or draft.field("status") or draft.is_stated("status"):
        return None
    for column in draft.unused():
        words = [cell for cell in column.counts if _says_cancelled(cell)] if column.form == "name" else []
        if rows := sum(column.counts[word] for word in words):
            question = f'{shown(column)} says "{words[0]}" in some rows. Leave those out?'
            choices = [Choice("yes", naming(status=[column])), Choice("no", naming(status=[]))]
            need = Need.DOUBTFUL if rows >= max(2, _LEAST_SHARE / 2 * draft.sample.size) else Need.MINOR
            return Proposal("status", need, question, choices)
    return None


def _says_cancelled(cell: str) -> bool:
    return " " not in cell and "cancelled" in cell_clues(cell)


def propose_no_flag(draft: Draft) -> Proposal | None:
    """ "Machine stopped" is also ticked for planned work, so it cannot decide what is a failure."""
    flags = draft.field("breakdown")
    types = draft.field("kind")
    if (
        not flags
        or not types
        or flags[0].form != "flag"
        or draft.is_stated("breakdown")
        or draft.is_stated("kinds")
    ):
        return None
    flagged = [
        code for code, cell in zip(types[0].cells, flags[0].cells, strict=True) if flags[0].flags.get(cell)
    ]
    planned = _rows_of_planned_work(flagged)
    if planned < max(_LEAST_ROWS, 0.1 * len(flagged)):
        return None
    question = (
        f"{shown(*flags)} is also set in {planned:,} rows of planned work. Which column tells the failures?"
    )
    choices = [Choice(shown(*types), naming(breakdown=[])), Choice(shown(*flags), naming(breakdown=flags))]
    return Proposal("kinds", Need.DOUBTFUL, question, choices)


def _rows_of_planned_work(codes: list[str]) -> int:
    known = orders.classify(pl.Series(codes, dtype=pl.String), orders.NO_SETTINGS)
    return int(known.filter(pl.col("kind").is_in(["service", "inspection"]))["count"].sum())
