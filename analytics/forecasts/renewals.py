"""What the next months will bring, given each item's age."""

from dataclasses import dataclass

import numpy as np

from ..modelling.knowledge import Knowledge
from ..numerics.arrays import FloatArray, divide
from ..policies.policy import Policy

_STEPS = 16
_CYCLES = 3  # after this many, an item's present age no longer matters


@dataclass(frozen=True)
class Forecast:
    chance: FloatArray  # of at least one failure
    failures: FloatArray
    replacements: FloatArray  # planned ones


def failure_chance(
    knowledge: Knowledge, age_hours: FloatArray, interval_hours: FloatArray, hours: FloatArray
) -> FloatArray:
    """Within `hours` of running. An item past its replacement age is replaced at once."""
    first = np.clip(interval_hours - age_hours, 0.0, hours)
    cycle = np.minimum(interval_hours, hours)
    cycles, rest = np.divmod(hours - first, cycle)
    new = knowledge.survival_from(0 * age_hours)
    later = np.where(first < hours, new(cycle) ** cycles * new(rest), 1.0)
    return 1 - knowledge.survival_from(age_hours)(first) * later


def forecast_renewals(
    knowledge: Knowledge, age_hours: FloatArray, policy: Policy, hours: FloatArray
) -> Forecast:
    """By the renewal equation for the first cycles, and at the policy's long-run rates after them."""
    interval, (span, times) = policy.interval_hours, _steps(policy, hours)

    def ended(age: FloatArray) -> FloatArray:
        """The chances that a cycle from this age has ended by each time: in a failure, and in a replacement."""
        left, survival = np.maximum(interval - age, 0.0), knowledge.survival_from(age)
        surviving = np.stack([survival(np.minimum(at, left)) for at in times])
        chances = np.stack([1 - surviving, surviving * (times >= left)], axis=1)
        chances[0] = 0
        return chances

    is_overdue = age_hours >= interval
    new, first = ended(0 * age_hours), ended(np.where(is_overdue, 0.0, age_hours))
    failures, planned = _counted(first, new, renewing=slice(None))
    return Forecast(
        failure_chance(knowledge, age_hours, interval, hours),
        failures + (hours - span) * policy.failure_rate,
        is_overdue + planned + (hours - span) * policy.planned_rate,
    )


def forecast_irregular(
    knowledge: Knowledge, age_hours: FloatArray, ages_hours: FloatArray, policy: Policy, hours: FloatArray
) -> Forecast:
    """The same, where each life is replaced at one of some equally likely ages, of shape (ages, items)."""
    span, times = _steps(policy, hours)

    def ended(age: FloatArray) -> FloatArray:
        survival = knowledge.survival_from(age)
        surviving, left = np.stack([survival(at) for at in times]), ages_hours - age
        # The chance that it is not yet replaced: at each time, and on average in each step.
        ahead, to_come = left - times[:, np.newaxis], (left > 0).sum(axis=0)
        waiting, in_step = (
            np.nan_to_num(divide(each.sum(axis=1), to_come), nan=1.0)  # past every age, it is left to fail
            for each in (ahead > 0, np.clip(divide(ahead[:-1], times[1]), 0, 1))
        )
        failed = np.cumsum(-np.diff(surviving, axis=0) * in_step, axis=0)
        failed = np.concatenate([0 * failed[:1], failed])
        return np.stack([failed, 1 - failed - surviving * waiting], axis=1)

    new, first = ended(0 * age_hours), ended(age_hours)
    failures, planned = _counted(first, new, renewing=slice(None))
    chance, later = _counted(first, new, renewing=slice(1, 2))[0], (hours - span) * policy.failure_rate
    return Forecast(
        1 - (1 - chance) * np.exp(-later), failures + later, planned + (hours - span) * policy.planned_rate
    )


def _steps(policy: Policy, hours: FloatArray) -> tuple[FloatArray, FloatArray]:
    span = np.minimum(hours, divide(_CYCLES, policy.planned_rate + policy.failure_rate))
    return span, span * np.linspace(0, 1, _STEPS + 1)[:, np.newaxis]


def _counted(first: FloatArray, new: FloatArray, renewing: slice) -> FloatArray:
    """The failures and the replacements by the last step, from how the first cycle ends and how a new one does.

    Both have the shape (steps, 2, items). `renewing` says which of the two ends start a cycle, in mid-step.
    """
    renewals, counts = np.diff(new[:, renewing].sum(axis=1, keepdims=True), axis=0), np.zeros_like(new)
    for step in range(1, _STEPS + 1):
        earlier = (renewals[:step] * (counts[step:0:-1] + counts[step - 1 :: -1])).sum(axis=0) / 2
        counts[step] = (new[step] + earlier) / (1 - renewals[0] / 2)
    renewals = np.diff(first[:, renewing].sum(axis=1, keepdims=True), axis=0)
    return np.asarray(first[-1] + (renewals * (counts[:0:-1] + counts[-2::-1])).sum(axis=0) / 2)


def forecast_steady(
    failures: FloatArray, observed_hours: FloatArray, peer_rate: FloatArray, hours: FloatArray
) -> Forecast:
    """At a constant rate. Its peers' rate weighs as half a failure, so that none so far does not forecast none."""
    count, share = failures + 0.5, divide(hours, observed_hours + divide(0.5, peer_rate))
    return Forecast(-np.expm1(-count * np.log1p(share)), count * share, 0 * share)


def forecast_at_rate(rate: FloatArray, hours: FloatArray) -> Forecast:
    return Forecast(-np.expm1(-rate * hours), rate * hours, 0 * hours)
