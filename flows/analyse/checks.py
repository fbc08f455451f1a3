"""Figures of the registers that are of no use without another."""

import numpy as np

from ...analytics.advice.situation import Situation
from ...analytics.numerics.arrays import BoolArray
from ...analytics.plant.records import is_known
from .. import progress
from ..errors import InputError
from .read.records import Records


def check_demands(records: Records, situation: Situation) -> None:
    def named(wanted: BoolArray) -> str:
        items = np.flatnonzero(wanted & ~records.history.items.is_passed_over)
        if not len(items):
            return ""
        first = records.names.items["label"][int(items[0])]
        return f'"{first}" and {len(items) - 1} more' if len(items) > 1 else f'"{first}"'

    demands = situation.demands
    if names := named(
        (demands.objective == "reliability") & np.isnan(situation.consequences.min_reliability)
    ):
        raise InputError(
            f"The objective of {names} is reliability. "
            "Give min_reliability in items.csv, or under [policy] in plant.toml."
        )
    has_sign = is_known(demands.detectable_from)
    has_cost = is_known(situation.costs.inspection_cost)
    needs_cost = has_sign & ~demands.aims_at_downtime
    lacking = {
        "detectable_from": has_cost & ~has_sign & ~situation.consequences.hidden,
        "inspection_cost": needs_cost & ~has_cost,
        "preventive_cost": needs_cost & has_cost & ~situation.costs.is_money,
    }
    for column, lacks in lacking.items():
        if names := named(lacks):
            progress.warn(f"Inspecting {names} is not evaluated: items.csv gives no {column}.")
