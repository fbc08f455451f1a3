"""Censored Weibull fits by Wearout and by its peers on the same samples, and the default analysis of a large plant.

pip install --editable ".[peers]"
python -m benchmarks.peers [--items N] [--plant-items N] [--orders-each N]
"""

import argparse
import os
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

from wearout import analytics
from wearout.analytics.numerics.arrays import BoolArray, FloatArray
from wearout.flows.analyse.step import analyse
from wearout.flows.ingest.step import ingest_for_report

from .logs import write_log

Sample = tuple[FloatArray, BoolArray]  # hours, and which of them are failures
Fitter = Callable[[FloatArray, BoolArray], float]  # gives the shape


def _samples(items: int) -> list[Sample]:
    """Of 5 to 40 lives, about a quarter of them suspended."""
    random, samples = np.random.default_rng(1), []
    for _ in range(items):
        lives = random.weibull(random.uniform(0.7, 4), random.integers(5, 41)) * 1000
        ends = random.uniform(0, 3500, len(lives))
        ends[:3] = np.inf
        samples.append((np.minimum(lives, ends), lives <= ends))
    return samples


def _peers() -> dict[str, Fitter]:
    os.environ.setdefault("MPLBACKEND", "Agg")
    try:
        import surpyval
        from reliability.Fitters import Fit_Weibull_2P
        from relife.lifetime_models import Weibull
    except ImportError as error:
        raise SystemExit(f'{error}. Install the peers with: pip install --editable ".[peers]"') from None

    def by_reliability(hours: FloatArray, failed: BoolArray) -> float:
        quiet = {"show_probability_plot": False, "print_results": False}
        return float(Fit_Weibull_2P(hours[failed], hours[~failed], **quiet).beta)

    return {
        # relife misses the maximum for some samples unless the times are near 1.
        "relife": lambda hours, failed: float(Weibull().fit(hours / hours.mean(), failed).get_params()[0]),
        "surpyval": lambda hours, failed: float(surpyval.Weibull.fit(hours, 1 - failed).params[1]),
        "reliability": by_reliability,
    }


def _seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def _compare(items: int) -> None:
    samples = _samples(items)
    lists = [hours[failed] for hours, failed in samples], [hours[~failed] for hours, failed in samples]

    def ours() -> FloatArray:
        return analytics.fit(analytics.Samples.of(*lists), "weibull").model.parameters["shape"]

    shapes, seconds = ours(), _seconds(ours, repeats=7)
    print(f"{items:,} censored Weibull fits   ms a fit   times Wearout's   shapes within 0.1% of it")
    print(f"{'Wearout':28}{1000 * seconds / items:10.4f}")
    for name, fitter in _peers().items():
        with warnings.catch_warnings(action="ignore"):
            fitter(*samples[0])  # so that nothing is still to import
            started = time.perf_counter()
            theirs = np.array([fitter(*sample) for sample in samples])
        taken, agree = time.perf_counter() - started, np.isclose(theirs, shapes, rtol=1e-3).mean()
        print(f"{name:28}{1000 * taken / items:10.4f}{taken / seconds:18.0f}{agree:27.1%}", flush=True)


def _analyse_plant(items: int, orders_each: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, log = Path(name) / "plant", Path(name) / "log.csv"
        write_log(log, items * orders_each, items)
        period = ingest_for_report(folder, [log], None)
        seconds = _seconds(lambda: analyse(folder, period), repeats=3)
    print(
        f"The analyse step, {items:,} items of {orders_each} orders, warehouse to warehouse: {seconds:.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=2000)
    parser.add_argument("--plant-items", type=int, default=10_000)
    parser.add_argument("--orders-each", type=int, nargs="+", default=[25, 100])
    options = parser.parse_args()
    if options.items:
        _compare(options.items)
    for orders_each in options.orders_each:
        _analyse_plant(options.plant_items, orders_each)


if __name__ == "__main__":
    main()
