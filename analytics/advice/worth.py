"""What the advice is worth: a year before and after, and the saving with its range."""

from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, TextArray, pick
from ..plant.records import first_known, only_where
from ..policies.policy import break_even_ratio
from .candidates.failure_finding import FIND_FAILURE
from .candidates.replacement import FOR_FLOOR, REPLACE
from .costs import Outlook
from .decisions import Decisions
from .situation import Situation


@dataclass(frozen=True)
class Worth:
    """The figures of a change are NaN where none is advised."""

    before: Outlook
    after: Outlook
    direction: TextArray  # shorten or lengthen, against today's schedule
    conditional: BoolArray  # it rests on the assumed cost ratio, and so claims no money
    break_even_ratio: FloatArray
    chance_of_gain: FloatArray
    saving_share: FloatArray
    saving_share_low: FloatArray
    saving_share_high: FloatArray
    saving_per_year: FloatArray
    saving_per_year_low: FloatArray
    saving_per_year_high: FloatArray
    added_downtime_hours: FloatArray
    adds_failures: BoolArray


def weigh(situation: Situation, decisions: Decisions) -> Worth:
    costs = situation.costs
    proposal = decisions.proposal
    is_change = decisions.is_change
    before, after = _outlooks(situation, decisions)

    is_for_floor = decisions.advice.reason == FOR_FLOOR
    has_share = is_change & ~(is_for_floor & costs.ratio_is_assumed)
    saving = only_where(is_change & costs.is_money & ~costs.ratio_is_assumed, before.cost - after.cost)

    def end_of_range(amount_share: FloatArray) -> FloatArray:
        return only_where(~costs.aims_at_downtime, saving + (amount_share - proposal.saving) * before.cost)

    inspection_share = first_known(costs.cost.inspection / costs.cost.planned, 0.0)
    return Worth(
        before,
        after,
        direction=_direction(situation, decisions),
        conditional=is_change & costs.ratio_is_assumed & ~costs.aims_at_downtime & ~is_for_floor,
        break_even_ratio=only_where(
            is_change, break_even_ratio(decisions.after, decisions.before, inspection_share)
        ),
        chance_of_gain=only_where(is_change, decisions.chance),
        saving_share=only_where(has_share, proposal.saving),
        saving_share_low=only_where(has_share, proposal.saving_low),
        saving_share_high=only_where(has_share, proposal.saving_high),
        saving_per_year=saving,
        saving_per_year_low=end_of_range(proposal.amount_low),
        saving_per_year_high=end_of_range(proposal.amount_high),
        added_downtime_hours=only_where(is_change, after.downtime_hours - before.downtime_hours),
        adds_failures=decisions.after.failure_rate > decisions.before.failure_rate,
    )


def _outlooks(situation: Situation, decisions: Decisions) -> tuple[Outlook, Outlook]:
    """How long a hidden failure goes unnoticed today is not known. With tests, it is held to its limit."""
    before = situation.costs.outlook(decisions.before)
    after = situation.costs.outlook(decisions.after)
    is_hidden = decisions.advice.action == FIND_FAILURE.name
    unknown = np.full(situation.count, np.nan)
    limit = 1 - situation.demands.max_unavailability
    return (
        pick(is_hidden, replace(before, availability=unknown, downtime_hours=unknown), before),
        pick(is_hidden, replace(after, availability=limit, downtime_hours=unknown), after),
    )


def _direction(situation: Situation, decisions: Decisions) -> TextArray:
    is_moved = (decisions.advice.action == REPLACE.name) & situation.practice.is_scheduled
    is_sooner = decisions.interval_hours < situation.practice.today_hours
    return np.select([is_moved & is_sooner, is_moved], ["shorten", "lengthen"], "")
