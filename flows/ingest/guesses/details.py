"""The columns that add detail: the text, the cause, the asset's class and meter, the component and the cost."""

import re
from collections import defaultdict

import numpy as np

from ..columns import headers
from ..columns.profiles import Profile, determines
from .draft import Draft, is_nameless
from .proposals import Choice, Need, Proposal, naming, shown

# Clues in a header that rule a column out.
_NO_TEXT = {"person", "department", "other", "place", "kind", "component"}
_NO_CLASS = {"identifier", "department", "place", "other", "person"}
_NO_COMPONENT = {"cost", "identifier", "no_downtime", "kind"}
_NOT_SPENT = {"planned", "other", "downtime", "identifier", "hours", "asset", "no_event"}
_MONEY = re.compile(r"\d\d[.,]\d\d?$|^Rp|[$€£]")


def _taken(field: str, need: Need, seen: str, columns: list[Profile]) -> Proposal:
    label = f"{field} is {shown(*columns)}" if columns else f"it is not used as the {field}"
    return Proposal(field, need, seen, [Choice(label, naming(**{field: columns}))])


def propose_description(draft: Draft) -> Proposal | None:
    """Of several columns of text, the one that tells what happened."""
    if draft.is_stated("description"):
        return None
    known = next(iter(draft.field("description")), None)
    # A column of texts may have been taken for the type, as many of its words are known.
    typed = [column for column in draft.field("kind") if known is None and column.distinct > 8]
    spare = draft.unused("failure_mode", "cause", "class") + typed
    texts = [column for column in spare if _is_text(draft, column)]
    best = max(texts, key=_tells_events, default=None)
    if best is None or best is known:
        return None
    if known is None:
        is_better = _tells_events(best) >= 0.3 or best.form == "text"
    else:
        is_of_asset = determines(draft.assets, known.cells)
        is_better = _tells_events(best) >= (0.2 if is_of_asset else max(0.5, 3 * _tells_events(known)))
    return _taken("description", Need.CERTAIN, "Its texts tell what happened.", [best]) if is_better else None


def _is_text(draft: Draft, column: Profile) -> bool:
    if column.form not in ("text", "name") or column.distinct < 2 or column.clues & _NO_TEXT:
        return False
    has_phrases = column.share(lambda cell: " " in cell or not cell.isascii()) >= 0.3
    is_named_so = bool(column.clues & {"text", "fault"})
    return (has_phrases or is_named_so) and not determines(draft.assets, column.cells)


def _tells_events(column: Profile) -> float:
    share = column.share_with("fault", "planned", "inspection", "care", "operations", "replacement")
    score = share + 0.3 * bool(column.clues & {"text", "fault"}) - 0.3 * ("action" in column.clues)
    # A few wordings are types spelled out.
    return (score - 0.3 * (column.distinct <= 5 and column.filled > 20)) * column.filled_share


def propose_cause(draft: Draft) -> Proposal | None:
    """Each row fills one of several columns, as of Hardware, Software and Network."""
    if draft.is_stated("cause") or draft.field("cause") or draft.sample.size < 20:
        return None
    sparse = [
        column for column in draft.unused() if column.form in ("name", "text") and column.filled_share < 0.8
    ]
    filled = sum((np.array(column.cells) != "").astype(int) for column in sparse)
    if len(sparse) < 3 or np.mean(np.asarray(filled) == 1) < 0.9:
        return None
    # The sample may have missed a column that is seldom filled.
    between = draft.sample.own[sparse[0].index : sparse[-1].index + 1]
    columns = [column for column in between if column in sparse or column.form == "empty"]
    return _taken("cause", Need.CERTAIN, "Each row fills one of these columns.", columns)


def propose_class(draft: Draft) -> Proposal | None:
    """A class is the same in all of an asset's rows."""
    if draft.is_stated("class"):
        return None
    known = next(iter(draft.field("class")), None)
    group = draft.field("asset")[:-1]  # as the cluster of a numbered node
    if known and len(group) == 1:
        is_finer = group[0].distinct > known.distinct and determines(group[0].cells, known.cells)
        if is_finer:
            return _taken("class", Need.CERTAIN, "The assets of each are of one kind.", group)
    assets_recur = len(set(draft.assets)) + 2 <= draft.sample.size
    if known and (determines(draft.assets, known.cells) or not assets_recur):
        return None
    named = [column for column in draft.unused() if _describes_asset(draft, column)]
    if best := min(named, key=lambda column: ("class" not in column.clues, column.distinct), default=None):
        return _taken("class", Need.CERTAIN, "It is the same in all rows of an asset.", [best])
    if known:
        return _taken("class", Need.CERTAIN, f'"{known.label}" changes between the rows of an asset.', [])
    return None


def _describes_asset(draft: Draft, column: Profile) -> bool:
    if column.form not in ("name", "text") or column.distinct < 2 or column.clues & _NO_CLASS:
        return False
    is_model = "class" in column.clues and "maker" not in column.clues
    is_name = "asset" in column.clues and column.share(str.isdigit) == 0
    names_machines = column.share_with("machine") > 0.5 and "group" not in column.clues
    return (is_model or is_name or names_machines) and determines(draft.assets, column.cells)


def propose_no_meter(draft: Draft) -> Proposal | None:
    """A meter counts up, but for slips and resets. "Operating hours" may as well be those of one shift."""
    if draft.is_stated("meter") or not (known := draft.field("meter")):
        return None
    readings = defaultdict(list)
    for asset, start, value in zip(
        draft.assets, draft.starts.tolist(), known[0].numbers.tolist(), strict=True
    ):
        if np.isfinite(start) and value > 0:
            readings[asset].append((start, value))
    steps = np.array(
        [step for each in readings.values() for step in np.diff([value for _, value in sorted(each)])]
    )
    if len(steps) < 3 or (steps > 0).sum() >= 2 * (steps < 0).sum():
        return None
    return _taken("meter", Need.CERTAIN, f'"{known[0].label}" does not count up.', [])


def propose_component(draft: Draft) -> Proposal | None:
    if draft.is_stated("component") or draft.field("component") or _lists_spares(draft):
        return None
    for column in filter(_may_hold_parts, draft.unused()):
        is_named = "component" in column.clues and not column.clues & _NO_COMPONENT
        parts = column.share_with("part")
        is_parts = (is_named and parts >= 0.3) or (is_nameless(column) and parts >= 0.7)
        # Where a header is missing, names that change between an asset's rows are worth the question.
        is_hidden = is_nameless(column) and (draft.is_foreign or column.has_no_header)
        is_possible = column.distinct > 3 and not determines(draft.assets, column.cells)
        if is_parts or (is_hidden and is_possible):
            question = f"{shown(column)} is not used. Is it the component at fault?"
            choices = [Choice("yes", naming(component=[column])), Choice("no", naming(component=[]))]
            need = Need.DOUBTFUL if is_hidden else Need.MINOR
            return Proposal(
                "component", need, question, choices if is_parts or parts >= 0.3 else choices[::-1]
            )
    return None


def _may_hold_parts(column: Profile) -> bool:
    is_bare = column.share_with("fault") < 0.1 and column.share(lambda cell: "," in cell) < 0.1
    return column.form == "name" and is_bare and column.filled_share > 0.5 and column.distinct < column.filled


def _lists_spares(draft: Draft) -> bool:
    """With a quantity beside them, parts are the spares that were used."""
    return any("count" in headers.fields_of(header) for header in draft.sample.table.headers)


def propose_cost(draft: Draft) -> Proposal | None:
    if draft.is_stated("cost") or draft.field("cost"):
        return None
    numeric = [column for column in draft.unused() if column.form == "number"]
    costs = [column for column in numeric if "cost" in column.clues and not column.clues & _NOT_SPENT]
    totals = [column for column in costs if "total" in column.clues]
    if len(chosen := totals or costs) == 1:
        return _taken("cost", Need.MINOR, "Its header speaks of a cost.", chosen)
    hidden = [column for column in numeric if column.has_no_header and column.share(_MONEY.search) > 0.5]
    if not hidden:
        return None
    choices = [Choice("no", naming(cost=[])), Choice("yes", naming(cost=hidden[:1]))]
    return Proposal("cost", Need.DOUBTFUL, f"{shown(hidden[0])} has no header. Is it the cost?", choices)
