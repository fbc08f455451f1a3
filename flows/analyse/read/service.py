"""Each unit's age when its record began, and its overhauls."""

from ....analytics.plant.service import Service
from ...warehouse import Warehouse
from ..batches import floats, marks, samples


def read_service(draft: Warehouse, units: int) -> Service:
    starts = draft.frame("analyse/unit_starts")
    replacements = draft.frame("analyse/replacement_times")
    return Service(
        entry_hours=floats(starts["entry_hours"]),
        age_at_start_hours=floats(starts["age_at_start_hours"]),
        is_original=marks(starts["is_original"]),
        replacements=samples(replacements, units),
        is_named_overhaul=marks(replacements["is_named_overhaul"]),
    )
