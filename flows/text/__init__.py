"""What a log's words say: the part, the work, the failure mode and the kind of machine. Frames in, frames out."""

from .classes import find_classes
from .components import describe_names
from .keywords import by_keywords
from .orders import Reading, fault_or_routine, read_orders

__all__ = ["Reading", "by_keywords", "describe_names", "fault_or_routine", "find_classes", "read_orders"]
