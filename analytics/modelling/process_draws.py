"""Every power law that a machine's failures leave plausible, as a fixed set of equally likely draws.

The posterior is worked out on a grid of shapes, with the scale integrated out.
"""

import numpy as np
from scipy import special

from ..life.samples import Samples
from ..numerics.arrays import FloatArray, IntArray
from ..plant.records import NO_NUMBER
from ..posterior.drawn_life import LEVELS, PAIRED_LEVELS
from ..repairable.histories import Histories
from ..repairable.power_law import PowerLaw
from .processes import Processes

_SHAPES = np.geomspace(0.25, 60, 80)
# A machine is as likely to improve as to worsen. Student's tails let a clear trend outweigh that.
_PRIOR = (1 + (np.log(_SHAPES) / 0.7) ** 2 / 8) ** -4.5


def draw_processes(processes: Processes, items: IntArray) -> PowerLaw:
    """Of shape (draws, items). The items of a pool get the same."""
    numbers, place = np.unique(processes.number[items], return_inverse=True)
    is_wanted = np.isin(processes.number, numbers)
    group = np.where(is_wanted, np.searchsorted(numbers, processes.number), NO_NUMBER)
    histories = Histories.of(processes.times, processes.end_hours)
    times = histories.times.where(histories.times.hours > 0).grouped(group, len(numbers))
    ends, _ = histories.systems(group, len(numbers))
    draws = _draw(ends, times.failures, times.sum(np.log(times.hours)))
    return PowerLaw.unchecked(draws.shape[:, place], draws.scale[:, place])


def _draw(ends: Samples, failures: FloatArray, log_times: FloatArray) -> PowerLaw:
    """From the ends of the systems, their failures, and the sum of ln(age at failure)."""
    longest = ends.largest(ends.hours)
    relative = ends.hours / longest[ends.item]
    shapes = _SHAPES[:, np.newaxis]
    log_exposure = np.log([ends.sum(relative**shape) for shape in _SHAPES]) + shapes * np.log(longest)
    log_evidence = (failures - 1) * np.log(shapes) + (shapes - 1) * log_times - failures * log_exposure

    running = np.cumsum(np.exp(log_evidence - log_evidence.max(axis=0)) * _PRIOR[:, np.newaxis], axis=0)
    node = np.stack([(running < level * running[-1]).sum(axis=0) for level in LEVELS])
    # At a given shape, the failures that the process expects of these systems have a gamma distribution.
    expected = special.gammaincinv(failures, PAIRED_LEVELS[:, np.newaxis])
    log_scale = (np.take_along_axis(log_exposure, node, axis=0) - np.log(expected)) / _SHAPES[node]
    return PowerLaw.unchecked(_SHAPES[node], np.exp(np.clip(log_scale, -600.0, 600.0)))
