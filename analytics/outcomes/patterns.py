"""What one distribution hides in an item's lives: its failure modes, two populations, or a share that never fails.

These describe the lives to an engineer. The advice has its own model of rework, chance and wear.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..life.bounds import B10
from ..life.compound_fitting import LIMITED_POPULATION, TWO_MODES, TWO_POPULATIONS, CompoundFit, fit_compound
from ..life.fitting import DISTRIBUTIONS, fit
from ..life.modes import UNLABELLED, fit_labelled_modes
from ..life.samples import Samples
from ..modelling.fits import Fits
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, joined, only, take

_FORMS = {
    "two_modes": TWO_MODES,
    "two_populations": TWO_POPULATIONS,
    "limited_population": LIMITED_POPULATION,
}
_LEAST_OF_A_MODE = 3  # failures, of at least one of two named modes
_LEAST_FOR_TWO_PARTS = 20
_LEAST_FOR_A_SHARE = 8  # failures, and as many lives that have outlasted them all
_POOR_FIT = 0.02  # by Anderson and Darling, of one Weibull
_LEVEL = 0.001  # strict, because a plant has many items and each is tried in three ways
_CLEAR_AICC = 4.0  # by which it must also beat every plain family
_WIDEST_SHAPE_BOUNDS = 5.0  # upper over lower
# The searches are slow, so a run makes them for this many lives, of the items that matter most.
_MOST_FITTED_LIVES = 20_000  # by their labels, and for a share that never fails
_MOST_SEARCHED_LIVES = 3_000  # for two parts


@dataclass(frozen=True)
class Parts:
    """One value per Weibull that a pattern is made of."""

    owner: IntArray  # a sample, or an item
    pattern: TextArray
    part: IntArray  # from 1
    failure_mode: TextArray
    failures: FloatArray  # of a named mode
    share: FloatArray  # of the population
    share_lower: FloatArray
    share_upper: FloatArray
    shape: FloatArray
    shape_lower: FloatArray
    shape_upper: FloatArray
    scale: FloatArray
    scale_lower: FloatArray
    scale_upper: FloatArray
    b10: FloatArray
    p: FloatArray  # that one Weibull would do


def find_patterns(fits: Fits, items: IntArray, level: float) -> Parts | None:
    """For these items, of which the first matter most. The items of a pool share theirs."""
    pooled = fits.pooled
    items = items[pooled.quantity.is_sample[items]]
    _, first, sample_of_item = np.unique(pooled.sample[items], return_index=True, return_inverse=True)
    by_importance = np.argsort(first)
    lives = pooled.samples.of_items(pooled.sample[items[first[by_importance]]])
    sample_of_item = np.argsort(by_importance)[sample_of_item]

    has_modes = _has_modes(lives)
    parts = _by_search(lives.among(~has_modes), level)
    if (labelled := _within(_MOST_FITTED_LIVES, lives, has_modes)).any():
        parts.append(_by_label(lives.among(labelled), level))
    if not parts:
        return None
    found = joined(parts)
    item, row = np.nonzero(sample_of_item[:, np.newaxis] == found.owner)
    return replace(take(found, row), owner=items[item])


def _within(budget: int, lives: Samples, wanted: BoolArray) -> BoolArray:
    """The wanted in their order, as far as their lives fit into the budget."""
    taken = np.zeros(lives.items, np.bool_)
    for sample in np.flatnonzero(wanted):
        if lives.counts[sample] <= budget:
            taken[sample] = True
            budget -= lives.counts[sample]
    return taken


def _has_modes(lives: Samples) -> BoolArray:
    if lives.mode is None:
        return np.zeros(lives.items, np.bool_)
    named = lives.where(lives.failed & (lives.mode != ""))
    names, mode = named.numbered_modes()
    keys, failures = np.unique(named.item * len(names) + mode, return_counts=True)
    owner = keys // max(len(names), 1)
    has_common_mode = np.bincount(owner[failures >= _LEAST_OF_A_MODE], minlength=lives.items) > 0
    return np.asarray(has_common_mode & (np.bincount(owner, minlength=lives.items) > 1))


def _by_label(lives: Samples, level: float) -> Parts:
    fitted = fit_labelled_modes(lives)
    table = fitted.table(level)
    modes = fitted.modes
    unknown = np.full(len(modes.name), np.nan)
    figures = ("shape", "shape_lower", "shape_upper", "scale", "scale_lower", "scale_upper", "b10")
    return Parts(
        owner=modes.owners.item,
        pattern=np.full(len(modes.name), "mode"),
        part=modes.owners.place + 1,
        failure_mode=np.where(modes.name == UNLABELLED, "", modes.name),
        failures=table["failures"].astype(np.float64),
        share=unknown,
        share_lower=unknown,
        share_upper=unknown,
        **{name: only(modes.has_shape, table[name]) for name in figures},
        p=unknown,
    )


def _by_search(lives: Samples, level: float) -> list[Parts]:
    failures = lives.where(lives.failed)
    outlasting = lives.sum(lives.hours > failures.largest(failures.hours)[lives.item])
    may_be_limited = np.minimum(lives.failures, outlasting) >= _LEAST_FOR_A_SHARE
    weibull = fit(lives.among(lives.failures >= _LEAST_FOR_TWO_PARTS), "weibull")
    may_have_two = (weibull.goodness.anderson_darling.p < _POOR_FIT) | weibull.lives.has_intervals
    may_be_limited = _within(_MOST_FITTED_LIVES, lives, may_be_limited)
    may_have_two = _within(_MOST_SEARCHED_LIVES, lives, may_have_two)
    samples = np.flatnonzero(may_be_limited | may_have_two)
    if not len(samples):
        return []

    lives = lives.of_items(samples)
    fitted = {}
    for name, form in _FORMS.items():
        tried = may_be_limited if form is LIMITED_POPULATION else may_have_two
        fitted[name] = fit_compound(lives.among(tried[samples]), form)
    scores = np.stack([_score(each, level) for each in fitted.values()])
    plain_aicc = np.fmin.reduce([fit(lives, name).aicc for name in DISTRIBUTIONS])
    is_shown = scores.min(axis=0) < plain_aicc - _CLEAR_AICC

    parts: list[Parts] = []
    for place, (name, each) in enumerate(fitted.items()):
        rows = np.flatnonzero(is_shown & (scores.argmin(axis=0) == place))
        numbers = range(1, len(each.model.parts) + 1)
        parts += (take(_part(each, name, number, samples, level), rows) for number in numbers)
    return parts


def _score(fitted: CompoundFit, level: float) -> FloatArray:
    """Its AICc; inf where one Weibull would do, or the lives do not pin its parts down."""
    bounds = fitted.bounds(level)
    is_sound = fitted.one_weibull.p < _LEVEL
    for name in fitted.model.parameters:
        if name.startswith("shape"):
            lower, upper = bounds.parameter(name)
            is_sound &= upper < _WIDEST_SHAPE_BOUNDS * lower
    # Two populations can pass for two modes, so they must be clearly better.
    handicap = _CLEAR_AICC if fitted.form is TWO_POPULATIONS else 0.0
    return np.where(is_sound, fitted.aicc + handicap, np.inf)


def _part(fitted: CompoundFit, pattern: str, number: int, samples: IntArray, level: float) -> Parts:
    table = fitted.bounds(level).parameters_table()
    suffix = f"_{number}" if len(fitted.model.parts) > 1 else ""
    unknown = np.full(len(samples), np.nan)
    share, lower, upper = (table.get(f"share{end}", unknown) for end in ("", "_lower", "_upper"))
    if number == 2:
        share, lower, upper = 1 - share, 1 - upper, 1 - lower
    return Parts(
        owner=samples,
        pattern=np.full(len(samples), pattern),
        part=np.full(len(samples), number),
        failure_mode=np.full(len(samples), ""),
        failures=unknown,
        share=share,
        share_lower=lower,
        share_upper=upper,
        **{
            name + end: table[name + suffix + end]
            for name in ("shape", "scale")
            for end in ("", "_lower", "_upper")
        },
        b10=fitted.model.parts[number - 1].quantile(B10),
        p=fitted.one_weibull.p,
    )
