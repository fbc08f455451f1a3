"""How long a large CSV takes to reach `lifetimes`, against DuckDB's own load of it.

python -m benchmarks.ingest [--orders N] [--items N] [--repeats N]
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .logs import write_log

_DUCKDB = """
import duckdb, sys, time
started = time.perf_counter()
with duckdb.connect(sys.argv[2]) as connection:
    connection.execute("set enable_progress_bar = false")
    connection.execute("create table log as from read_csv(?)", [sys.argv[1]])
print(time.perf_counter() - started)
"""


def _timed(*command: object) -> tuple[float, str]:
    """The seconds that a whole process takes, and its output."""
    started = time.perf_counter()
    result = subprocess.run([str(part) for part in command], check=True, capture_output=True, text=True)
    return time.perf_counter() - started, result.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1_000_000)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    wearout = Path(sys.executable).with_name("wearout")
    with tempfile.TemporaryDirectory() as name:
        folder, log = Path(name), Path(name) / "log.csv"
        write_log(log, options.orders, options.items)
        rounds = []
        for turn in range(options.repeats):  # turn about, so that both meet the same machine
            process, statement = _timed(sys.executable, "-c", _DUCKDB, log, folder / f"{turn}.duckdb")
            ingest, _ = _timed(wearout, "ingest", log, "--plant", folder / str(turn))
            rounds.append((process, float(statement), ingest))
        process, inside, ingest = (statistics.median(times) for times in zip(*rounds, strict=True))
        report, _ = _timed(wearout, "run", "--direct", "--plant", folder / "0")
        print(f"{options.orders:,} orders on {options.items:,} items, {log.stat().st_size / 1e6:.0f} MB")
    print(f"DuckDB's own load   {process:6.2f} s   {inside:.2f} s without starting Python")
    print(
        f"wearout ingest      {ingest:6.2f} s   {ingest / process:.1f} times; {ingest / inside:.1f} times the latter"
    )
    print(f"then run --direct   {report:6.2f} s")
    print(f"peak memory         {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6:6.2f} GB")


if __name__ == "__main__":
    main()
