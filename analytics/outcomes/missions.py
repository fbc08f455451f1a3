"""How items, and systems of them, come through a mission without a failure."""

from dataclasses import dataclass, replace

import numpy as np

from ..advice.catalogue import whose_action
from ..advice.stages import Advised
from ..life.models import Exponential, PerItem
from ..modelling.stages import Models
from ..numerics.arrays import FloatArray, IntArray, TextArray, divide
from ..plant.records import first_known, is_known, only_where
from ..systems.diagrams import Block

_TIMES = 12
_LIFE_POINTS = 240
_LIFE_RANGE = (
    300  # a system's life is integrated from this factor below its items' means to this factor above
)
_NEVER_HOURS = 1e30  # the mean life of an item that is taken never to fail
_ENDED = 1e-3  # the reliability at which the integral has reached the end


@dataclass(frozen=True)
class Missions:
    """How every item behaves in a system. One without a life model fails at a constant rate."""

    life: PerItem
    basis: TextArray  # model, rate, cautious or perfect
    hours: FloatArray  # from new to the end of the mission
    before: FloatArray  # the chance of no failure since new, of shape (items, hours)
    after: FloatArray  # the same with the advice followed
    availability_before: FloatArray
    availability_after: FloatArray


@dataclass(frozen=True)
class Systems:
    """Systems of one diagram. Curves have the shape (systems, hours), and importances (members, systems)."""

    reliability: FloatArray
    reliability_after: FloatArray
    availability_before: FloatArray
    availability_after: FloatArray
    mean_life_hours: FloatArray
    birnbaum: FloatArray
    criticality: FloatArray
    operational_criticality: FloatArray


def run_missions(models: Models, advised: Advised, mission_hours: float, without_failures: str) -> Missions:
    """`without_failures` says how to count an item that never failed: as `cautious` or as `perfect`."""
    rates = models.rates
    has_failed = is_known(rates.plain_rate)
    rate = first_known(
        rates.plain_rate, 1 / _NEVER_HOURS if without_failures == "perfect" else rates.cautious_rate
    )
    knowledge = advised.situation.knowledge
    unmodelled = np.flatnonzero(~models.lives.has_life)
    life = PerItem(
        (*knowledge.life.parts, (unmodelled, Exponential.unchecked(1 / rate[unmodelled]))), len(rate)
    )
    knowledge = replace(knowledge, life=life)

    hours = mission_hours * np.arange(_TIMES + 1) / _TIMES
    before = knowledge.no_failure(advised.situation.practice.today_hours, hours[:, np.newaxis]).T
    after = before.copy()
    policy = advised.decisions.after
    is_by_age = whose_action(advised.decisions.advice.action, lambda action: action.is_by_age)
    aged = np.flatnonzero(advised.is_followed & is_by_age)
    after[aged] = knowledge.take(aged).no_failure(policy.interval_hours[aged], hours[:, np.newaxis]).T
    # No closed form: the failures that slip through come at their long-run rate.
    others = np.flatnonzero(advised.is_followed & ~is_by_age)
    after[others] = np.maximum(np.exp(-np.outer(policy.failure_rate[others], hours)), before[others])

    # An item that has never failed has lost no time, whatever its repair would take.
    always_up = only_where(~models.lives.has_life & ~has_failed, 1.0)
    worth = advised.worth
    availability_after = np.where(
        advised.changes.is_quiet, worth.before.availability, worth.after.availability
    )
    return Missions(
        life,
        basis=np.select([models.lives.has_life, has_failed], ["model", "rate"], without_failures),
        hours=hours,
        before=before,
        after=after,
        availability_before=first_known(worth.before.availability, always_up),
        availability_after=first_known(availability_after, always_up),
    )


def evaluate_systems(missions: Missions, block: Block, members: IntArray) -> Systems:
    """`members` has a row for each item of the block, and a column of item numbers for each system."""
    reliability = block.reliability(missions.before[members])
    surviving = missions.before[members, -1]
    available = missions.availability_before[members]
    birnbaum = block.birnbaum(surviving)
    causes_downtime = block.birnbaum(available) * (1 - available)
    return Systems(
        reliability,
        reliability_after=block.reliability(missions.after[members]),
        availability_before=block.reliability(available),
        availability_after=block.reliability(missions.availability_after[members]),
        mean_life_hours=_mean_life_hours(block, missions.life, members),
        birnbaum=birnbaum,
        criticality=divide(birnbaum * (1 - surviving), 1 - reliability[:, -1]),
        operational_criticality=divide(causes_downtime, causes_downtime.sum(axis=0)),
    )


def _mean_life_hours(block: Block, life: PerItem, members: IntArray) -> FloatArray:
    """Until the system first fails, without planned work; NaN if items that never fail keep it going."""
    lives = life.take(members.ravel())
    means = lives.mean_hours.reshape(members.shape)
    mortal_means = only_where(means < _NEVER_HOURS / 2, means)
    shortest = np.fmin.reduce(mortal_means, axis=0)
    is_series = block.needs in (None, len(block.members)) and not any(
        isinstance(member, Block) for member in block.members
    )
    longest = shortest if is_series else np.fmax.reduce(mortal_means, axis=0)

    log_hours = np.linspace(
        np.log(shortest / len(members) / _LIFE_RANGE), np.log(longest * _LIFE_RANGE), _LIFE_POINTS
    )
    hours = np.exp(log_hours)
    values = lives.reliability(np.tile(hours, len(members))).reshape(len(hours), *members.shape)
    surviving = block.reliability(values.swapaxes(0, 1))
    area = np.trapezoid(surviving * hours, log_hours, axis=0) + hours[0] * surviving[0]
    return only_where(surviving[-1] < _ENDED, area)
