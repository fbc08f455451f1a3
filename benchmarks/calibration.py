"""How often the tests reject a true model at 5%, and how often the 90% bounds hold the truth.

python -m benchmarks.calibration [--items N] [--failures N]
"""

import argparse
from collections.abc import Iterator, Mapping

import numpy as np

from wearout import analytics
from wearout.analytics import Samples
from wearout.analytics.life.bounds import Interval
from wearout.analytics.life.models import Distribution
from wearout.analytics.numerics.arrays import FloatArray
from wearout.analytics.repairable.power_law import PowerLaw

_one = np.atleast_1d
TRUTHS: dict[str, Distribution] = {
    "weibull": analytics.Weibull(_one(2.0), _one(1000.0)),
    "lognormal": analytics.Lognormal(_one(6.5), _one(0.6)),
    "normal": analytics.Normal(_one(1000.0), _one(180.0)),
    "exponential": analytics.Exponential(_one(1000.0)),
    "gamma": analytics.Gamma(_one(3.0), _one(300.0)),
    "exponential2": analytics.Exponential2(_one(700.0), _one(300.0)),
    "weibull3": analytics.Weibull3(_one(1.8), _one(700.0), _one(300.0)),
}
# What cuts lives short: nothing; the end of the log; stops at any age; a schedule; a fleet that is still young.
DESIGNS = ("complete", "running", "random", "scheduled", "young")


def draw_lives(truth: Distribution, design: str, items: int, failures: int, seed: int = 1) -> Samples:
    """Each item is followed until it has had this many failures."""
    random, size = np.random.default_rng(seed), (items, failures * 10)

    def draw() -> FloatArray:
        return truth.quantile(random.uniform(size=size))

    lives, ends = draw(), np.full(size, np.inf)
    if design == "young":
        ends[:] = np.sort(lives)[:, [failures - 1]]
    elif design in ("random", "scheduled"):
        ends[:] = draw() if design == "random" else truth.quantile(0.5)
    elif design == "running":
        ends[:, 0] = (draw() * random.uniform(size=size))[:, 0]
    failed = lives <= ends
    kept = (failed.cumsum(axis=1) - failed < failures) | (design == "young")
    return Samples(np.nonzero(kept)[0], np.minimum(lives, ends)[kept], failed[kept], items)


def _held(bounds: Interval, truth: FloatArray) -> float:
    stated = ~np.isnan(bounds.lower + bounds.upper)
    return float(((bounds.lower <= truth) & (truth <= bounds.upper))[stated].mean())


def _rejected(p: FloatArray) -> float:
    return float((p[np.isfinite(p)] < 0.05).mean())


def life_figures(name: str, design: str, items: int, failures: int = 10) -> tuple[dict[str, float], ...]:
    """The shares rejected by each test, and the shares held by each pair of bounds."""
    truth = TRUTHS[name]
    fit = analytics.fit(draw_lives(truth, design, items, failures), name)
    bounds, tests = fit.bounds(0.9), fit.goodness
    held = {key: _held(bounds.parameter(key), value) for key, value in truth.parameters.items()}
    held |= {"mean": _held(bounds.mean, truth.mean), "B10": _held(bounds.quantile(0.1), truth.quantile(0.1))}
    held |= {f"R={r}": _held(bounds.reliability(truth.quantile(1 - r)), _one(r)) for r in (0.9, 0.5)}
    return {
        tests.name: _rejected(tests.test.p),
        "anderson_darling": _rejected(tests.anderson_darling.p),
    }, held


def _process(shape: float, end_hours: FloatArray, seed: int) -> Samples:
    """Power-law processes of scale 1."""
    random = np.random.default_rng(seed)
    item = np.repeat(np.arange(len(end_hours)), random.poisson(end_hours**shape))
    hours = end_hours[item] * random.uniform(size=len(item)) ** (1 / shape)
    return Samples(item, hours, np.ones(len(item), np.bool_), len(end_hours))


def trend_figures(items: int, failures: int = 10) -> dict[str, float]:
    ends = np.full(items, float(failures))
    result = analytics.trend(_process(1.0, ends, seed=2), ends)
    return {
        name: _rejected(getattr(result, f"{name}_p"))
        for name in ("laplace", "lewis_robinson", "mil_hdbk", "lag1")
    }


def process_figures(systems: int, groups: int, failures: int = 10) -> tuple[dict[str, float], ...]:
    """Groups of systems with unequal ends, each expecting about this many failures."""
    truth, end = PowerLaw(_one(1.5), _one(1.0)), failures ** (1 / 1.5)
    ends = np.tile(end * np.linspace(1.2, 0.8, systems) if systems > 1 else [end], groups)
    times, group = _process(1.5, ends, seed=3), np.arange(len(ends)) // systems
    fit = analytics.power_law(times, ends, group)
    tests = ("cramer_von_mises", "equal_shapes", "equal_rates")[: 3 if systems > 1 else 1]
    bounds, curve = fit.bounds(0.9), analytics.mean_cumulative(times, ends, group)
    last = np.flatnonzero((curve.hours < end / 1.3) & (np.roll(curve.hours, -1) >= end / 1.3))
    held = {
        "shape": _held(bounds.shape, truth.shape),
        "scale": _held(bounds.scale, truth.scale),
        "rate": _held(bounds.rate(end), truth.rate(end)),
        "mean_cumulative": _held(
            Interval(curve.lower[last], curve.upper[last]), truth.expected_failures(end / 1.3)
        ),
    }
    return {name: _rejected(getattr(fit, name).p) for name in tests}, held


def pooling_figures(design: str, members: int, groups: int, failures: int = 10) -> dict[str, float]:
    lives = draw_lives(TRUTHS["weibull"], design, members * groups, failures)
    result = analytics.compare(lives, np.arange(lives.items) // members)
    tests = ("levene", "anova", "log_rank") if design == "complete" else ("log_rank",)
    return {name: _rejected(getattr(result, name).p) for name in tests}


def _rows(items: int, failures: int) -> Iterator[tuple[str, Mapping[str, float], Mapping[str, float]]]:
    for name in TRUTHS:
        for design in DESIGNS:
            rejected, held = life_figures(name, design, items, failures)
            yield f"{name}, {design}", rejected, held
    yield "trend", trend_figures(items, failures), {}
    for count in (1, 2, 5, 40):
        rejected, held = process_figures(count, items, failures)
        yield f"power law, {count} systems", rejected, held
    for count in (2, 5, 40):
        for design in DESIGNS[:4]:
            yield f"pooling {count}, {design}", pooling_figures(design, count, items // 4, failures), {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--failures", type=int, default=10)
    options = parser.parse_args()
    for title, *figures in _rows(options.items, options.failures):
        rejected, held = (
            ", ".join(f"{name} {share:.1%}" for name, share in each.items()) for each in figures
        )
        print(f"{title:26}rejects: {rejected}{held and '; holds: '}{held}", flush=True)


if __name__ == "__main__":
    main()
