"""A warehouse has two formats: Wearout's tables, which migrations change, and DuckDB's storage."""

import itertools
import re
from pathlib import Path

import duckdb

from .. import progress
from ..errors import InputError
from ..statements import statement, statement_names
from .opening import OLDEST_CLIENT, Connection, connect, quoted

_CREATED = re.compile(r"^create (?:table|view) (\w+)\s", re.MULTILINE)  # `internal.name` does not match


def current_format() -> int:
    return len(statement_names("migrations"))


def public_names() -> list[str]:
    """Wearout's own tables and views, apart from a user's and those of the schema `internal`."""
    texts = (statement(f"migrations/{name}") for name in statement_names("migrations"))
    return sorted({table for text in texts for table in _CREATED.findall(text)})


def format_of(connection: Connection, path: Path) -> int:
    """Refuses a file that this version must not touch."""
    try:
        [(version,)] = connection.execute("select max(version) from internal.migrations").fetchall()
    except duckdb.CatalogException:
        raise InputError(f"{path} was not written by Wearout. Move it away, or use another folder.") from None
    if version > current_format():
        raise InputError(
            f"{path} has format {version}, and this Wearout knows up to {current_format()}. Upgrade Wearout."
        )
    return int(version)


def migrate(connection: Connection, version: int) -> None:
    for number, name in enumerate(statement_names("migrations")[version:], start=version + 1):
        text = statement(f"migrations/{name}")
        _make_way(connection, _CREATED.findall(text))
        connection.execute(text)
        connection.execute("insert into internal.migrations values (?, ?)", [number, name])


def _make_way(connection: Connection, new_tables: list[str]) -> None:
    """A user's table or view is renamed if Wearout now needs its name."""
    kinds = dict(connection.execute(statement("reads/own_objects")).fetchall())
    for table in kinds.keys() & new_tables:
        names = (table + "_own" * count for count in itertools.count(1))
        free = next(name for name in names if name not in kinds)
        connection.execute(f"alter {kinds[table]} {table} rename to {free}")
        progress.warn(f"Wearout now has a table {table}, so your {kinds[table]} of that name is now {free}.")


def suits_older_clients(connection: Connection) -> bool:
    [(storage,)] = connection.execute(statement("warehouse/storage_version")).fetchall()
    return _numbers(storage) <= _numbers(OLDEST_CLIENT)


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def rewrite_for_older_clients(path: Path, plant_folder: Path) -> None:
    """Copy all that a draft holds, users' own objects too, into the older storage format."""
    source = path.with_name("source.duckdb")
    path.rename(source)
    try:
        with connect(path, plant_folder, read_only=False) as connection:
            connection.execute(f"attach {quoted(source)} as source (read_only)")
            connection.execute(f"copy from database source to {path.stem}; checkpoint")
    except (duckdb.IOException, duckdb.FatalException, duckdb.OutOfMemoryException):
        raise
    except duckdb.Error as error:  # such as a user's column of a type that the older format lacks
        source.replace(path)
        progress.warn(
            "The warehouse keeps the newer storage format, which the drivers of Power BI and other tools "
            f"may refuse. `wearout export` writes the tables for them. The cause: {error}"
        )
    else:
        source.unlink()
