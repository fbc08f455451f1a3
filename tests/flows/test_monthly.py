"""The flows, on a real temporary Prefect server."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

from support import SUBSTATION_LOG

_SCRIPT = """
import json, sys
from wearout.flows.cli import main

log, bad, plant = sys.argv[1:]
codes = [main(["run", file, "--plant", plant]) for file in (log, bad)]

from prefect import get_client
from prefect.settings import get_current_settings

with get_client(sync_client=True) as client:
    names = {flow.id: flow.name for flow in client.read_flows()}
    runs = sorted((run.start_time, names[run.flow_id], run.state.name) for run in client.read_flow_runs())
print(json.dumps([codes, [run[1:] for run in runs], get_current_settings().server.analytics_enabled]))
"""


def test_run_goes_through_the_flows_and_a_mistake_still_has_no_traceback(plant, tmp_path):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT")}
    bad = plant.write("bad.csv", "milk,eggs\n1,2")
    result = subprocess.run(
        [sys.executable, "-c", _SCRIPT, SUBSTATION_LOG, bad, plant.path],
        env=environment | {"PREFECT_HOME": str(tmp_path / "prefect")},
        capture_output=True,
        text=True,
        check=True,
    )
    codes, runs, analytics = json.loads(result.stdout.splitlines()[-1])
    assert (codes, analytics) == ([0, 2], False)
    assert runs == [
        *([f"wearout-{name}", "Completed"] for name in ("monthly", "ingest", "analyse", "report")),
        *([f"wearout-{name}", "Failed"] for name in ("monthly", "ingest")),
    ]
    assert "Traceback" not in result.stderr
    assert (
        result.stderr.count("Loading kerusakan-2006.csv")
        == result.stderr.count("not recognised as a log")
        == 1
    )
    assert plant.one("select count(*) from work_orders") == 107
    assert "Tap Changer" in plant.pages("2006-12")[0]


def test_a_configured_server_that_is_down_is_named(plant):
    with socket.socket() as reserved:  # bound and not listening, so it refuses
        reserved.bind(("127.0.0.1", 0))
        environment = os.environ | {"PREFECT_API_URL": f"http://127.0.0.1:{reserved.getsockname()[1]}/api"}
        command = [Path(sys.executable).with_name("wearout"), "run", SUBSTATION_LOG, "--plant", plant.path]
        result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert "run with --direct" in result.stderr
    assert "Traceback" not in result.stderr
