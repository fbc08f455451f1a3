"""Which model an item gets: its own fit, its class's, a known one, or the power law."""

import numpy as np
import pytest

from support import ITEM_LIVES, WEARS, log_of
from wearout.analytics.outcomes import curves

PUMPS = {(f"Pump {index}", "Seal"): WEARS[index::10] for index in range(10)}
MODELS = "asset,component,distribution,shape,scale,mu,sigma,location,time_unit\n"


@pytest.mark.slow
def test_like_items_with_too_few_lives_each_are_advised_together(plant):
    plant.settings('[analysis]\nclasses = "stated"')
    plant.analyse(log_of({name: lives[:2] for name, lives in PUMPS.items()}))
    assert plant.column("select distinct action from recommendations") == ["collect_data"]
    plant.settings('[history]\nstarts = "2024-01"')
    plant.write("items.csv", "asset,class\n,Pump")
    plant.ok("unload", "log.csv")
    plant.analyse(log_of(PUMPS))
    assert plant.one("select items, failures, decided_by, pooled from pools where quantity = 'ttf'") == (
        10,
        40,
        "log_rank",
        True,
    )
    assert plant.one("select distinct action, interval_hours from recommendations") == (
        "replace",
        504,
    )
    assert (
        plant.one("select count(*) from pool_members join pools using (period, pool) where quantity = 'ttf'")
        == 10
    )


@pytest.mark.slow
def test_items_that_differ_or_are_told_to_stay_apart_keep_their_own_fits(plant):
    plant.write("items.csv", "asset,class,pooling\nA,Pump,\nB,pump,\nC,Fan,\nD,Fan,none")
    plant.analyse(
        log_of({("A", "Seal"): WEARS, ("B", "Seal"): WEARS / 3, ("C", "Seal"): WEARS, ("D", "Seal"): WEARS})
    )
    assert plant.rows("select class, pooled from pools where quantity = 'ttf'") == [("Pump", False)]
    assert plant.rows("select distinct observed, pool from fits where quantity = 'ttf'") == [(40, None)]


@pytest.mark.slow
def test_an_asset_on_which_the_component_never_failed_counts_as_a_suspension(plant):
    plant.write("items.csv", "asset,class\n,Pump")
    ages = "".join(f"P{index},Seal,{age},failure\n" for index, age in enumerate((400, 500, 600, 700)))
    plant.analyse(f"asset,component,age_hours,event\n{ages}P9,,800,end")
    query = "select distinct scale from fits where distribution = 'exponential' and component = 'Seal'"
    assert plant.one(query) == pytest.approx((400 + 500 + 600 + 700 + 800) / 4)


@pytest.mark.slow
def test_an_item_that_outlasts_its_class_is_not_given_its_advice(plant):
    plant.write("items.csv", "asset,class\n,Pump")
    checks = "".join(
        f"Sound,,{year}-{month:02}-15,inspection\n" for year in range(2020, 2025) for month in range(1, 13)
    )
    plant.load("asset,component,start,type\n" + checks, "checks.csv")
    plant.analyse(log_of({("Worn", "Seal"): WEARS}))
    assert plant.rows("select asset, component, action from recommendations order by 1") == [
        ("Sound", "Seal", "collect_data"),
        ("Worn", "Seal", "replace"),
    ]


@pytest.mark.slow
def test_a_trend_sends_an_item_to_the_power_law_unless_a_setting_says_otherwise(plant):
    rising = ITEM_LIVES["Worsening", "Part"]
    plant.write("items.csv", "asset,failure_model\nForced life,life\nForced process,Power law")
    plant.analyse(
        log_of({("Auto", "Part"): rising, ("Forced life", "Part"): rising, ("Forced process", "Part"): WEARS})
    )
    assert plant.rows("select model, action from recommendations order by asset") == [
        ("power_law", "investigate"),
        ("life", "replace"),
        ("power_law", "run_to_failure"),
    ]
    assert "a trend, and the model ignores that" in plant.one(
        "select reason from recommendations where model = 'life'"
    )
    assert plant.column("select asset from fits where chosen and quantity = 'ttf'") == ["Forced life"]
    assert "Failures a year, at today's rate" in " ".join(plant.html_pages())


@pytest.mark.slow
def test_intervals_are_a_history_in_time_only_when_the_power_law_is_asked_for(plant):
    plant.settings('[analysis]\nfailure_model = "power-law"')
    plant.analyse("asset,time_to_failure_hours\nPress,50\nPress,30\nPress,20")
    assert plant.one("select shape from trends") == pytest.approx(3 / np.log(100 / 50 * 100 / 80))


@pytest.mark.slow
def test_a_known_model_needs_no_log(plant):
    plant.write("models.csv", MODELS + "Pump,Seal,Weibull,2.500,1000,,,,")
    plant.run()
    query = "select model, action, evidence, interval_hours, cost_rate_after from recommendations"
    assert plant.one(query) == ("known", "replace", "weak", 504, pytest.approx(0.00346204, rel=1e-3))
    assert plant.one(
        "select interval_hours, cost_rate from policies where policy = 'replace'"
    ) == pytest.approx((493.047, 0.00346204))
    assert "uses the model in models.csv" in plant.pages()[0]


@pytest.mark.slow
def test_known_models_are_kept_in_hours(plant):
    rows = [
        "A,,lognormal,,,2,0.5,,days",
        "B,,normal,,,10,2,,weeks",
        "C,,exponential,,2,,,1,years",
        "D,,gamma,3,60,,,,min",
    ]
    plant.write("models.csv", MODELS + "\n".join(rows))
    plant.analyse()
    assert plant.column("select mean from fits order by asset") == pytest.approx(
        [24 * np.exp(2.125), 1680, 3 * 8760, 3]
    )


@pytest.mark.slow
def test_a_known_model_is_held_against_the_log(plant):
    plant.write(
        "models.csv",
        MODELS + "Right,,weibull,2.5,1000,,,,\nWrong,,weibull,2.5,1000,,,,days\nRihgt,,weibull,2,9,,,,",
    )
    told = plant.load(log_of({("Right", "Seal"): WEARS, ("Wrong", "Seal"): WEARS})).err
    plant.analyse()
    assert 'the log has no failure of "Rihgt" (row 4)' in told
    assert plant.rows(
        "select method, test_p < 0.01 from fits where quantity = 'ttf' and observed > 0 order by asset"
    ) == [
        ("known", False),
        ("known", True),
    ]
    assert plant.column("select evidence from recommendations where component = 'Seal' order by asset") == [
        "moderate",
        "weak",
    ]
    assert "The log contradicts 1 of the models in models.csv" in plant.html_pages()[0]


@pytest.mark.slow
def test_a_known_repair_model_gives_the_availability(plant):
    plant.write(
        "models.csv", "component,quantity,distribution,mean\nSeal,ttr,exponential,10\nSeal,,exponential,990"
    )
    plant.analyse(log_of({("Pump", "Seal"): WEARS}))
    assert plant.one("select mttr_hours, availability_before from recommendations") == pytest.approx(
        (10, 0.99)
    )


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("P,,wiebull,2,9,,,,", 'row 2: distribution is "wiebull". It must be weibull, lognormal'),
        ("P,,weibull,2,,,,,", "row 2: a weibull model needs shape and scale. Fill in scale."),
        ("P,,weibull,-2,9,,,,", 'row 2: shape is "-2"'),
        ("P,,lognormal,,,5,1,30,", "row 2: a lognormal model has mu and sigma only. Empty location"),
        ("P,,lognormal,,,1200,300,,", "row 2: a lognormal's mu and sigma are those of ln(time)"),
        ("P,,normal,,,-5,1,,", "row 2: this model has most lives end before they begin"),
        ("P,,weibull,2,9,,,,km", 'row 2: time_unit is "km"'),
        ("P,,weibull,2,9,,,,\np,,gamma,2,9,,,,", "row 3: row 2 is about the same item"),
    ],
)
def test_a_bad_model_is_named_with_its_row(plant, rows, told):
    plant.write("models.csv", MODELS + rows)
    assert f"models.csv, {told}" in plant.refused("run", "--direct")


@pytest.mark.parametrize("method", ["mle", "rank-regression-y"])
@pytest.mark.slow
def test_no_awkward_sample_stops_a_run(plant, method):
    samples = {
        "Equal": ([10, 10, 10, 10], []),
        "Above": ([13760], [13467, 12011, 7798, 7928]),
        "Censored": ([1, 2, 3, 4, 5], [6] * 100),
        "Ties": ([2] + [8] * 9 + [9] * 5 + [20] * 10, [20] * 75),
        "Two": ([5, 9], []),
        "None": ([], [5, 6]),
        "Zero": ([0, -1, 3, 4], []),
        "Tiny": ([1e-6, 2e-6, 5e-6, 7e-6], []),
        "Huge": ([1e9, 2e9, 5e9, 7e9], []),
        "Straight": ([500, 600, 700, 800], []),
    }
    events = ("failure", "suspension")
    rows = [
        f"{name},{hours:.7f},{event}"
        for name, both in samples.items()
        for event, times in zip(events, both, strict=True)
        for hours in times
    ]
    families = '["weibull", "lognormal", "normal", "exponential", "weibull3", "exponential2", "gamma"]'
    plant.settings(
        f'[analysis]\nmethod = "{method}"\ndistributions = {families}\n[policy]\nmin_confidence = 0'
    )
    plant.analyse("\n".join(["asset,time_to_failure_hours,event", *rows]))
    assert plant.one("select count(*), count(*) filter (mean is null = (problem is null)) from fits") == (
        70,
        0,
    )
    assert not {"nan", "inf", "null"} & set(" ".join(plant.html_pages()).split())


@pytest.mark.slow
def test_the_pareto_by_each_measure_and_the_jack_knife(plant):
    plant.settings('[analysis]\nrank_by = "cost"')
    rows = ["A,1,9,1", "B,2,1,1", "B,3,1,1", "B,4,1,1", "C,5,2,50"]
    plant.analyse(
        "asset,start,downtime (h),cost\n" + "\n".join(row.replace(",", ",2025-03-1", 1) for row in rows)
    )
    query = "select asset, rank, downtime_rank, failures_rank, cost_rank, jack_knife from pareto order by 1"
    assert plant.rows(query) == [
        ("A", 3, 1, 2, 3, "acute"),
        ("B", 2, 2, 1, 2, "chronic"),
        ("C", 1, 3, 3, 1, "minor"),
    ]
    assert "Often, or for long?" in " ".join(plant.html_pages())


@pytest.mark.slow
def test_a_long_history_keeps_its_first_and_last_failure_in_survival(plant, monkeypatch):
    monkeypatch.setattr(curves, "_MOST_POINTS", 10)
    plant.analyse("asset,time_to_failure_hours\n" + "".join(f"P,{hours}\n" for hours in range(1, 51)))
    rows = plant.rows("select hours, reliability from survival order by 1")
    assert (len(rows), rows[0][0], rows[-1][0]) == (10, 1, 50)
    assert [reliability for _, reliability in rows] == pytest.approx([1 - hours / 50 for hours, _ in rows])
