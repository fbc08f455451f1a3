"""How much is read into a plant's log. A plant that an earlier release reported on keeps its items until it opts in."""

from dataclasses import dataclass

from ..plant.folder import Plant
from ..warehouse import Warehouse


@dataclass(frozen=True)
class Choices:
    keeps_earlier_items: bool  # no setting says otherwise
    reads_texts: bool  # for components, and for what was renewed
    finds_classes: bool
    adds_like_items: bool  # which never failed, though no register or stated class asks for them

    @classmethod
    def of(cls, warehouse: Warehouse, plant: Plant) -> "Choices":
        is_new = not warehouse.has_earlier_reports()
        components = plant.settings.history.components
        classes = plant.settings.analysis.classes
        return cls(
            keeps_earlier_items=components is None and not is_new,
            reads_texts=components == "auto" or (components is None and is_new),
            finds_classes=classes != "stated",
            adds_like_items=classes == "auto" or (classes is None and is_new),
        )
