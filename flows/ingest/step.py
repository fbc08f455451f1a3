"""The ingest step: load or unload files and bring the history tables up to date, all or nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .. import history, progress, warehouse
from ..errors import InputError, RefusedError
from ..period import Period
from ..plant.folder import Plant
from ..tabular.files import check_file
from . import corrections, load_summary
from .asking import refusals
from .loading import Loader


def check_request(plant: Plant, files: Sequence[Path], period: str | None) -> None:
    """Raise for the mistakes that show at once, before anything is started or created."""
    if period is not None and Period.parse(period) > (this_month := Period.of(plant.settings.now())):
        raise InputError(f"The period {period} has not begun. Choose {this_month} or earlier.")
    for path in files:
        try:
            check_file(path)
        except RefusedError as error:
            raise error.in_file(str(path)) from None
    has_input = files or plant.inbox() or not plant.models.is_empty()
    if not has_input and not (plant.folder / warehouse.FILE_NAME).exists():
        raise InputError(_no_log(plant.folder))


def ingest(folder: Path, files: Sequence[Path]) -> list[str]:
    """Load these files. Returns one line of counts for each."""
    plant = Plant.open(folder, progress.warn)
    check_request(plant, files, None)
    with _updating(plant) as loader:
        loader.load(files)
        _derive(loader)
        return load_summary.tell(loader)


def ingest_for_report(folder: Path, files: Sequence[Path], period: str | None) -> str:
    """Load these files and the inbox. Returns the period to report on; if there is none, nothing is loaded."""
    plant = Plant.open(folder, progress.warn)
    check_request(plant, files, period)
    with _updating(plant) as loader:
        loader.load(files)
        loader.load_inbox()
        _derive(loader)
        chosen = _period(loader, Period.parse(period) if period is not None else None)
        for line in load_summary.tell(loader):
            progress.tell(line)
        return str(chosen)


def trial(plant: Plant, files: Sequence[Path]) -> str:
    """What these files alone give, in a line. The plant's folder must be one that is thrown away."""
    with _updating(plant) as loader:
        loader.load(files)
        history.prepare(loader.warehouse, plant)
        history.publish(loader.warehouse, plant)
        return load_summary.outcome(loader)


def unload(folder: Path, name: str) -> list[int]:
    """Take the files of a name back out. Returns how many rows each had."""
    with _updating(Plant.open(folder, progress.warn), create=False) as loader:
        rows = loader.unload(name)
        _derive(loader)
        return rows


@contextmanager
def _updating(plant: Plant, create: bool = True) -> Iterator[Loader]:
    with warehouse.changing(plant.folder, create=create) as draft:
        history.prepare(draft, plant)
        yield Loader(draft, plant)


def _derive(loader: Loader) -> None:
    loader.refresh()
    loader.warehouse.make_room()
    for warning in corrections.check_applied(loader.warehouse, loader.plant.corrections):
        progress.warn(warning)
    progress.step("Deriving failures, lifetimes and KPIs")
    history.prepare(loader.warehouse, loader.plant)
    history.publish(loader.warehouse, loader.plant)


def _period(loader: Loader, wanted: Period | None) -> Period:
    [coverage] = loader.warehouse.rows("reads/coverage")
    # Known models can be advised on without a log, but do not make up for one that could not be read.
    is_modelled = not loader.plant.models.is_empty() and (coverage["has_files"] or not loader.plant.inbox())
    has_undated = coverage["has_undated"] or (is_modelled and coverage["first_order_month"] is None)
    if not coverage["has_files"] and not is_modelled:
        raise InputError(f"{_no_log(loader.plant.folder)}\n{refusals.message(loader.refused)}".strip())
    if coverage["first_order_month"] is None and not has_undated:
        raise InputError(
            "The log holds no work that was done: its orders are cancelled, waiting or in the future."
        )
    this_month = Period.of(loader.plant.settings.now())
    period = wanted or min(Period.parse(coverage["last_month"] or str(this_month)), this_month.plus(-1))
    if not has_undated and period < (first := Period.parse(coverage["first_order_month"])):
        raise InputError(
            f"The log begins in {first}, after the period {period}. Choose --period {first} or later."
        )
    return period


def _no_log(folder: Path) -> str:
    return f"No log is loaded. Name a file, or put one in {folder / 'inbox'} and use `wearout run`."
