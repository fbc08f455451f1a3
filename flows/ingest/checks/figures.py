"""The figures of a reading that the checks look at."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ..guesses.codes import SHIFT_HOURS
from ..rows.records import TableRecords

WEIGHTY_SHARE = 0.2  # a doubt that could move a figure by this much stands on page one
_LEAST_FAILURES = 10
_COLUMNS = ("asset_key", "started_at", "downtime_hours", "stated_hours", "description")
_MOST_ROWS = 50_000


@dataclass(frozen=True)
class Figures:
    read: TableRecords

    @cached_property
    def is_failure(self) -> pl.Series:
        return (self.read.rows["outcome"] == "record") & (self.read.rows["kind"] == "failure")

    @cached_property
    def failures(self) -> pl.DataFrame:
        """Of a large log, the first."""
        return self.read.rows.select(_COLUMNS)[self.is_failure.arg_true().head(_MOST_ROWS)]

    @cached_property
    def usual_hours(self) -> float:
        return float(self.failures.select(pl.col("downtime_hours").median().fill_null(0)).item())

    @cached_property
    def share_of_time_down(self) -> float:
        """Of the usual asset, if each failure lasted the usual time. A few orders left open do not move it."""
        if self.failures["downtime_hours"].count() < _LEAST_FAILURES:
            return 0
        span_hours = (pl.col("started_at").max() - pl.col("started_at").min()).dt.total_hours()
        failures_each = pl.col("started_at").n_unique().over("asset_key").median()
        share = failures_each * self.usual_hours / pl.max_horizontal(span_hours, 24)
        return float(self.failures.select(share).item())

    @cached_property
    def both_ways(self) -> pl.DataFrame:
        """The failures that have both a stated duration and the hours that are used."""
        return self.failures.filter(pl.col("stated_hours") > 0, pl.col("downtime_hours") > 0)

    @cached_property
    def whole_shifts(self) -> pl.DataFrame:
        """The failures that last exactly a shift or a day, where they are too many to be chance. Else none."""
        shifts = self.failures.filter(
            pl.col("downtime_hours").round(2).is_in([float(each) for each in SHIFT_HOURS])
        )
        is_many = shifts.height >= max(3, 0.3 * self.failures["downtime_hours"].count())
        return shifts if is_many else shifts.clear()
