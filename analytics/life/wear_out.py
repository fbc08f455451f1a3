"""How sure it is that an item wears out."""

import numpy as np

from ..numerics.arrays import FloatArray, divide
from .fitting import Fit

_QUADRATURE_NODES = 16


def wear_out_confidence(weibull: Fit) -> FloatArray:
    """One-sided confidence that the Weibull shape exceeds 1: near 1 it wears out, near 0 it fails early.

    This is Lawless's conditional method, which is exact for complete samples of any size and cautious
    with suspensions. At ten failures, the usual likelihood ratio claims wear-out almost twice as often
    as it should.
    """
    lives = weibull.lives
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
