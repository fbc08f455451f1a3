"""How often the tests reject a true model at 5%, and how often the 90% bounds hold the truth.

python -m benchmarks.calibration [--items N] [--failures N] [--only-tails]
"""

import argparse
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from wearout import analytics
from wearout.analytics import Samples
from wearout.analytics.life.bounds import Bounds, Interval
from wearout.analytics.life.compound_fitting import CompoundFit
from wearout.analytics.life.fitting import Fit
from wearout.analytics.life.models import Distribution
from wearout.analytics.life.samples import events
from wearout.analytics.life.wear_out import wear_out_confidence
from wearout.analytics.numerics.arrays import FloatArray
from wearout.analytics.repairable.imperfect_repair import ImperfectRepair, ImperfectRepairFit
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
# A fleet in which 95% still run, at unequal ages; one whose units are old when first watched; one that is inspected.
FLEET_DESIGNS = ("staggered", "late", "inspected")
_INSPECTIONS = 4
_WATCHED_HOURS = 1500.0
COMPOUND_TRUTHS: dict[str, tuple[Distribution, Callable[[Samples], object]]] = {
    "two modes": (
        analytics.CompetingModes(
            [analytics.Weibull(*_one(0.8, 2000.0)), analytics.Weibull(*_one(5.0, 1000.0))]
        ),
        analytics.fit_modes,
    ),
    "two populations": (
        analytics.Mixture(
            _one(0.3), analytics.Weibull(*_one(2.0, 150.0)), analytics.Weibull(*_one(4.0, 1000.0))
        ),
        analytics.fit_mixture,
    ),
    "limited population": (
        analytics.LimitedPopulation(_one(0.4), analytics.Weibull(*_one(1.5, 400.0))),
        analytics.fit_limited_population,
    ),
}

Tails = tuple[float, float]  # how often the truth lies below the lower bound, and above the upper
Figures = tuple[
    Mapping[str, float], dict[str, Tails]
]  # the shares that each test rejects, and each figure's tails


def draw_lives(truth: Distribution, design: str, items: int, failures: int, seed: int = 1) -> Samples:
    """Each item is followed until it has had this many failures."""
    random = np.random.default_rng(seed)
    size = (items, failures * 10)

    def draw() -> FloatArray:
        return truth.quantile(random.uniform(size=size))

    lives = draw()
    ends = np.full(size, np.inf)
    if design == "young":
        ends[:] = np.sort(lives)[:, [failures - 1]]
    elif design in ("random", "scheduled"):
        ends[:] = draw() if design == "random" else truth.quantile(0.5)
    elif design == "running":
        ends[:, 0] = (draw() * random.uniform(size=size))[:, 0]
    failed = lives <= ends
    kept = (failed.cumsum(axis=1) - failed < failures) | (design == "young")
    return Samples(np.nonzero(kept)[0], np.minimum(lives, ends)[kept], failed[kept], items)


def draw_fleets(truth: Distribution, design: str, items: int, failures: int, seed: int = 1) -> Samples:
    """Each item is a fleet that is watched for a fixed time, in which it expects about this many failures."""
    random = np.random.default_rng(seed)
    median = truth.quantile(0.5)

    def draw(size: int) -> Samples:
        item = np.repeat(np.arange(items), size)
        entry = np.zeros(len(item))
        if design == "staggered":
            ends = truth.quantile(0.15) * random.uniform(size=len(item))
        elif design == "late":
            entry = median * random.uniform(0, 1.5, len(item))
            ends = entry + median / 2
        else:
            ends = median * random.uniform(1, 2, len(item))
        lives = truth.age_at(truth.log_reliability(entry) - random.standard_exponential(len(item)))
        failed = lives <= ends
        if design != "inspected":
            return Samples(item, np.minimum(lives, ends), failed, items, entry)
        step = ends / _INSPECTIONS
        found = np.where(failed, np.ceil(lives / step) * step, ends)
        return Samples(item, found, failed, items, last_working=np.maximum(found - step, 0.0))

    return draw(round(failures / draw(10).failed.mean()))


def _held(bounds: Interval, truth: FloatArray) -> float:
    return 1 - sum(_tails(bounds, truth))


def _tails(bounds: Interval, truth: FloatArray) -> Tails:
    stated = ~np.isnan(bounds.lower + bounds.upper)
    return float((truth < bounds.lower)[stated].mean()), float((truth > bounds.upper)[stated].mean())


def _rejected(p: FloatArray) -> float:
    return float((p[np.isfinite(p)] < 0.05).mean())


def _life_tails(bounds: Bounds, truth: Distribution) -> dict[str, Tails]:
    tails = {key: _tails(bounds.parameter(key), value) for key, value in truth.parameters.items()}
    tails["mean"] = _tails(bounds.mean, truth.mean)
    tails["B10"] = _tails(bounds.quantile(0.1), truth.quantile(0.1))
    for share in (0.9, 0.5):
        tails[f"R={share}"] = _tails(bounds.reliability(truth.quantile(1 - share)), _one(share))
    return tails


def _goodness(fit: Fit) -> dict[str, float]:
    tests = fit.goodness
    return {tests.name: _rejected(tests.test.p), "anderson_darling": _rejected(tests.anderson_darling.p)}


def life_figures(name: str, design: str, items: int, failures: int = 10) -> tuple[dict[str, float], ...]:
    """The shares rejected by each test, and the shares held by each pair of bounds."""
    truth = TRUTHS[name]
    fit = analytics.fit(draw_lives(truth, design, items, failures), name)
    tails = _life_tails(fit.bounds(0.9), truth)
    return _goodness(fit), {key: 1 - sum(each) for key, each in tails.items()}


def fleet_figures(name: str, design: str, items: int, failures: int = 10) -> Figures:
    truth = TRUTHS[name]
    fit = analytics.fit(draw_fleets(truth, design, items, failures), name)
    bounds = fit.bounds(0.9)
    age = truth.quantile(0.3)
    tails = _life_tails(bounds, truth)
    tails["hazard"] = _tails(bounds.hazard(age), truth.hazard(age))
    tails["conditional"] = _tails(
        bounds.conditional_reliability(age / 4, age), truth.conditional_reliability(age / 4, age)
    )
    tails["remaining"] = _tails(bounds.remaining_life(age), truth.remaining_life(age))
    return ({} if design == "inspected" else _goodness(fit)), tails


def fleet_test_figures(design: str, items: int, failures: int = 10) -> dict[str, float]:
    """Whether like fleets are told apart, and whether wear-out is claimed at 95% where there is none."""
    lives = draw_fleets(TRUTHS["weibull"], design, items, failures)
    rejected = {
        f"log_rank of {count}": _rejected(analytics.compare(lives, np.arange(items) // count).log_rank.p)
        for count in (2, 5)
    }
    ageless = analytics.fit(draw_fleets(TRUTHS["exponential"], design, items, failures), "weibull")
    return rejected | {"wear_out": _rejected(1 - wear_out_confidence(ageless))}


def known_shape_figures(design: str, items: int, failures: int = 10) -> Figures:
    truth = TRUTHS["weibull"]
    fit = analytics.weibayes(draw_fleets(truth, design, items, failures), truth.parameters["shape"])
    return {}, {"scale": _tails(fit.bounds(0.9).parameter("scale"), truth.parameters["scale"])}


def compound_figures(name: str, items: int, lives: int = 100) -> Figures:
    """The bounds under the compound truth, and the test under one Weibull. All are watched for the same time."""
    truth, fitter = COMPOUND_TRUTHS[name]

    def fitted(model: Distribution) -> CompoundFit:
        hours = model.quantile(np.random.default_rng(4).uniform(size=items * lives))
        item = np.repeat(np.arange(items), lives)
        result = fitter(Samples(item, np.minimum(hours, _WATCHED_HOURS), hours < _WATCHED_HOURS, items))
        assert isinstance(result, CompoundFit)
        return result

    bounds = fitted(truth).bounds(0.9)
    tails = {key: _tails(bounds.parameter(key), value) for key, value in truth.parameters.items()}
    tails["B10"] = _tails(bounds.quantile(0.1), truth.quantile(0.1))
    return {"one_weibull": _rejected(fitted(TRUTHS["weibull"]).one_weibull.p)}, tails


def draw_repairs(truth: ImperfectRepair, items: int, failures: int, seed: int = 5) -> Samples:
    """Each system is followed until it has had this many failures."""
    random = np.random.default_rng(seed)
    age = np.zeros(items)
    gaps = []
    for _ in range(failures):
        hazard = (age / truth.scale) ** truth.shape + random.standard_exponential(items)
        gaps.append(truth.scale * hazard ** (1 / truth.shape) - age)
        age = truth.carried(truth.q) * age + truth.q * gaps[-1]
    return events(np.repeat(np.arange(items), failures), np.cumsum(gaps, axis=0).T.ravel(), items)


def repair_figures(kijima: int, items: int, failures: int = 30) -> Figures:
    def fitted(q: float) -> tuple[ImperfectRepair, ImperfectRepairFit]:
        truth = (analytics.Kijima1 if kijima == 1 else analytics.Kijima2)(_one(2.5), _one(100.0), _one(q))
        return truth, analytics.imperfect_repair(draw_repairs(truth, items, failures), kijima=kijima)

    rejected = {
        "as_good_as_new": _rejected(fitted(0.0)[1].as_good_as_new.p),
        "as_bad_as_old": _rejected(fitted(1.0)[1].as_bad_as_old.p),
    }
    truth, fit = fitted(0.1 if kijima == 1 else 0.5)
    bounds = fit.bounds(0.9)
    return rejected, {key: _tails(bounds.parameter(key), value) for key, value in truth.parameters.items()}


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
    truth = PowerLaw(_one(1.5), _one(1.0))
    end = failures ** (1 / 1.5)
    ends = np.tile(end * np.linspace(1.2, 0.8, systems) if systems > 1 else [end], groups)
    times = _process(1.5, ends, seed=3)
    group = np.arange(len(ends)) // systems
    fit = analytics.power_law(times, ends, group)
    tests = ("cramer_von_mises", "equal_shapes", "equal_rates")[: 3 if systems > 1 else 1]
    bounds = fit.bounds(0.9)
    curve = analytics.mean_cumulative(times, ends, group)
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


def late_process_figures(systems: int, groups: int, failures: int = 10) -> Figures:
    """Groups of systems of which the first is watched from new, and each other one from a later age."""
    truth = PowerLaw(_one(1.5), _one(1.0))
    end = (2 * failures) ** (1 / 1.5)
    ends = np.full(systems * groups, end)
    entries = np.tile(np.linspace(0, 0.8 * end, systems), groups)
    times = _process(1.5, ends, seed=6)
    times = times.where(times.hours > entries[times.item])
    group = np.arange(len(ends)) // systems
    fit = analytics.power_law(times, ends, group, entries)
    bounds = fit.bounds(0.9)
    curve = analytics.mean_cumulative(times, ends, group, entry_hours=entries)
    age = 0.9 * end
    last = np.flatnonzero((curve.hours < age) & (np.roll(curve.hours, -1) >= age))
    return {"equal_rates": _rejected(fit.equal_rates.p)}, {
        "shape": _tails(bounds.shape, truth.shape),
        "rate": _tails(bounds.rate(end), truth.rate(end)),
        "mean_cumulative": _tails(
            Interval(curve.lower[last], curve.upper[last]), truth.expected_failures(age)
        ),
    }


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


def _tail_rows(items: int, failures: int) -> Iterator[tuple[str, Figures]]:
    for design in FLEET_DESIGNS:
        for name in ("weibull", "lognormal", "normal", "exponential"):
            yield f"{name}, {design}", fleet_figures(name, design, items, failures)
        yield f"gamma, {design}", fleet_figures("gamma", design, items // 10, failures)
        yield f"known shape, {design}", known_shape_figures(design, items, failures)
        yield f"tests, {design}", (fleet_test_figures(design, items, failures), {})
    yield "power law, late", late_process_figures(4, items, failures)
    for kijima in (1, 2):
        yield f"Kijima {kijima}", repair_figures(kijima, items // 4)
    for name in COMPOUND_TRUTHS:
        yield name, compound_figures(name, items // 20)


def _print(title: str, rejected: Mapping[str, float], heading: str, bounds: Mapping[str, str]) -> None:
    tests = ", ".join(f"{name} {share:.1%}" for name, share in rejected.items())
    figures = ", ".join(f"{name} {text}" for name, text in bounds.items())
    print(f"{title:26}rejects: {tests}" + (f"; {heading}: {figures}" if bounds else ""), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--failures", type=int, default=10)
    parser.add_argument("--only-tails", action="store_true")
    options = parser.parse_args()
    if not options.only_tails:
        for title, rejected, held in _rows(options.items, options.failures):
            _print(title, rejected, "holds", {name: f"{share:.1%}" for name, share in held.items()})
    for title, (rejected, tails) in _tail_rows(options.items, options.failures):
        texts = {name: f"{below:.1%}/{above:.1%}" for name, (below, above) in tails.items()}
        _print(title, rejected, "truth below/above", texts)


if __name__ == "__main__":
    main()
