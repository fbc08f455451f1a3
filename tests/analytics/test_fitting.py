import numpy as np
import polars as pl
import pytest
from scipy import optimize, stats

from support import public_lives, shown
from wearout.analytics import Samples, best_fit, choose, fit
from wearout.analytics.life.fitting import DISTRIBUTIONS, METHODS
from wearout.analytics.life.models import FAMILIES, parameter_names
from wearout.analytics.life.wear_out import wear_out_confidence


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
        ("gamma", stats.gamma, {"floc": 0}, lambda p: (p["shape"], 0, p["scale"])),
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


def test_the_shifted_families_agree_with_scipy_at_their_location():
    [failed], [suspended] = censored_samples(7, items=1)
    lives, data = (
        Samples.of(failed + 200, suspended + 200),
        stats.CensoredData(failed + 200, right=suspended + 200),
    )
    ours = fit(lives, "weibull3").model
    shape, _, scale = stats.weibull_min.fit(data, floc=ours.location[0], optimizer=tight)
    assert (ours.shape[0], ours.scale[0]) == pytest.approx((shape, scale), rel=1e-5)
    ours, first = fit(lives, "exponential2").model, failed.min() + 200
    at_risk = stats.CensoredData(failed + 200, right=suspended[suspended > failed.min()] + 200)
    theirs = stats.expon.fit(at_risk, floc=first, optimizer=tight)
    assert (ours.location[0], ours.scale[0]) == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "method", "published"),
    [
        ("bearing-cage", "mle", ("2.03532", "11792.18")),
        ("censored-weibull", "mle", ("1.7208", "606.528")),
        ("rivets", "rank-regression-x", ("2.024", "94.998")),
    ],
)
def test_weibull_gives_the_textbook_answers(name, method, published):
    """Abernethy's bearing cages via Meeker and Escobar; the NIST/SEMATECH e-Handbook, 8.4.1.3; Abernethy's rivets."""
    model = fit(Samples.of(*public_lives(f"classics/{name}.csv")), "weibull", method).model
    assert (model.shape[0], model.scale[0]) == shown(*published)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("weibull", stats.weibull_min(2.5, scale=100)),
        ("lognormal", stats.lognorm(0.5, scale=100)),
        ("normal", stats.norm(100, 20)),
        ("exponential", stats.expon(scale=100)),
        ("gamma", stats.gamma(3, scale=100)),
        ("weibull3", stats.weibull_min(1.5, 60, 100)),
        ("exponential2", stats.expon(60, 100)),
    ],
)
def test_regression_finds_the_model_whose_median_ranks_the_times_are(name, truth, method):
    ranks = np.arange(1, 13)
    result = fit(truth.ppf(stats.beta.median(ranks, 13 - ranks)), name, method, "exact")
    assert result.model.quantile([0.05, 0.5, 0.95]) == pytest.approx(truth.ppf([0.05, 0.5, 0.95]), rel=1e-5)
    assert result.index_of_fit == pytest.approx(1)


def test_regression_on_x_and_on_y_agree_with_scipys_lines():
    hours = np.array([12.0, 40, 45, 88, 190])
    x, y = np.log(hours), np.log(-np.log(1 - (np.arange(1, 6) - 0.3) / 5.4))
    on_x, on_y = (fit(hours, "weibull", method) for method in METHODS[1:])
    assert on_x.model.shape[0] == pytest.approx(1 / stats.linregress(y, x).slope)
    assert (on_y.model.shape[0], on_y.index_of_fit[0]) == pytest.approx(stats.linregress(x, y)[:3:2])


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
    "three parameters on a straight line": ([500, 600, 700, 800], [], ""),
    "one failure": ([4], [], "too_few_failures"),
    "below one hour": ([0.01, 0.02, 0.05], [0], ""),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FAMILIES)
def test_awkward_samples_give_a_finite_fit_or_a_reason(name, method):
    failures, suspensions, problems = zip(*AWKWARD.values(), strict=True)
    result = fit(Samples.of(failures, suspensions), name, method)
    parameters = len(parameter_names(name))
    for label, expected, problem in zip(AWKWARD, problems, result.problem, strict=True):
        if expected in ("", "too_few_failures"):
            expected = "" if len(set(AWKWARD[label][0])) >= parameters else "too_few_failures"
        # A gamma that narrow or that wide is beyond the floats.
        is_extreme = name == "gamma" and label == "two close failures, one long life"
        assert problem == expected or (is_extreme and problem == "no_convergence"), label
    table = choose([result]).table()  # which works out every test and bound
    for column in (*parameter_names(name), "mean", "b10", "ks_distance", "plot_error"):
        assert list(np.isfinite(table[column])) == list(result.problem == ""), column
    assert list(np.isnan(result.log_likelihood)) == list(result.problem != "")
    result.bounds().reliability(np.array([[0.0], [10.0], [1e12]]))


@pytest.mark.parametrize("factor", [1e-6, 1e9])
@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_unit_of_time_only_rescales(name, method, factor):
    failures, suspensions = censored_samples(2)
    plain = fit(Samples.of(failures, suspensions), name, method)
    scaled = fit(Samples.of([f * factor for f in failures], [s * factor for s in suspensions]), name, method)
    ages, close = (
        np.array([[30.0], [150.0]]),
        1e-8 if name in DISTRIBUTIONS else 1e-5,
    )  # the others are searched for
    assert scaled.model.reliability(ages * factor) == pytest.approx(plain.model.reliability(ages), rel=close)
    assert scaled.bounds().mean.upper == pytest.approx(plain.bounds().mean.upper * factor, rel=1e-4)
    assert scaled.goodness.test.statistic == pytest.approx(
        plain.goodness.test.statistic, rel=1e-4, nan_ok=True
    )


def test_a_lognormal_below_one_hour_has_a_negative_mu():
    assert fit([0.01, 0.02, 0.04], "lognormal").model.mu == pytest.approx(np.log(0.02))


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
    confidence = wear_out_confidence(fit(samples, "weibull"))
    assert (0.09 if end == np.inf else 0.05) < (confidence >= 0.9).mean() < 0.11


def test_confidence_is_finite_wherever_a_weibull_fits():
    failures, suspensions, problems = zip(*AWKWARD.values(), strict=True)
    samples = Samples.of(failures, suspensions)
    assert list(np.isfinite(wear_out_confidence(fit(samples, "weibull")))) == [not each for each in problems]


def test_an_unknown_family_is_named_with_the_known_ones():
    with pytest.raises(ValueError, match=r"'wiebull' is not one of weibull, lognormal"):
        fit(Samples.of([[1, 2]]), "wiebull")


@pytest.mark.parametrize("plain", [list, tuple, np.array, pl.Series, iter])
def test_a_plain_list_of_numbers_is_one_item(plain):
    choice = best_fit(plain([514.0, 389.0, 323.0, 402.0]), ["exponential"])
    assert choice.model.reliability([0, 407]) == pytest.approx([1, np.exp(-1)])
    assert "scale 407" in str(choice)
    assert pl.DataFrame(choice.table())["mean"].to_list() == [407]


def test_an_empty_list_has_no_failures():
    assert (
        list(fit([], "weibull").problem)
        == list(fit(Samples.of([], [5]), "weibull").problem)
        == ["no_failures"]
    )


def test_under_regression_a_rejected_family_gives_way_to_the_next():
    """These lie straight on exponential paper, but far from its origin, which Bartlett's test sees."""
    hours = stats.expon(300, 100).ppf((np.arange(1, 13) - 0.3) / 12.4)
    assert best_fit(hours, method="rank-regression-y", test_level=0).distribution == "exponential"
    assert best_fit(hours, method="rank-regression-y").distribution == "lognormal"


def test_the_three_way_ranking_agrees_with_scipy():
    hours = np.sort(np.random.default_rng(8).lognormal(5, 0.9, 25))
    models = [
        stats.weibull_min(*stats.weibull_min.fit(hours, floc=0, optimizer=tight)),
        stats.lognorm(*stats.lognorm.fit(hours, floc=0)),
        stats.norm(*stats.norm.fit(hours)),
        stats.expon(0, hours.mean()),
    ]
    distance = [stats.kstest(hours, model.cdf).statistic for model in models]
    error = [np.abs(model.cdf(hours) - (np.arange(1, 26) - 0.3) / 25.4).mean() for model in models]
    loss = [-model.logpdf(hours).sum() for model in models]
    table = best_fit(hours).table()
    assert (table["ks_distance"], table["plot_error"]) == (pytest.approx(distance), pytest.approx(error))
    total = stats.rankdata([distance, error, loss], axis=1).sum(axis=0)
    assert list(table["three_way_rank"]) == list(stats.rankdata(total + stats.rankdata(loss) / 10))
