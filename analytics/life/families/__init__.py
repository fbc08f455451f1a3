"""The families of life distributions. Each has one file here, under its name, which defines `FAMILY`.

A name in this list is a family's whole registration: every other list of families is made from it.
This module imports nothing, so that the settings can read it without waiting for scipy.
"""

NAMES = (
    "weibull",
    "lognormal",
    "normal",
    "exponential",
    "weibull3",
    "exponential2",
    "gamma",
)
DEFAULT_NAMES = ("weibull", "lognormal", "normal", "exponential")  # the candidates unless others are named
PARAMETERS = (
    "shape",
    "scale",
    "location",
    "mu",
    "sigma",
)  # tables have a column for each, so a family picks from these
