"""Forecasts of a log's items, made at any of its origins from the months before it.

The run takes the last origin and the backtest the earlier ones, so both get the same forecast.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..losses.log import DAYS_A_MONTH, Log
from ..losses.plain import first_days, months_covering
from ..numerics.arrays import BoolArray, FloatArray
from . import blend
from .ageing import fit_ageing
from .gone import chance_in_service
from .months import MOST_ORIGINS, Months
from .rates import CANDIDATES, Rates, constant_rate


@dataclass(frozen=True)
class _Stretch:
    """Months after the origin that have one set of weights."""

    first: int
    last: int
    judged_after: int  # months: a forecast that is this old has a say in the weights


_STRETCHES = (_Stretch(1, 1, 1), _Stretch(2, 3, 3), _Stretch(4, 12, 6))
MONTH, QUARTER, YEAR = (stretch.last for stretch in _STRETCHES)
_RATE_MEMORY = 0.97  # a month: how many failures stand behind a rate


@dataclass(frozen=True)
class Outlook:
    """One value per item, over some months."""

    failures: FloatArray
    chance: FloatArray  # of at least one

    def of(self, items: BoolArray) -> "Outlook":
        return Outlook(self.failures[items], self.chance[items])


class Forecaster:
    """Origins are given by their place in `months.origins`."""

    def __init__(self, log: Log, most_origins: int = MOST_ORIGINS) -> None:
        self.months = Months.of(log, most_origins)
        self.now = len(self.months.origins) - 1
        self._log = log
        self._is_watched = self.months.days.sum(axis=1) > 0
        self._ageing = fit_ageing(log, self.months)
        rates = Rates(log, self.months)
        self._rates = [
            np.where(self._ageing.wears, rates.steady(), candidate.rate(rates))
            if candidate.is_quick
            else candidate.rate(rates)
            for candidate in CANDIDATES.values()
        ]
        self._is_aged = np.array([candidate.is_aged for candidate in CANDIDATES.values()])
        self._in_service = chance_in_service(log, self.months)
        self._age_factors = self._age_factors_by_stretch()
        self._records = [self._record(index) for index in range(len(_STRETCHES))]
        self._mixes: dict[tuple[int, int], FloatArray] = {}
        self.failures_behind = self.months.faded(self.months.failures, _RATE_MEMORY)

    def wears(self, origin: int) -> BoolArray:
        return np.asarray(self._ageing.wears[origin])

    def mix(self, origin: int, stretch_index: int = 0) -> FloatArray:
        """The weight of each candidate."""
        if np.count_nonzero(self._is_watched[: self.months.origins[origin]]) < 2:
            # One month shows nothing that would speak for another candidate.
            return np.array([name == "constant" for name in CANDIDATES], dtype=np.float64)
        if (origin, stretch_index) not in self._mixes:
            stretch = _STRETCHES[stretch_index]
            prior = np.array([candidate.prior_weights[stretch_index] for candidate in CANDIDATES.values()])
            self._mixes[origin, stretch_index] = blend.weights(
                self._records[stretch_index],
                prior,
                origins_known=origin + 1 - stretch.judged_after,
                months_each=stretch.last - stretch.first + 1,
            )
        return self._mixes[origin, stretch_index]

    def outlook(self, origin: int, months: int) -> Outlook:
        """Over a MONTH, a QUARTER or a YEAR, with today's practice."""
        rates = np.stack([rate[origin] for rate in self._rates])
        failures = np.zeros(self._log.item_count)
        for index, stretch in enumerate(_STRETCHES):
            if stretch.last <= months:
                mix = self.mix(origin, index)
                aged = (mix * self._is_aged) @ rates * self._age_factors[index][origin]
                rate = aged + (mix * ~self._is_aged) @ rates
                failures += rate * self._coming_days(origin, stretch.first, stretch.last)
        in_service = self._in_service[origin]
        return Outlook(failures * in_service, self._chance(origin, months, failures) * in_service)

    def at_constant_rate(self, origin: int, months: int) -> Outlook:
        """What the forecast is held against. It knows no seasons."""
        failures = (
            self._constant_rate[origin] * self.months.coming_use[origin] * self.days_ahead(origin, 1, months)
        )
        return Outlook(failures, -np.expm1(-self._hazard_of_uncertain_rate(origin, failures)))

    def days_ahead(self, origin: int, first: int, last: int) -> float:
        """Of the calendar, from the `first` month after the origin to the `last`."""
        return float(self._month_days[self._months_ahead(origin, first, last)].sum())

    def _months_ahead(self, origin: int, first: int, last: int) -> slice:
        return slice(self.months.origins[origin] + first - 1, self.months.origins[origin] + last)

    def _coming_days(self, origin: int, first: int, last: int) -> FloatArray:
        ahead = self._months_ahead(origin, first, last)
        return np.asarray(
            self._month_days[ahead] @ self.months.season[ahead] * self.months.coming_use[origin]
        )

    @cached_property
    def _month_days(self) -> FloatArray:
        first_month = months_covering(self._log.month_edges[0], self._log.month_edges[1])[0]
        return np.diff(first_days(first_month + np.arange(self.months.count + YEAR + 1)))

    @cached_property
    def _constant_rate(self) -> FloatArray:
        months = self.months
        days = months.used_days / months.season[: months.count, np.newaxis]
        return constant_rate(
            self._log.like_items, months.faded(months.failures, 1.0), months.faded(days, 1.0)
        )

    def _hazard_of_uncertain_rate(self, origin: int, failures: FloatArray) -> FloatArray:
        shape = self.failures_behind[origin] + 1
        return np.asarray(shape * np.log1p(failures / shape))

    def _chance(self, origin: int, months: int, failures: FloatArray) -> FloatArray:
        """A part that wears out fails at even gaps, so the same count is likelier to hold at least one."""
        hazard = self._hazard_of_uncertain_rate(origin, failures)
        worn = self._ageing.at(origin)
        items = np.flatnonzero(self._ageing.wears[origin])[worn.is_left_to_fail]
        hazard[items] = failures[items] * worn.hazard_per_failure(months * DAYS_A_MONTH)[worn.is_left_to_fail]
        return np.asarray(-np.expm1(-hazard))

    def _age_factors_by_stretch(self) -> list[FloatArray]:
        factors = []
        days_before: FloatArray | float = 0.0
        for stretch in _STRETCHES:
            days = self._ageing.days_at_mean_rate(stretch.last * DAYS_A_MONTH)
            length = (stretch.last - stretch.first + 1) * DAYS_A_MONTH
            factors.append(np.maximum(days - days_before, 0.0) / length)
            days_before = days
        return factors

    def _record(self, index: int) -> blend.Record:
        stretch = _STRETCHES[index]
        months = self.months
        failures = months.ahead(months.failures, stretch.first, stretch.last) * months.is_forecast
        items = blend.judged_items(failures)
        days = months.ahead(months.used_days[:, items], stretch.first, stretch.last)
        days *= months.is_forecast[:, items] * self._in_service[:, items]
        aged_days = days * self._age_factors[index][:, items]
        expected = [
            rate[:, items] * (aged_days if is_aged else days)
            for rate, is_aged in zip(self._rates, self._is_aged, strict=True)
        ]
        return blend.Record.of(expected, failures[:, items])
