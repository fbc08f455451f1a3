"""The advice of earlier periods, and what the plant decided about it."""

from dataclasses import dataclass

from ..numerics.arrays import BoolArray, FloatArray, TextArray
from .records import TimeArray


@dataclass(frozen=True)
class Previous:
    """As the latest period before this one had it."""

    action: TextArray
    interval_hours: FloatArray
    rounded_hours: FloatArray  # the same, where it was chosen from a range
    had_trend: BoolArray
    today_hours: FloatArray
    cost_ratio: FloatArray
    failures: FloatArray
    complete_lives: FloatArray


@dataclass(frozen=True)
class Decided:
    """The latest decision on each item, the advice that it was about, and what has happened since."""

    decision: TextArray
    decided_on: TimeArray
    action: TextArray
    evidence: TextArray
    interval_hours: FloatArray
    failures_before: FloatArray  # these three are per year
    failures_after: FloatArray
    planned_after: FloatArray
    hours_since: FloatArray
    failures_since: FloatArray
    planned_since: FloatArray
