"""The table `opportunities`, its section of the report, and decisions.csv."""

from datetime import date, datetime, timedelta

import pytest

from benchmarks.planted import HABITS, PERIOD, plant_with_losses, steady_plant
from benchmarks.staged import load, log_until
from support import PlantFolder, public
from wearout.analytics.losses.opportunities import find_opportunities
from wearout.flows.opportunity_words import told
from wearout.flows.report import contents
from wearout.flows.wording import Wording

BURST = "Machine,Component,Date\n" + "".join(
    [f"Rack 1,Bay 4,2024-{day}\n" for day in ("11-19", "11-24", "11-27", "11-29", "12-04", "12-07", "12-12")]
    + [
        f"Rack 1,Bay {bay},{date(2020, 1, 14) + timedelta(days=274 * place)}\n"
        for place, bay in enumerate("1235678")
    ]
)


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    simulated = plant_with_losses(HABITS["parts, times and costs"], seed=500)
    plant = PlantFolder(simulated.write(tmp_path_factory.mktemp("planted")))
    plant.settings('currency = "USD"')
    plant.analyse(None, PERIOD)
    plant.truth = simulated.planted
    return plant


def test_planted_losses_are_found_and_sized_from_a_file(planted):
    rows = planted.dicts("from opportunities")
    errors = []
    for loss in planted.truth:
        own = [
            row
            for row in rows
            if loss.where in (row["asset"], row["class"]) and loss.kind in (row["kind"], None)
        ]
        assert loss.kind or not own
        errors += [abs(sum(row[loss.measure] for row in own) / loss.size - 1)] if own else []
    assert len(errors) >= 0.8 * sum(loss.kind is not None for loss in planted.truth)
    assert sum(errors) / len(errors) < 0.25
    assert len(rows) <= len(errors) + 2


def test_the_list_is_ranked_by_cost_and_gains_come_last(planted):
    rows = planted.rows("select direction, cost_per_year from opportunities order by rank")
    costs = [cost for direction, cost in rows if direction == "worse" and cost]
    assert costs == sorted(costs, reverse=True)
    assert [direction for direction, _ in rows] == sorted((direction for direction, _ in rows), reverse=True)


@pytest.mark.parametrize(("most_listed", "has_total"), [(100, True), (3, False)])
def test_page_one_adds_up_only_a_list_that_is_shown_whole(planted, monkeypatch, most_listed, has_total):
    monkeypatch.setitem(contents._LISTS, "opportunities", most_listed)
    assert ("they take about" in planted.html_pages()[0]) == has_total


def test_each_has_the_orders_behind_it(planted):
    assert (
        planted.one("select count(*) from opportunities anti join opportunity_orders using (period, rank)")
        == 0
    )
    orders = planted.rows("""
        select distinct orders.asset, orders.kind, orders.description
        from opportunities join opportunity_orders as orders using (period, rank)
        where next_step like 'Keep spares%'
        """)
    assert orders == [("Lathe 2", "failure", "Waiting for parts")]


@pytest.mark.slow
def test_each_is_told_in_both_languages(planted):
    for row in planted.dicts("from opportunities"):
        row["since"] = date.fromisoformat(row["since"])
        for language, unknown in (("en", "unknown"), ("id", "tidak diketahui")):
            words = told(row, Wording(language, "USD"))
            assert unknown not in words.step + words.happened + words.at_stake
            assert any(sign.isdigit() for sign in words.at_stake)
    report = " ".join(planted.html_pages())
    assert "Get a quote for a new machine" in report
    assert "Nine times in ten" in report


@pytest.mark.slow
def test_at_most_three_of_600_steady_items_get_an_action(tmp_path):
    plant = PlantFolder(steady_plant(seed=500, per_year=2).write(tmp_path))
    plant.analyse(None, PERIOD)
    actions = plant.one(
        "select count(*) from recommendations where action not in ('run_to_failure', 'collect_data')"
    )
    assert plant.one("select count(*) from recommendations") == 600
    assert actions + plant.one("select coalesce(sum(items), 0) from opportunities") <= 3


def test_a_burst_is_investigated_now_and_its_forecast_fades(plant):
    plant.analyse(BURST)
    kind, component, since, step, reason = plant.one(
        "select kind, component, since, next_step, reason from opportunities"
    )
    assert (kind, component, since) == ("burst", "Bay 4", "2024-11-19")
    assert step.startswith("Investigate now")
    assert reason.startswith("There were 7 failures in 24 days, after none in the 4.9 years before.")
    assert plant.column("select component from recommendations where action = 'investigate'") == ["Bay 4"]
    month, year = plant.one("select failures_month, failures_year from forecasts where component = 'Bay 4'")
    long_run = 7 / 5
    assert long_run < year < 12 * month < 24
    assert year < 10


def chronic_log():
    """A burner fails every two weeks until the middle of 2024, and a fan three times as often from then on."""
    cured = date(2024, 7, 1)
    days = [date(2022, 1, 3) + timedelta(days=day) for day in range(1090)]
    burner = [day for day in days[::14] if day < cured]
    fan = [day for day in days[3::18] if day < cured] + [day for day in days[::6] if day >= cured]
    return "asset,component,date\n" + "".join(
        [f"Kiln,Burner,{day}\n" for day in burner]
        + [f"Cooler,Fan,{day}\n" for day in fan]
        + [f"Kiln,Door,{day}\n" for day in days[::200]]
    )


@pytest.mark.slow
def test_decisions_are_followed_up_and_a_rejection_holds_until_the_loss_grows(plant):
    plant.analyse(chronic_log(), "2024-06")
    assert plant.column("select kind from opportunities") == ["chronic_fault"] * 2
    plant.write(
        "decisions.csv",
        """
        kind,asset,component,decision,decided_on
        Chronic fault,kiln,Burner,accepted,2024-07-01
        chronic_fault,Cooler,Fan,rejected,2024-07-01
        bad_actor,Cooler,Fan,rejected,2024-07-01
        """,
    )
    plant.analyse(None, "2024-06")
    assert plant.rows("select component, decision, is_quiet from opportunities order by rank") == [
        ("Burner", "accepted", False),
        ("Fan", "rejected", True),
    ]
    assert plant.one("select count(decision) from recommendations") == 0
    assert "1 more was rejected in decisions.csv" in " ".join(plant.html_pages())

    plant.analyse(None, "2024-12")
    happened, otherwise, verdict = plant.one(
        "select happened, otherwise, verdict from opportunity_follow_ups where period = '2024-12'"
    )
    assert (happened, otherwise, verdict) == (0, pytest.approx(184 / 14, rel=0.05), "confirmed")
    assert "change" in plant.column(
        "select kind from opportunities where period = '2024-12' and asset = 'Cooler' and not is_quiet"
    )
    assert "It has got better" in " ".join(plant.html_pages())


@pytest.mark.slow
def test_an_unknown_kind_is_refused(plant):
    plant.write("decisions.csv", "kind,asset,decision,decided_on\nbursts,Rack 1,accepted,2025-01-05")
    message = plant.call("run", plant.write("log.csv", BURST), "--direct")
    assert message.code == 2
    assert 'decisions.csv, row 2: "bursts" is no kind of opportunity. Did you mean "burst"?' in message.err


@pytest.mark.slow
def test_the_excavators_get_five_different_things_each_with_an_amount(tmp_path):
    log = log_until(tmp_path, load(tmp_path, [public("logs/excavators/excavators.csv")]))
    ranked = [each for each in find_opportunities(log.arrays).ranked if each.cost_per_year > 5000]
    things = {(each.finding.form, *log.items.row(int(each.finding.items[0]))[:2]) for each in ranked}
    assert len(things) >= 5
    assert len({form for form, *_ in things}) >= 4
    assert ("bad_actor", "D") in {thing[:2] for thing in things}


@pytest.mark.slow
def test_a_machine_that_runs_four_times_as_much_is_no_bad_actor_and_lost_production_is_priced(plant):
    """Press 1 and Press 2 both fail four times as often as the others. Only Press 1 runs that much more."""
    start = datetime(2020, 1, 1, 8)
    log = "asset,start,downtime hours,cost\n" + "".join(
        f"Press {number},{start + timedelta(days=day + number)},2,100\n"
        for number in range(1, 7)
        for day in range(0, 1815, 25 if number < 3 else 100)
    )
    readings = [
        f"Press {number},2020-01-01,0\nPress {number},2025-01-01,{40_000 if number == 1 else 10_000}\n"
        for number in range(1, 7)
    ]
    plant.write("meters.csv", "asset,read_at,hours\n" + "".join(readings))
    plant.settings("[policy]\ndowntime_cost_per_hour = 500")
    plant.analyse(log)
    asset, failures, hours, cost = plant.one(
        "select asset, failures_per_year, hours_per_year, cost_per_year from opportunities where kind = 'bad_actor'"
    )
    assert (asset, failures) == ("Press 2", pytest.approx(365 / 25 - 365 / 100, rel=0.1))
    assert (hours, cost) == pytest.approx((2 * failures, 1100 * failures))
