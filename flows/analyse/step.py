"""The analyse step: the history up to a period's end, through the analytics, into that period's result tables."""

from importlib.metadata import version
from pathlib import Path

from .. import history, progress, warehouse
from ..period import Period
from ..plant.folder import Plant
from .losses import ranked_losses
from .results import results


def analyse(folder: Path, period: str) -> None:
    plant, month = Plant.open(folder), Period.parse(period)
    analysis = plant.settings.analysis
    with warehouse.changing(folder, create=False) as draft:
        progress.step(f"Analysing {period}")
        history.prepare(draft, plant, cutoff=month.end)
        draft.set_variables(
            period=period,
            version=version("wearout"),
            assumptions=plant.settings.assumptions,
            min_confidence=plant.settings.policy.min_confidence,
            bounds_level=analysis.bounds_level,
            test_level=analysis.test_level,
            mission_hours=plant.settings.systems.mission_hours,
        )
        history.stage(draft, plant)
        draft.stage("losses", "failure_times", "period_facts")
        draft.publish_frame(
            "pareto", ranked_losses(draft.frame("reads/losses", rank_by=analysis.rank_by)), period
        )
        for table, rows in results(draft, plant, month).items():
            draft.publish_frame(table, rows.select(draft.columns(table)), period)
        draft.run("writes/add_logs_to_inputs")
        draft.publish(
            "internal.totals",
            "internal.failure_curves",
            "internal.outlooks",
            "internal.periods",
            period=period,
        )
