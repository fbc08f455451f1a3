"""The likelihood of a cumulative hazard (t / scale) ** shape, which the Weibull and the power law share.

At a given shape the best scale has a closed form. What remains is concave in the shape, also with late entry.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.arrays import FloatArray, divide, only
from ..numerics.search import root_of_falling
from .samples import Samples

_SHAPES_SEARCHED = 60.0  # in ln(shape), either way from the first guess
_LEAST_SHAPE = 1e-3  # with late entry the likelihood may rise all the way to a shape of 0
_LEAST_LATE_SHAPE = 0.02  # and a peak below this has a scale beyond the floats


@dataclass(frozen=True)
class Exposure:
    """The stretches of age during which each item was watched: from `entry` to `hours` of each row."""

    stretches: Samples

    @cached_property
    def longest_hours(self) -> FloatArray:
        """The unit of the other figures, so that no power overflows."""
        return self.stretches.largest(self.stretches.hours)

    @cached_property
    def log_ends(self) -> FloatArray:
        return np.log(self.stretches.hours / self.longest_hours[self.stretches.item])

    @cached_property
    def _entries(self) -> Samples:
        late = self.stretches.with_hours(self.stretches.entry_hours).rows(self.stretches.is_late)
        return late.with_hours(np.log(late.hours / self.longest_hours[late.item]))

    def moments(self, shape: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The sum of end ** shape - entry ** shape, and the first two derivatives of its logarithm by the shape."""
        sums = _power_sums(self.stretches, self.log_ends, shape)
        if self.stretches.has_late_entry.any():
            sums -= _power_sums(self._entries, self._entries.hours, shape)
        total, first, second = sums
        mean = divide(first, total)
        return total, mean, divide(second, total) - mean**2

    def likeliest_shape(self, mean_log_failure: FloatArray) -> FloatArray:
        """From the mean of ln(age at failure / longest_hours); NaN where the likelihood has no peak."""

        def score(log_shape: FloatArray) -> tuple[FloatArray, FloatArray]:
            shape = np.maximum(np.exp(log_shape), _LEAST_SHAPE)
            _, mean, variance = self.moments(shape)
            value = 1 / shape + mean_log_failure - mean
            is_spent = (shape == _LEAST_SHAPE) & (value < 0)
            return np.where(is_spent, 0.0, value), np.minimum(-1 / shape - shape * variance, -1e-12 / shape)

        shape = np.exp(root_of_falling(score, np.log(divide(1.5, -mean_log_failure)), _SHAPES_SEARCHED))
        return only(shape > np.where(self.stretches.has_late_entry, _LEAST_LATE_SHAPE, _LEAST_SHAPE), shape)

    def scale(self, shape: FloatArray, failures: FloatArray) -> FloatArray:
        """At which the stretches together expect this many failures."""
        total, _, _ = self.moments(shape)
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray(self.longest_hours * np.exp(np.log(divide(total, failures)) / shape))

    def profile(self, shape: FloatArray, failures: FloatArray, log_failure_sum: FloatArray) -> FloatArray:
        """The log-likelihood at the best scale, from the sum of ln(age at failure / longest_hours)."""
        total, _, _ = self.moments(shape)
        rate = divide(shape * failures, total * self.longest_hours)
        with np.errstate(divide="ignore", invalid="ignore"):  # an item without failures
            return np.asarray(failures * (np.log(rate) - 1) + (shape - 1) * log_failure_sum)


def _power_sums(rows: Samples, logs: FloatArray, shape: FloatArray) -> FloatArray:
    """Rows: the sums of exp(shape * log), of log times that, and of log squared times that."""
    sums = np.empty((3, rows.items))
    weight = np.exp(shape[rows.item] * logs)
    sums[0] = rows.sum(weight)
    weight *= logs
    sums[1] = rows.sum(weight)
    weight *= logs
    sums[2] = rows.sum(weight)
    return sums
