"""Worse, or better, since some date: by a step or by a steady rise."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray, IntArray
from ..chance import TINY, Allowance, at_least, share_if
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import DAYS_A_YEAR
from ..search import Hit, Tests, search
from ..steps import LEAST_STEPS, NEWS_YEARS, Split, for_any_date
from ..units import Scope, Units

_LEAST_FAILURES = 8
_LEAST_RATIO = 1.5
_WORTH_TESTING = 2.5  # standard deviations
_STILL_RATIO = 1.25  # what must be left of it in the last year
_GOOD_NEWS_YEARS = 3
_RATIOS = np.geomspace(1.2, 40, 24)
_MOST_STARTS = 40


@dataclass(frozen=True)
class _ChangeTests(Tests):
    first_step: IntArray  # after the change


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    if ledger.step_count < 3 * LEAST_STEPS:
        return
    for hit in search(
        ledger, tuple(Scope), partial(_measure, ledger, _PlantCourse(ledger)), ledger.is_open, allowance
    ):
        yield from _described(ledger, hit)


class _PlantCourse:
    """How the items in service have fared together. A change must stand out from that too."""

    def __init__(self, ledger: Ledger) -> None:
        counts = ledger.counts * ledger.is_open[:, np.newaxis]
        # Each item's days weigh by its mean rate, so that items which come and go do not look like a change.
        rate = counts.sum(axis=1) / np.maximum(ledger.used_days.sum(axis=1), TINY)
        self.expected_of_item = ledger.used_days * rate[:, np.newaxis]
        self.counts = counts.sum(axis=0)
        self.expected = self.expected_of_item.sum(axis=0)

    def ratio_of_others(self, counts: FloatArray, expected: FloatArray, first_step: IntArray) -> FloatArray:
        """By row: the rate of all the other items from that step on, over their rate before."""
        is_after = np.arange(len(self.counts)) >= first_step[:, np.newaxis]

        def level(is_within: BoolArray) -> FloatArray:
            others = ((self.counts - counts) * is_within).sum(axis=1)
            return np.asarray((others + 20) / (((self.expected - expected) * is_within).sum(axis=1) + 20))

        return level(is_after) / level(~is_after)


def _measure(ledger: Ledger, plant: _PlantCourse, units: Units) -> _ChangeTests:
    counts = units.total(ledger.counts)
    expected = units.total(plant.expected_of_item)
    is_tested = counts.sum(axis=1) >= _LEAST_FAILURES
    rows = _worth_testing(counts, expected, is_tested)
    counts = counts[rows]
    expected = expected[rows]
    split = Split.of(counts, expected)
    others = plant.ratio_of_others(counts, expected, split.first_step)
    dispersion = ledger.dispersion(counts, expected)
    share_after = share_if(np.maximum(others, 1), split.after_expected, split.before_expected)
    share_before = share_if(np.maximum(1 / others, 1), split.before_expected, split.after_expected)
    own_p = np.select(
        [split.ratio >= _LEAST_RATIO, split.ratio <= 1 / _LEAST_RATIO],
        [
            at_least(split.after, split.total, share_after, dispersion),
            at_least(split.before, split.total, share_before, dispersion),
        ],
        1.0,
    )

    def spread(values: FloatArray, otherwise: float) -> FloatArray:
        whole = np.full(units.count, otherwise)
        whole[rows] = values
        return whole

    return _ChangeTests(
        p=np.where(is_tested, spread(for_any_date(own_p, np.count_nonzero(expected, axis=1)), 1.0), np.nan),
        effect=spread(np.log(split.ratio), 0.0),
        error=spread(np.sqrt(dispersion * split.variance), np.inf),
        first_step=spread(split.first_step.astype(np.float64), 0).astype(np.int64),
    )


def _worth_testing(counts: FloatArray, expected: FloatArray, is_tested: BoolArray) -> IntArray:
    """A quick screen of the running sums, which spares the exact test for most units."""
    running_expected = np.cumsum(expected, axis=1)
    total = np.maximum(running_expected[:, [-1]], TINY)
    variance = running_expected * (1 - running_expected / total) + 0.5
    squares = (np.cumsum(counts, axis=1) - running_expected) ** 2 / variance
    return np.flatnonzero(is_tested & (squares.max(axis=1) > _WORTH_TESTING**2))


@dataclass(frozen=True)
class _Courses:
    """Ways in which a rate can go from 1 to a ratio: one row per start, ratio and shape."""

    levels: FloatArray  # by course and step
    log_levels: FloatArray
    start: IntArray
    is_ramp: BoolArray


@cache
def _courses(steps: int, is_worse: bool) -> _Courses:
    starts = np.unique(np.linspace(0, steps - LEAST_STEPS, _MOST_STARTS).round().astype(np.int64))
    elapsed = np.arange(steps) + 0.5 - starts[:, np.newaxis]
    ramps = np.clip(elapsed / (steps - starts[:, np.newaxis] - 0.5), 0, 1)
    shapes = np.concatenate([(elapsed > 0) * 1.0, ramps, ramps**2])
    ratios = _RATIOS if is_worse else 1 / _RATIOS
    levels = (1 + shapes[:, np.newaxis] * (ratios[:, np.newaxis] - 1)).reshape(-1, steps)
    start = np.repeat(np.tile(starts, 3), len(ratios))
    return _Courses(levels, np.log(levels), start, np.arange(len(levels)) >= len(starts) * len(ratios))


def _described(ledger: Ledger, hit: Hit[_ChangeTests]) -> Iterator[Finding]:
    """The size is the mean over steps and ramps, each by its likelihood."""
    counts = ledger.counts[hit.items].sum(axis=0)
    rates = ledger.counts[hit.items].sum(axis=1) / np.maximum(ledger.used_days[hit.items].sum(axis=1), TINY)
    expected = rates @ ledger.used_days[hit.items]
    is_worse = bool(hit.tests.effect[hit.unit] > 0)
    courses = _courses(ledger.step_count, is_worse)
    base = counts.sum() / (courses.levels @ expected)
    likelihood = courses.log_levels @ counts + counts.sum() * np.log(base)
    # Steps have half of the prior, and the two shapes of ramp share the rest.
    weights = np.exp(likelihood - likelihood.max()) * np.where(courses.is_ramp, 0.5, 1.0)
    weights /= weights.sum()
    is_ramp = weights[courses.is_ramp].sum() > 0.75
    first_step = int(hit.tests.first_step[hit.unit])
    if is_ramp:
        ramp_start = round(np.average(courses.start, weights=weights * courses.is_ramp))
        first_step = min(first_step, max(ramp_start, int(np.argmax(expected > 0))))
    level = (weights * base) @ courses.levels
    before = float(weights @ base)
    now = _checked_by_last_year(float(level[-1]), level, counts, expected, ledger.window_steps[0])
    since_day = float(ledger.edges[first_step])
    if (now / before if is_worse else before / max(now, TINY)) < _STILL_RATIO:
        return

    years_ago = (ledger.log.end_day - float(ledger.edges[hit.tests.first_step[hit.unit]])) / DAYS_A_YEAR
    # The failures that no longer come are priced by the earlier ones, and must not make it a bad actor today.
    behind = ledger.failures_of(hit.items, since_day if is_worse else ledger.edges[0])
    explained_share = np.maximum(1 - min(before, now) / level[ledger.step[behind]], 0.0)
    if years_ago > (NEWS_YEARS if is_worse else _GOOD_NEWS_YEARS):
        ledger.explain(behind, 0.0 if is_worse else explained_share)
        return

    a_year = float(rates @ ledger.days_a_year[hit.items])
    # The sentence gives the rates that the log shows, with the failures that other findings have explained.
    others = ledger.all_counts[hit.items].sum(axis=0) - counts
    others_before = others[:first_step].sum() / max(expected[:first_step].sum(), TINY)
    others_now = others[first_step:].sum() / expected[first_step:].sum()
    yield Finding(
        form=("rise" if is_ramp else "worse") if is_worse else "better",
        scope=hit.scope,
        items=hit.items,
        since_day=since_day,
        significance=hit.significance,
        behind=behind,
        facts={
            "before_per_year": (before + others_before) * a_year,
            "now_per_year": (now + others_now) * a_year,
        },
        failures_per_year=(now - before) * a_year,
        explained_share=explained_share,
    )


def _checked_by_last_year(
    now: float, level: FloatArray, counts: FloatArray, expected: FloatArray, step: int
) -> float:
    """A rate that rose and fell again fits neither a step nor a ramp. Its last year then speaks for it."""
    fitted = float(level[step:] @ expected[step:])
    came = float(counts[step:].sum())
    return now * came / fitted if (came - fitted) ** 2 > 4 * (fitted + 1) else now


KIND = Kind("change", find, forms=("worse", "rise", "better"), allowance_weight=8.0, has_onset=True)
