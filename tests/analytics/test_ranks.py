import numpy as np
import pytest
from scipy import stats

from wearout.analytics import Samples, kaplan_meier
from wearout.analytics.life.ranks import plot_points


def test_johnsons_ranks_by_hand():
    """Each step is (n + 1 - the rank before) / (1 + the lives at risk)."""
    points = plot_points(Samples.of([30, 49, 82], [10, 45, 100]))
    assert points.rank == pytest.approx([7 / 6, 7 / 6 + 35 / 24, 2.625 + 4.375 / 3])


def test_kaplan_meier_and_its_bounds_agree_with_scipy():
    failures, suspensions = [[3, 5, 9, 14, 20], [2, 2, 8, 8, 11]], [[5, 7, 25], [1, 8, 30]]
    curve = kaplan_meier(Samples.of(failures, suspensions))
    for item in (0, 1):
        theirs = stats.ecdf(stats.CensoredData(failures[item], right=suspensions[item])).sf
        bounds = theirs.confidence_interval(0.9, method="log-log") if item == 0 else None
        rows = (curve.item == item) & (curve.hours != np.roll(curve.hours, -1))
        assert curve.reliability[rows] == pytest.approx(theirs.evaluate(curve.hours[rows]))
        if bounds:
            assert curve.lower[rows] == pytest.approx(bounds.low.evaluate(curve.hours[rows]))
            assert curve.upper[rows] == pytest.approx(bounds.high.evaluate(curve.hours[rows]))
