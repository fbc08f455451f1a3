"""The shift calendar as the lists that sql/staging/calendar_clock.sql looks a moment up in."""

from datetime import date, timedelta
from itertools import accumulate
from typing import get_args

from ..plant.settings.history import Calendar, Weekday, shift_seconds

_DAY = 86_400
Shifts = tuple[tuple[int, int], ...]


def clock_variables(calendar: Calendar, first: date, last: date) -> dict[str, object]:
    weekly = [
        [shift_seconds(shift) for shift in calendar.shifts.get(weekday, [])]
        if calendar.shifts
        else [(0, _DAY)]
        for weekday in get_args(Weekday)
    ]
    holidays = set(calendar.holidays)

    def starting_on(day: date) -> list[tuple[int, int]]:
        return [] if day in holidays else weekly[day.weekday()]

    def worked_on(day: date) -> Shifts:
        """A night shift belongs to the day on which it starts, and spills into the next."""
        spilled = [(0, end - _DAY) for _, end in starting_on(day - timedelta(days=1)) if end > _DAY]
        return _joined(spilled + [(start, min(end, _DAY)) for start, end in starting_on(day)])

    days = [worked_on(first + timedelta(days=offset)) for offset in range((last - first).days + 1)]
    patterns = {shifts: number for number, shifts in enumerate(dict.fromkeys(days), start=1)}
    return {
        "calendar_from": first,
        "seconds_before_day": list(
            accumulate((sum(end - start for start, end in day) for day in days), initial=0)
        ),
        "day_pattern": [patterns[shifts] for shifts in days],
        "day_shifts": [[list(shift) for shift in shifts] or [[0, 0]] for shifts in patterns],
    }


def _joined(shifts: list[tuple[int, int]]) -> Shifts:
    """Overlapping shifts are worked once."""
    joined: list[tuple[int, int]] = []
    for start, end in sorted(shifts):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return tuple(joined)
