"""Fitting models made of Weibulls, where no label says which part a life belongs to.

Such a likelihood has several peaks, so the search starts from several places.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

import numpy as np
from scipy import special

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, check_level, divide, only
from ..numerics.newton import Local, by_differences, climb, independent_errors
from ..numerics.results import Columns, as_columns
from .bounds import Bounds
from .compound import CompetingModes, Compound, LimitedPopulation, Mixture
from .families import weibull
from .families.weibull import Weibull
from .fitted import Fitted, aicc, problems, usable
from .likelihood import log_likelihood
from .modes import ModesFit, fit_labelled_modes
from .ranks import plot_points
from .samples import Samples, Times, batch
from .significance import Test, chi_square
from .surfaces import rough_terms

_EARLY_SHARES = (0.15, 0.3, 0.5, 0.7, 0.85)  # of the failures, which each start gives to the first part
_MOST_STEPS = 50
# A part that is steeper than this, and several times as steep as one Weibull for all, only fits a chance cluster.
_STEEPEST_SHAPE = 25.0
_STEEPEST_OVER_SINGLE = 4.0
_SHAPE_BIAS = 1.3  # in standard errors of ln(shape), for each unit of that error
_MOST_BIAS = 0.5
_LARGEST_ERROR = 30.0  # of a parameter's logarithm; with a larger one, the data do not show that part at all

ModelAt = Callable[[FloatArray], Compound]  # from a point of shape (parameters, items)


@dataclass(frozen=True)
class Form:
    """One kind of compound model. A point holds ln(shape) and ln(scale) of each part, and then a share's logit."""

    name: str
    parameters: int
    degrees: (
        float  # of the chi-square that the gain over one Weibull follows by chance, as simulations show it
    )
    model_at: ModelAt
    starts: Callable[[Samples], list[FloatArray]]
    in_order: Callable[[FloatArray], FloatArray]  # the same model, with its parts in their usual order


@dataclass(frozen=True)
class CompoundFit(Fitted):
    """Where `problem` is not empty, the item's figures are NaN."""

    model: Compound
    log_likelihood: FloatArray
    aicc: FloatArray
    problem: TextArray  # as for one family; no_convergence mostly means that one Weibull is enough
    one_weibull: Test  # null hypothesis: one Weibull is enough
    lives: Samples = field(repr=False)
    form: Form = field(repr=False)
    point: FloatArray = field(repr=False)
    curvature: FloatArray = field(repr=False)

    def bounds(self, level: float = 0.9) -> Bounds:
        """Two-sided, from the curvature of the likelihood. They need some dozens of failures to keep their level."""
        check_level(level)
        score = special.ndtri((1 + level) / 2)
        shapes = 2 * np.arange(len(self.model.parts))
        # With the shapes last, the last moves follow the ridge of the likelihood, and the others keep the shapes.
        order = np.r_[np.setdiff1d(np.arange(self.form.parameters), shapes), shapes]
        errors = independent_errors(self.curvature[np.ix_(order, order)])[:, np.argsort(order)]
        # As for one Weibull, the likeliest shape is too steep.
        shape_errors = errors[-len(shapes) :]
        own_errors = shape_errors[np.arange(len(shapes)), shapes]
        bias = -(np.minimum(_SHAPE_BIAS * own_errors, _MOST_BIAS)[:, np.newaxis] * shape_errors).sum(axis=0)

        def moved(move: FloatArray) -> Compound:
            """Along a ridge, ln(scale) is linear in 1 / shape."""
            move = move.copy()
            move[shapes + 1] *= special.exprel(-move[shapes])
            return self.form.model_at(self.point + move)

        pairs = tuple((moved(bias - score * error), moved(bias + score * error)) for error in errors)
        return Bounds(self.model, moved(bias), pairs)

    def table(self, level: float = 0.9) -> Columns:
        return as_columns(
            {"item": self.lives.labels, "problem": self.problem}
            | self.bounds(level).table()
            | {"log_likelihood": self.log_likelihood, "aicc": self.aicc, "one_weibull_p": self.one_weibull.p}
        )

    def _caption(self) -> str:
        return f"{self.form.name}, with 90% bounds"


def fit_modes(samples: Times) -> ModesFit | CompoundFit:
    """Competing modes: a Weibull for each label in `mode`, or two Weibulls if the failures have no labels."""
    samples = batch(samples)
    return fit_compound(samples, TWO_MODES) if samples.mode is None else fit_labelled_modes(samples)


def fit_mixture(samples: Times) -> CompoundFit:
    """Two Weibull populations. The first is the one with the shorter lives."""
    return fit_compound(batch(samples), TWO_POPULATIONS)


def fit_limited_population(samples: Times) -> CompoundFit:
    """A Weibull for the share of the items that can fail. The rest never do."""
    return fit_compound(batch(samples), LIMITED_POPULATION)


def fit_compound(samples: Samples, form: Form) -> CompoundFit:
    problem = problems(samples, form.parameters)
    lives = usable(samples, problem).ordered
    single = weibull.FAMILY.likeliest(lives).model
    single_score = log_likelihood(lives, single)

    point, curvature, score = _highest_peak(lives, form, single.parameters["shape"])
    is_fitted = score > np.nan_to_num(single_score, nan=-np.inf)
    point = only(is_fitted, point)
    score = only(is_fitted, score)
    gain = np.where(is_fitted, score - single_score, only(problem == "", 0.0))
    return CompoundFit(
        form.model_at(point),
        score,
        aicc(score, form.parameters, lives.failures),
        np.where((problem == "") & ~is_fitted, "no_convergence", problem),
        chi_square(2 * gain, np.full(lives.items, form.degrees)),
        lives,
        form,
        point,
        curvature,
    )


@dataclass(frozen=True)
class _Surface:
    lives: Samples
    model_at: ModelAt

    def of_items(self, items: IntArray) -> Self:
        return replace(self, lives=self.lives.of_items(items))

    def at(self, point: FloatArray) -> Local:
        return by_differences(lambda at: log_likelihood(self.lives, self.model_at(at)), point)


def _highest_peak(
    lives: Samples, form: Form, single_shape: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each item's point, curvature and log-likelihood. All the starts are searched as one batch."""
    items = np.arange(lives.items)
    with np.errstate(divide="ignore", invalid="ignore"):  # a start may fail
        starts = form.starts(lives)
    total = len(starts) * lives.items
    copies = Samples.joined([lives.grouped(items + each * lives.items, total) for each in range(len(starts))])
    summit = climb(_Surface(copies, form.model_at), np.concatenate(starts, axis=1), _MOST_STEPS)

    steepest = reduce(np.maximum, (part.shape for part in form.model_at(summit.point).parts))
    limit = np.tile(np.fmax(_STEEPEST_SHAPE, _STEEPEST_OVER_SINGLE * single_shape), len(starts))
    is_shown = np.abs(independent_errors(summit.local.curvature)).max(axis=(0, 1)) < _LARGEST_ERROR
    heights = np.where((steepest < limit) & is_shown, summit.local.value, -np.inf).reshape(len(starts), -1)
    best = heights.argmax(axis=0) * lives.items + items
    point = form.in_order(only(np.isfinite(heights.max(axis=0)), summit.point[:, best]))
    with np.errstate(all="ignore"):  # items without a peak
        local = _Surface(lives, form.model_at).at(point)
    return point, local.curvature, local.value


def _weibull(log_shape: FloatArray, log_scale: FloatArray) -> Weibull:
    with np.errstate(over="ignore"):
        return Weibull.unchecked(np.exp(log_shape), np.exp(log_scale))


def _rough_weibull(lives: Samples) -> FloatArray:
    """ln(shape) and ln(scale), from the mean and the spread of ln(t)."""
    location, deviation = rough_terms(lives, np.log)
    spread = np.maximum(deviation * np.sqrt(6) / np.pi, 2 / _STEEPEST_SHAPE)
    return np.stack([-np.log(spread), location + np.euler_gamma * spread])


def _splits(lives: Samples) -> list[BoolArray]:
    """For each start, the failures of ordered lives that count as early. At least two are, and two are not."""
    number = lives.running_sum(lives.failed)
    failures = lives.failures[lives.item]
    return [lives.failed & (number <= np.clip(share * failures, 2, failures - 2)) for share in _EARLY_SHARES]


def _mode_starts(lives: Samples) -> list[FloatArray]:
    def of_mode(is_own: BoolArray) -> FloatArray:
        middles = (lives.working_hours + lives.hours) / 2
        model = weibull.FAMILY.likeliest(replace(lives.with_hours(middles), failed=is_own)).model
        shape, scale = model.parameters.values()
        return np.stack([np.log(np.minimum(shape, _STEEPEST_SHAPE)), np.log(scale)])

    return [np.concatenate([of_mode(early), of_mode(lives.failed & ~early)]) for early in _splits(lives)]


def _population_starts(lives: Samples) -> list[FloatArray]:
    starts = []
    for early in _splits(lives):
        share = special.logit(divide(lives.sum(early), lives.counts.astype(np.float64)))
        starts.append(
            np.vstack([_rough_weibull(lives.where(early)), _rough_weibull(lives.where(~early)), share])
        )
    return starts


def _limited_starts(lives: Samples) -> list[FloatArray]:
    """The share that can fail is a little more than has failed so far, or halfway from there to all."""
    points = plot_points(lives)
    failed = points.failures.largest(points.share)
    rough = _rough_weibull(points.failures)
    return [np.vstack([rough, special.logit(share)]) for share in (failed, (1 + failed) / 2)]


def _flatter_first(point: FloatArray) -> FloatArray:
    return np.where(point[0] <= point[2], point, point[[2, 3, 0, 1]])


def _shorter_first(point: FloatArray) -> FloatArray:
    return np.where(point[1] <= point[3], point, np.vstack([point[[2, 3, 0, 1]], -point[4]]))


TWO_MODES = Form(
    name="two competing weibull modes",
    parameters=4,
    degrees=2,
    model_at=lambda point: CompetingModes([_weibull(*point[:2]), _weibull(*point[2:])]),
    starts=_mode_starts,
    in_order=_flatter_first,
)
TWO_POPULATIONS = Form(
    name="two weibull populations",
    parameters=5,
    degrees=4,
    model_at=lambda point: Mixture(special.expit(point[4]), _weibull(*point[:2]), _weibull(*point[2:4])),
    starts=_population_starts,
    in_order=_shorter_first,
)
LIMITED_POPULATION = Form(
    name="a weibull for the share that can fail",
    parameters=3,
    degrees=1,
    model_at=lambda point: LimitedPopulation(special.expit(point[2]), _weibull(*point[:2])),
    starts=_limited_starts,
    in_order=lambda point: point,
)
