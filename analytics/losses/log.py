"""A plant's dated history as plain arrays. Moments are days since 1970, and names are numbers from 0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..numerics.arrays import BoolArray, FloatArray, IntArray, sum_by

NONE = -1  # in place of a component, class, item or failure mode
DAYS_A_YEAR = 365.25
DAYS_A_MONTH = DAYS_A_YEAR / 12
HOURS_A_DAY = 24.0
# Longer than any log, so that item * this + day sorts by item and then by day.
DAYS_APART = 1e6


@dataclass(frozen=True)
class Items:
    asset: IntArray
    component: IntArray
    like_class: IntArray
    is_single_part: BoolArray  # a repair renews it
    is_many_parts: BoolArray  # such as "tyre" on a truck
    is_mandatory: BoolArray  # its planned work must go on
    downtime_cost_per_hour: FloatArray  # NaN where it is not stated
    known_from_day: FloatArray  # when the log or a register first named it


@dataclass(frozen=True)
class Assets:
    replacement_cost: FloatArray  # NaN where it is not stated
    in_service_day: FloatArray


@dataclass(frozen=True)
class Spans:
    """One value per unbroken stretch in which an item was watched."""

    item: IntArray
    from_day: FloatArray
    to_day: FloatArray


@dataclass(frozen=True)
class Failures:
    """One value per failure of an item that was being watched, by item and then by time. NaN is unknown."""

    item: IntArray
    day: FloatArray
    is_timed: BoolArray  # or else only its date is known
    restored_day: FloatArray  # its start, where its end is unknown
    down_hours: FloatArray
    waiting_hours: FloatArray  # of its downtime, where the log shows the stages of the repair
    says_waiting: BoolArray  # its text speaks of waiting
    cost: FloatArray  # with lost production, where that has a price
    mode: IntArray


@dataclass(frozen=True)
class Jobs:
    """One value per planned job, by asset and then by time."""

    asset: IntArray
    item: IntArray  # NONE for a job on the asset as a whole
    day: FloatArray
    end_day: FloatArray
    is_service: BoolArray
    is_replacement: BoolArray  # an inspection is neither
    down_hours: FloatArray
    cost: FloatArray


@dataclass(frozen=True)
class Log:
    items: Items
    assets: Assets
    spans: Spans
    failures: Failures
    jobs: Jobs
    month_edges: FloatArray  # the first day of each month, and of the month after the last
    use: FloatArray  # by asset and month: the share of the time that it ran, by its meter or the shifts

    @property
    def item_count(self) -> int:
        return len(self.items.asset)

    @property
    def asset_count(self) -> int:
        return len(self.assets.replacement_cost)

    @cached_property
    def end_day(self) -> float:
        return float(self.spans.to_day.max(initial=self.month_edges[0]))

    @cached_property
    def is_in_service(self) -> BoolArray:
        """The items that are still watched when the log ends."""
        return sum_by(self.spans.item, self.spans.to_day >= self.end_day, self.item_count) > 0

    @cached_property
    def is_whole_machine(self) -> BoolArray:
        """An item without a component is the whole machine only if the machine has no other items."""
        items_of_asset = np.bincount(self.items.asset, minlength=self.asset_count)
        return np.asarray((self.items.component == NONE) & (items_of_asset[self.items.asset] == 1))

    @cached_property
    def like_items(self) -> IntArray:
        """A number that items share if they are the same component of one class, or of assets without a class."""
        pairs = (self.items.like_class + 1) * (self.items.component.max(initial=0) + 2) + self.items.component
        return np.unique(pairs, return_inverse=True)[1]

    @cached_property
    def failure_order(self) -> FloatArray:
        """Rises through the failures, so that one search finds any item's failures before any day."""
        return self.failures.item * DAYS_APART + self.failures.day

    def watched_days(self, edges: FloatArray) -> FloatArray:
        """By item, and by step between these rising edges."""
        reached = np.clip(edges, self.spans.from_day[:, np.newaxis], self.spans.to_day[:, np.newaxis])
        return sum_rows(self.spans.item, np.diff(reached, axis=1), self.item_count)

    def use_between(self, edges: FloatArray) -> FloatArray:
        """By item and step. No step may span two months."""
        month = np.searchsorted(self.month_edges, edges[:-1], side="right") - 1
        return self.use[:, month][self.items.asset]


def sum_rows(group: IntArray, rows: FloatArray, groups: int) -> FloatArray:
    """The sum of the rows of each group. Rows of the group NONE are left out."""
    kept = np.flatnonzero(group != NONE)
    membership = sparse.csr_array((np.ones(len(kept)), (group[kept], kept)), shape=(groups, len(group)))
    return np.asarray(membership @ rows)


def tally(row: IntArray, step: IntArray, weights: FloatArray | None, shape: tuple[int, int]) -> FloatArray:
    """The sum of the weights, or the count, in each row and step."""
    cells = np.bincount(row * shape[1] + step, weights=weights, minlength=shape[0] * shape[1])
    return cells.reshape(shape).astype(np.float64, copy=False)
