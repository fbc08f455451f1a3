"""`[analysis]`, `[policy]`, `[systems]` and `[allocation]`: how lives become advice."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field

from ....analytics.life.families import DEFAULT_NAMES, NAMES
from ....analytics.plant.defaults import MIN_CONFIDENCE
from .values import Amount, Level, Positive, Section, Share, listed

Objective = Literal["cost", "downtime", "reliability"]
if TYPE_CHECKING:
    Family = str
else:
    Family = Literal[NAMES]
Method = Literal["mle", "rank-regression-x", "rank-regression-y"]
PlottingPositions = Literal["benard", "exact"]
FailureModel = Literal["auto", "life", "power-law"]
Pooling = Literal["none", "class", "asset"]


Families = Annotated[list[Family], BeforeValidator(listed), Field(min_length=1)]


class Analysis(Section):
    method: Method = "mle"
    plotting_positions: PlottingPositions = "benard"
    distributions: Families = list(DEFAULT_NAMES)
    repair_distributions: Families | None = None
    use_suspensions: bool = True
    failure_model: FailureModel = "auto"
    pooling: Pooling = "class"
    classes: Literal["auto", "stated"] | None = None
    trend_level: Level = 0.01
    test_level: Level = 0.05
    bounds_level: Annotated[float, Field(ge=0.5, le=0.999)] = 0.9
    rank_by: Literal["auto", "downtime", "failures", "cost"] = "auto"
    old_details: Literal["keep", "drop"] | None = None
    worksheet: bool = False
    worksheet_month_hours: Annotated[float, Field(gt=0, le=744)] | None = None


class Policy(Section):
    objective: Objective = "cost"
    cost_ratio: Positive = 5
    min_confidence: Level = MIN_CONFIDENCE
    timing: Literal["age", "calendar"] = "age"
    discount_rate: Level = 0
    preventive_cost: Positive | None = None
    failure_cost: Positive | None = None
    preventive_hours: Positive | None = None
    renewed_by_repair: bool | None = None
    parts_cost: Amount | None = None
    labour_cost_per_hour: Amount | None = None
    downtime_cost_per_hour: Amount | None = None
    inspection_cost: Positive | None = None
    inspection_hours: Amount | None = None
    detectable_from: Annotated[float, Field(gt=0, le=0.99)] | None = None
    min_reliability: Share | None = None
    max_unavailability: Annotated[float, Field(gt=0, le=0.5)] = 0.02
    current_interval_hours: Positive | None = None
    mandatory: bool = False
    lead_time_days: Amount | None = None
    service_level: Share = 0.95


class Systems(Section):
    mission_hours: Positive = 720
    without_failures: Literal["cautious", "perfect"] = "cautious"


class Allocation(Section):
    system: str | None = None
    targets: Annotated[
        list[Share], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
    ] = []
    feasibility: dict[str, Level] = {}
    min_reliability: dict[str, Level] = {}
    max_reliability: dict[str, Annotated[float, Field(gt=0, le=1)]] = {}
    shares: Literal["exact", "interpolated"] = "exact"
