"""What came of an opportunity that the plant accepted, and when a rejected one returns."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray
from .chance import TINY, at_least, share_if
from .finding import Measure
from .log import DAYS_A_YEAR, Log

_LEVEL = 0.05
# The time before a decision with which the time after it is compared.
_SHORTEST_BEFORE_DAYS = DAYS_A_YEAR
_LONGEST_BEFORE_DAYS = 3 * DAYS_A_YEAR
_RETURNS_AT = 1.5  # times the size that was rejected


@dataclass(frozen=True)
class Accepted:
    items: IntArray
    measure: Measure
    since_day: float  # of the loss
    decided_day: float
    size_per_year: float  # in that measure, as the report gave it


@dataclass(frozen=True)
class FollowUp:
    """In the failures, hours or cost since the decision."""

    happened: float
    otherwise: float  # at the rate before it
    if_cured: float
    verdict: str


def follow_up(log: Log, accepted: Accepted) -> FollowUp:
    decided_day = min(accepted.decided_day, log.end_day)
    days_before = np.clip(decided_day - accepted.since_day, _SHORTEST_BEFORE_DAYS, _LONGEST_BEFORE_DAYS)
    edges = np.array([decided_day - days_before, decided_day, log.end_day])
    before_days, after_days = log.watched_days(edges)[accepted.items].sum(axis=0)

    is_its_own = np.isin(log.failures.item, accepted.items) & (log.failures.day >= edges[0])
    amounts = _amounts(log, accepted.measure)[is_its_own]
    is_after = log.failures.day[is_its_own] >= decided_day
    happened = float(amounts[is_after].sum())
    otherwise = float(amounts[~is_after].sum() * after_days / max(before_days, TINY))
    years = after_days / max(log.is_in_service[accepted.items].sum(), 1) / DAYS_A_YEAR
    if_cured = float(np.clip(otherwise - np.nan_to_num(accepted.size_per_year) * years, 0.0, otherwise))

    # Amounts vary more than counts do. Divided by this, their sum varies as a count.
    unit = max(float(amounts @ amounts) / max(amounts.sum(), TINY), TINY)
    total = np.array(amounts.sum())

    def is_above(ratio: float) -> bool:
        return bool(
            at_least(np.array(happened), total, share_if(ratio, after_days, before_days), unit) < _LEVEL
        )

    if not log.is_in_service[accepted.items].any():
        verdict = "retired"
    elif min(before_days, after_days) <= 0 or total == 0:
        verdict = "too_early"
    elif at_least(total - happened, total, share_if(1.0, before_days, after_days), unit) < _LEVEL:
        verdict = "confirmed"
    elif is_above(1.0):
        verdict = "worse"
    elif happened > 2 * unit and is_above(if_cured / max(otherwise, TINY)):
        verdict = "no_change"
    else:
        verdict = "too_early"
    return FollowUp(happened, otherwise, if_cured, verdict)


def _amounts(log: Log, measure: Measure) -> FloatArray:
    failures = log.failures
    by_measure = {"failures": np.ones(len(failures.day)), "hours": failures.down_hours, "cost": failures.cost}
    return np.asarray(np.nan_to_num(by_measure[measure]))


def has_returned(size_now: float, size_rejected: float, since_day: float, decided_day: float) -> bool:
    """A rejected opportunity returns if it has grown by half, or is a new one that began after the decision."""
    return size_now >= _RETURNS_AT * size_rejected > 0 or since_day > decided_day
