"""The plant's registers, and their columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import polars as pl

from .fields import (
    AMOUNT,
    ANY_NUMBER,
    COUNT,
    DATE,
    FLAG,
    JUDGEMENT,
    NAME,
    NUMBER,
    POSITIVE,
    READING,
    ROW,
    SCORE,
    TEXT,
    Field,
    choice,
    choices,
    number,
    share,
)
from .settings import analysis

HOURS_IN = {"minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.0, "years": 8760.0}
METER_UNITS = ("hours", "km", "miles", "cycles")
KNOWN_SHAPE = "weibayes"  # in models.csv: a Weibull whose scale is to come from the log
_FAMILY_SPELLINGS = {
    "weibull2": "weibull",
    "weibull2p": "weibull",
    "weibull3p": "weibull3",
    "exponential1p": "exponential",
    "exponential2p": "exponential2",
    "eksponensial": "exponential",
}
_FAMILIES = choices(get_args(analysis.Family), **_FAMILY_SPELLINGS)


@dataclass(frozen=True)
class Register:
    name: str
    columns: Mapping[str, Field]
    needed: Sequence[str] = ()  # columns that the header must have
    filled: Sequence[str] = ()  # and that every row must fill
    faults: Sequence[tuple[pl.Expr, str]] = ()  # what else can be wrong with a row, and what to say

    @property
    def schema(self) -> dict[str, pl.DataType]:
        return {"file": pl.String(), "row": pl.Int32()} | {
            name: each.dtype for name, each in self.columns.items()
        }


ITEMS = Register(
    "items",
    {
        "asset": NAME,
        "component": NAME,
        "class": NAME,
        "in_service": DATE,
        "retired": DATE,
        "original_part": FLAG,
        "quantity": COUNT,
        "replacement_cost": POSITIVE,
        "timing": choice(("age", "calendar")),
        "preventive_cost": POSITIVE,
        "failure_cost": POSITIVE,
        "cost_ratio": POSITIVE,
        "preventive_hours": POSITIVE,
        "objective": choice(get_args(analysis.Objective)),
        "renewed_by_repair": FLAG,
        "parts_cost": AMOUNT,
        "labour_cost_per_hour": AMOUNT,
        "downtime_cost_per_hour": AMOUNT,
        "inspection_cost": POSITIVE,
        "inspection_hours": AMOUNT,
        "detectable_from": share(0.99, reached=True),
        "min_reliability": share(1),
        "hidden": FLAG,
        "max_unavailability": share(0.5, reached=True),
        "current_interval_hours": POSITIVE,
        "mandatory": FLAG,
        "lead_time_days": AMOUNT,
        "service_level": share(1),
        "method": choice(get_args(analysis.Method), rrx="rank-regression-x", rry="rank-regression-y"),
        "plotting_positions": choice(get_args(analysis.PlottingPositions)),
        "distributions": _FAMILIES,
        "repair_distributions": _FAMILIES,
        "use_suspensions": FLAG,
        "failure_model": choice(get_args(analysis.FailureModel)),
        "pooling": choice(get_args(analysis.Pooling), no="none"),
        "trend_level": number("a number from 0 to below 1", NUMBER.is_between(0, 1, "left"), is_small=True),
    },
)
MODELS = Register(
    "models",
    {
        "subsystem": NAME,
        "asset": NAME,
        "component": NAME,
        "quantity": choice(("ttf", "ttr")),
        "distribution": choice((*get_args(analysis.Family), KNOWN_SHAPE), **_FAMILY_SPELLINGS),
        "shape": number("a number from 0.05 to 1000", NUMBER.is_between(0.05, 1000), is_small=True),
        "scale": POSITIVE,
        "location": ANY_NUMBER,
        "mu": ANY_NUMBER,
        "sigma": POSITIVE,
        "mean": POSITIVE,
        "time_unit": choice(
            list(HOURS_IN),
            **{unit[:-1]: unit for unit in HOURS_IN},
            **{
                "min": "minutes",
                "h": "hours",
                "hr": "hours",
                "hrs": "hours",
                "jam": "hours",
                "d": "days",
                "hari": "days",
            },
        ),
    },
    needed=("distribution",),
    filled=("distribution",),
)
FMEA = Register(
    "fmea",
    dict.fromkeys(["asset", "component", "subsystem", "part"], NAME)
    | dict.fromkeys(["function", "failure_mode", "cause", "effect", "keywords"], TEXT)
    | dict.fromkeys(["severity", "occurrence", "detection"], SCORE)
    | dict.fromkeys(["evident", "safety", "outage", "detectable"], FLAG)
    | {
        "task": choice(
            ("time_directed", "condition_directed", "failure_finding", "run_to_failure", "redesign")
        )
    },
    needed=("failure_mode",),
    filled=("failure_mode",),
)
JUDGEMENTS = Register(
    "judgements",
    {"respondent": NAME, "criterion": NAME, "first": NAME, "second": NAME, "first_over_second": JUDGEMENT},
    needed=("first", "second", "first_over_second"),
    filled=("first", "second", "first_over_second"),
)
DECISIONS = Register(
    "decisions",
    {
        "asset": NAME,
        "component": NAME,
        "decision": choice(
            ("accepted", "rejected"),
            accept="accepted",
            reject="rejected",
            diterima="accepted",
            ditolak="rejected",
        ),
        "decided_on": DATE,
        "kind": TEXT,
        "class": NAME,
    },
    needed=("decision", "decided_on"),
    filled=("decision", "decided_on"),
    # An opportunity may be about a class, or about the whole plant.
    faults=[(pl.col("asset").is_null() & pl.col("kind").is_null(), 'asset is "". It must be filled in.')],
)
METERS = Register(
    "meters",
    {"asset": NAME, "read_at": DATE, "hours": READING}
    | dict.fromkeys(METER_UNITS[1:], AMOUNT)
    | {"unit": choice(METER_UNITS, h="hours", hr="hours", hrs="hours", jam="hours", mi="miles")},
    needed=("asset", "read_at"),
    filled=("asset", "read_at"),
    faults=[
        (pl.coalesce(METER_UNITS).is_null(), "there is no reading. Give hours, km, miles or cycles."),
    ],
)
CORRECTIONS = Register(
    "corrections",
    {"source_file": TEXT, "sheet": TEXT, "source_row": ROW, "column": TEXT, "was": TEXT, "value": TEXT},
    needed=("source_file", "source_row", "column", "was", "value"),
    filled=("source_file", "source_row", "column"),
)
ALL = (ITEMS, MODELS, FMEA, JUDGEMENTS, DECISIONS, METERS, CORRECTIONS)
