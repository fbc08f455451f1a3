"""Telling a real excess from chance."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import FloatArray, IntArray

TINY = 1e-12
_DIFFERS_DEVIATIONS = 2.8
_LEAST_P = 1e-300
_LARGEST_P = 0.005  # however much has been found


def at_least(
    count: FloatArray, total: FloatArray, share: FloatArray | float, dispersion: FloatArray | float = 1.0
) -> FloatArray:
    """The chance of `count` or more out of `total`, where each has the chance `share`.

    Counts need not be whole. Failures that come in clumps of `dispersion` count as that many fewer.
    """
    hits = np.maximum(count / dispersion, TINY)
    misses = np.maximum(total - count, 0.0) / dispersion
    return np.asarray(special.betainc(hits, misses + 1, np.clip(share, 0.0, 1.0)))


def poisson_at_least(count: FloatArray, expected: FloatArray) -> FloatArray:
    return np.asarray(special.gammainc(np.maximum(count, TINY), expected))


def share_if(ratio: FloatArray | float, days: FloatArray, other_days: FloatArray) -> FloatArray:
    """The share of the failures that falls in `days`, if their rate is `ratio` times that of the other days."""
    return np.asarray(ratio * days / np.maximum(ratio * days + other_days, TINY))


@dataclass(frozen=True)
class Allowance:
    """A part of the plant's allowance for false findings.

    The tests come in batches. Each batch follows Benjamini and Hochberg's rule, in which the findings of the earlier
    batches count too (Javanmard and Montanari's LOND). Then the shares of the batches add up to the plant's.
    """

    false_share: float
    earlier_findings: int = 0

    def __truediv__(self, parts: float) -> "Allowance":
        return Allowance(self.false_share / parts, self.earlier_findings)

    def limit(self, p: FloatArray, tests: int) -> float:
        """The largest p that is a finding. NaN is no test, and `p` may have only the smallest of the `tests`."""
        ordered = np.sort(p[np.isfinite(p)])
        findings = self.earlier_findings + np.arange(1, len(ordered) + 1)
        limits = np.minimum(self.false_share * findings / max(tests, 1), _LARGEST_P)
        return float(limits[ordered <= limits].max(initial=0.0))


def kept_after_selection(p: float, limit: float) -> float:
    """The share of an excess that is left when the luck of having been picked is taken out.

    An estimate is reported only if it passes a limit, so on average it is too high by the mean of a truncated
    normal. That is about a fifth at the limit, and nothing far beyond it.
    """
    score = -float(special.ndtri(max(p, _LEAST_P)))
    if score <= 0:
        return 0.0
    margin = max(score + float(special.ndtri(max(limit, _LEAST_P))), 0.0)
    luck = np.exp(-(margin**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(margin)
    return max(1 - float(luck) / score, 0.0)


def settled_window(counts: FloatArray, days: FloatArray, dispersion: FloatArray | float = 1.0) -> IntArray:
    """Of ever longer windows that end now, the longest whose rate none of the shorter ones contradicts.

    Both tables are by unit and window (Lepski's method).
    """
    chosen = np.zeros(len(counts), dtype=np.int64)
    is_open = np.ones(len(counts), dtype=np.bool_)
    for window in range(1, counts.shape[1]):
        share = days[:, :window] / np.maximum(days[:, [window]], TINY)
        total = counts[:, [window]]
        variance = (total * share * (1 - share) + 0.5) * np.reshape(dispersion, (-1, 1))
        is_open &= np.all(
            (counts[:, :window] - total * share) ** 2 < _DIFFERS_DEVIATIONS**2 * variance, axis=1
        )
        chosen[is_open] = window
    return chosen
