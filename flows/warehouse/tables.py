"""What can be done with an open warehouse."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from .. import memory
from ..errors import BlockedError, InputError
from ..statements import statement
from .formats import current_format, public_names
from .opening import limit_memory, quoted

if TYPE_CHECKING:
    import polars as pl

_RESTING_SHARE = 0.06  # of its memory, which DuckDB keeps while it waits
_ROWS_WORTH_ROOM = 100_000
_QUICK_PARQUET = "format parquet, parquet_version v2, compression uncompressed, dictionary_size_limit 100"

Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    name: str
    comment: str | None
    has_period: bool


def _digest_of(frame: "pl.DataFrame") -> str:
    """The same for the same rows in any order."""
    return hashlib.sha256(frame.hash_rows().sort().to_numpy().tobytes()).hexdigest()


class _ArrowStream:
    """Hides that a frame is polars', for which DuckDB would import pyarrow."""

    def __init__(self, frame: "pl.DataFrame") -> None:
        self._frame: pl.DataFrame | None = frame

    def close(self) -> None:
        """DuckDB holds on to this object until its transaction ends, and would keep the frame alive."""
        self._frame = None

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        assert self._frame is not None
        return self._frame.__arrow_c_stream__(requested_schema)


class Warehouse:
    """An open warehouse. Table and statement names come from this project's code, never from a user."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._staged_digests: dict[str, str] = {}

    def run(self, name: str, /, **parameters: object) -> None:
        self._connection.execute(statement(name), parameters)

    def rows(self, name: str, /, **parameters: object) -> list[Row]:
        result = self._connection.execute(statement(name), parameters)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    def frame(self, name: str, /, **parameters: object) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self._connection.sql(statement(name), params=parameters or None))

    @contextmanager
    def for_another_thread(self) -> Iterator["Warehouse"]:
        """It sees what has been committed, and nothing that is staged."""
        with self._connection.cursor() as other:
            yield Warehouse(other)

    def public_tables(self) -> list[Table]:
        """The results first."""
        return [Table(**row) for row in self.rows("report/tables", names=public_names())]

    def select(self, table: Table, period: str | None) -> duckdb.DuckDBPyRelation:
        """The rows of a period; all of them without one, or where the table is not kept by period."""
        rows = self._connection.table(table.name)
        if period is None or not table.has_period:
            return rows
        return rows.filter(duckdb.ColumnExpression("period") == duckdb.ConstantExpression(period))

    def is_analysed(self, period: str) -> bool:
        return bool(self.rows("reads/is_current", period=period, format=current_format()))

    def is_outdated(self, period: str) -> bool:
        """Whether the period was analysed, but under an earlier format."""
        analyses = self.rows("reads/is_current", period=period, format=current_format())
        return any(not analysis["is_current"] for analysis in analyses)

    def columns(self, table: str) -> list[str]:
        """Those of a result table that the analysis fills."""
        return [name for name in self._connection.table(table).columns if name != "period"]

    def set_variables(self, **values: object) -> None:
        """Values for `getvariable` in the statements."""
        for name, value in values.items():
            self._connection.execute(f"set variable {name} = ?", [value])

    def stage(self, *names: str) -> None:
        """Run `sql/staging/<name>.sql`, each of which makes a temporary table, view or macro."""
        for name in names:
            self.run(f"staging/{name}")

    def write_model(self, name: str, path: Path) -> None:
        """The rows of `sql/staging/<name>.sql`, as a Parquet file."""
        query = statement(f"staging/{name}")
        self._connection.execute(
            f"copy (\n{query}\n) to {quoted(path)} ({_QUICK_PARQUET}, use_tmp_file false)"
        )

    def stage_file(self, name: str, path: Path) -> None:
        """A temporary view of a Parquet file. A folder named like `year=2025` must not add a column."""
        source = f"read_parquet({quoted(path)}, hive_partitioning = false)"
        self._connection.execute(f"create or replace temp view {name} as from {source}")

    def stage_frame(self, name: str, frame: "pl.DataFrame") -> None:
        with self._lent(frame) as source:
            self._connection.execute(f"create or replace temp table {name} as from {source}")
        self._staged_digests[name] = _digest_of(frame)

    def staged_digests(self, *names: str) -> list[str]:
        """Of the frames that were last staged under these names."""
        return [self._staged_digests[name] for name in names]

    def publish(self, *tables: str, period: str | None = None) -> None:
        """Fill each table, or one period of it, from `sql/marts/<table>.sql`."""
        for table in tables:
            self._replace(table, statement(f"marts/{table.rpartition('.')[2]}"), period)

    def publish_frame(self, table: str, frame: "pl.DataFrame", period: str | None = None) -> None:
        with self._lent(frame) as source:
            self._replace(table, f"from {source}", period)

    def append(self, table: str, frame: "pl.DataFrame") -> None:
        self.fit_memory()
        with self._lent(frame) as source:
            self._connection.execute(f"insert into {table} by name from {source}")

    def has_earlier_reports(self) -> bool:
        """Whether an earlier release has reported on the plant. If so, it keeps that release's defaults."""
        [origin] = self.rows("reads/origin")
        return bool(origin["has_earlier_reports"])

    def fit_memory(self) -> None:
        """Give DuckDB what the loaded logs need. It writes the rest of its work to disk."""
        limit_memory(self._connection, memory.database_gb(self._log_rows()))

    def make_room(self) -> None:
        """Between two stages of a large plant's run, both DuckDB and Python give back the memory that they can.

        DuckDB moves what it holds to disk, and reads it back when it is needed.
        """
        if (log_rows := self._log_rows()) < _ROWS_WORTH_ROOM:
            return
        needed_gb = memory.database_gb(log_rows)
        # On a connection of its own, so that a refusal does not end the transaction.
        with self._connection.cursor() as other:
            with suppress(duckdb.OutOfMemoryException):
                limit_memory(other, needed_gb * _RESTING_SHARE)
            limit_memory(other, needed_gb)  # at once, since a query could fail under the low limit
        memory.release()

    def ask(self, query: str, arguments: Sequence[str] = ()) -> tuple[list[str], list[tuple[Any, ...]]]:
        """A user's own query: its column names and rows."""
        try:
            result = self._connection.execute(query, list(arguments))
            if result is None or not result.description:
                raise InputError("The query is empty. Give SQL, or the name of a saved query.")
            return [column[0] for column in result.description], result.fetchall()
        except duckdb.OutOfMemoryException:
            raise BlockedError(f"The query needs more memory. {memory.how_to_get_more()}") from None
        except duckdb.Error as error:
            is_typo = isinstance(
                error, duckdb.BinderException | duckdb.CatalogException | duckdb.ParserException
            )
            hint = "" if is_typo else " (the warehouse is open read-only)"
            raise InputError(f"The query failed{hint}.\n{error}") from None

    def _log_rows(self) -> int:
        [logs] = self.rows("warehouse/log_size")
        return int(logs["rows_read"])

    def _replace(self, table: str, query: str, period: str | None) -> None:
        # The rows change and the table stays, so its comments and users' views on it survive.
        if period is None:
            self._connection.execute(f"delete from {table}")
            self._connection.execute(f"insert into {table} by name\n{query}")
        else:
            self._connection.execute(f"delete from {table} where period = ?", [period])
            self._connection.execute(
                f"insert into {table} by name select ? as period, * from (\n{query}\n)", [period]
            )

    @contextmanager
    def _lent(self, frame: "pl.DataFrame") -> Iterator[str]:
        with closing(_ArrowStream(frame)) as stream:
            self._connection.register("lent_frame", stream)
            try:
                yield "lent_frame"
            finally:
                self._connection.unregister("lent_frame")
