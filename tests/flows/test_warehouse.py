import json
import os
import shutil
import subprocess
import sys
import tarfile
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from operating import copy_reported, log, open_in_a_viewer
from support import ROOT, WEAROUT
from wearout.flows import steps, warehouse
from wearout.flows.errors import BlockedError, InputError
from wearout.flows.warehouse import drafts, formats

MINE = "create table mine as select 7 as n"
# An engineer's own DuckDB, of the oldest version that Wearout supports. The extra `dev` installs it.
OLDER_CLIENT = WEAROUT.with_name("duckdb")


@pytest.fixture
def loaded(tmp_path):
    return copy_reported(tmp_path / "plant")


def older_client(plant, *arguments):
    command = [OLDER_CLIENT, "-json", plant.path / "warehouse.duckdb", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@contextmanager
def session(plant, read_only, statement="select 1"):
    """An engineer's own DuckDB, in another process. It is killed, so its last commits stay in the log."""
    script = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); c.execute(sys.argv[2]); print(flush=True); input()"
    command = [sys.executable, "-c", script, plant.path / "warehouse.duckdb", statement]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield
        finally:
            process.kill()


def change(plant, statement):
    with duckdb.connect(plant.path / "warehouse.duckdb") as connection:
        connection.execute(statement)


def touch(plant, statement="select 1"):
    """The least change by Wearout."""
    with warehouse.changing(plant.path, create=False) as draft:
        draft.ask(statement)


def unpack(plant, sample):
    with tarfile.open(ROOT / "tests/flows/formats" / sample) as archive:
        archive.extractall(plant.path, filter="data")


def answers(plant, queries):
    """Sums that are derived anew may be added up in another order, so they are rounded."""
    with warehouse.reading(plant.path) as tables:
        return {
            query: [
                [repr(round(value, 9) + 0.0) if isinstance(value, float) else value for value in row]
                for row in tables.ask(query)[1]
            ]
            for query in queries
        }


def assert_an_older_client_reads_every_table(plant):
    counts = " union all ".join(
        f"select '{name}' as name, count(*) as rows, count(distinct {name}::text) as different from {name}"
        for name, _ in plant.rows("tables")
    )
    result = older_client(plant, "-readonly", f"from ({counts}) order by name")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == plant.dicts(f"from ({counts}) order by name")


def test_an_older_client_reads_a_new_warehouse(substation):
    [about] = json.loads(older_client(substation, "-readonly", "select version() as version").stdout)
    assert about["version"].startswith("v1.4.")
    assert_an_older_client_reads_every_table(substation)


def test_an_open_reader_does_not_stop_a_load(loaded):
    with session(loaded, read_only=True):
        loaded.load(log("2025-04"), "more.csv")
    assert loaded.one("select count(*) from failures") == 2


def test_an_open_writer_is_named_and_what_it_wrote_survives(loaded):
    with session(loaded, read_only=False, statement=f"{MINE}; create view late as from failures"):
        result = loaded.call("ingest")
        assert result.code == 1
        assert "open for writing in another program" in result.err
    loaded.load(log("2025-04"), "more.csv")
    assert loaded.one("select n, (select count(*) from late) from mine") == (7, 2)


def test_no_program_can_commit_between_the_copy_and_the_swap(loaded, monkeypatch):
    attempts = []
    replace = Path.replace

    def attempting(draft, path):
        attempts.append(older_client(loaded, MINE))
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", attempting)
    with warehouse.changing(loaded.path, create=False):
        attempts.append(older_client(loaded, MINE))
    assert ["Could not set lock" in attempt.stderr for attempt in attempts] == [True, True]
    assert older_client(loaded, MINE).returncode == 0


def test_where_locks_do_not_work_a_commit_during_a_step_stops_the_swap(loaded):
    def commit_meanwhile():
        with warehouse.changing(loaded.path, create=False):
            (loaded.path / "warehouse.duckdb").open("rb").close()  # which drops this process's lock
            assert older_client(loaded, MINE).returncode == 0

    with pytest.raises(BlockedError, match="Another program changed"):
        commit_meanwhile()
    assert loaded.one("from mine") == 7


@pytest.mark.parametrize("is_like_windows", [False, True])
def test_commits_in_the_log_survive_a_swap_that_fails(loaded, monkeypatch, is_like_windows):
    monkeypatch.setattr(drafts, "_CAN_REPLACE_OPEN_FILE", not is_like_windows)
    with session(loaded, read_only=False, statement=MINE):
        assert (loaded.path / "warehouse.duckdb.wal").exists()
    with open_in_a_viewer(monkeypatch, "warehouse.duckdb"), pytest.raises(BlockedError) as caught:
        touch(loaded)
    assert "warehouse.duckdb is open in another program" in str(caught.value)
    assert loaded.one("from mine") == 7
    touch(loaded)
    assert loaded.one("from mine") == 7


def test_the_file_is_synced_before_the_swap_and_the_folder_after_it(loaded, monkeypatch):
    path = loaded.path / "warehouse.duckdb"
    old = path.stat().st_ino
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_ino, path.stat().st_ino)))
    touch(loaded)
    new = path.stat().st_ino
    assert synced[-2:] == [(new, old), (loaded.path.stat().st_ino, new)]


@pytest.mark.parametrize(
    "words",
    [
        "The process cannot access the file because it is being used by another process.\r\n",
        "Der Prozess kann nicht auf die Datei zugreifen, da sie von einem anderen Prozess verwendet wird.\r\n",
        "Access is denied.\r\n",
    ],
    ids=["english", "german", "denied"],
)
def test_a_warehouse_that_windows_holds_is_not_called_damaged(loaded, monkeypatch, words):
    def refusing(path, **_):
        raise duckdb.IOException(f'IO Error: Cannot open file "{path}": {words}')

    monkeypatch.setattr(duckdb, "connect", refusing)
    result = loaded.call("ingest")
    assert result.code == 1
    assert "another program" in result.err
    assert "move it away" not in result.err


def test_a_change_that_fails_leaves_no_trace(loaded):
    before = (loaded.path / "warehouse.duckdb").read_bytes()

    def interrupted():
        with warehouse.changing(loaded.path, create=False) as draft:
            draft.ask("delete from failures")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (loaded.path / "warehouse.duckdb").read_bytes() == before
    assert not (loaded.path / ".wearout/draft").exists()


def test_steps_share_one_copy_and_one_that_fails_keeps_those_before_it(loaded, monkeypatch):
    copies = []
    copy = shutil.copyfileobj
    monkeypatch.setattr(shutil, "copyfileobj", lambda *files: copies.append(copy(*files)))

    def two_steps():
        with warehouse.one_draft(loaded.path):
            touch(loaded, MINE)
            assert loaded.one("from mine") == 7
            touch(loaded, "delete from failures; select no_such_column")

    with pytest.raises(InputError):
        two_steps()
    assert loaded.one("select (from mine), (select count(*) from failures)") == (7, 1)
    assert len(copies) == 1


def test_a_new_migration_is_applied_once_and_keeps_the_data(loaded, monkeypatch):
    names = warehouse.statement_names("migrations")
    assert [int(name[:4]) for name in names] == list(range(1, len(names) + 1))
    added = "alter table failures add column extra integer"
    monkeypatch.setattr(formats, "statement_names", lambda _: [*names, "next"])
    monkeypatch.setattr(
        formats, "statement", lambda name: added if name == "migrations/next" else warehouse.statement(name)
    )
    loaded.ok("ingest")
    touch(loaded)
    assert loaded.rows("select asset, extra from failures") == [("P1", None)]


@pytest.mark.parametrize(
    ("statement", "told"),
    [
        ("insert into internal.migrations values (999, 'future')", "Upgrade Wearout"),
        ("drop table internal.migrations", "not written by Wearout"),
    ],
)
def test_a_newer_or_foreign_warehouse_is_refused_untouched(loaded, statement, told):
    change(loaded, statement)
    assert told in loaded.refused("ingest")
    assert told in loaded.refused("sql", "loads")


def test_a_damaged_warehouse_is_not_overwritten(plant):
    plant.write("warehouse.duckdb", "not a database")
    assert "cannot be opened" in plant.refuses(log("2025-03"))


def test_duckdb_downloads_no_extension(loaded):
    assert loaded.one("select current_setting('autoinstall_known_extensions')") is False


@pytest.mark.parametrize("sample", sorted(path.name for path in (ROOT / "tests/flows/formats").iterdir()))
def test_a_plant_of_each_released_format_opens_whole(plant, sample):
    """Each sample is the substation as that format's release left it, with the periods 2006-09 and 2006-12."""
    unpack(plant, sample)
    change(plant, "create view mine as select asset, action from recommendations")
    columns = "select table_name, string_agg(column_name, ', ') from duckdb_columns() where schema_name = 'main' and not internal group by 1"
    queries = [f"select {names} from {table} order by all" for table, names in plant.rows(columns)]
    before = answers(plant, queries)
    plant.ok("ingest")
    assert answers(plant, queries) == before
    assert_an_older_client_reads_every_table(plant)
    plant.write("templates/report.html.jinja", '{% include "summary.html.jinja" %}')
    steps.report(plant.path, "2006-09")
    assert "Tap Changer" in plant.pages("2006-09")[0]


def test_a_users_objects_survive_the_change_of_storage(plant):
    unpack(plant, "4.tar.xz")
    change(
        plant,
        """create schema own; create table own.notes (id int primary key, note text default 'none');
        comment on table own.notes is 'Mine'; insert into own.notes (id) values (1);
        create macro twice(x) as 2 * x; create sequence ids; select nextval('ids')""",
    )
    assert older_client(plant, "-readonly", "select 1").returncode != 0
    touch(plant)
    query = """select note, twice(id) as twice, nextval('ids') as next,
        (select comment from duckdb_tables() where schema_name = 'own') as comment from own.notes"""
    result = older_client(plant, query)
    assert json.loads(result.stdout) == [{"note": "none", "twice": 2, "next": 2, "comment": "Mine"}]


def test_a_users_table_that_the_older_storage_cannot_hold_is_kept(plant, caplog):
    unpack(plant, "4.tar.xz")
    change(plant, "create table mine as select 7::variant as n")
    touch(plant)
    assert "keeps the newer storage format" in caplog.text
    assert plant.one("select n::int, (select count(*) from failures) from mine") == (7, 108)


def test_a_users_table_gives_way_to_a_new_one_of_its_name(plant):
    unpack(plant, "1.tar.xz")
    change(
        plant,
        "create table Spares as select 7 as n; create view runs as select 8 as n; create view every as from fits",
    )
    assert "your table of that name is now spares_own" in plant.ok("ingest").err
    query = "select (from spares_own), (from runs_own), (select count(*) > 0 from every)"
    assert plant.one(query) == (7, 8, True)
