"""Records to work orders, failures, lifetimes and KPIs. This stages what the SQL models need from Python."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import polars as pl

from .. import models, progress
from ..kept_rows import KeptRows
from ..messages import catalogue
from ..period import Period
from ..plant.folder import Plant
from ..warehouse import Warehouse
from . import classes, clocks, inputs, item_list, item_settings, names, register_checks, texts
from .choices import Choices

# How the text of an order begins when it only goes on with a repair, in the languages that the reader knows.
_STAGE_WORDS = (
    r"^\W*(a?wait(ing)? (for |on )?(parts?|spares?|materials?)|job closed|continu(ed|ation|acion|acao)|cont'?d"
    r"|(me)?lanjut(an|kan)?|(menunggu|tunggu) (spare\w*|part|suku|material)|fortsetzung|warten auf"
    r"|esperando|(en |a )?espera de|aguardando)\b"
)
_ORDER_TABLES = ("work_orders", "internal.undated", "internal.lost_events", "parts", "loads", "set_aside")
_LIFE_TABLES = ("failures", "lifetimes", "kpis", "classes", "findings")
# What Python stages for each of the two.
_ORDER_FRAMES = ("order_texts", "part_traits")
_ITEM_FRAMES = ("observed_assets", "listed_items", "registered_readings")
# What the statements of sql/analyse and sql/reads use.
_FOR_THE_ANALYSIS = (
    *("calendar_clock", "meter_clock", "meter_readings", "log_months", "items", "item_spans"),
    *("orders_so_far", "stoppages", "losses", "lost_time", "monthly"),
    *("dated_lives", "undated_lives", "aged_lives", "lives", "first_waits"),
    *("units", "unit_spans", "failure_times"),
)


def prepare(warehouse: Warehouse, plant: Plant, cutoff: datetime = datetime.max) -> None:
    """The variables and macros that every model reads. No event from `cutoff` on is used."""
    history = plant.settings.history
    now = plant.settings.now()
    # An export knows nothing of the time after it was loaded, unless a setting says what the log covers.
    [latest] = warehouse.rows("reads/last_load")
    loaded_at = None if history.ends else latest["loaded_at"]
    exported_until = min(now, loaded_at or history.ends_at)
    warehouse.set_variables(
        now=now,
        loaded_at=loaded_at,
        has_namesakes=latest["has_namesakes"],
        cutoff=cutoff,
        exported_until=exported_until,
        observed_until=min(cutoff, exported_until),
        has_calendar=plant.settings.calendar.is_set,
        timezone=plant.settings.timezone,
        merge_gap_seconds=history.merge_gap_minutes * 60,
        finds_stages="merge_gap_minutes" not in history.model_fields_set,
        stage_words=_STAGE_WORDS,
        stated_first_month=_month_index(history.starts),
        stated_last_month=_month_index(history.ends and history.ends[:7]),
    )
    models.forget(warehouse)
    models.build(warehouse, "macros")


class _Derivation(NamedTuple):
    """The row of `internal.derivation`."""

    inputs_digest: str | None = None
    orders_digest: str | None = None
    lives_digest: str | None = None
    warnings: Sequence[str] = ()

    @classmethod
    def read(cls, warehouse: Warehouse) -> "_Derivation":
        return next((cls(**row) for row in warehouse.rows("reads/derivation")), cls())


def publish(warehouse: Warehouse, plant: Plant) -> None:
    """Bring every history table up to date."""
    logs_digest = inputs.of_logs(warehouse, plant)
    inputs_digest = inputs.digest(logs_digest, inputs.of_registers(plant))
    derivation = _Derivation.read(warehouse)
    if derivation.inputs_digest != inputs_digest:
        derivation = _derive(warehouse, plant, logs_digest, inputs_digest, derivation)
        row = pl.DataFrame([derivation._asdict()], schema_overrides={"warnings": pl.List(pl.String)})
        warehouse.publish_frame("internal.derivation", row)
    models.build(warehouse, "log_months")  # the caller chooses the period from it
    for warning in derivation.warnings:
        progress.warn(warning)


def _derive(
    warehouse: Warehouse, plant: Plant, logs_digest: str, inputs_digest: str, earlier: _Derivation
) -> _Derivation:
    """First the orders and then the lives, each only if what it is made from has changed."""
    choices = Choices.of(warehouse, plant)
    warehouse.stage_frame("messages", _note_templates())
    warehouse.stage_frame(
        "name_keys", names.with_keys(warehouse.frame("reads/names"), plant.settings.aliases)
    )
    models.build(warehouse, "judged_records")
    order_texts = texts.stage(warehouse, plant, choices)
    orders_digest = inputs.digest(logs_digest, warehouse.staged_digests(*_ORDER_FRAMES))
    if orders_digest != earlier.orders_digest:
        models.build(warehouse, *_ORDER_TABLES)

    reported_classes = warehouse.frame("reads/reported_classes")
    assets = classes.assets_with_classes(order_texts, plant, choices, reported_classes)
    warehouse.publish_frame("assets", assets)
    found = _stage_items(warehouse, plant, choices, logs_digest, orders_digest)
    warehouse.stage_frame("name_doubts", names.doubts(found))
    lives_digest = inputs.digest(
        orders_digest, assets.write_csv(), warehouse.staged_digests(*_ITEM_FRAMES, "name_doubts")
    )
    if lives_digest != earlier.lives_digest:
        models.build(warehouse, *_LIFE_TABLES)

    warnings = texts.warnings(order_texts, choices) + register_checks.warnings(plant, found)
    return _Derivation(inputs_digest, orders_digest, lives_digest, warnings)


def stage(warehouse: Warehouse, plant: Plant) -> None:
    """The history up to the cutoff, as the temporary tables that the analysis reads."""
    logs_digest = inputs.of_logs(warehouse, plant)
    orders_digest = _Derivation.read(warehouse).orders_digest
    _stage_items(warehouse, plant, Choices.of(warehouse, plant), logs_digest, orders_digest)
    models.build(warehouse, *_FOR_THE_ANALYSIS)


def _stage_items(
    warehouse: Warehouse, plant: Plant, choices: Choices, logs_digest: str, orders_digest: str | None
) -> pl.DataFrame:
    """Returns the assets and components of the history.

    A cutoff that leaves nothing out changes no kept model, so an analysis can use those of the derivation.
    """
    [reach] = warehouse.rows("reads/orders_reach")
    warehouse.set_variables(first_order_rowid=reach.pop("first_order_rowid"))
    orders_key = inputs.digest(logs_digest, orders_digest, reach)
    models.keep_under(warehouse, KeptRows.of(plant.folder, orders_key))
    models.build(warehouse, "numbered_orders", "joined_orders")

    ever_named = warehouse.frame("reads/all_items") if plant.blocks else pl.DataFrame()
    found_classes = warehouse.frame("reads/found_classes")
    found = item_list.completed(warehouse.frame("reads/items"), plant, choices, found_classes, ever_named)
    assets = item_settings.assets(found, plant)
    warehouse.stage_frame("observed_assets", assets)
    parts = warehouse.frame("reads/parts")
    warehouse.stage_frame("listed_items", item_settings.items(found, plant, choices, parts, found_classes))
    clocks.stage(warehouse, plant, assets)
    items_key = inputs.digest(orders_key, warehouse.staged_digests(*_ITEM_FRAMES))
    models.keep_under(warehouse, KeptRows.of(plant.folder, items_key))
    return found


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
