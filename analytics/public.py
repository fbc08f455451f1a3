"""The public names of `wearout.analytics`."""

from .advice.plain import advise
from .forecasts.plain import FailureForecast, forecast_failures
from .forecasts.stock import stock_for
from .life.compound import CompetingModes, LimitedPopulation, Mixture
from .life.compound_fitting import fit_limited_population, fit_mixture, fit_modes
from .life.fitting import fit
from .life.known_shape import weibayes
from .life.models import Exponential, Exponential2, Gamma, Lognormal, Normal, Weibull, Weibull3
from .life.pooling import compare
from .life.ranks import kaplan_meier
from .life.renewal import renewal_function
from .life.samples import Samples
from .life.selection import best_fit, choose
from .losses.pareto import jack_knife, pareto
from .notebook.plots import cost_plot, hazard_plot, mean_cumulative_plot, probability_plot, survival_plot
from .policies.calendar import best_calendar_replacement, replace_by_calendar
from .policies.inspection import best_inspection, failure_finding, inspect_every
from .policies.overhaul import best_overhaul, overhaul_at
from .policies.policy import Burden
from .policies.replacement import (
    before_after,
    best_replacement,
    reliability_floor,
    replace_at,
    run_to_failure,
)
from .repairable.imperfect_repair import Kijima1, Kijima2, imperfect_repair
from .repairable.mean_cumulative import mean_cumulative
from .repairable.power_law import PowerLaw, power_law
from .repairable.trends import trend
from .systems.allocation import allocate
from .systems.diagrams import Block
from .systems.judgements import priorities

__all__ = [
    "Block",
    "Burden",
    "CompetingModes",
    "Exponential",
    "Exponential2",
    "FailureForecast",
    "Gamma",
    "Kijima1",
    "Kijima2",
    "LimitedPopulation",
    "Lognormal",
    "Mixture",
    "Normal",
    "PowerLaw",
    "Samples",
    "Weibull",
    "Weibull3",
    "advise",
    "allocate",
    "before_after",
    "best_calendar_replacement",
    "best_fit",
    "best_inspection",
    "best_overhaul",
    "best_replacement",
    "choose",
    "compare",
    "cost_plot",
    "failure_finding",
    "fit",
    "fit_limited_population",
    "fit_mixture",
    "fit_modes",
    "forecast_failures",
    "hazard_plot",
    "imperfect_repair",
    "inspect_every",
    "jack_knife",
    "kaplan_meier",
    "mean_cumulative",
    "mean_cumulative_plot",
    "overhaul_at",
    "pareto",
    "power_law",
    "priorities",
    "probability_plot",
    "reliability_floor",
    "renewal_function",
    "replace_at",
    "replace_by_calendar",
    "run_to_failure",
    "stock_for",
    "survival_plot",
    "trend",
    "weibayes",
]
