"""`[history]` and `[calendar]`: how orders become failures and lives."""

import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ...period import MONTH, Period
from .values import Section, listed

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def _month(text: str) -> str:
    if not MONTH.fullmatch(text):
        raise ValueError('Write a month as "YYYY-MM".')
    return text


def _month_or_day(value: Any) -> str:
    text = str(value)
    _month(text[:7])
    return date.fromisoformat(text).isoformat() if len(text) > 7 else text


def shift_seconds(shift: str) -> tuple[int, int]:
    """When a shift starts and ends, from the midnight before it. It may end on the next day."""
    match = re.fullmatch(
        r"([01]?[0-9]|2[0-3]):([0-5][0-9]) *- *([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])", shift
    )
    if match is None:
        raise ValueError('Write a shift as "06:00-14:00".')
    start, end = (int(match[group]) * 3600 + int(match[group + 1]) * 60 for group in (1, 3))
    return start, end if end > start else end + 86_400


def _shift(shift: str) -> str:
    shift_seconds(shift)
    return shift


def _day(value: Any) -> Any:
    return date.fromisoformat(value) if isinstance(value, str) else value


def _time_of_day(value: Any) -> Any:
    """TOML has a time of its own, without quotes."""
    text = value.strftime("%H:%M") if isinstance(value, time) else value
    if not isinstance(text, str) or not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", text):
        raise ValueError('Write a time of day as "07:00".')
    return text


Month = Annotated[str, AfterValidator(_month)]
Days = list[Annotated[date, BeforeValidator(_day)]]


class History(Section):
    starts: Month | None = None
    ends: Annotated[str, BeforeValidator(_month_or_day)] | None = None
    merge_gap_minutes: Annotated[float, Field(ge=0, le=1440 * 31)] = 15
    day_starts: Annotated[str, BeforeValidator(_time_of_day)] | None = None
    # Unset, it is "auto", except in a plant that was analysed before components were found in texts.
    components: Literal["auto", "stated"] | None = None

    @property
    def ends_at(self) -> datetime:
        """The first instant after the stated end."""
        if self.ends is None or len(self.ends) == len("YYYY-MM"):
            return Period.parse(self.ends).end if self.ends else datetime.max
        return datetime.fromisoformat(self.ends) + timedelta(days=1)


class Calendar(Section):
    shifts: dict[
        Weekday, Annotated[list[Annotated[str, AfterValidator(_shift)]], BeforeValidator(listed)]
    ] = {}
    holidays: Days = []
    shutdowns: Days = []

    @property
    def is_set(self) -> bool:
        return bool(self.shifts or self.holidays)
