import numpy as np
import pytest
from scipy import integrate, stats

from wearout.analytics import Exponential, Lognormal, Normal, Weibull

one = np.atleast_1d
MODELS = [
    (Weibull(one(2.5), one(100.0)), stats.weibull_min(2.5, scale=100)),
    (Weibull(one(0.7), one(100.0)), stats.weibull_min(0.7, scale=100)),
    (Lognormal(one(4.0), one(0.6)), stats.lognorm(0.6, scale=np.exp(4))),
    (Normal(one(80.0), one(50.0)), stats.norm(80, 50)),
    (Exponential(one(100.0)), stats.expon(scale=100)),
]


@pytest.mark.parametrize(("ours", "theirs"), MODELS)
def test_curves_agree_with_scipy(ours, theirs):
    ages = np.array([0.0, 1.0, 60.0, 300.0, np.inf])
    assert ours.reliability(ages[:, None]).ravel() == pytest.approx(theirs.sf(ages))
    assert ours.age_at(np.log(one(0.3))) == pytest.approx(theirs.isf(0.3))
    areas = [integrate.quad(theirs.sf, 0, age)[0] for age in ages]
    assert ours.mean_hours_until(ages[:, None]).ravel() == pytest.approx(areas)
