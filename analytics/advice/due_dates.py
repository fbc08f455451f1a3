"""When each job falls due."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, TextArray
from ..plant.history import Facts, History
from ..plant.records import HOURS_PER_YEAR, TimeArray, first_known, is_known, only_where
from .actions import Clock
from .catalogue import whose_action
from .decisions import Decisions
from .timing import Timing

_HOUR = np.timedelta64(1, "h")
_MOST_SECONDS = 3e9  # about a century, so that a date stays a date


@dataclass(frozen=True)
class Calendar:
    first_day: date  # after the period. A job due before it is overdue, and is not moved
    shutdowns: Sequence[date] = ()


@dataclass(frozen=True)
class DueDates:
    interval_days: FloatArray
    due_on: TimeArray
    due_from: TimeArray  # the range in which it costs about the same
    due_by: TimeArray
    moved: TextArray  # shutdown or bundle


class _Job(NamedTuple):
    asset: int
    latest: date
    item: int
    earliest: date
    due: date


def find_due_dates(
    history: History,
    models: Models,
    timing: Timing,
    decisions: Decisions,
    is_quiet: BoolArray,
    calendar: Calendar,
) -> DueDates:
    facts = history.facts
    interval_hours = decisions.interval_hours
    is_by_age = whose_action(decisions.advice.action, lambda action: action.clock is Clock.RENEWAL)
    # By the calendar, a job counts from the last planned one. The first counts from the last renewal.
    is_repeated = is_by_age & timing.by_calendar & is_known(facts.hours_since_replaced)
    used_hours = np.where(is_repeated, facts.hours_since_replaced, _hours_used(facts, models, decisions))

    def day_of(hours: FloatArray) -> TimeArray:
        """When the job's clock reaches these running hours."""
        ahead_hours = (hours - used_hours) * _calendar_hours_each(facts)
        # An age that is past was reached at the use of this life, whatever is usual.
        lived_hours = (facts.observed_to - facts.born_at) / _HOUR
        is_past = is_by_age & ~is_repeated & (hours < used_hours)
        past_hours = lived_hours * (hours / only_where(is_past, used_hours) - 1)
        seconds = np.clip(first_known(past_hours, ahead_hours) * 3600, -_MOST_SECONDS, _MOST_SECONDS)
        return np.asarray((facts.observed_to + seconds.astype("timedelta64[s]")).astype("datetime64[D]"))

    span = decisions.proposal.span
    own_due_on = day_of(interval_hours)
    due_from = day_of(first_known(only_where(decisions.is_change, span.low_hours), interval_hours))
    due_by = day_of(first_known(only_where(decisions.is_change, span.high_hours), interval_hours))

    first_day = np.datetime64(calendar.first_day)
    movable = np.flatnonzero((own_due_on >= first_day) & ~is_quiet)
    columns = (
        history.items.asset,
        due_by,
        np.arange(history.count),
        np.maximum(due_from, first_day),
        own_due_on,
    )
    jobs = sorted(map(_Job, *(column[movable].tolist() for column in columns)))
    due_on = own_due_on.copy()
    moved = np.full(history.count, "", dtype=object)
    for item, day, why in _moves(jobs, calendar.shutdowns):
        due_on[item] = day
        moved[item] = why
    interval_days = interval_hours * _calendar_hours_each(facts) / 24
    return DueDates(interval_days, due_on, due_from, due_by, moved.astype(np.str_))


def _calendar_hours_each(facts: Facts) -> FloatArray:
    """That pass for each running hour."""
    return HOURS_PER_YEAR / facts.hours_per_year


def _hours_used(facts: Facts, models: Models, decisions: Decisions) -> FloatArray:
    """Of the interval. A job that falls due at once has used all of it."""
    interval_hours = decisions.interval_hours
    since_inspected_hours = (facts.observed_to - facts.inspected_at) / _HOUR / _calendar_hours_each(facts)
    since_looked_hours = only_where(
        ~np.isnat(facts.inspected_at), np.fmin(facts.age_hours, since_inspected_hours)
    )
    since_overhaul_hours = models.overhauled.since_hours
    by_clock = {
        Clock.RENEWAL: facts.age_hours,
        Clock.OVERHAUL: first_known(since_overhaul_hours, interval_hours),
        Clock.INSPECTION: first_known(since_looked_hours, facts.age_hours % interval_hours, interval_hours),
        Clock.TEST: first_known(since_looked_hours, interval_hours),
    }

    def runs_on(clock: Clock) -> BoolArray:
        return whose_action(decisions.advice.action, lambda action: action.clock is clock)

    return np.select([runs_on(clock) for clock in by_clock], list(by_clock.values()), np.nan)


def _moves(jobs: Sequence[_Job], shutdowns: Sequence[date]) -> list[tuple[int, date, str]]:
    """A job goes to the nearest shutdown within its range. The others of an asset share as few days as they can."""
    moves: list[tuple[int, date, str]] = []
    bundles: list[list[_Job]] = []
    for job in jobs:
        within = [(abs(day - job.due), day) for day in shutdowns if job.earliest <= day <= job.latest]
        opener = bundles[-1][0] if bundles else None
        if within:
            moves.append((job.item, min(within)[1], "shutdown"))
        elif opener and opener.asset == job.asset and job.earliest <= opener.latest:
            bundles[-1].append(job)
        else:
            bundles.append([job])
    for bundle in bundles:
        if len(bundle) > 1:
            day = _common_day(bundle)
            moves += [(job.item, day, "bundle") for job in bundle]
    return moves


def _common_day(bundle: Sequence[_Job]) -> date:
    middle = sorted(job.due for job in bundle)[(len(bundle) - 1) // 2]
    earliest = max(job.earliest for job in bundle)
    latest = min(job.latest for job in bundle)
    return min(max(middle, earliest), latest)
