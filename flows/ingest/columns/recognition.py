"""Which column of a table holds what: as plant.toml says, else by its header and its values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from ...errors import refuse
from ...plant.settings.sources import Source
from ...tabular import numbers, text
from ...tabular.tables import HeaderTest, Table
from ..vocabulary import orders
from ..vocabulary.clues import header_clues
from . import headers
from .moments import Moment, MomentColumns, sample

_UNDATED = ("age_hours", "time_to_failure_hours")
TEXT_FIELDS = ("description", "failure_mode", "cause")
_MOST_CODES = 30


@dataclass(frozen=True)
class Columns:
    fields: dict[str, list[int]]  # positions; costs add up, statuses are read together
    starts: list[Moment]  # the first that a row fills counts
    ends: list[Moment]

    def first(self, field: str) -> int | None:
        return next(iter(self.fields.get(field, [])), None)

    @property
    def positions(self) -> dict[str, list[int]]:
        """By the keys of the `columns` setting."""
        edges = {"started_at": self.starts, "ended_at": self.ends}
        return self.fields | {
            field: list(moments[0].positions) for field, moments in edges.items() if moments
        }

    @property
    def used(self) -> set[int]:
        moments = (index for moment in self.starts + self.ends for index in moment.positions)
        return {index for positions in self.fields.values() for index in positions}.union(moments)


def header_test(source: Source) -> HeaderTest:
    stated = {
        "".join(text.header_words(name)): field
        for field, names in source.columns.items()
        for name in names
        if not name.startswith(("#", "{"))
    }

    def roles(cell: str) -> set[str]:
        found = set(headers.fields_of(cell)) | ({"started_at"} if headers.moments_among([cell])[0] else set())
        return found | ({stated[key]} if (key := "".join(text.header_words(cell))) in stated else set())

    def accepts(cells: Sequence[str]) -> bool:
        named = [found for cell in cells if 0 < len(cell) < 100 and (found := roles(cell))]
        fields = set().union(*named)
        has_asset = source.asset is not None or bool(fields & {"asset", "location"})
        has_time = bool(fields & {"started_at", *_UNDATED})
        if 0 < sum(cell.endswith(":") for cell in cells) < sum(map(bool, cells)):
            return False  # labels with their values, as in "Machine:, Press 2, Date:, March"
        # Enough known names make a header even if it lacks one that is needed, so the error can say which.
        return len(named) + has_time > 3 or (has_asset and has_time and len(named) > (source.asset is None))

    return HeaderTest(lambda cell: bool(roles(cell)), accepts)


def recognise(table: Table, source: Source) -> Columns:
    stated = {field: [_position(table, name) for name in names] for field, names in source.columns.items()}
    moment_columns = MomentColumns(table, stated.pop("started_at", None), stated.pop("ended_at", None))
    picker = _Picker(table, {str(field): positions for field, positions in stated.items()})
    starts, ends = moment_columns.find(without=picker.taken)
    picker.taken |= {index for moment in starts + ends for index in moment.positions}

    # A header such as "Parada" or "Unit" has several meanings; those that the values can prove come first.
    _pick_figures(picker, is_dated=bool(starts))
    _pick_names(picker, has_fixed_asset=source.asset is not None)
    _pick_order_numbers(picker, starts)
    if source.kind is None:
        _pick_kind(picker, source)
    picker.take("status", picker.candidates("status") or picker.holding(orders.holds_statuses))
    picker.take_best("class")
    if starts:
        picker.take_best("meter")
    # One column of text may serve as several of these, and as the type that plant.toml names.
    picker.taken -= {
        index for field, each in stated.items() if field in ("kind", *TEXT_FIELDS) for index in each
    }
    _pick_texts(picker)

    if picker.fields["downtime_hours"]:
        stated_end = ends[:1] if "ended_at" in source.columns else []
        ends = [end for end in ends if end.of != "closed" or end in stated_end]
    return Columns(
        {field: positions for field, positions in picker.fields.items() if positions}, starts, ends
    )


class _Picker:
    """Gives columns to fields. A column that is taken, or a field that has been settled, stays so."""

    def __init__(self, table: Table, stated: dict[str, list[int]]) -> None:
        self.table = table
        self.fields = stated
        self.taken = {index for positions in stated.values() for index in positions}
        self._ranks = headers.fields_among(table.headers)

    def candidates(self, field: str) -> list[int]:
        """The free columns whose header and values suit it, the best first."""
        ranked = sorted((found[field], index) for index, found in enumerate(self._ranks) if field in found)
        return [index for _, index in ranked if index not in self.taken and _fits(field, self.table, index)]

    def take(self, field: str, positions: list[int]) -> None:
        if field not in self.fields:
            self.fields[field] = positions
            self.taken.update(positions)

    def take_best(self, *fields: str) -> None:
        for field in fields:
            self.take(field, self.candidates(field)[:1])

    def holding(self, test: Callable[[pl.Series], bool]) -> list[int]:
        """Types or statuses under an unknown header: missing them would make every row a failure."""
        free = (
            index
            for index, found in enumerate(self._ranks)
            if index not in self.taken and "description" not in found
        )
        reasons = (
            index
            for index in self.candidates("description")
            if "reason" in text.header_words(self.table.headers[index])
        )
        samples = ((index, sample(self.table, index)) for index in (*free, *reasons))
        return next(
            ([index] for index, cells in samples if 0 < cells.n_unique() <= _MOST_CODES and test(cells)), []
        )


def _pick_figures(picker: _Picker, is_dated: bool) -> None:
    picker.take_best("breakdown", "downtime_hours", "duration_unit")
    if not is_dated:
        picker.take_best(*_UNDATED, "entry_hours", "last_working_hours", "count")
    picker.take("cost", picker.candidates("cost")[:1] or picker.candidates("cost_part"))
    picker.take_best("currency")


def _pick_names(picker: _Picker, has_fixed_asset: bool) -> None:
    if not has_fixed_asset:
        picker.take("asset", _finest(picker.table, picker.candidates("asset"))[:1])
        picker.take_best("location")
    picker.take_best("component")


def _pick_order_numbers(picker: _Picker, starts: Sequence[Moment]) -> None:
    """SAP lists orders with their notification, and notifications with their order."""
    notices = picker.candidates("notification")[:1]
    numbers_of_orders = picker.candidates("order_id")[:1]
    lists_orders = bool(numbers_of_orders) and not any(start.of in ("event", "reported") for start in starts)
    if lists_orders:
        picker.take("order_id", numbers_of_orders)
    else:
        picker.take("order_id", notices or numbers_of_orders or picker.candidates("serial")[:1])
    picker.take(
        "parent_order_id", picker.candidates("parent_order_id")[:1] or (notices if lists_orders else [])
    )


def _pick_kind(picker: _Picker, source: Source) -> None:
    table = picker.table
    named = sorted(
        picker.candidates("kind"), key=lambda index: -orders.share_known(sample(table, index), source)
    )
    if named or picker.fields["breakdown"]:
        picker.take("kind", named[:1])
        return
    # A status such as Operating, Standby or Down says what a row is, not how far its work has come.
    states = [index for index in picker.candidates("status") if _is_no_progress(sample(table, index), source)]
    picker.take("kind", picker.holding(lambda cells: orders.holds_kinds(cells, source)) or states[:1])


def _pick_texts(picker: _Picker) -> None:
    modes = picker.candidates("failure_mode")[:1]
    causes = picker.candidates("cause")
    texts = sorted(picker.candidates("description"), key=lambda index: index in picker.fields.get("kind", []))
    picker.take("description", texts[:1])
    picker.take("failure_mode", modes)
    picker.take("cause", causes)


def check_complete(table: Table, columns: Columns, source: Source) -> None:
    """Refuse a table that lacks a column which every log needs."""
    starts = columns.starts
    listed = ", ".join(filter(None, table.headers))
    if not starts and not columns.fields.keys() & set(_UNDATED):
        raise refuse("no_date_column", headers=listed)
    if source.asset is None and not columns.fields.keys() & {"asset", "location"}:
        raise refuse("no_asset_column", headers=listed)
    needed = [*columns.fields.get("asset", [])[:1], *(starts[0].date[:1] if starts else ())]
    repeats = [table.find(f"{table.labels[index]} #2") for index in needed]
    if len(repeats) == 2 and all(index is not None and index not in columns.used for index in repeats):
        raise refuse("side_by_side", column=table.headers[needed[0]])


def _position(table: Table, header: str) -> int:
    if (index := table.find(header)) is None:
        raise refuse("unknown_column", column=header, nearest=table.nearest(header))
    return index


def _fits(field: str, table: Table, index: int) -> bool:
    """Whether the values allow what the header says."""
    values = sample(table, index)
    if values.is_empty():
        # An empty column is as good as none, except that a flag nobody set is worth a word.
        return field == "breakdown" and text.header_words(table.headers[index]) != ["failure"]
    match field:
        case "breakdown":
            is_duration = numbers.unit_in(table.headers[index]) is not None
            return _share(text.mapped(values, text.flag).is_not_null()) > 0.9 and not is_duration
        case "duration_unit":
            return _share(text.mapped(values, text.words).is_in(list(numbers.UNIT_WORDS))) > 0.9
        case "downtime_hours" | "cost" if header_clues(table.headers[index]) & {"identifier", "tally"}:
            return False  # a downtime code, a cost code, or the number of stops
        case "downtime_hours" if "%" in table.headers[index]:
            return False
        case "time_to_failure_hours" if values.str.contains("(?i)^inf").any():
            return True  # the upper end of an interval
        case "downtime_hours" if text.header_words(table.headers[index]) in (["breakdown"], ["bd"], ["lost"]):
            return False  # only with a unit is that a duration
        case (
            "downtime_hours"
            | "age_hours"
            | "time_to_failure_hours"
            | "cost"
            | "cost_part"
            | "count"
            | "meter"
        ):
            return _share(values.str.contains(r"\d")) >= 0.5
        case "serial":
            return table.column(index).n_unique() > 0.8 * table.rows.height and not _counts_rows(
                table.column(index)
            )
        case "order_id" | "notification":  # "Job" may also say what was done
            return _share(values.str.contains(r"\d")) >= 0.8
        case "component" if re.search("[$€£]", table.headers[index]):
            return False  # "Parts $" is a cost
        case "component":  # "Item" may only number the rows
            return text.header_words(table.headers[index])[0] != "item" or not _counts_rows(
                table.column(index)
            )
    return True


def _counts_rows(cells: pl.Series) -> bool:
    counted = text.mapped(cells, text.name).cast(pl.Int64, strict=False).drop_nulls()
    return (
        not counted.is_empty()
        and (counted <= 1).any()
        and _share(counted.diff().drop_nulls().abs() != 1) < 0.5
    )


def _finest(table: Table, candidates: list[int]) -> list[int]:
    """Beside "Asset", an "Asset ID" is used if it tells apart machines of one name."""
    if len(candidates) < 2:
        return candidates
    best, second = (table.column(index) for index in candidates[:2])
    is_id = set(text.header_words(table.headers[candidates[0]])) < set(
        text.header_words(table.headers[candidates[1]])
    )
    return (
        candidates[1:]
        if is_id and (second != "").all() and second.n_unique() > best.n_unique()
        else candidates
    )


def _is_no_progress(cells: pl.Series, source: Source) -> bool:
    is_worded = not cells.str.contains(r"^\s*\d+\s*$").all()
    return is_worded and 1 < cells.n_unique() <= _MOST_CODES and orders.share_of_statuses(cells, source) < 0.2


def _share(marks: pl.Series) -> float:
    return float(marks.sum()) / max(len(marks), 1)
