"""Runs the SQL models in the order that their sources give.

A model is a file of sql/staging, which makes a temporary table, view or macro of its name, or of sql/marts, which
fills the stored table of its name. It opens with its grain, and then says what it needs:

    -- sources: items, work_orders
    -- variables: cutoff
    -- only if: has_calendar

A source without a file is a stored table, or a frame that Python has staged.

A staged model that is slow to make says "-- kept between runs", and is a bare query. Its rows go to a file, and the
model is a view of that file. It is not made again for as long as `keep_under` is given the same key.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from .kept_rows import KeptRows
from .statements import statement, statement_names
from .warehouse import Warehouse


@dataclass(frozen=True)
class Model:
    is_staged: bool  # or else stored
    is_kept: bool
    sources: tuple[str, ...]
    variables: tuple[str, ...]
    only_if: tuple[str, ...]  # variables that must be true, or the model is left out


@cache
def find(table: str) -> Model | None:
    """The model that makes a table, such as `stoppages` or `internal.undated`."""
    file_name = table.removeprefix("internal.")
    for folder in ("staging", "marts"):
        if file_name in statement_names(folder):
            text = statement(f"{folder}/{file_name}")
            return Model(
                is_staged=folder == "staging",
                is_kept="\n-- kept between runs\n" in text,
                sources=_listed("sources", text),
                variables=_listed("variables", text),
                only_if=_listed("only if", text),
            )
    return None


def _listed(label: str, text: str) -> tuple[str, ...]:
    lines = re.findall(rf"^-- {label}: (.*)", text, re.MULTILINE)
    return tuple(name.strip() for line in lines for name in line.split(","))


def in_order(*tables: str, made: Collection[str] = ()) -> list[str]:
    """These and the staged models behind them, each after its sources. Other stored tables are used as they stand."""
    graph: dict[str, list[str]] = {}
    waiting = list(tables)
    while waiting:
        table = waiting.pop()
        if table in made:
            graph[table] = []
        elif table not in graph:
            graph[table] = [each for each in _model(table).sources if each in tables or _is_staged(each)]
            waiting += graph[table]
    return list(TopologicalSorter(graph).static_order())


def build(warehouse: Warehouse, *tables: str, period: str | None = None) -> None:
    """Make these tables, or one period of them. A staged model is made once, until `forget`."""
    [session] = warehouse.rows("reads/session")
    staged = list(session["staged_models"] or [])
    kept = KeptRows(Path(session["kept_folder"]), session["kept_key"]) if session["kept_key"] else None
    on_file = kept.models() if kept else set()
    for table in in_order(*tables, made={*staged, *on_file}):
        model = _model(table)
        if table in staged or not set(model.only_if) <= set(session["true_variables"] or []):
            continue
        if table not in on_file:
            _check_variables(table, session["variables"])
        if not model.is_staged:
            warehouse.publish(table, period=period)
            continue
        if model.is_kept:
            _stage_kept(warehouse, table, kept, is_on_file=table in on_file)
        else:
            warehouse.stage(table)
        staged.append(table)
    warehouse.set_variables(staged_models=staged)


def keep_under(warehouse: Warehouse, kept: KeptRows) -> None:
    """For the kept models of the next builds."""
    warehouse.set_variables(kept_folder=str(kept.folder), kept_key=kept.key)


def forget(warehouse: Warehouse) -> None:
    """What has been staged is out of date."""
    warehouse.set_variables(staged_models=None, kept_key=None)


def _check_variables(table: str, known: Collection[str]) -> None:
    """DuckDB would take a variable that was never set for NULL, and give a wrong result without a word."""
    if unset := set(_model(table).variables) - set(known):
        raise LookupError(f"The model {table} needs the variables {', '.join(sorted(unset))}.")


def _stage_kept(warehouse: Warehouse, table: str, kept: KeptRows | None, is_on_file: bool) -> None:
    if kept is None:
        raise LookupError(f"The model {table} is kept between runs, and needs a key.")
    if not is_on_file:
        with kept.writing(table) as path:
            warehouse.write_model(table, path)
    warehouse.stage_file(table, kept.path(table))


def _is_staged(table: str) -> bool:
    model = find(table)
    return model is not None and model.is_staged


def _model(table: str) -> Model:
    model = find(table)
    if model is None:
        raise LookupError(f"No file of sql/staging or sql/marts makes {table}.")
    return model
