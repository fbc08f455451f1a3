"""The monthly job, defined once. Prefect runs it with flows for steps; `--direct` runs it with the plain functions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from . import progress, warehouse
from .errors import InputError
from .ingest.step import check_request, ingest_for_report
from .locking import locked
from .operate import journal, last_run, mail
from .period import Period
from .plant.folder import Plant
from .report import printer
from .report.outputs import PDF_NAME, NoPdfError, report_folder

Sending = Literal["no", "once", "again"]


def analyse(folder: Path, period: str) -> None:
    from .analyse import step  # slow to import, and a run with no change needs neither this nor the report

    step.analyse(folder, period)


def report(folder: Path, period: str) -> Path:
    """A period that an earlier version analysed lacks what today's report shows, so it is analysed again first."""
    from .report import step

    period = str(Period.parse(period))
    with locked(folder):
        with warehouse.reading(folder) as tables:
            is_outdated = tables.is_outdated(period)
        if is_outdated:
            analyse(folder, period)
        return step.report(folder, period)


@dataclass(frozen=True)
class Steps:
    ingest: Callable[[Path, Sequence[Path], str | None], str] = ingest_for_report
    analyse: Callable[[Path, str], None] = analyse
    report: Callable[[Path, str], Path] = report
    deliver: Callable[[Path, str, bool], list[str]] = mail.deliver


DIRECT = Steps()


@dataclass(frozen=True)
class Job:
    """What the months of one run have in common."""

    plant: Plant
    trigger: Literal["manual", "scheduled"]
    send: Sending
    steps: Steps

    def run_month(self, period: str | None, files: Sequence[Path] | None = None) -> Path:
        """`files` is None where the logs are loaded already. Returns the PDF's path."""
        folder = self.plant.folder
        with journal.recorded(self.plant, self.trigger, period) as run:
            with warehouse.one_draft(folder):
                run.period = str(period) if files is None else self.steps.ingest(folder, files, period)
                self.steps.analyse(folder, run.period)
            pdf = self.steps.report(folder, run.period)
            run.sent_to = self._deliver(run.period)
            return pdf

    def keep_month(self, period: str) -> Path:
        """For a report that is up to date."""
        with journal.recorded(self.plant, self.trigger, period) as run:
            run.sent_to = self._deliver(period)
        return report_folder(self.plant.folder, period) / PDF_NAME

    def _deliver(self, period: str) -> list[str]:
        return (
            [] if self.send == "no" else self.steps.deliver(self.plant.folder, period, self.send == "again")
        )


def check_run(plant: Plant, files: Sequence[Path], periods: str | None, send: Sending) -> None:
    """Raise for the mistakes that show at once, before anything is started or created."""
    check_request(plant, files, None if periods is None else str(Period.parse_range(periods)[-1]))
    if send != "no" and not plant.settings.email.to:
        raise InputError(f"{plant.folder} has nobody to send to. Add to = [...] under [email] in plant.toml.")


def run_months(
    folder: Path, files: Sequence[Path], periods: str | None, send: Sending = "no", steps: Steps = DIRECT
) -> list[Path]:
    """One period or a range of them, the earliest first. Returns their PDFs, each in a folder named after it."""
    job = Job(Plant.open(folder), "manual", send, steps)
    check_run(job.plant, files, periods, send)
    with locked(folder), last_run.collected_warnings() as warnings:
        inputs = last_run.inputs_of(job.plant, files, periods)
        if last := last_run.standing(folder, inputs):
            _tell_of_skipping(files, last)
            pdfs = [job.keep_month(period) for period in last.periods]
        else:
            with printer.standing_by():
                pdfs = _run_each(job, files, periods)
        last_run.remember(folder, inputs, [pdf.parent.name for pdf in pdfs], warnings)
    return pdfs


def _run_each(job: Job, files: Sequence[Path], periods: str | None) -> list[Path]:
    months: Sequence[str | None] = [str(each) for each in Period.parse_range(periods)] if periods else [None]
    pdfs = []
    for month in months:
        try:
            pdfs.append(job.run_month(month, files if month == months[0] else None))
        except NoPdfError:  # the later months still get their pages and workbooks
            if month == months[-1]:
                raise
    return pdfs


def _tell_of_skipping(files: Sequence[Path], last: last_run.LastRun) -> None:
    for path in files:
        progress.tell(f"{path.name}: already loaded.")
    progress.tell(
        f"Nothing has changed since today's last run, so its report stands. To run anyway, delete {PDF_NAME}."
    )
    for warning in last.warnings:
        progress.warn(warning)
