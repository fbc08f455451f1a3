"""Failures that come back within days of a repair."""

from collections.abc import Iterator

import numpy as np

from ..chance import Allowance
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import HOURS_A_DAY, NONE
from ..search import search
from ..soon_after import SoonAfter, days_by_band, failures_by_band, soon_finding
from ..units import Scope

_SAME_JOB_DAYS = 4 / HOURS_A_DAY  # an order so soon after another is a stage of the same repair


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    log = ledger.log
    failures = log.failures
    kept = ledger.wholly_left()
    item = failures.item[kept]
    repaired_day = failures.restored_day[kept] + _SAME_JOB_DAYS * failures.is_timed[kept]
    has_next = np.append(item[1:] == item[:-1], False)[: len(item)]
    open_days = np.where(has_next, np.roll(failures.day[kept], -1), log.end_day) - repaired_day
    came_back = np.flatnonzero(has_next & (open_days > 0))
    wait_days = np.full(len(failures.day), np.nan)
    wait_days[kept[came_back + 1]] = open_days[came_back]

    soon_after = SoonAfter(
        failures_by_band(ledger, item[came_back], repaired_day[came_back], open_days[came_back]),
        days_by_band(ledger, item, log.item_count, repaired_day, np.maximum(open_days, 0.0)),
    )
    # Two failures of "tyre" may be two tyres. Two that name no component, on a machine that has some, may be anything.
    is_one_thing = ((log.items.component != NONE) | log.is_whole_machine) & ~log.items.is_many_parts
    for hit in search(ledger, tuple(Scope), soon_after.measure, is_one_thing, allowance):
        yield soon_finding(ledger, hit, wait_days, "repeats")


KIND = Kind("repeat_failures", find, forms=("repeats",), allowance_weight=2.0)
