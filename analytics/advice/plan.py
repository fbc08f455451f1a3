"""The action plan: the order of the advice, and the recurring jobs that follow from it."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, joined, take
from ..plant.groups import Groups
from ..plant.history import History
from ..plant.records import NO_NUMBER, first_known, is_known, only_where
from .actions import KEEP
from .candidates.failure_finding import FIND_FAILURE
from .candidates.replacement import REPLACE
from .catalogue import ACTIONS
from .decisions import Decisions
from .practice import Practice
from .worth import Worth

_MOST_DETAILED = 1000  # curves are bulky, so not every item of a large plant has them
_ON_PAGE_ONE = 5


@dataclass(frozen=True)
class Jobs:
    """One value per recurring job. An item may need a test beside its replacement."""

    item: IntArray
    action: TextArray
    interval_hours: FloatArray
    is_new: BoolArray
    is_advised: BoolArray  # it is the item's own advice, with that advice's dates and conditions


@dataclass(frozen=True)
class Plan:
    ranked: IntArray  # the items in service, the most valuable advice first
    detailed: IntArray  # those that get curves, in the order in which a report gives pages
    jobs: Jobs
    shared_jobs: Groups  # like items that get the same change, at the same interval


def make_plan(
    history: History, practice: Practice, decisions: Decisions, worth: Worth, is_quiet: BoolArray
) -> Plan:
    ranked = _ranked(history, decisions, worth, is_quiet)
    critical = history.facts.critical[ranked]
    matters = (critical | decisions.is_change[ranked]) & (decisions.advice.reason[ranked] != "too_few")
    is_on_page_one = np.arange(len(ranked)) < _ON_PAGE_ONE
    detailed = ranked[_order(~is_on_page_one, ~matters, ~critical)][:_MOST_DETAILED]
    jobs = _jobs(history, practice, decisions, is_quiet)
    return Plan(ranked, detailed, jobs, _shared_jobs(history, decisions, is_quiet))


def _shared_jobs(history: History, decisions: Decisions, is_quiet: BoolArray) -> Groups:
    items = history.items
    may_share = decisions.is_change & ~is_quiet & (items.like_class != NO_NUMBER)
    interval_hours = first_known(decisions.interval_hours, 0.0).round(6)
    return Groups.of(may_share, items.like_class, items.component, decisions.advice.action, interval_hours)


def _ranked(history: History, decisions: Decisions, worth: Worth, is_quiet: BoolArray) -> IntArray:
    advice = decisions.advice
    urgency = np.select(
        [advice.action == name for name in ACTIONS], [each.urgency for each in ACTIONS.values()]
    )
    share_of_losses = history.facts.loss_share * first_known(worth.saving_share, 1.0)
    order = _order(
        is_quiet,
        urgency,
        advice.reason == "silent",
        worth.conditional,
        -first_known(worth.saving_per_year, 0.0),
        -share_of_losses,
    )
    return order[~history.items.is_passed_over[order]]


def _order(*keys: FloatArray | BoolArray) -> IntArray:
    """Rising by the first key, then by the next. Ties keep their order."""
    return np.lexsort(keys[::-1])


def _jobs(history: History, practice: Practice, decisions: Decisions, is_quiet: BoolArray) -> Jobs:
    action = decisions.advice.action
    is_listed = ~history.items.is_passed_over & (decisions.advice.reason != "silent")

    def jobs(wanted: BoolArray, name: TextArray | str, hours: FloatArray, is_new: BoolArray | bool) -> Jobs:
        every = Jobs(
            np.arange(history.count),
            np.broadcast_to(name, history.count),
            hours,
            np.broadcast_to(is_new, history.count),
            is_advised=np.full(history.count, not isinstance(name, str)),
        )
        return take(every, np.flatnonzero(is_listed & wanted & is_known(hours)))

    is_kept = action == KEEP.name
    is_test = action == FIND_FAILURE.name
    today_hours = only_where(practice.is_scheduled, practice.today_hours)
    advised = jobs(~is_quiet, np.where(is_kept, REPLACE.name, action), decisions.interval_hours, ~is_kept)
    # A test, or advice that was rejected, leaves today's work in place.
    as_today = jobs(is_test | is_quiet, REPLACE.name, today_hours, is_new=False)
    further_tests = jobs(~is_test & ~is_quiet, FIND_FAILURE.name, decisions.tests.interval_hours, is_new=True)
    return joined([advised, as_today, further_tests])
