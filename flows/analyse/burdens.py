"""What each item's jobs and failures take, as the analytics want it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ...analytics.numerics.arrays import FloatArray, pick
from ...analytics.policies.policy import Burden, Policy
from .batches import floats, marks


@dataclass(frozen=True)
class Burdens:
    costs: Burden  # in money, or else in planned jobs
    downtime: Burden
    aim: Burden  # whichever of the two its objective is
    hours_per_year: FloatArray

    @classmethod
    def of(cls, items: pl.DataFrame) -> "Burdens":
        planned = floats(items["preventive_cost"].fill_null(1.0))
        # An inspection's cost in money cannot be weighed against jobs of unknown cost.
        inspection = floats(items["inspection_cost"] + 0 * items["preventive_cost"])
        costs = Burden(planned, planned * floats(items["cost_ratio"]), inspection)
        repair = items["mean_down_hours"].replace(0.0, None)
        downtime = Burden(
            floats(items["preventive_hours"].fill_null(repair)),
            floats(repair),
            floats(items["inspection_hours"].fill_null(0.0)),
        )
        aim = pick(marks(items["objective"] == "downtime"), downtime, costs)
        return cls(costs, downtime, aim, floats(items["hours_per_year"]))

    def outlook(self, policy: Policy, when: str) -> dict[str, FloatArray]:
        """What a policy brings, per running hour and per year."""
        availability = policy.availability(self.downtime)
        running_hours = self.hours_per_year * np.nan_to_num(availability, nan=1.0)
        return {
            f"cost_rate_{when}": policy.rate(self.costs),
            f"availability_{when}": availability,
            f"failures_{when}": policy.failure_rate * running_hours,
            f"planned_{when}": policy.planned_rate * running_hours,
            f"inspections_{when}": policy.inspection_rate * running_hours,
            f"downtime_hours_{when}": policy.rate(self.downtime) * running_hours,
            f"cost_{when}": policy.rate(self.costs) * running_hours,
        }
