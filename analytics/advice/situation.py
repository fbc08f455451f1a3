"""All that a policy needs to know of each item: its model, today's practice, and the limits on a change."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..life.models import LifeModel
from ..modelling.knowledge import Appraisal, Knowledge
from ..modelling.process_draws import draw_processes
from ..modelling.processes import MOST_OVERHAULS
from ..modelling.repair_effects import Correction
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, IntArray, TextArray, divide, pick, scatter, take
from ..plant.earlier import Previous
from ..plant.history import History
from ..plant.records import DAYS_PER_YEAR, is_known, only_where
from ..plant.register import Demands, Register
from ..policies.policy import Burden, Policy
from ..policies.replacement import reliability_floor, replace_now_and_then
from ..repairable.power_law import PowerLaw
from .consequences import Consequences
from .costs import Costs
from .practice import Practice
from .timing import Timing

MIN_SAVING = 0.05
FAILURES = Burden(planned=0.0, failure=1.0)  # counts failures, whatever they cost
_MIN_FAILURES_TO_STOP = 8
_REACH = 1.5  # an advised age goes at most this far beyond the longest life seen


@dataclass(frozen=True)
class Limits:
    is_protected: BoolArray  # today's work may not be stopped or lengthened
    may_stop: BoolArray  # enough is known to end a schedule
    longest_hours: FloatArray  # no age beyond this is advised, for want of lives that reach it
    hours_per_day: FloatArray  # NaN where it is planned by running hours
    cautious_rate: FloatArray  # of failures, for an item without a life model
    group: IntArray  # of like items, which should get one interval where they can
    previous_action: TextArray
    previous_hours: FloatArray


@dataclass(frozen=True)
class Machines:
    """The items whose failures follow a power law; NaN for the others."""

    model: PowerLaw
    draws: PowerLaw  # only where it may be overhauled
    rate: FloatArray  # of failures, now
    age_hours: FloatArray  # since new, or since its last overhaul
    longest_hours: FloatArray  # the longest interval of which its record can say anything
    correction: Correction
    is_asked_for: BoolArray  # the settings name the power law
    may_overhaul: BoolArray
    overhauled_at_hours: FloatArray  # inf if it has not been


@dataclass(frozen=True)
class Situation:
    knowledge: Knowledge
    machines: Machines
    costs: Costs
    practice: Practice
    demands: Demands
    consequences: Consequences
    limits: Limits
    timing: Timing
    min_confidence: float

    @classmethod
    def of(
        cls,
        history: History,
        register: Register,
        previous: Previous,
        models: Models,
        costs: Costs,
        practice: Practice,
        consequences: Consequences,
    ) -> "Situation":
        limits = Limits(
            is_protected=register.demands.mandatory | consequences.safety,
            may_stop=models.choice.is_known | (models.lives.complete_lives >= _MIN_FAILURES_TO_STOP),
            longest_hours=np.where(models.choice.is_known, np.inf, _REACH * models.lives.longest_hours),
            hours_per_day=only_where(~history.facts.has_meter, costs.hours_per_year / DAYS_PER_YEAR),
            cautious_rate=models.rates.cautious_rate,
            group=models.plant.group,
            previous_action=previous.action,
            previous_hours=previous.rounded_hours,
        )
        machines = _machines(history, models, costs, practice)
        return cls(
            models.lives.knowledge,
            machines,
            costs,
            practice,
            register.demands,
            consequences,
            limits,
            _timing(register, costs, practice),
            register.min_confidence,
        )

    def take(self, items: IntArray) -> "Situation":
        return replace(
            self,
            knowledge=self.knowledge.take(items),
            machines=take(self.machines, items),
            costs=take(self.costs, items),
            practice=take(self.practice, items),
            demands=take(self.demands, items),
            consequences=take(self.consequences, items),
            limits=take(self.limits, items),
            timing=take(self.timing, items),
        )

    @property
    def count(self) -> int:
        return len(self.limits.may_stop)

    @cached_property
    def burden(self) -> Burden:
        return self.costs.aim

    @cached_property
    def today(self) -> Appraisal:
        practice = self.practice
        fixed = self.replacing(practice.today_hours, ~practice.is_irregular)
        if not practice.is_irregular.any():
            return fixed
        now_and_then = self.knowledge.appraise(
            lambda life, items: replace_now_and_then(life, practice.irregular_ages[:, items]),
            practice.is_irregular,
        )
        return pick(practice.is_irregular, now_and_then, fixed)

    @property
    def undiscounted(self) -> "Situation":
        return replace(self, timing=replace(self.timing, discount_rate=np.zeros(self.count)))

    @cached_property
    def unplanned(self) -> Appraisal:
        """Running to failure."""
        is_replaced = self.practice.is_replaced
        return pick(is_replaced, self.replacing(np.full(self.count, np.inf), is_replaced), self.today)

    def replace_every(self, life: LifeModel, hours: FloatArray, items: IntArray) -> Policy:
        return take(self.timing, items).replace_every(life, hours)

    def replacing(self, hours: FloatArray, wanted: BoolArray) -> Appraisal:
        return self.knowledge.appraise(
            lambda life, items: self.replace_every(life, hours[items], items), wanted
        )

    def previous_hours(self, action: str) -> FloatArray:
        return only_where(self.limits.previous_action == action, self.limits.previous_hours)

    @cached_property
    def floor_hours(self) -> FloatArray:
        """The floor's age, where replacing there prevents failures. Renewing what does not age gains nothing."""
        hours = reliability_floor(self.knowledge.life, self.consequences.min_reliability).interval_hours
        floored = self.replacing(hours, is_known(hours))
        prevented_share = 1 - divide(floored.expected.failure_rate, self.unplanned.expected.failure_rate)
        is_doubtful = floored.chance_of_gain(self.unplanned, FAILURES) < self.min_confidence
        return only_where((prevented_share >= MIN_SAVING) & ~is_doubtful, hours)

    @property
    def is_kept(self) -> BoolArray:
        """It is replaced today, and must go on being replaced at least as often."""
        return np.asarray(self.limits.is_protected & self.practice.is_replaced)

    @property
    def is_free(self) -> BoolArray:
        """Nothing demands that it is replaced at an age."""
        return np.asarray(np.isnan(self.floor_hours) & ~self.is_kept)


def _timing(register: Register, costs: Costs, practice: Practice) -> Timing:
    """Only money is discounted, and only where every policy that is compared can be."""
    demands = register.demands
    is_discounted = ~costs.aims_at_downtime & ~practice.is_irregular & np.isnan(demands.detectable_from)
    rate = np.where(is_discounted, register.discount_rate_per_year / costs.hours_per_year, 0.0)
    return Timing(by_calendar=demands.timing == "calendar", discount_rate=rate)


def _machines(history: History, models: Models, costs: Costs, practice: Practice) -> Machines:
    processes = models.processes
    is_overhauled = models.overhauled.is_overhauled
    has_model = models.choice.follows_process & is_known(processes.figures.shape)
    # An overhaul may cost far more than a failure, so none is advised on the assumed ratio.
    is_priced = np.where(costs.aims_at_downtime, is_known(costs.preventive_hours), ~costs.ratio_is_assumed)
    is_often_replaced = practice.is_scheduled | (history.facts.planned_stoppages > MOST_OVERHAULS)
    has_settled = (models.choice.trend == "changed") & ~is_overhauled
    may_overhaul = has_model & is_priced & (is_overhauled | ~is_often_replaced) & ~has_settled
    wanted = np.flatnonzero(may_overhaul)
    is_shown = has_model & ~history.items.is_passed_over
    correction = models.overhauled.correction
    return Machines(
        model=PowerLaw.unchecked(
            only_where(is_shown, processes.model.shape), only_where(is_shown, processes.model.scale)
        ),
        draws=scatter(draw_processes(processes, wanted), wanted, history.count),
        rate=only_where(is_shown, processes.figures.rate * correction.of_rate),
        age_hours=processes.clocks.age_hours,
        longest_hours=processes.longest_interval_hours,
        correction=correction,
        is_asked_for=history.methods.failure_model == "power-law",
        may_overhaul=may_overhaul & is_shown,
        overhauled_at_hours=np.where(is_overhauled, processes.clocks.overhaul_interval_hours, np.inf),
    )
