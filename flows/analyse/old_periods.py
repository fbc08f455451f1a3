"""A large plant's warehouse would grow by all its curves and fits each month. So it keeps those of a few periods."""

from ..plant.folder import Plant
from ..warehouse import Warehouse

MOST_ITEMS = 1000  # a plant with no more keeps everything
_KEPT_PERIODS = 2


def drop_details(draft: Warehouse, plant: Plant, period: str, items: int) -> None:
    """Of all but the latest periods, and this one. Running such a period again brings them back."""
    choice = plant.settings.analysis.old_details
    if choice is None:
        choice = "keep" if draft.has_earlier_reports() or items <= MOST_ITEMS else "drop"
    if choice == "drop":
        draft.set_variables(period=period, kept_periods=_KEPT_PERIODS)
        draft.run("writes/drop_old_details")
