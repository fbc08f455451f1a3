"""The analyse step: the history up to a period's end, through the analytics, into that period's result tables."""

from pathlib import Path

import polars as pl

from .. import progress, warehouse
from ..ingest import history
from ..period import Period
from ..plant.folder import Plant
from ..wording import Wording
from . import models
from .batches import marks
from .decisions import decide

_RECOMMENDATIONS = """asset component action interval_hours due_on evidence reason cost_rate_before cost_rate_after
    availability_before availability_after rank conditional break_even_ratio cost_unit saving_per_year mttf_hours mttr_hours"""
_ITEM_RESULTS = """rank reason_code objective cost_ratio failures complete_lives suspensions planned_replacements
    distribution wear_out_confidence trend early_failures_per_year late_failures_per_year interval_days saving_share
    added_downtime_hours failures_before failures_after planned_after downtime_hours_before downtime_hours_after
    cost_before cost_after critical"""


def analyse(folder: Path, period: str) -> None:
    plant, month = Plant.open(folder), Period.parse(period)
    analysis = plant.settings.analysis
    with warehouse.changing(folder, create=False) as draft:
        progress.step(f"Analysing {period}")
        history.prepare(draft, plant, cutoff=month.end)
        draft.set_variables(period=period)
        history.stage(draft, plant)
        draft.stage("losses", "failure_times", "period_facts")
        draft.publish("pareto", "internal.totals", period=period)

        tested = models.trend_tests(draft.frame("reads/units"), draft.frame("reads/failure_times"))
        items = models.with_trend(
            draft.frame("reads/item_facts", period=period), tested, analysis.trend_level
        )
        lives = models.Fitted.of(draft.frame("reads/lives"), items.height, analysis)
        repairs = models.Fitted.of(draft.frame("reads/repairs"), items.height, analysis)
        decisions = decide(items, lives, plant.settings.policy.min_confidence)

        english = Wording("en", plant.settings.currency)
        reasons = [english.reason(item) for item in decisions.items.iter_rows(named=True)]
        advised = decisions.items.with_columns(reason=pl.Series(reasons, dtype=pl.String))
        fits = [
            lives.table(items, "ttf", analysis.method, usable=marks(items["trend"].is_null())),
            repairs.table(items, "ttr", analysis.method),
        ]
        for table, rows in {
            "trends": models.trend_table(tested),
            "fits": pl.concat(fits),
            "policies": decisions.policies,
            "before_after": decisions.before_after,
            "recommendations": advised.select(_RECOMMENDATIONS.split()),
            "internal.item_results": advised.select(_ITEM_RESULTS.split()),
        }.items():
            draft.publish_frame(table, rows, period)
        draft.publish("internal.failure_curves", "internal.periods", period=period)
