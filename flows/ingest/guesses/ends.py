"""When the asset ran again, where no header says so or the end is only paperwork."""

import numpy as np

from ..columns.moments import Moment
from ..columns.profiles import Profile, share_of
from .draft import Draft, is_nameless
from .durations import matches_clock
from .proposals import Choice, Need, Proposal, naming, shown
from .spans import (
    ends_after,
    is_stamped_in_batches,
)


def propose_end(draft: Draft) -> Proposal | None:
    """Where an end is unknown by its header, or is only paperwork."""
    if not draft.is_dated or draft.is_stated("ended_at"):
        return None
    if draft.columns.ends:
        end = draft.profiles(draft.columns.ends[0].positions)
        if not is_stamped_in_batches(draft, draft.columns.ends[0]):
            return _date_of_end(draft)
        seen = f"Many orders end at the same minute in {shown(*end)}, days after they began."
        return Proposal("end", Need.CERTAIN, seen, [Choice("these ends are not used", naming(ended_at=[]))])
    if "ended_at" in draft.source.columns:
        return None
    if stated := draft.field("downtime_hours"):
        return _end_that_matches(draft, stated[0])
    ends = ends_after(draft, draft.columns.starts[0], draft.unused())
    if not ends:
        return None
    choices = [
        Choice(shown(*columns), naming(ended_at=columns))
        for columns in (draft.profiles(end.positions) for end in ends)
    ]
    question = "No header names the end, so the downtime would be unknown. When did the asset run again?"
    return Proposal(
        "end", Need.DOUBTFUL, question, [*choices, Choice("the log does not say", naming(ended_at=[]))]
    )


def _date_of_end(draft: Draft) -> Proposal | None:
    """The end is only a time of day, and an unused column of dates stands right before it."""
    end = draft.columns.ends[0]
    dates = [column for column in draft.unused() if column.form == "date" and column.index + 1 == end.time]
    if end.date or not dates or dates[0].clues & {"planned", "no_event", "start"}:
        return None
    hours = draft.hours_until(Moment((dates[0].index,), end.time, "plain"), draft.starts)
    if share_of(hours >= 0, np.isfinite(hours)) < 0.9:
        return None
    time = draft.profiles(end.positions)
    choices = [Choice(shown(*columns), naming(ended_at=columns)) for columns in ([dates[0], *time], time)]
    return Proposal("end", Need.DOUBTFUL, f"Is {shown(dates[0])} the date of the end?", choices)


def _end_that_matches(draft: Draft, duration: Profile) -> Proposal | None:
    for end in ends_after(draft, draft.columns.starts[0], list(filter(is_nameless, draft.unused()))):
        if matches_clock(duration, draft.hours_until(end, draft.starts)):
            columns = draft.profiles(end.positions)
            choice = Choice(f"the end is {shown(*columns)}", naming(ended_at=columns))
            return Proposal(
                "end", Need.CERTAIN, f'"{duration.label}" matches the time from the start.', [choice]
            )
    return None
