"""What else a row tells: the asset's class and meter, the failure mode and the cause."""

import polars as pl

from ...errors import RefusedError
from ...tabular import numbers, text
from ..columns import headers
from .log import Log
from .notes import Found, Note

_UNIT_AFTER_NUMBER = r"(?i)\s*(km|mi|miles|h|hrs?|hours|jam)\.?\s*$"


def read_details(log: Log) -> Found:
    """Those of the columns class, failure_mode, cause, meter and meter_unit that the log has."""
    columns = {
        field: pl.coalesce(text.mapped(cells, text.name) for cells in log.all_cells(field))
        for field in ("class", "failure_mode", "cause")
        if log.has(field)
    }
    rows = pl.select(each.alias(field) for field, each in columns.items())
    if not log.has("meter"):
        return Found(rows)
    header = log.header("meter")
    meter = _meter(log)
    unit = log.source.meter_unit or headers.meter_unit(header)
    is_read = meter["number"] > 0  # a meter that was not read is often left at 0
    readings = pl.select(
        meter=pl.when(is_read).then(meter["number"]), meter_unit=pl.when(is_read).then(pl.lit(unit))
    )
    return Found(
        readings.hstack(rows),
        doubts=[Note("unreadable_meter", meter["unreadable"], header, log.cells("meter"))],
        remarks=[f'the meter "{header}" counts {unit}'],
    )


def _meter(log: Log) -> pl.DataFrame:
    cells = log.cells("meter").str.replace(_UNIT_AFTER_NUMBER, "")
    try:
        return numbers.amounts(cells, log.header("meter"), log.source.decimal_mark)
    except RefusedError:
        # No meter shows three decimals, so the mark in 10,200 or 10.200 is for thousands.
        return numbers.amounts(cells.str.replace_all(r"[.,](\d{3})\b", "$1"), log.header("meter"), ".")
