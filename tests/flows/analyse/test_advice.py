"""Plants whose lives come from a known distribution, and the advice that they must get."""

import pytest
from scipy import stats

from support import ITEM_LIVES, SUBSTATION_LOG, WEARS, PlantFolder, log_of, typical

RESULT_TABLES = [
    "pareto",
    "trends",
    "fits",
    "policies",
    "recommendations",
    "before_after",
    "survival",
    "forecasts",
    "spares",
    "backtests",
    "systems",
    "importance",
]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("mixed"))
    plant.run(log_of(ITEM_LIVES))
    return plant


def test_each_kind_of_history_gets_its_action(mixed):
    assert dict(mixed.rows("select asset, action from recommendations")) == {
        "Wears": "replace",
        "Ageless": "run_to_failure",
        "Early": "investigate",
        "Worsening": "investigate",
        "Improving": "run_to_failure",
        "Regular": "collect_data",
        "Few": "collect_data",
        "Hinting": "collect_data",
        "Machine": "collect_data",
    }
    assert mixed.column(
        "select asset from recommendations where interval_hours is not null or due_on is not null"
    ) == ["Wears"]


def test_the_textbook_item_gets_the_textbook_age_rounded_to_three_weeks(mixed):
    query = "select interval_hours from policies where asset = 'Wears' and policy = 'replace'"
    assert mixed.one(query) == pytest.approx(493, rel=0.02)
    assert mixed.one("select interval_hours from recommendations where asset = 'Wears'") == 504


def test_lives_with_a_trend_are_no_sample_of_one_distribution(mixed):
    for table in (
        "fits where chosen and quantity = 'ttf'",
        "policies where policy = 'replace'",
        "before_after",
    ):
        assert not {"Worsening", "Improving"} & set(mixed.column(f"select distinct asset from {table}"))


def test_no_table_holds_a_nan_or_an_infinity(mixed):
    for table in RESULT_TABLES:
        columns = mixed.column(f"select column_name from (describe {table}) where column_type = 'DOUBLE'")
        assert (
            mixed.one(
                f"select count(*) from {table} where not ({' and '.join(f'isfinite({c})' for c in columns)})"
            )
            == 0
        )


@pytest.mark.slow
def test_the_report_of_every_kind_of_advice_reads_cleanly(mixed):
    text = " ".join(mixed.pages())
    for reason in mixed.column("select reason from recommendations where asset <> 'Few'"):
        assert reason in text
    assert not {"nan", "None", "inf", "null"} & set(text.split())


def advice_for(plant, register=None, settings=""):
    plant.settings(settings)
    if register:
        plant.write("items.csv", register)
    plant.analyse(log_of({("Pump", "Seal"): WEARS}))
    return plant.dicts("from recommendations")[0]


def test_known_costs_give_a_saving_in_money(plant):
    advice = advice_for(
        plant, "asset,component,preventive_cost,failure_cost\nPump,Seal,1000,5000", 'currency = "EUR"'
    )
    # The textbook's rates are 0.00346204 at the best age, and 5 over the mean life of 887.26 hours.
    before, after = 5000 / 887.26 * 8760 * 887.26 / 889.26, 3.46204 * 8760 * 470 / 472
    assert (advice["conditional"], advice["cost_unit"]) == (False, "currency")
    rates = dict(plant.rows("select policy, cost_rate from policies"))
    assert (rates["run_to_failure"] - rates["replace"]) * 8760 == pytest.approx(before - after, rel=0.03)
    # The stated saving allows for the models that forty lives cannot rule out, and so is a little lower.
    assert (
        advice["saving_per_year_low"]
        < advice["saving_per_year"]
        < before - after
        < advice["saving_per_year_high"]
    )
    assert "save about EUR 18,000 a year" in plant.html_pages()[0]


@pytest.mark.parametrize(
    ("register", "settings", "failure_cost", "conditional"),
    [
        ("asset,component,cost_ratio\n,,3\nPump,,4\n,Seal,6", "", 6, False),
        ("asset,component,cost_ratio,preventive_cost\npump,SEAL,7,\n,Seal,6,10", "", 70, False),
        ("component,cost_ratio\nSeal,7", "[policy]\npreventive_cost = 10\nfailure_cost = 30", 70, False),
        ("component,failure_cost\nSeal,80", "[policy]\ncost_ratio = 8", 80, True),
        (None, "[policy]\npreventive_cost = 10\nfailure_cost = 30", 30, False),
        (None, "[policy]\ncost_ratio = 9", 9, True),
    ],
)
@pytest.mark.slow
def test_the_most_specific_figure_wins(plant, register, settings, failure_cost, conditional):
    advice = advice_for(plant, register, settings)
    assert (advice["cost_rate_before"] * advice["mttf_hours"], advice["conditional"]) == (
        pytest.approx(failure_cost),
        conditional,
    )


@pytest.mark.slow
def test_the_aim_of_least_downtime(plant):
    advice = advice_for(plant, settings='[policy]\nobjective = "downtime"')
    assert (advice["action"], advice["availability_after"]) == (
        "run_to_failure",
        advice["availability_before"],
    )
    # Against repairs of two hours this is the textbook's ratio of five.
    advice = advice_for(plant, settings='[policy]\nobjective = "downtime"\npreventive_hours = 0.4')
    assert (advice["interval_hours"], advice["conditional"]) == (504, False)
    assert advice["availability_after"] == pytest.approx(1 / (1 + 0.4 * 0.00346204), rel=1e-4)


@pytest.mark.slow
def test_a_failure_no_dearer_than_a_planned_job_is_waited_for(plant):
    assert advice_for(plant, settings="[policy]\ncost_ratio = 1")["action"] == "run_to_failure"


@pytest.mark.slow
def test_a_whole_machine_gets_an_age_only_on_the_registers_word(plant):
    plant.write("items.csv", "asset,renewed_by_repair,retired\nValve,yes,\nGone,yes,2024-06-01")
    plant.analyse(log_of({(asset, ""): WEARS for asset in ("Valve", "Truck", "Gone")}))
    assert plant.rows("select asset, action from recommendations order by 1") == [
        ("Truck", "collect_data"),
        ("Valve", "replace"),
    ]


@pytest.mark.slow
def test_min_confidence_and_distributions_are_obeyed(plant):
    log = log_of({("Pump", "Seal"): typical(stats.weibull_min(1.9, scale=1000), 8)})
    settings = '[analysis]\ndistributions = ["weibull"]\n[policy]\ncost_ratio = 50\nmin_confidence = '
    for confidence, action in ((0.95, "collect_data"), (0, "replace")):
        plant.settings(f"{settings}{confidence}")
        plant.analyse(log)
        assert plant.one("select action from recommendations") == action
    assert plant.column("select distinct distribution from fits") == ["weibull"]


@pytest.mark.slow
def test_a_calendar_stretches_the_due_date(plant):
    plant.settings(
        "[calendar]\nshifts = { "
        + ", ".join(f'{day} = "00:00-12:00"' for day in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"))
        + " }"
    )
    plant.analyse(log_of({("Pump", "Seal"): WEARS * 2}))
    interval, days = plant.one("select interval_hours, due_on - date '2024-12-31' from recommendations")
    assert (interval, days) == (pytest.approx(493, rel=0.03), pytest.approx(493 / 12, abs=2))


@pytest.mark.slow
def test_histories_without_dates_are_advised_for_last_month(plant):
    intervals = "asset,time_to_failure_hours\n" + "".join(f"Bearing,{hours:.1f}\n" for hours in sorted(WEARS))
    plant.load(intervals, "intervals.csv")
    plant.load(
        "asset,component,age_hours\n" + "".join(f"Mill,Liner,{age:.1f}\n" for age in WEARS.cumsum()),
        "ages.csv",
    )
    plant.analyse()
    assert (
        plant.rows("select action, due_on, availability_after from recommendations")
        == [("replace", None, None)] * 2
    )
    assert plant.column("select interval_hours from recommendations") == [504, 504]
    assert plant.one(
        "select distinct period = strftime(current_date - interval 1 month, '%Y-%m') from recommendations"
    )
    # A sorted list of intervals is not a trend.
    assert plant.column("select distinct asset from trends") == ["Mill"]


@pytest.mark.slow
def test_a_period_uses_no_later_event_and_keeps_its_results(plant, tmp_path):
    later = ("Oktober,2006", "November,2006", "Desember,2006")
    earlier = PlantFolder(tmp_path / "earlier")
    earlier.analyse(
        "\n".join(
            line for line in SUBSTATION_LOG.read_text().splitlines() if not any(m in line for m in later)
        )
    )
    plant.analyse(SUBSTATION_LOG.read_bytes(), "2006-09")
    plant.analyse(None)
    for table in RESULT_TABLES:
        query = f"from {table} where period = '2006-09' order by all"
        assert plant.rows(query) == earlier.rows(query) != []
    assert plant.column("select distinct period from recommendations order by 1") == ["2006-09", "2006-12"]


@pytest.mark.parametrize(
    ("columns", "rows", "measure", "first"),
    [
        ("downtime (h),cost", ("9,1", "1,1", "1,1", "1,50"), "downtime", "A"),
        ("downtime (h),cost", ("9,1", ",1", ",1", "1,50"), "cost", "C"),
        ("downtime (h),cost", ("9,0", ",0", ",0", "1,50"), "failures", "B"),
    ],
)
@pytest.mark.slow
def test_the_pareto_ranks_by_the_best_measure_that_the_log_has(plant, columns, rows, measure, first):
    lines = (
        f"{asset},2025-03-{14 + day},{row}" for day, (asset, row) in enumerate(zip("ABBC", rows, strict=True))
    )
    plant.analyse("\n".join([f"asset,start,{columns}", *lines]))
    assert plant.one("select ranked_by, asset from pareto where rank = 1") == (measure, first)
    assert plant.one("select max(cumulative_share) from pareto") == 1


@pytest.mark.slow
def test_a_schedule_that_the_plant_keeps_is_not_ended_for_lack_of_evidence(plant):
    plant.load(
        "asset,component,type,start\n"
        + "".join(f"Pump,Seal,replacement,{year}-06-01\n" for year in range(2021, 2025))
        + "Pump,Seal,replacement,2024-09-01",
        "planned.csv",
    )
    plant.analyse(log_of({("Pump", "Seal"): ITEM_LIVES["Ageless", "Part"]}))
    action, reason = plant.one("select action, reason from recommendations")
    assert action == "keep"
    assert "no reason to change the planned work" in reason


@pytest.mark.slow
def test_intervals_without_dates_follow_the_calendar(plant):
    plant.settings('[calendar]\nshifts = { mon = "00:00-24:00" }')
    plant.analyse("asset,time_to_failure_hours\n" + "".join(f"Bearing,{hours:.1f}\n" for hours in WEARS))
    assert (
        "every 5 months (521 h of running)" in plant.html_pages()[0]
    )  # 493 hours, at 24 a week, are 4.7 months


@pytest.mark.slow
def test_an_old_period_uses_the_meter_reading_after_it_and_only_its_own_downtime(plant):
    plant.write("meters.csv", "asset,read_at,hours\nP1,2025-01-01,0\nP1,2025-04-11,600")
    plant.analyse(
        "asset,start,end\nP1,2025-01-01 00:00,2025-01-01 04:00\nP1,2025-01-31 20:00,2025-03-02 00:00\nP1,2025-03-20 00:00,",
        "2025-01",
    )
    assert plant.one(
        "select mean from fits where quantity = 'ttf' and distribution = 'exponential'"
    ) == pytest.approx((744 - 8) / 4)
    assert plant.one("select downtime_hours from pareto") == 8


@pytest.mark.slow
def test_advice_for_downtime_that_costs_money_says_so_and_is_no_part_of_the_saving(plant):
    settings = '[policy]\nobjective = "downtime"\npreventive_hours = 0.4\npreventive_cost = 1000\nfailure_cost = 1100'
    assert "of cost a year" in advice_for(plant, settings=settings)["reason"]
    assert "save about" not in plant.html_pages()[0]
