"""How sure it is that an item wears out."""

import numpy as np
from scipy import special

from ..numerics.arrays import LARGEST_EXPONENT, TINY, FloatArray, divide, only
from .families import exponential
from .fitting import Fit
from .likelihood import log_likelihood
from .samples import Samples
from .spread_limits import share_ended_by_failures, spread_bias

_QUADRATURE_NODES = 16
# The density of ln(shape) lies within these many standard errors of the estimate; it is skewed to the left.
_ERRORS_BELOW = 9
_ERRORS_ABOVE = 5


def wear_out_confidence(weibull: Fit) -> FloatArray:
    """One-sided confidence that the Weibull shape exceeds 1: near 1 it wears out, near 0 it fails early."""
    lives = weibull.lives
    is_plain = ~(lives.has_late_entry | lives.has_intervals)
    confidence = _conditional(lives.among(is_plain), weibull.model.parameters)
    return confidence if is_plain.all() else np.where(is_plain, confidence, _by_likelihood_ratio(weibull))


def _conditional(lives: Samples, best: dict[str, FloatArray]) -> FloatArray:
    """Lawless's method, which is exact for complete samples of any size and cautious with suspensions.

    At ten failures, the plain likelihood ratio claims wear-out almost twice as often as it should.
    """
    failures = lives.failures
    log_age = np.log(lives.hours / best["scale"][lives.item])
    failed_log_age = lives.sum(log_age * lives.failed)

    def log_density(log_shape: FloatArray) -> FloatArray:
        shape = np.exp(log_shape)
        hazard = lives.sum(np.exp(np.minimum(shape[lives.item] * log_age, LARGEST_EXPONENT)))
        density = (
            (failures - 1) * log_shape + shape * failed_log_age - failures * np.log(np.maximum(hazard, TINY))
        )
        return only(failures > 0, density)

    centre = np.log(best["shape"])
    error = divide(1.0, np.sqrt(failures))
    low = centre - _ERRORS_BELOW * error
    high = centre + _ERRORS_ABOVE * error
    peak = log_density(centre)
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)

    def mass(start: FloatArray, end: FloatArray) -> FloatArray:
        heights = [np.exp(log_density(start + (end - start) * (node + 1) / 2) - peak) for node in nodes]
        return np.asarray((end - start) * np.dot(weights, heights))

    split = np.clip(0.0, low, high)
    above = mass(split, high)
    return divide(above, above + mass(low, split))


def _by_likelihood_ratio(weibull: Fit) -> FloatArray:
    """Against the exponential, with the same allowance for few failures as the bounds make."""
    lives = weibull.lives
    gain = weibull.log_likelihood - log_likelihood(lives, exponential.FAMILY.likeliest(lives).model)
    score = np.sign(weibull.model.parameters["shape"] - 1) * np.sqrt(2 * np.maximum(gain, 0.0))
    return np.asarray(
        special.ndtr(score - spread_bias(share_ended_by_failures(lives, weibull.model), lives.failures))
    )
