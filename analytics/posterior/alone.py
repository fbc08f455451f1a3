"""What each item's own record says of its form and its scale."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray, locate
from .causes import Causes
from .likelihood import Grid, Habits, log_likelihood
from .observations import Observations
from .scales import ScalePrior, anchor_hours, moments

BATCH_ITEMS = 128  # whose grids fit the processor's cache
NEGLIGIBLE = -30.0  # a logarithm below this would give numbers so small that they slow the arithmetic


@dataclass(frozen=True)
class Scales:
    """Of ln(mean life in hours), given each form. Arrays of shape (items, forms)."""

    middle: FloatArray
    variance: FloatArray

    @classmethod
    def of(cls, sums: FloatArray, log_anchors: FloatArray) -> "Scales":
        """From the three `moments` of each item and form."""
        weight = np.maximum(sums[..., 0], 1e-25)
        offset = sums[..., 1] / weight
        return cls(log_anchors[:, np.newaxis] + offset, np.maximum(sums[..., 2] / weight - offset**2, 0.0))

    def of_items(self, items: IntArray) -> "Scales":
        return Scales(self.middle[items], self.variance[items])


@dataclass(frozen=True)
class Alone:
    evidence: FloatArray  # the likelihood of each item and form, over all scales, as a share of e ** log_size
    log_size: FloatArray
    scales: Scales


@dataclass(frozen=True)
class Plant:
    """What every step of the model reads."""

    seen: Observations
    causes: Causes
    scale_prior: ScalePrior

    def likelihoods(
        self, batches: list[IntArray], anchors_hours: FloatArray, habits: Habits
    ) -> Iterator[tuple[IntArray, Grid]]:
        """Each batch of items with its log-likelihoods. `anchors_hours` has one value per item of the plant."""
        lives = self.seen.lives
        everyone = np.concatenate(batches)
        rows, places = locate(everyone, lives.item, lives.items)
        order = np.argsort(places, kind="stable")
        ends = np.searchsorted(places[order], np.cumsum([len(each) for each in batches]))
        for items, own_rows in zip(batches, np.split(rows[order], ends[:-1]), strict=True):
            seen = self.seen.of_items(items, lives.rows(own_rows))
            causes = Causes(
                self.causes.by_wear[own_rows],
                self.causes.by_accident[own_rows],
                self.causes.log_chance_if_unrelated[items],
            )
            yield items, log_likelihood(seen, causes, anchors_hours[items], habits)


def weigh_alone(plant: Plant, items: IntArray, habits: Habits) -> Alone:
    """Of these items, in this order."""
    seen = plant.seen
    # An item that has not run yet has only the prior to go by.
    own_hours = anchor_hours(seen, np.arange(seen.count))
    anchors_hours = np.where(seen.watched_hours > 0, own_hours, np.exp(plant.scale_prior.middle))
    sums = []
    log_sizes = []
    batches = np.array_split(items, 1 + len(items) // BATCH_ITEMS)
    for batch, grid in plant.likelihoods(batches, anchors_hours, habits):
        peak = grid.max(axis=(1, 2), keepdims=True)
        grid -= peak
        np.exp(np.maximum(grid, NEGLIGIBLE, out=grid), out=grid)
        grid *= plant.scale_prior.on_grid(batch, anchors_hours[batch])
        sums.append(moments(grid).astype(np.float64))
        log_sizes.append(peak.ravel().astype(np.float64))
    total = np.concatenate(sums)
    evidence = np.ascontiguousarray(total[..., 0])  # matrix products are slow on a strided array
    return Alone(evidence, np.concatenate(log_sizes), Scales.of(total, np.log(anchors_hours[items])))
