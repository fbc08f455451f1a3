"""A file that is still being copied into the inbox is left for the next run."""

import threading

import pytest

from wearout.flows.ingest.step import ingest_for_report
from wearout.flows.plant import arrivals

FIRST_PART = "asset,start,cost\nP1,2025-03-14,12"


@pytest.mark.slow
def test_a_stalled_copy_is_named_and_loaded_whole_by_the_next_run(reported):
    export = reported.write("inbox/new.csv", FIRST_PART.replace("P1", "P2"))
    with export.open("a") as copy:
        ingest_for_report(reported.path, [], None)
        assert reported.rows("select cost from work_orders where asset = 'P2'") == []
        assert "still being copied" in reported.one("select reason from refused_files")
        copy.write("50\n")
    ingest_for_report(reported.path, [], None)
    assert reported.one("select cost from work_orders where asset = 'P2'") == 1250
    assert reported.rows("from refused_files") == []


def test_a_file_that_grows_is_arriving_although_nobody_holds_it_open(plant, monkeypatch):
    """As when another machine writes it."""
    monkeypatch.setattr(arrivals, "QUIET_SECONDS", 30)
    export = plant.write("inbox/new.csv", FIRST_PART)
    threading.Timer(0.5, export.write_text, [FIRST_PART + "50\n"]).start()
    assert arrivals.is_arriving(export)


def test_a_finished_file_that_was_just_copied_has_arrived(plant, monkeypatch):
    monkeypatch.setattr(arrivals, "QUIET_SECONDS", 0.3)
    export = plant.write("inbox/new.csv", FIRST_PART)
    with export.open("rb"):
        assert not arrivals.is_arriving(export)


@pytest.mark.parametrize("lock_file", ["~$log.xlsx", ".~lock.log.xlsx#"])
def test_a_saved_file_that_is_open_in_an_office_program_has_arrived(plant, lock_file):
    plant.write(f"inbox/{lock_file}", "")
    with (export := plant.write("inbox/log.xlsx", "saved")).open("r+b"):
        assert not arrivals.is_arriving(export)


def test_a_browsers_unfinished_download_is_arriving(plant):
    assert arrivals.is_arriving(plant.write("inbox/log.csv.crdownload", FIRST_PART))
