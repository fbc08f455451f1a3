"""What the clocks of the SQL models need: the shift calendar, and the readings of meters.csv."""

from datetime import timedelta

import polars as pl

from .. import models
from ..period import Period
from ..plant.folder import Plant
from ..plant.lookup import keyed
from ..plant.registers import METER_UNITS
from ..warehouse import Warehouse
from . import calendar

_LONGEST_REPAIR = timedelta(days=3700)


def stage(warehouse: Warehouse, plant: Plant, assets: pl.DataFrame) -> None:
    shifts = plant.settings.calendar
    if shifts.is_set:
        [reach] = warehouse.rows("reads/date_range")
        first = Period.of(reach["first_at"] or reach["last_at"]).start.date()
        last = (reach["last_at"] + _LONGEST_REPAIR).date()
        warehouse.set_variables(**calendar.clock_variables(shifts, first, last))
    warehouse.stage_frame("registered_readings", _registered_readings(plant, assets))
    models.build(warehouse, "meter_values")
    [meters] = warehouse.rows("reads/meters")
    warehouse.set_variables(**meters)


def _registered_readings(plant: Plant, assets: pl.DataFrame) -> pl.DataFrame:
    """One row per reading. A column `unit` speaks for the column of hours, which may be headed "Reading"."""
    lines = keyed(plant.meters).drop("asset").join(assets.select("asset", "asset_key"), on="asset_key")
    readings = lines.unpivot(
        METER_UNITS,
        index=["asset", "read_at", "unit", "file", "row"],
        variable_name="column",
        value_name="reading",
    )
    unit = pl.when(pl.col("column") == "hours").then("unit")
    return readings.drop_nulls("reading").with_columns(unit=pl.coalesce(unit, "column")).drop("column")
