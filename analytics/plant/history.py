"""What the log says of each item, and how the settings ask for it to be modelled."""

from dataclasses import dataclass

import numpy as np

from ..life.models import PerItem
from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray
from .records import NO_NUMBER, TimeArray
from .service import Service


@dataclass(frozen=True)
class Items:
    """Which item is which. An item is a component of an asset, or the asset where no component is named."""

    asset: IntArray
    component: IntArray  # like components of all assets share a number
    stated_class: IntArray
    like_class: IntArray  # stated, or else found in the log
    unit: IntArray  # its place in `FailureTimes`; an item without a component takes its asset's
    has_own_unit: BoolArray  # false for the unnamed rest of an asset that also has named components
    is_many_parts: BoolArray  # its name stands for many parts, such as "Hose"
    is_passed_over: BoolArray  # it is retired, or only planned work names it

    @property
    def has_component(self) -> BoolArray:
        return np.asarray(self.component != NO_NUMBER)

    @property
    def has_stated_class(self) -> BoolArray:
        return np.asarray(self.stated_class != NO_NUMBER)


@dataclass(frozen=True)
class Facts:
    """What the log shows without any model. Hours are running hours."""

    failures: FloatArray
    failures_with_others: FloatArray  # at a moment when many like machines failed
    mttr_hours: FloatArray
    mean_down_hours: FloatArray  # of a failure, within the hours in which the asset was needed
    failure_order_cost: FloatArray
    planned_stoppages: FloatArray
    planned_down_hours: FloatArray
    planned_order_cost: FloatArray
    hours_since_replaced: FloatArray
    wait_hours: FloatArray  # how long it ran, at an unknown age, before its first life
    wait_failed: BoolArray  # a failure ended that wait
    has_other_orders: BoolArray  # the log names its asset for other work than failures too
    has_times: BoolArray  # its failures have times of day, and not only dates
    age_hours: FloatArray  # of the life that is still running
    born_at: TimeArray
    inspected_at: TimeArray
    observed_to: TimeArray  # unknown for a history without dates
    is_observed: BoolArray  # its asset is in service, and still appears in the log
    has_meter: BoolArray
    hours_per_year: FloatArray
    usage_unit: TextArray  # of a counter that its orders give, such as km
    usage_per_hour: FloatArray
    loss_share: FloatArray
    critical: BoolArray

    @property
    def is_dated(self) -> BoolArray:
        return np.asarray(~np.isnat(self.observed_to))


@dataclass(frozen=True)
class Methods:
    """The keys of `[analysis]`, as they stand for each item. Families are separated by spaces."""

    method: TextArray
    plotting_positions: TextArray
    distributions: TextArray
    repair_distributions: TextArray
    use_suspensions: BoolArray
    failure_model: TextArray
    pooling: TextArray
    trend_level: FloatArray
    renewed_by_repair: BoolArray

    def allows(self, family: str) -> BoolArray:
        return np.asarray(np.char.find(self.distributions, family) >= 0)


@dataclass(frozen=True)
class Lives:
    """Each item's lives, in the order in which they were lived."""

    samples: Samples
    is_replaced: BoolArray  # per life: a planned replacement ended it

    @property
    def replacements(self) -> FloatArray:
        return self.samples.sum(self.is_replaced)


@dataclass(frozen=True)
class FailureTimes:
    """Failures on the clock of observed hours. A unit is a named component, or an asset as a whole."""

    times: Samples
    end_hours: FloatArray
    service: Service | None = None  # without it, each was watched from new and never overhauled


@dataclass(frozen=True)
class KnownModels:
    """Those of models.csv, for lives or for repair times."""

    family: TextArray
    model: PerItem

    @classmethod
    def none(cls, items: int) -> "KnownModels":
        return cls(np.full(items, ""), PerItem((), items))

    @property
    def is_given(self) -> BoolArray:
        return np.asarray(self.family != "")


@dataclass(frozen=True)
class History:
    """All that the models of a plant are made from."""

    items: Items
    facts: Facts
    methods: Methods
    lives: Lives
    repairs: Samples
    units: FailureTimes
    known_lives: KnownModels
    known_repairs: KnownModels
    test_level: float
    bounds_level: float

    @property
    def count(self) -> int:
        return len(self.items.asset)
