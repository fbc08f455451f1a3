"""What a run says beyond one distribution: modes, populations, a known shape, and the life that is left."""

import numpy as np
import pytest
from scipy import integrate, stats

from support import WEARS, PlantFolder, log_of, typical
from wearout.analytics import CompetingModes, LimitedPopulation, Mixture, Weibull

EVEN = (np.arange(120) + 0.5) / 120
SURGE, WEAR = stats.weibull_min(0.7, scale=900), stats.weibull_min(5, scale=600)


def lives(asset, hours, modes=None, end=np.inf):
    modes = [""] * len(hours) if modes is None else modes
    return "".join(
        f"{asset},Part,{min(life, end):.4f},{'failure' if life < end else 'suspension'},{mode}\n"
        for life, mode in zip(hours, modes, strict=True)
    )


@pytest.fixture(scope="module")
def lists(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("patterns"))
    plant.write(
        "models.csv",
        "asset,distribution,shape,scale\nShaped,weibayes,2,\nUnfailed,Weibayes,2,\nKnown,weibull,2.5,1000",
    )
    dated = log_of({("Known", "Belt"): WEARS, ("Fitted", "Belt"): np.tile(WEARS, 2)})
    plant.write("inbox/dated.csv", dated + "Other,Belt,2025-01-31 10:00:00,2025-01-31 11:00:00\n")
    surge, wear = SURGE.ppf(EVEN), typical(WEAR, 120)
    plant.analyse(
        "asset,component,time_to_failure_hours,event,failure_mode\n"
        + lives("Labelled", np.minimum(surge, wear), np.where(surge < wear, "Surge", "worn"))
        + lives("Modes", CompetingModes([Weibull(0.7, 900), Weibull(5, 600)]).quantile(EVEN))
        + lives("Batches", Mixture(0.3, Weibull(3, 80), Weibull(4, 900)).quantile(EVEN))
        + lives("Flawed", LimitedPopulation(0.25, Weibull(1.2, 60)).quantile(EVEN), end=2000)
        + lives("Plain", WEAR.ppf(EVEN))
        + lives("Skewed", stats.lognorm(0.9, scale=500).ppf(EVEN))
        + lives("Shaped", [300, 500, 500], end=400)
        + lives("Unfailed", [500, 500], end=400)
    )
    return plant


def test_each_pattern_is_found_where_it_was_planted_and_nowhere_else(lists):
    def near(value):
        return value and pytest.approx(value, rel=0.15)

    query = (
        "select asset, pattern, failure_mode, share, shape, scale from life_patterns order by asset, shape"
    )
    assert lists.rows(query) == [
        (asset, pattern, mode, near(share), near(shape), near(scale))
        for asset, pattern, mode, share, shape, scale in [
            ("Batches", "two_populations", None, 0.3, 3, 80),
            ("Batches", "two_populations", None, 0.7, 4, 900),
            ("Flawed", "limited_population", None, 0.25, 1.2, 60),
            ("Labelled", "mode", "Surge", None, 0.7, 900),
            ("Labelled", "mode", "worn", None, 5, 600),
            ("Modes", "two_modes", None, None, 0.7, 900),
            ("Modes", "two_modes", None, None, 5, 600),
        ]
    ]


def test_a_shape_without_a_scale_takes_the_scale_from_the_lives(lists):
    query = "select shape, scale from fits where method = 'known' and component = 'Part' order by asset"
    assert lists.rows(query) == [
        (2, pytest.approx(np.hypot(300, 400 * 2**0.5))),
        (2, pytest.approx(400 * 2**0.5)),
    ]


def test_the_life_that_is_left_by_a_known_model_and_by_the_plants(lists):
    truth = stats.weibull_min(2.5, scale=1000)
    for asset, close in (("Known", 1e-6), ("Fitted", 0.15)):
        [left] = lists.dicts(f"from remaining_lives where asset = '{asset}'")
        age = left["age_hours"]
        assert age == pytest.approx(32 * 24, abs=3)
        alive = truth.sf(age)
        expected = {
            "hazard": truth.pdf(age) / alive,
            "remaining_hours": integrate.quad(truth.sf, age, np.inf)[0] / alive,
            "remaining_hours_low": truth.isf(0.95 * alive) - age,
            "remaining_hours_high": truth.isf(0.05 * alive) - age,
        }
        assert {name: left[name] for name in expected} == pytest.approx(expected, rel=close), asset
        assert left["reliability_month"] == pytest.approx(truth.sf(age + 730) / alive, abs=close / 3)


@pytest.mark.slow
def test_the_report_and_explain_say_it_in_words(lists):
    text = " ".join(lists.html_pages())
    assert "Surge, 61 failures: fails early" in text
    assert "Its lives fall into two groups" in text
    assert "Life left It has run 766" in text
    assert "two_populations" in lists.ok("explain", "Batches").out
