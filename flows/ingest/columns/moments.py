"""The columns that say when an order started and ended: whole, or split into date, time, day, month and year."""

from dataclasses import dataclass, replace

import polars as pl

from ...tabular import clock, text
from ...tabular.dates import DateColumn
from ...tabular.tables import Table
from . import headers
from .headers import MomentName

_SAMPLE_ROWS = 400
_START_ORDER = ("event", "reported", "actual", "plain", "planned", "created")
_END_ORDER = ("event", "actual", "plain", "reported", "closed")


@dataclass(frozen=True)
class Moment:
    date: tuple[int, ...]  # one column; or day, month and year; or none, for an end on the day of the start
    time: int | None
    of: str  # what it is the moment of, as in `MomentName`

    @property
    def positions(self) -> tuple[int, ...]:
        return self.date if self.time is None else (*self.date, self.time)


def sample(table: Table, index: int) -> pl.Series:
    """Filled cells from all over a column."""
    cells = table.column(index)
    spread = cells.gather_every(max(len(cells) // (10 * _SAMPLE_ROWS), 1))
    if (spread != "").sum() >= _SAMPLE_ROWS:  # so a long, full column need not be searched
        cells = spread
    filled = (cells != "").arg_true()
    return _saying_something(cells.gather(filled.gather_every(max(len(filled) // _SAMPLE_ROWS, 1))))


@text.remembering
def _saying_something(cells: pl.Series) -> pl.Series:
    return cells.filter(pl.select(text.value(pl.lit(cells)).is_not_null()).to_series())


class MomentColumns:
    def __init__(self, table: Table, stated_start: list[int] | None, stated_end: list[int] | None) -> None:
        self._table = table
        self._stated = {"start": stated_start, "end": stated_end}
        self._names = headers.moments_among(table.headers)

    def find(self, without: set[int]) -> tuple[list[Moment], list[Moment]]:
        """Starts and ends, each with the best first."""
        names = {index: name for index, name in enumerate(self._names) if name and index not in without}
        split = self._split_date(without)
        forms = {index: self._form(index) for index in names if index not in split}
        self._swap_stop_and_start(names, forms)
        self._adopt_unnamed_times(names, forms, without)
        starts = self._of_edge("start", names, forms, split)
        ends = self._of_edge("end", names, forms, split)
        if not starts:
            # Named like a date but holding none: reading it shows the user the values that are at fault.
            starts = [Moment((index,), None, "plain") for index, form in forms.items() if form == "other"][:1]
        starts = self._overridden("start", starts)
        ends = self._overridden("end", ends)
        if starts and not ends and (span := starts[0].time) is not None and self._stated["end"] is None:
            ends = (
                [Moment((), span, "plain")]
                if sample(self._table, span).str.contains(clock.SPAN).any()
                else []
            )
        # A log may date its orders only by when they were done.
        if not starts and (dated := [end for end in ends if end.date]) and self._stated["end"] is None:
            return [replace(dated[0], of="planned")], []
        return starts, [end for end in ends if end.positions != starts[0].positions] if starts else []

    def _form(self, index: int) -> str:
        """date, datetime, time, blank or other."""
        values = sample(self._table, index)
        header = self._table.headers[index]
        if values.is_empty():
            return "blank"
        dates = DateColumn.of(values, header)
        times = clock.times(clock.edge_of_span(values, "start"))["seconds"]
        is_time = times.count() >= len(values) / 2
        name = self._names[index]
        if dates.distinct.is_empty() and not (name and name.says_time):
            return "blank"  # only SAP's 00.00.0000
        is_date = dates.share_of_dates >= 0.5 and not values.str.contains("^(1899|190[04]|1970)-").all()
        if is_time and (
            not is_date or values.str.contains("^1899").any() or self._looks_like_times(index, values)
        ):
            # "Down time" is a duration, unless its values spread over the day like times on a clock.
            is_written_so = values.str.contains(r"\d[:.]\d\d|^0\d[0-5]\d$").any()
            is_clock = is_written_so and (times >= 6 * 3600).sum() * 2 > len(values)
            may_be_duration = "downtime_hours" in headers.fields_of(header)
            is_stop = "stop" in text.header_words(header) and values.str.contains(":").any()
            return "time" if is_clock or is_stop or not may_be_duration else "duration"
        if is_date:
            return "datetime" if (dates.rows["seconds"] > 0).any() else "date"
        return "other" if "downtime_hours" not in headers.fields_of(header) else "duration"

    def _looks_like_times(self, index: int, values: pl.Series) -> bool:
        """For values such as 14.03.25 that could be both, the header decides."""
        name = self._names[index]
        return name is not None and name.says_time and not values.str.contains(r"^\d{5}$").all()

    def _split_date(self, without: set[int]) -> tuple[int, ...]:
        ranks = headers.fields_among(self._table.headers)
        day, month, year = (
            next(
                (index for index, found in enumerate(ranks) if field in found and index not in without), None
            )
            for field in ("day", "month", "year")
        )
        if day is None or month is None:
            return ()
        days = sample(self._table, day)
        if days.str.contains(r"^\s*\d{1,2}([.,]0)?\s*$").sum() * 2 <= len(days):
            return ()
        return (day, month) if year is None else (day, month, year)

    def _swap_stop_and_start(self, names: dict[int, MomentName], forms: dict[int, str]) -> None:
        """In some logs the machine's "stop" comes first, and "start" is when it ran again."""
        timed = [index for index, form in forms.items() if form in ("time", "datetime")]
        words = {index: text.header_words(self._table.headers[index]) for index in forms}
        stop = next((index for index in timed if "stop" in words[index] and names[index].edge == "end"), None)
        start = next((index for index in timed if names[index].names_edge and index != stop), None)
        if stop is None or start is None:
            return
        stop_first = self._seconds(stop, forms[stop]) < self._seconds(start, forms[start])
        if stop_first.sum() > 0.7 * stop_first.count():
            for index in (index for index in forms if names[index].names_edge):
                names[index] = replace(names[index], edge="start" if "stop" in words[index] else "end")

    def _adopt_unnamed_times(
        self, names: dict[int, MomentName], forms: dict[int, str], without: set[int]
    ) -> None:
        """Exports put a time right after its date, often under a header cut beyond recognition."""
        for index in [index for index, form in forms.items() if form == "date" and names[index].names_edge]:
            after = index + 1
            if after >= len(self._names) or after in names or after in without:
                continue
            is_unknown = not headers.fields_of(self._table.headers[after])
            values = sample(self._table, after)
            if (
                is_unknown
                and len(values)
                and values.str.contains(r"\d:\d\d:\d\d\s*$").all()
                and self._form(after) == "time"
            ):
                names[after] = names[index]
                forms[after] = "time"

    def _seconds(self, index: int, form: str) -> pl.Series:
        cells = self._table.column(index).head(_SAMPLE_ROWS)
        return (clock.times(cells) if form == "time" else DateColumn.of(cells, "").rows)["seconds"]

    def _of_edge(
        self, edge: str, names: dict[int, MomentName], forms: dict[int, str], split: tuple[int, ...]
    ) -> list[Moment]:
        order = _START_ORDER if edge == "start" else _END_ORDER
        mine = [index for index in forms if names[index].edge == edge]
        mine.sort(key=lambda index: not names[index].names_edge)
        times = [index for index in mine if forms[index] == "time"]
        dates: list[tuple[tuple[int, ...], str]] = [
            ((i,), names[i].of) for i in mine if forms[i] in ("date", "datetime")
        ]
        dates += [(split, "plain")] if split and edge == "start" else []
        subjects = {of for _, of in dates}
        moments = []
        for date, of in sorted(
            (pair for pair in dates if pair[1] in order), key=lambda pair: order.index(pair[1])
        ):
            fitting = [index for index in times if names[index].of == of]
            fitting += [
                index for index in times if names[index].of not in subjects and names[index].of in order
            ]
            time = fitting[0] if fitting and forms.get(date[0]) != "datetime" else None
            times = [index for index in times if index != time]
            moments.append(Moment(date, time, of))
        if edge == "end":
            moments += [Moment((), index, names[index].of) for index in times if names[index].of in order]

        def rank(moment: Moment) -> tuple[bool, bool, bool]:
            is_timed = moment.time is not None or forms.get(moment.date[0]) == "datetime"
            is_of_failure = moment.of == "event" and edge == "start"
            return moment.of in ("planned", "created", "closed"), not is_of_failure, not is_timed

        moments.sort(key=rank)
        # A second column of the same name is no stand-in for the first.
        return [each for at, each in enumerate(moments) if all(each.of != other.of for other in moments[:at])]

    def _overridden(self, edge: str, found: list[Moment]) -> list[Moment]:
        stated = self._stated[edge]
        if stated is None or (found and tuple(stated) == found[0].positions):
            return found
        if not stated:
            return []
        *dates, last = stated
        if (
            dates
            and self._table.is_own(last)
            and len(stated) != 3
            and self._form(last) in ("time", "duration", "blank")
        ):
            return [Moment(tuple(dates), last, "plain")]
        if len(stated) == 3 and not self._table.is_own(dates[1]) and self._table.is_own(last):
            return [Moment(tuple(dates), last, "plain")]  # a date, what the title adds to it, and a time
        if not dates and edge == "end" and self._form(last) in ("time", "duration"):
            return [Moment((), last, "plain")]
        # Naming the date alone keeps the time column that belongs to it.
        paired = next((moment.time for moment in found if moment.date == tuple(stated)), None)
        if paired is None and edge == "start" and self._form(stated[0]) != "datetime":
            paired = next(
                (
                    index
                    for index, name in enumerate(self._names)
                    if index not in stated and self._is_plain_start_time(index, name)
                ),
                None,
            )
        return [Moment(tuple(stated), paired, "plain")]

    def _is_plain_start_time(self, index: int, name: MomentName | None) -> bool:
        return name is not None and (name.edge, name.of) == ("start", "plain") and self._form(index) == "time"
