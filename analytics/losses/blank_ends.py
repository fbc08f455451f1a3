"""A log is taken to cover whole months, but an export may start or stop in the middle of one."""

from dataclasses import replace

import numpy as np

from ..numerics.arrays import FloatArray
from .log import Log, Spans

_LEAST_FAILURES = 60
_MOST_EDGE_FAILURES = 30
_LONG_WEEKEND_DAYS = 4
_DEVIATIONS = 4  # of the place where the pace of the failures puts the edge


def without_blank_ends(log: Log) -> Log:
    """The time before the plant's failures begin, or after they stop, is not counted as watched.

    Else the blank half of the last month would look like a sudden recovery.
    """
    days = log.failures.day
    if len(days) < _LEAST_FAILURES:
        return log
    days = np.sort(days)
    edges = log.month_edges
    stated_start = float(log.spans.from_day.min())
    start = _edge(days, stated_start)
    end = -_edge(-days[::-1], -log.end_day)
    if start > stated_start:
        # A few stragglers may lie beyond the edge. Their month keeps a day.
        first_month = np.searchsorted(edges, days[0], side="right") - 1
        start = float(np.clip(start, edges[first_month], edges[first_month + 1] - 1))
    end = max(end, float(days[-1]) + 1)
    if end <= edges[-2] + 1:
        end = log.end_day  # a whole month without a failure is news, and no fault of the export
    from_day, to_day = np.clip([log.spans.from_day, log.spans.to_day], start, end)
    return replace(log, spans=Spans(log.spans.item, from_day, to_day))


def _edge(days: FloatArray, stated_day: float) -> float:
    """Where the failures would have begun, going back at the pace of those that follow the first ones."""
    first = min(len(days) // 4, _MOST_EDGE_FAILURES)
    mean_gap = float(days[3 * first] - days[first]) / (2 * first)
    edge = float(days[first]) - first * mean_gap
    doubt = _DEVIATIONS * mean_gap * np.sqrt(1.5 * first) + _LONG_WEEKEND_DAYS
    return edge if edge - stated_day > doubt else stated_day
