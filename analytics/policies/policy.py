"""What every policy gives: rates of jobs and failures, and what those take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, as_floats, divide, not_negative
from ..numerics.results import Columns, Result, as_columns, figure

LEAST_GAIN = 1e-6  # a smaller share of the run-to-failure rate is rounding, not an optimum


@dataclass(frozen=True)
class Burden:
    """What one planned job, one failure and one inspection take: money, or hours of downtime. NaN is unknown."""

    planned: FloatArray | float
    failure: FloatArray | float
    inspection: FloatArray | float = 0.0

    def __post_init__(self) -> None:
        for name, values in vars(self).items():
            if np.ndim(values):
                object.__setattr__(self, name, as_floats(values))

    def check(self) -> None:
        if np.any(np.less_equal(self.planned, 0)) or np.any(np.less(self.failure, 0)):
            raise ValueError(
                "A planned replacement must take more than nothing, and a failure at least nothing"
            )
        not_negative(self.inspection, "What an inspection takes")

    @property
    def is_known(self) -> BoolArray:
        return ~np.isnan(np.add(self.planned, self.failure))


@dataclass(frozen=True)
class Policy(Result):
    """One maintenance policy. Rates are per running hour.

    With a discount rate, they are the steady rates that have the same present value as the policy's events.
    """

    interval_hours: FloatArray  # inf is running to failure
    planned_rate: FloatArray
    failure_rate: FloatArray
    inspection_rate: FloatArray | float = 0.0

    def rate(self, burden: Burden) -> FloatArray:
        """The long-run cost, or downtime, per running hour."""
        planned = np.where(self.planned_rate == 0, 0.0, self.planned_rate * burden.planned)
        inspected = np.where(self.inspection_rate == 0, 0.0, self.inspection_rate * burden.inspection)
        return figure(planned + inspected + self.failure_rate * burden.failure)

    def availability(self, downtime: Burden) -> FloatArray:
        """The long-run share of time that the item is up."""
        return 1 / (1 + self.rate(downtime))

    def table(self, burden: Burden | None = None) -> Columns:
        """With a burden, also its `rate`."""
        return as_columns(vars(self) | ({} if burden is None else {"rate": self.rate(burden)}))


def break_even_ratio(
    policy: Policy, baseline: Policy, inspection_share: FloatArray | float = 0.0
) -> FloatArray:
    """How many planned jobs a failure must cost for the two to cost the same; an inspection costs a share of one."""
    jobs = Burden(1.0, 0.0, inspection_share)
    avoided = baseline.failure_rate - policy.failure_rate
    return divide((policy.rate(jobs) - baseline.rate(jobs)) * np.sign(avoided), np.abs(avoided))


def checked_interval(interval_hours: ArrayLike) -> FloatArray:
    return not_negative(interval_hours, "An interval")


def checked_discount(discount_rate: ArrayLike) -> FloatArray:
    """Continuous, and per unit of the model's time."""
    return not_negative(discount_rate, "A discount rate")


def in_fixed_cycles(hours: FloatArray, failures: FloatArray, discount_rate: FloatArray) -> Policy:
    """A planned job ends each cycle of this length. `failures` are those of one cycle, discounted to its start."""
    worth = hours * special.exprel(-discount_rate * hours)  # the present value of one unit an hour
    planned = divide(np.exp(-discount_rate * hours), worth)
    return Policy(*np.broadcast_arrays(hours, planned, divide(failures, worth)))
