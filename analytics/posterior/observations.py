"""What was seen of each item, and which items are alike."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..life.samples import Samples
from ..numerics.arrays import BoolArray, FloatArray, IntArray
from ..plant.groups import numbered, total_within
from ..plant.records import first_known, is_known


@dataclass(frozen=True)
class Observations:
    """Every item here has run for some time, or belongs to a group."""

    lives: Samples
    # The wait for its first failure, from an age that is not known. NaN for none.
    wait_hours: FloatArray
    wait_failed: BoolArray
    # For an item that is known only because it failed, how long it was observed. Those like it that
    # never failed are missing from the log, and the lives would look too short and too even without them.
    found_within_hours: FloatArray
    component: IntArray  # from 0. Like parts on unlike machines share one
    group: IntArray  # like parts on like machines share one; -1 for none
    is_group_stated: BoolArray
    may_be_weibull: BoolArray
    may_be_lognormal: BoolArray

    @property
    def count(self) -> int:
        return self.lives.items

    @cached_property
    def failures(self) -> FloatArray:
        return self.lives.failures + self.wait_failed

    @cached_property
    def telling_failures(self) -> FloatArray:
        """Without the one by which it became known, which would be there however rare its failures are."""
        return self.failures - is_known(self.found_within_hours)

    @cached_property
    def telling_hours(self) -> FloatArray:
        """In which those were counted."""
        return self.watched_hours - np.where(is_known(self.found_within_hours), self.wait_hours, 0.0)

    @cached_property
    def watched_hours(self) -> FloatArray:
        return self.lives.sum(self.lives.hours - self.lives.entry_hours) + first_known(self.wait_hours, 0.0)

    @cached_property
    def longest_hours(self) -> FloatArray:
        """That it is known to have lasted."""
        return np.fmax(self.lives.largest(self.lives.hours), self.wait_hours)

    @cached_property
    def teaching_weight(self) -> FloatArray:
        """How much each item counts when the plant's prior is learnt.

        Thousands of items that hardly ever fail say next to nothing of their ageing. But any slight fault of the
        model would add up over them. This goes by an item's kind, so that its own luck does not select it.
        """
        kind = numbered(self.group, self.component)
        failures_each = total_within(kind, self.telling_failures) / total_within(kind, np.ones(self.count))
        return np.minimum(failures_each, 1.0) ** 4

    def of_items(self, items: IntArray, lives: Samples) -> "Observations":
        """Only these items, numbered anew. `lives` has theirs, and a long list of others' need not be searched."""
        figures = {
            field.name: getattr(self, field.name)[items] for field in fields(self) if field.name != "lives"
        }
        return Observations(lives.of_items(items), **figures)
