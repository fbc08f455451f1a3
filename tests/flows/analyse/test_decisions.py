"""The registers' schedules, floors, failure modes and diagrams, and what may never be relaxed."""

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from support import ITEM_LIVES, WEARS, PlantFolder, log_of

AGELESS = ITEM_LIVES["Ageless", "Part"]
# Each asset's lives, and its row of items.csv.
COLUMNS = (
    "current_interval_hours,mandatory,min_reliability,hidden,detectable_from,inspection_cost,lead_time_days"
)
CASES = {
    "Too seldom": (WEARS, "1200,,,,,,"),
    "Too often": (WEARS, "150,,,,,,"),
    "Known": (WEARS, "150,,,,,,"),
    "Just right": (WEARS, "500,,,,,,"),
    "Needless": (AGELESS, "400,,,,,,"),
    "Mandatory": (AGELESS, "400,yes,,,,,"),
    "Mandatory, often": (WEARS, "150,yes,,,,,"),
    "Mandatory, seldom": (WEARS, "1200,yes,,,,,"),
    "Guard": (AGELESS, "400,,,,,,"),
    "Unguarded": (AGELESS, ",,,,,,"),
    "Tested": (AGELESS, ",,,,,,"),
    "Rope": (WEARS, ",,,,,,"),
    "Hidden, replaced": (WEARS, "500,yes,,yes,,,"),
    "Floor": (WEARS, ",,95%,,,,"),
    "Hidden": (AGELESS, ",,,yes,,,"),
    "Inspected": (WEARS, ",,,,0.7,5,30"),
}


@pytest.fixture(scope="module")
def practice(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("practice"))
    # The assets all fail on the same days, so the months between would look like gaps in the log.
    plant.settings(
        '[history]\nstarts = "2020-11"\nends = "2024-12"\n[policy]\npreventive_cost = 100\nfailure_cost = 500'
    )
    plant.write(
        "items.csv", "\n".join([f"asset,{COLUMNS}", *(f'"{name}",{row}' for name, (_, row) in CASES.items())])
    )
    modes = [
        "Guard,Leak,Y,Y,N,8",
        "Unguarded,Burst,N,Y,N,8",
        "Unguarded,Drip,Y,N,Y,2",
        "Unguarded,Rust,Y,N,N,8",
        "Unguarded,Snap,Y,Y,N,8",
        "Tested,Burst,N,Y,N,8",
        "Tested,Rust,Y,N,N,8",
        "Rope,Snap,Y,Y,N,8",
        "Floor,Wear,Y,N,N,8",
        "Hidden,Stuck,N,N,N,8",
    ]
    plant.write("fmea.csv", "\n".join(["asset,failure_mode,evident,safety,outage,detection", *modes]))
    # Closed forms hold for a model that is given. Other advice averages over all that forty lives leave open.
    known = (f"{asset},Part,weibull,2.5,1000" for asset in ("Known", "Inspected"))
    plant.write("models.csv", "\n".join(["asset,component,distribution,shape,scale", *known]))
    plant.write("decisions.csv", 'asset,decision,decided_on\n"Mandatory, seldom",rejected,2025-01-10')
    plant.run(log_of({(f'"{name}"', "Part"): lives for name, (lives, _) in CASES.items()}))
    plant.advice = {row["asset"]: row for row in plant.dicts("from recommendations")}
    return plant


def test_a_schedule_is_shortened_lengthened_kept_or_stopped_but_protected_work_is_not_relaxed(practice):
    assert {name: (row["action"], row["direction"]) for name, row in practice.advice.items()} == {
        "Too seldom": ("replace", "shorten"),
        "Too often": ("replace", "lengthen"),
        "Known": ("replace", "lengthen"),
        "Just right": ("keep", None),
        "Needless": ("stop", None),
        "Mandatory": ("keep", None),
        "Mandatory, often": ("keep", None),
        "Mandatory, seldom": ("replace", "shorten"),
        "Guard": ("keep", None),
        "Unguarded": ("redesign", None),
        "Tested": ("find_failure", None),
        "Rope": ("replace", None),
        "Hidden, replaced": ("find_failure", None),
        "Floor": ("replace", None),
        "Hidden": ("find_failure", None),
        "Inspected": ("inspect", None),
    }
    assert "What to stop, or do less often" in " ".join(practice.pages())


def test_before_is_todays_schedule(practice):
    lives = np.random.default_rng(1).weibull(2.5, 400_000) * 1000
    today = np.where(lives < 150, 500, 100).sum() / np.minimum(lives, 150).sum()
    known, advice = practice.advice["Known"], practice.advice["Too often"]
    assert (known["cost_rate_before"], known["cost_rate_after"]) == pytest.approx(
        (today, 0.346204), rel=0.005
    )
    assert advice["cost_rate_before"] == pytest.approx(today, rel=0.05)
    assert advice["saving_share_low"] < 1 - 0.346204 / today < advice["saving_share_high"]
    assert advice["interval_low_hours"] < advice["interval_hours"] == 504 < advice["interval_high_hours"]
    assert advice["saving_per_year_low"] < advice["saving_per_year"] < advice["saving_per_year_high"]


def test_a_floor_caps_the_age_and_a_hidden_failure_is_found_in_time(practice):
    assert 0.8 * 305 < practice.advice["Floor"]["interval_hours"] <= 1000 * (-np.log(0.95)) ** 0.4 * 1.03
    assert practice.advice["Hidden"]["interval_hours"] == pytest.approx(2 * 0.02 * 900, rel=0.05)


def test_a_safety_item_is_replaced_by_its_b10_life(practice):
    assert practice.advice["Rope"]["interval_hours"] <= 1000 * (-np.log(0.9)) ** 0.4 * 1.03


@pytest.mark.slow
def test_the_schedule_has_a_test_and_a_replacement_where_an_item_needs_both(practice):
    sheet = CalamineWorkbook.from_path(practice.path / "reports/2024-12/tables.xlsx").get_sheet_by_name(
        "schedule"
    )
    jobs = {(asset, action): hours for asset, _, action, _, _, hours, *_ in sheet.to_python()}
    assert jobs["Hidden, replaced", "replace"] == 500
    assert jobs["Mandatory, seldom", "replace"] == 1200  # today's, since the advice was rejected
    for asset in ("Hidden, replaced", "Unguarded", "Tested"):
        assert jobs[asset, "find_failure"] == pytest.approx(2 * 0.02 * 900, rel=0.06)
    assert "concerns safety has no task" in practice.pages()[0]


@pytest.mark.slow
def test_a_stated_interval_that_the_log_belies_is_named(practice):
    assert "every 150 h, as stated, but the log shows otherwise" in practice.advice["Too often"]["reason"]
    assert "the log shows otherwise" not in practice.advice["Too seldom"]["reason"]
    assert "the log does not show the stated interval" in practice.pages()[0]


def test_the_logic_tree_and_each_modes_task(practice):
    assert practice.rows("select failure_mode, category, task from fmea order by source_row") == [
        ("Leak", "A", "time_directed"),
        ("Burst", "D/A", "failure_finding"),
        ("Drip", "B", "condition_directed"),
        ("Rust", "C", "run_to_failure"),
        ("Snap", "A", "redesign"),
        ("Burst", "D/A", "failure_finding"),
        ("Rust", "C", "run_to_failure"),
        ("Snap", "A", "time_directed"),
        ("Wear", "C", "time_directed"),
        ("Stuck", "D/C", "failure_finding"),
    ]


def test_spares_cover_the_lead_time(practice):
    demand, stock = practice.one("select lead_time_demand, stock from spares where stock is not null")
    every, lives = (
        practice.advice["Inspected"]["interval_hours"],
        np.random.default_rng(1).weibull(2.5, 400_000) * 1000,
    )
    seen_at = np.ceil(0.7 * lives / every) * every
    assert demand == pytest.approx(
        30 * 24 * (lives <= seen_at).sum() / np.minimum(lives, seen_at).sum(), rel=0.03
    )
    assert stock == stats.poisson.ppf(0.95, demand)
    assert practice.one("select failures_year from forecasts where asset = 'Unguarded'") == pytest.approx(
        8760 / 900, rel=0.1
    )


@pytest.mark.slow
def test_an_item_that_never_failed_in_a_system(plant):
    plant.write("items.csv", "asset,class\nPump A,Pump\nPump B,Pump\nFan,")
    blocks = '[history]\nstarts = "2021-01"\n[blocks]\nLine = { series = ["Fan", { parallel = ["Pump A", "Pump B"] }] }\n'
    plant.settings(blocks)
    plant.analyse(log_of({("Pump A", "Seal"): WEARS}))
    rows = {
        asset: rest
        for asset, *rest in plant.rows(
            "select asset, basis, reliability, operational_criticality from importance"
        )
    }
    assert (
        rows["Pump B"][:2] == rows["Pump A"][:2] == ["model", pytest.approx(np.exp(-(0.72**2.5)), abs=0.03)]
    )
    assert rows["Fan"] == ["cautious", pytest.approx(np.exp(-0.916 * 720 / (1461 * 24))), 0]
    up = plant.one("select availability_before from recommendations where asset = 'Pump A'")
    assert plant.one("select distinct availability_before from systems") == pytest.approx(1 - (1 - up) ** 2)


JUDGEMENTS = "criterion,first,second,first_over_second\n"


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        (
            "plant.toml",
            '[blocks]\nA = { series = ["B"] }\nB = { parallel = ["Pump", "A"] }',
            "blocks.B: it contains itself: A > B > A",
        ),
        (
            "plant.toml",
            '[blocks]\nA = { series = ["Pomp"] }',
            'blocks.A: "Pomp" is no block, and no asset or item of the log, models.csv or items.csv. Did you mean "Pump"?',
        ),
        (
            "plant.toml",
            '[blocks]\nA = { parallel = ["Pump", "Pump / Seal"] }',
            'blocks.A: "Pump / Seal" stands in it twice',
        ),
        ("plant.toml", '[blocks]\nA = { parallel = ["Pump"], needs = 2 }', "blocks.A: needs cannot be 2"),
        ("plant.toml", '[blocks]\nA = { paralel = ["Pump"] }', 'Did you mean "parallel"?'),
        ("plant.toml", "[allocation]\ntargets = [90]", "allocation.targets[1] cannot be 90"),
        ("plant.toml", '[policy]\nobjective = "reliability"', "Give min_reliability"),
        ("items.csv", "asset,parts_cost\nPump,-4", 'items.csv, row 2: parts_cost is "-4"'),
        (
            "items.csv",
            "asset,min_reliability\nPump,90",
            'items.csv, row 2: min_reliability is "90". It must be a share',
        ),
        (
            "fmea.csv",
            "failure_mode,severity\nLeak,11",
            'fmea.csv, row 2: severity is "11". It must be a whole number from 1 to 10.',
        ),
        (
            "fmea.csv",
            "failure_mode,safety,task\nLeak,Y,run to failure",
            "fmea.csv, row 2: a mode that concerns safety",
        ),
        ("judgements.csv", JUDGEMENTS + ",A,B,2\n,B,C,1/3", 'judgements.csv: "A" is not compared with "C"'),
        ("judgements.csv", JUDGEMENTS + ",A,B,12", 'judgements.csv, row 2: first_over_second is "12"'),
        (
            "judgements.csv",
            JUDGEMENTS + ",A,B,2\n,b,a,3",
            "judgements.csv, row 3: row 2 compares the same pair",
        ),
        (
            "decisions.csv",
            "asset,decision,decided_on\nPump,maybe,2025-01-01",
            "It must be accepted or rejected",
        ),
    ],
)
def test_bad_input_is_named_with_its_place(plant, name, content, told):
    plant.write(name, content)
    result = plant.call(
        "run", plant.write("log.csv", "asset,component,start\nPump,Seal,2025-03-14"), "--direct"
    )
    assert result.code == 2
    assert told in result.err
