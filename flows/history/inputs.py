"""Digests of what the history tables depend on. While they stay the same, the tables need not be derived again.

A changed cost or method changes none of them. A new line in a register may change how the texts are read, or which
items there are. So those are worked out again, and the long tables are filled again only if the result is new.
"""

import hashlib

import polars as pl

from ..code_digest import code_digest
from ..plant.folder import Plant
from ..warehouse import Warehouse
from .item_settings import REGISTER_FIELDS

_PLACE_AND_NAMES = ["file", "row", "asset", "component"]
_SETTINGS = {"history", "calendar", "timezone", "aliases", "components", "blocks"}
_CODE_FOLDERS = (
    "flows/history",
    "flows/plant",
    "flows/tabular",
    "flows/text",
    "sql/marts",
    "sql/reads",
    "sql/staging",
    "report_templates/messages/en",
)


def of_logs(warehouse: Warehouse, plant: Plant) -> str:
    """The files, the settings and the code."""
    settings = plant.settings
    return digest(
        warehouse.rows("reads/history_inputs"),
        settings.model_dump(include=_SETTINGS, exclude_unset=True),
        settings.analysis.classes,
        settings.policy.renewed_by_repair,
        code_digest(*_CODE_FOLDERS),
    )


def of_registers(plant: Plant) -> str:
    """Their names, and the values that the history uses."""
    with_values = [*_PLACE_AND_NAMES, *REGISTER_FIELDS]
    registers = [
        # Of the other figures it matters only whether they are given, which can keep an asset whole.
        plant.items.select(*with_values, pl.exclude(with_values).is_not_null()),
        plant.meters,
        plant.models.select(*_PLACE_AND_NAMES, "quantity"),
        plant.fmea.select(*_PLACE_AND_NAMES, "part"),
        plant.decisions.select(*_PLACE_AND_NAMES, "kind"),
    ]
    return digest(*(each.write_csv() for each in registers))


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
