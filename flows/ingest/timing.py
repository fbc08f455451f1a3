"""When each row's work started and ended, and how long the item was down."""

from dataclasses import dataclass

import polars as pl

from ..errors import refuse
from ..tabular import numbers, text
from .moments import Moments
from .notes import Note
from .reading import Log

_DISAGREEMENT_HOURS = 5 / 60
_LONGEST_NIGHT_HOURS = 18  # an end "before" the start that would make a longer repair is more likely a slip
_HALF_DAY = 12 * 3600


@dataclass
class Timing:
    log: Log
    timezone: str | None

    def read(self, is_failure: pl.Series) -> pl.DataFrame:
        """Columns started_at, start_is_timed, ended_at, downtime_hours, has_start, stated_none, near_day."""
        moments = Moments(self.log)
        start, end = moments.starts(is_failure), moments.ends()
        rows = pl.concat([start, end.select(pl.all().name.prefix("end_"))], how="horizontal")
        rows = self._instants(self._on_24_hours(rows))
        rows = rows.with_columns(stated=read_hours(self.log, "downtime_hours", rows["clock"]))
        says_none = self.log.cells("downtime_hours").str.contains(r"^\s*[-–]\s*$")
        rows = self._settle(
            rows.with_columns(stated_none=(rows["stated"] == 0).fill_null(says_none).fill_null(False))
        )
        self._note(rows)
        if (index := self.log.columns.first("downtime_hours")) is not None:
            # Without times, a merged duration would be counted once for each of its rows.
            repeated = self.log.table.is_merged(index) & rows["seconds"].is_null()
            rows = rows.with_columns(downtime_hours=pl.when(repeated).then(0.0).otherwise("downtime_hours"))
        return rows.select(
            "downtime_hours",
            started_at=self._local(pl.col("start")),
            start_is_timed=pl.col("seconds").is_not_null(),
            ended_at=self._local(pl.col("end")),
            has_start=pl.col("day").is_not_null() | pl.col("unreadable").fill_null(False),
            stated_none=pl.col("stated_none"),
            near_day=pl.coalesce("day", "near_day"),
        )

    def _on_24_hours(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Where no time is past 12:59 or before 1:00, "11:30 to 1:15" ends in the afternoon, not the next night."""
        start, end = rows["seconds"], rows["end_seconds"]
        wraps = (rows["end_day"].is_null() & (end < start)).fill_null(False)
        times = pl.concat([start, end]).drop_nulls()
        if not wraps.any() or end.count() < 4 or not times.is_between(3600, _HALF_DAY + 3599).all():
            return rows
        self.log.reading.remarks.append("the times are on a 12-hour clock without AM or PM")
        is_short = end + _HALF_DAY - start <= _LONGEST_NIGHT_HOURS * 3600 / 2
        return rows.with_columns(end_seconds=end + (wraps & is_short).cast(pl.Int64) * _HALF_DAY)

    def _instants(self, rows: pl.DataFrame) -> pl.DataFrame:
        """`start` and `end` in UTC, so that a repair across a change of the clocks has its true length."""
        if self.timezone is None and (
            rows["offset"].is_not_null().any() or rows["end_offset"].is_not_null().any()
        ):
            self.log.reading.remarks.append(
                "times are converted to UTC; set timezone in plant.toml for the plant's own clock"
            )
        is_same_day = (
            pl.col("end_day").is_null()
            & pl.col("end_seconds").is_not_null()
            & pl.col("seconds").is_not_null()
        )
        wraps = is_same_day & (pl.col("end_seconds") < pl.col("seconds"))
        end_day = (
            pl.when(is_same_day)
            .then(pl.col("day") + pl.duration(days=wraps.cast(pl.Int8)))
            .otherwise("end_day")
        )
        rows = rows.with_columns(
            start=pl.when(~pl.col("unreadable")).then(
                self._utc(pl.col("day"), pl.col("seconds"), pl.col("offset"))
            ),
            end=pl.when(~pl.col("end_unreadable")).then(
                self._utc(end_day, pl.col("end_seconds"), pl.col("end_offset"))
            ),
            is_same_day=is_same_day,
            wraps=wraps,
        )
        is_timed = pl.col("seconds").is_not_null() & pl.col("end_seconds").is_not_null() & ~pl.col("on_paper")
        return rows.with_columns(
            clock=pl.when(is_timed).then((pl.col("end") - pl.col("start")).dt.total_seconds() / 3600)
        )

    def _utc(self, day: pl.Expr, seconds: pl.Expr, offset: pl.Expr) -> pl.Expr:
        wall = day.cast(pl.Datetime) + pl.duration(seconds=seconds.fill_null(0))
        if self.timezone is None:
            return wall - pl.duration(seconds=offset.fill_null(0))

        def placed(moment: pl.Expr) -> pl.Expr:
            local = moment.dt.replace_time_zone(self.timezone, ambiguous="earliest", non_existent="null")
            return local.dt.convert_time_zone("UTC").dt.replace_time_zone(None)

        # A time in the hour that the clocks skip is taken as an hour later.
        return pl.coalesce(
            wall - pl.duration(seconds=offset), placed(wall), placed(wall + pl.duration(hours=1))
        )

    def _local(self, utc: pl.Expr) -> pl.Expr:
        if self.timezone is None:
            return utc
        return utc.dt.replace_time_zone("UTC").dt.convert_time_zone(self.timezone).dt.replace_time_zone(None)

    def _settle(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The clock wins over a stated duration, but only the duration can tell how many nights a repair took."""
        clock_hours = pl.col("clock")
        stated = pl.when(pl.col("stated").is_between(0, 24 * 3660, closed="right")).then(
            "stated"
        )  # 0 is "not filled in"
        nights = ((stated - clock_hours) / 24).round()
        confirms = (
            pl.col("is_same_day")
            & (nights >= 0)
            & ((stated - clock_hours - 24 * nights).abs() <= _DISAGREEMENT_HOURS)
        )
        rows = rows.with_columns(
            stated=stated,
            clock=pl.when(confirms).then(clock_hours + 24 * nights).otherwise(clock_hours),
            backwards=(
                (clock_hours < 0)
                | (pl.col("end_day") < pl.col("day"))
                | (pl.col("wraps") & (clock_hours > _LONGEST_NIGHT_HOURS) & ~confirms.fill_null(False))
            ).fill_null(False),
        )
        # Where every end equals its start, the system copied one from the other.
        rows = rows.with_columns(
            clock=pl.when(~pl.col("backwards") & (clock_hours > 0).any()).then(clock_hours)
        )
        downtime = pl.coalesce(
            pl.when((clock_hours > 0) | pl.col("stated").is_null()).then(clock_hours), "stated"
        )
        after = pl.when(pl.col("seconds").is_not_null()).then(
            pl.col("start") + pl.duration(seconds=(downtime * 3600).round())
        )
        end = pl.when(~pl.col("backwards"), pl.col("end").is_not_null()).then(
            pl.max_horizontal("start", "end")
        )
        return rows.with_columns(downtime_hours=downtime, end=pl.coalesce(after, end))

    def _note(self, rows: pl.DataFrame) -> None:
        first = self.log.table.name(self.log.columns.starts[0].date)
        minutes = rows.select((pl.col("stated", "clock") * 60).round().cast(pl.Int64))
        differs = ((rows["stated"] - rows["clock"]).abs() > _DISAGREEMENT_HOURS + 1e-9) & (rows["clock"] > 0)
        self.log.notes.faults += [
            Note("bad_time", rows["bad_time"] & rows["day"].is_not_null(), rows["header"], rows["shown"]),
            Note("bad_date", rows["unreadable"] & (rows["shown"] != ""), rows["header"], rows["shown"]),
            Note("no_date", rows["start"].is_null(), first),
        ]
        self.log.notes.doubts += [
            Note("unreadable_end", rows["end_unreadable"], rows["end_header"], rows["end_shown"]),
            Note("ends_before_start", rows["backwards"], rows["end_header"], rows["end_shown"]),
            Note("duration_differs", differs, None, minutes["stated"], minutes["clock"]),
        ]


def read_hours(log: Log, field: str, clock_hours: pl.Series | None = None) -> pl.Series:
    """A column of durations, in hours; null where blank or unreadable."""
    if not log.has(field):
        return pl.repeat(None, log.height, dtype=pl.Float64, eager=True)
    cells, header = log.cells(field), log.header(field)
    parsed = numbers.durations(cells, header, log.source.decimal_mark, log.all_cells("cost"))
    hours, bare = parsed["hours"], parsed["number"]
    if field == "downtime_hours":
        log.notes.doubts.append(Note("unreadable_duration", parsed["unreadable"], header, cells))
    if not (bare > 0).any():
        return hours.fill_null(bare)
    if log.has("duration_unit") and not log.source.duration_unit:
        units = text.mapped(log.cells("duration_unit"), text.words)
        units = units.replace_strict(numbers.UNIT_WORDS, default=None)
        return hours.fill_null(bare * units.replace_strict(numbers.HOURS_PER, default=None))
    unit = log.source.duration_unit or numbers.unit_in(header) or _unit_by_clock(bare, clock_hours)
    if unit is None:
        raise refuse("duration_unit", column=header, value=cells.filter(bare > 0)[0].strip())
    log.reading.remarks.append(f'"{header}" is in {unit}')
    return hours.fill_null(bare * numbers.HOURS_PER[unit])


def _unit_by_clock(stated: pl.Series, clock_hours: pl.Series | None) -> str | None:
    """The unit in which most stated durations are about what the clock says."""
    if clock_hours is None:
        return None
    ratios = (clock_hours / stated).filter((stated > 0) & (clock_hours > 0))
    fits = (
        unit
        for unit, hours in numbers.HOURS_PER.items()
        if ratios.is_between(hours / 2, hours * 3).sum() * 2 > len(ratios)
    )
    return next(fits, None)
