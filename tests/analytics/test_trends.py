import numpy as np
import polars as pl
import pytest
from scipy import stats

from support import ROOT, public_rows
from wearout.analytics import Samples, trend


def ages(rows):
    return [float(row.get("age_hours") or row["age_days"]) for row in rows]


def test_laplace_by_hand():
    result = trend(Samples.of([[90, 70, 80], [70, 80, 90], [5], []]), np.array([100, np.nan, 10, 10]))
    by_hand = [np.sqrt(36) * (0.8 - 0.5), np.sqrt(24) * (75 / 90 - 0.5), np.nan, np.nan]
    assert result.laplace_u == pytest.approx(by_hand, nan_ok=True)
    assert result.laplace_p[0] == pytest.approx(0.07186, abs=1e-5)  # twice the normal table's tail at 1.8


def test_laplace_of_the_palm_oil_study():
    result = trend(
        Samples.of([ages(pl.read_csv(ROOT / "data/palm-oil-mill/inbox/failures.csv").to_dicts())]),
        np.array([np.nan]),
    )
    assert result.laplace_u[0] == pytest.approx(-0.8230, abs=5e-5)


def test_the_power_law_of_reliawikis_growth_test():
    result = trend(Samples.of([ages(public_rows("classics/growth-test.csv"))]), np.array([np.nan]))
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


def test_mil_hdbk_189_and_the_lag_one_correlation_by_hand():
    times = np.array([10.0, 30, 35, 70, 72, 90])
    result, gaps = trend(times, 100), np.diff(times) - 16
    statistic = 2 * np.log(100 / times).sum()
    assert result.mil_hdbk_chi2 == pytest.approx(statistic)
    assert result.mil_hdbk_p == pytest.approx(2 * stats.chi2.cdf(statistic, 12))
    assert result.lag1_r == pytest.approx(gaps[1:] @ gaps[:-1] / (gaps @ gaps))
    ended = 2 * np.log(90 / times).sum()  # at the last failure, which costs two degrees of freedom
    assert trend(times).mil_hdbk_p == pytest.approx(2 * stats.chi2.sf(ended, 10))


def test_a_bad_time_or_a_missing_end_is_named():
    with pytest.raises(ValueError, match=r"Item 1 has the time -2"):
        trend([[1, 2], [-2, 5]])
    with pytest.raises(ValueError, match="3 systems need 3 ends, not 2"):
        trend([[1], [2], [3]], [5, 6])
