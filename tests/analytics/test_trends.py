import csv

import numpy as np
import pytest

from support import public
from wearout.analytics import Samples, trend


def ages(name):
    rows = list(csv.DictReader(public(name).read_text().splitlines()))
    return [float(row.get("age_hours") or row["age_days"]) for row in rows]


def test_laplace_by_hand():
    result = trend(Samples.of([[90, 70, 80], [70, 80, 90], [5], []]), np.array([100, np.nan, 10, 10]))
    by_hand = [np.sqrt(36) * (0.8 - 0.5), np.sqrt(24) * (75 / 90 - 0.5), np.nan, np.nan]
    assert result.laplace_u == pytest.approx(by_hand, nan_ok=True)
    assert result.laplace_p[0] == pytest.approx(0.07186, abs=1e-5)  # twice the normal table's tail at 1.8


def test_laplace_of_the_palm_oil_study():
    result = trend(Samples.of([ages("cases/palm-oil-mill/failures.csv")]), np.array([np.nan]))
    assert result.laplace_u[0] == pytest.approx(-0.8230, abs=5e-5)


def test_the_power_law_of_reliawikis_growth_test():
    result = trend(Samples.of([ages("classics/growth-test.csv")]), np.array([np.nan]))
    assert (result.shape[0], result.scale[0] ** -result.shape[0]) == pytest.approx((0.6142, 0.4239), abs=5e-5)


@pytest.mark.parametrize("shape", [0.7, 1, 4])
def test_lewis_robinson_keeps_its_level_however_uneven_the_lives(shape):
    """Null hypothesis: renewals. About 5% may be rejected."""
    times = np.random.default_rng(1).weibull(shape, (4000, 30)).cumsum(axis=1)
    result = trend(Samples.of(times), times[:, -1] + 0.5)
    assert (result.lewis_robinson_p < 0.05).mean() == pytest.approx(0.05, abs=0.015)


def test_equal_gaps_are_no_trend():
    result = trend(Samples.of([np.arange(1, 30) * 0.1]), np.array([2.99]))
    assert result.lewis_robinson_p[0] > 0.99


def test_failures_that_come_ever_faster_are_a_trend():
    times = np.random.default_rng(2).exponential(1, 80).cumsum() ** (1 / 3)
    result = trend(Samples.of([times]), np.array([np.nan]))
    assert result.lewis_robinson_u[0] > 2.6
    assert result.shape[0] == pytest.approx(3, rel=0.25)
