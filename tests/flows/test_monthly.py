"""The flows, the schedule and many plants, on real Prefect servers and a real Dask cluster on loopback.

Prefect takes over the logging of a process that imports it, so it runs only in child processes here.
"""

import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import httpx
import psutil
import pytest
from filelock import FileLock

from operating import LAST, log, mail_server, shorten_report
from support import WEAROUT, PlantFolder, Result, free_port

LOG = log("2025-03")
# Runs each line of its input as Python, and prints the value. One import of Prefect then serves many tests.
_DRIVER = """
import gc, json, os, sys, time
gc.disable()
from pathlib import Path
from support import wearout
from wearout.flows import monthly, serving
from wearout.flows.operate import credentials, prefect_server
from prefect.settings import get_current_settings, temporary_settings

def command(settings, *arguments):
    with temporary_settings(settings):
        return vars(wearout(*arguments))

def through_a_secret(settings, password):
    from prefect.blocks.system import Secret
    with temporary_settings(settings):
        Secret(value=password).save("smtp")
        return credentials.password(credentials.Email(password_secret="smtp"))

def start_scheduler():
    global cluster
    from distributed import LocalCluster
    cluster = LocalCluster(n_workers=0, host="127.0.0.1", protocol="tcp://", dashboard_address="127.0.0.1:0")
    return cluster.scheduler_address

def schedule_on(clock, folder):
    import tzlocal
    os.environ["TZ"] = clock
    time.tzset()
    tzlocal.unix._cache_tz_name = None
    return serving.timetable_of(Path(folder)).zone

prefect_server._TURN_SECONDS = 0.1
for line in sys.stdin:
    print(json.dumps(eval(line)), flush=True)
"""


def environment_for(home, **more):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT")}
    return inherited | {"PREFECT_HOME": str(home)} | more


def call(*command, environment):
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


@contextmanager
def running(*command, environment):
    """In a process group of its own, which ends with the block."""
    process = subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def eventually(find, seconds=180):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if found := find():
                return found
        except (httpx.TransportError, OSError):
            pass
        time.sleep(0.25)
    pytest.fail(f"{find} found nothing")


@contextmanager
def dead_address():
    with socket.socket() as reserved:  # bound and not listening, so it refuses
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"


def with_log(folder, content=LOG):
    plant = shorten_report(PlantFolder(folder))
    plant.write("inbox/log.csv", content)
    return plant


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """On a machine where Prefect has never run, behind a proxy that does not answer."""
    plant = with_log(tmp_path_factory.mktemp("first") / "Цех")
    plant.home = tmp_path_factory.mktemp("prefect") / "new"
    with dead_address() as proxy:
        environment = environment_for(
            plant.home, HTTP_PROXY=proxy, http_proxy=proxy, NO_PROXY="", no_proxy=""
        )
        plant.result = call(WEAROUT, "run", "--plant", plant.path, environment=environment)
    with closing(sqlite3.connect(plant.home / "prefect.db")) as database:
        flows = (
            "select flow.name, state_name from flow_run join flow on flow.id = flow_id order by start_time"
        )
        plant.flow_runs = database.execute(flows).fetchall()
        plant.logged = [message for (message,) in database.execute("select message from log")]
        plant.task_states = [state for (state,) in database.execute("select state_name from task_run")]
        plant.keys = [key for (key,) in database.execute("select key from artifact")]
    return plant


@pytest.fixture(scope="module")
def server(first_run):
    """A server that the user has configured. It takes over the first run's database, which is slow to set up."""
    port = free_port()
    environment = environment_for(
        first_run.home, PREFECT_API_URL=f"http://127.0.0.1:{port}/api", PREFECT_RUNNER_POLL_FREQUENCY="1"
    )
    start = [sys.executable, "-m", "wearout.flows.operate.server_process", str(port)]
    with (
        running(*start, environment=environment),
        httpx.Client(base_url=environment["PREFECT_API_URL"], trust_env=False, timeout=60) as api,
    ):
        eventually(lambda: api.get("/health").is_success)
        api.environment = environment
        yield api


class Driver:
    def __init__(self, process, home):
        self.process = process
        self.home = home

    def value(self, expression):
        print(expression, file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def wearout(self, *arguments, **settings):
        return Result(**self.value(f"command({settings!r}, *{[str(each) for each in arguments]!r})"))


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    home = tmp_path_factory.mktemp("prefect")
    environment = environment_for(
        home, PYTHONPATH=os.pathsep.join(sys.path), PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL"
    )
    command = [sys.executable, "-c", _DRIVER]
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        yield Driver(process, home)
        process.kill()  # Dask and Prefect can take a minute to leave


def test_a_first_run_behind_a_proxy_goes_through_the_flows(first_run):
    assert first_run.result.returncode == 0, first_run.result.stderr
    assert first_run.flow_runs == [
        (f"wearout-{name}", "Completed") for name in ("monthly", "ingest", "analyse", "report")
    ]
    assert first_run.result.stderr.count("Loading log.csv") == 1
    assert "1 failure" in first_run.pages("2025-03")[0]


def test_the_temporary_server_has_the_log_and_the_tasks_before_it_stops(first_run):
    assert "Writing the report for 2025-03" in first_run.logged
    assert set(first_run.task_states) == {"Completed"}


@pytest.mark.slow
def test_prefect_gets_time_to_start_and_sends_no_telemetry(driver):
    assert driver.value("get_current_settings().server.ephemeral.startup_timeout_seconds") >= 300
    assert driver.value("get_current_settings().server.analytics_enabled") is False


@pytest.mark.slow
def test_plants_with_names_in_other_scripts_do_not_share_an_artifact(first_run, driver):
    keys = [driver.value(f"monthly._artifact_key(Path({name!r}), '2025-03')") for name in ("Цех", "北", "南")]
    assert first_run.keys == keys[:1]
    assert len(set(keys)) == 3


@pytest.mark.slow
def test_a_mistake_fails_the_flows_and_still_has_no_traceback(driver, server, plant):
    bad = plant.write("bad.csv", "milk,eggs\n1,2")
    result = driver.wearout(
        "run", bad, "--plant", plant.path, PREFECT_API_URL=server.environment["PREFECT_API_URL"]
    )
    assert result.code == 2
    assert "Traceback" not in result.err
    assert result.err.count("Error: bad.csv") == 1
    runs = server.post("/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 2}).json()
    named = [(server.get(f"/flows/{run['flow_id']}").json()["name"], run["state_name"]) for run in runs]
    assert named == [("wearout-ingest", "Failed"), ("wearout-monthly", "Failed")]


@pytest.mark.slow
def test_the_mail_password_can_come_from_a_secret_block(driver, server):
    settings = {"PREFECT_API_URL": server.environment["PREFECT_API_URL"]}
    assert driver.value(f"through_a_secret({settings!r}, 'correct horse')") == "correct horse"


@pytest.mark.slow
def test_the_job_is_finished_without_a_temporary_server_that_cannot_start(driver, tmp_path):
    plant = with_log(tmp_path)

    def warning(**settings):
        result = driver.wearout("run", "--plant", plant.path, **settings)
        assert result.code == 0, result.err
        assert result.out.endswith("report.pdf\n")
        return result.err.partition("so the run goes on without it: ")[2].splitlines()[0]

    with FileLock(driver.home / "wearout-start.lock"):
        assert warning() == "another run is starting it."
    assert warning(PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS=0) == "it was not ready after 0 s."
    (driver.home / "prefect.db").write_text("damaged" * 100)
    assert "not a database" in warning()
    assert plant.pages("2025-03")
    assert psutil.Process(driver.process.pid).children() == []


@pytest.mark.parametrize(
    ("command", "told"), [("run", "run with --direct"), ("schedule", "prefect server start")]
)
@pytest.mark.slow
def test_a_configured_server_that_is_down_is_named(driver, tmp_path, command, told):
    plant = with_log(tmp_path)
    with dead_address() as address:
        result = driver.wearout(command, "--plant", plant.path, PREFECT_API_URL=f"{address}/api")
    assert (result.code, told in result.err, "Traceback" in result.err) == (1, True, False)
    assert not (plant.path / "reports").exists()


@pytest.mark.parametrize("names", [["north"], ["north", "south"]])
@pytest.mark.slow
def test_a_scheduled_run_that_fails_before_its_flow_tells_each_operator_once(driver, tmp_path, names):
    with mail_server(tmp_path, is_secure=False) as mailbox, dead_address() as address:
        for name in names:
            with_log(tmp_path / name).settings(mailbox.settings + 'security = "none"')
        options = [f"--plant={tmp_path / name}" for name in names]
        assert driver.wearout("run", "--scheduled", *options, PREFECT_API_URL=f"{address}/api").code == 1
    assert sorted(message["Subject"] for _, message in mailbox.messages) == [
        f"Wearout failed: {name}" for name in names
    ]
    assert all("No Prefect server answers" in message.get_content() for _, message in mailbox.messages)


@pytest.mark.parametrize(
    ("clock", "settings", "zone"),
    [
        ("WIB-7", "", "Etc/GMT-7"),
        ("Pacific/Auckland", "", "Pacific/Auckland"),
        ("UTC", 'timezone = "Asia/Jakarta"', "Asia/Jakarta"),
    ],
)
@pytest.mark.slow
def test_the_cron_is_on_the_clock_that_says_what_last_month_is(driver, plant, clock, settings, zone):
    plant.settings(settings)
    assert driver.value(f"schedule_on({clock!r}, {str(plant.path)!r})") == zone


@pytest.mark.slow
def test_the_schedule_outlasts_a_stop_makes_up_the_missed_run_and_tells_of_a_crash(
    server, driver, first_run, tmp_path
):
    plant = with_log(tmp_path / "plant", log(LAST))
    serve = [WEAROUT, "schedule", "--plant", plant.path]

    def runs():
        of_deployment = {
            "deployments": {"id": {"any_": [deployment["id"]]}},
            "sort": "EXPECTED_START_TIME_ASC",
        }
        return [run["state_type"] for run in server.post("/flow_runs/filter", json=of_deployment).json()]

    def add_run(state):
        """The server answers 503 while its database is busy."""
        address = f"/deployments/{deployment['id']}/create_flow_run"
        eventually(lambda: server.post(address, json={"state": state}).is_success)

    with mail_server(tmp_path, is_secure=False) as mailbox:
        settings = mailbox.settings.replace("[schedule]", '[schedule]\ncron = "30 5 2 * *"')
        plant.settings(f'name = "Mill <b>2</b>"\ntimezone = "Asia/Jakarta"{settings}security = "none"')
        with running(*serve, environment=server.environment) as serving:
            [deployment] = eventually(lambda: server.post("/deployments/filter").json())
            schedule = deployment["schedules"][0]["schedule"]
            assert (schedule["cron"], schedule["timezone"]) == ("30 5 2 * *", "Asia/Jakarta")
            assert runs() == []  # a new schedule has missed nothing

            add_run({"type": "SCHEDULED"})
            eventually(psutil.Process(serving.pid).children)[0].kill()  # before it has imported the flow
            eventually(lambda: mailbox.messages)
            assert mailbox.recipients() == [["operator@example.com"]]

            serving.send_signal(signal.SIGINT)
            serving.wait(120)
        stopped = server.get(f"/deployments/{deployment['id']}").json()
        assert (stopped["paused"], stopped["schedules"][0]["active"]) == (False, True)

        # The schedule is now two months old, and its only run has crashed.
        with closing(sqlite3.connect(first_run.home / "prefect.db", timeout=60)) as database, database:
            created = datetime.now(UTC) - timedelta(days=62)
            database.execute("update deployment set created = ?", [f"{created:%Y-%m-%d %H:%M:%S.%f}"])
        with running(*serve, environment=server.environment):
            eventually(lambda: {"COMPLETED", "FAILED"} & set(runs()))
        assert runs() == ["CRASHED", "COMPLETED"]
        assert mailbox.recipients()[1:] == [["manager@example.com", "planner@example.com"]]

    driver.value(
        "setattr(sys.modules['prefect'], 'serve', lambda *_, **__: None)"
    )  # as far as the serving itself
    again = driver.wearout(*serve[1:], PREFECT_API_URL=server.environment["PREFECT_API_URL"])
    assert again.code == 0
    assert runs() == ["CRASHED", "COMPLETED"]  # it is made up only once

    assert plant.one("select period, trigger, outcome from runs") == (str(LAST), "scheduled", "succeeded")
    artifact = server.get(f"/artifacts/wearout-plant-{LAST}/latest").json()["data"]
    assert artifact.startswith(r"# Mill \<b\>2\</b\>")
    assert "had 1 failure" in artifact


@pytest.mark.slow
def test_a_plant_that_fails_does_not_stop_the_rest(tmp_path):
    bad = with_log(tmp_path / "north", "milk,eggs\n1,2")
    good = with_log(tmp_path / "south")
    result = good.call("run", "--direct", "--plant", bad.path)
    assert result.code == 2
    assert [line.split()[:6] for line in result.out.splitlines()[2:]] == [
        ["north", "failed"],
        ["south", "2025-03", "succeeded", "1", "3", "0.995968"],
    ]
    assert re.search(r"/north: .*log\.csv: no header names an asset", result.err, re.DOTALL)
    assert good.pages("2025-03")


@pytest.mark.slow
def test_plants_on_a_dask_cluster_survive_the_loss_of_a_worker(server, driver, tmp_path):
    plants = [with_log(tmp_path / name) for name in ("north", "south")]
    options = [f"--plant={each.path}" for each in plants]
    environment = server.environment
    address = driver.value("start_scheduler()")
    worker = [
        WEAROUT.with_name("dask"),
        "worker",
        address,
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
        "--no-nanny",
    ]
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with running(*worker, *quiet, environment=environment) as doomed, ThreadPoolExecutor() as threads:
        run = threads.submit(
            driver.wearout, "run", *options, "--dask", address, PREFECT_API_URL=environment["PREFECT_API_URL"]
        )
        # Until one plant is under way.
        eventually(lambda: run.done() or list(tmp_path.glob("*/.wearout/runs/*.json")))
        os.killpg(doomed.pid, signal.SIGKILL)
        with running(*worker, *quiet, environment=environment):
            assert run.result().code == 0, run.result().err
    outcomes = sorted(each.column("select outcome from runs order by started_at") for each in plants)
    assert outcomes == [["interrupted", "succeeded"], ["succeeded"]]
    assert all(each.pages("2025-03") for each in plants)
    assert "|south|2025-03|succeeded|1|" in server.get("/artifacts/wearout-plants/latest").json()["data"]
