"""What can be advised. An action that starts a policy is defined with that policy, in `candidates/`."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto


class Urgency(IntEnum):
    """The order of the action plan."""

    SAFETY = auto()
    CHANGE = auto()
    TEST = auto()
    INVESTIGATION = auto()
    MORE_DATA = auto()
    AS_TODAY = auto()
    NOTHING = auto()


class Clock(Enum):
    """From when a job's interval counts."""

    RENEWAL = auto()
    OVERHAUL = auto()  # the first one falls due at once
    INSPECTION = auto()  # the first one counts from the last renewal
    TEST = auto()  # the first one falls due at once


@dataclass(frozen=True)
class Action:
    name: str  # in the tables, and in the catalogue's `[verbs]`
    urgency: Urgency
    clock: Clock | None = None  # None where there is no recurring job

    @property
    def is_change(self) -> bool:
        """It replaces today's practice by another, and so has a saving and a chance of gaining."""
        return self.urgency is Urgency.CHANGE

    @property
    def has_interval(self) -> bool:
        return self.clock is not None

    @property
    def is_by_age(self) -> bool:
        """The item is renewed at an age, or else at failure, and nothing else is done to it."""
        return self.clock is Clock.RENEWAL or (self.is_change and self.clock is None)


REDESIGN = Action("redesign", Urgency.SAFETY)
INVESTIGATE = Action("investigate", Urgency.INVESTIGATION)
COLLECT_DATA = Action("collect_data", Urgency.MORE_DATA)
KEEP = Action("keep", Urgency.AS_TODAY, Clock.RENEWAL)
RUN_TO_FAILURE = Action("run_to_failure", Urgency.NOTHING)
