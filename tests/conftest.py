import gc
import json
import os
import tempfile

import pytest
from filelock import FileLock
from hypothesis import settings

# Before anything imports Prefect: its own folder, no server of the user's, no telemetry.
_PREFECT_HOME = tempfile.TemporaryDirectory(prefix="wearout-prefect-")
os.environ.update(PREFECT_HOME=_PREFECT_HOME.name, DO_NOT_TRACK="1", PREFECT_SERVER_ANALYTICS_ENABLED="false")
os.environ.update(
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false", PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false"
)
os.environ.pop("PREFECT_API_URL", None)
os.environ["XDG_CACHE_HOME"] = f"{_PREFECT_HOME.name}/cache"
# The workers fill the cores already, and the idle threads of BLAS would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("support")


def pytest_collection_finish():
    """The imported libraries stay to the end, so the garbage collector need not look through them again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _inbox_files_are_whole(monkeypatch):
    """A run watches a fresh inbox file for a moment, to see whether it still grows."""
    monkeypatch.setattr("wearout.flows.plant.arrivals.QUIET_SECONDS", 0)


@pytest.fixture
def plant(tmp_path):
    from support import PlantFolder

    return PlantFolder(tmp_path / "plant")


@pytest.fixture(scope="session")
def substation(tmp_path_factory):
    """The example plant, run once for all the workers."""
    from support import PlantFolder, Result

    shared = (
        tmp_path_factory.getbasetemp().parent
        if "PYTEST_XDIST_WORKER" in os.environ
        else tmp_path_factory.getbasetemp()
    )
    plant, said = PlantFolder(shared / "substation"), shared / "substation.json"
    with FileLock(shared / "substation.lock"):
        if not said.exists():
            said.write_text(json.dumps(vars(plant.ok("demo", "substation", "--direct"))))
    plant.result = Result(**json.loads(said.read_text()))
    return plant
