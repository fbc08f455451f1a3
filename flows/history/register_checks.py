"""Warnings about lines of the registers that may not do what their writer meant."""

import polars as pl

from ..errors import nearest
from ..plant import diagram, lookup
from ..plant.folder import Plant
from ..plant.lookup import KEYS, keyed
from ..tabular import text

_MOST_WARNINGS = 10


def warnings(plant: Plant, found: pl.DataFrame) -> list[str]:
    """`found` has the assets and components of the history."""
    lines = [] if plant.models.is_empty() else _only_modelled(plant, found)
    if found.is_empty():
        return lines
    # A failure mode's part may be what the log calls the component.
    is_part = text.name_key(pl.col("part")).is_in(found["component_key"].implode())
    modes = plant.fmea.filter(~is_part.fill_null(False))
    for register in (plant.items, plant.meters, plant.models, plant.decisions, modes):
        lines += _unmatched(register, found)
    return lines + _originals_without_age(plant, found)


def _originals_without_age(plant: Plant, found: pl.DataFrame) -> list[str]:
    if not plant.items["original_part"].any():
        return []
    items = lookup.with_fields(
        found.filter("has_history", "has_dates"), plant.items, ["original_part", "in_service"]
    )
    ageless = items.filter("original_part", pl.col("in_service").is_null())
    if ageless.is_empty():
        return []
    name = ageless.select(diagram.label(pl.col("asset"), pl.col("component"))).item(0, 0)
    more = f" and {ageless.height - 1} more" if ageless.height > 1 else ""
    return [f'{plant.items["file"][0]}: original_part gives no age to "{name}"{more}. Add in_service.']


def _only_modelled(plant: Plant, found: pl.DataFrame) -> list[str]:
    """A warning that names the items of models.csv that nothing else names, since one may be misspelt."""
    drawn = text.apply(text.name_key, diagram.leaves(plant.blocks))
    absent = (
        keyed(plant.models)
        .drop_nulls("asset")
        .with_columns(name=diagram.label(pl.col("asset"), pl.col("component")))
    )
    absent = absent.filter(~text.name_key(pl.col("name")).is_in(drawn))
    absent = absent.join(keyed(plant.items), on=KEYS, how="anti", nulls_equal=True)
    logged = keyed(found.filter(~pl.col("is_added")))
    absent = pl.concat(
        [
            absent.filter(pl.col("component").is_null()).join(logged, on="asset_key", how="anti"),
            absent.drop_nulls("component").join(logged, on=KEYS, how="anti"),
        ]
    ).sort("row")
    if absent.is_empty() or logged.is_empty():
        return []
    names = [
        f'"{name}" (row {row})' for name, row in absent.select("name", "row").head(_MOST_WARNINGS).rows()
    ]
    more = f", and {absent.height - len(names)} more" if absent.height > len(names) else ""
    return [
        f"{absent['file'][0]}: the log has no failure of {', '.join(names)}{more}. "
        "They are advised from their models alone; check the spelling if they should be in the log."
    ]


def _unmatched(register: pl.DataFrame, found: pl.DataFrame) -> list[str]:
    """A warning for each name in a register that the history does not have."""
    if register.is_empty():
        return []
    lines = keyed(register)
    known = keyed(found)
    warnings = []
    for name in (name for name in ("asset", "component") if name in register.columns):
        absent = (
            lines.drop_nulls(name)
            .join(known, on=f"{name}_key", how="anti")
            .unique(name, keep="first", maintain_order=True)
        )
        choices = known[name].drop_nulls().unique(maintain_order=True).to_list()
        for line in absent.sort("row").head(_MOST_WARNINGS).to_dicts():
            hint = nearest(line[name], choices) if choices else "It names no components."
            warnings.append(
                f'{line["file"]}, row {line["row"]}: the log has no {name} "{line[name]}". {hint}'
            )
    return warnings
