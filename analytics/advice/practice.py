"""Today's practice: the age, or the ages, at which an item is already replaced."""

from dataclasses import dataclass

import numpy as np

from ..life.ranks import even_quantiles
from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, divide
from ..plant.history import Lives
from ..plant.records import first_known, is_known, only_where

_RECENT_REPLACEMENTS = 6
_LEAST_ALIKE = 3  # replacements at about one age make a schedule
_ALIKE = 0.25  # within this share of that age
_LATE = 1.3  # a life this many times the interval was not replaced on time
_MOST_LATE_SHARE = 0.2
_RECENT_LIVES = 20
_LEAST_REPLACED_SHARE = 0.2  # fewer replacements among the recent lives are no practice
_IRREGULAR_AGES = 8


@dataclass(frozen=True)
class Practice:
    today_hours: FloatArray  # its replacement age, from the register or else from the log; inf for none
    irregular_ages: (
        FloatArray  # of replacements on no schedule: equally likely, rising, (ages, items); inf for none
    )
    is_maintained: BoolArray  # it is replaced on a schedule, or now and then
    is_off_schedule: BoolArray  # the log does not show the interval that the register states

    @property
    def is_scheduled(self) -> BoolArray:
        return np.isfinite(self.today_hours)

    @property
    def is_irregular(self) -> BoolArray:
        return np.asarray(np.isfinite(self.irregular_ages[0]))

    @property
    def is_replaced(self) -> BoolArray:
        return np.asarray(self.is_scheduled | self.is_irregular)

    @property
    def usual_hours(self) -> FloatArray:
        """Today's replacement age, or the middle one of those on no schedule."""
        middle: FloatArray = self.irregular_ages[(len(self.irregular_ages) - 1) // 2]
        return np.minimum(self.today_hours, middle)


def find_practice(lives: Lives, stated_hours: FloatArray) -> Practice:
    samples = lives.samples
    logged_hours, has_lapsed = _logged_schedule(lives)
    today_hours = first_known(stated_hours, logged_hours)

    is_replaced_lately = samples.sum(lives.is_replaced & (samples.remaining <= _RECENT_REPLACEMENTS + 1)) > 0
    goes_on = is_replaced_lately & ~has_lapsed
    is_habit = (lives.replacements >= 2) & (lives.replacements >= samples.failures / 10)

    is_overrun = samples.hours > _LATE * stated_hours[samples.item]
    overruns = samples.sum(is_overrun & (samples.remaining <= _RECENT_REPLACEMENTS))
    differs = (logged_hours > _LATE * stated_hours) | (logged_hours < stated_hours / _LATE)
    return Practice(
        today_hours=first_known(today_hours, np.inf),
        irregular_ages=np.where(goes_on & np.isnan(today_hours), _irregular_ages(lives), np.inf),
        is_maintained=is_known(today_hours) | (goes_on & is_habit),
        is_off_schedule=(overruns >= _LEAST_ALIKE) | differs,
    )


def _logged_schedule(lives: Lives) -> tuple[FloatArray, BoolArray]:
    """The log shows one where the latest planned replacements came at about one age, and few lives ran past it.

    Returns that age, and whether there was a schedule that has since ended.
    """
    samples = lives.samples
    replaced_so_far = samples.running_sum(lives.is_replaced)
    still_to_come = lives.replacements[samples.item] - replaced_so_far + lives.is_replaced
    is_recent = (replaced_so_far > 0) & (still_to_come <= _RECENT_REPLACEMENTS)
    is_before_last = is_recent & (still_to_come > 0)
    is_since_last = is_recent & (still_to_come == 0)

    # On a calendar, a replacement that follows a failure comes at a lower age, so the upper ones tell.
    usual_hours = _upper_quartile(samples.where(is_recent & lives.is_replaced))
    share_of_usual = divide(samples.hours, usual_hours[samples.item])
    is_late = share_of_usual > _LATE
    alike = samples.sum(is_recent & lives.is_replaced & (np.abs(share_of_usual - 1) <= _ALIKE))
    late_share = divide(samples.sum(is_late & is_before_last), samples.sum(is_before_last))
    was_kept = (alike >= _LEAST_ALIKE) & (late_share <= _MOST_LATE_SHARE)

    # Neither can become untrue before the next replacement, so a schedule that has ended stays so.
    is_late_twice = samples.sum(is_late & is_since_last) >= 2
    has_skipped_one = samples.sum((share_of_usual >= 2) & is_since_last) > 0
    has_lapsed = is_late_twice | has_skipped_one
    return only_where(was_kept & ~has_lapsed, usual_hours), was_kept & has_lapsed


def _upper_quartile(samples: Samples) -> FloatArray:
    ordered = samples.ordered
    wanted_place = 0.75 * (ordered.counts[ordered.item] - 1)
    weight = np.maximum(1 - np.abs(ordered.place - wanted_place), 0.0)
    return only_where(ordered.counts > 0, ordered.sum(weight * ordered.hours))


def _irregular_ages(lives: Lives) -> FloatArray:
    samples = lives.samples
    is_recent = samples.remaining <= _RECENT_LIVES
    replaced_share = divide(samples.sum(is_recent & lives.is_replaced), samples.sum(is_recent))
    is_used = is_recent & (replaced_share >= _LEAST_REPLACED_SHARE)[samples.item]
    # A failure cuts short the wait for a replacement, just as a replacement does the wait for a failure.
    waits = Samples(samples.item, samples.hours, lives.is_replaced, samples.items).where(is_used)
    return even_quantiles(waits, _IRREGULAR_AGES)
