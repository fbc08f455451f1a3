"""Where a value falls on a chart."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Axis:
    """From zero to a round number."""

    ticks: list[float]
    start: float  # in the chart's own units
    end: float

    @classmethod
    def up_to(cls, highest: float, start: float, end: float, whole: bool = False) -> "Axis":
        rough = max(highest / 5, 1.0 if whole else 0.0) or 0.2
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * (1 - 1e-9))
        return cls(
            [step * index for index in range(max(math.ceil(highest / step - 1e-9), 1) + 1)], start, end
        )

    def at(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * value / self.ticks[-1], 2)
