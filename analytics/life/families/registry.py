"""Every family, by its name."""

from importlib import import_module

from . import NAMES
from .family import Family

REGISTRY: dict[str, Family] = {name: import_module(f".{name}", __package__).FAMILY for name in NAMES}


def family_named(name: str) -> Family:
    if not isinstance(name, str):
        raise ValueError(
            'Name the family after the lives, as in fit(lives, "weibull"). '
            "Flags and suspensions go into Samples.from_table or Samples.of"
        )
    if name not in REGISTRY:
        raise ValueError(f"{name!r} is not one of {', '.join(REGISTRY)}")
    return REGISTRY[name]
