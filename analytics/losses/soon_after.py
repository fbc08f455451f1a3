"""Whether failures come sooner after something than chance gives: after a repair, or after a planned job."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import BoolArray, FloatArray, IntArray
from .chance import TINY, at_least, poisson_at_least, settled_window
from .finding import Finding
from .ledger import WINDOW_YEARS, Ledger
from .log import DAYS_A_YEAR, tally
from .search import Hit, Tests
from .units import Units

# The waits are counted in bands that end at these days. The first few are tried as the meaning of "soon".
_BAND_DAYS = np.array([2.0, 7.0, 14.0, 28.0, 56.0, 180.0])
_SOON_BANDS = 3
_LEAST_FAILURES = 4
_LEAST_RATIO = 1.5
_LEAST_SHARE = 0.05  # of the unit's failures
_MOST_BY_CHANCE = 0.45  # of the failures: for what fails every week, a week is not soon
_LATER_LEVEL = 0.01
_WIDER_DEVIATIONS = 1.6
_YEARS = max(WINDOW_YEARS)


def _year(ledger: Ledger, day: FloatArray) -> IntArray:
    """Counted back from the end of the log."""
    return np.clip((ledger.log.end_day - day) / DAYS_A_YEAR, 0, _YEARS - 1).astype(np.int64)


def _by_band(
    ledger: Ledger,
    owner: IntArray,
    owners: int,
    from_day: FloatArray,
    days: FloatArray,
    weights: FloatArray | None,
) -> FloatArray:
    """By owner, year and band. The last band has what lies beyond the others."""
    band = np.searchsorted(_BAND_DAYS, days)
    rows = owner * _YEARS + _year(ledger, from_day)
    return tally(rows, band, weights, (owners * _YEARS, len(_BAND_DAYS) + 1)).reshape(owners, _YEARS, -1)


def failures_by_band(
    ledger: Ledger, item: IntArray, from_day: FloatArray, wait_days: FloatArray
) -> FloatArray:
    """By item, year and band: the failures that came this long after `from_day`."""
    return _by_band(ledger, item, ledger.log.item_count, from_day, wait_days, None)[..., :-1]


def days_by_band(
    ledger: Ledger, owner: IntArray, owners: int, from_day: FloatArray, open_days: FloatArray
) -> FloatArray:
    """By owner, year and band: the time spent in it, by waits that stayed open for `open_days`."""
    ended = _by_band(ledger, owner, owners, from_day, open_days, None)
    ended_days = _by_band(ledger, owner, owners, from_day, open_days, open_days)[..., :-1]
    went_on = np.cumsum(ended[..., ::-1], axis=-1)[..., ::-1][..., 1:]
    starts = np.concatenate([[0.0], _BAND_DAYS[:-1]])
    return np.asarray(went_on * (_BAND_DAYS - starts) + ended_days - ended[..., :-1] * starts)


@dataclass(frozen=True)
class SoonTests(Tests):
    window: IntArray  # of the ledger
    within_days: FloatArray
    soon: FloatArray  # failures
    by_chance: FloatArray


class SoonAfter:
    """Each item is held against its own rate in the same year, so that neither a bad item nor a bad year counts."""

    def __init__(self, failures: FloatArray, days: FloatArray) -> None:
        """Both are by item, year and band."""
        expected = days * (failures.sum(axis=-1) / np.maximum(days.sum(axis=-1), TINY))[..., np.newaxis]
        is_within = (np.arange(_YEARS) < np.array(WINDOW_YEARS)[:, np.newaxis]).astype(np.float64)
        # By item, window and band: up to the band's end.
        self._failures = is_within @ np.cumsum(failures, axis=-1)
        self._expected = is_within @ np.cumsum(expected, axis=-1)

    def measure(self, units: Units) -> SoonTests:
        failures = units.total(self._failures)
        expected = units.total(self._expected)
        window = settled_window(failures[:, :, 1], failures[:, :, -1])
        rows = np.arange(units.count)
        failures = failures[rows, window]
        expected = expected[rows, window]
        total = failures[:, [-1]]
        soon = failures[:, :_SOON_BANDS]
        p = np.ones_like(soon)
        worth_testing = np.flatnonzero(
            np.any(soon >= np.maximum(expected[:, :_SOON_BANDS], _LEAST_FAILURES), axis=1)
        )
        share = expected[:, :_SOON_BANDS] / np.maximum(total, TINY)
        p[worth_testing] = at_least(soon[worth_testing], total[worth_testing], share[worth_testing])

        by_chance = _by_chance(failures, expected)
        is_telling = share <= _MOST_BY_CHANCE
        p[~is_telling] = 1.0
        band = _widest_band(np.argmin(p, axis=1), failures, expected, is_telling)
        soon = soon[rows, band]
        by_chance = by_chance[rows, band]
        matters = (
            (soon >= np.maximum(_LEAST_RATIO * by_chance, _LEAST_FAILURES))
            & (soon - by_chance >= _LEAST_SHARE * total[:, 0])
            & (poisson_at_least(soon, by_chance) < _LATER_LEVEL)
        )
        best_p = np.where(matters, np.minimum(_SOON_BANDS * p.min(axis=1), 1.0), 1.0)
        return SoonTests(
            p=np.where(total[:, 0] >= _LEAST_FAILURES, best_p, np.nan),
            effect=np.log((soon + 0.5) / (total[:, 0] + 1)),
            error=np.sqrt(1 / (soon + 0.5)),
            window=window,
            within_days=_BAND_DAYS[band],
            soon=soon,
            by_chance=by_chance,
        )


def _by_chance(failures: FloatArray, expected: FloatArray) -> FloatArray:
    """By unit and soon band: its failures at the pace of the two bands after it.

    That pace is low for a part that wears out, and high where failures come in long spells.
    """
    soon = slice(_SOON_BANDS)
    next_two = slice(2, _SOON_BANDS + 2)
    later_pace = (failures[:, [-1]] - failures[:, soon] + 1) / (expected[:, [-1]] - expected[:, soon] + 1)
    next_failures = failures[:, next_two] - failures[:, soon]
    next_expected = expected[:, next_two] - expected[:, soon]
    return np.asarray(expected[:, soon] * (next_failures + 2) / (next_expected + 2 / later_pace))


def _widest_band(
    band: IntArray, failures: FloatArray, expected: FloatArray, is_telling: BoolArray
) -> IntArray:
    """The clearest band is widened while the next one is in excess too, so that the late part is counted."""
    own = np.diff(failures, axis=1, prepend=0.0)
    own_expected = np.diff(expected, axis=1, prepend=0.0)
    for wider in range(1, _SOON_BANDS):
        after = slice(wider + 1, wider + 3)
        count = own[:, wider]
        others = own[:, after].sum(axis=1)
        share = own_expected[:, wider] / np.maximum(own_expected[:, wider : wider + 3].sum(axis=1), TINY)
        excess = count - (count + others) * share
        is_in_excess = excess > _WIDER_DEVIATIONS * np.sqrt((count + others) * share * (1 - share)) + 0.5
        band = np.where((band == wider - 1) & is_in_excess & is_telling[:, wider], wider, band)
    return band


def soon_finding(ledger: Ledger, hit: Hit[SoonTests], wait_days: FloatArray, form: str) -> Finding:
    """`wait_days` has each failure's wait, or NaN."""
    tests = hit.tests
    within_days = float(tests.within_days[hit.unit])
    since_day = ledger.watched_from(hit.items, int(tests.window[hit.unit]))
    failures = ledger.failures_of(hit.items, since_day)
    behind = failures[wait_days[failures] <= within_days]
    explained_share = 1 - float(tests.by_chance[hit.unit] / tests.soon[hit.unit])
    left = ledger.unexplained
    share_of_all = explained_share * left[behind].sum() / max(left[failures].sum(), TINY)
    facts = {
        "failures": len(failures),
        "soon": len(behind),
        "within_days": within_days,
        "by_chance": len(behind) * (1 - explained_share),
    }
    return Finding(
        form=form,
        scope=hit.scope,
        items=hit.items,
        since_day=since_day,
        significance=hit.significance,
        behind=behind,
        facts=facts,
        failures_per_year=float(share_of_all * ledger.left_per_year(hit.items)),
        explained_share=explained_share,
    )
