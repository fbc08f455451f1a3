"""A reading in the making: a sample of the table, and its columns under the settings so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import polars as pl

from ...plant.settings.sources import Source
from ...tabular.clock import DAY_SECONDS, HOUR_SECONDS
from ...tabular.dates import DateColumn, dates_completed
from ..columns import headers
from ..columns.moments import Moment
from ..columns.profiles import Floats, Profile, Sample
from ..columns.recognition import TEXT_FIELDS, Columns


@dataclass(frozen=True)
class Draft:
    sample: Sample
    columns: Columns
    source: Source  # plant.toml's, with the proposals taken so far
    stated: Source  # plant.toml's alone, which no proposal may change

    def is_stated(self, key: str) -> bool:
        """Whether plant.toml has this setting, or names a column for this field."""
        return key in self.stated.model_fields_set or key in self.stated.columns

    def profiles(self, positions: Sequence[int]) -> list[Profile]:
        return [self.sample.columns[index] for index in positions]

    def field(self, name: str) -> list[Profile]:
        return self.profiles(self.columns.fields.get(name, []))

    def unused(self, *but_for: str) -> list[Profile]:
        """The filled columns that serve no field, or only these, by no word of plant.toml."""
        spare = [name for name in but_for if name not in self.stated.columns]
        fields = {name: positions for name, positions in self.columns.fields.items() if name not in spare}
        used = Columns(fields, self.columns.starts, self.columns.ends).used
        return [column for column in self.sample.own if column.index not in used and column.filled]

    def added(self, label: str) -> Profile:
        """A column from outside the rows, such as "{sheet}"."""
        return next(column for column in self.sample.columns if column.label == label)

    @property
    def is_dated(self) -> bool:
        return bool(self.columns.starts)

    @cached_property
    def is_foreign(self) -> bool:
        """Whether most headers say nothing, so that any column could be anything."""
        filled = [column for column in self.sample.own if column.filled]
        return sum(map(is_nameless, filled)) * 2 > len(filled)

    @cached_property
    def assets(self) -> list[str]:
        """Each sampled row's asset."""
        if self.source.asset is not None:
            return self.sample.table.filled_in(self.source.asset).gather(self.sample.positions).to_list()
        names = self.sample.joined(self.columns.fields.get("asset", []))
        places = self.sample.joined(self.columns.fields.get("location", []))
        return [name or place for name, place in zip(names, places, strict=True)]

    def texts(self, without: Sequence[Profile] = ()) -> list[str]:
        """What each sampled row says in words."""
        positions = {index for name in TEXT_FIELDS for index in self.columns.fields.get(name, [])}
        return self.sample.joined(sorted(positions - {column.index for column in without}))

    @cached_property
    def date_order(self) -> str:
        """The stated order, else the one that the values show, else the likelier."""
        columns = [column.dates for column in self.sample.own if column.form == "date"]
        if self.is_dated and len(date := self.columns.starts[0].date) == 2:
            columns.append(self._dates(date))
        return self.source.date_order or likeliest_order(columns)

    @cached_property
    def starts(self) -> Floats:
        """Each sampled row's start, in seconds."""
        return self.instants(self.columns.starts[0]) if self.is_dated else np.full(self.sample.size, np.nan)

    @cached_property
    def clock_hours(self) -> Floats:
        """From each sampled row's start to its end."""
        if not self.columns.ends:
            return np.full(self.sample.size, np.nan)
        return self.hours_until(self.columns.ends[0], self.starts)

    def instants(self, moment: Moment) -> Floats:
        """In seconds; since midnight for a moment without a date."""
        return self._instants(moment)

    @cached_property
    def _instants(self) -> Callable[[Moment], Floats]:
        return cache(self._parsed)

    def _parsed(self, moment: Moment) -> Floats:
        if not moment.date:
            return self.sample.columns[moment.positions[0]].seconds
        order = "day-first" if len(moment.date) == 3 else self.date_order
        parsed = self._dates(moment.date).parse(order)
        days = parsed["day"].cast(pl.Int32).cast(pl.Float64).fill_null(np.nan).to_numpy()
        if moment.time is None:
            seconds = parsed["seconds"].fill_null(0).to_numpy()
        else:
            seconds = np.nan_to_num(self.sample.columns[moment.time].seconds)
        return np.asarray(days * DAY_SECONDS + seconds)

    def hours_until(self, end: Moment, starts: Floats) -> Floats:
        seconds = self.instants(end) - starts
        return (seconds if end.date else seconds % DAY_SECONDS) / HOUR_SECONDS

    def is_timed(self, moment: Moment) -> bool:
        return moment.time is not None or bool((self._dates(moment.date).rows["seconds"] > 0).any())

    def _dates(self, positions: tuple[int, ...]) -> DateColumn:
        parts = self.profiles(positions)
        if len(parts) == 1:
            return parts[0].dates
        if len(parts) == 2:
            return DateColumn.of(dates_completed(parts[0].series, parts[1].series), parts[0].label)
        return DateColumn.of(pl.Series(self.sample.joined(positions)), parts[0].label)


def is_nameless(column: Profile) -> bool:
    """Whether the reader knows no word of the header."""
    label = column.label
    is_known = (
        column.clues - {"identifier", "life"} or headers.fields_of(label) or headers.moments_among([label])[0]
    )
    return not is_known or column.has_no_header


def likeliest_order(columns: Sequence[DateColumn]) -> str:
    """The order that the values show. Else the one in which the log moves through time in the smallest steps."""
    shown = [
        (int(values["count"].sum()), order)
        for column in columns
        for order, values in column.orders_shown().items()
    ]
    open_columns = [column for column in columns if column.distinct["first"].count()]
    if shown or not open_columns:
        return max(shown)[1] if shown else "day-first"

    def days_travelled(order: str) -> float:
        days = open_columns[0].parse(order)["day"].drop_nulls().cast(pl.Int32)
        return float(days.diff().abs().sum())

    return min(("day-first", "month-first"), key=days_travelled)
