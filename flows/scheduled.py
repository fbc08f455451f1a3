"""A scheduled run: the month just ended, after any that were missed, with nobody watching."""

import time
from pathlib import Path

from . import progress, warehouse
from .errors import BlockedError, UndeliveredError
from .locking import locked
from .operate import journal, mail
from .period import Period
from .plant import arrivals
from .plant.folder import Plant
from .report import printer
from .report.outputs import NoPdfError
from .steps import DIRECT, Job, Steps, check_run


def run_scheduled(folder: Path, steps: Steps = DIRECT) -> list[Path]:
    """Returns the PDFs. It tells the operator of whatever needs a hand."""
    with mail.operator_hears_of_failure(folder):
        plant = Plant.open(folder, with_registers=False)
        pdfs = _with_retries(Job(plant, "scheduled", "once" if plant.settings.email.to else "no", steps))
        with warehouse.reading(folder) as tables:
            refused = [
                f"{row['source_file']}: {row['reason']}" for row in tables.rows("report/refused_files")
            ]
    if refused:
        advice = "Mend them, and run again with --resend."
        mail.tell_operator(folder, "left files out", "\n".join([*refused, "", advice]))
    return pdfs


def _with_retries(job: Job) -> list[Path]:
    schedule = job.plant.settings.schedule
    for _ in range(schedule.retries):
        try:
            _check_inbox_is_whole(job.plant)
            return _run_due(job)
        except (BlockedError, OSError) as error:
            if not _may_pass(error):
                raise
            progress.warn(f"{error} Trying again in {schedule.retry_seconds:g} s.")
            time.sleep(schedule.retry_seconds)
    return _run_due(job)


def _may_pass(error: Exception) -> bool:
    return error.may_pass if isinstance(error, UndeliveredError) else not isinstance(error, NoPdfError)


def _check_inbox_is_whole(plant: Plant) -> None:
    """It is better to wait for the month's export than to send a report without it. The last try goes ahead."""
    for path in plant.inbox():
        if arrivals.is_arriving(path):
            raise BlockedError(f"{path} is still being copied.")


def _run_due(job: Job) -> list[Path]:
    folder = job.plant.folder
    last = str(Period.of(job.plant.settings.now()).plus(-1))
    if not folder.is_dir():  # the lock would create it; any other mistake is for the record of runs
        check_run(job.plant, (), last, job.send)
    with locked(folder), printer.standing_by():
        with journal.recorded(job.plant, job.trigger, last, keep_success=False):
            job.steps.ingest(folder, (), last)
        with warehouse.reading(folder) as tables:
            missed = [row["period"] for row in tables.rows("reads/missed_periods", period=last)]
        return _run_each(job, [*missed, last])


def _run_each(job: Job, months: list[str]) -> list[Path]:
    """A report that is written but not sent must not hold up the later months."""
    pdfs = []
    undelivered = []
    for month in months:
        try:
            pdfs.append(job.run_month(month))
        except UndeliveredError as error:
            undelivered.append(error)
        except NoPdfError:
            if month == months[-1]:
                raise
    if undelivered:
        messages = dict.fromkeys(map(str, undelivered))
        raise UndeliveredError("\n".join(messages), any(each.may_pass for each in undelivered))
    return pdfs
