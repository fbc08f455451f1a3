"""The order in which modelled items get their advice."""

from dataclasses import dataclass, replace

from ..modelling.fits import Fits
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray
from ..plant.earlier import Decided, Previous
from ..plant.history import History
from ..plant.register import Register
from .candidates.replacement import REPLACE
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
    lives: Fits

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
) -> Advised:
    practice = find_practice(history.lives, register.demands.current_interval_hours)
    costs = find_costs(history, register, models.repair_times)
    consequences = find_consequences(register)
    situation = Situation.of(history, register, previous, models, costs, practice, consequences)
    decisions = decide(history, models, situation)
    worth = weigh(situation, decisions)
    changes = find_changes(history, previous, decided, models, situation, decisions)
    follow_ups = follow_up(history, decided, decisions, worth)
    due_dates = find_due_dates(history, models, decisions, changes.is_quiet, calendar)
    plan = make_plan(history, practice, decisions, worth, changes.is_quiet)
    lives = models.lives.showing_age(models.knowledge.is_averaged & (decisions.advice.action == REPLACE.name))
    situation = replace(
        situation, knowledge=replace(models.knowledge, life=lives.model.among(models.has_life))
    )
    return Advised(situation, decisions, worth, changes, follow_ups, due_dates, plan, lives)
