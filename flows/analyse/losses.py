"""The Pareto and the jack-knife, of assets and of components."""

import numpy as np
import polars as pl

from ...analytics.losses.pareto import jack_knife, pareto
from .batches import floats, with_arrays

_MEASURES = {"downtime": "downtime_hours", "failures": "failures", "cost": "cost"}


def ranked_losses(losses: pl.DataFrame) -> pl.DataFrame:
    is_asset = pl.col("component").is_null()
    return pl.concat(_ranked(losses.filter(level)) for level in (is_asset, ~is_asset))


def _ranked(rows: pl.DataFrame) -> pl.DataFrame:
    rankings = {measure: pareto(floats(rows[column])) for measure, column in _MEASURES.items()}
    rows = with_arrays(rows, **vars(rankings[rows["ranked_by"][0] if rows.height else "failures"]))
    for measure, ranking in rankings.items():
        is_known = np.where(np.isnan(floats(rows[_MEASURES[measure]])) | ~ranking.critical.any(), np.nan, 1.0)
        rows = with_arrays(
            rows,
            **{f"{measure}_rank": ranking.rank * is_known},
            **{f"{measure}_cumulative_share": ranking.cumulative_share * is_known},
        )
    quadrants = jack_knife(floats(rows["failures"]), floats(rows["failures"] * rows["mean_repair_hours"]))
    return with_arrays(
        rows,
        jack_knife=quadrants.kind,
        failures_limit=np.full(rows.height, quadrants.failures_limit),
        mttr_limit_hours=np.full(rows.height, quadrants.mttr_limit_hours),
    ).sort("rank")
