"""What the registers and `[policy]` state of each item."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray

TIMINGS = ("age", "calendar")


@dataclass(frozen=True)
class Prices:
    """A level says how specific the row was that stated a figure: 0 is the item's own. NaN is `[policy]`."""

    preventive_cost: FloatArray
    preventive_cost_level: FloatArray
    failure_cost: FloatArray
    failure_cost_level: FloatArray
    cost_ratio: FloatArray
    cost_ratio_level: FloatArray
    parts_cost: FloatArray
    labour_cost_per_hour: FloatArray
    downtime_cost_per_hour: FloatArray
    inspection_cost: FloatArray
    preventive_hours: FloatArray
    inspection_hours: FloatArray


@dataclass(frozen=True)
class Demands:
    """What its maintenance has to achieve and to respect."""

    objective: TextArray
    min_reliability: FloatArray
    max_unavailability: FloatArray
    detectable_from: FloatArray
    current_interval_hours: FloatArray
    timing: TextArray  # one of TIMINGS
    mandatory: BoolArray
    hidden: FloatArray  # 1 or 0 where the register says so
    lead_time_days: FloatArray
    service_level: FloatArray

    @property
    def aims_at_downtime(self) -> BoolArray:
        return np.asarray(self.objective == "downtime")


@dataclass(frozen=True)
class FailureModes:
    """One value per row of fmea.csv and item that has that mode."""

    item: FloatArray  # NaN for a row that matches no item
    severity: FloatArray
    occurrence: FloatArray
    detection: FloatArray
    evident: FloatArray  # 1 or 0 where the row says so
    detectable: FloatArray
    safety: BoolArray
    outage: BoolArray
    task: TextArray
    failures: FloatArray  # those whose text names the mode; NaN where the item's texts name none

    @property
    def is_hidden(self) -> BoolArray:
        return np.asarray(self.evident == 0)


@dataclass(frozen=True)
class Register:
    prices: Prices
    demands: Demands
    modes: FailureModes
    assumed_ratio: float  # a failure's cost over a planned job's, where nothing better is known
    min_confidence: float
    discount_rate_per_year: float
