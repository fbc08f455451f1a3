"""The advice over time: what changed since the last report, and what came of the plant's decisions."""

import numpy as np
import polars as pl

from ...analytics.life.significance import are_too_few, are_too_many
from ..period import Period
from ..plant import lookup
from ..plant.folder import Plant
from ..warehouse import Warehouse
from .batches import floats, marks, with_arrays

_NAMES = ["asset", "component"]
_GRADES = {"weak": 0, "moderate": 1, "strong": 2}
_NEW_FAILURES, _NEW_SHARE = 3, 0.5  # of the failures known then: so many more are new evidence


def with_previous(items: pl.DataFrame, draft: Warehouse, period: Period) -> pl.DataFrame:
    """Adds the advice of the period before."""
    previous = draft.frame("reads/previous_advice", period=str(period))
    return items.join(previous, on=_NAMES, how="left", nulls_equal=True, maintain_order="left")


def with_decisions(items: pl.DataFrame, draft: Warehouse, plant: Plant, period: Period) -> pl.DataFrame:
    """Adds each item's latest decision, with what has happened since."""
    # A report is read in the month after its period, so a decision of that month is about it.
    decisions = lookup.keyed(plant.decisions.filter(pl.col("decided_on") < period.plus(1).end))
    decisions = decisions.sort("decided_on", "row").unique(lookup.KEYS, keep="last")
    items = lookup.with_fields(items, decisions, ["decision", "decided_on"])
    draft.stage_frame("decided", items.select("item_id", "decided_on").drop_nulls())
    return items.join(
        draft.frame("reads/since_decision", period=str(period)),
        on="item_id",
        how="left",
        maintain_order="left",
    )


def with_changes(items: pl.DataFrame) -> pl.DataFrame:
    """Adds `change_cause` where the advice differs from the period before, and whether a rejection keeps it quiet."""
    interval, previous = pl.col("interval_hours"), pl.col("previous_interval_hours")
    has_changed = (pl.col("action") != pl.col("previous_action")) | (
        (interval / previous - 1).abs() > 0.01
    ).fill_null(False)
    ratio_moved = (pl.col("cost_ratio") / pl.col("previous_cost_ratio") - 1).abs() > 0.1
    cause = (
        pl.when(ratio_moved)
        .then(pl.lit("costs"))
        .when(
            ((pl.col("today_hours") / pl.col("previous_today_hours") - 1).abs() > 0.1)
            | (pl.col("today_hours").is_null() != pl.col("previous_today_hours").is_null())
        )
        .then(pl.lit("practice"))
        .when(pl.col("failures") != pl.col("previous_failures"))
        .then(pl.lit("failures"))
        .when((pl.col("pool_items") > 1) & (pl.col("complete_lives") != pl.col("previous_lives")))
        .then(pl.lit("class"))
        .otherwise(pl.lit("other"))
    )
    since = pl.col("failures_since")

    def grade(name: str) -> pl.Expr:
        return pl.col(name).replace_strict(_GRADES, default=None, return_dtype=pl.Int8)

    is_new_evidence = (
        ((since >= _NEW_FAILURES) & (since >= _NEW_SHARE * (pl.col("failures") - since)))
        | (pl.col("action") != pl.col("decided_action")).fill_null(False)
        | (grade("evidence") > grade("decided_evidence")).fill_null(False)
    )
    return items.with_columns(
        change_cause=pl.when(has_changed).then(cause),
        new_failures=pl.col("failures") - pl.col("previous_failures"),
        is_quiet=((pl.col("decision") == "rejected") & ~is_new_evidence).fill_null(False),
    )


def follow_ups(items: pl.DataFrame) -> pl.DataFrame:
    """Accepted advice against what then happened. It is held to the figures of the report that was decided on."""
    rows = items.filter((pl.col("decision") == "accepted") & ~pl.col("is_passed_over"))
    years = pl.col("hours_since") / pl.col("hours_per_year")
    rows = rows.with_columns(
        action=pl.coalesce("decided_action", "action"),
        interval_hours=pl.when(pl.col("decided_action").is_null())
        .then("interval_hours")
        .otherwise("decided_hours"),
        running_hours="hours_since",
        failures="failures_since",
        planned_jobs="planned_since",
        expected_failures=years * pl.coalesce("decided_failures_after", "failures_after"),
        failures_otherwise=years * pl.coalesce("decided_failures_before", "failures_before"),
        expected_jobs=years * pl.coalesce("decided_planned_after", "planned_after"),
    )
    failures, expected = floats(rows["failures"]), np.maximum(floats(rows["expected_failures"]), 1e-9)
    otherwise, jobs = np.maximum(floats(rows["failures_otherwise"]), 1e-9), floats(rows["expected_jobs"])
    done = floats(rows["planned_jobs"])
    verdict = np.select(
        [
            ((jobs >= 2) & (done < jobs / 3)) | (marks(rows["action"] == "stop") & (done >= 2)),
            are_too_many(failures, expected),
            (expected < otherwise) & are_too_few(failures, otherwise),
            np.fmax(expected, otherwise) >= 2,
        ],
        ["not_followed", "worse", "confirmed", "as_expected"],
        "too_early",
    )
    return with_arrays(rows, verdict=verdict)
