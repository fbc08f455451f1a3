"""Readings whose result cannot be true, and the settings that would mend them."""

import polars as pl

from ..guesses.draft import Draft
from ..guesses.proposals import Choice, Need, Proposal, naming, shown
from ..guesses.spans import PAPERWORK_HOURS
from ..vocabulary.orders import BLANK
from .figures import WEIGHTY_SHARE, Figures

_MOST_TIME_DOWN = 0.5
_CREDIBLE_TIME_DOWN = 0.1


def propose_stated_downtime(draft: Draft, figures: Figures) -> Proposal | None:
    """The clock runs from the report to the paperwork, and a column that says "downtime" has far less."""
    stated = draft.field("downtime_hours")
    if (
        not stated
        or not draft.columns.ends
        or draft.is_stated("ended_at")
        or "downtime" not in stated[0].clues
    ):
        return None
    rows = figures.both_ways
    ratio = pl.col("downtime_hours") / pl.col("stated_hours")
    differs = (ratio - 1).abs() > WEIGHTY_SHARE
    is_other_unit = ((ratio * 60 - 1).abs() < 0.1) | ((ratio / 60 - 1).abs() < 0.1)
    if rows.height < 5 or rows.select((differs & ~is_other_unit).mean()).item() < 0.5:
        return None
    by_clock = float(rows["downtime_hours"].sum())
    as_stated = float(rows["stated_hours"].sum())
    if abs(by_clock - as_stated) <= WEIGHTY_SHARE * as_stated:
        return None
    end = draft.profiles(draft.columns.ends[0].positions)
    question = (
        f'"{stated[0].label}" adds up to {as_stated:,.0f} hours, but start to end gives {by_clock:,.0f}. '
        "Which is the downtime?"
    )
    choices = [
        Choice(shown(*stated), naming(ended_at=[])),
        Choice(f"from the start to {shown(*end)}", naming(ended_at=end)),
    ]
    # An asset cannot be down for longer than its stop lasted.
    return Proposal("end", Need.DOUBTFUL, question, choices if as_stated < by_clock else choices[::-1])


def propose_no_end(draft: Draft, figures: Figures) -> Proposal | None:
    """The assets would be down for most of their lives, or the usual failure would last until its order is closed."""
    if not draft.columns.ends or draft.is_stated("ended_at") or figures.usual_hours <= 24:
        return None  # shorter ones that overlap are bursts of alarms
    end = draft.profiles(draft.columns.ends[0].positions)
    if figures.share_of_time_down >= _MOST_TIME_DOWN:
        seen = "the assets would be down for over half of the time"
    elif ends_on_paper(draft, figures) and figures.share_of_time_down > 0:
        seen = f"the usual failure would last {figures.usual_hours / 24:.0f} days"
    else:
        return None
    question = f"With {shown(*end)} as the end, {seen}. Is that when the asset ran again?"
    closing = Choice("no, it is when the order was closed", naming(ended_at=[]))
    running = Choice("yes", naming(ended_at=end))
    is_credible = figures.share_of_time_down < _CREDIBLE_TIME_DOWN
    return Proposal("end", Need.DOUBTFUL, question, [running, closing] if is_credible else [closing, running])


def propose_no_duration(draft: Draft, figures: Figures) -> Proposal | None:
    """The column taken for the downtime is a meter, or money."""
    column = draft.field("downtime_hours")
    is_too_long = figures.usual_hours > 24 and figures.share_of_time_down >= _MOST_TIME_DOWN
    if not column or draft.columns.ends or draft.is_stated("downtime_hours") or not is_too_long:
        return None
    question = (
        f"With {shown(*column)} as the downtime, the assets would be down for over half of the time. Is it?"
    )
    choices = [Choice("no", naming(downtime_hours=[])), Choice("yes", naming(downtime_hours=column))]
    return Proposal("downtime", Need.DOUBTFUL, question, choices)


def ends_on_paper(draft: Draft, figures: Figures) -> bool:
    """Whether the downtime runs for days between two dates of the order, and not of the machine."""
    is_of_order = draft.columns.ends[0].of in ("closed", "actual") or draft.columns.starts[0].of in (
        "created",
        "reported",
    )
    return is_of_order and figures.usual_hours > PAPERWORK_HOURS


def propose_without_shifts(draft: Draft, figures: Figures) -> Proposal | None:
    """Rows that last a whole shift and say nothing, among stops that have a reason."""
    shifts = figures.whole_shifts
    texts = draft.field("description")
    if shifts.is_empty() or not texts or draft.field("kind") or draft.is_stated("kind"):
        return None
    without_text = figures.failures["description"].null_count()
    if shifts["description"].count() > 0.1 * shifts.height or shifts.height < 0.8 * without_text:
        return None
    question = f'{shifts.height:,} rows last a whole shift and have nothing in "{texts[0].label}". Are they failures?'
    choices = [
        Choice(
            "no, they report production", naming(kind=texts) | {"kinds": {"other": [BLANK], "failure": ["*"]}}
        ),
        Choice("yes", naming(kind=[])),
    ]
    return Proposal("kinds", Need.DOUBTFUL, question, choices)


CHECKS = (propose_stated_downtime, propose_no_end, propose_no_duration, propose_without_shifts)
