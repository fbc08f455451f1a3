"""The tables of forecasts, and their backtest."""

from datetime import date, timedelta

import pytest
from scipy import stats

from support import WEARS, log_of, typical

AGELESS = typical(stats.expon(scale=900))


@pytest.mark.slow
def test_the_backtest_is_what_a_run_at_the_earlier_date_forecast(plant):
    plant.settings('[history]\nstarts = "2021-11"')
    plant.analyse(
        log_of({("A", "Seal"): WEARS, ("B", "Seal"): AGELESS, ("C", "Seal"): WEARS[::-1] * 0.8}), "2024-12"
    )
    [trial] = plant.dicts("from backtests where made_on = '2024-10-01' and months = 1")
    october = "select asset from failures where strftime(failed_at, '%Y-%m') = '2024-10'"
    assert (trial["items"], trial["failures"]) == (3, len(plant.rows(october)))

    plant.analyse(None, "2024-09")
    brier, expected = plant.one(
        f"select avg((chance_month - (asset in ({october}))::int) ** 2), sum(failures_month) from forecasts where period = '2024-09'"
    )
    assert (brier, expected) == pytest.approx((trial["brier"], trial["expected_failures"]), rel=0.03)
    assert plant.one("select max(made_on) from backtests where period = '2024-09'") == "2024-09-01"

    # A repair takes two hours, and the log has no costs.
    year = {row["measure"]: row for row in plant.dicts("from plant_forecasts where period = '2024-09'")}
    assert set(year) == {"failures", "downtime_hours"}
    assert year["failures"]["low"] < 8766 * (1 / 889 + 1 / 902 + 1 / 712) < year["failures"]["high"]
    assert year["downtime_hours"]["expected"] == pytest.approx(2 * year["failures"]["expected"])


@pytest.mark.slow
def test_an_asset_that_came_late_is_forecast_from_its_own_time(plant):
    kiln = [f"Old kiln,{date(2015, 1, 10) + timedelta(days=191 * place)}\n" for place in range(20)]
    fan = [f"New fan,2024-{day}\n" for day in ("02-06", "06-03", "12-30")]
    plant.analyse("Machine,Date\n" + "".join(kiln + fan))
    assert dict(plant.rows("select asset, failures_year from forecasts")) == {
        "New fan": pytest.approx(3, abs=0.5),
        "Old kiln": pytest.approx(20 / 10, rel=0.15),
    }
    assert plant.one("select count(*) from opportunities") == 0


@pytest.mark.slow
def test_a_history_without_dates_is_forecast_by_its_model(plant):
    plant.analyse(
        "asset,component,time_to_failure_hours\n" + "".join(f"Pump,Seal,{hours}\n" for hours in WEARS)
    )
    basis, month, year = plant.one("select basis, failures_month, failures_year from forecasts")
    assert (basis, 12 * month, year) == ("long_run", pytest.approx(year), pytest.approx(8760 / 887, rel=0.05))
    for table in ("opportunities", "plant_forecasts", "backtests"):
        assert plant.one(f"select count(*) from {table}") == 0
