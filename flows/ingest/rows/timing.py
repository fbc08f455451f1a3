"""When each row's work started and ended, and how long the item was down."""

import polars as pl

from .durations import read_downtime
from .edges import Edges
from .log import Log
from .notes import Found, Note

_DISAGREEMENT_HOURS = 5 / 60
_LONGEST_NIGHT_HOURS = 18  # an end "before" the start that would make a longer repair is more likely a slip
_LONGEST_STATED_HOURS = 24 * 3660
_HALF_DAY = 12 * 3600


def read_timing(log: Log, timezone: str | None, is_failure: pl.Series) -> Found:
    """When each row started and ended, its downtime, and what the verdict on the row needs to know of them."""
    edges = Edges(log)
    rows = edges.starts(is_failure).hstack(edges.ends().select(pl.all().name.prefix("end_")))
    remarks = []
    if _is_12_hour_clock(rows):
        rows = _on_24_hours(rows)
        remarks.append("the times are on a 12-hour clock without AM or PM")
    if day_starts := log.source.day_starts:
        rows = _on_calendar_days(rows, day_starts)
        remarks.append(f"a row timed before {day_starts} belongs to the day after its date")
    if timezone is None and (rows["offset"].count() or rows["end_offset"].count()):
        remarks.append("times are converted to UTC; set timezone in plant.toml for the plant's own clock")
    rows = _instants(rows, timezone)
    stated = read_downtime(log, rows["clock"])
    stated_hours = stated.rows["hours"]
    says_none = log.cells("downtime_hours").str.contains(r"^\s*[-–]\s*$")
    rows = _settle(rows.with_columns(stated=stated_hours))
    if (index := log.columns.first("downtime_hours")) is not None:
        # Without times, a merged duration would be counted once for each of its rows.
        repeated = log.table.is_merged(index) & rows["seconds"].is_null()
        rows = rows.with_columns(downtime_hours=pl.when(repeated).then(0.0).otherwise("downtime_hours"))
    columns = rows.select(
        "downtime_hours",
        started_at=_local(pl.col("start"), timezone),
        start_is_timed=pl.col("seconds").is_not_null(),
        ended_at=_local(pl.col("end"), timezone),
        has_start=pl.col("day").is_not_null() | pl.col("unreadable").fill_null(False),
        stated_hours="stated",
        stated_none=(stated_hours == 0).fill_null(says_none).fill_null(False),
        near_day=pl.coalesce("day", "near_day"),
    )
    return Found(columns, _faults(log, rows), [*stated.doubts, *_doubts(rows)], [*remarks, *stated.remarks])


def _wraps() -> pl.Expr:
    return (pl.col("end_day").is_null() & (pl.col("end_seconds") < pl.col("seconds"))).fill_null(False)


def _is_12_hour_clock(rows: pl.DataFrame) -> bool:
    """Where no time is past 12:59 or before 1:00, "11:30 to 1:15" ends in the afternoon, not the next night."""
    if rows["end_seconds"].count() < 4 or not rows.select(_wraps().any()).item():
        return False
    times = pl.concat([rows["seconds"], rows["end_seconds"]]).drop_nulls()
    return times.is_between(3600, _HALF_DAY + 3599).all()


def _on_24_hours(rows: pl.DataFrame) -> pl.DataFrame:
    end = pl.col("end_seconds")
    is_short = end + _HALF_DAY - pl.col("seconds") <= _LONGEST_NIGHT_HOURS * 3600 / 2
    return rows.with_columns(end_seconds=pl.when(_wraps() & is_short).then(end + _HALF_DAY).otherwise(end))


def _on_calendar_days(rows: pl.DataFrame, day_starts: str) -> pl.DataFrame:
    """A production day runs from `day_starts` to that time on the next calendar day."""
    hours, minutes = day_starts.split(":")
    first_second = int(hours) * 3600 + int(minutes) * 60
    one_day = pl.duration(days=1)
    starts_next_day = pl.col("seconds") < first_second
    ends_with_the_day = (pl.col("end_seconds") == first_second) & (pl.col("end_day") == pl.col("day"))
    ends_next_day = (pl.col("end_seconds") < first_second) | ends_with_the_day
    return rows.with_columns(
        day=pl.when(starts_next_day).then(pl.col("day") + one_day).otherwise("day"),
        end_day=pl.when(ends_next_day).then(pl.col("end_day") + one_day).otherwise("end_day"),
    )


def _instants(rows: pl.DataFrame, timezone: str | None) -> pl.DataFrame:
    """`start` and `end` in UTC, so that a repair across a change of the clocks has its true length."""
    is_same_day = (
        pl.col("end_day").is_null() & pl.col("end_seconds").is_not_null() & pl.col("seconds").is_not_null()
    )
    wraps = is_same_day & (pl.col("end_seconds") < pl.col("seconds"))
    end_day = (
        pl.when(is_same_day).then(pl.col("day") + pl.duration(days=wraps.cast(pl.Int8))).otherwise("end_day")
    )
    rows = rows.with_columns(
        start=pl.when(~pl.col("unreadable")).then(
            _utc(pl.col("day"), pl.col("seconds"), pl.col("offset"), timezone)
        ),
        end=pl.when(~pl.col("end_unreadable")).then(
            _utc(end_day, pl.col("end_seconds"), pl.col("end_offset"), timezone)
        ),
        is_same_day=is_same_day,
        wraps=wraps,
    )
    is_timed = pl.col("seconds").is_not_null() & pl.col("end_seconds").is_not_null() & ~pl.col("on_paper")
    return rows.with_columns(
        clock=pl.when(is_timed).then((pl.col("end") - pl.col("start")).dt.total_seconds() / 3600)
    )


def _utc(day: pl.Expr, seconds: pl.Expr, offset: pl.Expr, timezone: str | None) -> pl.Expr:
    wall = day.cast(pl.Datetime) + pl.duration(seconds=seconds.fill_null(0))
    if timezone is None:
        return wall - pl.duration(seconds=offset.fill_null(0))

    def placed(moment: pl.Expr) -> pl.Expr:
        local = moment.dt.replace_time_zone(timezone, ambiguous="earliest", non_existent="null")
        return local.dt.convert_time_zone("UTC").dt.replace_time_zone(None)

    # A time in the hour that the clocks skip is taken as an hour later.
    return pl.coalesce(wall - pl.duration(seconds=offset), placed(wall), placed(wall + pl.duration(hours=1)))


def _local(utc: pl.Expr, timezone: str | None) -> pl.Expr:
    if timezone is None:
        return utc
    return utc.dt.replace_time_zone("UTC").dt.convert_time_zone(timezone).dt.replace_time_zone(None)


def _settle(rows: pl.DataFrame) -> pl.DataFrame:
    """The clock wins over a stated duration, but only the duration can tell how many nights a repair took."""
    clock_hours = pl.col("clock")
    # A duration of 0 is one that was not filled in.
    stated = pl.when(pl.col("stated").is_between(0, _LONGEST_STATED_HOURS, closed="right")).then("stated")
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
    rows = rows.with_columns(clock=pl.when(~pl.col("backwards") & (clock_hours > 0).any()).then(clock_hours))
    downtime = pl.coalesce(
        pl.when((clock_hours > 0) | pl.col("stated").is_null()).then(clock_hours), "stated"
    )
    after = pl.when(pl.col("seconds").is_not_null()).then(
        pl.col("start") + pl.duration(seconds=(downtime * 3600).round())
    )
    end = pl.when(~pl.col("backwards"), pl.col("end").is_not_null()).then(pl.max_horizontal("start", "end"))
    return rows.with_columns(downtime_hours=downtime, end=pl.coalesce(after, end))


def _faults(log: Log, rows: pl.DataFrame) -> list[Note]:
    return [
        Note("bad_time", rows["bad_time"] & rows["day"].is_not_null(), rows["header"], rows["shown"]),
        Note("bad_date", rows["unreadable"] & (rows["shown"] != ""), rows["header"], rows["shown"]),
        Note("no_date", rows["start"].is_null(), log.table.name(log.columns.starts[0].date)),
    ]


def _doubts(rows: pl.DataFrame) -> list[Note]:
    minutes = rows.select((pl.col("stated", "clock") * 60).round().cast(pl.Int64))
    differs = ((rows["stated"] - rows["clock"]).abs() > _DISAGREEMENT_HOURS + 1e-9) & (rows["clock"] > 0)
    return [
        Note("unreadable_end", rows["end_unreadable"], rows["end_header"], rows["end_shown"]),
        Note("ends_before_start", rows["backwards"], rows["end_header"], rows["end_shown"]),
        Note("duration_differs", differs, None, minutes["stated"], minutes["clock"]),
        Note("backdated", rows["backdated"].is_not_null(), rows["header"], rows["backdated"], rows["shown"]),
    ]
