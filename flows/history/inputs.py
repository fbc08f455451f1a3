"""A digest of all that the history tables depend on. While it stays the same, they need not be derived again.

So a changed cost or method costs no derivation, and a new file or another `in_service` costs a whole one.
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


def digest(warehouse: Warehouse, plant: Plant) -> str:
    settings = plant.settings
    with_values = [*_PLACE_AND_NAMES, *REGISTER_FIELDS]
    registers = [
        # Of the other figures it matters only whether they are given, which can keep an asset whole.
        plant.items.select(*with_values, pl.exclude(with_values).is_not_null()),
        plant.meters,
        plant.models.select(*_PLACE_AND_NAMES, "quantity"),
        plant.fmea.select(*_PLACE_AND_NAMES, "part"),
        plant.decisions.select(*_PLACE_AND_NAMES, "kind"),
    ]
    parts = [
        warehouse.rows("reads/history_inputs"),
        settings.model_dump(include=_SETTINGS, exclude_unset=True),
        settings.analysis.classes,
        settings.policy.renewed_by_repair,
        [each.write_csv() for each in registers],
        code_digest(*_CODE_FOLDERS),
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()
