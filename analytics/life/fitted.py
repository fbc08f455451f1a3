"""What every fit of a life model shares: it can go wherever its model can, and it says why it failed."""

import numpy as np

from ..numerics.arrays import ROUNDING, BoolArray, FloatArray, TextArray, divide
from ..numerics.results import Result
from .distribution import LifeModel
from .samples import Samples


class Fitted(Result, LifeModel):
    """A result that stands for its model."""

    @property
    def _life(self) -> LifeModel:
        return self.model  # type: ignore[attr-defined, no-any-return]

    def log_reliability(self, hours: FloatArray) -> FloatArray:
        return self._life.log_reliability(hours)

    def log_hazard(self, hours: FloatArray) -> FloatArray:
        return self._life.log_hazard(hours)

    def age_at(self, log_reliability: FloatArray) -> FloatArray:
        return self._life.age_at(log_reliability)

    def mean_hours_until(self, hours: FloatArray) -> FloatArray:
        return self._life.mean_hours_until(hours)

    @property
    def mean(self) -> FloatArray:
        return self._life.mean


def problems(samples: Samples, parameters: int) -> TextArray:
    """Why each item cannot be fitted; empty where it can."""
    valid = samples.is_valid & ~(samples.failed & (samples.hours == 0))
    failures = samples.where(valid & samples.failed)
    return np.select(
        [samples.sum(~valid) > 0, failures.counts == 0, ~_has_different_times(failures, parameters)],
        ["invalid_time", "no_failures", "too_few_failures"],
        "",
    )


def usable(samples: Samples, problem: TextArray) -> Samples:
    """The lives that were watched for some time, of the items without a problem."""
    return samples.where((problem == "")[samples.item] & (samples.hours > samples.entry_hours))


def aicc(log_likelihood: FloatArray, parameters: float | FloatArray, failures: FloatArray) -> FloatArray:
    """Failures count as the sample size: suspensions say little about a distribution's shape."""
    spare = failures - parameters - 1
    correction = np.where(spare > 0, divide(2.0 * parameters * (parameters + 1), spare), np.inf)
    return np.asarray(2 * parameters - 2 * log_likelihood + correction)


def _has_different_times(failures: Samples, count: int) -> BoolArray:
    """Each parameter needs a time of its own, and times that differ only by rounding are the same."""
    for _ in range(count - 2):
        failures = failures.where(
            failures.hours > failures.smallest(failures.hours)[failures.item] * (1 + ROUNDING)
        )
    if count < 2:
        return failures.counts > 0
    return failures.largest(failures.hours) > failures.smallest(failures.hours) * (1 + ROUNDING)
