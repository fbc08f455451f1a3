"""What the records of like items say if they are alike, in each of several degrees.

Alike items share a form, and their scales scatter around one middle. Each of them may still be an odd one,
with a life of its own.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray
from ..plant.records import NO_NUMBER
from .alone import BATCH_ITEMS, NEGLIGIBLE, Alone, Plant
from .forms import FORMS
from .likelihood import LOG_SCALES, Grid, Habits
from .scales import anchor_hours, moments

# Of ln(mean life) within a group. A further degree shares only the form, and each item has any scale.
SCATTERS = (0.0, 0.2, 0.5)
DEGREES = len(SCATTERS) + 1
_ODD_SHARE = 0.05


@dataclass(frozen=True)
class Together:
    members: IntArray  # the items that are in a group, group by group
    group: IntArray  # of each member
    log_anchor: FloatArray  # of each member's scales
    # Of shape (groups, degrees, forms): ln of the likelihood, over the product of the members' `log_marginal`.
    log_evidence: FloatArray
    # Of shape (members, degrees, forms, 3). Given a degree and a form: the chance that the member
    # is not an odd one, and that chance times its ln(scale) and times the square of that.
    sums: Grid


def _scatter_matrix(scatter: float) -> Grid:
    """The chance of each member's scale (rows) for each middle (columns)."""
    if scatter == 0:
        return np.eye(len(LOG_SCALES), dtype=np.float32)
    score = (LOG_SCALES[:, np.newaxis] - LOG_SCALES) / scatter
    chances = (
        np.where(np.abs(score) < 5, np.exp(-(score**2) / 2), 0.0) * np.gradient(LOG_SCALES)[:, np.newaxis]
    )
    return np.asarray(chances / chances.sum(axis=0), dtype=np.float32)


_SCATTER_MATRICES = [_scatter_matrix(scatter) for scatter in SCATTERS]


def weigh_together(plant: Plant, alone: Alone, marginal: FloatArray, habits: Habits) -> Together:
    """`marginal` is each item's evidence alone, averaged over the forms. It is what an odd one contributes."""
    group_of_item = plant.seen.group
    members = np.flatnonzero(group_of_item != NO_NUMBER)
    members = members[np.argsort(group_of_item[members], kind="stable")]
    group = group_of_item[members]
    firsts = np.flatnonzero(np.diff(group, prepend=NO_NUMBER))
    anchors_hours = anchor_hours(plant.seen, np.where(group_of_item == NO_NUMBER, len(firsts), group_of_item))
    anchors_hours = anchors_hours[group_of_item]

    log_evidence = np.empty((len(firsts), DEGREES, FORMS))
    sums = np.empty((len(members), DEGREES, FORMS, 3), np.float32)
    log_marginal = (np.log(marginal) + alone.log_size).astype(np.float32)
    cuts = firsts[np.flatnonzero(np.diff(firsts // BATCH_ITEMS)) + 1]  # no group is split
    places = np.split(np.arange(len(members)), cuts)
    batches = plant.likelihoods([members[each] for each in places], anchors_hours, habits)
    for place, (items, grid) in zip(places, batches, strict=True):
        grid -= log_marginal[items, np.newaxis, np.newaxis]
        np.exp(np.clip(grid, NEGLIGIBLE, -NEGLIGIBLE, out=grid), out=grid)
        grid *= 1 - _ODD_SHARE
        groups, first, own_group = np.unique(group[place], return_index=True, return_inverse=True)
        prior = plant.scale_prior.on_grid(items[first], anchors_hours[items[first]])
        for degree, matrix in enumerate(_SCATTER_MATRICES):
            log_evidence[groups, degree], sums[place, degree] = _scattered(grid, matrix, own_group, prior)

    log_anchor = np.log(anchors_hours[members])
    as_member = (1 - _ODD_SHARE) * alone.evidence[members] / marginal[members, np.newaxis]
    log_evidence[:, -1] = np.add.reduceat(np.log(as_member + _ODD_SHARE), firsts)
    offset = alone.scales.middle[members] - log_anchor[:, np.newaxis]
    own_moments = np.stack(
        [np.ones_like(offset), offset, offset**2 + alone.scales.variance[members]], axis=-1
    )
    sums[:, -1] = (as_member / (as_member + _ODD_SHARE))[..., np.newaxis] * own_moments
    return Together(members, group, log_anchor, log_evidence, sums)


def _scattered(as_member: Grid, matrix: Grid, group: IntArray, prior: Grid) -> tuple[Grid, Grid]:
    """The evidence of a batch of groups, and the sums of their members, at one scatter."""

    def times(grid: Grid, by: Grid) -> Grid:
        return np.asarray((grid.reshape(-1, len(by)) @ by).reshape(grid.shape))

    member_or_odd = times(as_member, matrix)  # at each middle of the group
    member_or_odd += _ODD_SHARE
    is_in_group = (np.arange(len(prior))[:, np.newaxis] == group).astype(np.float32)
    log_middles = (is_in_group @ np.log(member_or_odd).reshape(len(group), -1)).reshape(len(prior), FORMS, -1)

    peak = log_middles.max(axis=2, keepdims=True)
    middles = np.exp(np.maximum(log_middles - peak, NEGLIGIBLE)) * prior
    total = middles.sum(axis=2, keepdims=True)
    # What the other members say of the middle, carried over to this member's own scale.
    from_others = (middles / total)[group]
    from_others /= member_or_odd
    own_scale = times(np.maximum(from_others, 1e-20, out=from_others), matrix.T)
    own_scale *= as_member
    return (peak + np.log(total))[..., 0], moments(own_scale)
