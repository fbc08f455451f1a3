"""Runs the SQL models in the order that their sources give.

A model is a file of sql/staging, which makes a temporary table, view or macro of its name, or of sql/marts, which
fills the stored table of its name. It opens with its grain, and then says what it needs:

    -- sources: items, work_orders
    -- variables: cutoff
    -- only if: has_calendar

A source without a file is a stored table, or a frame that Python has staged.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter

from .statements import statement, statement_names
from .warehouse import Warehouse


@dataclass(frozen=True)
class Model:
    is_staged: bool  # or else stored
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
    for table in in_order(*tables, made=staged):
        model = _model(table)
        if table in staged or not set(model.only_if) <= set(session["true_variables"] or []):
            continue
        # DuckDB would take a variable that was never set for NULL, and give a wrong result without a word.
        if unset := set(model.variables) - set(session["variables"]):
            raise LookupError(f"The model {table} needs the variables {', '.join(sorted(unset))}.")
        if model.is_staged:
            warehouse.stage(table)
            staged.append(table)
        else:
            warehouse.publish(table, period=period)
    warehouse.set_variables(staged_models=staged)


def forget(warehouse: Warehouse) -> None:
    """What has been staged is out of date."""
    warehouse.set_variables(staged_models=None)


def _is_staged(table: str) -> bool:
    model = find(table)
    return model is not None and model.is_staged


def _model(table: str) -> Model:
    model = find(table)
    if model is None:
        raise LookupError(f"No file of sql/staging or sql/marts makes {table}.")
    return model
