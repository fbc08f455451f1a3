"""The steps from every item's record to its posterior."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..numerics.arrays import FloatArray, IntArray, sum_by
from ..plant.records import NO_NUMBER
from . import forms
from .alone import Alone, Plant, Scales, weigh_alone
from .causes import find_causes
from .drawn_life import DRAWS, PAIRED_SCORES, DrawnLife
from .likelihood import Habits
from .observations import Observations
from .priors import plant_prior, priors_from_others
from .scales import ScalePrior
from .together import DEGREES, Together, weigh_together

# Each habit's values, with their chances before anything is seen. The first is where the search starts.
_REWORK_SHARES = {0.15: 0.3, 0.05: 0.15, 0.1: 0.25, 0.22: 0.15, 0.33: 0.1, 0.5: 0.05}
_UNLOGGED_SHARES = {0.003: 0.9, 0.07: 0.07, 0.15: 0.03}
_ITEMS_FOR_HABITS = 500
# The chance of each degree of likeness, and last of none: for a class that was found, and one that was stated.
_USUAL_LIKENESS = np.array([[0.33, 0.13, 0.08, 0.06, 0.4], [0.55, 0.15, 0.08, 0.07, 0.15]])
_USUAL_LIKENESS_WEIGHT = 4.0  # in groups
_ITEMS_DRAWN_AT_ONCE = 1000  # each takes 10 kB meanwhile
_ROUNDS = 3
_LIKENESS_ROUNDS = 30
_LEAST_SCALE_ERROR = 0.02  # the grid is no finer than this


@dataclass(frozen=True)
class Posterior:
    draws: DrawnLife
    form_chance: FloatArray  # of shape (items, forms)
    prior_wear_chance: FloatArray  # that it wears out, going by the plant's other items
    shares_form: FloatArray  # the chance that it ages as its group does
    shares_scale: FloatArray  # and that it also lasts about as long
    unlogged_share: float

    @property
    def wear_chance(self) -> FloatArray:
        return np.asarray(self.form_chance @ forms.WEARS_OUT)

    @property
    def early_chance(self) -> FloatArray:
        """That it tends to fail soon after a job, and does not wear out."""
        return np.asarray(self.form_chance @ forms.FAILS_EARLY)

    @property
    def rework_share(self) -> FloatArray:
        return np.asarray(self.form_chance @ forms.forms_with(self.draws.rework_share).rework_share)

    @property
    def accident_share(self) -> FloatArray:
        """Of its failures, if it wears out. No schedule prevents these."""
        shares = forms.forms_with(self.draws.rework_share).accident_share
        return np.asarray(self.form_chance @ shares / np.maximum(self.wear_chance, 1e-9))


@dataclass(frozen=True)
class _Learnt:
    item_priors: FloatArray  # of shape (items, forms)
    group_chance: FloatArray  # of shape (groups, degrees, forms); the rest is the chance that they are unlike


def model_lives(seen: Observations) -> Posterior:
    """There must be an item that has run for some time."""
    causes = find_causes(seen)
    seen = replace(seen, lives=seen.lives.without_modes)
    plant = Plant(seen, causes, ScalePrior.learn(seen))
    habits = _find_habits(plant)
    alone = weigh_alone(plant, np.arange(seen.count), habits)
    priors = priors_from_others(alone.evidence, seen.teaching_weight, seen.component)
    if (seen.group == NO_NUMBER).all():
        return _posterior(alone, priors, None, np.zeros(0), habits)
    marginal = (alone.evidence * priors).sum(axis=1)
    together = weigh_together(plant, alone, marginal, habits)
    learnt = _learn_with_groups(seen, alone, together, marginal, priors)
    return _posterior(alone, learnt.item_priors, together, learnt.group_chance, habits)


def _find_habits(plant: Plant) -> Habits:
    """Those under which a sample of the items is likeliest."""
    telling = np.flatnonzero(plant.seen.lives.failures > 0)
    sample = telling[:: 1 + len(telling) // _ITEMS_FOR_HABITS]
    habits = Habits(next(iter(_REWORK_SHARES)), next(iter(_UNLOGGED_SHARES)))
    if not len(sample):
        return habits

    @cache
    def log_chance(tried: Habits) -> float:
        alone = weigh_alone(plant, sample, tried)
        marginal = alone.evidence @ plant_prior(alone.evidence, np.ones(len(sample)))
        usual = _REWORK_SHARES[tried.rework_share] * _UNLOGGED_SHARES[tried.unlogged_share]
        return float((np.log(marginal) + alone.log_size).sum() + np.log(usual))

    habits = max((replace(habits, rework_share=share) for share in _REWORK_SHARES), key=log_chance)
    return max((replace(habits, unlogged_share=share) for share in _UNLOGGED_SHARES), key=log_chance)


def _learn_with_groups(
    seen: Observations, alone: Alone, together: Together, marginal: FloatArray, item_priors: FloatArray
) -> _Learnt:
    """How alike the groups are, and the priors again. A group of alike items counts as one unit, and not as many."""
    members = together.members
    first = members[np.flatnonzero(np.diff(together.group, prepend=NO_NUMBER))]
    component = np.concatenate([seen.component, seen.component[first]])
    peak = together.log_evidence.max(axis=(1, 2))
    evidence = np.exp(np.maximum(together.log_evidence - peak[:, np.newaxis, np.newaxis], -300.0))
    group_priors = item_priors[first]
    for last_round in [*[False] * (_ROUNDS - 1), True]:
        gain = np.log((alone.evidence * item_priors).sum(axis=1) / marginal)
        log_if_unlike = sum_by(together.group, gain[members], len(first)) - peak
        if_alike = np.einsum("gdf,gf->gd", evidence, group_priors)
        if_unlike = np.exp(np.clip(log_if_unlike, -300.0, 300.0))
        likeness = _likeness(
            np.column_stack([if_alike, if_unlike]), seen.is_group_stated[first].astype(np.int64)
        )
        group_evidence = evidence * (likeness[:, :DEGREES] / if_alike)[..., np.newaxis]
        if last_round:
            break
        alike = likeness[:, :DEGREES].sum(axis=1)
        weight = np.concatenate([np.ones(seen.count), alike])
        weight[members] = likeness[together.group, DEGREES]
        weight *= np.concatenate([seen.teaching_weight, seen.teaching_weight[first]])
        by_form = group_evidence.sum(axis=1) + 1e-300
        units = np.concatenate([alone.evidence, by_form / by_form.max(axis=1, keepdims=True)])
        item_priors, group_priors = np.split(priors_from_others(units, weight, component), [seen.count])
    return _Learnt(item_priors, group_evidence * group_priors[:, np.newaxis])


def _likeness(evidence: FloatArray, source: IntArray) -> FloatArray:
    """Each group's chance of each degree. How common each is among the plant's found, or stated, classes is learnt."""
    usual = _USUAL_LIKENESS[source]
    is_of_source = np.arange(len(_USUAL_LIKENESS))[:, np.newaxis] == source
    prior = usual
    for _ in range(_LIKENESS_ROUNDS):
        chance = evidence * prior
        chance /= chance.sum(axis=1, keepdims=True)
        of_others = np.maximum((is_of_source @ chance)[source] - chance, 0.0)
        prior = of_others + _USUAL_LIKENESS_WEIGHT * usual
    return np.asarray(chance)


def _posterior(
    alone: Alone, priors: FloatArray, together: Together | None, group_chance: FloatArray, habits: Habits
) -> Posterior:
    """Each item either lives as its group does, or has a life of its own."""
    count = len(priors)
    in_group = np.zeros((count, forms.FORMS, 3))
    log_anchor = np.zeros(count)
    shares_scale = np.zeros(count)
    if together is not None:
        chance = group_chance.astype(np.float32)[together.group]
        in_group[together.members] = np.einsum("mdf,mdfs->mfs", chance, together.sums)
        log_anchor[together.members] = together.log_anchor
        shares_scale[together.members] = (chance * together.sums[..., 0])[:, :-1].sum(axis=(1, 2))
    shares_form = np.minimum(in_group[..., 0].sum(axis=1), 1.0)
    on_its_own = alone.evidence * priors
    on_its_own *= ((1 - shares_form) / on_its_own.sum(axis=1))[:, np.newaxis]

    def draw(items: IntArray) -> DrawnLife:
        chances = (on_its_own[items], in_group[items, :, 0])
        scales = (alone.scales.of_items(items), Scales.of(in_group[items], log_anchor[items]))
        return _draw(chances, scales, habits)

    batches = [draw(items) for items in np.array_split(np.arange(count), 1 + count // _ITEMS_DRAWN_AT_ONCE)]
    draws = DrawnLife(
        np.hstack([batch.form for batch in batches]),
        np.hstack([batch.log_scale for batch in batches]),
        habits.rework_share,
    )
    return Posterior(
        draws,
        form_chance=on_its_own + in_group[..., 0],
        prior_wear_chance=priors @ forms.WEARS_OUT,
        shares_form=shares_form,
        shares_scale=shares_scale,
        unlogged_share=habits.unlogged_share,
    )


def _draw(chances: tuple[FloatArray, ...], scales: tuple[Scales, ...], habits: Habits) -> DrawnLife:
    """Each form gets its share of the draws. They stand by how evenly they fail, so that rounding favours none."""
    evenness = forms.forms_with(habits.rework_share).weibull_shape
    order = np.lexsort((evenness, forms.WEARS_OUT))

    def side_by_side(parts: list[FloatArray]) -> FloatArray:
        return np.stack([part[:, order] for part in parts], axis=2).reshape(len(parts[0]), -1)

    running = side_by_side(list(chances)).cumsum(axis=1)
    draws_each = np.diff(np.rint(running / running[:, -1:] * DRAWS).astype(np.int64), axis=1, prepend=0)
    cell = np.repeat(np.arange(draws_each.size), draws_each.ravel()).reshape(-1, DRAWS).T
    middle = side_by_side([each.middle for each in scales]).take(cell)
    variance = side_by_side([each.variance for each in scales]).take(cell)
    error = np.sqrt(variance + _LEAST_SCALE_ERROR**2) * PAIRED_SCORES[:, np.newaxis]
    form = order[cell % draws_each.shape[1] // len(chances)]
    return DrawnLife(np.ascontiguousarray(form), np.ascontiguousarray(middle + error), habits.rework_share)
