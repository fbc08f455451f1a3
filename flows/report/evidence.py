"""The evidence pages of any items, as a PDF of their own."""

import re
from pathlib import Path

from ..plant.folder import Plant
from ..replacing import replacing_together
from ..warehouse import Row
from ..wording import Wording
from . import system_libraries
from .contents import read_evidence
from .outputs import TEMPLATES_FOLDER, NoPdfError, report_folder
from .page import read_logo, render
from .pdf import can_make_pdf, to_pdf
from .styles import own_styles, self_contained

_LONGEST_NAME = 50  # characters of up to four bytes each, within the 255 bytes of a file's name


def write_evidence(folder: Path, period: str, items: list[Row], name: str) -> Path:
    """Beside the period's report. `name` is a user's text, so only its letters and digits reach the path."""
    plant = Plant.open(folder, with_registers=False)
    words = Wording(plant.settings.language, plant.settings.currency)
    templates = plant.folder.resolve() / TEMPLATES_FOLDER
    logo = read_logo(plant.folder, plant.settings.logo)
    html = render(
        read_evidence(folder, period, items), plant.name, words, templates, logo, "evidence.html.jinja"
    )
    stem = "-".join(["explain", *re.findall(r"[^\W_]+", name[:_LONGEST_NAME])])
    has_pdf = can_make_pdf()
    path = report_folder(folder, period) / f"{stem}.{'pdf' if has_pdf else 'html'}"
    styles = own_styles(templates)
    with replacing_together([path]) as (draft,):
        draft.write_bytes(to_pdf(html, styles) if has_pdf else self_contained(html, styles).encode())
    if not has_pdf:
        raise NoPdfError(f"The evidence is in {path}, which any browser opens.\n{system_libraries.advice()}")
    return path
