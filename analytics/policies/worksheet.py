"""The hand calculation of Ebeling and Jardine, with the exact downtime beside its shortcut."""

from dataclasses import dataclass

import numpy as np

from ..life.models import LifeModel
from ..numerics.arrays import HUGE, FloatArray, divide, only
from ..numerics.search import least_on_grid
from .policy import Burden
from .replacement import best_replacement, replace_at, run_to_failure

_SHARES_FAILED = np.linspace(1e-6, 1 - 1e-6, 100)[:, np.newaxis]  # at the ages that are tried


@dataclass(frozen=True)
class Worksheet:
    """Downtimes are shares of all hours."""

    replacement_hours: FloatArray  # NaN where even the shortcut finds no optimum
    replacement_downtime: FloatArray
    inspections_per_month: FloatArray
    inspection_hours: FloatArray  # the interval
    inspection_downtime: FloatArray
    availability: FloatArray
    exact_downtime: FloatArray  # at the same age
    exact_downtime_at_failure: FloatArray
    exact_best_hours: FloatArray  # inf where no age beats running to failure
    exact_best_downtime: FloatArray


def worksheet(
    life: LifeModel, downtime: Burden, failures_per_month: FloatArray, month_hours: FloatArray
) -> Worksheet:
    mean = life.mean_hours

    def shortcut(hours: FloatArray) -> FloatArray:
        """It counts a whole mean life into every cycle, and so finds an optimum that is not there."""
        surviving = life.reliability(hours)
        down = downtime.planned * surviving + downtime.failure * (1 - surviving)
        return np.asarray(down / (hours * surviving + mean + down))

    ages = np.clip(life.quantile(_SHARES_FAILED), 0.0, HUGE)
    age = least_on_grid(shortcut, ages)
    age = only(shortcut(age) < shortcut(ages[-1]), age)
    repair_hours = failures_per_month * downtime.failure
    inspections = np.maximum(np.floor(np.sqrt(repair_hours / downtime.inspection) + 0.5), 1.0)
    inspection_downtime = (repair_hours / inspections + inspections * downtime.inspection) / month_hours
    best = best_replacement(life, downtime)
    return Worksheet(
        replacement_hours=age,
        replacement_downtime=shortcut(age),
        inspections_per_month=inspections,
        inspection_hours=divide(month_hours, inspections),
        inspection_downtime=inspection_downtime,
        availability=(1 - shortcut(age)) * (1 - inspection_downtime),
        exact_downtime=1 - replace_at(life, age).availability(downtime),
        exact_downtime_at_failure=1 - run_to_failure(life).availability(downtime),
        exact_best_hours=best.interval_hours,
        exact_best_downtime=1 - best.availability(downtime),
    )
