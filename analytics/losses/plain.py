"""A log from plain columns, for use without a plant."""

import numpy as np

from ..numerics.arrays import FloatArray, IntArray
from .log import DAYS_APART, NONE, Assets, Failures, Items, Jobs, Log, Spans


def months_covering(first_day: float, end_day: float) -> IntArray:
    """Months since 1970, from that of the first day to the first that starts on or after the end."""
    days = np.array([np.floor(first_day), max(np.ceil(end_day) - 1, np.floor(first_day))])
    first, last = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return np.arange(first, last + 2)


def first_days(months: IntArray) -> FloatArray:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.float64)


def plain_log(item: IntArray, day: FloatArray, item_count: int, first_day: float, end_day: float) -> Log:
    """Like parts, each on an asset of its own, that were all watched for the same time. Only failures are known."""
    order = np.argsort(item * DAYS_APART + day, kind="stable")
    day = day[order]
    items = np.arange(item_count)
    edges = first_days(months_covering(first_day, end_day))
    unknown = np.full(len(day), np.nan)
    of_items = np.full(item_count, np.nan)
    no_ids = np.zeros(0, dtype=np.int64)
    no_values = np.zeros(0)
    no_marks = np.zeros(0, dtype=np.bool_)
    return Log(
        items=Items(
            asset=items,
            component=np.zeros_like(items),
            like_class=np.zeros_like(items),
            is_single_part=np.ones(item_count, dtype=np.bool_),
            is_many_parts=np.zeros(item_count, dtype=np.bool_),
            is_mandatory=np.zeros(item_count, dtype=np.bool_),
            downtime_cost_per_hour=of_items,
            known_from_day=np.full(item_count, -np.inf),
        ),
        assets=Assets(replacement_cost=of_items, in_service_day=of_items),
        spans=Spans(items, np.full(item_count, first_day), np.full(item_count, end_day)),
        failures=Failures(
            item=item[order],
            day=day,
            is_timed=day % 1 > 0,
            restored_day=day,
            down_hours=unknown,
            waiting_hours=unknown,
            says_waiting=np.zeros(len(day), dtype=np.bool_),
            cost=unknown,
            mode=np.full(len(day), NONE),
        ),
        jobs=Jobs(no_ids, no_ids, no_values, no_values, no_marks, no_marks, no_values, no_values),
        month_edges=edges,
        use=np.ones((item_count, len(edges) - 1)),
    )
