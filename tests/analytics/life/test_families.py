"""The registry, and the recipe for a new family."""

import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import special, stats

from wearout.analytics import Burden, Samples, best_fit, best_replacement, fit
from wearout.analytics.life.distribution import Distribution
from wearout.analytics.life.families import NAMES, PARAMETERS
from wearout.analytics.life.families.family import LocationAndSpread
from wearout.analytics.life.families.registry import REGISTRY
from wearout.analytics.life.models import parameter_names
from wearout.flows.messages import catalogue


@dataclass(frozen=True)
class Loglogistic(Distribution):
    shape: np.ndarray
    scale: np.ndarray

    def log_reliability(self, hours):
        with np.errstate(over="ignore"):
            return -np.log1p((hours / self.scale) ** self.shape)

    def log_density(self, hours):
        power = special.xlogy(self.shape - 1, hours / self.scale)
        return np.log(self.shape / self.scale) + power + 2 * self.log_reliability(hours)

    def age_at(self, log_reliability):
        return self.scale * np.expm1(-log_reliability) ** (1 / self.shape)

    def mean_hours_until(self, hours):
        a, b = 1 / self.shape, 1 - 1 / self.shape
        return self.scale * a * special.beta(a, b) * special.betainc(a, b, self.unreliability(hours))


class LoglogisticFamily(LocationAndSpread):
    model = Loglogistic

    def at(self, location, spread):
        return Loglogistic.unchecked(1 / spread, np.exp(location))


def test_a_family_needs_only_its_curves_and_its_terms(monkeypatch):
    monkeypatch.setitem(REGISTRY, "loglogistic", LoglogisticFamily())
    truth = stats.fisk(4, scale=100)
    hours = truth.ppf((np.arange(1, 61) - 0.3) / 60.4)
    lives = Samples.of(hours[hours < 180], np.full((hours >= 180).sum(), 180.0))
    choice = best_fit(lives, ["weibull", "loglogistic", "exponential"])
    assert choice.distribution == "loglogistic"
    ours = choice.fits[1]
    shape, _, scale = stats.fisk.fit(stats.CensoredData.right_censored(lives.hours, ~lives.failed), floc=0)
    assert (ours.model.shape, ours.model.scale) == (
        pytest.approx(shape, rel=1e-4),
        pytest.approx(scale, rel=1e-4),
    )
    assert fit(hours, "loglogistic", "rank-regression-x").model.shape == pytest.approx(4)
    table = ours.table()
    assert table["shape_lower"] < 4 < table["shape_upper"]
    assert table["anderson_darling_p"] > 0.5
    assert 30 < best_replacement(choice, Burden(1, 10)).interval_hours < 60
    inspected = Samples.from_table(np.ceil(hours / 25) * 25, last_working=np.floor(hours / 25) * 25, entry=10)
    assert fit(inspected, "loglogistic").model.shape == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("name", NAMES)
def test_each_family_has_its_columns_and_its_words(name):
    assert set(parameter_names(name)) <= set(PARAMETERS)
    words = catalogue("en").sections
    assert words["families"][name]
    assert all(f"{{{each}}}" in words["parameters"][name] for each in parameter_names(name))
    assert words["tests"][fit([1, 2, 4], name).goodness.name]


def test_an_unknown_family_is_an_error_everywhere():
    for call in (lambda: parameter_names("gumbel"), lambda: best_fit([1, 2], ["weibull", "gumbel"])):
        with pytest.raises(ValueError, match="'gumbel' is not one of weibull"):
            call()


def test_the_names_of_the_families_load_without_numpy():
    check = "import sys, wearout.analytics.life.families; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
