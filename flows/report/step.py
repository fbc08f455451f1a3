"""The report step: a period's result tables to report.pdf and tables.xlsx in reports/PERIOD."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import progress
from ..errors import InputError
from ..locking import locked
from ..period import Period
from ..plant.folder import Plant
from ..replacing import replacing_together
from ..wording import Wording
from . import printer, system_libraries
from .contents import read_contents
from .outputs import HTML_NAME, PDF_NAME, TEMPLATES_FOLDER, WORKBOOK_NAME, NoPdfError, report_folder
from .page import read_logo, render
from .pdf import can_make_pdf, to_pdf
from .styles import own_styles, self_contained
from .workbook import write_workbook


def report(folder: Path, period: str) -> Path:
    """Returns the PDF's path. An earlier report stays as it is unless all its files can be replaced."""
    plant = Plant.open(folder, with_registers=False)
    period = str(Period.parse(period))
    with locked(folder):
        progress.step(f"Writing the report for {period}")
        _write(plant, period)
    target = report_folder(folder, period)
    if not (target / PDF_NAME).exists():
        raise NoPdfError(
            f"The report is in {target / HTML_NAME}, which any browser opens. The workbook is beside it.\n"
            + system_libraries.advice()
        )
    return target / PDF_NAME


def _write(plant: Plant, period: str) -> None:
    words = Wording(plant.settings.language, plant.settings.currency)
    templates = plant.folder.resolve() / TEMPLATES_FOLDER
    logo = read_logo(plant.folder, plant.settings.logo)
    contents = read_contents(plant.folder, period, plant.settings.report_length)
    html = render(contents, plant.name, words, templates, logo)
    own_css = own_styles(templates)
    paths = [report_folder(plant.folder, period) / name for name in (PDF_NAME, HTML_NAME, WORKBOOK_NAME)]
    with replacing_together(paths) as (pdf, page, workbook), ThreadPoolExecutor() as threads:
        writing = threads.submit(write_workbook, plant, period, words, workbook)
        if printed := printer.print_aside(html, own_css):
            pdf.write_bytes(printed.with_warning())
        elif can_make_pdf():
            pdf.write_bytes(_pdf(html, own_css, templates))
        else:
            page.write_text(self_contained(html, own_css), encoding="utf-8")
        writing.result()


def _pdf(html: str, own_css: str, templates: Path) -> bytes:
    from weasyprint.urls import FatalURLFetchingError

    try:
        return to_pdf(html, own_css)
    except FatalURLFetchingError as error:
        raise InputError(
            f"The logo or a file in {templates} refers to something that a report may not fetch ({error}). "
            "Embed it as a data: address."
        ) from None
