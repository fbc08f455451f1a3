"""A digest of all that the history tables depend on. While it stays the same, they need not be derived again.

So a changed cost or method costs no derivation, and a new file or another `in_service` costs a whole one.
"""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

import polars as pl

from ..plant.folder import Plant
from ..warehouse import Warehouse
from .item_settings import REGISTER_FIELDS

_PLACE_AND_NAMES = ["file", "row", "asset", "component"]
_SETTINGS = {"history", "calendar", "timezone", "aliases", "components", "blocks"}
_CODE_FOLDERS = {
    "flows": ["history", "plant", "tabular", "text"],
    "sql": ["marts", "reads", "staging"],
    "report_templates": ["messages/en"],
}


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
        _code_digest(),
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _code_digest() -> str:
    code = hashlib.sha256()
    for package, folders in _CODE_FOLDERS.items():
        for folder in folders:
            paths = (Path(str(files(f"wearout.{package}"))) / folder).rglob("*")
            for path in sorted(path for path in paths if path.suffix in (".py", ".sql", ".toml")):
                code.update(path.read_bytes())
    return code.hexdigest()
