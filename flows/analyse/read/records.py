"""Everything that an analysis reads, read once."""

from dataclasses import dataclass

import polars as pl

from ....analytics.advice.due_dates import Calendar
from ....analytics.modelling.known_shapes import with_fitted_scales
from ....analytics.plant.earlier import Decided, Previous
from ....analytics.plant.history import Facts, FailureTimes, History, Items, Lives, Methods
from ....analytics.plant.register import Demands, FailureModes, Prices, Register
from ...period import Period
from ...plant import lookup
from ...plant.diagram import label
from ...plant.folder import Plant
from ...warehouse import Warehouse
from ..batches import floats, lives_of, marks, record, samples
from .diagram import Diagram
from .modes import read_modes
from .service import read_service
from .settings import known_models, with_settings

_NAMES = ["asset", "component"]


@dataclass(frozen=True)
class Names:
    """The analytics know items by their numbers. These frames have the words, in the same order."""

    items: pl.DataFrame  # item_id, asset, component, component_key, class and label
    units: pl.DataFrame
    modes: pl.DataFrame  # the rows of fmea.csv

    @property
    def of_items(self) -> pl.DataFrame:
        return self.items.select(_NAMES)


@dataclass(frozen=True)
class Records:
    names: Names
    history: History
    register: Register
    previous: Previous
    decided: Decided
    calendar: Calendar
    diagram: Diagram


def read_records(draft: Warehouse, plant: Plant, period: Period) -> Records:
    items = with_settings(draft.frame("analyse/item_facts", period=str(period)), plant)
    items = items.with_columns(
        label=label(pl.col("asset"), pl.col("component")),
        like_class=pl.coalesce("class", "asset_class"),
    )
    units = draft.frame("analyse/units")
    modes = read_modes(plant.fmea, items, draft)
    policy = plant.settings.policy
    register = Register(
        prices=record(Prices, items),
        demands=record(Demands, items),
        modes=record(FailureModes, modes, item=floats(modes["item_id"])),
        assumed_ratio=policy.cost_ratio,
        min_confidence=policy.min_confidence,
        discount_rate_per_year=policy.discount_rate,
    )
    previous = draft.frame("analyse/previous_advice", period=str(period))
    return Records(
        Names(
            items.select("item_id", *_NAMES, "component_key", "class", "like_class", "label"),
            units.select(_NAMES),
            modes,
        ),
        _history(draft, plant, items, units),
        register,
        record(Previous, _by_name(items, previous)),
        _decided(draft, plant, period, items),
        Calendar(period.end.date(), plant.settings.calendar.shutdowns),
        Diagram(plant.blocks, items),
    )


def _history(draft: Warehouse, plant: Plant, items: pl.DataFrame, units: pl.DataFrame) -> History:
    numbers = items.select(
        "has_own_unit",
        "is_passed_over",
        "is_many_parts",
        asset=_number("asset"),
        component=_number("component_key"),
        stated_class=_number("class"),
        like_class=_number("like_class"),
        unit=_by_name(items, units)["unit_id"],
    )
    which = record(Items, numbers)
    rows = draft.frame("analyse/lives")
    lives = lives_of(rows, items.height)
    repairs = samples(draft.frame("analyse/repairs"), items.height)
    failure_times = samples(draft.frame("analyse/failure_times"), units.height)
    return History(
        items=which,
        facts=record(Facts, items),
        methods=record(Methods, items),
        lives=Lives(lives, marks(rows["is_replaced"])),
        repairs=repairs,
        units=FailureTimes(failure_times, floats(units["end_hours"]), read_service(draft, units.height)),
        known_lives=with_fitted_scales(known_models(items, plant, "ttf"), lives, which),
        known_repairs=with_fitted_scales(known_models(items, plant, "ttr"), repairs, which),
        test_level=plant.settings.analysis.test_level,
        bounds_level=plant.settings.analysis.bounds_level,
    )


def _decided(draft: Warehouse, plant: Plant, period: Period, items: pl.DataFrame) -> Decided:
    # A report is read in the month after its period, so a decision of that month is about it.
    decisions = plant.decisions.filter(pl.col("decided_on") < period.plus(1).end, pl.col("kind").is_null())
    latest = lookup.keyed(decisions).sort("decided_on", "row").unique(lookup.KEYS, keep="last")
    rows = lookup.with_fields(items.select("item_id", *lookup.KEYS), latest, ["decision", "decided_on"])
    draft.stage_frame("decided", rows.select("item_id", "decided_on").drop_nulls())
    since = draft.frame("analyse/since_decision", period=str(period))
    return record(Decided, rows.join(since, on="item_id", how="left", maintain_order="left"))


def _by_name(items: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """One of these rows, or nulls, for each item."""
    return items.select(_NAMES).join(rows, on=_NAMES, how="left", nulls_equal=True, maintain_order="left")


def _number(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.String).rank("dense").cast(pl.Int64) - 1
