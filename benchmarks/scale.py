"""What a large plant's runs take, beside DuckDB's own load of the same orders; and what a small plant's take.

python -m benchmarks.scale [--orders N] [--items N] [--larger N] [--months N] [--before WEAROUT]

Every figure is that of a whole process. `--before` names the command of an earlier version, for the small plant.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

_WEAROUT = Path(sys.executable).with_name("wearout")
# These run in processes of their own: a child would inherit this one's peak memory.
_WRITE = """
import pathlib, sys
from benchmarks.logs import write_exports
write_exports(pathlib.Path(sys.argv[1]), *map(int, sys.argv[2:]))
"""
_DUCKDB = """
import duckdb, sys
with duckdb.connect(sys.argv[2]) as connection:
    connection.execute("create table log as from read_csv(?)", [sys.argv[1]])
"""
_REPEATS = 3


class Measured(NamedTuple):
    seconds: float
    gigabytes: float


def _measured(*command: object) -> Measured:
    started = time.perf_counter()
    arguments = [str(part) for part in command]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(arguments)} failed")
    return Measured(time.perf_counter() - started, usage.ru_maxrss / 1e6)


def _run(plant: Path, *files: Path) -> Measured:
    return _measured(_WEAROUT, "run", *files, "--direct", "--plant", plant)


def _exports(folder: Path, orders: int, items: int, months: int) -> list[Path]:
    """The history, and then one file for each further month."""
    folder.mkdir()
    _measured(sys.executable, "-c", _WRITE, folder, orders, items, months)
    return sorted(folder.iterdir())


def _megabytes(path: Path) -> float:
    return path.stat().st_size / 1e6


def _small_plant(folder: Path, wearout: Path) -> None:
    def seconds(name: str, *options: str) -> float:
        plants = (folder / f"{name}-{turn}" for turn in range(_REPEATS))
        return statistics.median(
            _measured(wearout, "demo", *options, "--plant", each).seconds for each in plants
        )

    folder.mkdir()
    os.environ["PREFECT_HOME"] = str(folder / "prefect")
    os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"] = "300"  # its first start is slow
    print(f"Substation, {folder.name:26}{seconds('direct', '--direct'):8.1f} s with --direct", end="")
    print(f"{seconds('flows'):8.1f} s through Prefect", flush=True)


def _large_plant(folder: Path, options: argparse.Namespace) -> None:
    history, *months = _exports(folder / "exports", options.orders, options.items, options.months)
    loads = (
        _measured(sys.executable, "-c", _DUCKDB, history, folder / f"{turn}.duckdb")
        for turn in range(_REPEATS)
    )
    duckdb_seconds = statistics.median(each.seconds for each in loads)
    print(
        f"{options.orders:,} orders on {options.items:,} items. DuckDB loads them in {duckdb_seconds:.2f} s."
    )

    def show(name: str, run: Measured) -> None:
        times = run.seconds / duckdb_seconds
        print(f"{name:38}{run.seconds:8.1f} s{times:8.1f} times{run.gigabytes:8.2f} GB", flush=True)

    plant = folder / "plant"
    show("ingest", _measured(_WEAROUT, "ingest", history, "--plant", folder / "ingested"))
    first = _run(plant, history)
    show("First run, to PDF and workbook", first)
    first_megabytes = _megabytes(plant / "warehouse.duckdb")
    print(f"The workbook has {_megabytes(next(plant.glob('reports/*/tables.xlsx'))):.1f} MB.")
    show("The next month", _run(plant, months[0]))
    (plant / "items.csv").write_text("component,cost_ratio\nSeal,8\n", encoding="utf-8")
    show("Again, after a change to items.csv", _run(plant))
    show("Again, with no change", _run(plant))
    for export in months[1:]:
        _run(plant, export)
    growth = (_megabytes(plant / "warehouse.duckdb") - first_megabytes) / len(months)
    print(
        f"The warehouse has {first_megabytes:.0f} MB, and grows by {growth:.1f} MB a month over {len(months)}."
    )

    if options.larger:
        [history] = _exports(folder / "larger", options.larger, options.items, months=0)
        larger = _run(folder / "larger plant", history)
        times = larger.seconds / first.seconds
        print(f"{options.larger:,} orders: {larger.seconds:.0f} s, {times:.1f} times the first run", end="")
        print(f", {larger.gigabytes:.1f} GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1_000_000)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--larger", type=int, default=10_000_000, help="0 leaves it out")
    parser.add_argument("--months", type=int, default=36, help="how many monthly runs follow the first")
    parser.add_argument("--before", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if options.before:
            _small_plant(Path(name) / "before", options.before)
        _small_plant(Path(name) / "now", _WEAROUT)
        _large_plant(Path(name), options)


if __name__ == "__main__":
    main()
