"""The record of runs.

A run is first noted in a file of its own, so that one which is killed, or which may not touch the warehouse, is
still known. The notes go into the table `runs` whenever a run succeeds, or has changed the warehouse anyway.
"""

import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path

from .. import progress, warehouse
from ..errors import BlockedError, InputError
from ..locking import WORK_FOLDER
from ..plant.folder import Plant
from ..replacing import replacing


@dataclass
class Run:
    trigger: str  # manual or scheduled
    started_at: str
    settings: str
    inputs: str
    period: str | None
    run_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    version: str = version("wearout")
    outcome: str = "interrupted"  # until it says otherwise
    ended_at: str | None = None
    error: str | None = None
    sent_to: list[str] = field(default_factory=list)


@contextmanager
def recorded(plant: Plant, trigger: str, period: str | None, keep_success: bool = True) -> Iterator[Run]:
    """The caller holds the plant's lock."""
    settings = plant.settings
    inputs = json.dumps(dict(plant.fingerprints().select("file", "sha256").rows()))
    run = Run(
        trigger, settings.now().isoformat(), settings.model_dump_json(exclude_unset=True), inputs, period
    )
    _note(plant.folder, run)
    before = warehouse.stamps(plant.folder)
    try:
        yield run
        run.outcome = "succeeded"
    except Exception as error:
        run.outcome = "failed"
        run.error = str(error) or type(error).__name__
        raise
    finally:
        run.ended_at = settings.now().isoformat()
        try:
            if run.outcome == "succeeded" and not keep_success:
                _path(plant.folder, run).unlink()
            else:
                has_changed = warehouse.stamps(plant.folder) != before
                _close(plant.folder, run, may_write=has_changed or run.outcome == "succeeded")
        except (OSError, BlockedError, InputError) as error:  # the run's own outcome matters more
            progress.warn(f"The run is not yet in the table runs: {error}")


def _close(folder: Path, run: Run, may_write: bool) -> None:
    if may_write:
        with warehouse.reading(folder) as tables:
            logs = {row["file"]: row["sha256"] for row in tables.rows("reads/log_hashes")}
        run.inputs = json.dumps(logs | json.loads(run.inputs))
    _note(folder, run)
    if may_write and run.outcome != "interrupted":
        _move_to_table(folder)


def _path(folder: Path, run: Run) -> Path:
    return folder / WORK_FOLDER / "runs" / f"{run.run_id}.json"


def _note(folder: Path, run: Run) -> None:
    with replacing(_path(folder, run)) as draft:
        draft.write_text(json.dumps(asdict(run)), encoding="utf-8")


def _move_to_table(folder: Path) -> None:
    notes = sorted((folder / WORK_FOLDER / "runs").glob("*.json"), key=lambda path: path.stat().st_mtime_ns)
    with warehouse.changing(folder, create=False) as draft:
        for note in notes:
            with suppress(json.JSONDecodeError):
                draft.run("writes/add_run", **json.loads(note.read_text(encoding="utf-8")))
    for note in notes:
        note.unlink()
