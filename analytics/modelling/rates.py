"""Each item's repair time and its plain rate of failures, which need no life model."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray
from ..plant.groups import mean_within, numbered
from ..plant.history import History
from ..plant.records import NO_NUMBER, first_known, if_positive, only_where
from .fits import Fits
from .machine_rates import Overhauled
from .model_choice import ModelChoice
from .processes import Processes

_ZERO_FAILURE_HAZARD = 0.916  # -ln(0.4): with none seen, the upper 60% bound on the failures expected
_LEAST_UPTIME = 0.01


@dataclass(frozen=True)
class RepairTimes:
    mttr_hours: FloatArray
    mean_down_hours: FloatArray


@dataclass(frozen=True)
class Rates:
    exposure_hours: FloatArray  # observed, with its own repairs
    uptime_share: FloatArray  # of those hours
    plain_rate: FloatArray  # failures per running hour; NaN if it never failed
    cautious_rate: FloatArray  # the same, with a bound for one that never failed


def repair_times(history: History, repairs: Fits) -> RepairTimes:
    """A known model comes before the item's own repair times, and those before its pool's or its class's."""
    modelled_hours = repairs.mean
    known_hours = only_where(history.known_repairs.is_given, modelled_hours)
    kind = numbered(history.items.like_class, history.items.component)
    has_never_failed = (history.facts.failures == 0) & (history.items.like_class != NO_NUMBER)

    def best_known(own_hours: FloatArray) -> FloatArray:
        like_hours = only_where(has_never_failed, mean_within(kind, own_hours))
        return first_known(known_hours, own_hours, modelled_hours, like_hours)

    return RepairTimes(best_known(history.facts.mttr_hours), best_known(history.facts.mean_down_hours))


def plain_rates(
    history: History, choice: ModelChoice, processes: Processes, overhauled: Overhauled, repairs: RepairTimes
) -> Rates:
    facts = history.facts
    lives = history.lives.samples
    lives = lives.where(lives.failed | history.methods.use_suspensions[lives.item])
    exposure_hours = first_known(
        if_positive(processes.observed_hours), if_positive(lives.sum(lives.hours - lives.entry_hours))
    )

    # Observed hours include the item's own repairs, and a policy's rates are per running hour.
    down_share = facts.failures * repairs.mean_down_hours / exposure_hours
    counts_repairs = facts.is_dated & ~facts.has_meter
    uptime_share = np.clip(1 - first_known(only_where(counts_repairs, down_share), 0.0), _LEAST_UPTIME, 1)

    process_rate = only_where(choice.follows_process, overhauled.coming_rate)
    rate = first_known(process_rate, if_positive(facts.failures) / exposure_hours) / uptime_share
    # One that the log never names has gone without failure for as long as the log is.
    unfailed_hours = first_known(exposure_hours, np.fmax.reduce(exposure_hours, initial=np.nan))
    return Rates(exposure_hours, uptime_share, rate, first_known(rate, _ZERO_FAILURE_HAZARD / unfailed_hours))
