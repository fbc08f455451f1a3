"""How much a column looks like the names of assets, by its cells and by its header."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..columns.profiles import Profile
from ..vocabulary.clues import cell_clues, deciding_clue
from .draft import Draft

_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d_]).{2,30}")
_PERSON = re.compile(r"([^\W\d_]\.? ?){1,2} ?[A-ZÀ-Þ][a-zß-ÿ]+|[A-ZÀ-Þ][a-zß-ÿ]+,? [A-ZÀ-Þ]([a-zß-ÿ]+|\.)")
_SHORT_CODE = re.compile(r"[^\W\d]{1,4}\W?\d\S*")
_OTHER_CLUES = {
    "person",
    "department",
    "other",
    "reason",
    "fault",
    "action",
    "order",
    "cost",
    "duration",
    "downtime",
    "hours",
    "minutes",
    "no_downtime",
    "plan",
}
ABOUT_AN_ASSET = {"kind", "class", "component", "place", "start", "end", "no_event"}
LEAST_SCORE = 0.6
_PLAIN_SCORE = 1.3  # of cells that look like nothing but assets
NAMED_SCORE = 2.0  # more than cells alone can earn


def ranked_as_assets(draft: Draft, columns: Sequence[Profile]) -> list[tuple[float, Profile]]:
    scored = [(score_of_cells(draft, column) + _score_of_header(column), column) for column in columns]
    return sorted(scored, key=lambda pair: -pair[0])


def is_plainly_assets(draft: Draft, column: Profile) -> bool:
    recurs = 1 < column.distinct < column.filled
    return recurs and column.filled_share > 0.9 and score_of_cells(draft, column) >= _PLAIN_SCORE


def looks_like_assets(column: Profile) -> bool:
    return column.share(lambda cell: _CODE.fullmatch(cell) or "machine" in cell_clues(cell)) > 0.7


def holds_no_names(column: Profile) -> bool:
    if column.form in ("date", "time", "list"):
        return True
    is_decimal = (
        column.form == "number" and column.share(lambda cell: re.search(r"^\d+[.,]\d\d?$", cell)) > 0.5
    )
    is_amounts = is_decimal and column.distinct * 2 > column.filled
    is_free_text = column.form == "text" and column.distinct == column.filled >= 50
    says_what_happened = (
        column.distinct > 1
        and column.share(lambda cell: _clue(cell) in ("unplanned", "planned", "fault")) > 0.3
    )
    return is_amounts or is_free_text or says_what_happened


def is_swapped_with(draft: Draft, known: Profile, other: Profile) -> bool:
    """The header stands over parts, people or order numbers, and the names of machines stand elsewhere."""
    if (
        other is known
        or other.form != "name"
        or not looks_like_assets(other)
        or not 1 < other.distinct * 2 <= other.filled
    ):
        return False
    is_all_different = known.distinct == known.filled >= 20
    if is_all_different:
        return other in draft.field("order_id")
    if known.share(lambda cell: re.search(r"\d", cell) or "machine" in cell_clues(cell)) > 0.2:
        return False
    is_misplaced = (
        known.share_with("part") > 0.7
        or known.share_with("grade") > 0.7
        or known.share(_PERSON.fullmatch) > 0.9
    )
    return is_misplaced and score_of_cells(draft, other) >= 1.5 and other.share_with("part") < 0.3


def score_of_cells(draft: Draft, column: Profile) -> float:
    """About 2 for codes or machine names that recur all through the log, and below 0 for what cannot be assets."""
    if column.form in ("empty", "date", "day", "month", "time", "list", "flag") or holds_no_names(column):
        return -math.inf
    score = 0.5 * column.filled_share + 0.2 * min(math.log10(column.distinct), 2)
    score += 0.5 * column.share(_CODE.fullmatch) + 0.4 * column.share_with("machine")
    score -= 1.5 * column.share(_clue)
    score -= 1.5 * column.share_with("grade") + 0.5 * column.share(_PERSON.fullmatch)
    score -= 0.5 * column.share(lambda cell: "part" in cell_clues(cell) and not _CODE.fullmatch(cell))
    if column.form == "number":
        is_of_one_length = len({len(cell) for cell in column.counts}) == 1 and len(column.examples(1)) >= 3
        score -= 0 if is_of_one_length or "identifier" in column.clues else 0.6
        score -= 2 * column.share(lambda cell: not cell.isdigit())
    if column.filled_share < 0.6:
        score -= 0.7
    if column.form == "text":
        score -= 0.5
    if column.distinct == 1:
        return score - 1.5
    if column.distinct >= 0.95 * column.filled:
        if column.filled < 20:
            return score - 0.5
        return score - (1.5 if "identifier" in column.clues else 2.5)  # each disk of a data centre fails once
    if column.distinct <= 3 and column.filled >= 50:
        score -= 0.3
    return score + (0.4 if _recurs_through_time(draft, column) else -0.5)


def _score_of_header(column: Profile) -> float:
    clues = column.clues
    if column.form == "name" and clues & {"asset", "group"}:
        clues -= {"fault", "downtime"}  # "Failed equipment", "Fault area"
    if column.share_with("machine") >= 0.5:
        clues -= {"other"}  # a cost centre may be a machine
    is_count = column.form == "number" and bool(re.search("(?i)[^u]s$", column.label))  # nodes, machines
    if clues & _OTHER_CLUES or is_count:
        return -2
    if "asset" in clues:
        if clues & ABOUT_AN_ASSET:
            return 0.3
        return NAMED_SCORE + 0.3 * ("identifier" in clues) - 0.3 * ("text" in clues)
    if clues & {"kind", "text"}:
        return -1
    if "component" in clues:
        return -0.5
    if clues & {"group", "place"}:
        return 0.5 + 0.5 * ("identifier" in clues)
    return 0.7 * ("identifier" in clues)  # "Frame no", "bike_id"


def _clue(cell: str) -> str | None:
    """What a cell says of a row's kind. "PM 2" is a paper machine, and "Service lift" a lift."""
    is_name = _SHORT_CODE.fullmatch(cell) or (
        "machine" in cell_clues(cell) and "fault" not in cell_clues(cell)
    )
    return None if is_name else deciding_clue(cell)


def _recurs_through_time(draft: Draft, column: Profile) -> bool:
    """An asset comes back over months. An order or a batch has its rows together."""
    instants = defaultdict(list)
    for cell, start in zip(column.cells, draft.starts.tolist(), strict=True):
        if cell and math.isfinite(start):
            instants[cell].append(start)
    spans = [max(each) - min(each) for each in instants.values() if len(each) > 1]
    return not spans or bool(np.median(spans) >= 0.02 * (np.nanmax(draft.starts) - np.nanmin(draft.starts)))
