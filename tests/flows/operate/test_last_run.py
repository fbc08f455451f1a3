"""A run with no change is skipped, and any change is noticed."""

import shutil
from datetime import timedelta

import duckdb
import pytest

from operating import log
from wearout.flows.operate import last_run
from wearout.flows.plant.folder import Plant
from wearout.flows.plant.settings.plant import Settings

PDF = "reports/2025-03/report.pdf"


def inputs(plant, files=(), periods=None):
    return last_run.inputs_of(Plant.open(plant.path), files, periods)


@pytest.fixture
def standing(reported):
    reported.settings('logo = "logo.svg"')
    reported.write("logo.svg", "<svg/>")
    reported.write("inbox/log.csv", log("2025-03"))
    last_run.remember(reported.path, inputs(reported), ["2025-03"], [])
    assert last_run.standing(reported.path, inputs(reported))
    return reported


@pytest.mark.slow
def test_a_second_run_keeps_the_report_repeats_the_warnings_and_is_recorded(reported):
    export = reported.write("new.csv", log("2025-02") + "P1,someday,3\n")
    first = reported.ok("run", export, "--direct")
    written = (reported.path / PDF).stat().st_mtime_ns
    for arguments in ([export], []):
        again = reported.ok("run", *arguments, "--direct")
        assert "Nothing has changed" in again.err
        assert "Analysing" not in again.err
        assert again.err.count('"someday"') == first.err.count('"someday"') == 1
        assert again.out == first.out
    assert (reported.path / PDF).stat().st_mtime_ns == written
    assert reported.column("select outcome from runs") == ["succeeded"] * 4


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plant.toml", 'logo = "logo.svg"\nname = "Other"'),
        ("items.csv", "asset,failure_cost\nP1,5"),
        ("inbox/log.csv", log("2025-04")),
        ("inbox/more.csv", log("2025-04")),
        ("logo.svg", "<svg></svg>"),
        ("templates/report.css", "h1 { color: red }"),
        (PDF, "damaged"),
        ("reports/2025-03/tables.xlsx", "edited"),
        (".wearout/last-run.json", "[1"),
    ],
    ids=lambda value: value[:20],
)
def test_a_changed_file_is_noticed(standing, name, content):
    standing.write(name, content)
    assert last_run.standing(standing.path, inputs(standing)) is None


def test_another_request_is_noticed(standing):
    assert last_run.standing(standing.path, inputs(standing, periods="2025-04")) is None
    assert last_run.standing(standing.path, inputs(standing, [standing.write("new.csv", log())])) is None


def test_a_deleted_report_is_noticed(standing):
    (standing.path / PDF).unlink()
    assert last_run.standing(standing.path, inputs(standing)) is None


def test_a_change_to_the_warehouse_is_noticed(standing):
    with duckdb.connect(standing.path / "warehouse.duckdb") as connection:
        connection.execute("delete from recommendations")
    assert last_run.standing(standing.path, inputs(standing)) is None


def test_another_day_is_noticed(standing, monkeypatch):
    tomorrow = Settings().now() + timedelta(days=1)
    monkeypatch.setattr(Settings, "now", lambda _: tomorrow)
    assert last_run.standing(standing.path, inputs(standing)) is None


def test_a_change_to_the_code_is_noticed(standing, monkeypatch, tmp_path):
    installed = last_run.files
    sql = shutil.copytree(installed("wearout.sql"), tmp_path / "sql")
    monkeypatch.setattr(last_run, "files", lambda name: sql if name == "wearout.sql" else installed(name))
    assert last_run.standing(standing.path, inputs(standing))
    (sql / "marts/kpis.sql").write_text("select 1")
    assert last_run.standing(standing.path, inputs(standing)) is None
