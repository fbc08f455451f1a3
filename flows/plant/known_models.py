"""models.csv: life and repair distributions that a vendor, a handbook or an earlier study gives."""

from collections.abc import Callable

import polars as pl

from ...analytics.life.families import PARAMETERS
from . import lookup
from .register_files import refuse_first
from .registers import HOURS_IN, KNOWN_SHAPE

_LONGEST_LOG_HOURS = 25  # eight million years


def in_hours(models: pl.DataFrame, warn: Callable[[str], None]) -> pl.DataFrame:
    """Checked, with exactly the parameters of each row's family."""
    family = pl.col("distribution")
    location = pl.col("location")
    needs_of, shifted_of = _families() if models.height else ({}, {})
    models = lookup.unique(models.with_columns(pl.col("quantity").fill_null("ttf")), "quantity")
    is_shifted = family.is_in(list(shifted_of.values()))
    mean = pl.col("mean")
    by_mean = (family == "exponential") & (location.fill_null(0) == 0)
    models = models.with_columns(
        distribution=pl.when(location != 0).then(family.replace(shifted_of)).otherwise(family),
        location=pl.when(is_shifted | (location != 0)).then(location),
        scale=pl.col("scale").fill_null(pl.when(by_mean).then(mean)),
        mu=pl.col("mu").fill_null(pl.when(family == "normal").then(mean)),
    )
    for name in models["distribution"].unique(maintain_order=True):
        needs = needs_of[name]
        rows = models.filter(distribution=name)
        listed = " and ".join(needs)
        for parameter in PARAMETERS:
            if parameter in needs:
                refuse_first(
                    rows, pl.col(parameter).is_null(), f"a {name} model needs {listed}. Fill in {parameter}."
                )
            else:
                problem = (
                    f"a {name} model has {listed} only. Empty {parameter}, or name another distribution."
                )
                refuse_first(rows, pl.col(parameter).is_not_null(), problem)

    hours = pl.col("time_unit").replace_strict(HOURS_IN, default=1.0)
    is_lognormal = family == "lognormal"
    refuse_first(
        models,
        is_lognormal & ((pl.col("mu").abs() > _LONGEST_LOG_HOURS) | (pl.col("sigma") > 10)),
        "a lognormal's mu and sigma are those of ln(time), so {mu:g} and {sigma:g} cannot be right. "
        "For a median of 1000, mu is 6.908.",
    )
    refuse_first(
        models,
        ((family == "normal") & (pl.col("mu") <= 0)) | (location + 3 * pl.col("scale") <= 0),
        "this model has most lives end before they begin. Check its sign and its unit.",
    )
    if not (early := models.filter(location < 0)).is_empty():
        rows_named = ", ".join(map(str, early["row"].head(20)))
        warn(
            f"{early['file'][0]}, row {rows_named}: a negative location makes reliability less than 100% when new. "
            "That share is counted as failing at once."
        )
    return models.with_columns(
        pl.col("scale", "location") * hours,
        family.replace(KNOWN_SHAPE, "weibull"),  # without a scale
        mu=pl.when(is_lognormal).then(pl.col("mu") + hours.log()).otherwise(pl.col("mu") * hours),
        sigma=pl.when(is_lognormal).then("sigma").otherwise(pl.col("sigma") * hours),
    ).drop("mean", "time_unit")


def _families() -> tuple[dict[str, list[str]], dict[str, str]]:
    """Each family's parameters, and the family that it becomes with a location."""
    # These load scipy, which a plant without known models need not wait for.
    from ...analytics.life.families.registry import REGISTRY
    from ...analytics.life.families.shifted import ShiftedFamily

    name_of = {family: name for name, family in REGISTRY.items()}
    shifted = {
        name_of[each.unshifted]: name for name, each in REGISTRY.items() if isinstance(each, ShiftedFamily)
    }
    needs = {name: family.parameter_names for name, family in REGISTRY.items()}
    return needs | {KNOWN_SHAPE: ["shape"]}, shifted
