"""Reads the staged history into the arrays that the opportunities and the forecasts take."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ....analytics.losses.blank_ends import without_blank_ends
from ....analytics.losses.log import DAYS_APART, NONE, Assets, Failures, Items, Jobs, Log, Spans
from ....analytics.losses.plain import first_days, months_covering
from ....analytics.losses.prices import Prices, cost_of
from ....analytics.numerics.arrays import FloatArray, IntArray, take
from ...period import Period
from ...plant import lookup
from ...plant.folder import Plant
from ...tabular import text
from ...warehouse import Warehouse
from ..batches import floats, marks

_RATES = ["labour_cost_per_hour", "downtime_cost_per_hour"]
_POLICY_FIELDS = ["failure_cost", "preventive_cost", "parts_cost", *_RATES, "mandatory"]
# In English, Indonesian, German, Spanish, Portuguese and French.
_WAITING_WORDS = (
    r"\b(a?wait|no spare|no stock|out of stock|on order|back ?order|(me)?nunggu|tunggu|inden|stok (kosong|habis)"
    r"|warte|esper|sin repuesto|aguard|attente)"
)
_LEAST_USE = 0.02  # a failure in a month without running must not give an endless rate
_MONTHS_TO_1970 = 1970 * 12


@dataclass(frozen=True)
class PlantLog:
    """The arrays, and the names and orders behind their numbers."""

    arrays: Log
    items: pl.DataFrame  # asset, component, class and their keys, by item
    modes: list[str]
    failure_orders: IntArray  # the row in work_orders of each failure's first order
    job_orders: IntArray


def read_log(draft: Warehouse, plant: Plant, period: Period) -> PlantLog:
    items = _with_register(draft.frame("reads/log_items"), plant)
    span_rows = draft.frame("reads/log_spans")
    spans = Spans(_ids(span_rows["item_id"]), floats(span_rows["from_day"]), floats(span_rows["to_day"]))
    failures = _by_time(draft.frame("reads/log_failures"), "item_id")
    waiting = draft.frame("reads/log_waiting_orders", waiting_words=_WAITING_WORDS)
    failures = _with_waiting(failures, waiting)
    jobs = draft.frame("reads/log_jobs").filter(pl.col("asset_id").is_in(items["asset_id"].implode()))
    jobs = _by_time(jobs, "asset_id")
    modes = failures["failure_mode"].drop_nulls().unique().sort().to_list()
    months = _months(spans, period)
    assets = _assets(items, plant)
    arrays = Log(
        items=_items(items),
        assets=assets,
        spans=spans,
        failures=_failures(failures, items, modes),
        jobs=_jobs(jobs, items),
        month_edges=first_days(months),
        use=_use(draft.frame("reads/log_use"), months[:-1], len(assets.replacement_cost)),
    )
    names = items.select("asset", "component", "class", *lookup.KEYS, "class_key")
    return PlantLog(
        without_blank_ends(arrays), names, modes, _ids(failures["order_row"]), _ids(jobs["order_row"])
    )


def _with_register(items: pl.DataFrame, plant: Plant) -> pl.DataFrame:
    items = lookup.with_fields(lookup.keyed(items), plant.items, _POLICY_FIELDS)
    return items.with_columns(
        *(
            pl.col(name).fill_null(pl.lit(getattr(plant.settings.policy, name), items.schema[name]))
            for name in _POLICY_FIELDS
        ),
        class_key=text.name_key(pl.col("class")),
    )


def _items(items: pl.DataFrame) -> Items:
    return Items(
        asset=_ids(items["asset_id"]),
        component=_ids(items["component_key"].rank("dense") - 1),
        like_class=_ids(items["class_key"].rank("dense") - 1),
        is_single_part=marks(items["is_single_part"]),
        is_many_parts=marks(items["is_many_parts"]),
        is_mandatory=marks(items["mandatory"]),
        downtime_cost_per_hour=floats(items["downtime_cost_per_hour"]),
        known_from_day=floats(items["named_day"]),
    )


def _assets(items: pl.DataFrame, plant: Plant) -> Assets:
    """An asset that has only planned work has no item, and so no figures."""
    numbers = pl.DataFrame({"asset_id": np.arange(_ids(items["asset_id"]).max(initial=NONE) + 1)})
    firsts = items.unique("asset_id").select(
        pl.col("asset_id").cast(pl.Int64), "asset_key", "asset_in_service_day"
    )
    assets = numbers.join(firsts, on="asset_id", how="left", maintain_order="left")
    whole = assets.with_columns(component_key=pl.lit(None, pl.String))
    whole = lookup.with_fields(whole, plant.items, ["replacement_cost"])
    return Assets(floats(whole["replacement_cost"]), floats(whole["asset_in_service_day"]))


def _with_waiting(failures: pl.DataFrame, orders: pl.DataFrame) -> pl.DataFrame:
    """An order that speaks of waiting marks its failure. Where it is one stage of several, all of it was waiting."""
    hours = np.zeros(failures.height)
    if failures.height:
        item = _ids(failures["item_id"])
        keys = _ids(orders["item_id"]) * DAYS_APART + floats(orders["day"])
        failure = np.searchsorted(item * DAYS_APART + floats(failures["day"]), keys, side="right") - 1
        is_its_own = item[failure] == _ids(orders["item_id"])
        is_its_own &= (failure >= 0) & (floats(orders["day"]) <= floats(failures["restored_day"])[failure])
        np.add.at(hours, failure[is_its_own], floats(orders["downtime_hours"])[is_its_own])
    waited = pl.lit(pl.Series(hours))
    return failures.with_columns(
        says_waiting=waited > 0,
        waiting_hours=pl.when(pl.col("orders") > 1).then(pl.col("waiting_hours").fill_null(0) + waited),
    )


def _failures(rows: pl.DataFrame, items: pl.DataFrame, modes: list[str]) -> Failures:
    item = _ids(rows["item_id"])
    down_hours = floats(rows["down_hours"])
    prices = Prices(*(floats(items[name]) for name in ("failure_cost", "parts_cost", *_RATES)))
    return Failures(
        item=item,
        day=floats(rows["day"]),
        is_timed=marks(rows["is_timed"]),
        restored_day=floats(rows["restored_day"]),
        down_hours=down_hours,
        waiting_hours=floats(rows["waiting_hours"]),
        says_waiting=marks(rows["says_waiting"]),
        cost=cost_of(floats(rows["cost"]), down_hours, take(prices, item)),
        mode=_ids(rows["failure_mode"].cast(pl.Enum(modes)).to_physical()),
    )


def _jobs(rows: pl.DataFrame, items: pl.DataFrame) -> Jobs:
    item = _ids(rows["item_id"])
    is_replacement = marks(rows["is_replacement"])
    down_hours = floats(rows["down_hours"])
    # A job on the whole asset loses production at the price of the asset's first item.
    first_item = np.searchsorted(_ids(items["asset_id"]), _ids(rows["asset_id"]))
    priced_as = np.where(item == NONE, first_item, item)
    stated = Prices(*(floats(items[name]) for name in ("preventive_cost", "parts_cost", *_RATES)))
    stated = take(stated, priced_as)
    prices = Prices(
        whole_cost=np.where(is_replacement, stated.whole_cost, np.nan),
        parts_cost=np.where(is_replacement, stated.parts_cost, np.nan),
        labour_cost_per_hour=stated.labour_cost_per_hour,
        downtime_cost_per_hour=stated.downtime_cost_per_hour,
    )
    return Jobs(
        asset=_ids(rows["asset_id"]),
        item=item,
        day=floats(rows["day"]),
        end_day=floats(rows["end_day"]),
        is_service=marks(rows["is_service"]),
        is_replacement=is_replacement,
        down_hours=down_hours,
        cost=cost_of(floats(rows["cost"]), down_hours, prices),
    )


def _months(spans: Spans, period: Period) -> IntArray:
    """Those that were watched, or the period where the history has no dates."""
    if len(spans.item):
        return months_covering(spans.from_day.min(), spans.to_day.max())
    return np.datetime64(period.start, "M").astype(np.int64) + np.arange(2)


def _use(rows: pl.DataFrame, months: IntArray, assets: int) -> FloatArray:
    use = np.ones((assets, len(months)))
    asset = _ids(rows["asset_id"])
    month = _ids(rows["month"]) - _MONTHS_TO_1970 - months[0]
    is_kept = (asset < assets) & (month >= 0) & (month < len(months))
    use[asset[is_kept], month[is_kept]] = np.maximum(floats(rows["use"]), _LEAST_USE)[is_kept]
    return use


def _by_time(rows: pl.DataFrame, owner: str) -> pl.DataFrame:
    return rows[np.argsort(_ids(rows[owner]) * DAYS_APART + floats(rows["day"]))]


def _ids(column: pl.Series) -> IntArray:
    return column.cast(pl.Int64).fill_null(NONE).to_numpy()
