"""An asset that has been silent for long may have been sold or scrapped, though nobody said so."""

import numpy as np

from ..losses.log import Log, tally
from ..numerics.arrays import FloatArray
from .months import Months, group_totals

_CHANCE_GONE = 0.01  # before its silence is weighed
_UNEVENNESS = 3.0  # the shape of a gamma: a machine in service has quiet spells too


def chance_in_service(log: Log, months: Months) -> FloatArray:
    """By origin and item, from the failures and planned jobs that its asset should have had since its last one."""
    asset = log.items.asset
    job_month = np.searchsorted(log.month_edges, log.jobs.day, side="right") - 1
    is_within = (job_month >= 0) & (job_month < months.count)
    orders = group_totals(asset, months.failures)
    orders += tally(job_month[is_within], log.jobs.asset[is_within], None, orders.shape)
    use_so_far = np.cumsum(group_totals(asset, months.used_days), axis=0)
    use_until_last_order = np.maximum.accumulate(np.where(orders > 0, use_so_far, 0.0), axis=0)
    pace = np.cumsum(orders, axis=0) / np.maximum(use_until_last_order, 1.0)
    missed = (pace * (use_so_far - use_until_last_order))[months.origins - 1]
    by_chance = (1 + missed / _UNEVENNESS) ** -_UNEVENNESS
    by_leaving = _CHANCE_GONE * np.minimum(missed, 1.0)  # an asset with an order last month has not left
    return np.asarray(by_chance / (by_chance + by_leaving))[:, asset]
