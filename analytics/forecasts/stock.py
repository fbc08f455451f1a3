"""How many spares to keep."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..numerics.arrays import FloatArray, as_floats

_CERTAIN = 1e7  # failures behind a rate, beyond which its doubt adds nothing


def stock_for(demand: ArrayLike, service_level: ArrayLike, failures_seen: ArrayLike = np.inf) -> FloatArray:
    """The fewest spares that cover the failures of one lead time, with the chance `service_level`.

    `demand` is their expected number. A rate that rests on few `failures_seen` may be well off, so the demand is
    negative binomial; without that argument it is Poisson. NaN in gives NaN out.
    """
    mean = as_floats(demand)
    level = as_floats(service_level)
    if np.any(mean < 0) or np.any(as_floats(failures_seen) < 0):
        raise ValueError("The demand and the failures seen are counts, and cannot be negative")
    if np.any((level <= 0) | (level >= 1)):
        raise ValueError("A service level lies between 0 and 1, such as 0.95")
    shape = np.minimum(as_floats(failures_seen) + 0.5, _CERTAIN)

    def covers(stock: FloatArray) -> FloatArray:
        return np.asarray(special.betainc(shape, stock + 1, shape / (shape + mean)))

    # Cantelli's inequality gives a stock that is enough. Halving the range then finds the least.
    enough = np.ceil(mean + np.sqrt((mean + mean**2 / shape) * level / (1 - level)))
    too_few = np.full_like(enough, -1.0)
    while np.any(enough - too_few > 1):
        middle = np.ceil((enough + too_few) / 2)
        is_enough = covers(middle) >= level
        too_few = np.where(is_enough, too_few, middle)
        enough = np.where(is_enough, middle, enough)
    return np.asarray(enough)
