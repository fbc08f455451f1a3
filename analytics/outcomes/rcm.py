"""Reliability-centred maintenance: the category and the task of each failure mode, on each item that has it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..advice.actions import Clock
from ..advice.candidates.inspection import INSPECTION
from ..advice.candidates.replacement import AT_FLOOR
from ..advice.catalogue import whose_action
from ..advice.stages import Advised
from ..modelling.life_models import SHOWN_WEAR
from ..modelling.stages import Models
from ..numerics.arrays import BoolArray, FloatArray, TextArray, divide
from ..plant.groups import looked_up
from ..plant.history import History
from ..plant.records import NO_NUMBER, first_known, is_known, only_where
from ..plant.register import FailureModes
from .face_values import FaceValue

_EASILY_DETECTED = 3  # a detection score up to this
# From this many failures a year, an occurrence scores 2, 3 ... 10: once in twenty years, up to daily.
_OCCURRENCE_FROM = (0.05, 0.1, 0.2, 0.5, 1, 4, 12, 52, 365)


@dataclass(frozen=True)
class Tasks:
    """One value per failure mode and item."""

    rpn: FloatArray
    category: TextArray
    task: TextArray
    task_is_stated: BoolArray
    interval_hours: FloatArray
    item_failures: FloatArray
    logged_occurrence: FloatArray


def find_tasks(
    history: History, modes: FailureModes, models: Models, advised: Advised, policies: Mapping[str, FaceValue]
) -> Tasks:
    item = first_known(modes.item, NO_NUMBER).astype(np.int64)

    def of_item(values: NDArray[Any], otherwise: object = np.nan) -> NDArray[Any]:
        return looked_up(values, item, otherwise)

    decisions = advised.decisions
    action = decisions.advice.action
    is_renewed = whose_action(action, lambda each: each.clock in (Clock.RENEWAL, Clock.OVERHAUL))
    is_inspected = whose_action(action, lambda each: each.clock is Clock.INSPECTION)
    renewal_hours = of_item(only_where(is_renewed, decisions.interval_hours))
    detectable_from = of_item(advised.situation.demands.detectable_from)

    seems_detectable = is_known(detectable_from) | (modes.detection <= _EASILY_DETECTED)
    wears_out = of_item(models.lives.wear_out_confidence) >= SHOWN_WEAR
    logic_tree = {
        "time_directed": is_known(renewal_hours) | (modes.safety & wears_out),
        "condition_directed": np.where(is_known(modes.detectable), modes.detectable == 1, seems_detectable),
        "failure_finding": modes.is_hidden,
        "redesign": modes.safety,
    }
    task_is_stated = modes.task != ""
    found_task = np.select(list(logic_tree.values()), list(logic_tree), "run_to_failure")
    task = np.where(task_is_stated, modes.task, found_task)

    best_inspection_hours = of_item(policies[INSPECTION.name].interval_hours)
    # Half the warning that a typical life gives, where no cost settles the interval.
    half_warning_hours = (1 - detectable_from) * of_item(divide(1.0, decisions.unplanned_rate)) / 2
    intervals = {
        "time_directed": first_known(renewal_hours, of_item(policies[AT_FLOOR.name].interval_hours)),
        "condition_directed": first_known(
            of_item(only_where(is_inspected, decisions.interval_hours)),
            only_where(np.isfinite(best_inspection_hours), best_inspection_hours),
            half_warning_hours,
        ),
        "failure_finding": of_item(decisions.tests.interval_hours),
    }

    item_failures = of_item(history.facts.failures)
    years = of_item(models.rates.exposure_hours / history.facts.hours_per_year)
    category = np.select([modes.safety, modes.outage], ["A", "B"], "C")
    return Tasks(
        rpn=modes.severity * modes.occurrence * modes.detection,
        category=np.where(modes.is_hidden, np.char.add("D/", category), category),
        task=task,
        task_is_stated=task_is_stated,
        interval_hours=np.select([task == name for name in intervals], list(intervals.values()), np.nan),
        item_failures=item_failures,
        logged_occurrence=_occurrence(first_known(modes.failures, item_failures) / years),
    )


def _occurrence(failures_per_year: FloatArray) -> FloatArray:
    score = np.searchsorted(_OCCURRENCE_FROM, failures_per_year, side="right").astype(np.float64) + 1
    return only_where(is_known(failures_per_year), score)
