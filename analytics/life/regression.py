"""Rank regression: straight lines through the failures on a probability paper."""

import numpy as np

from ..numerics.arrays import FloatArray, divide
from .samples import Samples


def correlation(samples: Samples, x: FloatArray, y: FloatArray) -> FloatArray:
    x, y = samples.centred(x), samples.centred(y)
    return np.clip(divide(samples.sum(x * y), np.sqrt(samples.sum(x * x) * samples.sum(y * y))), -1, 1)


def index_of_fit(failures: Samples, x: FloatArray, y: FloatArray) -> FloatArray:
    """Pearson's r of ordered failures on the paper; NaN unless two of their times differ."""
    first_x = x[np.arange(len(x)) - failures.place]
    return correlation(failures, x - first_x, y)  # equal times then give exactly 0


def slope_through_origin(failures: Samples, x: FloatArray, y: FloatArray, on_x: bool) -> FloatArray:
    """Of x against y, by least squares in time (`on_x`) or in probability."""
    if on_x:
        return divide(failures.sum(x * y), failures.sum(y * y))
    return divide(failures.sum(x * x), failures.sum(x * y))


def line(failures: Samples, x: FloatArray, y: FloatArray, on_x: bool) -> tuple[FloatArray, FloatArray]:
    """The location and the spread of x = location + spread * y."""
    spread = slope_through_origin(failures, failures.centred(x), failures.centred(y), on_x)
    return failures.mean(x) - spread * failures.mean(y), spread
