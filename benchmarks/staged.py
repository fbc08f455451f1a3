"""Plants as the benchmarks of opportunities and forecasts take them: loaded as a user would, up to the dated log."""

import io
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from wearout.flows import history, warehouse
from wearout.flows.analyse.opportunities.log import PlantLog, read_log
from wearout.flows.cli import main
from wearout.flows.ingest.step import ingest_for_report
from wearout.flows.period import Period
from wearout.flows.plant.folder import Plant

_STATED_COMPONENTS = '\n[history]\ncomponents = "stated"\n'
_EXCAVATORS = "excavators/excavators.csv"
# The files of each public log, and its settings. None takes those that `wearout init` writes.
PUBLIC_LOGS: dict[str, tuple[str, str | None]] = {
    "excavators": (_EXCAVATORS, ""),
    "excavators, whole machines": (_EXCAVATORS, _STATED_COMPONENTS),
    "excavators, twelve keywords": (
        _EXCAVATORS,
        (Path(__file__).parent / "excavators.toml").read_text() + _STATED_COMPONENTS,
    ),
    "computers": ("computers/*.csv", None),
    "lifts": ("lifts/*.csv", None),
    "wind farm": ("wind-farm/*.csv", ""),
    "turbine alarms": (
        "turbine-alarms/*.csv",
        '[[sources]]\nkinds = { failure = ["fault_*"], other = ["*"] }',
    ),
    "simulated fleet": (
        "simulated-fleet/PdM_[fm]ai*.csv",
        '[[sources]]\nfiles = "PdM_failures.csv"\ncolumns = { component = "failure" }\n'
        '[[sources]]\nfiles = "PdM_maint.csv"\nkind = "replacement"\n',
    ),
}


def load(folder: Path, files: list[Path]) -> str:
    """Returns the period that a run would report on."""
    with redirect_stderr(io.StringIO()):
        return ingest_for_report(folder, files, None)


def log_until(folder: Path, period: str) -> PlantLog:
    """What a run for that period knows."""
    plant = Plant.open(folder)
    month = Period.parse(period)
    with warehouse.changing(folder, create=False) as draft:
        history.prepare(draft, plant, cutoff=month.end)
        history.stage(draft, plant)
        return read_log(draft, plant, month)


def load_public(name: str, logs: Path, folder: Path) -> str:
    pattern, settings = PUBLIC_LOGS[name]
    files = sorted(logs.glob(pattern))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if settings is None:
        with redirect_stderr(io.StringIO()), redirect_stdout(io.StringIO()):
            main(["init", str(files[0]), "--plant", str(folder)])
    else:
        (folder / "plant.toml").write_text(settings)
    return load(folder, files)
