import subprocess
import weakref
from pathlib import Path
from types import SimpleNamespace

import polars as pl
import pytest

from wearout.flows import memory, warehouse
from wearout.flows.operate import group


@pytest.mark.parametrize(("machine_gb", "plants", "each_gb"), [(64, 1, 3), (4, 1, 2), (8, 2, 2), (64, 4, 3)])
def test_plants_share_half_the_machine_and_none_takes_more_than_it_needs(
    monkeypatch, machine_gb, plants, each_gb
):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=machine_gb * 1e9))
    monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [])
    assert memory.budget_gb(plants) == each_gb


def test_each_plant_of_a_group_is_given_its_share(monkeypatch):
    monkeypatch.setenv("WEAROUT_MEMORY_GB", "5")
    shares = []

    def run(command, env, **_):
        shares.append(float(env["WEAROUT_MEMORY_GB"]))
        return subprocess.CompletedProcess(command, 0, "", "")

    monkeypatch.setattr(subprocess, "run", run)
    group.run_plants([Path("north"), Path("south")], [])
    assert shares == [2.5, 2.5]


def test_duckdb_gets_half_of_the_memory_and_spills_inside_the_plant(reported, monkeypatch):
    monkeypatch.setenv("WEAROUT_MEMORY_GB", str(2 * 64 * 2**20 / 1e9))
    limit, folder = reported.one("select current_setting('memory_limit'), current_setting('temp_directory')")
    assert float(limit.removesuffix(" MiB")) == pytest.approx(64, abs=0.11)
    assert Path(folder).parent == reported.path / ".wearout"
    # Six million different numbers do not fit in that.
    assert reported.one("select count(distinct hash(range)) from range(6000000)") == 6_000_000
    assert not Path(folder).exists()


def test_too_little_memory_is_named_with_the_way_out(reported, monkeypatch):
    monkeypatch.setenv("WEAROUT_MEMORY_GB", "0.004")
    result = reported.call("ingest")
    assert result.code == 1
    assert "WEAROUT_MEMORY_GB to 0.008 or more" in result.err
    monkeypatch.setenv("WEAROUT_MEMORY_GB", "plenty")
    assert 'cannot be "plenty"' in reported.refused("ingest")


@pytest.mark.parametrize(("log_rows", "gigabytes"), [(0, 1.0), (2_000_000, 1.3), (50_000_000, 1.5)])
def test_duckdb_gets_what_the_log_needs(reported, monkeypatch, log_rows, gigabytes):
    monkeypatch.setattr(memory, "_machine_gb", lambda: 64)
    with warehouse.changing(reported.path, create=False) as draft:
        draft.ask(f"update internal.files set rows_read = {log_rows}")
        draft.fit_memory()
        _, [(limit,)] = draft.ask("select parse_formatted_bytes(current_setting('memory_limit'))")
    assert limit / 1e9 == pytest.approx(gigabytes, rel=0.1)  # DuckDB shows it to one decimal


@pytest.mark.parametrize(("share", "most_bytes"), [(0.04, 50e6), (1e-6, 350e6)], ids=["granted", "refused"])
def test_making_room_loses_nothing(reported, monkeypatch, share, most_bytes):
    monkeypatch.setattr("wearout.flows.warehouse.tables._RESTING_SHARE", share)
    monkeypatch.setattr("wearout.flows.warehouse.tables._ROWS_WORTH_ROOM", 0)
    with warehouse.changing(reported.path, create=False) as draft:
        draft.ask("create temp table big as select hash(range) as n from range(10000000)")  # 80 MB
        draft.make_room()
        _, [(used_bytes,)] = draft.ask("select sum(memory_usage_bytes) from duckdb_memory()")
        draft.ask("create table mine as select bit_xor(n) as n from big")
    assert used_bytes < most_bytes
    assert reported.one("from mine") == reported.one("select bit_xor(hash(range)) from range(10000000)")


def test_duckdb_does_not_keep_a_frame_that_it_has_stored(reported):
    frame = pl.DataFrame({"n": [1, 2, 3]})
    reference = weakref.ref(frame)
    with warehouse.changing(reported.path, create=False) as draft:
        draft.stage_frame("numbers", frame)
        del frame
        assert reference() is None
        assert draft.ask("select sum(n) from numbers")[1] == [(6,)]


def test_a_file_that_may_not_fit_the_memory_is_loaded_with_a_warning(plant, monkeypatch):
    monkeypatch.setenv("WEAROUT_MEMORY_GB", "2")
    assert memory.warning_for_file("log.csv", 150_000_000) is None
    assert "takes about 2.5 GB" in memory.warning_for_file("log.csv", 250_000_000)
    monkeypatch.setattr(memory, "_READING_TIMES_SIZE", 1e9)
    assert "one file for each year" in plant.load("asset,start\nPump,2024-01-05\n").err
    assert plant.one("select count(*) from failures") == 1
