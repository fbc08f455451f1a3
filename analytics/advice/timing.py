"""How an interval is counted, and how later costs are weighed against present ones."""

from dataclasses import dataclass

import numpy as np

from ..life.models import LifeModel
from ..numerics.arrays import BoolArray, FloatArray, pick
from ..plant.records import only_where
from ..policies.calendar import best_calendar_replacement, replace_by_calendar
from ..policies.policy import Burden, Policy, in_fixed_cycles
from ..policies.replacement import best_replacement, replace_at, run_to_failure
from ..posterior.drawn_life import DrawnLife

_DISCOUNT_STEPS = 8


@dataclass(frozen=True)
class Timing:
    by_calendar: (
        BoolArray  # the job repeats whatever has failed in between; otherwise a failure restarts the interval
    )
    discount_rate: FloatArray  # continuous, per running hour

    def replace_every(self, life: LifeModel, hours: FloatArray) -> Policy:
        by_age = replace_at(life, hours, self.discount_rate)
        if not self.by_calendar.any():
            return by_age
        is_repeated = self.by_calendar & np.isfinite(hours)
        return pick(is_repeated, self._by_calendar(life, only_where(is_repeated, hours)), by_age)

    def best_interval_hours(self, life: LifeModel, burden: Burden) -> FloatArray:
        hours = best_replacement(life, burden, self.discount_rate).interval_hours
        if not self.by_calendar.any():
            return hours
        return np.where(
            self.by_calendar,
            best_calendar_replacement(life, burden, self.discount_rate).interval_hours,
            hours,
        )

    def run_to_failure(self, life: LifeModel) -> Policy:
        return run_to_failure(life, self.discount_rate)

    def _by_calendar(self, life: LifeModel, hours: FloatArray) -> Policy:
        if not isinstance(life, DrawnLife):
            return replace_by_calendar(life, hours, self.discount_rate)
        # Solving the renewal equation for every draw would be slow, and their forms have it tabulated.
        steps = _DISCOUNT_STEPS if self.discount_rate.any() else 1
        so_far = [life.expected_failures(hours * step / steps) for step in range(steps + 1)]
        failures = sum(
            (so_far[step + 1] - so_far[step]) * np.exp(-self.discount_rate * hours * (step + 0.5) / steps)
            for step in range(steps)
        )
        return in_fixed_cycles(hours, np.asarray(failures), self.discount_rate)
