"""The ways in which a table's dates and times could make a start and an end, weighed against each other."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...tabular.clock import DAY_SECONDS, HOUR_SECONDS
from ..columns import headers
from ..columns.moments import Moment
from ..columns.profiles import Floats, Profile, share_of
from .draft import Draft
from .durations import matches_clock

_START_WEIGHTS = {"start": 0.5, "fault": 0.5, "end": -0.8, "planned": -0.8, "no_event": -2.0}
_END_WEIGHTS = {"end": 0.8, "start": -0.6, "fault": 0.2}
LONGEST_USUAL_STOP_HOURS = 10  # between two times of one day
PAPERWORK_HOURS = 72  # an end that usually comes later than this may be when the order was closed
_BATCH_LEAST_DAYS = 3
_BATCH_LEAST_SHARE = 0.25


@dataclass(frozen=True)
class Span:
    """One whole way of timing the rows."""

    start: Moment
    end: Moment | None

    @property
    def positions(self) -> tuple[int, ...]:
        return (*self.start.positions, *(self.end.positions if self.end else ()))


def ranked_spans(draft: Draft, free: list[Profile]) -> list[Span]:
    """Each possible start with its best end, the likeliest first."""
    moments = dated_moments(draft, free)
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
        score += sum(_START_WEIGHTS.get(clue, 0) for clue in clues_of(draft, moment))
        end = next(iter(ends_after(draft, moment, free)), None)
        if end and _has_matching_duration(draft, draft.hours_until(end, own)):
            score += 1
        scored.append((score, Span(moment, end)))
    return [span for _, span in sorted(scored, key=lambda pair: -pair[0])]


def dated_moments(draft: Draft, free: list[Profile]) -> list[Moment]:
    """Each column of dates, with the time that belongs to it."""
    whole: list[tuple[int, ...]] = [(column.index,) for column in free if column.form == "date"]
    dates = whole or _dates_in_parts(draft, free)
    times = [column for column in free if is_time_of_day(column)]
    moments = []
    for date in dates:
        moment = Moment(date, None, "plain")
        next_date = min((other[0] for other in dates if other[0] > date[0]), default=len(draft.sample.own))
        own_times = [time for time in times if len(dates) == 1 or date[0] < time.index < next_date]
        if len(dates) == len(times) and len({time.index < dates[-1][0] for time in times}) == 1:
            own_times = [times[dates.index(date)]]  # date, date, time, time
        moments.append(
            with_time(draft, date, own_times) if own_times and not draft.is_timed(moment) else moment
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


def is_time_of_day(column: Profile) -> bool:
    """And no duration, which is mostly short."""
    if column.form != "time" or column.clues & {"duration", "planned", "no_downtime"}:
        return False
    return share_of(column.seconds >= 5 * HOUR_SECONDS, np.isfinite(column.seconds)) >= 0.4


def with_time(draft: Draft, date: tuple[int, ...], times: list[Profile]) -> Moment:
    """Of two times, the start is the one from which the other is soon reached."""
    first = times[0]
    if len(times) > 1:
        hours = (times[1].seconds - first.seconds) % DAY_SECONDS / HOUR_SECONDS
        if share_of(hours > 24 - LONGEST_USUAL_STOP_HOURS, np.isfinite(hours)) > 0.7:
            first = times[1]
    return Moment(date, first.index, "plain")


def ends_after(draft: Draft, start: Moment, free: list[Profile]) -> list[Moment]:
    """The timed moments that follow the start in nearly every row, the likeliest end first."""
    if not draft.is_timed(start):
        return []
    others = [column for column in free if column.index not in start.positions]
    dated = [
        moment
        for moment in dated_moments(draft, others)
        if moment.date != start.date and draft.is_timed(moment)
    ]
    paired = {moment.time for moment in dated}
    alone = [
        Moment((), column.index, "plain")
        for column in others
        if is_time_of_day(column) and column.index not in paired
    ]
    starts = draft.instants(start)
    scored = []
    for end in dated + alone:
        hours = draft.hours_until(end, starts)
        is_known = np.isfinite(hours)
        clues = clues_of(draft, end)
        if clues & {"planned", "no_event"} or is_known.mean() < 0.3 or share_of(hours >= 0, is_known) < 0.85:
            continue
        usual_hours = float(np.nanmedian(hours))
        if usual_hours <= 0 or (not end.date and usual_hours > LONGEST_USUAL_STOP_HOURS):
            continue
        if is_stamped_in_batches(draft, end) or usual_hours > 90 * 24:
            continue
        # A plan is on the full hour, and paperwork comes days later. Of the rest, the work ends last.
        on_the_hour = share_of(draft.instants(end) % HOUR_SECONDS == 0, is_known)
        is_target = (
            on_the_hour > 0.9 > 2 * share_of(starts % HOUR_SECONDS == 0, is_known) and "end" not in clues
        )
        # After "Time stopped", "Time started" is the end.
        is_restart = not end.date and "downtime" in clues_of(draft, start)
        if is_target or ("start" in clues and "end" not in clues and not is_restart):
            continue
        score = sum(_END_WEIGHTS.get(clue, 0) for clue in clues) + 2 * _has_matching_duration(draft, hours)
        score += -0.5 if usual_hours > PAPERWORK_HOURS else 0.1 * np.log1p(usual_hours)
        scored.append((score - on_the_hour, end))
    return [end for _, end in sorted(scored, key=lambda pair: -pair[0])]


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


def clues_of(draft: Draft, moment: Moment) -> frozenset[str]:
    own = (column for column in draft.profiles(moment.positions) if draft.sample.table.is_own(column.index))
    return frozenset().union(*(column.clues for column in own))


def _has_matching_duration(draft: Draft, hours: Floats) -> bool:
    return any(matches_clock(column, hours) for column in draft.sample.own)
