import csv

import numpy as np
import pytest
from scipy import optimize, stats

from support import public
from wearout.analytics import Samples, choose, fit
from wearout.analytics.fitting import DISTRIBUTIONS, wear_out_confidence


def censored_samples(seed, items=12):
    random = np.random.default_rng(seed)
    failures, suspensions = [], []
    for _ in range(items):
        lives = random.weibull(random.uniform(0.6, 5), random.integers(6, 40)) * 100
        ends = random.uniform(0, 400, len(lives))
        ends[:3] = np.inf
        failures.append(lives[lives <= ends])
        suspensions.append(ends[lives > ends])
    return failures, suspensions


def tight(function, start, args=(), disp=0):
    return optimize.fmin(function, start, args, xtol=1e-9, ftol=1e-12, maxiter=5000, maxfun=5000, disp=disp)


@pytest.mark.parametrize(
    ("name", "family", "fixed", "ours_as_scipys"),
    [
        ("weibull", stats.weibull_min, {"floc": 0}, lambda p: (p["shape"], 0, p["scale"])),
        ("lognormal", stats.lognorm, {"floc": 0}, lambda p: (p["sigma"], 0, np.exp(p["mu"]))),
        ("normal", stats.norm, {}, lambda p: (p["mu"], p["sigma"])),
        ("exponential", stats.expon, {"floc": 0}, lambda p: (0, p["scale"])),
    ],
)
def test_censored_fits_agree_with_scipy(name, family, fixed, ours_as_scipys):
    failures, suspensions = censored_samples(1, items=6)
    ours = fit(Samples.of(failures, suspensions), name)
    for item, (failed, suspended) in enumerate(zip(failures, suspensions, strict=True)):
        theirs = family.fit(stats.CensoredData(failed, right=suspended), optimizer=tight, **fixed)
        parameters = {key: values[item] for key, values in ours.model.parameters.items()}
        assert ours_as_scipys(parameters) == pytest.approx(theirs, rel=1e-5)
        log_likelihood = family.logpdf(failed, *theirs).sum() + family.logsf(suspended, *theirs).sum()
        assert ours.log_likelihood[item] == pytest.approx(log_likelihood, abs=1e-7)


@pytest.mark.parametrize(
    ("name", "shape", "scale"),
    [
        ("bearing-cage", (2.03532, 5e-6), (11792.18, 5e-3)),
        ("censored-weibull", (1.7208, 5e-5), (606.528, 5e-4)),
    ],
)
def test_weibull_gives_the_textbook_answers(name, shape, scale):
    """Abernethy's bearing cages via Meeker and Escobar; the NIST/SEMATECH e-Handbook, 8.4.1.3."""
    times = {"failure": [], "suspension": []}
    for row in csv.DictReader(public(f"classics/{name}.csv").read_text().splitlines()):
        times[row["event"]] += [float(row["time_to_failure_hours"])] * int(row.get("count", 1))
    model = fit(Samples.of([times["failure"]], [times["suspension"]]), "weibull").model
    assert model.shape[0] == pytest.approx(shape[0], abs=shape[1])
    assert model.scale[0] == pytest.approx(scale[0], abs=scale[1])


AWKWARD = {
    "all equal": ([10, 10, 10], [], "too_few_failures"),
    "one failure above the suspensions": ([13760], [13467, 12011, 7798, 7928], "too_few_failures"),
    "heavy censoring": ([1, 2, 3, 4, 5], [6] * 100, ""),
    "heavy ties": ([2] + [8] * 9 + [9] * 5 + [20] * 10, [20] * 75, ""),
    "two failures": ([5, 9], [], ""),
    "two close failures, one long life": ([100, 100.001], [1e6], ""),
    "a wide spread": ([1e-6, 1, 1e9], [], ""),
    "no failure": ([], [5, 6], "no_failures"),
    "nothing": ([], [], "no_failures"),
    "a zero": ([0, 3, 4], [], "invalid_time"),
    "a negative time": ([2, 3, 4], [-1], "invalid_time"),
    "a missing time": ([2, np.nan, 4], [], "invalid_time"),
    "below one hour": ([0.01, 0.02, 0.05], [0], ""),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_awkward_samples_give_a_finite_fit_or_a_reason(name):
    failures, suspensions, problems = zip(*AWKWARD.values(), strict=True)
    result = fit(Samples.of(failures, suspensions), name)
    one_is_enough = {"too_few_failures": ""} if name == "exponential" else {}
    assert list(result.problem) == [one_is_enough.get(problem, problem) for problem in problems]
    for values in (*result.model.parameters.values(), result.log_likelihood):
        assert list(np.isfinite(values)) == list(result.problem == "")


@pytest.mark.parametrize("factor", [1e-6, 1e9])
@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_the_unit_of_time_only_rescales(name, factor):
    failures, suspensions = censored_samples(2)
    plain = fit(Samples.of(failures, suspensions), name).model
    scaled = fit(Samples.of([f * factor for f in failures], [s * factor for s in suspensions]), name).model
    ages = np.array([[30.0], [150.0]])
    assert scaled.reliability(ages * factor) == pytest.approx(plain.reliability(ages), rel=1e-8)


def test_an_item_is_fitted_the_same_alone_and_in_a_batch():
    failures, suspensions = censored_samples(3)
    together = fit(Samples.of(failures, suspensions), "weibull").model
    alone = fit(Samples.of(failures[4:5], suspensions[4:5]), "weibull").model
    assert (alone.shape[0], alone.scale[0]) == (together.shape[4], together.scale[4])


def test_the_choice_finds_the_family_that_made_a_large_sample():
    random = np.random.default_rng(4)
    lives = [random.weibull(1.8, 3000), random.lognormal(0, 0.8, 3000), random.normal(10, 1, 3000), [], [7.0]]
    choice = choose([fit(Samples.of(lives), name) for name in DISTRIBUTIONS])
    assert list(choice.distribution) == ["weibull", "lognormal", "normal", "", "exponential"]
    assert choice.model.mean_hours == pytest.approx(
        [0.8893, np.exp(0.32), 10, np.nan, 7], rel=0.04, nan_ok=True
    )


@pytest.mark.parametrize(("lives", "end"), [(4, np.inf), (10, np.inf), (30, 100)])
def test_wear_out_is_seldom_claimed_for_lives_that_do_not_age(lives, end):
    """Null hypothesis: exponential lives. At 90% confidence one item in ten may pass; fewer where time censors."""
    times = np.random.default_rng(5).exponential(100, (4000, lives))
    samples = Samples.of([row[row < end] for row in times], [[end] * (row >= end).sum() for row in times])
    confidence = wear_out_confidence(samples, fit(samples, "weibull"))
    assert (0.09 if end == np.inf else 0.05) < (confidence >= 0.9).mean() < 0.11


def test_confidence_is_finite_wherever_a_weibull_fits():
    failures, suspensions, problems = zip(*AWKWARD.values(), strict=True)
    samples = Samples.of(failures, suspensions)
    assert list(np.isfinite(wear_out_confidence(samples, fit(samples, "weibull")))) == [
        not each for each in problems
    ]


def test_an_unknown_family_is_named_with_the_known_ones():
    with pytest.raises(ValueError, match=r"'wiebull' is not one of weibull, lognormal"):
        fit(Samples.of([[1, 2]]), "wiebull")
