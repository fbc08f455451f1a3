"""Fitting life distributions to a batch of items, and choosing among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from .arrays import BoolArray, FloatArray, IntArray, TextArray, divide
from .life import Distribution, Exponential, Lognormal, Normal, PerItem, Weibull
from .likelihood import extreme_value_terms, maximise, normal_terms
from .samples import Samples

DISTRIBUTIONS = ("weibull", "lognormal", "normal", "exponential")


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


def wear_out_confidence(weibull: Fit, exponential: Fit) -> FloatArray:
    """One-sided confidence that the Weibull shape exceeds 1, from the signed root of the likelihood ratio.

    Near 1 the item wears out, near 0 it fails early, and 0.5 is no evidence either way.
    """
    deviance = np.maximum(2 * (weibull.log_likelihood - exponential.log_likelihood), 0.0)
    return special.ndtr(np.sign(weibull.model.parameters["shape"] - 1) * np.sqrt(deviance))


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
