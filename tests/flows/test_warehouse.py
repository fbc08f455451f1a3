import subprocess
import sys
import tarfile
from contextlib import contextmanager

import duckdb
import pytest

from support import ROOT
from wearout.flows import warehouse
from wearout.flows.steps import report
from wearout.flows.warehouse import formats

LOG = "asset,start\nP1,2025-03-14"


@contextmanager
def session(plant, read_only, statement="select 1"):
    """An engineer's own DuckDB, in another process."""
    script = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); c.execute(sys.argv[2]); print(flush=True); input()"
    command = [sys.executable, "-c", script, plant.path / "warehouse.duckdb", statement]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield
        finally:
            process.kill()


def rounded(rows):
    """Sums that are derived anew may be added up in another order."""
    return [[round(value, 9) if isinstance(value, float) else value for value in row] for row in rows]


def change(plant, statement):
    with duckdb.connect(plant.path / "warehouse.duckdb") as connection:
        connection.execute(statement)


def test_an_open_reader_does_not_stop_a_load(plant):
    plant.load(LOG)
    with session(plant, read_only=True):
        plant.load(LOG + "\nP1,2025-04-14", "more.csv")
    assert plant.one("select count(*) from failures") == 2


def test_an_open_writer_is_named_and_what_it_wrote_survives(plant):
    plant.load(LOG)
    with session(
        plant,
        read_only=False,
        statement="create table mine as select 7 as n; create view late as from failures",
    ):
        result = plant.call("ingest")
        assert result.code == 1
        assert "open for writing in another program" in result.err
    plant.load(LOG + "\nP1,2025-04-14", "more.csv")
    assert plant.one("select n, (select count(*) from late) from mine") == (7, 2)


def test_a_change_that_fails_leaves_no_trace(plant):
    plant.load(LOG)
    before = (plant.path / "warehouse.duckdb").read_bytes()

    def interrupted():
        with warehouse.changing(plant.path, create=False) as draft:
            draft.ask("delete from failures")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (plant.path / "warehouse.duckdb").read_bytes() == before
    assert not (plant.path / ".wearout/draft").exists()


def test_a_new_migration_is_applied_once_and_keeps_the_data(plant, monkeypatch):
    plant.load(LOG)
    names, statement = warehouse.statement_names("migrations"), warehouse.statement
    assert [int(name[:4]) for name in names] == list(range(1, len(names) + 1))
    monkeypatch.setattr(formats, "statement_names", lambda _: [*names, "next"])
    added = "alter table failures add column extra integer"
    monkeypatch.setattr(
        formats, "statement", lambda name: added if name == "migrations/next" else statement(name)
    )
    plant.ok("ingest")
    plant.ok("ingest")
    assert plant.rows("select asset, extra from failures") == [("P1", None)]


@pytest.mark.parametrize(
    ("statement", "told"),
    [
        ("insert into internal.migrations values (999, 'future')", "Upgrade Wearout"),
        ("drop table internal.migrations", "not written by Wearout"),
    ],
)
def test_a_newer_or_foreign_warehouse_is_refused_untouched(plant, statement, told):
    plant.load(LOG)
    change(plant, statement)
    assert told in plant.refused("ingest")
    assert told in plant.refused("sql", "loads")


def test_a_damaged_warehouse_is_not_overwritten(plant):
    plant.write("warehouse.duckdb", "not a database")
    assert "cannot be opened" in plant.refuses(LOG)


def test_duckdb_downloads_no_extension(substation):
    assert substation.one("select current_setting('autoinstall_known_extensions')") is False


@pytest.mark.parametrize(
    "sample", sorted((ROOT / "tests/flows/formats").iterdir()), ids=lambda path: path.name
)
def test_a_plant_of_each_released_format_opens_whole(plant, sample):
    """Each sample is the substation as that format's release left it, with the periods 2006-09 and 2006-12."""
    with tarfile.open(sample) as archive:
        archive.extractall(plant.path, filter="data")
    change(plant, "create view mine as select asset, action from recommendations")
    columns = "select table_name, string_agg(column_name, ', ') from duckdb_columns() where schema_name = 'main' and not internal group by 1"
    queries = [f"select {names} from {table} order by all" for table, names in plant.rows(columns)]
    before = [plant.rows(query) for query in queries]
    plant.ok("ingest")
    for query, rows in zip(queries, before, strict=True):
        assert rounded(plant.rows(query)) == rounded(rows)
    report(plant.path, "2006-09")
    assert "Tap Changer" in plant.pages("2006-09")[0]


def test_a_users_table_gives_way_to_a_new_one_of_its_name(plant):
    with tarfile.open(ROOT / "tests/flows/formats/1.tar.xz") as archive:
        archive.extractall(plant.path, filter="data")
    change(
        plant,
        "create table Spares as select 7 as n; create view runs as select 8 as n; create view every as from fits",
    )
    assert "your table of that name is now spares_own" in plant.ok("ingest").err
    assert plant.one("select (from spares_own), (from runs_own), (select count(*) > 0 from every)") == (
        7,
        8,
        True,
    )
