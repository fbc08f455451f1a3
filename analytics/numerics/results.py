"""How results show themselves: as a table, as a data frame, and for one item as plain numbers."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Columns = dict[str, NDArray[Any]]
Values = TypeVar("Values")

_MOST_ROWS_SHOWN = 40
_MOST_COLUMNS_ACROSS = 8  # a single row of more reads better downwards
_DIGITS = 5


class Figure(np.ndarray[Any, Any]):
    """An array of one value, which also formats, rounds and converts as that value."""

    def __format__(self, spec: str) -> str:
        return format(self.item(), spec) if spec and self.size == 1 else format(np.asarray(self), spec)

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.item(), digits)

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False, /) -> Any:
        return array[()] if return_scalar else figure(np.asarray(array))


def figure(values: Values) -> Values:
    """One item's array as a `Figure`; anything else as it is."""
    if isinstance(values, np.ndarray):
        return cast(Values, values.view(Figure) if values.shape == (1,) else np.asarray(values))
    return values


class Result:
    """A frozen record of arrays. Its table has a column for each field, unless it says otherwise."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # A dataclass would write its own __repr__, unless the class has one.
        cls.__repr__ = Result.__str__  # type: ignore[method-assign, assignment]

    def __post_init__(self) -> None:
        for name, values in vars(self).items():
            if isinstance(values, np.ndarray) and values.shape == (1,):
                object.__setattr__(self, name, figure(values))

    def table(self) -> Columns:
        """Columns for a data frame."""
        columns = as_columns(dict(_flattened(self)))
        names = vars(self).get("_names")
        if names is None:
            return columns
        return {"item": names} | columns | {"item": names[columns["item"]] if "item" in columns else names}

    def named(self, names: NDArray[Any] | None) -> Self:
        """Let its table call the items by these names, if there are any."""
        if names is not None:
            vars(self)["_names"] = names
        return self

    def to_polars(self, *arguments: Any, **options: Any) -> Any:
        """`table()` as a polars data frame."""
        return import_module("polars").DataFrame(self.table(*arguments, **options))

    def to_pandas(self, *arguments: Any, **options: Any) -> Any:
        """`table()` as a pandas data frame."""
        return import_module("pandas").DataFrame(self.table(*arguments, **options))

    def _labels(self, count: int) -> Columns:
        return {"item": vars(self).get("_names", np.arange(count))}

    def _shown(self) -> Columns:
        """The columns that are printed."""
        return self.table()

    def _caption(self) -> str:
        return ""

    def __str__(self) -> str:
        lines, notes = _cells(self._shown())
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        rows = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(filter(None, [self._caption(), *rows, *notes]))

    def _repr_html_(self) -> str:
        (heads, *lines), notes = _cells(self._shown())
        rows = _html_row("th", heads) + "".join(_html_row("td", line) for line in lines)
        caption = f"<caption>{html.escape(self._caption())}</caption>"
        return f"<table>{caption}{rows}</table>" + "".join(f"<p>{note}</p>" for note in notes)


def as_columns(named: dict[str, Any]) -> Columns:
    """Plain arrays of one length. A single value fills its column."""
    arrays = np.broadcast_arrays(*map(np.asarray, named.values()))
    return {name: values.flatten() for name, values in zip(named, arrays, strict=True)}


def stacked_rows(tables: Sequence[Columns]) -> Columns:
    """Tables with the same columns, one below the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def with_bounds(name: str, values: Any, bounds: Sequence[Any]) -> dict[str, Any]:
    lower, upper = bounds
    return {name: values, f"{name}_lower": lower, f"{name}_upper": upper}


def _flattened(record: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for field in fields(record):
        values = getattr(record, field.name)
        if not field.repr:
            continue
        if is_dataclass(values):
            yield from _flattened(values, f"{prefix}{field.name}_")
        else:
            yield prefix + field.name, values


def _cells(columns: Columns) -> tuple[list[list[str]], list[str]]:
    """The lines of text, under their heads, with each figure's bounds in brackets; and a note on what is left out."""
    count = len(next(iter(columns.values())))
    texts = {name: [_text(each) for each in values[:_MOST_ROWS_SHOWN]] for name, values in columns.items()}
    for name in list(texts):
        if f"{name}_lower" in texts and f"{name}_upper" in texts:
            triples = zip(texts[name], texts.pop(f"{name}_lower"), texts.pop(f"{name}_upper"), strict=True)
            texts[name] = [
                value if lower == upper == "-" else f"{value} ({lower} to {upper})"
                for value, lower, upper in triples
            ]
    texts = {name: cells for name, cells in texts.items() if any(cells) or not count}
    if count == 1 and len(texts) > _MOST_COLUMNS_ACROSS:
        return [["figure", "value"], *([name, cell] for name, (cell,) in texts.items())], []
    notes = [f"... table() has all {count:,} rows"] if count > _MOST_ROWS_SHOWN else []
    return [list(texts), *map(list, zip(*texts.values(), strict=True))], notes


def _text(value: Any) -> str:
    if not isinstance(value, float | np.floating):
        return str(value)
    if np.isnan(value):
        return "-"
    return f"{value:.0f}" if 10**_DIGITS <= abs(float(value)) < 1e9 else f"{value:.{_DIGITS}g}"


def _html_row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"
