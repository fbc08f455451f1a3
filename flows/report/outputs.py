"""The files of a period's report, and where they are."""

from pathlib import Path

from ..errors import BlockedError

PDF_NAME = "report.pdf"
HTML_NAME = "report.html"  # only where no PDF can be made
WORKBOOK_NAME = "tables.xlsx"
TEMPLATES_FOLDER = "templates"  # of a plant


class NoPdfError(BlockedError):
    """The machine lacks Pango. The report was written as HTML, and trying again cannot help."""


def report_folder(plant_folder: Path, period: str) -> Path:
    return plant_folder / "reports" / period
