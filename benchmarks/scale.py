"""What a large plant's runs take, beside DuckDB's own load of the same orders; and what a small plant's take.

python -m benchmarks.scale [--orders N] [--items N] [--larger N] [--months N] [--before WEAROUT]

Every figure is that of a whole command, with the processes that it starts. `--before` names the command of an
earlier version, for the small plant.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_WEAROUT = Path(sys.executable).with_name("wearout")
# In a process of its own, so that this one stays small.
_WRITE = """
import pathlib, sys
from benchmarks import logs
getattr(logs, sys.argv[1])(pathlib.Path(sys.argv[2]), *map(int, sys.argv[3:]))
"""
_DUCKDB = """
import duckdb, sys
with duckdb.connect(sys.argv[2]) as connection:
    connection.execute("create table log as from read_csv(?)", [sys.argv[1]])
"""
_REPEATS = 5
_LOOK_EVERY_SECONDS = 0.05
_LOOKS_PER_SEARCH = 20


class Measured(NamedTuple):
    seconds: float
    gigabytes: float


def _measured(*command: object) -> Measured:
    arguments = [str(part) for part in command]
    has_ended = threading.Event()
    started = time.perf_counter()
    with (
        psutil.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
        ThreadPoolExecutor(1) as thread,
    ):
        peak_bytes = thread.submit(_peak_bytes, process, has_ended)
        try:
            status = process.wait()
        finally:
            has_ended.set()
        seconds = time.perf_counter() - started
    if status:
        raise SystemExit(f"{' '.join(arguments)} failed")
    return Measured(seconds, peak_bytes.result() / 1e9)


def _peak_bytes(process: psutil.Process, has_ended: threading.Event) -> int:
    """Of the process and its children together. Finding the children is slow, so that is done less often."""
    peak = 0
    family = [process]
    for look in itertools.count():
        with suppress(psutil.NoSuchProcess):
            if look % _LOOKS_PER_SEARCH == 0:
                family = [process, *process.children()]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        if has_ended.wait(_LOOK_EVERY_SECONDS):
            break
    return peak


def _run(plant: Path, *files: Path, wearout: Path = _WEAROUT) -> Measured:
    return _measured(wearout, "run", *files, "--direct", "--plant", plant)


def _written(folder: Path, writer: str, *sizes: int) -> list[Path]:
    folder.mkdir()
    _measured(sys.executable, "-c", _WRITE, writer, folder, *sizes)
    return sorted(folder.iterdir())


def _megabytes(path: Path) -> float:
    return path.stat().st_size / 1e6


def _substation_seconds(folder: Path, wearout: Path) -> tuple[float, float, float]:
    """With --direct, again after a changed cost, and through Prefect."""
    direct = _measured(wearout, "demo", "--direct", "--plant", folder / "direct")
    settings = folder / "direct" / "plant.toml"
    settings.write_bytes(settings.read_bytes().replace(b"[policy]", b"[policy]\ncost_ratio = 8"))
    again = _run(folder / "direct", wearout=wearout)
    flows = _measured(wearout, "demo", "--plant", folder / "flows")
    return direct.seconds, again.seconds, flows.seconds


def _small_plant(folder: Path, versions: dict[str, Path]) -> None:
    """The versions take turns, so that a slow minute of the machine hits both."""
    os.environ["PREFECT_HOME"] = str(folder / "prefect")
    os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"] = "300"  # its first start is slow
    for name, wearout in versions.items():  # a machine's very first run also fills its caches
        _measured(wearout, "demo", "--plant", folder / f"{name}-first")
    turns = [
        {name: _substation_seconds(folder / f"{name}-{turn}", wearout) for name, wearout in versions.items()}
        for turn in range(_REPEATS)
    ]
    print(f"{'Substation':12}{'--direct':>12}{'changed cost':>16}{'Prefect':>12}")
    for name in versions:
        direct, again, flows = map(statistics.median, zip(*(turn[name] for turn in turns), strict=True))
        print(f"{name:12}{direct:10.1f} s{again:14.1f} s{flows:10.1f} s", flush=True)


def _large_plant(folder: Path, options: argparse.Namespace) -> Measured:
    """Returns the first run."""
    history, *months = _written(
        folder / "exports", "write_exports", options.orders, options.items, options.months
    )
    plant = folder / "plant"
    loads: list[float] = []

    def beside_duckdb(run: Measured) -> Measured:
        """Its load is timed after each run, for the same reason."""
        loads.append(_measured(sys.executable, "-c", _DUCKDB, history, folder / "load.duckdb").seconds)
        (folder / "load.duckdb").unlink()
        return run

    runs = {"ingest": beside_duckdb(_measured(_WEAROUT, "ingest", history, "--plant", folder / "ingested"))}
    runs["First run, to PDF and workbook"] = first = beside_duckdb(_run(plant, history))
    workbook_megabytes = _megabytes(next(plant.glob("reports/*/tables.xlsx")))
    sizes = [_megabytes(plant / "warehouse.duckdb")]
    runs["The next month"] = beside_duckdb(_run(plant, months[0]))
    sizes.append(_megabytes(plant / "warehouse.duckdb"))
    (plant / "items.csv").write_text("component,cost_ratio\nSeal,8\n", encoding="utf-8")
    runs["Again, after a change to items.csv"] = beside_duckdb(_run(plant))
    runs["Again, with no change"] = beside_duckdb(_run(plant))

    duckdb_seconds = statistics.median(loads)
    print(
        f"{options.orders:,} orders on {options.items:,} items. DuckDB loads them in {duckdb_seconds:.2f} s."
    )
    for name, run in runs.items():
        print(
            f"{name:38}{run.seconds:8.1f} s{run.seconds / duckdb_seconds:8.1f} times{run.gigabytes:8.2f} GB"
        )
    print(f"The workbook has {workbook_megabytes:.1f} MB.", flush=True)

    for export in months[1:]:
        last = _run(plant, export)
        sizes.append(_megabytes(plant / "warehouse.duckdb"))
    shown = sorted({*range(0, len(months), 6), len(months)})
    print("The warehouse:", ", ".join(f"{sizes[month]:.0f} MB after {month} months" for month in shown))
    if months[1:]:
        print(f"The last month took {last.seconds:.1f} s and {last.gigabytes:.2f} GB.", flush=True)
    return first


def _larger_plant(folder: Path, options: argparse.Namespace, smaller: Measured) -> None:
    years = _written(folder / "years", "write_years", options.larger, options.items)
    run = _run(folder / "larger plant", *years)
    print(
        f"{options.larger:,} orders in {len(years)} files: {run.seconds:.0f} s, "
        f"{run.seconds / smaller.seconds:.1f} times the first run, {run.gigabytes:.1f} GB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1_000_000)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--larger", type=int, default=10_000_000, help="0 leaves it out")
    parser.add_argument("--months", type=int, default=36, help="how many monthly runs follow the first")
    parser.add_argument("--before", type=Path)
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or else each run would compile a checkout's code anew
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _small_plant(folder, ({"Before": options.before} if options.before else {}) | {"Now": _WEAROUT})
        first = _large_plant(folder, options)
        if options.larger:
            _larger_plant(folder, options, first)


if __name__ == "__main__":
    main()
