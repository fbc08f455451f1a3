"""The forecast of a run, on plain dates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..losses.plain import plain_log
from ..numerics.arrays import FloatArray
from ..numerics.results import Result
from .forecaster import MONTH, QUARTER, YEAR, Forecaster


@dataclass(frozen=True)
class FailureForecast(Result):
    """One value per item, in the order of their names."""

    item: NDArray[Any]
    failures_month: FloatArray
    failures_quarter: FloatArray
    failures_year: FloatArray
    chance_month: FloatArray  # of at least one failure
    chance_quarter: FloatArray


def forecast_failures(
    failed_at: ArrayLike, start: Any, end: Any, item: ArrayLike | None = None
) -> FailureForecast:
    """The failures to expect after `end`, from the dates of those since `start`.

    Dates are dates, or text such as "2024-03-01". `item` names each failure's item, and the items are taken to be
    alike. For example, `forecast_failures(log["date"], "2020-01-01", "2025-01-01", item=log["pump"])`.
    """
    day = np.atleast_1d(_days(failed_at))
    first_day = float(_days(start))
    end_day = float(_days(end))
    if not first_day < end_day:
        raise ValueError(f"The start, {start}, must lie before the end, {end}")
    if not np.all((day >= first_day) & (day < end_day)):
        raise ValueError(
            f"Every failure needs a date from {start} to before {end}. Leave out those that have none"
        )
    labels = np.zeros(len(day), dtype=np.int64) if item is None else np.asarray(item)
    if labels.shape != day.shape:
        raise ValueError(f"{len(day)} dates need {len(day)} items, not {labels.size}")
    names, numbers = np.unique(labels, return_inverse=True)
    names = names if len(names) else np.zeros(1, dtype=np.int64)
    forecaster = Forecaster(plain_log(numbers, day, len(names), first_day, end_day))
    month, quarter, year = (forecaster.outlook(forecaster.now, months) for months in (MONTH, QUARTER, YEAR))
    return FailureForecast(
        names, month.failures, quarter.failures, year.failures, month.chance, quarter.chance
    )


def _days(dates: Any) -> FloatArray:
    values = np.asarray(dates)
    if values.size and values.dtype.kind in "iufb":
        raise ValueError('Give dates, such as "2024-03-01", and not numbers')
    return np.asarray((values.astype("datetime64[s]") - np.datetime64(0, "s")) / np.timedelta64(1, "D"))
