"""A report's contents as one HTML page. Every value is escaped, so users' text stays text."""

import base64
import json
import traceback
from functools import partial
from importlib.metadata import version
from pathlib import Path

from jinja2 import (
    ChoiceLoader,
    FileSystemBytecodeCache,
    FileSystemLoader,
    PackageLoader,
    StrictUndefined,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment

from .. import borrowing, opportunity_words, reasons
from ..errors import InputError
from ..period import Period
from ..wording import Wording
from . import drawing, lines, summary
from .axes import Axis, calendar_ticks, label_places
from .contents import MOST_PARETO_ROWS, Contents

_LOGO_TYPES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}
_LARGEST_LOGO_BYTES = 5_000_000


def render(
    contents: Contents,
    plant_name: str,
    words: Wording,
    overrides: Path | None = None,
    logo: str | None = None,
    template: str = "report.html.jinja",
) -> str:
    """A template in the folder `overrides` takes the place of the built-in one of its name."""
    own = PackageLoader("wearout.report_templates", "pages")
    environment = SandboxedEnvironment(
        loader=ChoiceLoader([FileSystemLoader(overrides or [], encoding="utf-8-sig"), own]),
        bytecode_cache=_bytecode_cache(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    period = Period.parse(contents.period["period"])
    environment.filters["from_json"] = json.loads
    environment.globals.update(
        c=contents,
        t=words.text,
        say=words,
        plant_name=plant_name,
        logo=logo,
        sentences=summary.sentences(contents, words),
        cautions=summary.cautions(contents, words),
        doubts=summary.doubts(contents, words),
        without_lines=summary.without_lines(contents, words),
        wanted_data=summary.wanted_data(contents, words),
        lines=partial(lines.told, contents, say=words),
        subject=partial(lines.subject, say=words),
        advice_of=lines.advice_of,
        month_before=str(period.plus(-1)),
        period_end=period.end.date(),
        most_pareto_rows=MOST_PARETO_ROWS,
        action=partial(reasons.action, say=words),
        reason=partial(reasons.reason, say=words),
        sureness=partial(reasons.sureness, say=words),
        timing=partial(reasons.timing, say=words),
        break_even=partial(reasons.break_even, say=words),
        costs=partial(reasons.costs, say=words),
        borrowed=partial(borrowing.sentences, say=words),
        opportunity_words=opportunity_words,
        drawings=partial(drawing.drawings, say=words),
        box=(drawing.BOX_WIDTH, drawing.BOX_HEIGHT),
        shorten=words.shorten,
        axis=Axis.up_to,
        log_axis=Axis.logarithmic,
        paper_axis=Axis.paper,
        calendar_ticks=calendar_ticks,
        label_places=label_places,
    )
    try:
        return environment.get_template(template).render()
    except Exception as error:
        if overrides and (place := _place_in(overrides, error)):
            raise InputError(
                f"{place}: {error}. Correct the template, or remove it to use the built-in one."
            ) from None
        raise


def _bytecode_cache() -> FileSystemBytecodeCache | None:
    """Compiling the templates takes a second. Jinja keeps the result in a private temporary folder."""
    try:
        return FileSystemBytecodeCache(pattern=f"wearout-{version('wearout')}-%s.cache")
    except (OSError, RuntimeError):
        return None


def _place_in(overrides: Path, error: Exception) -> str | None:
    """The line of the plant's own templates that led to an error."""
    if isinstance(error, UnicodeDecodeError):
        return str(overrides)
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    places += [(error.filename or "", error.lineno)] if isinstance(error, TemplateSyntaxError) else []
    return next(
        (f"{file}, line {line}" for file, line in reversed(places) if Path(file).is_relative_to(overrides)),
        None,
    )


def read_logo(folder: Path, name: str | None) -> str | None:
    """As a data address, since a page may fetch no file."""
    if name is None:
        return None
    path = folder / name
    if not path.is_file() or path.stat().st_size > _LARGEST_LOGO_BYTES:
        raise InputError(
            f"plant.toml: logo is {path}, which is missing or over 5 MB. Name a PNG, JPEG or SVG file."
        )
    data = path.read_bytes()
    kind = next(
        (kind for start, kind in _LOGO_TYPES.items() if data.startswith(start)),
        "svg+xml" if b"<svg" in data[:2000] else None,
    )
    if kind is None:
        raise InputError(f"plant.toml: logo is {path}, which is no PNG, JPEG or SVG file.")
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
