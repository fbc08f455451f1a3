"""A machine whose rising costs have passed its economic life.

A new machine is taken to go the way that this one went. Over its best life it then costs a certain sum a year,
with its price. Once the old one costs more than that in a year, keeping it is the dearer way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...numerics.arrays import FloatArray
from ..chance import Allowance
from ..finding import Finding, Kind
from ..ledger import Ledger
from ..log import DAYS_A_YEAR, tally
from ..search import significant
from ..units import Scope, Units

_LEAST_YEARS = 2.0
_POWERS = (1.0, 2.0, 3.0)  # of its age, by which its cost may rise
_LIFE_YEARS = np.geomspace(0.5, 60, 120)
_LEAST_RATIO = 1.1


@dataclass(frozen=True)
class _Rise:
    """Its cost a year is first + growth * age^power."""

    first: float
    growth: float
    power: float
    p: float  # that it does not rise

    def at(self, years: float) -> float:
        return float(self.first + self.growth * years**self.power)

    def best_life(self, price: float) -> tuple[float, float]:
        """The years after which a new machine is best replaced, and its mean cost a year with its price."""
        upkeep = self.first + self.growth * _LIFE_YEARS**self.power / (self.power + 1)
        yearly = price / _LIFE_YEARS + upkeep
        return float(_LIFE_YEARS[yearly.argmin()]), float(yearly.min())


def find(ledger: Ledger, allowance: Allowance) -> Iterator[Finding]:
    log = ledger.log
    is_priced = np.isfinite(log.assets.replacement_cost)[log.items.asset] & ledger.is_open
    if not is_priced.any():
        return
    units = Units(Scope.ASSET, log.items.asset, log.asset_count).only(is_priced)
    costs = _costs(ledger)
    middles = (ledger.edges[:-1] + ledger.edges[1:]) / 2
    p = np.full(units.count, np.nan)
    rises: dict[int, tuple[_Rise, float]] = {}
    for asset in np.flatnonzero(units.sizes).tolist():
        items = units.members(asset)
        years = ledger.watched_days[items].max(axis=0) / DAYS_A_YEAR
        if years.sum() < _LEAST_YEARS or not costs[asset].any():
            continue
        first_day = float(ledger.edges[np.argmax(years > 0)])
        born_day = float(np.fmin(log.assets.in_service_day[asset], first_day))
        is_watched = years > 0
        rise = _fitted(
            (middles[is_watched] - born_day) / DAYS_A_YEAR, costs[asset, is_watched], years[is_watched]
        )
        age_years = (log.end_day - born_day) / DAYS_A_YEAR
        _, new_cost = rise.best_life(log.assets.replacement_cost[asset])
        p[asset] = rise.p if rise.at(age_years) >= _LEAST_RATIO * new_cost else 1.0
        rises[asset] = (rise, age_years)

    for asset, significance in significant(p, allowance).items():
        items = units.members(asset)
        rise, age_years = rises[asset]
        price = float(log.assets.replacement_cost[asset])
        life_years, new_cost = rise.best_life(price)
        since_day = log.end_day - max(age_years - life_years, 0.0) * DAYS_A_YEAR
        # A new machine takes all of its faults away, so no other finding may count them.
        ledger.is_open[items] = False
        yield Finding(
            form="replace",
            scope=Scope.ASSET,
            items=items,
            since_day=since_day,
            significance=significance,
            behind=ledger.failures_of(items, max(min(since_day, ledger.window_days[0]), ledger.edges[0])),
            facts={
                "now_cost": rise.at(age_years),
                "new_cost": new_cost,
                "price": price,
                "life_years": life_years,
            },
            cost_per_year=rise.at(age_years) - new_cost,
        )


def _costs(ledger: Ledger) -> FloatArray:
    """By asset and step: what its unexplained failures and its planned jobs cost."""
    log = ledger.log
    shape = (log.asset_count, ledger.step_count)
    failure_costs = np.nan_to_num(log.failures.cost) * ledger.unexplained
    job_step = np.searchsorted(ledger.edges, log.jobs.day, side="right") - 1
    is_within = (job_step >= 0) & (job_step < ledger.step_count)
    of_failures = tally(log.items.asset[log.failures.item], np.maximum(ledger.step, 0), failure_costs, shape)
    return of_failures + tally(
        log.jobs.asset[is_within], job_step[is_within], np.nan_to_num(log.jobs.cost[is_within]), shape
    )


def _fitted(ages: FloatArray, costs: FloatArray, years: FloatArray) -> _Rise:
    """The best of a few powers, by quasi-Poisson likelihood. A gentler power wins unless it is clearly worse."""
    mean = costs.sum() / years.sum()
    shares = np.linspace(0, 1, 51)[:, np.newaxis]  # of its mean cost, that comes with age
    candidates = []
    for power in _POWERS:
        mean_power = years @ ages**power / years.sum()
        expected = np.maximum(mean * years * (1 - shares + shares * ages**power / mean_power), 1e-9 * mean)
        likelihood = np.log(expected) @ costs
        best = int(likelihood.argmax())
        dispersion = np.sum((costs - expected[best]) ** 2 / np.maximum(expected[best], mean * years / 4)) / (
            len(costs) - 2
        )
        gain = float(likelihood[best] - likelihood[0])
        p = float(special.stdtr(len(costs) - 2, -np.sqrt(2 * gain / max(dispersion, 1e-9 * mean))))
        share = float(shares[best, 0])
        rise = _Rise(mean * (1 - share), mean * share / mean_power, power, min(2 * p, 1.0))
        candidates.append((gain - (power - 1) * dispersion, rise))
    return max(candidates, key=lambda each: each[0])[1]


KIND = Kind("repair_or_replace", find, forms=("replace",), followed_by="cost")
