"""The studies' fits, trends and pools, through settings and tables. The figures were recomputed from their data with scipy."""

from contextlib import suppress

import polars as pl
import pytest

from support import ROOT, SUBSTATION_LOG, PlantFolder, public, shown

HAND_METHOD = '[analysis]\nmethod = "rank-regression-y"\nuse_suspensions = false\n'
WEIBULL_PLUS_PLUS = (
    '[analysis]\nmethod = "rank-regression-x"\nplotting_positions = "exact"\ndistributions = ["weibull"]\n'
)


def example(name):
    return (ROOT / "data" / name).read_bytes()


def copied(name, prefix):
    """An example's table, with a word before each asset's name, so that one plant can treat it in two ways."""
    table = pl.read_csv(example(name), infer_schema=False)
    return table.with_columns(asset=prefix + " " + pl.col("asset")).write_csv()


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    """One plant that holds four studies, and the valve seats if they are here."""
    plant = PlantFolder(tmp_path_factory.mktemp("studies"))
    plant.settings(HAND_METHOD + "bounds_level = 0.95")
    plant.write(
        "items.csv",
        """
        asset,component,class,method,distributions,failure_model
        Own Tank 2,,,MLE,lognormal,
        Own Tank 10,,,mle,Log-normal,
        Clearator 3,Tube settler,Tube settler,,,power-law
        Clearator 4,Tube settler,Tube settler,,,power-law
        ,Valve seat,Diesel engine,,,
        """,
    )
    plant.write("corrections.csv", example("substation/corrections.csv"))
    plant.write(f"inbox/{SUBSTATION_LOG.name}", SUBSTATION_LOG.read_bytes())
    plant.write("inbox/tanks.csv", example("fuel-depot/inbox/intervals.csv"))
    plant.write("inbox/own-tanks.csv", copied("fuel-depot/inbox/intervals.csv", "Own"))
    plant.write("inbox/water.csv", example("water-plant/inbox/failures.csv"))
    plant.write("inbox/palm-oil.csv", example("palm-oil-mill/inbox/failures.csv"))
    with suppress(pytest.skip.Exception):
        plant.write("inbox/valve-seats.csv", public("classics/valve-seats.csv").read_bytes())
    plant.analyse()
    return plant


def fits(plant, where):
    return {row["distribution"]: row for row in plant.dicts(f"from fits where {where}")}


def figures(row, names):
    return tuple(row[name] for name in names.split())


def test_the_substation_by_the_hand_method(studies):
    lives = fits(studies, "component = 'Tap Changer' and quantity = 'ttf'")
    assert tuple(
        lives[name]["index_of_fit"] for name in ("weibull", "exponential", "normal", "lognormal")
    ) == shown("0.980948", "0.951041", "0.986504", "0.992149")
    query = "select distribution, exp(mu), sigma, mean, test_statistic from fits where component = 'Tap Changer' and quantity = 'ttf' and chosen"
    assert studies.one(query) == ("lognormal", *shown("378.725", "0.27742", "393.58", "0.1012"))
    repairs = fits(studies, "component = 'Tap Changer' and quantity = 'ttr' and chosen")["weibull"]
    assert figures(repairs, "index_of_fit shape scale mean test_statistic") == shown(
        "0.938892", "2.68383", "2.35767", "2.0962", "1.0798"
    )


def test_the_fuel_depot_with_a_method_per_tank(studies):
    tank = fits(studies, "asset = 'Tank 1' and chosen")["exponential"]
    assert figures(tank, "mean test_statistic test_low test_high") == shown(
        "405.598", "7.949", "0.484", "11.143"
    )
    assert studies.rows(
        "select mu, sigma, mean from fits where asset in ('Own Tank 2', 'Own Tank 10') order by asset desc"
    ) == [
        shown("4.73526", "0.93961", "177.10"),
        shown("4.86577", "1.16184", "254.86"),
    ]
    for asset, published in {
        "Tank 1": ("0.913", "0.905", "0.938", "0.954"),
        "Tank 2": ("0.943", "0.913", "0.966", "0.957"),
        "Tank 10": ("0.950", "0.896", "0.968", "0.959"),
    }.items():
        rows = fits(studies, f"asset = '{asset}'")
        names = ("weibull", "normal", "lognormal", "exponential")
        assert tuple(rows[name]["index_of_fit"] for name in names) == shown(*published)


def test_the_water_plants_power_laws(studies):
    query = "select shape, scale, unbiased_shape, cramer_von_mises, cramer_von_mises_critical from trends where component = 'Tube settler' order by asset"
    assert studies.rows(query) == [
        (*shown("1.12856", "7920.50", "1.02597", "0.07771"), pytest.approx(0.212, abs=0.003)),
        (*shown("1.29720", "12187.02", "1.15307", "0.09302"), pytest.approx(0.210, abs=0.003)),
    ]
    [pool] = studies.dicts("from pools where pooled and class = 'Tube settler'")
    assert figures(
        pool, "equal_shapes_statistic shape shape_lower shape_upper scale constant_rate_p"
    ) == shown("0.8700", "1.19869", "0.732", "1.778", "9711.07", "0.48")
    assert studies.rows(
        "select distinct model, pool from recommendations where component = 'Tube settler'"
    ) == [("power_law", pool["pool"])]


def test_the_palm_oil_mills_trend(studies):
    assert studies.one(
        "select failures, laplace_u from trends where asset = 'Screw press' and component is null"
    ) == (
        62,
        shown("-0.8230"),
    )


@pytest.fixture(scope="module")
def power_plant(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("power"))
    plant.settings(WEIBULL_PLUS_PLUS + 'pooling = "asset"')
    classes = [
        f"{name}{block},,{name},"
        for name in ("Condenser", "Preheater 1")
        for block in ("", " (block 2)", " (block 3)")
    ]
    plant.write(
        "items.csv",
        "\n".join(["asset,component,class,distributions", *classes, "Gland steam condenser,,,weibull3"]),
    )
    plant.analyse(example("power-plant/inbox/intervals.csv"))
    return plant


def test_the_power_plants_pools(power_plant):
    query = "select class, asset, component, pooled, failures, anova_p from pools order by pool"
    assert power_plant.rows(query) == [
        ("Condenser", None, "Tube", False, 54, shown("0.013")),
        ("Preheater 1", None, "Tube", True, 7, shown("0.153")),
        ("Preheater 1", None, "Valve", True, 8, shown("0.642")),
        ("Condenser", "Condenser", None, False, 30, shown("0.001")),
        ("Preheater 1", None, None, True, 15, shown("0.798")),
    ]
    assert power_plant.one("select levene_p from pools where pool = 1") == shown("0.535")
    text = " ".join(power_plant.html_pages())
    assert "Condenser · Tube Lives 3 54 Levene p 0.53; ANOVA p 0.013" in text
    assert "The advice also uses 5 like items" in text


def test_the_power_plants_fits_are_those_of_weibull_plus_plus(power_plant):
    query = "select distinct shape, scale, log_likelihood from fits where asset like '{}%'"
    assert power_plant.one(query.format("Preheater 1")) == shown("4.1753", "21569.4", "-148.2989")
    assert power_plant.one(query.format("Deaerator")) == shown("5.8950", "9595.25", "-52.2580")
    assert power_plant.one("select location, index_of_fit from fits where asset like 'Gland%'") == shown(
        "4935", "0.99345"
    )


def test_the_condenser_tubes_three_parameters_and_the_known_means(plant):
    plant.settings(WEIBULL_PLUS_PLUS.replace("weibull", "weibull3"))
    plant.write("models.csv", copied("power-plant/models.csv", "Known"))
    plant.write("inbox/known.csv", copied("power-plant/inbox/intervals.csv", "Known"))
    plant.analyse(example("power-plant/inbox/intervals.csv"))
    tube = "component = 'Tube' and asset = '{}Condenser'"
    assert plant.one(f"select location, index_of_fit from fits where {tube.format('')}") == shown(
        "88.3", "0.99390"
    )
    assert "negative location" in plant.ok("ingest").err
    known = f"{tube.format('Known ')} or asset in ('Known Deaerator', 'Known Preheater 2')"
    assert tuple(plant.column(f"select mean from fits where {known} order by asset")) == shown(
        "2668.3", "8893.0", "12499.5"
    )


def test_the_valve_seats_as_a_class(studies):
    public("classics/valve-seats.csv")
    curve = studies.column(
        "select failures from mean_cumulative where class = 'Diesel engine' and hours / 24 in (586, 653) order by hours"
    )
    assert tuple(curve) == shown("1.014", "1.543")
