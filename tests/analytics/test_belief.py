import numpy as np
import pytest
from scipy import stats

from wearout.analytics import Samples
from wearout.analytics.modelling.posterior import believe


def test_the_draws_have_the_posterior_that_brute_force_gives():
    failures, running = np.array([310.0, 420, 455, 530, 640, 900]), 500.0
    belief = believe(Samples.of(failures, [running]), np.array([-1]), np.ones((2, 1), bool))
    scale = np.geomspace(50, 20_000, 700)[:, None]
    shape, sigma = np.geomspace(0.25, 60, 300), np.geomspace(0.02, 3, 300)
    weights, surviving = [], []
    for family, nodes, share, middle, spread in (
        (stats.weibull_min, shape, 0.8, 2.2, 0.65),
        (stats.lognorm, sigma, 0.2, 0.55, 0.65),
    ):
        model, prior = family(nodes, scale=scale), stats.t.pdf(np.log(nodes / middle) / spread, 8)
        log_likelihood = sum(model.logpdf(hours) for hours in failures) + model.logsf(running)
        weights.append(share * prior / prior.sum() * np.exp(log_likelihood))
        surviving.append(model.sf(300))
    assert belief.is_lognormal.mean() == pytest.approx(weights[1].sum() / np.sum(weights), abs=0.02)
    assert belief.life.reliability(300).mean() == pytest.approx(
        np.average(surviving, weights=weights), abs=0.008
    )


def test_a_thin_item_borrows_the_shape_of_its_class_and_keeps_its_own_scale():
    regular = stats.weibull_min(6).ppf((np.arange(30) + 0.5) / 30)
    lives = Samples.of([[800, 1000, 1200], regular * 100, regular * 5000])
    alone, together = (believe(lives, np.full(3, group), np.ones((2, 3), bool)) for group in (-1, 0))
    assert np.std(together.spread[:, 0]) < np.std(alone.spread[:, 0]) * 0.8
    assert np.exp(np.median(together.location[:, 0])) == pytest.approx(1050, rel=0.1)
