"""What a planned job and a failure take, in money and in downtime, and where each figure comes from."""

from dataclasses import dataclass

import numpy as np

from ..modelling.rates import RepairTimes
from ..numerics.arrays import BoolArray, FloatArray, TextArray, pick
from ..plant.groups import mean_within, numbered
from ..plant.history import History
from ..plant.records import first_known, if_positive, is_known, only_where
from ..plant.register import Prices, Register
from ..policies.policy import Burden, Policy


@dataclass(frozen=True)
class Outlook:
    """What a policy brings: the first two per running hour, and the others per year."""

    cost_rate: FloatArray
    availability: FloatArray
    failures: FloatArray
    planned: FloatArray
    inspections: FloatArray
    downtime_hours: FloatArray
    cost: FloatArray


@dataclass(frozen=True)
class Costs:
    preventive_cost: FloatArray  # in money; NaN where there is none to be had
    failure_cost: FloatArray
    inspection_cost: FloatArray
    preventive_source: TextArray  # register, built, log, ratio or assumed
    failure_source: TextArray
    cost_ratio: FloatArray
    ratio_is_assumed: BoolArray
    preventive_hours: FloatArray  # as stated, or as the log shows it
    downtime: Burden
    aims_at_downtime: BoolArray
    hours_per_year: FloatArray

    @property
    def is_money(self) -> BoolArray:
        return is_known(self.preventive_cost)

    @property
    def cost(self) -> Burden:
        """In money, or else in planned jobs."""
        planned = first_known(self.preventive_cost, 1.0)
        # An inspection's cost in money cannot be weighed against jobs of unknown cost.
        return Burden(planned, planned * self.cost_ratio, only_where(self.is_money, self.inspection_cost))

    @property
    def aim(self) -> Burden:
        """Whichever of cost and downtime its objective is."""
        return pick(self.aims_at_downtime, self.downtime, self.cost)

    def outlook(self, policy: Policy) -> Outlook:
        availability = policy.availability(self.downtime)
        running_hours = self.hours_per_year * first_known(availability, 1.0)
        return Outlook(
            cost_rate=policy.rate(self.cost),
            availability=availability,
            failures=policy.failure_rate * running_hours,
            planned=policy.planned_rate * running_hours,
            inspections=policy.inspection_rate * running_hours,
            downtime_hours=policy.rate(self.downtime) * running_hours,
            cost=policy.rate(self.cost) * running_hours,
        )


@dataclass(frozen=True)
class _Pair:
    planned: FloatArray
    failure: FloatArray


def find_costs(history: History, register: Register, repairs: RepairTimes) -> Costs:
    prices = register.prices
    preventive_hours = first_known(prices.preventive_hours, history.facts.planned_down_hours)
    is_built = is_known(prices.parts_cost)
    stated = _stated(prices)
    derived = pick(
        is_built,
        _built(prices, repairs, preventive_hours),
        _logged(history, prices, repairs, preventive_hours),
    )
    found = _best_known(stated, derived, has_ratio=is_known(prices.cost_ratio))
    ratio = first_known(found.failure / found.planned, prices.cost_ratio, register.assumed_ratio)

    def source(stated_cost: FloatArray, found_cost: FloatArray) -> TextArray:
        is_derived = is_known(found_cost) & np.isnan(stated_cost)
        return np.select(
            [is_derived & is_built, is_derived, is_known(found_cost), is_known(prices.cost_ratio)],
            ["built", "log", "register", "ratio"],
            "assumed",
        )

    down_hours = if_positive(repairs.mean_down_hours)
    return Costs(
        preventive_cost=first_known(found.planned, found.failure / ratio),
        failure_cost=first_known(found.failure, found.planned * ratio),
        inspection_cost=prices.inspection_cost,
        preventive_source=source(stated.planned, found.planned),
        failure_source=source(stated.failure, found.failure),
        cost_ratio=ratio,
        ratio_is_assumed=np.isnan(prices.cost_ratio) & np.isnan(found.planned + found.failure),
        preventive_hours=preventive_hours,
        downtime=Burden(
            planned=first_known(preventive_hours, down_hours),
            failure=down_hours,
            inspection=first_known(prices.inspection_hours, 0.0),
        ),
        aims_at_downtime=register.demands.aims_at_downtime,
        hours_per_year=history.facts.hours_per_year,
    )


def _stated(prices: Prices) -> _Pair:
    """A ratio sets aside the less specific of two costs, where it is stated more specifically itself."""
    planned_level = first_known(prices.preventive_cost_level, np.inf)
    failure_level = first_known(prices.failure_cost_level, np.inf)
    has_both = is_known(prices.preventive_cost + prices.failure_cost)
    is_overruled = has_both & (np.maximum(planned_level, failure_level) > prices.cost_ratio_level)
    return _Pair(
        planned=only_where(~is_overruled | (planned_level <= failure_level), prices.preventive_cost),
        failure=only_where(~is_overruled | (failure_level < planned_level), prices.failure_cost),
    )


def _built(prices: Prices, repairs: RepairTimes, preventive_hours: FloatArray) -> _Pair:
    """From parts, labour and lost production."""
    lost_per_hour = prices.downtime_cost_per_hour
    labour_per_hour = first_known(prices.labour_cost_per_hour, 0.0)
    planned_hours = first_known(preventive_hours, repairs.mean_down_hours)
    planned = prices.parts_cost + (labour_per_hour + lost_per_hour) * planned_hours
    failure = (
        prices.parts_cost + labour_per_hour * repairs.mttr_hours + lost_per_hour * repairs.mean_down_hours
    )
    return _Pair(if_positive(planned), if_positive(failure))


def _logged(history: History, prices: Prices, repairs: RepairTimes, preventive_hours: FloatArray) -> _Pair:
    """From the log's orders and lost production.

    Without a price for lost production there is neither, since a failure would look no dearer than a planned job.
    """
    component = numbered(history.items.component)

    def own_or_like(cost: FloatArray) -> FloatArray:
        """Like parts cost alike, so an item whose own orders have no cost takes its component's."""
        return first_known(cost, only_where(history.items.has_component, mean_within(component, cost)))

    failure_order = own_or_like(history.facts.failure_order_cost)
    planned_order = own_or_like(history.facts.planned_order_cost)
    lost_per_hour = prices.downtime_cost_per_hour
    planned_hours = first_known(preventive_hours, repairs.mean_down_hours)
    planned = first_known(planned_order, failure_order) + lost_per_hour * planned_hours
    failure = failure_order + lost_per_hour * repairs.mean_down_hours
    # A log that shows neither the cost nor the length of a planned job says nothing of it.
    shows_planned = is_known(planned_order) | is_known(preventive_hours)
    return _Pair(if_positive(only_where(shows_planned, planned)), if_positive(failure))


def _best_known(stated: _Pair, derived: _Pair, has_ratio: BoolArray) -> _Pair:
    """With a stated ratio one cost is enough: a stated one, or else that of a failure, which a log shows best."""
    has_stated = is_known(stated.planned) | is_known(stated.failure)
    ratio_gives_planned = has_ratio & (has_stated | is_known(derived.failure))
    ratio_gives_failure = has_ratio & has_stated
    return _Pair(
        planned=first_known(stated.planned, only_where(~ratio_gives_planned, derived.planned)),
        failure=first_known(stated.failure, only_where(~ratio_gives_failure, derived.failure)),
    )
