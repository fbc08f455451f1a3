"""When each row started, where no header says so or the cells belie the one that does."""

import numpy as np

from ...errors import refuse
from ...tabular.clock import DAY_SECONDS
from ..columns.moments import Moment
from ..columns.profiles import Floats, Profile, determines, share_of
from .draft import Draft, is_nameless
from .proposals import Choice, Need, Proposal, naming, shown
from .spans import (
    LONGEST_USUAL_STOP_HOURS,
    Span,
    clues_of,
    dated_moments,
    ends_after,
    is_time_of_day,
    ranked_spans,
    with_time,
)

_LONGEST_LEAD_DAYS = 60  # from an event to its order
_LONGEST_OPEN_DAYS = 400  # from an event to the closing of its order


def propose_for_open_work(draft: Draft) -> Proposal | None:
    """A list of open orders is dated by targets that lie after the export."""
    if not draft.is_dated or draft.is_stated("started_at") or draft.columns.starts[0].of != "planned":
        return None
    created = next((moment for moment in draft.columns.starts if moment.of == "created"), None)
    if created is None or not lies_ahead(draft.starts, draft.instants(created)):
        return None
    target = draft.profiles(draft.columns.starts[0].positions)
    raised = draft.profiles(created.positions)
    question = (
        f"This looks like a list of open work: {shown(*target)} lies after the last order was created. "
        "Export the finished orders too. Which date counts?"
    )
    choices = [
        Choice(f"{shown(*raised)}, with no end", naming(started_at=raised, ended_at=[])),
        Choice(shown(*target), naming(started_at=target)),
    ]
    return Proposal("start", Need.DOUBTFUL, question, choices)


def propose_no_deadline(draft: Draft) -> Proposal | None:
    """A due date says by when the work should be done. The order began when it was created."""
    if not draft.is_dated or "started_at" in draft.source.columns or draft.columns.starts[0].of != "planned":
        return None
    deadline = draft.profiles(draft.columns.starts[0].positions)
    created = next((moment for moment in draft.columns.starts if moment.of == "created"), None)
    if created is None or "deadline" not in deadline[0].clues or "start" in deadline[0].clues:
        return None
    raised = draft.profiles(created.positions)
    question = f"{shown(*deadline)} is only a deadline. Which column says when the order began?"
    choices = [Choice(shown(*columns), naming(started_at=columns)) for columns in (raised, deadline)]
    return Proposal("start", Need.DOUBTFUL if draft.columns.ends else Need.MINOR, question, choices)


def lies_ahead(targets: Floats, created: Floats) -> bool:
    """Whether nearly all targets are later than the newest order, and so than the export."""
    is_known = np.isfinite(targets) & np.isfinite(created)
    return is_known.sum() >= 5 and share_of(targets > np.nanmax(created) + DAY_SECONDS, is_known) >= 0.8


def propose_start(draft: Draft) -> Proposal | None:
    """Where no header names the start, or the cells belie the one that does."""
    if "started_at" in draft.source.columns or _has_lives(draft):
        return None
    if not draft.is_dated or not np.isfinite(draft.starts).any():
        return _without_known_start(draft)
    return (
        _swapped(draft)
        or _end_before_work(draft)
        or _reported_late(draft)
        or _date_that_varies(draft)
        or _better_start(draft)
        or _time_of_start(draft)
    )


def _has_lives(draft: Draft) -> bool:
    """A table of ages or intervals needs no dates. An "age" beside dates may be the asset's."""
    if draft.is_stated("age_hours") or draft.field("time_to_failure_hours"):
        return True
    dates = (column for column in draft.sample.own if column.form == "date")
    return bool(draft.field("age_hours")) and all("no_event" in column.clues for column in dates)


def _without_known_start(draft: Draft) -> Proposal | None:
    in_fields = {index for positions in draft.columns.fields.values() for index in positions}
    free = [column for column in draft.sample.own if column.index not in in_fields or column.form == "date"]
    spans = ranked_spans(draft, free)
    if not spans:
        return None
    best = spans[0]
    choices = [_choice(draft, span) for span in spans]
    if best.end and not draft.is_stated("ended_at"):
        start = draft.profiles(best.start.positions)
        choices.append(Choice(f"start {shown(*start)}, no end", naming(started_at=start, ended_at=[])))
    is_from_title = not all(map(draft.sample.table.is_own, best.positions))
    is_certain = _is_only_reading(draft, best, free) and (is_from_title or not draft.is_dated)
    if is_from_title:
        question = "The dates lack their year, which stands in the title or the name."
    elif is_certain:
        question = "No header names the start."
    else:
        question = "By its header, no column is recognised as the date. When did each row start and end?"
    refusal = refuse("no_date_column", headers=", ".join(draft.sample.table.headers))
    return Proposal("start", Need.CERTAIN if is_certain else Need.REQUIRED, question, choices, refusal)


def _is_only_reading(draft: Draft, span: Span, free: list[Profile]) -> bool:
    """It uses every date and time of the table, and gives stops of hours and not of days."""
    is_all_used = all(column.index in span.positions for column in free if column.form in ("date", "time"))
    is_repair = span.end is None or np.nanmedian(draft.hours_until(span.end, draft.instants(span.start))) < 24
    is_event = not clues_of(draft, span.start) & {"planned", "no_event"}
    return bool(is_all_used and is_repair and is_event and draft.sample.size >= 3)


def _swapped(draft: Draft) -> Proposal | None:
    if not draft.columns.ends or draft.is_stated("ended_at") or draft.columns.starts[0].of == "planned":
        return None
    start = draft.columns.starts[0]
    end = draft.columns.ends[0]
    hours = draft.clock_hours
    is_known = np.isfinite(hours) & (hours != 0)
    if is_known.sum() < 2 or not (end.date or start.time is not None):
        return None
    is_backwards = hours < 0 if end.date else hours > 24 - LONGEST_USUAL_STOP_HOURS
    if share_of(is_backwards, is_known) < 0.7 or (draft.is_timed(start) and not draft.is_timed(end)):
        return None
    turned = (
        Span(end, start)
        if end.date
        else Span(Moment(start.date, end.time, "plain"), Moment((), start.time, "plain"))
    )
    question = (
        f"In most rows {shown(*draft.profiles(end.positions))} comes before the start. Which is the start?"
    )
    return Proposal(
        "start", Need.DOUBTFUL, question, [_choice(draft, turned), _choice(draft, Span(start, end))]
    )


def _end_before_work(draft: Draft) -> Proposal | None:
    """A failure is timed from its report, which hides that the start and the end of the work are swapped."""
    start, *stand_ins = draft.columns.starts
    end = next(iter(draft.columns.ends), None)
    work = next((moment for moment in stand_ins if end and moment.of == end.of), None)
    if end is None or work is None or not end.date or draft.is_stated("ended_at") or not draft.is_timed(end):
        return None
    hours = draft.hours_until(end, draft.instants(work))
    if np.isfinite(hours).sum() < 2 or share_of(hours < 0, np.isfinite(hours)) < 0.7:
        return None
    question = (
        f"In most rows {shown(*draft.profiles(end.positions))} comes before the work began. Which is the end?"
    )
    choices = [_choice(draft, Span(start, work)), _choice(draft, Span(start, end))]
    return Proposal("end", Need.DOUBTFUL, question, choices)


def _reported_late(draft: Draft) -> Proposal | None:
    """Some crews write the report after the work."""
    report, *stand_ins = draft.columns.starts
    work = next((moment for moment in stand_ins if moment.of == "actual"), None)
    if work is None or report.of != "reported" or not draft.columns.ends or not draft.is_timed(work):
        return None
    lead = draft.starts - draft.instants(work)
    if np.isfinite(lead).mean() < 0.5 or share_of(lead > 0, np.isfinite(lead)) < 0.7:
        return None
    question = (
        f"In most rows the work began before {shown(*draft.profiles(report.positions))}. Which is the start?"
    )
    return Proposal(
        "start", Need.DOUBTFUL, question, [_choice(draft, Span(start, None)) for start in (work, report)]
    )


def _date_that_varies(draft: Draft) -> Proposal | None:
    """The known start is the day of the export, or the day on which the asset was installed."""
    known, *stand_ins = draft.columns.starts
    days = (draft.starts // DAY_SECONDS).astype(str).tolist()
    is_fixed = len(set(days)) == 1 or determines(draft.assets, days)
    if not is_fixed or draft.sample.size < 10:
        return None
    others = [column for moment in stand_ins for column in draft.profiles(moment.positions)]
    for span in ranked_spans(draft, [*draft.unused(), *others]):
        own_days = len(np.unique(draft.instants(span.start) // DAY_SECONDS))
        if own_days >= 2 * len(set(days)) + 2 and not clues_of(draft, span.start) & {"planned", "no_event"}:
            question = f"{shown(*draft.profiles(known.positions))} hardly varies. When did each row start?"
            return Proposal(
                "start", Need.DOUBTFUL, question, [_choice(draft, span), _choice(draft, Span(known, None))]
            )
    return None


def _better_start(draft: Draft) -> Proposal | None:
    """The known start is only a plan or an end, or is mostly blank, while an unknown column dates the event."""
    known = draft.columns.starts[0]
    is_filled = np.any([np.isfinite(draft.instants(start)) for start in draft.columns.starts], axis=0)
    is_sparse = is_filled.mean() < 0.5
    for moment in dated_moments(draft, draft.unused()):
        is_full = np.isfinite(draft.instants(moment)).mean() >= 0.8
        if clues_of(draft, moment) & {"planned", "no_event"} or not is_full:
            continue
        comes_first = share_of(draft.instants(moment) < draft.starts, np.isfinite(draft.starts)) >= 0.8
        if "end" in clues_of(draft, moment) and not comes_first:
            continue
        if is_sparse or _is_nearer_the_event(draft, moment, known):
            columns = draft.profiles(known.positions)
            ends = [] if draft.columns.ends else ends_after(draft, moment, [*draft.unused(), *columns])
            question = f"{shown(*columns)} may not be when the event began. Which column is?"
            choices = [
                _choice(draft, Span(moment, next(iter(ends), None))),
                _choice(draft, Span(known, None)),
            ]
            return Proposal("start", Need.DOUBTFUL, question, choices)
    return None


def _is_nearer_the_event(draft: Draft, moment: Moment, known: Moment) -> bool:
    lead_days = (draft.starts - draft.instants(moment)) / DAY_SECONDS
    longest_days = _LONGEST_OPEN_DAYS if "end" in clues_of(draft, known) else _LONGEST_LEAD_DAYS
    if share_of((lead_days > -1) & (lead_days < longest_days), np.isfinite(lead_days)) < 0.9:
        return False
    is_unnamed = is_nameless(draft.sample.columns[moment.positions[0]])
    may_be_event = is_unnamed or bool(clues_of(draft, moment) & {"fault", "downtime"})
    is_known_event = known.of == "event" or "fault" in clues_of(draft, known)
    return known.of == "planned" or (may_be_event and not is_known_event)


def _time_of_start(draft: Draft) -> Proposal | None:
    """The date is known by its header, and the times beside it are not."""
    start = draft.columns.starts[0]
    times = [column for column in draft.unused() if is_time_of_day(column)]
    if not times or draft.is_timed(start):
        return None
    timed = with_time(draft, start.date, times)
    end = None if draft.columns.ends else next(iter(ends_after(draft, timed, draft.unused())), None)
    date = draft.profiles(start.date)
    question = "No header names the time of day. When did each row start?"
    choices = [_choice(draft, Span(timed, end)), Choice(f"{shown(*date)} alone", naming(started_at=date))]
    return Proposal("start", Need.DOUBTFUL if end or draft.columns.ends else Need.MINOR, question, choices)


def _choice(draft: Draft, span: Span) -> Choice:
    start = draft.profiles(span.start.positions)
    if span.end is None or draft.is_stated("ended_at"):
        return Choice(f"start {shown(*start)}", naming(started_at=start))
    end = draft.profiles(span.end.positions)
    return Choice(f"start {shown(*start)}, end {shown(*end)}", naming(started_at=start, ended_at=end))
