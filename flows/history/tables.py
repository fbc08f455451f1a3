"""Records to work orders, failures, lifetimes and KPIs. This stages what the SQL models need from Python."""

from datetime import datetime, timedelta

import polars as pl

from .. import models, progress
from ..messages import catalogue
from ..period import Period
from ..plant.folder import Plant
from ..plant.lookup import keyed
from ..tabular import text
from ..warehouse import Warehouse
from . import calendar, items

_LONGEST_REPAIR = timedelta(days=3700)


def prepare(warehouse: Warehouse, plant: Plant, cutoff: datetime = datetime.max) -> None:
    """The variables and macros that every model reads. No event from `cutoff` on is used."""
    history, shifts, now = plant.settings.history, plant.settings.calendar, plant.settings.now()
    # An export knows nothing of the time after it was loaded, unless a setting says what the log covers.
    [latest] = warehouse.rows("reads/last_load")
    loaded_at = None if history.ends else latest["loaded_at"]
    warehouse.set_variables(
        now=now,
        loaded_at=loaded_at,
        cutoff=cutoff,
        observed_until=min(cutoff, now, loaded_at or history.ends_at),
        has_calendar=shifts.is_set,
        timezone=plant.settings.timezone,
        merge_gap_seconds=history.merge_gap_minutes * 60,
        stated_first_month=_month_index(history.starts),
        stated_last_month=_month_index(history.ends and history.ends[:7]),
    )
    models.forget(warehouse)
    models.build(warehouse, "macros")


def publish(warehouse: Warehouse, plant: Plant) -> None:
    """Derive every history table anew from the records."""
    warehouse.stage_frame("messages", _note_templates())
    names = warehouse.frame("reads/names")
    warehouse.stage_frame("name_keys", names.with_columns(key=text.name_key(pl.col("name"))))
    models.build(warehouse, "work_orders", "internal.undated", "loads", "set_aside", "internal.lost_events")
    found = _stage_items(warehouse, plant)
    warnings = items.only_modelled(plant, found)
    if not found.is_empty():
        # A failure mode's part may be what the log calls the component.
        is_part = text.name_key(pl.col("part")).is_in(found["component_key"].implode())
        for register in (
            plant.items,
            plant.meters,
            plant.models,
            plant.decisions,
            plant.fmea.filter(~is_part.fill_null(False)),
        ):
            warnings += items.unmatched(register, found)
    for warning in warnings:
        progress.warn(warning)
    warehouse.stage_frame("similar_names", items.similar_names(found))
    models.build(warehouse, "failures", "lifetimes", "kpis", "findings")


def stage(warehouse: Warehouse, plant: Plant) -> None:
    """The history up to the cutoff, as the temporary tables that the analysis reads."""
    _stage_items(warehouse, plant)
    models.build(warehouse, "lives", "monthly", "losses", "units", "failure_times")


def _stage_items(warehouse: Warehouse, plant: Plant) -> pl.DataFrame:
    """Returns the assets and components of the history."""
    ever_named = warehouse.frame("reads/all_items") if plant.blocks else pl.DataFrame()
    found = items.completed(warehouse.frame("reads/items"), plant, ever_named)
    assets, plant_items = items.assets_and_items(found, plant)
    warehouse.stage_frame("observed_assets", assets)
    warehouse.stage_frame("items", plant_items)
    _stage_clocks(warehouse, plant, assets)
    return found


def _stage_clocks(warehouse: Warehouse, plant: Plant, assets: pl.DataFrame) -> None:
    shifts = plant.settings.calendar
    if shifts.is_set:
        [reach] = warehouse.rows("reads/date_range")
        first = Period.of(reach["first_at"] or reach["last_at"]).start.date()
        warehouse.set_variables(
            **calendar.clock_variables(shifts, first, (reach["last_at"] + _LONGEST_REPAIR).date())
        )
    readings = keyed(plant.meters).drop("asset").join(assets.select("asset", "asset_key"), on="asset_key")
    warehouse.stage_frame("meter_readings", readings)
    warehouse.set_variables(has_meters=not readings.is_empty())


def _month_index(month: str | None) -> int | None:
    return None if month is None else (period := Period.parse(month)).year * 12 + period.month - 1


def _note_templates() -> pl.DataFrame:
    """The English sentences, with their fields numbered as DuckDB's `format` wants them."""
    notes = catalogue("en").sections["notes"]
    templates = [
        each.replace("{field}", "{0}").replace("{value}", "{1}").replace("{other}", "{2}")
        for each in notes.values()
    ]
    return pl.DataFrame({"code": list(notes), "template": templates})
