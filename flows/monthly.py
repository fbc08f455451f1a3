"""The Prefect flows: ingest, analyse, report, and the monthly flow that chains them."""

import re
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from .operate.prefect_setup import prepare_environment

prepare_environment()

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from .errors import InputError
from .operate import group, mail
from .plant.settings_file import read_settings
from .report import summary
from .report.contents import read_summary
from .scheduled import run_scheduled
from .steps import DIRECT, Sending, Steps, run_months
from .wording import Wording

__all__ = ["analyse_flow", "ingest_flow", "monthly_flow", "report_flow", "scheduled_flow"]

# A step reads files and the warehouse, so equal arguments do not mean an equal result.
_ingest = task(name="load files", cache_policy=NO_CACHE)(DIRECT.ingest)
_analyse = task(name="analyse items", cache_policy=NO_CACHE)(DIRECT.analyse)
_report = task(name="write PDF", cache_policy=NO_CACHE)(DIRECT.report)
_deliver = task(name="send e-mail", cache_policy=NO_CACHE)(DIRECT.deliver)
_run_plant = task(name="run plant", cache_policy=NO_CACHE)(group.run_plant)


@flow(name="wearout-ingest")
def ingest_flow(plant: Path, files: Sequence[Path] = (), period: str | None = None) -> str:
    """Load the files and the inbox. Returns the period to report on."""
    return _ingest(plant, files, period)


@flow(name="wearout-analyse")
def analyse_flow(plant: Path, period: str) -> None:
    """Fill the result tables for a period."""
    _analyse(plant, period)


@flow(name="wearout-report")
def report_flow(plant: Path, period: str) -> Path:
    """Write the PDF of a period that has been analysed. Returns its path."""
    return _report(plant, period)


_STEPS = Steps(ingest_flow, analyse_flow, report_flow, _deliver)


@flow(name="wearout-monthly")
def monthly_flow(
    plant: Path, files: Sequence[Path] = (), period: str | None = None, send: Sending = "no"
) -> Path:
    """Ingest, analyse and report, for one period or a range. Returns the path of the last PDF."""
    return _with_artifacts(plant, run_months(plant, files, period, send, _STEPS))[-1]


def _tell_of_crash(flow: Any, flow_run: Any, state: Any) -> None:
    """The run's process did not start, or was killed, so it could not tell the operator itself."""
    mail.tell_operator(Path(flow_run.parameters["plant"]), "failed", state.message or "Its process ended.")


@flow(name="wearout-scheduled", on_crashed=[_tell_of_crash])
def scheduled_flow(plant: Path) -> list[Path]:
    """Report and send the month just ended, and any that were missed. Returns the paths of the PDFs."""
    return _with_artifacts(plant, run_scheduled(plant, _STEPS))


def _with_artifacts(plant: Path, pdfs: list[Path]) -> list[Path]:
    settings = read_settings(plant)
    say = Wording(settings.language, settings.currency)
    name = settings.name or plant.resolve().name
    for period in (pdf.parent.name for pdf in pdfs):
        text = f"{name}, {say.month(period)}\n\n{summary.as_text(read_summary(plant, period), say)}"
        create_markdown_artifact(
            "# " + _literal(text).replace("\n", "  \n"), key=_artifact_key(plant, period)
        )
    return pdfs


def _artifact_key(plant: Path, period: str) -> str:
    """A key holds only a to z and digits, so a digest tells apart the names that have other letters."""
    name = plant.resolve().name
    digest = "" if name.isascii() else sha256(bytes(Path(name))).hexdigest()[:8]
    return re.sub(r"[^a-z0-9]+", "-", f"wearout {name} {digest} {period}".lower())


def _literal(text: str) -> str:
    """So that a name is not read as Markdown or HTML."""
    return re.sub(r"[\\`*_\[\]<>#|&!~]", r"\\\g<0>", text)


@flow(name="wearout-plants")
def _plants_flow(plants: Sequence[Path], options: Sequence[str]) -> list[group.Outcome]:
    outcomes = []
    futures = [_run_plant.submit(plant, options, len(plants)) for plant in plants]
    for plant, future in zip(plants, futures, strict=True):
        try:
            outcomes.append(future.result())
        except Exception as error:  # such as a cluster that lost every worker it gave the plant to
            outcomes.append(group.lost(plant, options, 1, str(error)))
    rows: list[Sequence[object]] = [group.COLUMNS, ["---"] * len(group.COLUMNS), *group.compare(outcomes)]
    lines = (
        "|".join("" if cell is None else _literal(" ".join(str(cell).split())) for cell in row)
        for row in rows
    )
    create_markdown_artifact("\n".join(f"|{line}|" for line in lines), key="wearout-plants")
    return outcomes


def run_plants(
    plants: Sequence[Path], options: Sequence[str], dask_address: str | None
) -> list[group.Outcome]:
    """One task for each plant, on this machine or on a Dask cluster."""
    runner: Any = ThreadPoolTaskRunner(max_workers=group.WORKERS)
    if dask_address:
        try:
            from prefect_dask.task_runners import DaskTaskRunner
        except ImportError:
            raise InputError(
                '--dask needs the extra of that name: pip install ".[dask]" in the checkout.'
            ) from None
        runner = DaskTaskRunner(address=dask_address)
    return _plants_flow.with_options(task_runner=runner)([plant.resolve() for plant in plants], list(options))
