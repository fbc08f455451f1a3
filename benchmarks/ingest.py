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

_DUCKDB = "import duckdb, sys; duckdb.connect(sys.argv[2]).execute('create table log as from read_csv(?)', [sys.argv[1]]).close()"


def _seconds(*command: object) -> float:
    started = time.perf_counter()
    subprocess.run([str(part) for part in command], check=True, capture_output=True)
    return time.perf_counter() - started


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
        # Both are timed as whole processes, turn about, so that they meet the same machine.
        pairs = [
            (
                _seconds(sys.executable, "-c", _DUCKDB, log, folder / f"{turn}.duckdb"),
                _seconds(wearout, "ingest", log, "--plant", folder / str(turn)),
            )
            for turn in range(options.repeats)
        ]
        duckdb, ingest = (statistics.median(times) for times in zip(*pairs, strict=True))
        report = _seconds(wearout, "run", "--direct", "--plant", folder / "0")
        print(f"{options.orders:,} orders on {options.items:,} items, {log.stat().st_size / 1e6:.0f} MB")
    print(f"DuckDB's own load   {duckdb:6.2f} s")
    print(f"wearout ingest      {ingest:6.2f} s   {ingest / duckdb:.1f} times")
    print(f"then run --direct   {report:6.2f} s")
    print(f"peak memory         {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6:6.2f} GB")


if __name__ == "__main__":
    main()
