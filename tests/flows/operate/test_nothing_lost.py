import signal
import time

import duckdb
import pytest

import forking
from operating import shorten_report
from support import PlantFolder, log_of_lives
from wearout.flows import warehouse

pytestmark = pytest.mark.slow

LOG = log_of_lives([300, 420, 380, 350, 410, 390])


def results(plant):
    names = [name for name, _ in plant.rows("tables") if name not in ("runs", "loads", "raw_rows")]
    with warehouse.reading(plant.path) as tables:
        return {name: repr(tables.ask(f"from {name} order by all")) for name in names}


def test_after_a_kill_at_each_step_or_a_full_disk_the_next_run_gives_the_same_results(plant, tmp_path):
    calm = PlantFolder(tmp_path / "calm")
    for each in (plant, calm):
        shorten_report(each).write("inbox/log.csv", LOG)
    plant.run(None, "--period", "2020-02")
    calm.analyse(None, "2020-02")
    earlier = (plant.path / "reports/2020-02/report.pdf").read_bytes()

    command = ["run", "--direct", "--plant", plant.path]
    half_a_copy = (plant.path / "warehouse.duckdb").stat().st_size // 2
    assert forking.exit_code(forking.start(*command, most_file_bytes=half_a_copy)) == 1
    for file in (1, 3):  # before the warehouse is replaced, and between the PDF and the workbook
        assert forking.exit_code(forking.start(*command, killed_at_file=file)) == -signal.SIGKILL
        assert plant.one("select count(*) from failures") == 7

    plant.run()
    calm.analyse()
    assert results(plant) == results(calm)
    assert (plant.path / "reports/2020-02/report.pdf").read_bytes() == earlier
    assert plant.column("select outcome from runs order by started_at") == [
        "succeeded",
        "failed",
        *["interrupted"] * 2,
        "succeeded",
    ]
    assert sorted(path.name for path in (plant.path / "reports/2020-04").iterdir()) == [
        "report.pdf",
        "tables.xlsx",
    ]


def test_two_runs_take_turns_and_sql_answers_meanwhile(plant):
    shorten_report(plant).load(LOG)
    command = ["run", "--direct", "--plant", plant.path, "--period"]
    runs = [forking.start(*command, period) for period in ("2020-01..2020-02", "2020-03")]
    while any(run.is_alive() for run in runs):
        assert plant.one("select count(*) from failures") == 7
        time.sleep(1)
    assert [run.exitcode for run in runs] == [0, 0]
    assert plant.column("select period from runs order by 1") == ["2020-01", "2020-02", "2020-03"]
    assert (
        plant.one(
            "select count(*) from runs a, runs b where a.started_at < b.started_at and b.started_at < a.ended_at"
        )
        == 0
    )


def test_a_month_is_known_only_up_to_the_last_export(plant):
    plant.load("asset,start,downtime (h)\nP1,2025-02-10,3\nP1,2025-03-02,1")
    with duckdb.connect(plant.path / "warehouse.duckdb") as connection:
        connection.execute("update internal.files set loaded_at = '2025-03-03'")
    plant.analyse(None, "2025-03")
    assert plant.one("select required_hours from kpis where month = '2025-03'") == 48
    assert "No new export has arrived since 3 Mar 2025" in plant.html_pages()[0]


def test_a_month_that_no_file_reaches_is_not_shown_as_perfect(plant):
    plant.load("asset,start,downtime (h)\nP1,2025-01-10,3\nP1,2025-03-02,1\nP1,2099-01-01,1")
    plant.load("asset,start,downtime (h)\nP1,2025-05-10,3", "may.csv")
    plant.analyse(None, "2025-04")
    page_one = plant.html_pages()[0]
    assert "its export is missing" in page_one
    assert "Availability 100%" not in page_one
    plant.analyse(None, "2025-02")
    page_one = plant.html_pages("2025-02")[0]
    assert "The log records no failure in February 2025" in page_one
    assert "Availability 100%" in page_one
