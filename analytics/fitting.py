"""Fitting life distributions to a batch of items, and choosing among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import BoolArray, FloatArray, IntArray, TextArray, divide
from .life import Distribution, Exponential, Lognormal, Normal, PerItem, Weibull
from .likelihood import extreme_value_terms, maximise, normal_terms
from .samples import Samples

DISTRIBUTIONS = ("weibull", "lognormal", "normal", "exponential")
_QUADRATURE_NODES = 16


@dataclass(frozen=True)
class Fit:
    """One family fitted to every item. Where `problem` is not empty, the item's figures are NaN."""

    distribution: str
    model: Distribution
    log_likelihood: FloatArray
    aicc: FloatArray  # inf where there are too few failures to judge this many parameters
    problem: TextArray  # invalid_time, no_failures, too_few_failures or no_convergence


@dataclass(frozen=True)
class Choice:
    """The best candidate of each item."""

    fits: tuple[Fit, ...]
    chosen: IntArray  # an index into `fits`; -1 where none could be fitted

    @property
    def model(self) -> PerItem:
        members = [np.flatnonzero(self.chosen == index) for index in range(len(self.fits))]
        parts = tuple((items, each.model.take(items)) for items, each in zip(members, self.fits, strict=True))
        return PerItem(parts, len(self.chosen))

    @property
    def distribution(self) -> TextArray:
        """The chosen family's name; empty where there is none."""
        return np.array([*(each.distribution for each in self.fits), ""])[self.chosen]

    def among(self, items: BoolArray) -> "Choice":
        """The same choice for these items, and none for the others."""
        return Choice(self.fits, np.where(items, self.chosen, -1))


def fit(samples: Samples, distribution: str) -> Fit:
    """Fit one family by maximum likelihood, with suspensions as right-censored times."""
    if distribution not in DISTRIBUTIONS:
        raise ValueError(f"{distribution!r} is not one of {', '.join(DISTRIBUTIONS)}")
    parameters = 1 if distribution == "exponential" else 2
    problem = _problems(samples, parameters)
    usable = samples.where((problem == "")[samples.item] & (samples.hours > 0))
    model, log_likelihood = _maximum(usable, distribution)
    problem = np.where((problem == "") & np.isnan(log_likelihood), "no_convergence", problem)
    # Failures count as the sample size: suspensions say little about a distribution's shape.
    spare = usable.failures - parameters - 1
    correction = np.where(spare > 0, divide(2.0 * parameters * (parameters + 1), spare), np.inf)
    return Fit(distribution, model, log_likelihood, 2 * parameters - 2 * log_likelihood + correction, problem)


def choose(fits: Sequence[Fit]) -> Choice:
    """The lowest AICc; where no candidate has one, the fewest parameters and then the best likelihood."""
    log_likelihood = np.stack([each.log_likelihood for each in fits])
    parameters = np.array([[len(each.model.parameters)] for each in fits])
    aicc = np.stack([each.aicc for each in fits])  # NaN sorts last, after inf
    best = np.lexsort((-log_likelihood, np.broadcast_to(parameters, aicc.shape), aicc), axis=0)[0]
    return Choice(tuple(fits), np.where(np.isnan(log_likelihood).all(axis=0), -1, best))


def wear_out_confidence(samples: Samples, weibull: Fit) -> FloatArray:
    """One-sided confidence that the Weibull shape exceeds 1: near 1 it wears out, near 0 it fails early.

    This is Lawless's conditional method, which is exact for complete samples of any size and cautious
    with suspensions. At ten failures, the usual likelihood ratio claims wear-out almost twice as often
    as it should.
    """
    lives = samples.where((weibull.problem == "")[samples.item] & (samples.hours > 0))
    failures, best = lives.failures, weibull.model.parameters
    log_age = np.log(lives.hours / best["scale"][lives.item])
    failed_log_age = lives.sum(log_age * lives.failed)

    def log_density(log_shape: FloatArray) -> FloatArray:
        shape = np.exp(log_shape)
        hazard = lives.sum(np.exp(np.minimum(shape[lives.item] * log_age, 700.0)))
        density = (
            (failures - 1) * log_shape
            + shape * failed_log_age
            - failures * np.log(np.maximum(hazard, 1e-300))
        )
        return np.where(failures > 0, density, np.nan)

    # The density of ln(shape) lies within these many standard errors of the estimate; it is skewed to the left.
    centre, error = np.log(best["shape"]), divide(1.0, np.sqrt(failures))
    low, high, peak = centre - 9 * error, centre + 5 * error, log_density(centre)
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)

    def mass(start: FloatArray, end: FloatArray) -> FloatArray:
        heights = [np.exp(log_density(start + (end - start) * (node + 1) / 2) - peak) for node in nodes]
        return np.asarray((end - start) * np.dot(weights, heights))

    split = np.clip(0.0, low, high)
    above = mass(split, high)
    return divide(above, above + mass(low, split))


def _problems(samples: Samples, parameters: int) -> TextArray:
    valid = np.isfinite(samples.hours) & np.where(samples.failed, samples.hours > 0, samples.hours >= 0)
    failures = samples.where(valid & samples.failed)
    # Times that differ only by rounding are the same time.
    varied = failures.spread(np.log(failures.hours)) > 1e-9
    return np.select(
        [samples.sum(~valid) > 0, failures.failures == 0, ~varied & (parameters > 1)],
        ["invalid_time", "no_failures", "too_few_failures"],
        "",
    )


def _maximum(samples: Samples, distribution: str) -> tuple[Distribution, FloatArray]:
    if distribution == "exponential":
        mean = divide(samples.sum(samples.hours), samples.failures)
        return Exponential(mean), -samples.failures * (np.log(mean) + 1)
    if distribution == "normal":
        best = maximise(samples, samples.hours, normal_terms)
        return Normal(best.location, best.scale), best.log_likelihood
    log_hours = np.log(samples.hours)
    jacobian = samples.sum(log_hours * samples.failed)  # from the density of ln t to that of t
    if distribution == "lognormal":
        best = maximise(samples, log_hours, normal_terms)
        return Lognormal(best.location, best.scale), best.log_likelihood - jacobian
    best = maximise(samples, log_hours, extreme_value_terms)
    return Weibull(1 / best.scale, np.exp(best.location)), best.log_likelihood - jacobian
