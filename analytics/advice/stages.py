"""The order in which modelled items get their advice."""

from dataclasses import dataclass

from ..losses.opportunities import Signs
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray
from ..plant.earlier import Decided, Previous
from ..plant.history import History
from ..plant.register import Register
from .consequences import find_consequences
from .costs import find_costs
from .decisions import Decisions, decide
from .due_dates import Calendar, DueDates, find_due_dates
from .follow_up import Changes, FollowUps, find_changes, follow_up
from .plan import Plan, make_plan
from .practice import find_practice
from .situation import Situation
from .worth import Worth, weigh


@dataclass(frozen=True)
class Advised:
    situation: Situation
    decisions: Decisions
    worth: Worth
    changes: Changes
    follow_ups: FollowUps
    due_dates: DueDates
    plan: Plan

    @property
    def is_followed(self) -> BoolArray:
        """A change is advised, and has not been rejected."""
        return self.decisions.is_change & ~self.changes.is_quiet


def advise_plant(
    history: History,
    register: Register,
    previous: Previous,
    decided: Decided,
    calendar: Calendar,
    models: Models,
    signs: Signs,
) -> Advised:
    practice = find_practice(history.lives, register.demands.current_interval_hours)
    costs = find_costs(history, register, models.repair_times)
    consequences = find_consequences(register)
    situation = Situation.of(history, register, previous, models, costs, practice, consequences)
    decisions = decide(history, models, signs, situation)
    worth = weigh(situation, decisions)
    changes = find_changes(history, previous, decided, models, situation, decisions)
    follow_ups = follow_up(history, decided, decisions, worth)
    due_dates = find_due_dates(history, models, situation.timing, decisions, changes.is_quiet, calendar)
    plan = make_plan(history, practice, decisions, worth, changes.is_quiet)
    return Advised(situation, decisions, worth, changes, follow_ups, due_dates, plan)
