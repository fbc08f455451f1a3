"""The life models in one place, for the layers above. Each is defined in its family's file."""

from .distribution import Distribution, LifeModel, Parametric
from .families.exponential import Exponential
from .families.exponential2 import Exponential2
from .families.gamma import Gamma
from .families.lognormal import Lognormal
from .families.normal import Normal
from .families.registry import REGISTRY, family_named
from .families.weibull import Weibull
from .families.weibull3 import Weibull3
from .per_item import PerItem

__all__ = [
    "FAMILIES",
    "Distribution",
    "Exponential",
    "Exponential2",
    "Gamma",
    "LifeModel",
    "Lognormal",
    "Normal",
    "Parametric",
    "PerItem",
    "Weibull",
    "Weibull3",
    "parameter_names",
]

FAMILIES: dict[str, type[Distribution]] = {name: family.model for name, family in REGISTRY.items()}


def parameter_names(distribution: str) -> list[str]:
    return family_named(distribution).parameter_names
