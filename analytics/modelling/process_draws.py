"""Every power law that a machine's failures leave plausible, as a fixed set of equally likely draws.

The posterior is worked out on a grid of shapes, with the scale integrated out.
"""

import numpy as np
from scipy import special

from ..numerics.arrays import LARGEST_EXPONENT, IntArray
from ..plant.records import NO_NUMBER
from ..posterior.drawn_life import LEVELS, PAIRED_LEVELS
from ..repairable.power_law import JointLikelihood, PowerLaw
from .processes import Processes

_SHAPES = np.geomspace(0.25, 60, 80)
# A machine is as likely to improve as to worsen. Student's tails let a clear trend outweigh that.
_PRIOR = (1 + (np.log(_SHAPES) / 0.7) ** 2 / 8) ** -4.5


def draw_processes(processes: Processes, items: IntArray) -> PowerLaw:
    """Of shape (draws, items). The items of a pool get the same."""
    numbers, place = np.unique(processes.number[items], return_inverse=True)
    is_wanted = np.isin(processes.number, numbers)
    group = np.where(is_wanted, np.searchsorted(numbers, processes.number), NO_NUMBER)
    cycles, item = processes.clocks.cycles
    draws = _draw(JointLikelihood.of(cycles, group[item], len(numbers)))
    return PowerLaw.unchecked(draws.shape[:, place], draws.scale[:, place])


def _draw(likelihood: JointLikelihood) -> PowerLaw:
    exposure = likelihood.exposure
    failures = likelihood.times.failures
    shapes = _SHAPES[:, np.newaxis]
    rows = np.broadcast_to(shapes, (len(_SHAPES), len(failures)))
    log_exposure = np.log([exposure.moments(shape)[0] for shape in rows]) + shapes * np.log(
        exposure.longest_hours
    )
    # With the scale integrated out and not maximised, one power of the shape is lost.
    log_evidence = np.stack([likelihood.at(shape) for shape in rows]) - np.log(shapes)

    running = np.cumsum(np.exp(log_evidence - log_evidence.max(axis=0)) * _PRIOR[:, np.newaxis], axis=0)
    node = np.stack([(running < level * running[-1]).sum(axis=0) for level in LEVELS])
    # At a given shape, the failures that the process expects of these systems have a gamma distribution.
    expected = special.gammaincinv(failures, PAIRED_LEVELS[:, np.newaxis])
    log_scale = (np.take_along_axis(log_exposure, node, axis=0) - np.log(expected)) / _SHAPES[node]
    return PowerLaw.unchecked(_SHAPES[node], np.exp(np.clip(log_scale, -LARGEST_EXPONENT, LARGEST_EXPONENT)))
