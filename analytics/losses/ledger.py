"""The failures of a log, and how much of each no finding has explained yet.

Each kind of opportunity looks only at what the kinds before it have left. So a burst does not also pass for a bad
actor, and no failure is counted twice.
"""

from functools import cached_property

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray
from .chance import TINY, settled_window
from .log import DAYS_A_YEAR, DAYS_APART, Log, tally
from .units import Scope, Units

_MOST_MONTHS = 120
_YOUNG_LOG_MONTHS = 12  # a shorter log is cut into weeks
_STEPS_A_YOUNG_MONTH = 4
WINDOW_YEARS = (1, 2, 3, 5)  # in which a loss is measured, back from the end of the log
_DISPERSION_SAMPLE = 1000
_PRIOR_PAIRS = 40  # the plant's usual dispersion counts as this many pairs of steps
_LARGEST_SQUARE = 9.0


class Ledger:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.edges = _step_edges(log)
        self.step_count = len(self.edges) - 1
        self.watched_days = log.watched_days(self.edges)
        self.used_days = self.watched_days * log.use_between(self.edges)  # by item and step
        # Of each failure. It is -1 before the first step.
        self.step = np.searchsorted(self.edges[:-1], log.failures.day, side="right") - 1
        self.unexplained = (self.step >= 0).astype(np.float64)
        self.is_open = log.is_in_service.copy()  # the items that a finding may be about
        shape = (log.item_count, self.step_count)
        self.all_counts = tally(log.failures.item, np.maximum(self.step, 0), self.unexplained, shape)
        self.counts = self.all_counts.copy()  # what is unexplained
        self.window_days = np.maximum(log.end_day - DAYS_A_YEAR * np.array(WINDOW_YEARS), self.edges[0])
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        self.window_steps = np.searchsorted(middles, self.window_days)  # the first step of each window
        self._units: dict[Scope, Units] = {}

    def units(self, scope: Scope) -> Units:
        if scope not in self._units:
            self._units[scope] = Units.of(self.log, scope)
        return self._units[scope]

    def explain(self, failures: IntArray, share: FloatArray | float) -> None:
        """Takes this share of what is left of each of these failures."""
        taken = self.unexplained[failures] * np.clip(share, 0.0, 1.0)
        self.unexplained[failures] -= taken
        cells = (self.log.failures.item[failures], self.step[failures])
        np.subtract.at(self.counts, cells, taken)
        self.counts[cells] = np.maximum(self.counts[cells], 0.0)

    def failures_of(self, items: IntArray, from_day: float, to_day: float = DAYS_APART / 4) -> IntArray:
        first = np.searchsorted(self.log.failure_order, items * DAYS_APART + from_day)
        counts = np.searchsorted(self.log.failure_order, items * DAYS_APART + to_day) - first
        return np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())

    def in_windows(self, by_step: FloatArray) -> FloatArray:
        """By row and window, from a table by row and step."""
        is_within = np.arange(self.step_count)[:, np.newaxis] >= self.window_steps
        return np.asarray(by_step @ is_within.astype(np.float64))

    @cached_property
    def days_a_year(self) -> FloatArray:
        """By item: its days of use in a year like the last."""
        used = self.in_windows(self.used_days)[:, 0]
        watched = self.in_windows(self.watched_days)[:, 0]
        return np.asarray(DAYS_A_YEAR * self.log.is_in_service * used / np.maximum(watched, TINY))

    def left_per_year(self, items: IntArray) -> float:
        """These items' unexplained failures a year, from the longest recent window in which their rate has held."""
        counts = self.counts[items].sum(axis=0, keepdims=True)
        days = self.used_days[items].sum(axis=0, keepdims=True)
        window_counts = self.in_windows(counts)
        window_days = self.in_windows(days)
        window = settled_window(window_counts, window_days, self.dispersion(counts, days))[0]
        return float(
            window_counts[0, window] / max(window_days[0, window], TINY) * self.days_a_year[items].sum()
        )

    def wholly_left(self) -> IntArray:
        """The recent failures that are mostly unexplained, for the kinds that look at single gaps."""
        return np.flatnonzero(self.is_recent & (self.unexplained > 0.5))

    def watched_from(self, items: IntArray, window: int) -> float:
        """The first day of the window on which any of these items was watched."""
        first_step = self.window_steps[window]
        watched = self.watched_days[items, first_step:].max(axis=0)
        step = int(np.argmax(watched > 0))
        return float(self.edges[first_step + step + 1] - watched[step])

    def dispersion(self, counts: FloatArray, days: FloatArray) -> FloatArray:
        """By row: how many times more its counts vary than by chance, and at least 1.

        It is taken from neighbouring steps, so that a change of rate does not raise it.
        """
        squares, totals = _neighbours(counts, days)
        pairs = np.count_nonzero(totals, axis=1)
        own = squares.sum(axis=1) / np.maximum(totals.sum(axis=1), TINY)
        shrunk = (pairs * own + _PRIOR_PAIRS * self.usual_dispersion) / (pairs + _PRIOR_PAIRS)
        return np.asarray(np.maximum(shrunk, 1.0))

    @cached_property
    def usual_dispersion(self) -> float:
        every = -(-self.log.item_count // _DISPERSION_SAMPLE)
        squares, totals = _neighbours(self.counts[::every], self.used_days[::every])
        squares = np.minimum(squares, _LARGEST_SQUARE * totals)
        return max(float((squares.sum() + _PRIOR_PAIRS) / (totals.sum() + _PRIOR_PAIRS)), 1.0)

    @cached_property
    def usual_use(self) -> FloatArray:
        """By month: that of the middle machine."""
        return np.asarray(np.median(self.log.use, axis=0))

    @cached_property
    def is_recent(self) -> BoolArray:
        """The failures of the longest window."""
        return np.asarray(self.step >= self.window_steps[-1])


def _neighbours(counts: FloatArray, days: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each two steps: their squared difference, and what chance would make it."""
    both = days[:, 1:] * days[:, :-1]
    # A step that was hardly watched would give a wild difference.
    is_pair = both > np.maximum(days[:, 1:], days[:, :-1]) ** 2 / 4
    difference = counts[:, 1:] * days[:, :-1] - counts[:, :-1] * days[:, 1:]
    return is_pair * difference**2 / np.maximum(both, TINY), is_pair * (counts[:, 1:] + counts[:, :-1])


def _step_edges(log: Log) -> FloatArray:
    start = float(log.spans.from_day.min())
    edges = log.month_edges[-_MOST_MONTHS - 1 :]
    if np.count_nonzero((edges > start) & (edges < log.end_day)) + 1 < _YOUNG_LOG_MONTHS:
        places = np.arange((len(edges) - 1) * _STEPS_A_YOUNG_MONTH + 1) / _STEPS_A_YOUNG_MONTH
        edges = np.round(np.interp(places, np.arange(len(edges)), edges))
    first = max(int(np.searchsorted(edges, start, side="right")) - 1, 0)
    if len(log.failures.day):
        first = min(first, max(int(np.searchsorted(edges, log.failures.day.min(), side="right")) - 1, 0))
    last = max(int(np.searchsorted(edges, log.end_day)), first + 1)
    return edges[first : last + 1]
