"""Tables without a type whose rows are probably not all failures: lists of services, and reports of production."""

import numpy as np

from ...tabular.clock import DAY_SECONDS
from ..columns.profiles import Profile, share_of
from ..vocabulary.clues import cell_clues, deciding_clue, header_clues
from .draft import Draft
from .proposals import Choice, Need, Proposal, naming, shown
from .sortings import share_of_faults, share_with_text, speaks_of_failures

_LEAST_ROWS = 10
_FAILURES = Choice("every row is a failure", {"kind": "failure"})
_WITH_DOWNTIME = {"needs_downtime": True}


def is_untyped(draft: Draft) -> bool:
    is_sorted = (
        draft.field("kind") or draft.field("breakdown") or draft.source.kind or draft.source.kind_words
    )
    is_said = draft.is_stated("kind") or draft.is_stated("needs_downtime") or draft.source.needs_downtime
    return draft.is_dated and not is_sorted and not is_said


def propose_loss_columns(draft: Draft) -> Proposal | None:
    """A row for each shift, with a column of minutes for each kind of loss."""
    if not is_untyped(draft) or draft.is_stated("downtime_hours") or draft.columns.ends:
        return None
    numeric = [
        column for column in draft.unused("downtime_hours") if column.form in ("number", "time", "flag")
    ]
    durations = [column for column in numeric if not column.clues & {"cost", "identifier", "count"}]
    failures = [
        column for column in durations if deciding_clue(column.label) in ("unplanned", "trade", "fault")
    ]
    failures = [column for column in failures if column.form != "flag" and "no_downtime" not in column.clues]
    others = [
        column for column in durations if deciding_clue(column.label) in ("operations", "planned", "care")
    ]
    if not failures or not others:
        return None
    # "Breakdown" may be the total of "Mechanical" and "Electrical".
    failures = [column for column in failures if deciding_clue(column.label) == "unplanned"][:1] or failures
    question = f'The losses stand in columns such as "{failures[0].label}" and "{others[0].label}". Which are failures?'
    choices = [Choice(shown(*failures), naming(downtime_hours=failures) | _WITH_DOWNTIME), _FAILURES]
    return Proposal("downtime", Need.DOUBTFUL, question, choices)


def propose_needs_downtime(draft: Draft) -> Proposal | None:
    """Many rows have no downtime and tell of no fault."""
    stated = draft.field("downtime_hours")
    if not is_untyped(draft) or not stated or draft.columns.ends or draft.sample.size < _LEAST_ROWS:
        return None
    is_row = np.isfinite(draft.starts)
    is_idle = is_row & ~(stated[0].numbers > 0)
    texts = [text for text, idle in zip(draft.texts(), is_idle, strict=True) if idle]
    # The reading of the rows leaves out a bare zero by itself.
    is_left_out = (stated[0].numbers == 0) & (np.array(draft.texts()) == "") & (not draft.field("order_id"))
    is_bare = (
        not draft.field("component")
        and not draft.field("cost")
        and not draft.is_timed(draft.columns.starts[0])
    )
    if share_of(is_idle & ~(is_left_out & is_bare), is_row) < 0.2 or is_idle.sum() == is_row.sum():
        return None
    tells_fault = sum(deciding_clue(text) in ("fault", "unplanned", "replacement", "trade") for text in texts)
    is_report = bool(_measures(draft)) or (any(draft.texts()) and sum(map(bool, texts)) * 2 < len(texts))
    if tells_fault > 0.2 * len(texts) or not is_report or (speaks_of_failures(draft) and all(texts)):
        return None
    question = (
        f'{share_of(is_idle, is_row):.0%} of the rows have nothing in "{stated[0].label}". Are they failures?'
    )
    choices = [
        Choice("no, only rows with downtime are", _WITH_DOWNTIME),
        Choice("yes", {"needs_downtime": False}),
    ]
    return Proposal("kinds", Need.DOUBTFUL, question, choices)


def propose_file_kind(draft: Draft) -> Proposal | None:
    """Nothing in the table speaks of a fault or a stop, and something speaks against it."""
    if not is_untyped(draft) or draft.field("downtime_hours") or draft.sample.size < _LEAST_ROWS:
        return None
    names = _names(draft)
    if (
        header_clues(names) & {"fault", "downtime"}
        or "fault" in cell_clues(names)
        or share_of_faults(draft) * share_with_text(draft) >= 0.15
    ):
        return None
    service = Choice("every row is planned work", {"kind": "service"})
    replacement = Choice("every row is a planned replacement of a part", {"kind": "replacement"})
    if len(_measures(draft)) >= 2 and _has_steady_beat(draft):
        question = "Each asset has a row at fixed times, as in a list of readings. What are the rows?"
        return Proposal(
            "kinds", Need.DOUBTFUL, question, [Choice("no failures", {"kind": "other"}), _FAILURES]
        )
    clues = cell_clues(names)
    if clues.keys() & {"planned", "inspection", "care"} and not draft.columns.ends:
        choices = [service, replacement, _FAILURES]
    elif clues.keys() & {"maintenance", "replacement"} and not draft.columns.ends:
        is_of_parts = bool(draft.field("component")) and not any(draft.texts())
        choices = [replacement, _FAILURES, service] if is_of_parts else [_FAILURES, service, replacement]
    else:
        return None
    question = "There is no type column, and nothing in the file speaks of a fault. What are the rows?"
    return Proposal("kinds", Need.DOUBTFUL, question, choices)


def may_hold_planned_work(draft: Draft) -> bool:
    """Whether it is an untyped list of maintenance orders, which is seldom a list of failures alone."""
    if not is_untyped(draft) or draft.field("downtime_hours") or draft.sample.size < _LEAST_ROWS:
        return False
    names = _names(draft)
    return (
        "maintenance" in cell_clues(names)
        and "fault" not in header_clues(names)
        and not speaks_of_failures(draft)
    )


def _names(draft: Draft) -> str:
    """The file's name, and the headers that are about its rows."""
    start = draft.profiles(draft.columns.starts[0].positions)
    said = [column for column in draft.sample.own if column in start or column.clues & {"fault", "downtime"}]
    return " ".join([draft.added("{file}").examples(), *(column.label for column in said)])


def _measures(draft: Draft) -> list[Profile]:
    """Unused columns of numbers that vary, such as output or temperature."""
    numeric = (column for column in draft.unused() if column.form == "number" and column.distinct >= 3)
    return [column for column in numeric if not column.clues & {"identifier", "cost", "order", "other"}]


def _has_steady_beat(draft: Draft) -> bool:
    assets = np.array(draft.assets)
    order = np.lexsort((draft.starts, assets))
    gaps = np.diff(draft.starts[order])[assets[order][1:] == assets[order][:-1]]
    gaps = gaps[gaps > 0]
    if len(gaps) < _LEAST_ROWS or (beat := np.quantile(gaps, 0.1, method="lower")) > DAY_SECONDS:
        return False
    # The sample of a long table skips rows, so a gap may be several beats.
    is_sampled = draft.sample.size < draft.sample.table.rows.height / 2
    return bool(np.mean(gaps % beat == 0 if is_sampled and beat < DAY_SECONDS else gaps == beat) >= 0.8)
