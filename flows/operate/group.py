"""Many plants side by side. Each runs in a process of its own, so that no failure of one can stop another."""

import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .. import memory, progress
from ..errors import InputError
from ..plant.settings_file import read_settings
from ..report.contents import read_summary
from . import mail

REPORT_LINE = "Report: "
SCHEDULED = "--scheduled"
_LAST_CHARACTERS = 1000  # of what a process said before it ended
WORKERS = max((os.cpu_count() or 2) // 2, 2)  # each plant keeps about two cores busy
_FIGURES = ("failures", "downtime_hours", "availability")
COLUMNS = ("plant", "period", "outcome", *_FIGURES, "changes", "overdue", "saving_per_year", "currency")


@dataclass(frozen=True)
class Outcome:
    plant: Path
    exit_code: int
    period: str | None  # the last one reported
    error: str


def check_plants(plants: Sequence[Path]) -> None:
    folders = [plant.resolve() for plant in plants]
    for twice in (plant for plant in plants if folders.count(plant.resolve()) > 1):
        raise InputError(f"--plant names {twice} twice. Name each plant once.")


def run_plant(plant: Path, options: Sequence[str], plants_in_all: int) -> Outcome:
    """`options` are those of `wearout run`. The plants that may run beside this one share the memory with it."""
    command = [sys.executable, "-P", "-m", "wearout.flows.cli", "run", "--direct", f"--plant={plant}"]
    share_gb = memory.budget_gb(plants=min(plants_in_all, WORKERS))
    result = subprocess.run(
        [*command, *options],
        env=os.environ | {memory.VARIABLE: str(share_gb)},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    said, _, error = f"\n{result.stderr}".partition("\nError: ")
    for line in said.splitlines():
        if line.startswith("Warning: "):
            progress.warn(f"{plant.name}: {line.removeprefix('Warning: ')}")
    progress.tell(f"{plant.name}: {'failed' if result.returncode else 'done'}")
    if result.returncode and not error:
        error = f"It ended with status {result.returncode}. {said[-_LAST_CHARACTERS:]}".strip()
        if "Traceback" not in said:  # after a traceback, it has told the operator itself
            return lost(plant, options, result.returncode, error)
    reports = [line for line in result.stdout.splitlines() if line.startswith(REPORT_LINE)]
    period = Path(reports[-1]).parent.name if reports else None
    return Outcome(plant, result.returncode, period, error.strip())


def lost(plant: Path, options: Sequence[str], exit_code: int, error: str) -> Outcome:
    """A plant whose process was killed, and so could not tell the operator."""
    if SCHEDULED in options:
        mail.tell_operator(plant, "failed", error)
    return Outcome(plant, exit_code, None, error)


def run_plants(plants: Sequence[Path], options: Sequence[str]) -> list[Outcome]:
    with ThreadPoolExecutor(WORKERS) as threads:
        return list(threads.map(lambda plant: run_plant(plant, options, len(plants)), plants))


def compare(outcomes: Sequence[Outcome]) -> list[list[object]]:
    """One row of `COLUMNS` per plant, with the figures of its month."""
    rows: list[list[object]] = []
    for each in outcomes:
        if each.exit_code or each.period is None:
            rows.append([each.plant.name, None, "failed", *[None] * (len(COLUMNS) - 3)])
            continue
        settings = read_settings(each.plant)
        summary = read_summary(each.plant, each.period)
        period = summary.period
        month = summary.month(each.period) or {}
        is_stale = period["last_month"] and (not month or period["no_export_since"])
        # Where some failures have no duration, the plant would look better than it is.
        known = _FIGURES[:1] if month.get("failures_without_duration") else _FIGURES
        saving = period["saving_per_year"]
        rows.append(
            [
                settings.name or each.plant.resolve().name,
                each.period,
                "stale log" if is_stale else "succeeded",
                *(month.get(name) if name in known else None for name in _FIGURES),
                period["changes"],
                period["overdue"],
                None if saving is None else float(f"{saving:.2g}"),
                settings.currency,
            ]
        )
    return rows
