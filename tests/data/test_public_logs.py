"""Other people's logs, as they were published. These skip where the files are absent."""

import csv
from collections import Counter

import numpy as np
import pytest

from support import PlantFolder, public
from wearout.flows.analyse import step
from wearout.flows.ingest.asking.starter import write_starter
from wearout.flows.ingest.step import ingest_for_report

pytestmark = pytest.mark.slow


def analyse(plant, *logs):
    step.analyse(plant.path, ingest_for_report(plant.path, logs, None))


@pytest.fixture(scope="module")
def excavators(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("excavators"))
    plant.settings('[history]\ncomponents = "stated"')
    plant.write("inbox/excavators.csv", public("logs/excavators/excavators.csv").read_bytes())
    plant.analyse(None)
    return plant


def test_every_excavator_order_is_read_as_pythons_csv_reads_it(excavators):
    rows = list(csv.reader(public("logs/excavators/excavators.csv").read_text().splitlines()))[1:]
    expected = Counter(
        (day, asset, text.strip(), float(cost)) for day, asset, text, _, cost in rows if text != "won"
    )
    assert (
        Counter(excavators.rows("select started_at::date, asset, description, cost from work_orders"))
        == expected
    )
    assert excavators.rows("select source_row, code from set_aside") == [(3454, "shifted")]


def test_whole_machines_get_no_availability_and_no_replacement_age(excavators):
    query = "select asset, interval_hours, availability_before, availability_after from recommendations order by 1"
    assert excavators.rows(query) == [(asset, None, None, None) for asset in "ABCDE"]
    assert excavators.one("select count(availability), (select count(*) from policies) from kpis") == (0, 0)
    first_page = excavators.html_pages("2011-10")[0]
    assert "Availability" not in first_page
    assert "Most orders name no component" in first_page
    assert "Replace every" not in " ".join(excavators.html_pages())


def test_machines_whose_records_stop_were_not_running_without_fault(excavators):
    last_years = excavators.rows("select asset, left(max(month), 4) from kpis group by 1 order by 1")
    assert last_years == [("A", "2008"), ("B", "2005"), ("C", "2011"), ("D", "2011"), ("E", "2011")]
    assert excavators.one("select max(hours) from lifetimes") < 8760


def test_an_overlapping_excavator_export_adds_nothing(plant):
    header, *lines = public("logs/excavators/excavators.csv").read_text().splitlines()
    plant.load("\n".join([header, *(line for line in lines if line < "2008")]), "early.csv")
    plant.load("\n".join([header, *(line for line in lines if line > "2003-06")]), "late.csv")
    assert plant.one("select count(*), (select count(*) from set_aside) from work_orders") == (5484, 1)


def test_the_wind_farm_has_too_few_failures_for_a_schedule(plant):
    analyse(plant, *(public(f"logs/wind-farm/failures-{year}.csv") for year in (2016, 2017)))
    assert plant.one("select count(*), count(distinct asset) from failures") == (28, 5)
    assert "replace" not in plant.column("select action from recommendations")


def test_bursts_of_turbine_alarms_become_failures(plant):
    log = public("logs/turbine-alarms/event_data.csv")
    assert "ok (4036), maintenance (147)" in plant.refused("ingest", log)
    plant.settings('[[sources]]\nkinds = { failure = ["fault_*"], other = ["*"] }')
    plant.ok("ingest", log)
    assert plant.one("select count(*), count(*) filter (kind = 'failure') from work_orders") == (5604, 1039)
    assert plant.one("select sum(orders), count(*) < 200 from failures") == (1039, True)
    # Alarms that stayed on for months, while the turbines ran, are not months of downtime.
    left_open = set(plant.column("select source_row from findings where code = 'left_open'"))
    assert 3703 in left_open
    down = {"21": np.zeros(61 * 86_400, dtype=bool), "22": np.zeros(61 * 86_400, dtype=bool)}
    for number, row in enumerate(csv.DictReader(log.read_text().splitlines()), start=2):
        if row["stop_cat"].startswith("fault") and number not in left_open:
            on, off = (
                (np.datetime64(row[key]) - np.datetime64("2015-11-01")).astype(int)
                for key in ("time_on", "time_off")
            )
            down[row["turbine_num"]][on:off] = True
    # Short spells between the alarms of one burst also count as down.
    for turbine, hours in plant.rows("select asset, sum(downtime_hours) from kpis group by 1"):
        assert down[turbine].sum() / 3600 <= hours <= down[turbine].sum() / 3600 * 1.05


def test_the_simulated_fleets_other_replacements_are_suspensions(plant):
    plant.settings("""
        [[sources]]
        files = "PdM_failures.csv"
        columns = { component = "failure" }

        [[sources]]
        files = "PdM_maint.csv"
        kind = "replacement"
        """)
    logs = [public(f"logs/simulated-fleet/PdM_{name}.csv") for name in ("failures", "maint")]
    assert ingest_for_report(plant.path, logs, None) == "2020-12"
    assert plant.one("select count(*), count(*) filter (orders = 2) from failures") == (761, 743)
    # Every replacement of 2020 that repairs no failure ends a life.
    replacements = plant.one(
        "select count(*) from work_orders where kind = 'replacement' and year(started_at) = 2020"
    )
    assert plant.one("select count(*) from lifetimes where ended_by = 'replacement'") == replacements - 743


@pytest.mark.parametrize(
    ("name", "failure_orders", "assets", "start", "end"),
    [
        (
            "computers/lanl-1996-2005.csv",
            23_739,
            3_577,
            "Prob Started (mm/dd/yy hh:mm)",
            "Prob Fixed (mm/dd/yy hh:mm)",
        ),
        ("lifts/outages.csv", 2_889, 280, "out_of_service", "first_missed"),
    ],
    ids=["computers", "lifts"],
)
def test_logs_with_unknown_headers_are_right_after_an_unedited_init(
    plant, name, failure_orders, assets, start, end
):
    log = public(f"logs/{name}")
    write_starter(plant.path, [log])
    plant.ok("ingest", log)
    counts = "select count(*) filter (kind = 'failure'), count(distinct asset) from work_orders"
    assert plant.one(counts) == (failure_orders, assets)
    edges = "select name from readings where meaning in ('started_at', 'ended_at') order by meaning desc"
    assert plant.column(edges) == [start, end]
