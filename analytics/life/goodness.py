"""Tests of whether lives can have come from a family, allowing for its parameters being estimated."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, divide, pick
from .likelihood import likeliest
from .models import Distribution, Exponential
from .samples import Samples
from .significance import Null, Test, chi_square, f_ratio

LEAST_FAILURES = 4
_GAMMA_SHAPE = 2.0  # at which the gamma's null distribution is simulated; the shape moves it little


@dataclass(frozen=True)
class Goodness:
    """A small p rejects the family. NaN with fewer than four failures."""

    name: str  # of the family's own test: mann, bartlett, lilliefors, or anderson_darling for the gamma
    test: Test
    anderson_darling: Test


def goodness(lives: Samples, distribution: str, model: Distribution) -> Goodness:
    """For ordered lives, a family without a location, and its model of greatest likelihood."""
    fitted = np.isfinite(sum(model.parameters.values()))
    lives = lives.where((fitted & (lives.failures >= LEAST_FAILURES))[lives.item])
    complete = _completed(lives, model)
    if distribution == "lognormal":
        distribution, complete = "normal", complete.with_hours(np.log(complete.hours))
    shares = _shares(distribution, complete)
    overall = _ANDERSON_DARLING[distribution].test(_anderson_darling(complete, shares), complete.failures)
    match distribution:
        case "weibull":
            # Mann's test is made for suspensions after the last failure; with earlier ones it would be too cautious.
            is_mixed = lives.sum(lives.failed & (lives.place >= lives.failures[lives.item])) > 0
            mixed, plain = complete.where(is_mixed[complete.item]), lives.where(~is_mixed[lives.item])
            return Goodness("mann", pick(is_mixed, _mann(mixed), _mann(plain)), overall)
        case "exponential":
            return Goodness("bartlett", _bartlett(complete), overall)
        case "normal":
            return Goodness("lilliefors", lilliefors(complete, shares), overall)
    return Goodness("anderson_darling", overall, overall)


def lilliefors(values: Samples, shares: FloatArray | None = None) -> Test:
    """Null hypothesis: the ordered values are normal."""
    count = values.failures
    scaled = _LILLIEFORS.test(_scaled_distance(values, shares), count)
    factor = _stephens_factor(count)
    return Test(scaled.statistic / factor, scaled.p, scaled.low, scaled.high / factor)


def _completed(lives: Samples, model: Distribution) -> Samples:
    """The complete sample that the failures would have been, had nothing been suspended.

    Under the model, the hazard that all lives together run up between two failures is exponential. Sharing
    it among the failures alone makes them a complete sample, and leaves one that was complete as it is.
    """
    censored = (lives.counts > lives.failures)[lives.item]
    part = lives.where(censored)
    hazard = np.minimum(-model.take(part.item).log_reliability(part.hours), 1e4)
    to_come = part.failures[part.item] - part.running_sum(part.failed) + part.failed
    steps = (hazard - part.previous(hazard)) * part.remaining / np.maximum(to_come, 1.0)
    hours = lives.hours.copy()
    ages = model.take(part.item).age_at(-np.clip(part.running_sum(steps), 1e-12, 600.0))
    hours[censored] = np.minimum(ages, 1e150)
    return lives.with_hours(hours).where(lives.failed)


def _shares(distribution: str, complete: Samples) -> FloatArray:
    """F at each time, under the model estimated from those times as the tests' tables assume."""
    if distribution == "normal":
        deviation = complete.centred(complete.hours)
        spread = np.sqrt(divide(complete.sum(deviation**2), complete.failures - 1))
        return special.ndtr(divide(deviation, spread[complete.item]))
    if distribution == "exponential":
        return Exponential(complete.mean(complete.hours)[complete.item]).unreliability(complete.hours)
    return likeliest(complete, distribution)[0].take(complete.item).unreliability(complete.hours)


def _anderson_darling(complete: Samples, shares: FloatArray) -> FloatArray:
    shares = np.clip(shares, 1e-300, 1 - 1e-16)
    terms = np.log(shares) * (2 * complete.place + 1) + np.log1p(-shares) * (2 * complete.remaining - 1)
    return -complete.failures - complete.mean(terms)


def _stephens_factor(count: FloatArray) -> FloatArray:
    """Times this, the distance has nearly one distribution at every size."""
    return np.sqrt(count) - 0.01 + divide(0.85, np.sqrt(count))


def _scaled_distance(values: Samples, shares: FloatArray | None = None) -> FloatArray:
    shares = _shares("normal", values) if shares is None else shares
    count = values.failures
    above = shares - values.place / count[values.item]
    return values.largest(np.maximum(above, 1 / count[values.item] - above)) * _stephens_factor(count)


def _mann(lives: Samples) -> Test:
    """Null hypothesis: Weibull. The later gaps in ln(t), each over its expected size, are compared with the earlier."""
    failures, count = lives.where(lives.failed), lives.failures
    share = (failures.place + 0.5) / (lives.counts[failures.item] + 0.25)
    log_hours, z = np.log(failures.hours), np.log(-np.log1p(-share))
    gaps = divide(log_hours - failures.previous(log_hours), z - failures.previous(z, np.nan))
    early, late = count // 2, (count - 1) // 2
    is_late = failures.place > early[failures.item]
    gaps = np.nan_to_num(gaps)
    ratio = divide(early * failures.sum(gaps * is_late), late * failures.sum(gaps * ~is_late))
    return f_ratio(ratio, 2 * late, 2 * early)


def _bartlett(complete: Samples) -> Test:
    """Null hypothesis: exponential. Lives too alike reject it, and so do lives too unlike."""
    count = complete.failures
    spread = np.log(complete.mean(complete.hours)) - complete.mean(np.log(complete.hours))
    return chi_square(2 * count * spread / (1 + divide(count + 1, 6 * count)), count - 1, two_sided=True)


def _null_anderson_darling(distribution: str, complete: Samples) -> FloatArray:
    return _anderson_darling(complete, _shares(distribution, complete))


_LILLIEFORS = Null(lambda random, size: random.standard_normal(size), _scaled_distance)
_ANDERSON_DARLING = {
    name: Null(draw, partial(_null_anderson_darling, name))
    for name, draw in {
        "normal": _LILLIEFORS.draw,
        "weibull": lambda random, size: random.standard_exponential(size),
        "exponential": lambda random, size: random.standard_exponential(size),
        "gamma": lambda random, size: random.standard_gamma(_GAMMA_SHAPE, size),
    }.items()
}
