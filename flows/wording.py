"""Figures and advice in words, in one language. Figures keep only the digits that mean something."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from babel import dates, numbers

from .messages import catalogue
from .period import Period

Row = Mapping[str, Any]
_TOO_LARGE = 10**15
_MILLION = 10**6
_DIGITS_OF_A_SUM = 3


@dataclass(frozen=True)
class Wording:
    language: str
    currency: str | None = None

    def text(self, key: str, /, **values: object) -> str:
        return catalogue(self.language).text(key, **values)

    @property
    def unknown(self) -> str:
        return self.text("figures.unknown")

    def count(self, value: int | None) -> str:
        return self.unknown if value is None else _decimal(value, 0, 0, self.language)

    def number(self, value: float | None, digits: int = 3) -> str:
        """To this many significant digits."""
        if value is None:
            return self.unknown
        if abs(value) >= _TOO_LARGE:  # as a bound from two failures can be
            return f"{'>' if value > 0 else '<'}{self.count(int(math.copysign(_TOO_LARGE, value)))}"
        places = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
        return _decimal(round(value, min(places, 6)) + 0.0, 0, max(min(places, 6), 0), self.language)

    def logged_hours(self, hours: float | None) -> str:
        """To one decimal, so that a column lines up; a few minutes still do not show as none."""
        if hours is None or 0 < hours < 0.05:
            return self.number(hours, 1)
        return _decimal(hours, 1, 1, self.language) if hours < 1000 else self.count(round(hours))

    def percent(self, share: float | None, places: int = 0) -> str:
        """Never rounded to 0% or 100% unless it is."""
        if share is None:
            return self.unknown
        shown = round(share * 100, places)
        least = 10.0**-places
        sign = ">" if shown >= 100 and share < 1 - 1e-12 else "<" if shown <= 0 < share else ""
        shown = {">": 100 - least, "<": least, "": shown}[sign]
        return f"{sign}{_decimal(shown, 0 if shown == 100 else places, places, self.language)}%"

    def percent_range(self, low: float, high: float) -> str:
        """Rounded outwards, so that the range as printed is enough."""
        return f"{math.floor(100 * low)}–{max(math.ceil(100 * high), 1)}%"

    def chance(self, chance: float | None) -> str:
        """An estimate, and so never certain."""
        return self.percent(chance if chance is None else min(max(chance, 0.001), 0.999))

    def compact(self, value: float) -> str:
        """To two digits, with a word or a letter for thousands and millions."""
        if abs(value) < 10_000:
            return self.number(value, 2)
        text = numbers.format_compact_decimal(_significant(value, 2), locale=self.language, fraction_digits=1)
        return text.replace("-", "−")

    def odds(self, chance: float) -> str:
        """A chance for a manager, who should not be told that an estimate is certain."""
        return self.percent(min(max(chance, 0.01), 0.99))

    def rate(self, value: float | None) -> str:
        """So many a year: whole numbers from ten on."""
        if value is not None and 0 < value < 0.005:
            return f"<{self.number(0.01)}"
        return self.number(value, 1 if (value or 0) < 1 else 2 if (value or 0) < 100 else 3)

    def level(self, share: float) -> str:
        """A confidence or significance level, as it was set."""
        return f"{self.number(100 * share, 4)}%"

    def fixed(self, value: float | None, places: int) -> str:
        return (
            self.unknown
            if value is None
            else _decimal(round(value, places) + 0.0, places, places, self.language)
        )

    def bounded(self, row: Row, name: str, factor: float = 1.0) -> str:
        """The figure `name`, with its bounds where the row has both."""
        value, low, high = (row.get(name + end) for end in ("", "_lower", "_upper"))
        if value is None or low is None or high is None:
            return self.number(value and value * factor)
        value, low, high = (self.number(each * factor) for each in (value, low, high))
        return self.text("figures.bounded", value=value, low=low, high=high)

    def model(self, fit: Row, with_bounds: bool = False) -> str:
        """A family's parameters."""
        names = ("shape", "scale", "location", "mu", "sigma")
        values = {name: self.bounded(fit, name) if with_bounds else self.number(fit[name]) for name in names}
        return self.text(f"parameters.{fit['distribution']}", **values)

    def p_value(self, p: float | None) -> str:
        if p is None:
            return self.text("figures.none")
        return self.number(p, 2) if p >= 0.001 else f"<{self.number(0.001)}"

    def availability(self, share: float | None) -> str:
        return self.percent(share, 2)

    def money(self, amount: float | None, digits: int | None = None) -> str:
        """An estimate takes `digits`; a sum from the log is given whole, by way of its cents. Millions are words."""
        if amount is None:
            return self.unknown
        if _MILLION <= abs(_significant(amount, digits or _DIGITS_OF_A_SUM)) < _TOO_LARGE:
            figure = _in_words(_significant(amount, digits or _DIGITS_OF_A_SUM), self.language)
        elif digits is None:
            figure = self.count(round(round(amount, 2)))
        else:
            figure = self.number(amount, digits)
        return self.text("figures.money", currency=self.currency, amount=figure) if self.currency else figure

    def hours(self, hours: float | None) -> str:
        return self.unknown if hours is None else self.text("figures.hours", value=self.number(hours))

    def days(self, days: float) -> str:
        unit, value = (
            ("days", days)
            if days < 120
            else ("months", days / 30.44)
            if days < 1096
            else ("years", days / 365.25)
        )
        return self.text(f"figures.{unit}", value=self.number(value, 2))

    def day(self, day: date) -> str:
        return dates.format_date(day, "d\u00a0MMM\u00a0y", locale=self.language)

    def month(self, month: str, pattern: str = "MMMM y") -> str:
        return dates.format_date(Period.parse(month).start, pattern, locale=self.language)

    def item(self, row: Row, length: int = 1000) -> str:
        """With each of its names cut to `length`."""
        if row["component"] is None:
            return self.shorten(row["asset"], 2 * length)
        return self.text(
            "figures.item", **{name: self.shorten(row[name], length) for name in ("asset", "component")}
        )

    def listed(self, names: Sequence[str]) -> str:
        if len(names) == 1:
            return names[0]
        return self.text("figures.and", first=", ".join(names[:-1]), last=names[-1])

    @staticmethod
    def continued(heading: str) -> str:
        """A heading of the catalogue, to stand inside a sentence."""
        return heading[0].lower() + heading[1:]

    @staticmethod
    def sentence(heading: str) -> str:
        return heading if heading.endswith("?") else f"{heading}."

    @staticmethod
    def shorten(text: str, length: int) -> str:
        """Names often differ only at their end, so the middle is what goes."""
        end = min(15, length // 3)
        return text if len(text) <= length else f"{text[: length - end - 1]}…{text[-end:]}"


def _significant(value: float, digits: int) -> float:
    return round(value, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0.0


@lru_cache(maxsize=1000)
def _in_words(amount: float, language: str) -> str:
    text = numbers.format_compact_decimal(amount, format_type="long", locale=language, fraction_digits=2)
    return text.replace("-", "−")


@lru_cache(maxsize=10_000)
def _decimal(value: float, least_places: int, most_places: int, language: str) -> str:
    pattern = "#,##0" + ("." + "0" * least_places + "#" * (most_places - least_places) if most_places else "")
    return numbers.format_decimal(value, pattern, locale=language).replace("-", "−")
