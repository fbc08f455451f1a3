"""The analyse step: the history up to a period's end, through the analytics, into that period's result tables."""

from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import polars as pl

from ...analytics.advice.stages import advise_plant
from ...analytics.modelling.stages import model_plant
from ...analytics.numerics import shelf, threads
from ...analytics.outcomes.missions import run_missions
from .. import history, progress, warehouse
from ..models import build
from ..period import Period
from ..plant.folder import Plant
from ..warehouse import Warehouse
from ..wording import Wording
from . import old_periods, opportunities
from .batches import Tables
from .cached_tables import open_cache
from .checks import check_demands
from .forecasts import forecast_tables
from .losses import ranked_losses
from .read.records import read_records
from .write.advice import advice_tables
from .write.allocation import allocation_tables
from .write.models import model_tables
from .write.outcomes import curve_tables, policy_tables, worksheet_tables
from .write.patterns import pattern_tables
from .write.systems import system_tables

_FROM_THE_RESULTS = ("internal.totals", "internal.failure_curves", "internal.outlooks", "internal.periods")
_FOR_PAGE_ONE = (
    "internal.job_terms",
    "internal.agenda",
    "internal.cost_questions",
    "internal.loss_shares",
    "internal.headlines",
)


def analyse(folder: Path, period: str) -> None:
    plant = Plant.open(folder)
    month = Period.parse(period)
    with warehouse.changing(folder, create=False) as draft:
        progress.step(f"Analysing {period}")
        _stage_history(draft, plant, month)
        # The items' shares of the losses rank their advice, so the Pareto is stored first.
        losses = draft.frame("reads/losses", rank_by=plant.settings.analysis.rank_by)
        _store(draft, {"pareto": [ranked_losses(losses)]}, period)
        with shelf.using(open_cache()):
            results = _results(draft, plant, month)
        draft.make_room()
        items = sum(part.height for part in results["recommendations"])
        _store(draft, results, period)
        draft.run("writes/add_logs_to_inputs")
        build(draft, *_FROM_THE_RESULTS, *_FOR_PAGE_ONE, period=period)
        old_periods.drop_details(draft, plant, period, items)


def _results(draft: Warehouse, plant: Plant, period: Period) -> Tables:
    """The order of the analysis."""
    settings = plant.settings
    records = read_records(draft, plant, period)
    log = opportunities.read_log(draft, plant, period)
    draft.make_room()
    models, found = threads.both(
        lambda: model_plant(records.history, records.previous, settings.policy.min_confidence),
        lambda: opportunities.find(draft, plant, period, log),
    )
    draft.make_room()
    advised = advise_plant(
        records.history,
        records.register,
        records.previous,
        records.decided,
        records.calendar,
        models,
        found.signs,
    )
    check_demands(records, advised.situation)
    missions = run_missions(
        models, advised, settings.systems.mission_hours, settings.systems.without_failures
    )
    english = Wording("en", settings.currency)
    return _side_by_side(
        lambda: forecast_tables(records, models, advised, log.arrays),  # the slowest starts first
        lambda: {"inputs": [plant.fingerprints()], **found.tables},
        lambda: model_tables(records, models),
        lambda: advice_tables(records, models, advised, found.signs, missions, english),
        lambda: policy_tables(records, models, advised),
        lambda: curve_tables(records, models, advised),
        lambda: pattern_tables(records, models, advised),
        lambda: worksheet_tables(records, models, advised, settings.analysis),
        lambda: system_tables(records, missions),
        lambda: allocation_tables(plant, records, advised.situation.costs, missions),
    )


def _side_by_side(*writers: Callable[[], Tables]) -> Tables:
    return {table: rows for part in threads.all_of(writers) for table, rows in part.items()}


def _stage_history(draft: Warehouse, plant: Plant, period: Period) -> None:
    settings = plant.settings
    history.prepare(draft, plant, cutoff=period.end)
    draft.set_variables(
        period=str(period),
        version=version("wearout"),
        assumptions=settings.assumptions,
        min_confidence=settings.policy.min_confidence,
        bounds_level=settings.analysis.bounds_level,
        test_level=settings.analysis.test_level,
        mission_hours=settings.systems.mission_hours,
    )
    history.stage(draft, plant)
    build(draft, "period_facts")  # now, since it reads the period's earlier row of `periods`


def _store(draft: Warehouse, tables: Tables, period: str) -> None:
    """A table takes the columns that it has. One that the rows lack is NULL."""
    for table, parts in tables.items():
        columns = draft.columns(table)
        no_rows = pl.DataFrame(schema={columns[0]: pl.String})
        wanted = [part.select(name for name in part.columns if name in columns) for part in parts]
        draft.publish_frame(table, pl.concat(wanted, how="diagonal_relaxed") if wanted else no_rows, period)
