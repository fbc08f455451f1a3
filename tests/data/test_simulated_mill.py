"""The simulated mill's page one against what its script planted."""

import csv

import pytest
from python_calamine import CalamineWorkbook

from support import PlantFolder
from wearout.data import simulate_mill

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def mill(tmp_path_factory):
    plant = PlantFolder(tmp_path_factory.mktemp("demo") / "mill")
    plant.ok("demo", "simulated-mill", "--direct")
    plant.text = plant.pages()
    return plant


def test_the_log_is_what_the_script_makes():
    assert simulate_mill.LOG.read_text(encoding="utf-8") == simulate_mill.make_log()


def test_page_one_has_what_was_planted_with_the_burst_first(mill):
    first = mill.text[0]
    assert "simulated" in first
    assert "1 Air compressor · Oil cooler – Investigate now" in first
    assert "Stock pump (12 machines) · Mechanical seal – Replace every" in first
    assert "Chip conveyor 4 · Roller" in first
    assert "Dryer fan (8 machines) · Bearing" in first
    assert first.count("Stock pump (") == 1
    assert "Contents" in mill.text[1]


def test_page_one_says_what_its_two_sums_hold(mill):
    assert "This counts all that a failure costs" in mill.text[0]
    assert "Apart from sudden bursts of failures, they take about" in mill.text[0]


def test_each_of_the_like_items_has_its_date_further_on(mill):
    dates = " ".join(mill.text).partition("When each job is due")[2].partition("Before and after")[0]
    assert all(f"Stock pump {number}" in dates for number in range(1, 13))


def test_the_filled_in_sheet_settles_the_question(mill, plant):
    query = (
        "select distinct conditional from recommendations where component = 'Gearbox' and action = 'replace'"
    )
    assert mill.column(query) == [True]
    book = CalamineWorkbook.from_path(mill.path / "reports/2024-12/tables.xlsx")
    header, *rows = book.get_sheet_by_name("items").to_python()
    filled = [
        dict(zip(header, row, strict=True)) | {"preventive_cost": 3000, "failure_cost": 12000} for row in rows
    ]
    for name in ("plant.toml", "warehouse.duckdb"):
        plant.write(name, (mill.path / name).read_bytes())
    with (plant.path / "items.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        writer.writerows(filled)
    plant.analyse()
    assert plant.column(query) == [False]
