"""Answers beyond the plain fit. Each was recomputed with scipy; docs/validation.md says which are also published."""

import numpy as np
import polars as pl
import pytest

from support import public, shown
from wearout import analytics
from wearout.analytics import Burden, Samples, Weibull, best_replacement, fit, run_to_failure


def table(name):
    return pl.read_csv(public(f"classics/extended/{name}.csv"), infer_schema_length=None)


def late(name):
    rows = table(name)
    return Samples.from_table(rows["time"], rows["event"], rows["entry"], count=rows["count"])


def figures(model):
    return tuple(float(values) for values in model.parameters.values())


def within_a_millionth(*published):
    """For figures whose seventh digit depends on where the optimiser stopped."""
    return pytest.approx(published, rel=1e-6)


def test_relifes_transformers_and_breakers():
    lives = late("transformers")
    transformers = fit(lives, "weibull")
    assert (*figures(transformers.model), transformers.log_likelihood) == shown(
        "3.465972", "81.44324", "-1698.2428"
    )
    assert fit(lives.with_hours(lives.hours), "weibull").model.shape == shown("4.119")
    assert figures(fit(late("breakers"), "weibull").model) == within_a_millionth(3.726746, 81.14733)


def test_relifes_discounted_replacement():
    life = Weibull(3.465972, 81.44324)
    burden = Burden(3, 11)
    policy = best_replacement(life, burden, discount_rate=0.04)
    assert (policy.interval_hours, policy.rate(burden)) == shown("59.1976", "0.0350231")
    assert best_replacement(life, burden).interval_hours == shown("47.5319")


def test_nelsons_cracks_and_turbine_wheels():
    cracks, wheels = (
        fit(Samples.from_table(rows["upper"], last_working=rows["lower"], count=rows["count"]), "weibull")
        for rows in (table("cracks"), table("turbine-wheels"))
    )
    assert (*figures(cracks.model), cracks.log_likelihood) == shown("1.485367", "71.69041", "-309.66841")
    assert figures(wheels.model) == shown("2.175780", "46.77723")


def test_device_gs_two_modes_show_a_saving_that_one_weibull_misses():
    rows = table("device-g")
    lives = Samples.from_table(rows["kilocycles"], rows["mode"] != "Suspended", mode=rows["mode"])
    modes = analytics.fit_modes(lives)
    assert figures(modes.mode("Surge")) == shown("0.670993", "449.4689")
    assert figures(modes.mode("Wearout")) == shown("4.337282", "340.3842")
    burden = Burden(1, 10)
    policy = best_replacement(modes, burden)
    saving = 1 - policy.rate(burden) / run_to_failure(modes).rate(burden)
    assert (modes.mean, policy.interval_hours, 100 * saving) == shown("196.008", "205.42", "24.26")
    single = fit(lives, "weibull")
    assert (single.model.shape, best_replacement(single, burden).interval_hours) == (shown("0.927"), np.inf)


def test_the_manual_of_reliabilitys_modes_and_mixture():
    modes = analytics.fit_modes(table("unlabelled-modes")["time"])
    assert figures(modes.model) == within_a_millionth(1.894841, 55.26950, 7.975129, 38.17498)
    assert modes.log_likelihood == shown("-352.47928")
    mixture = analytics.fit_mixture(table("mixture")["time"])
    assert figures(mixture.model) == shown("0.388491", "3.911965", "8.655106", "3.821923", "38.11025")


def test_meekers_limited_population():
    rows = table("limited-population")
    lives = Samples.from_table(rows["hours"], rows["event"], count=rows["count"])
    assert figures(analytics.fit_limited_population(lives).model) == shown(
        "0.00674445", "0.495976", "28.36720"
    )


def test_proschans_air_conditioner_under_both_kinds_of_repair():
    first, second = (
        analytics.imperfect_repair(table("air-conditioner")["age_hours"], kijima=kind) for kind in (1, 2)
    )
    assert (*figures(first.model), first.log_likelihood) == shown(
        "1.197632", "84.26971", "0.134408", "-123.63466"
    )
    assert (*figures(second.model), second.log_likelihood) == shown(
        "0.827554", "50.62527", "0.275771", "-123.59638"
    )
    assert second.profile[0] == shown("-123.84830")
    assert min(second.as_good_as_new.p, second.as_bad_as_old.p) > 0.4


def test_tijmss_renewal_function():
    rows = table("renewal-function")
    ours = analytics.renewal_function(Weibull(rows["shape"], rows["scale"]), rows["t"])
    assert len(ours) == 20
    assert ours == pytest.approx(rows["recomputed"].to_list(), rel=5e-6, abs=1e-6)
    assert ours == pytest.approx(rows["published"].to_list(), rel=5e-4, abs=5e-5)


def test_the_bearing_cages_bounds_are_the_likelihood_ratios():
    rows = pl.read_csv(public("classics/bearing-cage.csv"))
    lives = Samples.from_table(rows["time_to_failure_hours"], rows["event"], count=rows["count"])
    assert tuple(fit(lives, "weibull").bounds(0.9).parameter("shape")) == shown("1.11", "3.30")
