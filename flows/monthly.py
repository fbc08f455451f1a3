"""The Prefect flows: ingest, analyse, report, and the monthly flow that chains them."""

import os
from collections.abc import Sequence
from pathlib import Path

# Prefect reads these when it is imported.
os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")
os.environ.setdefault("PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS", "false")
os.environ.setdefault("PREFECT_LOGGING_EXTRA_LOGGERS", "wearout")

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from .analyse.step import analyse
from .ingest.step import ingest_for_report
from .report.step import report
from .steps import run_month

__all__ = ["analyse_flow", "ingest_flow", "monthly_flow", "report_flow"]

# A step reads files and the warehouse, so equal arguments do not mean an equal result.
_ingest = task(name="load files", cache_policy=NO_CACHE)(ingest_for_report)
_analyse = task(name="analyse items", cache_policy=NO_CACHE)(analyse)
_report = task(name="write PDF", cache_policy=NO_CACHE)(report)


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


@flow(name="wearout-monthly")
def monthly_flow(plant: Path, files: Sequence[Path] = (), period: str | None = None) -> Path:
    """Ingest, analyse and report. Returns the path of the PDF."""
    return run_month(plant, files, period, ingest_flow, analyse_flow, report_flow)
