"""How many invented exports are read rightly, without settings and after an unedited `init`.

python -m benchmarks.reading [LAYOUTS.toml] [--seeds N] [--only LAYOUT]
"""

import argparse
from collections import Counter
from pathlib import Path

import polars as pl

from wearout.flows.errors import RefusedError
from wearout.flows.ingest.asking.best_reading import work_out_bytes
from wearout.flows.ingest.asking.refusals import OpenQuestionError, choose_for_new_file
from wearout.flows.ingest.file_records import FileRecords, RawLog, read_records
from wearout.flows.plant.settings.plant import Settings
from wearout.flows.tabular import files

from .exports import Export, Truth, invent, layouts

TOLERANCE = 0.05


def figures(read: FileRecords) -> Truth:
    failures = read.records.filter(outcome="record", kind="failure")
    return Truth(
        failures.height,
        failures["asset"].str.to_lowercase().n_unique(),
        float(failures["downtime_hours"].sum()) if failures["downtime_hours"].count() else None,
        failures.select(pl.col("started_at").min().dt.strftime("%Y-%m-%d")).item(),
    )


def is_right(found: Truth, truth: Truth) -> bool:
    """The same assets and first month, with failures and hours within the tolerance."""
    pairs = [(found.failures, truth.failures), (found.downtime_hours or 0, truth.downtime_hours or 0)]
    is_close = all(abs(mine - true) <= TOLERANCE * true for mine, true in pairs)
    return is_close and found.assets == truth.assets and (found.first_day or "")[:7] == truth.first_day[:7]


def without_settings(export: Export) -> str:
    """right, asked or misread."""
    try:
        read = read_records(
            RawLog(export.name, files.parse(export.data).rows), Settings(), choose_for_new_file
        )
    except (OpenQuestionError, RefusedError):
        return "asked"
    return "right" if is_right(figures(read), export.truth) else "misread"


def after_init(export: Export) -> str:
    """right, refused or wrong."""
    try:
        reading = work_out_bytes(export.data, export.name, Settings())
    except RefusedError:
        return "refused"
    return "right" if is_right(figures(reading.read), export.truth) else "wrong"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "layouts", nargs="?", type=Path, help="layouts of your own, which the reader has not seen"
    )
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--only", help="the name of one layout")
    options = parser.parse_args()
    plain: Counter[str] = Counter()
    started: Counter[str] = Counter()
    for name, layout in (layouts(options.layouts) if options.layouts else layouts()).items():
        for seed in range(1, options.seeds + 1) if options.only in (None, name) else ():
            export = invent(layout, seed)
            plain[first := without_settings(export)] += 1
            started[second := after_init(export)] += 1
            if first == "misread" or second != "right":
                print(f"{name}, seed {seed}: {first} without settings, {second} after init")
    print(f"Without settings: {dict(plain)}\nAfter init: {dict(started)}")


if __name__ == "__main__":
    main()
