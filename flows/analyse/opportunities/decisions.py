"""The rows of decisions.csv that name a kind: which opportunity each is about, and what has come of it."""

import numpy as np
import polars as pl

from ....analytics.losses.follow_up import Accepted, follow_up, has_returned
from ....analytics.losses.opportunities import KINDS
from ... import progress
from ...errors import InputError, nearest
from ...period import Period
from ...plant import lookup
from ...plant.folder import Plant
from ...tabular import text
from ...warehouse import Row, Warehouse
from .log import PlantLog

_KEYS = ["kind", *lookup.KEYS, "class_key"]
_SIZES = {"failures": "failures_per_year", "hours": "hours_per_year", "cost": "cost_per_year"}
_NAMES = ["asset", "component", "class"]
_FOLLOW_UPS = pl.Schema(
    dict.fromkeys(["kind", *_NAMES, "measure", "verdict"], pl.String)
    | dict.fromkeys(["happened", "otherwise", "if_cured"], pl.Float64)
    | {"decided_on": pl.Date}
)


def _keyed(rows: pl.DataFrame) -> pl.DataFrame:
    """The class tells opportunities apart only where no asset is named."""
    return lookup.keyed(rows).with_columns(
        class_key=pl.when(pl.col("asset").is_null()).then(text.name_key(pl.col("class")))
    )


def _day(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Date).cast(pl.Float64)


def read_decisions(draft: Warehouse, plant: Plant, period: Period, present: pl.DataFrame) -> pl.DataFrame:
    """The latest decision on each opportunity, with that opportunity as the report then gave it."""
    lines = plant.decisions.drop_nulls("kind")
    lines = lines.with_columns(
        pl.col("kind").str.to_lowercase().str.strip_chars().str.replace_all(r"[\s-]+", "_")
    )
    for line in lines.filter(~pl.col("kind").is_in(list(KINDS))).head(1).to_dicts():
        raise InputError(
            f'{line["file"]}, row {line["row"]}: "{line["kind"]}" is no kind of opportunity. '
            f"{nearest(line['kind'], KINDS)} Leave the kind blank for a decision on a schedule."
        )
    # A report is read in the month after its period, so a decision of that month is about it.
    lines = _keyed(lines.filter(pl.col("decided_on") < period.plus(1).end))
    lines = lines.sort("decided_on", "row").unique(_KEYS, keep="last", maintain_order=True)

    reported = present.filter(direction="worse").with_columns(period=pl.lit(str(period)))
    reported = reported.select("period", "kind", *_NAMES, "since", *_SIZES.values())
    if not lines.is_empty():
        reported = pl.concat([draft.frame("reads/earlier_opportunities", period=str(period)), reported])
    pairs = lines.drop(_NAMES).join(_keyed(reported), on=_KEYS, nulls_equal=True)
    # It is about the last report before it that had the opportunity, or else the first after it.
    was_out = pl.col("period") < pl.col("decided_on").dt.strftime("%Y-%m")
    month = pl.col("period").str.replace("-", "").cast(pl.Int32)
    pairs = pairs.sort(pl.when(was_out).then(month).otherwise(-month)).unique(_KEYS, keep="last")
    for line in lines.join(pairs, on=_KEYS, how="anti", nulls_equal=True).to_dicts():
        progress.warn(
            f"{line['file']}, row {line['row']}: no report has had this {line['kind']}, so the decision is not used. "
            "Copy its kind, asset, component and class from the table opportunities."
        )
    return pairs.with_columns(decided_day=_day("decided_on"), since_day=_day("since")).sort("row")


def with_decisions(table: pl.DataFrame, decisions: pl.DataFrame) -> pl.DataFrame:
    """Adds `decision`, and `is_quiet` for a rejected opportunity that has not returned."""
    then = decisions.select(
        *_KEYS, "decision", "decided_day", pl.col(list(_SIZES.values())).name.suffix("_then")
    )
    rows = _keyed(table).join(then, on=_KEYS, how="left", nulls_equal=True, maintain_order="left")
    rows = rows.with_columns(decision=pl.when(direction="worse").then("decision"), since_day=_day("since"))
    quiet = [row["rank"] for row in rows.filter(decision="rejected").to_dicts() if not _has_returned(row)]
    return rows.select(*table.columns, "decision", is_quiet=pl.col("rank").is_in(quiet))


def _has_returned(row: Row) -> bool:
    """It is judged by the first of its sizes that both reports give."""
    sizes = ((row[name], row[f"{name}_then"]) for name in _SIZES.values())
    size_now, size_rejected = next((pair for pair in sizes if None not in pair), (0.0, 0.0))
    # The window of a steady loss moves on with each report, and so its start does not make it a new one.
    since_day = row["since_day"] if KINDS[row["kind"]].has_onset else -np.inf
    return has_returned(size_now, size_rejected, since_day, row["decided_day"])


def follow_ups(decisions: pl.DataFrame, log: PlantLog) -> pl.DataFrame:
    rows = []
    items = log.items.with_row_index("item")
    for row in decisions.filter(decision="accepted").to_dicts():
        named = {key: row[key] for key in (*lookup.KEYS, "class_key") if row[key] is not None}
        measure = KINDS[row["kind"]].followed_by
        accepted = Accepted(
            items=items.filter(pl.lit(True), **named)["item"].cast(pl.Int64).to_numpy(),
            measure=measure,
            since_day=row["since_day"],
            decided_day=row["decided_day"],
            size_per_year=row[_SIZES[measure]] or 0.0,
        )
        names = {name: row[name] for name in ("kind", *_NAMES)}
        rows.append(
            names
            | vars(follow_up(log.arrays, accepted))
            | {"measure": measure, "decided_on": row["decided_on"].date()}
        )
    return pl.DataFrame(rows, schema=_FOLLOW_UPS)
