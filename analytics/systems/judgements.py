"""Weights from pairwise comparisons: the analytic hierarchy process."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray, as_floats
from ..numerics.results import Result

CONSISTENT = 0.1
# Saaty's mean consistency index of random matrices, from size 3 on.
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)


@dataclass(frozen=True)
class Priorities(Result):
    weights: FloatArray  # they add up to 1
    consistency_ratio: float  # above 0.1, the judgements contradict each other too much


def priorities(comparisons: ArrayLike) -> Priorities:
    """The principal eigenvector of a matrix of row over column, or of the geometric mean of one per respondent."""
    matrices = as_floats(comparisons)
    size = matrices.shape[-1]
    if matrices.ndim < 2 or matrices.shape[-2] != size or not np.all(matrices > 0):
        raise ValueError("Give a square matrix of numbers above 0, or one for each respondent")
    together = np.exp(np.log(matrices.reshape(-1, size, size)).mean(axis=0))
    values, vectors = np.linalg.eig(together)
    principal = values.real.argmax()
    weights = np.abs(vectors[:, principal].real)
    excess = max(values[principal].real - size, 0.0)
    ratio = 0.0  # two things cannot be judged inconsistently
    if size > 2:
        ratio = excess / (size - 1) / _RANDOM_INDEX[min(size - 3, len(_RANDOM_INDEX) - 1)]
    return Priorities(weights / weights.sum(), float(ratio))
