"""A machine or a part that fails far more often than its like, for its use."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import BoolArray, FloatArray, IntArray
from ..chance import TINY, Allowance, at_least, settled_window, share_if
from ..finding import Finding, Kind, Significance
from ..ledger import Ledger
from ..log import NONE, sum_rows
from ..search import significant
from ..units import Scope

_LEAST_FAILURES = 5
_LEAST_RATIO = 1.5
_USUAL_RATIO = 1.15  # like machines are never quite alike
_USUAL_DEVIATIONS = 1.28  # of their spread: up to the worst tenth, it is one of them
_MOST_SPREAD = 0.5  # where they differ more, the worst are worth a look all the same
_STILL_WINDOW = 1  # the last two years must show it too
_LEAST_FOR_RATIO = 0.5  # failures of its like: a ratio to fewer means little
_OUTLIER_RATIO = 2.0
_OUTLIER_LEVEL = 0.001
_STANDS_OUT_LEVEL = 0.01


@dataclass(frozen=True)
class _Comparison:
    """One value per unit, over its window."""

    p: FloatArray
    window: IntArray
    failures: FloatArray
    days: FloatArray
    peer_rate: FloatArray


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    """Parts that stand out even on their own machine come first, then machines, and then the other parts."""
    log = ledger.log
    asset_days = np.zeros((log.asset_count, ledger.step_count))
    np.maximum.at(asset_days, log.items.asset, ledger.used_days)
    like_class = _class_of_asset(ledger)

    def assets_compared() -> _Comparison:
        return _compared(
            ledger, like_class, sum_rows(log.items.asset, ledger.counts, log.asset_count), asset_days, 0.0
        )

    assets = assets_compared()
    items = _items_compared(ledger, like_class, asset_days)
    bad_items = significant(np.where(ledger.is_open, items.p, np.nan), allowance / 2)
    standing_out = [item for item in bad_items if _stands_out(ledger, items, item, assets)]
    for item in standing_out:
        yield _finding(ledger, Scope.ITEM, np.array([item]), items, item, bad_items.pop(item))

    assets = assets_compared() if standing_out else assets
    units = ledger.units(Scope.ASSET).only(ledger.is_open)
    is_open = np.pad(units.sizes, (0, log.asset_count - units.count)) > 0
    bad_assets = significant(np.where(is_open, assets.p, np.nan), allowance / 2)
    for unit, significance in bad_assets.items():
        yield _finding(ledger, Scope.ASSET, units.members(unit), assets, unit, significance)
    for item, significance in bad_items.items():
        if log.items.asset[item] not in bad_assets:
            yield _finding(ledger, Scope.ITEM, np.array([item]), items, item, significance)


def _class_of_asset(ledger: Ledger) -> IntArray:
    """NONE unless all of its items are of one class."""
    items = ledger.log.items
    like_class = np.full(ledger.log.asset_count, NONE)
    like_class[items.asset] = items.like_class
    like_class[items.asset[items.like_class != like_class[items.asset]]] = NONE
    return like_class


def _items_compared(ledger: Ledger, class_of_asset: IntArray, asset_days: FloatArray) -> _Comparison:
    """The machines of its class on which the part has never failed are its like too."""
    log = ledger.log
    like = np.where(log.items.component == NONE, NONE, log.like_items)
    window_days = ledger.in_windows(asset_days)
    class_days = sum_rows(class_of_asset, window_days, int(class_of_asset.max()) + 2)[
        class_of_asset[log.items.asset]
    ]
    listed_days = sum_rows(like, window_days[log.items.asset], int(like.max()) + 2)[like]
    return _compared(ledger, like, ledger.counts, ledger.used_days, np.maximum(class_days - listed_days, 0.0))


def _compared(
    ledger: Ledger,
    group: IntArray,
    step_counts: FloatArray,
    step_days: FloatArray,
    unlisted_days: FloatArray | float,
) -> _Comparison:
    counts = ledger.in_windows(step_counts)
    days = ledger.in_windows(step_days)
    groups = int(group.max()) + 2  # the last place takes NONE
    # A window is cut short only if the unit has changed against its group, and not where they have changed together.
    group_rate = (sum_rows(group, counts, groups) + 1) / (sum_rows(group, days, groups) + 1)
    window = settled_window(counts, days * group_rate[group], ledger.usual_dispersion)
    own = (np.arange(len(group)), window)

    def of_peers(values: FloatArray, is_peer: BoolArray) -> FloatArray:
        """The sum over the others of its group, in its own window."""
        counted = values * is_peer[:, np.newaxis]
        return np.maximum(sum_rows(group, counted, groups)[group] - counted, 0.0)[own]

    def against(is_peer: BoolArray) -> tuple[FloatArray, FloatArray]:
        return of_peers(counts, is_peer), of_peers(days, is_peer) + np.broadcast_to(
            unlisted_days, days.shape
        )[own]

    failures = counts[own]
    own_days = days[own]
    # One bad actor must not hide another.
    peer_failures, peer_days = against(group != NONE)
    is_far_above = failures * peer_days >= _OUTLIER_RATIO * peer_failures * own_days
    first_p = at_least(failures, failures + peer_failures, share_if(_LEAST_RATIO, own_days, peer_days))
    is_peer = (group != NONE) & ~(is_far_above & (first_p < _OUTLIER_LEVEL))
    peer_failures, peer_days = against(is_peer)
    peer_rate = peer_failures / np.maximum(peer_days, TINY)

    # The spread of the peers' true rates, from how much more their counts differ than chance gives.
    excess_squares = of_peers(counts**2 - counts, is_peer) - 2 * peer_rate * of_peers(counts * days, is_peer)
    expected_squares = peer_rate**2 * of_peers(days**2, is_peer)
    spread = np.sqrt(
        np.clip((excess_squares + expected_squares) / (expected_squares + 10), 0.0, _MOST_SPREAD**2)
    )

    is_tested = (group != NONE) & (peer_days >= own_days / 2) & (failures >= _LEAST_FAILURES)
    is_still_above = counts[:, _STILL_WINDOW] >= _LEAST_RATIO * peer_rate * days[:, _STILL_WINDOW]
    rows = np.flatnonzero(is_tested & is_still_above & (failures >= _LEAST_RATIO * peer_rate * own_days))
    p = np.where(is_tested, 1.0, np.nan)
    share = share_if(_USUAL_RATIO + _USUAL_DEVIATIONS * spread, own_days, peer_days)
    dispersion = ledger.dispersion(step_counts[rows], step_days[rows])
    p[rows] = at_least(failures[rows], (failures + peer_failures)[rows], share[rows], dispersion)
    # A unit with too few failures to be tested was still one of those from which the worst were picked.
    p[(group != NONE) & ~is_tested & (own_days > 0)] = 1.0
    return _Comparison(p, window, failures, own_days, peer_rate)


def _stands_out(ledger: Ledger, items: _Comparison, item: int, assets: _Comparison) -> bool:
    """Whether the part is far worse than the rest of its machine is, each against its like."""
    asset = ledger.log.items.asset[item]
    failures = ledger.counts[item, ledger.window_steps[assets.window[asset]] :].sum(keepdims=True)
    expected = items.peer_rate[item] * assets.days[[asset]]
    rest = assets.failures[asset] - failures
    rest_expected = np.maximum(assets.peer_rate[asset] * assets.days[asset] - expected, TINY)
    p = at_least(failures, failures + rest, share_if(1.0, expected, rest_expected))
    return bool(
        p[0] < _STANDS_OUT_LEVEL and failures[0] * rest_expected[0] >= _OUTLIER_RATIO * rest[0] * expected[0]
    )


def _finding(
    ledger: Ledger,
    scope: Scope,
    items: IntArray,
    compared: _Comparison,
    unit: int,
    significance: Significance,
) -> Finding:
    since_day = ledger.watched_from(items, int(compared.window[unit]))
    behind = ledger.failures_of(items, since_day)
    rate = float(compared.failures[unit] / compared.days[unit])
    peer_rate = float(compared.peer_rate[unit])
    # Without meters all machines have the same use, and this one may simply run more.
    is_metered = not np.allclose(ledger.log.use[ledger.log.items.asset[items[0]]], ledger.usual_use)
    like_failures = peer_rate * float(compared.days[unit])
    return Finding(
        form="bad_for_its_use" if is_metered else "bad_actor",
        scope=scope,
        items=items,
        since_day=since_day,
        significance=significance,
        behind=behind,
        facts={
            "failures": len(behind),
            "like_failures": like_failures,
            "ratio": len(behind) / like_failures if like_failures >= _LEAST_FOR_RATIO else np.nan,
        },
        failures_per_year=(1 - peer_rate / rate) * ledger.left_per_year(items),
        explained_share=1 - peer_rate / rate,
    )


KIND = Kind("bad_actor", find, forms=("bad_actor", "bad_for_its_use"), allowance_weight=2.0)
