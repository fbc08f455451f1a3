"""The monthly job, defined once. Prefect runs it with flows for steps; `--direct` runs it with the plain functions."""

from collections.abc import Callable, Sequence
from pathlib import Path

from .analyse.step import analyse
from .ingest.step import ingest_for_report
from .report.step import report


def run_month(
    plant: Path,
    files: Sequence[Path],
    period: str | None,
    ingest: Callable[[Path, Sequence[Path], str | None], str] = ingest_for_report,
    analyse: Callable[[Path, str], None] = analyse,
    report: Callable[[Path, str], Path] = report,
) -> Path:
    """Returns the path of the PDF, which is in a folder named after the period."""
    period = ingest(plant, files, period)
    analyse(plant, period)
    return report(plant, period)
