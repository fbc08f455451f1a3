"""The tables of what follows from the advice: policies, curves, RCM tasks and worksheets."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from ....analytics.advice.stages import Advised
from ....analytics.life.selection import Choice
from ....analytics.modelling.fits import Fits
from ....analytics.modelling.stages import Models
from ....analytics.numerics.arrays import take
from ....analytics.outcomes.curves import curves_before_and_after, survival
from ....analytics.outcomes.face_values import FaceValue, face_values
from ....analytics.outcomes.rcm import Tasks, find_tasks
from ....analytics.outcomes.worksheets import fill_worksheets
from ....analytics.plant.records import is_known
from ...plant.settings.analysis import Analysis
from ..batches import Tables, with_arrays
from ..read.records import Names, Records

_MOST_CHARTS = 50  # more items than a report has pages for


def policy_tables(records: Records, models: Models, advised: Advised) -> Tables:
    policies = face_values(advised.situation)
    tasks = find_tasks(records.history, records.register.modes, models, advised, policies)
    return {"policies": [_policies(records.names, policies)], "fmea": [_fmea(records.names, tasks)]}


def curve_tables(records: Records, models: Models, advised: Advised) -> Tables:
    return {
        "survival": [_survival(records, fits, advised) for fits in (models.lives.fits, models.repairs)],
        "before_after": [_before_after(records, models, advised)],
        "internal.interval_curves": [_interval_curves(records.names, advised)],
    }


def worksheet_tables(records: Records, models: Models, advised: Advised, analysis: Analysis) -> Tables:
    if not analysis.worksheet:
        return {"worksheets": [], "worksheet_fits": []}
    sheets = fill_worksheets(records.history, models, advised.situation.costs, analysis.worksheet_month_hours)
    names = records.names.of_items[sheets.items]
    rows = with_arrays(
        names,
        mttf_hours=sheets.life.model.mean_hours,
        mttr_hours=np.asarray(sheets.downtime.failure),
        preventive_hours=np.asarray(sheets.downtime.planned),
        inspection_takes_hours=np.asarray(sheets.downtime.inspection),
        failures_per_month=sheets.failures_per_month,
        month_hours=sheets.month_hours,
        **vars(sheets.result),
    )
    fits = [_worksheet_fits(names, sheets.life, "ttf"), _worksheet_fits(names, sheets.repair, "ttr")]
    return {"worksheets": [rows], "worksheet_fits": fits}


def _worksheet_fits(names: pl.DataFrame, choice: Choice, quantity: str) -> pl.DataFrame:
    table = choice.table()
    rows = with_arrays(names[table["item"]], **table).with_columns(quantity=pl.lit(quantity))
    return rows.filter(pl.col("problem").is_null())


def _policies(names: Names, policies: Mapping[str, FaceValue]) -> pl.DataFrame:
    parts = []
    for name, values in policies.items():
        rows = with_arrays(names.items.with_columns(policy=pl.lit(name)), **vars(values))
        parts.append(rows.filter(is_known(values.interval_hours)))
    return pl.concat(parts).sort("item_id", maintain_order=True)


def _fmea(names: Names, tasks: Tasks) -> pl.DataFrame:
    """A mode that is on an item bears the item's names, and any other its own."""
    rows = with_arrays(names.modes, **vars(tasks))
    rows = rows.join(names.items, on="item_id", how="left", suffix="_of_item", maintain_order="left")
    is_matched = pl.col("item_id").is_not_null()
    return rows.with_columns(
        source_row="row",
        asset=pl.when(is_matched).then("asset_of_item").otherwise("asset"),
        component=pl.when(is_matched).then("component_of_item").otherwise("component"),
    )


def _survival(records: Records, fits: Fits, advised: Advised) -> pl.DataFrame:
    curve = survival(records.history, fits, advised.plan.detailed)
    rows = with_arrays(records.names.of_items[curve.item], **vars(curve))
    return rows.with_columns(quantity=pl.lit(fits.pooled.quantity.name))


def _before_after(records: Records, models: Models, advised: Advised) -> pl.DataFrame:
    curves = curves_before_and_after(records.history, models, advised)
    columns = {
        "hours": curves.hours,
        **{f"reliability_{name}": values for name, values in vars(curves.by_model).items()},
        **{f"expected_{name}": values for name, values in vars(curves.expected).items()},
        "reliability_before_lower": curves.bounds.lower,
        "reliability_before_upper": curves.bounds.upper,
    }
    shown = np.flatnonzero(is_known(curves.hours[0]))
    return with_arrays(
        records.names.of_items[np.repeat(shown, len(curves.hours))],
        **{name: values[:, shown].T.ravel() for name, values in columns.items()},
    )


def _interval_curves(names: Names, advised: Advised) -> pl.DataFrame:
    """The objective against the interval, as a share of today's, around the most promising change."""
    items = advised.plan.detailed[:_MOST_CHARTS]
    proposal = advised.decisions.proposal
    curve = take(proposal.curve, items)
    today = proposal.before.rate(advised.situation.burden)[items]
    rows = with_arrays(
        names.of_items[np.repeat(items, len(curve.hours))],
        hours=curve.hours.T.ravel(),
        share=(curve.rate / today).T.ravel(),
    )
    return rows.drop_nulls(["hours", "share"])
