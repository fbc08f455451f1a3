"""The only code that opens DuckDB.

A change is made on a copy that replaces the warehouse once it is whole. So a failed or killed step
leaves the file as it was, and a reader neither blocks the writer nor is blocked by it.
"""

from ..statements import statement, statement_names
from .drafts import changing, one_draft, reading
from .opening import FILE_NAME, stamps
from .tables import Row, Table, Warehouse

__all__ = [
    "FILE_NAME",
    "Row",
    "Table",
    "Warehouse",
    "changing",
    "one_draft",
    "reading",
    "stamps",
    "statement",
    "statement_names",
]
