"""What every policy gives: rates of jobs and failures, and what those take."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, divide

LEAST_GAIN = 1e-6  # a smaller share of the run-to-failure rate is rounding, not an optimum


@dataclass(frozen=True)
class Burden:
    """What one planned job, one failure and one inspection take: money, or hours of downtime. NaN is unknown."""

    planned: FloatArray | float
    failure: FloatArray | float
    inspection: FloatArray | float = 0.0

    def check(self) -> None:
        if np.any(np.less_equal(self.planned, 0)) or np.any(np.less(self.failure, 0)):
            raise ValueError(
                "A planned replacement must take more than nothing, and a failure at least nothing"
            )


@dataclass(frozen=True)
class Policy:
    """One maintenance policy. Rates are per running hour."""

    interval_hours: FloatArray  # inf is running to failure
    planned_rate: FloatArray
    failure_rate: FloatArray
    inspection_rate: FloatArray | float = 0.0

    def rate(self, burden: Burden) -> FloatArray:
        """The long-run cost, or downtime, per running hour."""
        planned = np.where(self.planned_rate == 0, 0.0, self.planned_rate * burden.planned)
        inspected = np.where(self.inspection_rate == 0, 0.0, self.inspection_rate * burden.inspection)
        return planned + inspected + self.failure_rate * burden.failure

    def availability(self, downtime: Burden) -> FloatArray:
        """The long-run share of time that the item is up."""
        return 1 / (1 + self.rate(downtime))


def break_even_ratio(
    policy: Policy, baseline: Policy, inspection_share: FloatArray | float = 0.0
) -> FloatArray:
    """How many planned jobs a failure must cost for the two to cost the same; an inspection costs a share of one."""
    jobs = Burden(1.0, 0.0, inspection_share)
    avoided = baseline.failure_rate - policy.failure_rate
    return divide((policy.rate(jobs) - baseline.rate(jobs)) * np.sign(avoided), np.abs(avoided))
