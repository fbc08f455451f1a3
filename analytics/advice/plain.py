"""The advice of a run, on plain lives."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from ..life.families import DEFAULT_NAMES
from ..life.samples import Samples, Times, checked, groups_of
from ..losses.opportunities import Signs
from ..modelling.stages import model_plant
from ..numerics.arrays import FloatArray, TextArray, divide, one_of
from ..numerics.results import Result
from ..plant.defaults import MIN_CONFIDENCE
from ..plant.earlier import Decided, Previous
from ..plant.history import Facts, FailureTimes, History, Items, KnownModels, Lives, Methods
from ..plant.records import HOURS_PER_YEAR, NO_NUMBER, blank, only_where
from ..plant.register import TIMINGS, Demands, FailureModes, Prices, Register
from ..policies.policy import Burden
from .due_dates import Calendar
from .stages import advise_plant


@dataclass(frozen=True)
class PlainAdvice(Result):
    """One value per item. The figures of a change are NaN where none is advised."""

    action: TextArray  # replace, run_to_failure, investigate or collect_data
    reason: TextArray
    interval_hours: FloatArray
    chance_of_gain: FloatArray
    saving_share: FloatArray  # of the burden of running to failure
    saving_share_lower: FloatArray
    saving_share_upper: FloatArray
    rate_before: FloatArray  # of the burden, per hour
    rate_after: FloatArray
    mean_life_hours: FloatArray
    wear_chance: FloatArray


def advise(
    samples: Times,
    burden: Burden,
    group: Iterable[int] | None = None,
    min_confidence: float = MIN_CONFIDENCE,
    timing: str = "age",
) -> PlainAdvice:
    """Whether to replace each item on a schedule, or to run it to failure.

    The items are taken to be of one plant, and learn from each other. Those that share a number in `group` are
    also taken to be alike, as far as their lives agree.
    """
    lives = checked(samples)
    burden.check()
    one_of(timing, TIMINGS)
    if not 0 <= min_confidence < 1:
        raise ValueError(
            f"min_confidence is a chance from 0 to below 1, such as 0.8; it cannot be {min_confidence}"
        )
    count = lives.items
    history = _history(lives, group)
    register = Register(
        prices=blank(Prices, count, preventive_cost=burden.planned, failure_cost=burden.failure),
        demands=blank(Demands, count, objective="cost", timing=timing),
        modes=blank(FailureModes, 0),
        assumed_ratio=np.nan,
        min_confidence=min_confidence,
        discount_rate_per_year=0.0,
    )
    previous = blank(Previous, count)
    models = model_plant(history, previous, min_confidence)
    advised = advise_plant(
        history, register, previous, blank(Decided, count), Calendar(date.min), models, blank(Signs, count)
    )
    worth = advised.worth
    return PlainAdvice(
        action=advised.decisions.advice.action,
        reason=advised.decisions.advice.reason,
        interval_hours=advised.decisions.interval_hours,
        chance_of_gain=worth.chance_of_gain,
        saving_share=worth.saving_share,
        saving_share_lower=worth.saving_share_low,
        saving_share_upper=worth.saving_share_high,
        rate_before=worth.before.cost_rate,
        rate_after=worth.after.cost_rate,
        mean_life_hours=divide(1.0, advised.decisions.unplanned_rate),
        wear_chance=only_where(models.lives.has_life, models.lives.wear_out_confidence),
    ).named(lives.names)


def _history(lives: Samples, group: Iterable[int] | None) -> History:
    """Each item is an asset with one part, and has a list of intervals."""
    count = lives.items
    classes, _ = groups_of(group, count, np.full(count, NO_NUMBER))
    families = " ".join(DEFAULT_NAMES)
    nothing = lives.where(np.zeros(len(lives.hours), np.bool_))
    return History(
        items=blank(
            Items, count, asset=np.arange(count), stated_class=classes, like_class=classes, has_own_unit=True
        ),
        # With a meter, an interval is rounded in the unit of the lives, and not to whole days.
        facts=blank(
            Facts,
            count,
            failures=lives.failures,
            is_observed=True,
            has_meter=True,
            hours_per_year=HOURS_PER_YEAR,
        ),
        methods=blank(
            Methods,
            count,
            method="mle",
            plotting_positions="benard",
            distributions=families,
            repair_distributions=families,
            use_suspensions=True,
            failure_model="life",
            pooling="class",
            renewed_by_repair=True,
        ),
        lives=Lives(lives.rows(np.argsort(lives.item, kind="stable")), np.zeros(len(lives.hours), np.bool_)),
        repairs=nothing,
        units=FailureTimes(Samples.of([]), np.zeros(0)),
        known_lives=KnownModels.none(count),
        known_repairs=KnownModels.none(count),
        test_level=0.05,
        bounds_level=0.9,
    )
