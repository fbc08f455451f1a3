import numpy as np
import pytest
from scipy import optimize, stats

from support import shown
from wearout.analytics import Samples, Weibull, best_fit, compare, fit, kaplan_meier
from wearout.analytics.life.families import NAMES
from wearout.analytics.life.fitting import METHODS
from wearout.analytics.life.known_models import failure_count_test

SMALL = Samples.from_table(
    entry=[0, 0, 0, 4, 6, 8, 9, 10, 12, 14, 15, 18],
    hours=[7, 10, 10, 13, 16, 15, 19, 17, 21, 24, 20, 26],
    failed=[1, 0, 0, 1, 0, 1, 0, 1, 1, 0, 1, 1],
)
SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "normal": stats.norm,
    "exponential": lambda scale: stats.expon(scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "weibull3": lambda shape, scale, location: stats.weibull_min(shape, location, scale),
    "exponential2": lambda scale, location: stats.expon(location, scale),
}


def every_kind(seed, size=60):
    """Exact failures, suspensions, failures between inspections and before the first, half of them entering late."""
    random = np.random.default_rng(seed)
    entry = np.where(random.uniform(size=size) < 0.5, random.uniform(0, 90, size), 0.0)
    lives = 40 + 100 * ((np.maximum(entry - 40, 0) / 100) ** 2 + random.standard_exponential(size)) ** 0.5
    ends = entry + random.uniform(30, 250, size)
    failed = lives < ends
    is_inspected = failed & ((random.uniform(size=size) < 0.6) | (lives < 75))
    found = np.ceil(lives / 75) * 75
    hours = np.where(is_inspected, found, np.minimum(lives, ends))
    return Samples.from_table(hours, failed, entry, np.where(is_inspected, found - 75, np.nan))


def by_definition(lives, model):
    def surviving(ages):
        return np.where(ages > 0, model.sf(ages), 1.0)

    between = surviving(np.fmax(lives.last_working, lives.entry)) - model.sf(lives.hours)
    exact = np.where(lives.failed, model.pdf(lives.hours), model.sf(lives.hours))
    return np.log(np.where(np.isnan(lives.last_working), exact, between) / surviving(lives.entry)).sum()


@pytest.mark.parametrize("name", NAMES)
def test_the_fit_is_the_peak_of_the_likelihood_as_scipy_defines_it(name):
    lives = every_kind(1)
    ours = fit(lives, name)
    best = np.ravel(list(ours.model.parameters.values()))
    assert ours.log_likelihood == pytest.approx(by_definition(lives, SCIPY[name](*best)))
    moves = 1e-4 * np.diag(best)[best != 0]  # a location may stand at its limit
    for move in (*moves, *-moves):
        assert by_definition(lives, SCIPY[name](*(best + move))) < ours.log_likelihood


def test_the_small_late_entry_case_agrees_with_lifelines():
    model = fit(SMALL, "weibull").model
    assert (model.shape[0], model.scale[0]) == shown("2.75224", "19.79546")
    assert fit(SMALL, "exponential").model.scale == pytest.approx(102 / 7)


@pytest.mark.parametrize("lives", [SMALL, every_kind(2)], ids=["late", "inspected"])
def test_the_shapes_bounds_are_where_the_profile_has_fallen_far_enough(lives):
    """They stand a little lower than the plain likelihood ratio's, so the two roots differ by twice 1.645."""
    lives = Samples.from_table(
        lives.hours, lives.failed, lives.entry, lives.table().get("last_working", np.nan)
    )
    ours = fit(lives, "weibull")

    def root(shape):
        def loss(log_scale):
            return -by_definition(lives, stats.weibull_min(shape, scale=np.exp(log_scale)))

        near = np.log(ours.model.scale[0])
        least = optimize.minimize_scalar(loss, bounds=(near - 2, near + 0.6), method="bounded").fun
        return np.sqrt(2 * (ours.log_likelihood[0] + least))

    lower, upper = ours.bounds().parameter("shape")
    assert root(lower[0]) + root(upper[0]) == pytest.approx(2 * 1.64485, rel=1e-3)


def test_kaplan_meier_counts_a_life_from_its_entry():
    curve = kaplan_meier(SMALL)
    at_risk = [((SMALL.entry < age) & (age <= SMALL.hours)).sum() for age in curve.hours]
    assert list(curve.at_risk) == at_risk == [5, 6, 6, 5, 4, 3, 1]
    assert curve.reliability == pytest.approx(np.cumprod(1 - 1 / np.array(at_risk)))


def test_the_curve_stays_at_zero_once_all_who_were_watched_have_failed():
    assert list(kaplan_meier(Samples.from_table([2, 8, 9], entry=[0, 5, 5])).reliability) == [0, 0, 0]


def test_turnbull_on_one_inspection_each_is_the_isotonic_regression():
    random = np.random.default_rng(3)
    ages = np.sort(random.uniform(0, 2, 200))
    failed = random.weibull(2, 200) < ages
    curve = kaplan_meier(Samples.from_table(ages, failed, last_working=0))
    assert 1 - curve.reliability == pytest.approx(
        optimize.isotonic_regression(1.0 * failed).x[failed], abs=2e-4
    )
    assert np.isnan(curve.lower).all()


def test_turnbull_on_regular_inspections_is_the_life_table():
    counts = [2, 3, 4, 5, 6]
    inspected = Samples.from_table(
        [10, 20, 20, 30, 30], [1, 1, 0, 1, 0], last_working=[0, 10, 0, 20, 0], count=counts
    )
    ours = kaplan_meier(inspected)
    exact = kaplan_meier(inspected.with_hours(inspected.hours))
    for row in (1, 4, 9):
        assert (ours.reliability[row], ours.lower[row]) == pytest.approx(
            (exact.reliability[row], exact.lower[row])
        )


def test_turnbull_with_late_entry_has_the_greatest_likelihood():
    """Against a general optimiser, with a hazard free to jump at every whole age."""
    entry = np.array([0, 0, 0, 0, 2, 2, 3, 3, 4, 1, 0, 5])
    working = np.array([0, 1, 2, 5, 2, 4, 3, 6, 5, 3, 7, 7])
    found = np.array([2, 4, 3, np.inf, 5, 6, 4, np.inf, 7, np.inf, np.inf, np.inf])

    def surviving(jumps):
        return np.exp(-np.r_[0, np.cumsum(jumps), np.inf])

    def loss(jumps):
        left = surviving(jumps)
        return -np.log((left[working] - left[np.minimum(found, 8).astype(int)] + 1e-300) / left[entry]).sum()

    best = optimize.minimize(loss, np.full(7, 0.2), bounds=[(0, 5)] * 7, method="SLSQP", tol=1e-13).x
    curve = kaplan_meier(Samples.from_table(found, entry=entry, last_working=working))
    assert curve.reliability == pytest.approx(surviving(best)[curve.hours.astype(int)], abs=1e-4)


def test_the_log_rank_test_with_late_entry_by_its_definition():
    group = np.arange(12) % 2
    difference = variance = 0
    for age in SMALL.hours[SMALL.failed]:
        share = group[(SMALL.entry < age) & (age <= SMALL.hours)].mean()
        difference += group[SMALL.failed & (SMALL.hours == age)].sum() - share
        variance += share * (1 - share)
    result = compare(Samples.from_table(SMALL.hours, SMALL.failed, SMALL.entry, group=group))
    assert result.log_rank.statistic == pytest.approx(difference**2 / variance)
    assert np.isnan(result.anova.p)


def test_inspected_fleets_that_differ_are_told_apart_but_not_for_their_schedules():
    lives = stats.weibull_min(2, scale=100).ppf((np.arange(60) + 0.5) / 60)

    def p(second_lives, second_step):
        step = np.repeat([20, second_step], 60)
        found = np.ceil(np.r_[lives, second_lives] / step) * step
        return compare(Samples.from_table(found, last_working=found - step, group=np.repeat([1, 2], 60))).p

    assert p(lives, 90) > 0.5
    assert p(1.6 * lives, 20) < 0.001


def test_a_known_model_expects_failures_only_while_a_life_is_watched():
    expected = failure_count_test(SMALL, Weibull([2], [20])).statistic
    assert expected == pytest.approx(((SMALL.hours**2 - SMALL.entry**2) / 400).sum())


def test_the_extra_ages_follow_their_rows():
    lives = Samples.from_table(
        [9, 5, 7], entry=[3, 1, 2], last_working=[6, 4, 5], mode=["c", "a", "b"], group=[0, 0, 1]
    )
    moved = (
        lives.ordered.where(np.array([False, True, True]))
        .grouped(np.array([2, 0]), 3)
        .of_items(np.array([2]))
    )
    assert (moved.hours, moved.entry, moved.last_working, moved.mode) == (9, 3, 6, "c")
    assert list(Samples.joined([moved, Samples.of([4])]).entry) == [3, 0]


AWKWARD = {
    "all found at one inspection": ([10, 10, 10], [1, 1, 0], 0, [0, 0, 0]),
    "one interval holds every failure": ([10, 12, 14], [1, 1, 1], 0, [2, 3, 4]),
    "none survived the first inspection": ([10, 20, 30], [1, 1, 1], 0, [0, 0, 0]),
    "failures right after entry": ([10.1, 50.1, 90.1, 900], [1, 1, 1, 0], [10, 50, 90, 100], np.nan),
    "entered and left at once": ([5, 8, 9, 12, 13], [0, 1, 1, 1, 1], [5, 0, 2, 3, 3], np.nan),
    "very narrow intervals": ([10, 20, 35, 50], [1, 1, 1, 1], 0, [10 - 1e-9, 20 - 1e-9, 35, 50 - 1e-6]),
    "a wide spread": ([1e-3, 1, 1e6, 1e7], [1, 1, 1, 1], [0, 0.5, 10, 0], [0, 0.7, np.nan, 5]),
}


@pytest.mark.parametrize("method", METHODS[:2])
def test_awkward_lives_give_a_fit_or_a_reason_whatever_else_is_in_the_batch(method):
    alone = [Samples.from_table(*columns) for columns in AWKWARD.values()]
    together = Samples.joined([each.grouped(np.array([item]), len(alone)) for item, each in enumerate(alone)])
    choice = best_fit(together, NAMES, method)
    table = choice.table()
    assert list(np.isfinite(table["b10"])) == list(table["problem"] == "")
    shapes = [fit(each, "weibull", method).model.shape[0] for each in alone]
    assert choice.fits[0].model.shape == pytest.approx(shapes, nan_ok=True)
    if method == "mle":
        assert list(choice.fits[0].problem[:3]) == ["too_few_failures", "no_convergence", "no_convergence"]
        assert shapes[5] == pytest.approx(fit([10, 20, 35, 50], "weibull").model.shape[0], rel=1e-4)


def test_ages_in_an_impossible_order_are_that_items_problem():
    lives = Samples(
        np.array([0, 0, 1, 1]), np.array([5.0, 8, 5, 8]), np.ones(4, bool), 2, np.array([6.0, 0, 1, 0])
    )
    assert list(fit(lives, "exponential").problem) == ["invalid_time", ""]
    with pytest.raises(ValueError, match="come after their `entry`"):
        kaplan_meier(lives)
