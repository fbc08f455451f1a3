"""Each item's life as the model of the whole plant sees it, and how much of that is borrowed."""

from dataclasses import dataclass, replace

import numpy as np

from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, scatter
from ..plant.groups import Groups, numbered, total_within
from ..plant.history import History
from ..plant.records import NO_NUMBER, blank, first_known, is_known, only_where
from ..posterior.drawn_life import DrawnLife
from ..posterior.observations import Observations
from ..posterior.plant_model import Posterior, model_lives
from .model_choice import MIN_FAILURES, ModelChoice
from .pools import NO_POOL, Pooled

_LIKELY = 0.5
_MATURE_SHARE = 0.1  # of the mean life
_MOST_TOGETHER = 1 / 3  # of the failures of a class
_HALF_DAY_HOURS = 12.0
_LARGEST_GROUP = 1000  # a larger class is weighed in parts, to fit the memory


@dataclass(frozen=True)
class Borrowed:
    """One value per item; NaN for one that the model does not cover."""

    own_failures: (
        FloatArray  # behind its life model: complete lives, and the failure that ended its first wait
    )
    like_items: FloatArray  # the others of its class that have this component
    like_failures: FloatArray  # theirs
    alike_chance: FloatArray  # that it ages as they do
    same_life_chance: FloatArray  # and lasts about as long
    prior_wear_chance: FloatArray  # that it wears out, going by the rest of the plant alone
    wear_chance: FloatArray
    early_chance: FloatArray
    rework_share: FloatArray
    accident_share: FloatArray
    unlogged_share: FloatArray
    lives: FloatArray  # complete ones that its model rests on: its own, and its class's where it is like them
    longest_hours: FloatArray  # that it, or one like it, is known to have lasted
    outlasts_class: BoolArray  # it has run for implausibly long, and has too few lives of its own


@dataclass(frozen=True)
class PlantLives:
    draws: DrawnLife
    borrowed: Borrowed
    group: IntArray  # items that are likely to be alike share a number
    has_equal_lives: BoolArray  # as if they were scheduled jobs. These teach the model nothing


def model_plant_lives(history: History, choice: ModelChoice, pooled: Pooled) -> PlantLives:
    lives = _as_seen(history, pooled.quantity.times)
    failures = lives.where(lives.failed & ~lives.is_interval)
    has_equal_lives = (failures.counts >= MIN_FAILURES) & (failures.spread(np.log(failures.hours)) < 1e-6)
    is_covered = ~choice.is_process & history.methods.renewed_by_repair & ~has_equal_lives
    seen = _observations(history, lives, _like_items(history, pooled, is_covered))

    in_group = np.where(seen.group == NO_NUMBER, 0.0, total_within(seen.group + 1, seen.watched_hours))
    is_covered &= (seen.watched_hours > 0) | (in_group > 0)
    items = np.flatnonzero(is_covered)
    if not seen.failures[items].any():
        return PlantLives(
            DrawnLife.unknown(history.count),
            blank(Borrowed, history.count),
            np.full(history.count, NO_NUMBER),
            has_equal_lives,
        )

    seen = seen.of_items(items, lives)
    groups = Groups.of(seen.group != NO_NUMBER, seen.group)
    seen = replace(seen, group=groups.of_item, component=numbered(seen.component))
    posterior = model_lives(seen)
    group = np.full(history.count, NO_NUMBER)
    group[items] = np.where(posterior.shares_scale >= _LIKELY, seen.group, NO_NUMBER)
    own_draws = posterior.draws.take(_speaking_for(seen))
    draws = replace(
        own_draws,
        form=scatter(own_draws.form, items, history.count),
        log_scale=scatter(own_draws.log_scale, items, history.count),
    )
    return PlantLives(
        draws,
        scatter(_borrowed(seen, posterior, _is_on_whole_class(history)[items]), items, history.count),
        group,
        has_equal_lives,
    )


def _speaking_for(seen: Observations) -> IntArray:
    """An item that the log has never seen running takes the model of the best known one of its class."""
    by_failures = np.argsort(seen.failures, kind="stable")
    best_known = np.zeros(seen.group.max() + 2, np.int64)
    best_known[seen.group[by_failures]] = by_failures  # the last one written stays
    return np.where(seen.watched_hours > 0, np.arange(seen.count), best_known[seen.group])


def _as_seen(history: History, lives: Samples) -> Samples:
    """Where orders have dates without times, two failures on one day are one. The lack of short lives is no wear."""
    lacks_times = (history.facts.is_dated & ~history.facts.has_times)[lives.item]
    if not lacks_times.any():
        return lives
    unseen_hours = np.where(lacks_times, np.minimum(_HALF_DAY_HOURS, lives.hours / 2), 0.0)
    return replace(lives, entry=np.maximum(lives.entry_hours, unseen_hours))


def _like_items(history: History, pooled: Pooled, is_covered: BoolArray) -> Groups:
    """A component across the assets of a class, or the components that `pooling = "asset"` has pooled."""
    items = history.items
    asset_pool = pooled.comparisons[-1].pool_of_item
    is_pooled = asset_pool != NO_POOL
    in_class = (history.methods.pooling != "none") & (items.like_class != NO_NUMBER)
    in_class &= ~_fail_together(history)
    keys = [asset_pool, *(np.where(is_pooled, NO_NUMBER, key) for key in (items.like_class, items.component))]
    groups = Groups.of(is_covered & (is_pooled | in_class), *keys)

    sizes = total_within(groups.of_item + 1, is_covered)
    parts = np.ceil(sizes / _LARGEST_GROUP).clip(1).astype(np.int64)
    return Groups.of(groups.of_item != NO_NUMBER, groups.of_item, items.asset % parts)


def _fail_together(history: History) -> BoolArray:
    """Machines that a common cause stops at once all show the same lives. That is one record, and no proof of wear."""
    kind = numbered(history.items.like_class, history.items.component)
    together = total_within(kind, first_known(history.facts.failures_with_others, 0.0))
    return np.asarray(together > _MOST_TOGETHER * total_within(kind, history.facts.failures))


def _observations(history: History, lives: Samples, groups: Groups) -> Observations:
    facts = history.facts
    items = history.items
    methods = history.methods
    # The wait tells of the life only where failures alone have renewed the item.
    is_left_to_fail = (first_known(facts.planned_stoppages, 0.0) == 0) & methods.use_suspensions
    has_wait = is_known(facts.wait_hours) & is_left_to_fail

    would_be_known = _is_asset_known_anyway(history) & _is_on_whole_class(history)
    observed_hours = facts.wait_hours + lives.sum(lives.hours - lives.entry_hours)
    return Observations(
        lives,
        wait_hours=only_where(has_wait, facts.wait_hours),
        wait_failed=has_wait & facts.wait_failed,
        found_within_hours=only_where(has_wait & facts.wait_failed & ~would_be_known, observed_hours),
        component=items.component,
        group=groups.of_item,
        is_group_stated=items.has_stated_class | (methods.pooling == "asset"),
        may_be_weibull=methods.allows("weibull")
        | methods.allows("exponential")
        | ~methods.allows("lognormal"),
        may_be_lognormal=methods.allows("lognormal"),
    )


def _is_asset_known_anyway(history: History) -> BoolArray:
    """The plant would have its asset even if this item had never failed."""
    facts = history.facts
    failures_of_asset = total_within(history.items.asset, facts.failures)
    # A register may have been written from the log. It is a full list only if it has machines that the log lacks.
    is_only_registered = (failures_of_asset == 0) & ~facts.has_other_orders
    has_full_list = total_within(numbered(history.items.like_class), is_only_registered) > 0
    return np.asarray((failures_of_asset > facts.failures) | facts.has_other_orders | has_full_list)


def _is_on_whole_class(history: History) -> BoolArray:
    """Only a class puts a part on the machines on which it never failed."""
    items = history.items
    like_class = numbered(items.like_class)
    items_of_asset = total_within(items.asset, np.ones(history.count))
    assets_in_class = np.rint(total_within(like_class, 1 / items_of_asset))
    with_component = total_within(numbered(items.like_class, items.component), np.ones(history.count))
    return np.asarray((items.like_class != NO_NUMBER) & (with_component >= assets_in_class))


def _mature_lives(seen: Observations, posterior: Posterior) -> FloatArray:
    """The complete lives that can show ageing. A quick repeat failure cannot."""
    lives = seen.lives
    mean_hours = np.exp(np.median(posterior.draws.log_scale, axis=0))
    return lives.sum(lives.failed & (lives.hours >= _MATURE_SHARE * mean_hours[lives.item]))


def _borrowed(seen: Observations, posterior: Posterior, is_on_whole_class: BoolArray) -> Borrowed:
    in_group = seen.group != NO_NUMBER
    unit = numbered(seen.group, np.where(in_group, 0, np.arange(seen.count)))
    is_alike = posterior.shares_scale >= _LIKELY

    def of_others(values: FloatArray) -> FloatArray:
        return total_within(unit, values) - values

    mature_lives = _mature_lives(seen, posterior) * is_alike
    # A first failure ends no life of known age. Those of a whole class together tell nearly as much as lives do.
    first_failures = total_within(unit, seen.wait_failed & is_alike & is_on_whole_class)
    to_borrow = of_others(mature_lives) + np.maximum(first_failures - 1, 0)
    lives = seen.lives.failures + np.where(is_alike, to_borrow, 0.0)
    longest_in_class = np.zeros(unit.max() + 1)
    np.fmax.at(longest_in_class, unit[is_alike], seen.longest_hours[is_alike])

    like_failures = of_others(seen.failures)
    expected_failures = seen.watched_hours * like_failures / np.maximum(of_others(seen.watched_hours), 1e-9)
    lasts_longer = expected_failures > 2 * seen.failures + MIN_FAILURES
    return Borrowed(
        own_failures=seen.failures,
        like_items=of_others(np.ones(seen.count)),
        like_failures=like_failures,
        alike_chance=only_where(in_group, posterior.shares_form),
        same_life_chance=only_where(in_group, posterior.shares_scale),
        prior_wear_chance=posterior.prior_wear_chance,
        wear_chance=posterior.wear_chance,
        early_chance=posterior.early_chance,
        rework_share=posterior.rework_share,
        accident_share=posterior.accident_share,
        unlogged_share=np.full(seen.count, posterior.unlogged_share),
        lives=lives,
        longest_hours=np.where(is_alike, longest_in_class[unit], seen.longest_hours),
        outlasts_class=~is_alike & (lives < MIN_FAILURES) & lasts_longer,
    )
