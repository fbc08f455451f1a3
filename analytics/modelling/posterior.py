"""Every model that an item's lives leave plausible, as a fixed set of equally likely draws.

The posterior is worked out on a grid of Weibull shapes and lognormal spreads, with the scale integrated out.
Nothing is random: the draws stand at evenly spaced probabilities.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy import special

from ..life.likelihood import likeliest, log_likelihood
from ..life.models import Lognormal, PerItem, Weibull
from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, divide, sum_by
from ..repairable.power_law import PowerLaw

DRAWS = 128
_STEPS_PER_DOUBLING, _DOUBLINGS = 10, 8
_SHAPES = 2.0 ** (np.arange(_STEPS_PER_DOUBLING * _DOUBLINGS) / _STEPS_PER_DOUBLING - 2)  # 0.25 to 60
_SIGMAS = np.geomspace(0.02, 3.0, 60)
_LEVELS = (np.arange(DRAWS) + 0.5) / DRAWS
_PAIRED_LEVELS = _LEVELS[(np.arange(DRAWS) * 49 + DRAWS // 2) % DRAWS]  # against _LEVELS, an even lattice

# Before any life is seen: the weights of the Weibull and the lognormal, and the middle and ln-spread of their shapes.
_PRIOR_WEIGHTS = (0.8, 0.2)
_PRIOR_SHAPE, _PRIOR_SIGMA = (2.2, 0.65), (0.55, 0.65)
_PRIOR_PROCESS_SHAPE = (1.0, 0.7)  # a machine is as likely to improve as to worsen
_SHARES_CLASS_SHAPE = 0.8  # the chance that an item ages as its class does, though it lasts longer or shorter


@dataclass(frozen=True)
class Belief:
    """Arrays of shape (draws, items). ln(life) = location + spread * a standard Gumbel or normal variable."""

    is_lognormal: BoolArray
    location: FloatArray
    spread: FloatArray

    @property
    def life(self) -> PerItem:
        """Every draw of every item as one batch, draw by draw."""
        normal, gumbel = np.flatnonzero(self.is_lognormal), np.flatnonzero(~self.is_lognormal)
        location, spread = self.location.ravel(), self.spread.ravel()
        weibull = Weibull(1 / spread[gumbel], np.exp(location[gumbel]))
        return PerItem(
            ((gumbel, weibull), (normal, Lognormal(location[normal], spread[normal]))), len(location)
        )

    @property
    def process(self) -> PowerLaw:
        return PowerLaw(1 / self.spread, np.exp(self.location))

    def hazard(self, hours: FloatArray) -> FloatArray:
        """-ln R of each draw at one age per item, in the precision of the draws."""
        log_hours = np.log(np.maximum(hours, 1e-300)).astype(self.location.dtype)
        score = (log_hours - self.location) / self.spread
        hazard = np.exp(np.clip(score, -80, 80))
        hazard.put(self._normal_draws, -special.log_ndtr(-score.take(self._normal_draws)))
        return np.asarray(hazard)

    @cached_property
    def _normal_draws(self) -> IntArray:
        return np.flatnonzero(self.is_lognormal)

    def coarse(self, every: int) -> "Belief":
        """Fewer draws in single precision, for sweeps over many ages."""
        rows = slice(every // 2, None, every)
        location, spread = (each[rows].astype(np.float32) for each in (self.location, self.spread))
        return Belief(self.is_lognormal[rows], cast(FloatArray, location), cast(FloatArray, spread))


def believe(lives: Samples, group: IntArray, families: BoolArray) -> Belief:
    """For items with two different failure times. Those that share a number in `group` borrow each other's shape.

    `families` has a row each for the Weibull and the lognormal: whether it is allowed.
    """
    failures, log_hours = lives.failures, np.log(lives.hours)
    weibull, log_sums = _power_evidence(lives, failures, lives.sum(log_hours * lives.failed))
    lognormal, peak = likeliest(lives, "lognormal")
    assert peak is not None
    # The profile in sigma has the form that the bounds use; mu is integrated out by Laplace's method.
    power = np.clip(divide(1.0, failures * peak.log_spread_variance), 0.2, 5.0)
    ratio = np.log(peak.spread / _SIGMAS[:, np.newaxis])
    profile = log_likelihood(lives, lognormal) + failures * (ratio - np.expm1(power * ratio) / power)
    normal = profile + np.log(_SIGMAS[:, np.newaxis] * np.sqrt(2 * np.pi * peak.location_variance))

    evidence = np.concatenate([weibull, np.nan_to_num(normal, nan=-np.inf)])
    likelihood = np.exp(np.maximum(evidence - evidence.max(axis=0), -600.0))
    node = _draw(likelihood * _class_prior(_prior(families), likelihood, group))
    is_lognormal, spread = node >= len(_SHAPES), np.concatenate([1 / _SHAPES, _SIGMAS])[node]
    error = special.ndtri(_PAIRED_LEVELS)[:, np.newaxis] * np.sqrt(peak.location_variance)
    mu = peak.location + peak.ridge * (spread - peak.spread) + spread * error
    log_scale = _log_scales(log_sums, np.minimum(node, len(_SHAPES) - 1), failures)
    return Belief(is_lognormal, np.where(is_lognormal, mu, log_scale), spread)


def believe_process(ends: Samples, failures: FloatArray, log_times: FloatArray) -> Belief:
    """For power-law processes, from the ends of their systems, their failures, and the sum of ln(age at failure)."""
    evidence, log_sums = _power_evidence(ends, failures, log_times)
    prior = _bell(_SHAPES, *_PRIOR_PROCESS_SHAPE)[:, np.newaxis]
    node = _draw(np.exp(evidence - evidence.max(axis=0)) * prior)
    return Belief(np.zeros(node.shape, np.bool_), _log_scales(log_sums, node, failures), 1 / _SHAPES[node])


def _power_evidence(
    ends: Samples, failures: FloatArray, log_times: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """For each shape, the log-likelihood over all scales, and ln of the sum of the times to that power."""
    longest = ends.largest(ends.hours)
    relative, log_sums = np.log(ends.hours / longest[ends.item]), np.empty((len(_SHAPES), ends.items))
    for first in range(_STEPS_PER_DOUBLING):
        powers = np.exp(_SHAPES[first] * relative)
        for row in range(first, len(_SHAPES), _STEPS_PER_DOUBLING):
            log_sums[row] = np.log(ends.sum(powers))
            powers = np.maximum(powers, 1e-150) ** 2
    shapes = _SHAPES[:, np.newaxis]
    log_sums += shapes * np.log(longest)
    evidence = (failures - 1) * np.log(shapes) + (shapes - 1) * log_times - failures * log_sums
    return evidence + special.gammaln(failures), log_sums


def _log_scales(log_sums: FloatArray, node: IntArray, failures: FloatArray) -> FloatArray:
    """At a given shape, the hazard that all the times add up to has a gamma distribution."""
    counts, place = np.unique(failures, return_inverse=True)
    hazard = np.log(special.gammaincinv(counts, _PAIRED_LEVELS[:, np.newaxis]))[:, place]
    log_scale: FloatArray = (np.take_along_axis(log_sums, node, axis=0) - hazard) / _SHAPES[node]
    return np.clip(log_scale, -600.0, 600.0)


def _bell(nodes: FloatArray, middle: float, spread: float) -> FloatArray:
    """Student's tails let lives that are very alike outweigh it."""
    weights = (1 + (np.log(nodes / middle) / spread) ** 2 / 8) ** -4.5
    return np.asarray(weights / weights.sum())


def _prior(families: BoolArray) -> FloatArray:
    weights = families * np.array(_PRIOR_WEIGHTS)[:, np.newaxis]
    weibull, lognormal = weights / weights.sum(axis=0)
    return np.concatenate(
        [np.outer(_bell(_SHAPES, *_PRIOR_SHAPE), weibull), np.outer(_bell(_SIGMAS, *_PRIOR_SIGMA), lognormal)]
    )


def _class_prior(prior: FloatArray, likelihood: FloatArray, group: IntArray) -> FloatArray:
    """What each item's prior becomes once the others of its class are seen."""
    members = np.flatnonzero(group >= 0)
    own, seen = prior[:, members], likelihood[:, members]
    support = np.log(_SHARES_CLASS_SHAPE * seen / (own * seen).sum(axis=0) + 1 - _SHARES_CLASS_SHAPE)
    others = np.stack([sum_by(group[members], row, len(group))[group[members]] for row in support]) - support
    shared = own * np.exp(np.maximum(others - others.max(axis=0), -600.0))
    result = prior.copy()
    result[:, members] = _SHARES_CLASS_SHAPE * shared / shared.sum(axis=0) + (1 - _SHARES_CLASS_SHAPE) * own
    return result


def _draw(weights: FloatArray) -> IntArray:
    """The node of each draw: each gets its share of the draws."""
    upto = np.rint(weights.cumsum(axis=0) / weights.sum(axis=0) * DRAWS).astype(np.int64)
    counts = np.diff(upto, axis=0, prepend=0).T
    nodes = np.repeat(np.tile(np.arange(len(weights)), len(counts)), counts.ravel())
    return np.ascontiguousarray(nodes.reshape(-1, DRAWS).T)
