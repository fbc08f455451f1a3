"""Every policy and every action. All other lists of them are derived from these two."""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import BoolArray, TextArray
from . import actions
from .actions import Action
from .candidates import failure_finding, inspection, no_schedule, overhaul, replacement

# The first is proposed for every item. A later one takes its place where it is sounder or cheaper.
CANDIDATES = (
    replacement.BY_COST,
    replacement.BY_DOWNTIME,
    replacement.AT_FLOOR,
    replacement.AS_TODAY,
    inspection.INSPECTION,
    overhaul.OVERHAULS,
    no_schedule.NO_SCHEDULE,
    failure_finding.FAILURE_FINDING,
)

_UNSORTED = (
    *(candidate.action for candidate in CANDIDATES if candidate.action),
    actions.REDESIGN,
    actions.INVESTIGATE,
    actions.COLLECT_DATA,
    actions.KEEP,
    actions.RUN_TO_FAILURE,
)
ACTIONS = {action.name: action for action in sorted(_UNSORTED, key=lambda action: action.urgency)}


def whose_action(names: TextArray, has: Callable[[Action], bool]) -> BoolArray:
    """Marks the items whose action has a property."""
    return np.isin(names, [name for name, action in ACTIONS.items() if has(action)])
