"""Where a value falls on a chart."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Axis:
    """From zero to `top`, with ticks at round numbers."""

    ticks: list[float]
    top: float
    start: float  # in the chart's own units
    end: float

    @classmethod
    def up_to(
        cls, highest: float, start: float, end: float, whole: bool = False, tight: bool = False
    ) -> "Axis":
        """It ends at the next tick, or if `tight` at `highest` itself. A count has only `whole` ticks."""
        rough = max(highest / (8 if tight else 5), 1.0 if whole else 0.0) or 0.2
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * (1 - 1e-9))
        top = highest if tight and highest else step * max(math.ceil(highest / step - 1e-9), 1)
        return cls([step * index for index in range(math.floor(top / step + 1e-9) + 1)], top, start, end)

    def at(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * value / self.top, 2)
