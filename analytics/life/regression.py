"""Rank regression: a straight line through the failures on a family's probability paper."""

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, divide
from ..numerics.search import least_between, least_on_grid
from .likelihood import AT_PEAK
from .models import Distribution, Exponential, Exponential2, Gamma
from .ranks import Points
from .samples import Samples

_LOGARITHMIC = ("weibull", "lognormal")  # the papers whose time axis is
_GAMMA_SHAPES = (0.02, 1e6)


def paper(distribution: str, points: Points, hours: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The failures' x and y, for a family whose paper does not depend on its parameters."""
    x = np.log(hours) if distribution in _LOGARITHMIC else hours
    if distribution in ("lognormal", "normal"):
        return x, special.ndtri(points.share)
    hazard = -np.log1p(-points.share)
    return x, np.log(hazard) if distribution == "weibull" else hazard


def correlation(samples: Samples, x: FloatArray, y: FloatArray) -> FloatArray:
    x, y = samples.centred(x), samples.centred(y)
    return np.clip(divide(samples.sum(x * y), np.sqrt(samples.sum(x * x) * samples.sum(y * y))), -1, 1)


def index_of_fit(points: Points, distribution: str, model: Distribution) -> FloatArray:
    """Pearson's r of the failures on the paper; NaN unless two of their times differ."""
    failures, hours = points.failures, points.failures.hours
    if distribution == "gamma":
        x, y = hours, special.gammaincinv(model.parameters["shape"][failures.item], points.share)
    elif distribution == "weibull3":
        x, y = paper("weibull", points, hours - model.parameters["location"][failures.item])
    else:
        x, y = paper(distribution, points, hours)
    return correlation(failures, x - x[np.arange(len(x)) - failures.place], y)  # equal times give exactly 0


def regress(points: Points, distribution: str, on_x: bool, hours: FloatArray) -> Distribution:
    """Least squares in time (`on_x`) or in probability, for every family but the three-parameter Weibull."""
    failures = points.failures
    if distribution == "gamma":
        return _gamma(points)
    x, y = paper(distribution, points, hours)

    def slope(x: FloatArray, y: FloatArray) -> FloatArray:
        """Of x against y, through the origin."""
        if on_x:
            return divide(failures.sum(x * y), failures.sum(y * y))
        return divide(failures.sum(x * x), failures.sum(x * y))

    if distribution == "exponential":
        return Exponential(slope(x, y))
    spread = slope(failures.centred(x), failures.centred(y))
    location = failures.mean(x) - spread * failures.mean(y)
    if distribution == "exponential2":
        # No life may end before the location, or begin before zero.
        location = np.clip(location, 0.0, failures.smallest(x))
        return Exponential2(slope(x - location[failures.item], y), location)
    with np.errstate(over="ignore"):
        return AT_PEAK[distribution](location, spread)


def weibull_location(points: Points) -> FloatArray:
    """The age, from zero to the first failure, from which the failures lie straightest on Weibull paper."""
    failures = points.failures
    first, (_, y) = failures.smallest(failures.hours), paper("weibull", points, failures.hours)
    later = failures.hours - first[failures.item]

    def crookedness(log_lead: FloatArray) -> FloatArray:
        """The lead is how long before the first failure the location lies."""
        return -correlation(failures, np.log(later + np.exp(log_lead)[failures.item]), y)

    shortest = 1e-6 * np.minimum(first, failures.largest(later))
    lead = np.exp(least_on_grid(crookedness, np.linspace(np.log(shortest), np.log(first), 24)))
    return np.where(lead > first * (1 - 1e-6), 0.0, np.minimum(first - lead, np.nextafter(first, 0)))


def _gamma(points: Points) -> Gamma:
    """Its paper depends on the shape, so this is the shape that leaves the least squares in ln(t)."""
    failures = points.failures
    log_hours = np.log(failures.hours)

    def log_scales(log_shape: FloatArray) -> FloatArray:
        quantiles = special.gammaincinv(np.exp(log_shape)[failures.item], points.share)
        return np.asarray(log_hours - np.log(np.maximum(quantiles, 1e-300)))

    low, high = (np.full(failures.items, np.log(shape)) for shape in _GAMMA_SHAPES)
    best = least_between(lambda at: failures.sum(failures.centred(log_scales(at)) ** 2), low, high)
    best = np.where((best > low + 0.01) & (best < high - 0.01), best, np.nan)
    with np.errstate(over="ignore"):
        return Gamma(np.exp(best), np.exp(failures.mean(log_scales(best))))
