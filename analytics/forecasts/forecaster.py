"""Forecasts of a log's items, made at any of its origins from the months before it.

The run takes the last origin and the backtest the earlier ones, so both get the same forecast.
"""

from dataclasses import dataclass

import numpy as np

from ..losses.log import DAYS_A_MONTH, Log
from ..numerics.arrays import BoolArray, FloatArray
from . import blend
from .ageing import fit_ageing
from .gone import chance_in_service
from .months import MOST_ORIGINS, Months
from .rates import CANDIDATES, Rates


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
        self._ageing = fit_ageing(log, self.months)
        rates = Rates(log, self.months)
        self._rates = [
            np.where(self._ageing.wears, rates.steady(), candidate.rate(rates))
            if candidate.is_quick
            else candidate.rate(rates)
            for candidate in CANDIDATES.values()
        ]
        self._is_adjusted = np.array([candidate.is_adjusted for candidate in CANDIDATES.values()])
        self._in_service = chance_in_service(log, self.months)
        self._adjustments = self._adjustments_by_stretch()
        self._records = [self._record(index) for index in range(len(_STRETCHES))]
        self._mixes: dict[tuple[int, int], FloatArray] = {}
        self.failures_behind = self.months.faded(self.months.failures, _RATE_MEMORY)

    def wears(self, origin: int) -> BoolArray:
        return np.asarray(self._ageing.wears[origin])

    def mix(self, origin: int, stretch_index: int = 0) -> FloatArray:
        """The weight of each candidate."""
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
                adjusted = (mix * self._is_adjusted) @ rates * self._adjustments[index][origin]
                rate = adjusted + (mix * ~self._is_adjusted) @ rates
                failures += rate * self._coming_days(origin, stretch.first, stretch.last)
        return Outlook(failures, self._chance(origin, months, failures))

    def at_constant_rate(self, origin: int, months: int) -> Outlook:
        rate = self._rates[list(CANDIDATES).index("constant")][origin]
        failures = rate * self._coming_days(origin, 1, months)
        return Outlook(failures, -np.expm1(-self._hazard_of_uncertain_rate(origin, failures)))

    def days_ahead(self, origin: int, first: int, last: int) -> float:
        """Of the calendar, from the `first` month after the origin to the `last`."""
        first_day = np.datetime64(int(self._log.month_edges[self.months.origins[origin]]), "D")
        month = first_day.astype("datetime64[M]")
        days = (month + last).astype("datetime64[D]") - (month + first - 1).astype("datetime64[D]")
        return float(days.astype(np.float64))

    def _coming_days(self, origin: int, first: int, last: int) -> FloatArray:
        return np.asarray(self.days_ahead(origin, first, last) * self.months.coming_use[origin])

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

    def _adjustments_by_stretch(self) -> list[FloatArray]:
        adjustments = []
        days_before: FloatArray | float = 0.0
        for stretch in _STRETCHES:
            days = self._ageing.days_at_mean_rate(stretch.last * DAYS_A_MONTH)
            length = (stretch.last - stretch.first + 1) * DAYS_A_MONTH
            adjustments.append(np.maximum(days - days_before, 0.0) / length * self._in_service)
            days_before = days
        return adjustments

    def _record(self, index: int) -> blend.Record:
        stretch = _STRETCHES[index]
        months = self.months
        failures = months.ahead(months.failures, stretch.first, stretch.last) * months.is_forecast
        items = blend.judged_items(failures)
        days = months.ahead(months.used_days[:, items], stretch.first, stretch.last)
        days *= months.is_forecast[:, items]
        adjusted_days = days * self._adjustments[index][:, items]
        expected = [
            rate[:, items] * (adjusted_days if is_adjusted else days)
            for rate, is_adjusted in zip(self._rates, self._is_adjusted, strict=True)
        ]
        return blend.Record.of(expected, failures[:, items])
