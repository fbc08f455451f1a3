import numpy as np
import polars as pl
import pytest
from scipy import optimize

from support import ROOT, public_rows, shown
from wearout.analytics import mean_cumulative, power_law


def histories(rows):
    times, ends = {}, {}
    for row in rows:
        age = float(row.get("age_hours") or row["age_days"])
        times.setdefault(row["asset"], []).extend([age] * (row["event"] == "failure"))
        ends[row["asset"]] = max(ends.get(row["asset"], 0), age)
    return list(times.values()), list(ends.values())


def test_the_water_plants_two_clearators_together():
    """Utomo (2019), recomputed."""
    rows = pl.read_csv(ROOT / "data/water-plant/inbox/failures.csv").to_dicts()
    fit = power_law(*histories(rows), group=[0, 0])
    shapes = fit.equal_shapes
    assert (shapes.statistic[0], shapes.low[0], shapes.high[0]) == shown("0.8700", "0.3955", "2.4262")
    assert (fit.model.shape[0], fit.model.scale[0], fit.constant_rate.p[0]) == shown(
        "1.19869", "9711.07", "0.48"
    )
    assert tuple(np.ravel(fit.bounds(0.95).shape)) == shown("0.732", "1.778")
    assert tuple(fit.model.rate([50, 6350])) == shown("4.333e-5", "1.1344e-4")


def test_a_joint_fit_with_unequal_ends_is_scipys_maximum():
    times, ends = [[5.0, 40, 62, 90], [30.0, 33], [], [10.0, 120, 150, 190]], np.array([100.0, 45, 60, 190])
    ages = np.concatenate(times)

    def loss(logs):
        shape, scale = np.exp(logs)
        return ((ends / scale) ** shape).sum() - np.log(shape / scale * (ages / scale) ** (shape - 1)).sum()

    best = optimize.fmin(loss, [0, 3], xtol=1e-10, ftol=1e-13, disp=0)
    model = power_law(times, ends, [0] * 4).model
    assert (model.shape[0], model.scale[0]) == pytest.approx(np.exp(best), rel=1e-6)


def test_systems_that_differ_are_told_apart():
    steady = np.arange(1, 40) / 40
    fit = power_law([steady, steady, steady ** (1 / 4), steady, steady[::5]], 1, [0, 0, 0, 1, 1])
    assert list(fit.equal_shapes.p < 0.001) == [True, False]
    assert list(fit.equal_rates.p < 0.001) == [False, True]


def test_a_burst_of_failures_is_no_power_law():
    assert power_law(np.linspace(40, 50, 30), 100).cramer_von_mises.p < 0.001


def test_awkward_histories_give_a_figure_or_nan():
    times = [[], [5], [0, 0, 3], [7, 7, 7], [9.999, 10], [1e-9, 1e9]]
    fit = power_law(times, [10, 10, 10, np.nan, np.nan, np.nan])
    assert list(np.isfinite(fit.model.shape)) == [False, False, False, False, True, True]
    assert list(np.isfinite(fit.bounds().shape.upper)) == list(np.isfinite(fit.model.shape))
    assert mean_cumulative(times, [10, 10, 10, 10, 10, 1e9]).failures[-1] > 0


def test_the_valve_seats_mean_cumulative_function():
    """Nelson's data via Meeker and Escobar; the standard error is from the definition, engine by engine."""
    times, ends = histories(public_rows("classics/valve-seats.csv"))
    curve = mean_cumulative(times, ends, level=0.95)
    assert tuple(curve.failures[np.isin(curve.hours, (586, 653))]) == shown("1.014", "1.543")
    counts = np.array([[own.count(age) for age in curve.hours] for own in times])
    watched = np.array(ends)[:, None] >= curve.hours
    residuals = (watched * (counts - counts.sum(axis=0) / watched.sum(axis=0)) / watched.sum(axis=0)).cumsum(
        axis=1
    )
    error = np.sqrt((residuals**2).sum(axis=0))
    assert curve.upper == pytest.approx(curve.failures * np.exp(1.959964 * error / curve.failures))
    assert list(curve.systems) == list(watched.sum(axis=0))
