"""The tables that go beyond one distribution: patterns in the lives, remaining life, and the effect of repairs."""

import numpy as np
import polars as pl

from ....analytics.advice.stages import Advised
from ....analytics.modelling.processes import stretches
from ....analytics.modelling.stages import Models
from ....analytics.outcomes.patterns import find_patterns
from ....analytics.outcomes.remaining_life import remaining_lives
from ..batches import Tables, with_arrays
from ..read.records import Records


def pattern_tables(records: Records, models: Models, advised: Advised) -> Tables:
    history = records.history
    names = records.names.of_items
    parts = find_patterns(models.lives.fits, advised.plan.detailed, history.bounds_level)
    remaining = remaining_lives(history, models.lives)
    cycles = stretches(models.processes)
    return {
        "life_patterns": [] if parts is None else [with_arrays(names[parts.owner], **vars(parts))],
        "remaining_lives": [
            with_arrays(names, age_hours=history.facts.age_hours, **vars(remaining)).filter(
                np.isfinite(remaining.reliability_month)
            )
        ],
        "repair_effects": [_repair_effects(names, models)],
        "internal.process_stretches": [with_arrays(names[cycles.item], **vars(cycles))],
    }


def _repair_effects(names: pl.DataFrame, models: Models) -> pl.DataFrame:
    effects = models.overhauled.effects
    rows = with_arrays(
        names, repair=effects.repair, used=models.overhauled.correction.is_used, **vars(effects)
    )
    return rows.filter(pl.col("repair").is_not_null())
