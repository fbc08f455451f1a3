"""Which columns say when a row started and ended, by the dates in them and their order within a row."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...errors import refuse
from ..columns import headers
from ..columns.moments import Moment
from ..columns.profiles import Floats, Profile, share_of
from .draft import DAY_SECONDS, HOUR_SECONDS, Draft, is_nameless
from .durations import matches_clock
from .proposals import Choice, Need, Proposal, naming, shown

_START_WEIGHTS = {"start": 0.5, "fault": 0.5, "end": -0.8, "planned": -0.8, "no_event": -2.0}
_END_WEIGHTS = {"end": 0.8, "start": -0.6, "fault": 0.2}
_LONGEST_USUAL_STOP_HOURS = 10  # between two times of one day
PAPERWORK_HOURS = 72  # an end that usually comes later than this may be when the order was closed
_BATCH_LEAST_DAYS = 3
_BATCH_LEAST_SHARE = 0.25


@dataclass(frozen=True)
class Span:
    """One whole way of timing the rows."""

    start: Moment
    end: Moment | None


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
        or _better_start(draft)
        or _time_of_start(draft)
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
    ends = _ends_after(draft, draft.columns.starts[0], draft.unused())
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
    for end in _ends_after(draft, draft.columns.starts[0], list(filter(is_nameless, draft.unused()))):
        if matches_clock(duration, draft.hours_until(end, draft.starts)):
            columns = draft.profiles(end.positions)
            choice = Choice(f"the end is {shown(*columns)}", naming(ended_at=columns))
            return Proposal(
                "end", Need.CERTAIN, f'"{duration.label}" matches the time from the start.', [choice]
            )
    return None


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


def is_stamped_in_batches(draft: Draft, end: Moment) -> bool:
    """Whether many rows share their end, to the minute, with rows that began on other days long before."""
    if not end.date or not draft.is_timed(end):
        return False
    ends = draft.instants(end)
    is_known = np.isfinite(ends - draft.starts)
    is_long = ends - draft.starts > 2 * DAY_SECONDS
    start_days: dict[float, list[float]] = defaultdict(list)
    for minute, day in zip(ends[is_long] // 60, draft.starts[is_long] // DAY_SECONDS, strict=True):
        start_days[minute].append(day)
    stamped = sum(len(days) for days in start_days.values() if len(set(days)) >= _BATCH_LEAST_DAYS)
    return stamped > 0 and stamped >= _BATCH_LEAST_SHARE * is_known.sum()


def _has_lives(draft: Draft) -> bool:
    """A table of ages or intervals needs no dates. An "age" beside dates may be the asset's."""
    if draft.is_stated("age_hours") or draft.field("time_to_failure_hours"):
        return True
    dates = (column for column in draft.sample.own if column.form == "date")
    return bool(draft.field("age_hours")) and all("no_event" in column.clues for column in dates)


def _without_known_start(draft: Draft) -> Proposal | None:
    ends = {index for end in draft.columns.ends for index in end.positions}
    starts = {index for start in draft.columns.starts for index in start.positions}
    free = [
        column
        for column in draft.sample.own
        if column.index not in draft.columns.used - ends - starts or column.form == "date"
    ]
    spans = _spans(draft, free)
    if not spans:
        return None
    best = spans[0]
    used = {*best.start.positions, *(best.end.positions if best.end else ())}
    is_all_used = all(column.index in used for column in free if column.form in ("date", "time"))
    is_from_title = not all(map(draft.sample.table.is_own, used))
    is_repair = best.end is None or np.nanmedian(draft.hours_until(best.end, draft.instants(best.start))) < 24
    is_event = not _clues(draft, best.start) & {"planned", "no_event"}
    is_certain = (
        is_all_used
        and is_repair
        and is_event
        and draft.sample.size >= 3
        and (is_from_title or not draft.is_dated)
    )
    question = (
        "No header names the start."
        if is_certain
        else "By its header, no column is recognised as the date. When did each row start and end?"
    )
    if is_from_title:
        question = "The dates lack their year, which stands in the title or the name."
    choices = [_choice(draft, span) for span in spans]
    if best.end and not draft.is_stated("ended_at"):
        choices.append(
            Choice(
                f"start {shown(*draft.profiles(best.start.positions))}, no end",
                naming(started_at=draft.profiles(best.start.positions), ended_at=[]),
            )
        )
    refusal = refuse("no_date_column", headers=", ".join(draft.sample.table.headers))
    return Proposal("start", Need.CERTAIN if is_certain else Need.REQUIRED, question, choices, refusal)


def _swapped(draft: Draft) -> Proposal | None:
    if not draft.columns.ends or draft.is_stated("ended_at") or draft.columns.starts[0].of == "planned":
        return None
    start = draft.columns.starts[0]
    end = draft.columns.ends[0]
    hours = draft.clock_hours
    is_known = np.isfinite(hours) & (hours != 0)
    if is_known.sum() < 2 or not (end.date or start.time is not None):
        return None
    is_backwards = hours < 0 if end.date else hours > 24 - _LONGEST_USUAL_STOP_HOURS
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


def _better_start(draft: Draft) -> Proposal | None:
    """The known start is only a plan or an end, or is mostly blank, while an unknown column dates the event."""
    known = draft.columns.starts[0]
    is_filled = np.any([np.isfinite(draft.instants(start)) for start in draft.columns.starts], axis=0)
    is_sparse = is_filled.mean() < 0.5
    if known.of != "planned" and not is_sparse and "fault" in _clues(draft, known):
        return None
    longest_lead_days = 400 if "end" in _clues(draft, known) else 60
    for moment in _dated_moments(draft, draft.unused()):
        clues = _clues(draft, moment)
        instants = draft.instants(moment)
        lead_days = (draft.starts - instants) / DAY_SECONDS
        if clues & {"planned", "no_event", "end"} or np.isfinite(instants).mean() < 0.8:
            continue
        is_just_before = (
            share_of((lead_days > -1) & (lead_days < longest_lead_days), np.isfinite(lead_days)) >= 0.9
        )
        is_unnamed = is_nameless(draft.sample.columns[moment.positions[0]])
        is_of_event = (bool(clues & {"fault", "downtime"}) or is_unnamed) and known.of != "event"
        if is_sparse or (is_just_before and (known.of == "planned" or is_of_event)):
            rest = [*draft.unused(), *draft.profiles(known.positions)]
            end = None if draft.columns.ends else next(iter(_ends_after(draft, moment, rest)), None)
            question = (
                f"{shown(*draft.profiles(known.positions))} may not be when the event began. Which column is?"
            )
            return Proposal(
                "start",
                Need.DOUBTFUL,
                question,
                [_choice(draft, Span(moment, end)), _choice(draft, Span(known, None))],
            )
    return None


def _time_of_start(draft: Draft) -> Proposal | None:
    """The date is known by its header, and the times beside it are not."""
    start = draft.columns.starts[0]
    times = [column for column in draft.unused() if _is_time_of_day(column)]
    if not times or draft.is_timed(start):
        return None
    timed = _with_time(draft, start.date, times)
    end = None if draft.columns.ends else next(iter(_ends_after(draft, timed, draft.unused())), None)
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


def _clues(draft: Draft, moment: Moment) -> frozenset[str]:
    own = (column for column in draft.profiles(moment.positions) if draft.sample.table.is_own(column.index))
    return frozenset().union(*(column.clues for column in own))


def _spans(draft: Draft, free: list[Profile]) -> list[Span]:
    """Each possible start with its best end, the likeliest first."""
    moments = _dated_moments(draft, free)
    instants = [draft.instants(moment) for moment in moments]
    days = [len(np.unique(each[np.isfinite(each)] // DAY_SECONDS)) for each in instants]
    scored = []
    for moment, own, own_days in zip(moments, instants, days, strict=True):
        if not own_days:
            continue
        # A date that hardly varies is the asset's, or the export's.
        rivals = [
            other
            for other, other_days in zip(instants, days, strict=True)
            if other is not own and other_days * 2 > own_days
        ]
        earliest = (
            np.mean([share_of(own <= other, np.isfinite(own - other)) for other in rivals]) if rivals else 1
        )
        score = (
            np.isfinite(own).mean()
            + 1.5 * own_days / max(days)
            + 0.6 * earliest
            + 0.2 * draft.is_timed(moment)
        )
        score += sum(_START_WEIGHTS.get(clue, 0) for clue in _clues(draft, moment))
        end = next(iter(_ends_after(draft, moment, free)), None)
        if end and _has_matching_duration(draft, draft.hours_until(end, own)):
            score += 1
        scored.append((score, Span(moment, end)))
    return [span for _, span in sorted(scored, key=lambda pair: -pair[0])]


def _dated_moments(draft: Draft, free: list[Profile]) -> list[Moment]:
    """Each column of dates, with the time that belongs to it."""
    dates = [(column.index,) for column in free if column.form == "date"] or _dates_in_parts(draft, free)
    times = [column for column in free if _is_time_of_day(column)]
    moments = []
    for date in dates:
        moment = Moment(date, None, "plain")
        next_date = min((other[0] for other in dates if other[0] > date[0]), default=len(draft.sample.own))
        own_times = [time for time in times if len(dates) == 1 or date[0] < time.index < next_date]
        if len(dates) == len(times) and len({time.index < dates[-1][0] for time in times}) == 1:
            own_times = [times[dates.index(date)]]  # date, date, time, time
        moments.append(
            _with_time(draft, date, own_times) if own_times and not draft.is_timed(moment) else moment
        )
    return moments


def _dates_in_parts(draft: Draft, free: list[Profile]) -> list[tuple[int, ...]]:
    """Days that the title, the sheet's name or the file's name completes."""
    year = draft.added("{year}")
    month = draft.added("{month}")
    if year.filled_share > 0.9 and (days := [column for column in free if column.form == "day"]):
        return [(column.index, year.index) for column in days]
    if draft.is_dated and len(date := draft.columns.starts[0].date) == 2 and year.filled_share > 0.9:
        return [(*date, year.index)]
    named = [column for column in free if "day" in headers.fields_of(column.label)]
    days = [column for column in named if column.share(lambda cell: cell.isdigit() and int(cell) <= 31) > 0.9]
    return [(days[0].index, month.index)] if days and month.filled_share > 0.9 else []


def _is_time_of_day(column: Profile) -> bool:
    """And no duration, which is mostly short."""
    if column.form != "time" or column.clues & {"duration", "planned", "no_downtime"}:
        return False
    return share_of(column.seconds >= 5 * HOUR_SECONDS, np.isfinite(column.seconds)) >= 0.4


def _with_time(draft: Draft, date: tuple[int, ...], times: list[Profile]) -> Moment:
    """Of two times, the start is the one from which the other is soon reached."""
    first = times[0]
    if len(times) > 1:
        hours = (times[1].seconds - first.seconds) % DAY_SECONDS / HOUR_SECONDS
        if share_of(hours > 24 - _LONGEST_USUAL_STOP_HOURS, np.isfinite(hours)) > 0.7:
            first = times[1]
    return Moment(date, first.index, "plain")


def _ends_after(draft: Draft, start: Moment, free: list[Profile]) -> list[Moment]:
    """The timed moments that follow the start in nearly every row, the likeliest end first."""
    if not draft.is_timed(start):
        return []
    others = [column for column in free if column.index not in start.positions]
    dated = [
        moment
        for moment in _dated_moments(draft, others)
        if moment.date != start.date and draft.is_timed(moment)
    ]
    paired = {moment.time for moment in dated}
    alone = [
        Moment((), column.index, "plain")
        for column in others
        if _is_time_of_day(column) and column.index not in paired
    ]
    starts = draft.instants(start)
    scored = []
    for end in dated + alone:
        hours = draft.hours_until(end, starts)
        is_known = np.isfinite(hours)
        clues = _clues(draft, end)
        if clues & {"planned", "no_event"} or is_known.mean() < 0.3 or share_of(hours >= 0, is_known) < 0.85:
            continue
        usual_hours = float(np.nanmedian(hours))
        if usual_hours <= 0 or (not end.date and usual_hours > _LONGEST_USUAL_STOP_HOURS):
            continue
        if is_stamped_in_batches(draft, end) or usual_hours > 90 * 24:
            continue
        score = sum(_END_WEIGHTS.get(clue, 0) for clue in clues) + 2 * _has_matching_duration(draft, hours)
        # A plan is on the full hour, and paperwork comes days later. Of the rest, the work ends last.
        score -= share_of(draft.instants(end) % HOUR_SECONDS == 0, is_known)
        score += -0.5 if usual_hours > PAPERWORK_HOURS else 0.1 * np.log1p(usual_hours)
        if "start" not in clues or "end" in clues or is_nameless(draft.sample.columns[end.positions[0]]):
            scored.append((score, end))
    return [end for _, end in sorted(scored, key=lambda pair: -pair[0])]


def _has_matching_duration(draft: Draft, hours: Floats) -> bool:
    return any(matches_clock(column, hours) for column in draft.sample.own)
