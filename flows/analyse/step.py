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
            "trends": tested.select(draft.columns("trends")),
            "fits": pl.concat(fits),
            "policies": decisions.policies,
            "before_after": decisions.before_after,
            "recommendations": advised.select(draft.columns("recommendations")),
            "internal.item_results": advised.select(draft.columns("internal.item_results")),
        }.items():
            draft.publish_frame(table, rows, period)
        draft.publish("internal.failure_curves", "internal.periods", period=period)
