"""Weibull fits by Wearout and by its peers on the same samples, and the default analysis of a large plant.

pip install --editable ".[peers]"
python -m benchmarks.peers [--items N] [--peer-items N] [--plant-items N] [--orders-each N]
"""

import argparse
import os
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wearout import analytics
from wearout.analytics import Samples
from wearout.analytics.numerics.arrays import BoolArray, FloatArray
from wearout.flows.analyse.step import analyse
from wearout.flows.ingest.step import ingest_for_report

from .logs import write_log

KINDS = ("censored", "late entry", "inspected")
_SCALE_HOURS = 1000
_INSPECTION_HOURS = 200


@dataclass(frozen=True)
class Sample:
    hours: FloatArray
    failed: BoolArray
    entry: FloatArray
    last_working: FloatArray


Fitter = Callable[[Sample], float]  # gives the shape


def _samples(kind: str, items: int) -> list[Sample]:
    """Of 5 to 40 lives, about a quarter of them suspended. Half enter late, or all are inspected, in those kinds."""
    random = np.random.default_rng(1)
    samples = []
    for _ in range(items):
        shape = random.uniform(0.7, 4)
        size = random.integers(5, 41)
        entry = np.zeros(size)
        if kind == "late entry":
            entry[1::2] = random.uniform(0, _SCALE_HOURS, size // 2)
        lives = _SCALE_HOURS * ((entry / _SCALE_HOURS) ** shape + random.standard_exponential(size)) ** (
            1 / shape
        )
        ends = entry + random.uniform(0, 3.5 * _SCALE_HOURS, size)
        ends[:3] = np.inf
        failed = lives <= ends
        hours = last_working = np.minimum(lives, ends)
        if kind == "inspected":
            last_working = np.where(failed, lives // _INSPECTION_HOURS * _INSPECTION_HOURS, ends)
            hours = np.where(failed, last_working + _INSPECTION_HOURS, ends)
        samples.append(Sample(hours, failed, entry, last_working))
    return samples


def _peers(kind: str) -> dict[str, Fitter]:
    """Those that can fit this kind of lives."""
    os.environ.setdefault("MPLBACKEND", "Agg")
    try:
        import surpyval
        from reliability.Fitters import Fit_Weibull_2P
        from relife.lifetime_models import Weibull
    except ImportError as error:
        raise SystemExit(f'{error}. Install the peers with: pip install --editable ".[peers]"') from None

    def by_relife(each: Sample) -> float:
        unit = each.hours.mean()  # it misses the maximum for some samples unless the times are near 1
        entry = each.entry / unit if kind == "late entry" else None
        return float(Weibull().fit(each.hours / unit, each.failed, entry).get_params()[0])

    def by_surpyval(each: Sample) -> float:
        if kind == "inspected":
            between = np.column_stack([each.last_working, each.hours])
            return float(surpyval.Weibull.fit(between, np.where(each.failed, 2, 1)).params[1])
        entry = each.entry if kind == "late entry" else None
        return float(surpyval.Weibull.fit(each.hours, 1 - each.failed, tl=entry).params[1])

    def by_reliability(each: Sample) -> float:
        quiet = {"show_probability_plot": False, "print_results": False}
        return float(Fit_Weibull_2P(each.hours[each.failed], each.hours[~each.failed], **quiet).beta)

    if kind == "inspected":  # relife 3.0 documents intervals, but raises ValueError for any
        return {"surpyval": by_surpyval}
    peers: dict[str, Fitter] = {"relife": by_relife, "surpyval": by_surpyval}
    return peers | {"reliability": by_reliability} if kind == "censored" else peers


def _ours(kind: str, samples: list[Sample]) -> Callable[[], FloatArray]:
    """From the lists or the columns that a user would have, to the shapes."""
    failures = [each.hours[each.failed] for each in samples]
    suspensions = [each.hours[~each.failed] for each in samples]
    columns = {name: np.concatenate([vars(each)[name] for each in samples]) for name in vars(samples[0])}
    columns["group"] = np.repeat(np.arange(len(samples)), [len(each.hours) for each in samples])
    del columns["entry" if kind == "inspected" else "last_working"]

    def shapes() -> FloatArray:
        lives = Samples.of(failures, suspensions) if kind == "censored" else Samples.from_table(**columns)
        return analytics.fit(lives, "weibull").model.parameters["shape"]

    return shapes


def _seconds(
    work: Callable[[], object], repeats: int, clock: Callable[[], float] = time.process_time
) -> float:
    times = []
    for _ in range(repeats):
        started = clock()
        work()
        times.append(clock() - started)
    return statistics.median(times)


def _shape_or_nan(fitter: Fitter, sample: Sample) -> float:
    try:
        return fitter(sample)
    except (ValueError, RuntimeError):
        return np.nan


def _compare(kind: str, items: int, peer_items: int) -> None:
    """In processor time. A peer fits one sample at a time, so its first few show its speed."""
    samples = _samples(kind, items)
    ours = _ours(kind, samples)
    shapes = ours()[:peer_items]
    seconds = _seconds(ours, repeats=7) / items
    print(f"{f'{items:,} Weibull fits, {kind}':32}ms a fit   times Wearout's   shapes within 0.1% of it")
    print(f"{'Wearout':30}{1000 * seconds:10.4f}")
    for name, fitter in _peers(kind).items():
        with warnings.catch_warnings(action="ignore"):
            _shape_or_nan(fitter, samples[0])  # so that nothing is still to import
            started = time.process_time()
            theirs = np.array([_shape_or_nan(fitter, sample) for sample in samples[:peer_items]])
        taken = (time.process_time() - started) / len(theirs)
        agree = np.isclose(theirs, shapes, rtol=1e-3)[np.isfinite(shapes)].mean()
        print(f"{name:30}{1000 * taken:10.4f}{taken / seconds:18.0f}{agree:27.1%}", flush=True)


def _analyse_plant(items: int, orders_each: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "plant"
        log = Path(name) / "log.csv"
        write_log(log, items * orders_each, items)
        period = ingest_for_report(folder, [log], None)
        seconds = _seconds(lambda: analyse(folder, period), repeats=3, clock=time.perf_counter)
    print(
        f"The analyse step, {items:,} items of {orders_each} orders, warehouse to warehouse: {seconds:.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=2000)
    parser.add_argument("--peer-items", type=int, default=200)
    parser.add_argument("--plant-items", type=int, default=10_000)
    parser.add_argument("--orders-each", type=int, nargs="*", default=[25, 100])
    options = parser.parse_args()
    for kind in KINDS if options.items else ():
        _compare(kind, options.items, options.peer_items)
    for orders_each in options.orders_each:
        _analyse_plant(options.plant_items, orders_each)


if __name__ == "__main__":
    main()
