"""Whether the last run still stands, so that its work can be skipped.

It stands if the periods asked for, the logs, the settings, the code and the day are all the same, and the
warehouse and the reports are as it left them. If anything differs, everything is done again.
"""

import hashlib
import json
import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from .. import progress, warehouse
from ..errors import BlockedError
from ..locking import WORK_FOLDER
from ..plant import arrivals
from ..plant.folder import Plant
from ..replacing import replacing
from ..report.outputs import PDF_NAME, TEMPLATES_FOLDER, WORKBOOK_NAME, report_folder

_CODE_PACKAGES = ("analytics", "flows", "report_templates", "sql")
_LIBRARIES = ("wearout", "duckdb", "numpy", "polars", "scipy", "weasyprint")
_PASSING_REFUSALS = (arrivals.STILL_COPYING, "unreadable")  # the same bytes may load the next time


@dataclass(frozen=True)
class Inputs:
    named_logs: list[str]  # a digest of each log on the command line
    rest: str  # one digest of everything else


@dataclass(frozen=True)
class LastRun:
    named_logs: list[str]
    rest: str
    periods: list[str]
    outputs: str
    warnings: list[str]


def inputs_of(plant: Plant, logs: Sequence[Path], periods: str | None) -> Inputs:
    folder = plant.folder
    logo = [folder / plant.settings.logo] if plant.settings.logo else []
    parts = {
        "periods": periods,
        "day": str(plant.settings.now().date()),
        "plant": plant.name,
        "settings and registers": plant.fingerprints().rows(),
        "inbox": _digests(plant.inbox()),
        "look": _digests([*logo, *_files_in(folder / TEMPLATES_FOLDER)]),
        "code": [_digests(_files_in(Path(str(files(f"wearout.{name}"))))) for name in _CODE_PACKAGES],
        "libraries": [version(name) for name in _LIBRARIES],
    }
    return Inputs(_digests(logs), hashlib.sha256(json.dumps(parts).encode()).hexdigest())


def standing(folder: Path, inputs: Inputs) -> LastRun | None:
    """The last run, if running again would give the same. Logs that it loaded need not be named again."""
    try:
        last = LastRun(**json.loads(_path(folder).read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError):
        return None
    has_same_inputs = last.rest == inputs.rest and set(inputs.named_logs) <= set(last.named_logs)
    return last if has_same_inputs and last.outputs == _outputs(folder, last.periods) else None


def remember(folder: Path, inputs: Inputs, periods: list[str], warnings: list[str]) -> None:
    """If this fails, the next run only does its work again."""
    with suppress(BlockedError, OSError):
        with warehouse.reading(folder) as tables:
            if any(row["code"] in _PASSING_REFUSALS for row in tables.rows("report/refused_files")):
                return
        last = LastRun(inputs.named_logs, inputs.rest, periods, _outputs(folder, periods), warnings)
        with replacing(_path(folder)) as draft:
            draft.write_text(json.dumps(asdict(last)), encoding="utf-8")


class _Warnings(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A run that is skipped repeats them, since they still hold."""
    handler = _Warnings()
    progress.LOGGER.addHandler(handler)
    try:
        yield handler.messages
    finally:
        progress.LOGGER.removeHandler(handler)


def _path(folder: Path) -> Path:
    return folder / WORK_FOLDER / "last-run.json"


def _outputs(folder: Path, periods: Sequence[str]) -> str:
    reports = [
        report_folder(folder, period) / name for period in periods for name in (PDF_NAME, WORKBOOK_NAME)
    ]
    return json.dumps([warehouse.stamps(folder), _digests(reports)])


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")


def _digests(paths: Iterable[Path]) -> list[str]:
    return [f"{path.name} {_digest(path)}" for path in paths]


def _digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
