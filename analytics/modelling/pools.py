"""The classic tests of whether like items may share one sample of lives or of repair times."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..life.pooling import compare
from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray
from ..plant.groups import Groups
from ..plant.history import History, KnownModels
from ..plant.records import NO_NUMBER
from .model_choice import ModelChoice

NO_POOL = 0


@dataclass(frozen=True)
class Comparisons:
    """Groups of like items, each with the tests that decide whether it is pooled."""

    quantity: str  # ttf, ttr or process
    scope: str  # class or asset
    groups: Groups
    first_pool: int  # the comparisons of a period are numbered together, from 1
    p: FloatArray
    level: float
    figures: Mapping[str, NDArray[Any]]  # by their columns in `pools`

    @property
    def pool(self) -> IntArray:
        return self.first_pool + np.arange(self.groups.count)

    @property
    def next_pool(self) -> int:
        return self.first_pool + self.groups.count

    @property
    def pooled(self) -> BoolArray:
        """Like items are pooled unless the test says that they differ."""
        return np.asarray(~(self.p < self.level))

    @property
    def pool_of_item(self) -> IntArray:
        return self.groups.for_items(np.where(self.pooled, self.pool, NO_POOL), NO_POOL)


@dataclass(frozen=True)
class Quantity:
    """The lives, or the repair times, of every item, and how they are to be fitted."""

    name: str  # ttf or ttr
    times: Samples
    families: TextArray
    known: KnownModels
    is_known: BoolArray
    is_sample: BoolArray
    may_pool: BoolArray

    @classmethod
    def of_lives(cls, history: History, choice: ModelChoice) -> "Quantity":
        lives = history.lives.samples
        return cls(
            "ttf",
            lives.where(lives.failed | history.methods.use_suspensions[lives.item]),
            history.methods.distributions,
            history.known_lives,
            is_known=choice.is_known,
            is_sample=choice.is_sample,
            may_pool=~choice.is_process,
        )

    @classmethod
    def of_repairs(cls, history: History) -> "Quantity":
        everything = np.ones(history.count, np.bool_)
        return cls(
            "ttr",
            history.repairs,
            history.methods.repair_distributions,
            history.known_repairs,
            is_known=history.known_repairs.is_given,
            is_sample=everything,
            may_pool=everything,
        )


@dataclass(frozen=True)
class Pooled:
    """The times that each item's fit is to rest on."""

    quantity: Quantity
    samples: Samples  # in order; each is one item's own times, or a pool's
    sample: IntArray  # each item's place in those
    pool: IntArray
    pool_items: IntArray
    comparisons: tuple[Comparisons, Comparisons]

    @property
    def failures(self) -> FloatArray:
        return self.samples.failures[self.sample]

    @property
    def suspensions(self) -> FloatArray:
        return self.samples.counts[self.sample] - self.failures

    @property
    def next_pool(self) -> int:
        return self.comparisons[-1].next_pool


def pool_like_items(history: History, quantity: Quantity, first_pool: int = 1) -> Pooled:
    """First a component across the assets of a class; then, where asked, the components of an asset or class."""
    items = history.items
    methods = history.methods
    # Items can share a fit only if they are to be fitted the same way.
    recipe = (
        methods.method,
        methods.plotting_positions,
        quantity.families,
        methods.use_suspensions,
        methods.pooling,
    )
    leader = np.arange(history.count)  # the first item of each item's pool, or the item itself

    in_class = quantity.may_pool & (methods.pooling != "none") & items.has_stated_class
    classes = Groups.of(in_class, items.stated_class, items.component, *recipe)
    by_class = _compare(quantity, "class", classes, leader, first_pool, history.test_level)
    leader = _leaders(by_class, leader)

    is_pooled = by_class.pool_of_item != NO_POOL
    in_asset = quantity.may_pool & (methods.pooling == "asset") & items.has_component
    pooled_class = np.where(is_pooled, items.stated_class, NO_NUMBER)
    own_asset = np.where(is_pooled, NO_NUMBER, items.asset)
    assets = Groups.of(in_asset, pooled_class, own_asset, *recipe, unit=leader)
    by_asset = _compare(quantity, "asset", assets, leader, by_class.next_pool, history.test_level)
    leader = _leaders(by_asset, leader)

    pool = np.where(by_asset.pool_of_item != NO_POOL, by_asset.pool_of_item, by_class.pool_of_item)
    return _sampled(quantity, leader, pool, (by_class, by_asset))


def _compare(
    quantity: Quantity, scope: str, groups: Groups, leader: IntArray, first_pool: int, level: float
) -> Comparisons:
    times = quantity.times.without_modes
    groups = groups.only(times.grouped(groups.of_item, groups.count).failures > 0)
    together = times.grouped(groups.of_item, groups.count)
    tests = compare(times.grouped(leader, times.items), groups.of_item)
    decided_by = np.select(
        [np.isnan(tests.p), tests.censored, tests.p == tests.anova.p], ["", "log_rank", "anova"], "levene"
    )
    figures: dict[str, NDArray[Any]] = {
        "failures": together.failures,
        "suspensions": together.counts - together.failures,
        "decided_by": decided_by,
        "levene_p": tests.levene.p,
        "anova_p": tests.anova.p,
        "residual_normality_p": tests.residual_normality.p,
        "residual_lag1": tests.residual_lag1,
        "residual_lag1_limit": tests.residual_lag1_limit,
        "log_rank_p": tests.log_rank.p,
    }
    return Comparisons(quantity.name, scope, groups, first_pool, tests.p, level, figures)


def _leaders(comparisons: Comparisons, before: IntArray) -> IntArray:
    groups = comparisons.groups
    first = groups.for_items(groups.first_items, NO_NUMBER)
    return np.where(comparisons.pool_of_item != NO_POOL, first, before)


def _sampled(
    quantity: Quantity, leader: IntArray, pool: IntArray, comparisons: tuple[Comparisons, Comparisons]
) -> Pooled:
    """The items' own samples come first, and then one for each leader's pool."""
    own = quantity.times
    count = own.items
    is_pooled = pool != NO_POOL
    # An item with a known model gives its times to its pool, and is checked against its own.
    shares = is_pooled & ~quantity.is_known
    kept = np.flatnonzero(~shares[own.item])
    given = np.flatnonzero(is_pooled[own.item])
    owner = np.concatenate([own.item[kept], count + leader[own.item[given]]])
    samples = replace(own.rows(np.concatenate([kept, given])), item=owner, items=2 * count)
    return Pooled(
        quantity,
        samples.ordered,
        sample=np.where(shares, count + leader, np.arange(count)),
        pool=np.where(shares, pool, NO_POOL),
        pool_items=np.where(shares, np.bincount(leader, minlength=count)[leader], 1),
        comparisons=comparisons,
    )
