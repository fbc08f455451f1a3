"""Each row's start and end as a day and a time, from the best column that the row fills."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ...tabular import clock
from ...tabular.dates import DateColumn, dates_completed
from ..columns.moments import Moment
from .log import Log

_BACKDATED_DAYS = 90
_MOST_BACKDATED_SHARE = 0.05  # more is a history that was typed in, or moved from another system

_NO_MOMENT = pl.Schema(
    {
        "day": pl.Date,
        "near_day": pl.Date,  # for a day that its month lacks
        "seconds": pl.Int64,  # since midnight; null where the row has no time
        "offset": pl.Int64,
        "unreadable": pl.Boolean,
        "bad_time": pl.Boolean,
        "shown": pl.String,  # the cell to quote in a message
        "header": pl.String,
        "on_paper": pl.Boolean,  # it dates the order, and does not time the downtime
    }
)


@dataclass(frozen=True)
class Edges:
    log: Log

    def starts(self, is_failure: pl.Series) -> pl.DataFrame:
        """With the column `backdated`, which quotes a start that gave way to the date of the order."""
        starts = self._best_starts(is_failure).with_columns(backdated=pl.lit(None, pl.String))
        best, *stand_ins = self.log.columns.starts
        creation = next((moment for moment in stand_ins if moment.of == "created"), None)
        if creation is None or best.of != "planned":
            return starts
        created = self._read(creation, "start").with_columns(backdated=starts["shown"])
        is_backdated = ((created["day"] - starts["day"]).dt.total_days() > _BACKDATED_DAYS).fill_null(False)
        if is_backdated.sum() > max(1, _MOST_BACKDATED_SHARE * starts.height):
            return starts
        return _choose(is_backdated, created, starts)

    def _best_starts(self, is_failure: pl.Series) -> pl.DataFrame:
        """A failure begins when it is reported, but planned work when it is done."""
        starts = self.log.columns.starts
        by_work = sorted(starts, key=lambda moment: moment.of != "actual")
        failures = self._first_filled(starts, "start")
        if by_work == starts:
            return failures
        return _choose(is_failure, failures, self._first_filled(by_work, "start"))

    def ends(self) -> pl.DataFrame:
        return self._first_filled(self.log.columns.ends, "end")

    @cached_property
    def _dates(self) -> dict[tuple[int, ...], DateColumn]:
        dates = [moment.date for moment in self.log.columns.starts + self.log.columns.ends if moment.date]
        with ThreadPoolExecutor() as pool:  # each column keeps only one core busy
            columns = pool.map(DateColumn.of, map(self._date_cells, dates), map(self.log.table.name, dates))
            read = dict(zip(dates, columns, strict=True))
        return {
            date: column.swapped_back() if self.log.source.swapped_dates else column
            for date, column in read.items()
        }

    def _date_cells(self, positions: tuple[int, ...]) -> pl.Series:
        table = self.log.table
        if len(positions) != 2:
            return table.joined(positions)
        # The year, or the month and the year, stand apart. They go between the day and its time.
        day, rest = (table.column(index) for index in positions)
        return dates_completed(day, rest)

    def _first_filled(self, moments: list[Moment], edge: str) -> pl.DataFrame:
        result = pl.DataFrame(schema=_NO_MOMENT).clear(self.log.height)
        is_open = pl.repeat(True, result.height, eager=True)
        for moment in moments:
            # A stand-in column is read, and may be refused as ambiguous, only where a row needs it.
            if not (is_open & (self.log.table.column(moment.positions[0]) != "")).any():
                continue
            read = self._read(moment, edge)
            result = read if is_open.all() else _choose(is_open, read, result)
            is_open = (
                result["day"].is_null() & result["seconds"].is_null() & ~result["unreadable"].fill_null(False)
            )
        return result

    def _read(self, moment: Moment, edge: str) -> pl.DataFrame:
        if moment.date:
            is_in_parts = len(moment.date) == 3  # day, month and year
            order = "day-first" if is_in_parts else self.log.source.date_order
            others = [column for date, column in self._dates.items() if len(date) < 3]
            rows = self._dates[moment.date].parse(order, others).with_columns(bad_time=False)
        else:
            rows = pl.DataFrame(schema=_NO_MOMENT).clear(self.log.height).with_columns(unreadable=False)
        shown = self.log.table.joined(moment.date or moment.positions)
        if moment.time is not None:
            cells = self.log.table.column(moment.time)
            times = clock.times(clock.edge_of_span(cells, edge))
            rows = rows.with_columns(times["seconds"], times["offset"], bad_time=times["unreadable"])
            shown = cells.zip_with(rows["bad_time"], shown)
        if moment.date:
            # Exports fill a missing time with midnight: beside a blank date, or all the way down a column.
            is_real = pl.col("day").is_not_null() | (pl.col("seconds") > 0)
            rows = rows.with_columns(seconds=pl.when(is_real & (pl.col("seconds") > 0).any()).then("seconds"))
        return rows.with_columns(
            unreadable=pl.col("unreadable") | pl.col("bad_time"),
            shown=shown,
            header=pl.lit(self.log.table.name(moment.positions)),
            on_paper=moment.of == "planned" or (moment.of == "created" and self.log.has("downtime_hours")),
        ).select(_NO_MOMENT.names())


def _choose(mask: pl.Series, chosen: pl.DataFrame, otherwise: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([column.zip_with(mask, otherwise[column.name]) for column in chosen])
