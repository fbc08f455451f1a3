import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.calibration import draw_repairs
from wearout.analytics import (
    Burden,
    Kijima1,
    Kijima2,
    PowerLaw,
    Weibull,
    best_overhaul,
    imperfect_repair,
    mean_cumulative,
    power_law,
    renewal_function,
    trend,
)

STEADY = np.arange(500, 10_000, 1000.0)


def test_systems_count_only_from_their_entry():
    times = [STEADY, STEADY + 100, STEADY[5:], STEADY[5:] + 200]
    entries = [0, 0, 5000, 5000]
    assert mean_cumulative(times, 10_000, entry_hours=entries).failures[-1] == pytest.approx(10)
    assert mean_cumulative(times, 10_000).failures[-1] == pytest.approx(7.5)
    assert power_law(times, 10_000, [0] * 4, entries).expected_failures(10_000) == pytest.approx(10, rel=0.03)
    assert trend(times, 10_000, entries).laplace_u[2] == pytest.approx(0)


def test_the_variance_with_late_entry_by_its_definition():
    random = np.random.default_rng(1)
    entries = np.r_[np.zeros(10), random.uniform(0, 5, 10)]
    ends = random.uniform(6, 10, 20)
    times = [random.uniform(*span, random.integers(0, 9)) for span in zip(entries, ends, strict=True)]
    curve = mean_cumulative(times, ends, entry_hours=entries)
    counts = np.array([np.isin(curve.hours, own) for own in times])
    watched = (entries[:, None] < curve.hours) & (curve.hours <= ends[:, None])
    residuals = (watched * (counts - 1 / watched.sum(axis=0)) / watched.sum(axis=0)).cumsum(axis=1)
    error = np.sqrt((residuals**2).sum(axis=0))
    assert curve.upper == pytest.approx(
        curve.failures * np.exp(stats.norm.ppf(0.95) * error / curve.failures)
    )


def test_a_power_law_with_late_entry_agrees_with_a_general_optimiser():
    times = np.array([62.0, 75, 81, 88, 93, 97, 99])

    def loss(at):
        shape, scale = np.exp(at)
        return (
            (100 / scale) ** shape
            - (50 / scale) ** shape
            - np.log(shape / scale * (times / scale) ** (shape - 1)).sum()
        )

    best = optimize.minimize(loss, [1, 4], method="Nelder-Mead", tol=1e-10)
    ours = power_law(times, 100, entry_hours=50)
    assert np.r_[ours.shape, ours.scale, -ours.log_likelihood] == pytest.approx(
        [*np.exp(best.x), best.fun], rel=1e-5
    )
    assert np.isnan(ours.cramer_von_mises.p)


def test_an_overhaul_starts_the_age_again():
    cycle = np.array([40.0, 70, 85, 100])
    overhauled = power_law(
        [np.r_[cycle, 100 + cycle, 260], cycle], [270, 100], overhaul_times=[[100, 200, 900], []]
    )
    apart = power_law([cycle, cycle, [60], cycle], [100, 100, 70, 100], group=[0, 0, 0, 1])
    for name, values in apart.table().items():
        assert overhauled.table()[name] == pytest.approx(values, nan_ok=True), name


@pytest.mark.parametrize("kind", [Kijima1, Kijima2])
def test_kijimas_ends_are_renewal_and_the_power_law(kind):
    hours = np.array([50.0, 400.0])
    assert kind(2.5, 100, 1).expected_failures(hours) == pytest.approx(
        PowerLaw(2.5, 100).expected_failures(hours)
    )
    assert kind(2.5, 100, 0).expected_failures(hours) == pytest.approx(
        renewal_function(Weibull(2.5, 100), hours), rel=0.01
    )
    assert kind(2.5, 100, 1).expected_failures(100, 150, 50) == pytest.approx(3**2.5 - 2**2.5)


@pytest.mark.parametrize(("kijima", "truth"), [(1, Kijima1(3, 100, 0.2)), (2, Kijima2(3, 100, 0.6))])
def test_a_fleet_shows_its_kind_of_repair(kijima, truth):
    times = draw_repairs(truth, items=150, failures=12)
    ours = imperfect_repair(times, group=[0] * 150, kijima=kijima)
    for name, value in truth.parameters.items():
        assert ours.model.parameters[name] == pytest.approx(value, rel=0.12), name
    assert max(ours.as_good_as_new.p, ours.as_bad_as_old.p) < 1e-6
    assert ours.log_likelihood > imperfect_repair(times, group=[0] * 150, kijima=3 - kijima).log_likelihood
    many = draw_repairs(truth, items=5000, failures=20)
    assert truth.expected_failures(300) == pytest.approx((many.hours < 300).sum() / 5000, rel=0.02)


def test_the_likelihood_and_the_virtual_age_by_their_definition():
    times = np.array([90.0, 150, 150, 205, 240, 290, 395, 450, 490, 540])
    ours = imperfect_repair(times, 560, kijima=2, overhaul_times=[300])
    life = stats.weibull_min(ours.shape[0], scale=ours.scale[0])
    total = age = before = 0
    for at in (*np.unique([*times, 300]), 560):
        reached = age + at - before
        total += (life.logpdf if at in times else life.logsf)(reached) - life.logsf(age)
        if at < 560:
            age, before = (0 if at == 300 else ours.model.q[0] * reached), at
    assert (ours.log_likelihood, ours.virtual_age, ours.since_repair) == (
        pytest.approx(total),
        pytest.approx(age),
        20,
    )


def test_better_repairs_lengthen_the_overhaul_interval_or_end_the_need():
    burden = Burden(5, 1)
    minimal = float(best_overhaul(PowerLaw(3, 100), burden).interval_hours)
    assert best_overhaul(Kijima1(3, 100, 1), burden).interval_hours == pytest.approx(minimal, rel=1e-3)
    assert 1.5 * minimal < best_overhaul(Kijima1(3, 100, 0.3), burden).interval_hours < 6 * minimal
    assert best_overhaul(Kijima2(3, 100, 0.3), burden).interval_hours == np.inf


def test_awkward_histories_give_a_figure_or_nan():
    table = imperfect_repair([[], [1, 2, 3], [7] * 9, np.arange(1, 9), np.geomspace(1e-6, 1e6, 8)]).table()
    assert list(np.isfinite(table["shape"])[[0, 1, 2, 4]]) == [False, False, False, True]
