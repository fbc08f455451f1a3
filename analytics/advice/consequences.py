"""What a failure of each item means, by its failure modes and the register."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, sum_by
from ..plant.records import first_known, is_known, only_where
from ..plant.register import Register

_SAFETY_FLOOR = 0.9  # the B10 life, so that cost alone never leaves a safety item to wear out


@dataclass(frozen=True)
class Consequences:
    safety: BoolArray  # a failure of it endangers people
    safety_is_hidden: BoolArray  # but only a hidden one does
    hidden: BoolArray  # the register says so, or no mode of it is evident
    needs_test: BoolArray  # it is hidden, or one of its modes is
    min_reliability: FloatArray


def find_consequences(register: Register) -> Consequences:
    modes = register.modes
    demands = register.demands
    is_matched = is_known(modes.item)
    item = modes.item[is_matched].astype(np.int64)

    def has_mode(that: BoolArray) -> BoolArray:
        return np.asarray(sum_by(item, that[is_matched], len(demands.objective)) > 0)

    safety = has_mode(modes.safety)
    all_hidden = has_mode(modes.is_hidden) & ~has_mode(~modes.is_hidden)
    hidden = np.where(is_known(demands.hidden), demands.hidden == 1, all_hidden)
    is_tested = np.where(modes.task == "", modes.is_hidden, modes.task == "failure_finding")
    return Consequences(
        safety=safety,
        safety_is_hidden=safety & ~has_mode(modes.safety & ~modes.is_hidden),
        hidden=hidden,
        needs_test=hidden | has_mode(is_tested),
        min_reliability=first_known(demands.min_reliability, only_where(safety, _SAFETY_FLOOR)),
    )
