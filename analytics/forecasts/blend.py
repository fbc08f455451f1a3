"""Weighs the candidates by how they did on the plant's earlier months."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import FloatArray, IntArray

_KEPT = 0.96  # of an origin's weight, with each month that follows
_PRIOR_FAILURES = 8.0  # the prior weights count as this many failures,
_LEVEL_FAILURES = 100.0  # and that they add up to 1 as this many
# One month's failures share its weather, its load and its clerk, so a month counts as no more than this many.
_MOST_FAILURES_A_MONTH = 40.0
_MOST_CASES = 15_000
_MOST_NEWTON_STEPS = 30
_SETTLED = 1e-3
_MOST_LOST = 0.8
_TINY = 1e-12


@dataclass(frozen=True)
class Record:
    """What each candidate expected at the earlier origins, and what came."""

    totals: FloatArray  # by origin and candidate: expected of all the items
    origin: IntArray  # this and the rest have one value per origin and item that then failed
    failures: FloatArray
    expected: FloatArray  # by case and candidate

    @classmethod
    def of(cls, expected: list[FloatArray], failures: FloatArray) -> "Record":
        """From tables by origin and item."""
        origin, item = np.nonzero(failures)
        return cls(
            totals=np.column_stack([each.sum(axis=1) for each in expected]),
            origin=origin,
            failures=failures[origin, item],
            expected=np.column_stack([each[origin, item] for each in expected]),
        )


def judged_items(failures: FloatArray) -> IntArray:
    """All of them, or in a plant with very many failures a fixed random sample."""
    item_count = failures.shape[1]
    share = min(_MOST_CASES / max(int(np.count_nonzero(failures)), 1), 1.0)
    return np.sort(np.random.default_rng(0).permutation(item_count)[: int(np.ceil(share * item_count))])


def weights(record: Record, prior: FloatArray, origins_known: int, months_each: int) -> FloatArray:
    """The mix with the best Poisson likelihood on the first `origins_known` origins.

    The weights need not add up to 1, so they also correct a plant whose forecasts have all run high or low.
    Forecasts of `months_each` months overlap, and count for less.
    """
    if origins_known <= 0:
        return prior
    cases = slice(np.searchsorted(record.origin, origins_known))
    origin = record.origin[cases]
    expected = record.expected[cases]
    totals = record.totals[:origins_known]
    failures_a_month = np.maximum(totals @ prior, np.bincount(origin, record.failures[cases], origins_known))
    failures_a_month = np.maximum(failures_a_month / months_each, _MOST_FAILURES_A_MONTH)
    trust = _KEPT ** np.arange(origins_known)[::-1] * _MOST_FAILURES_A_MONTH / failures_a_month / months_each
    is_used = prior > 0
    mix = np.zeros_like(prior)
    mix[is_used] = _likeliest(
        expected[:, is_used],
        record.failures[cases] * trust[origin],
        (trust @ totals)[is_used],
        prior[is_used],
    )
    return mix


def _likeliest(
    expected: FloatArray, failures: FloatArray, totals: FloatArray, prior: FloatArray
) -> FloatArray:
    """Newton's method on the log-posterior, which is concave, with gamma priors on each weight and on their sum."""
    mix = prior
    for _ in range(_MOST_NEWTON_STEPS):
        shares = expected / np.maximum(expected @ mix, _TINY)[:, np.newaxis]
        slope = failures @ shares - totals
        slope += _PRIOR_FAILURES * (prior / mix - 1) + _LEVEL_FAILURES * (1 / mix.sum() - 1)
        curvature = (shares.T * failures) @ shares
        curvature += np.diag(_PRIOR_FAILURES * prior / mix**2) + _LEVEL_FAILURES / mix.sum() ** 2
        step = np.linalg.solve(curvature, slope)
        if np.abs(step).max() < _SETTLED:
            break
        # No weight may lose more than most of itself in one step.
        mix = mix + step * _MOST_LOST / max(float(np.max(-step / mix)), _MOST_LOST)
    return mix
