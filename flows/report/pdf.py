"""HTML to PDF. Nothing is fetched but the fonts that are installed with Wearout."""

import gc
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

from .. import progress
from .fonts import font_advice
from .styles import Font, fonts_for, style_sheet

# Where page one runs over, its reasons wait for the action plan.
_BRIEF_PAGE_ONE = "body > .advice .reason { display: none }"
_CONTENTS = re.compile(r'<\w+ [^<>]*\bid="contents"')  # where page one ends


def can_make_pdf() -> bool:
    """WeasyPrint loads Pango when it is imported."""
    try:
        with redirect_stdout(io.StringIO()):  # where it fails, it prints advice of its own
            import weasyprint  # noqa: F401
    except (ImportError, OSError):
        return False
    return True


def to_pdf(html: str, own_css: str = "") -> bytes:
    """`own_css` comes after the built-in style sheet, and so overrides it."""
    return printed(html, own_css).with_warning()


@dataclass(frozen=True)
class Printed:
    pdf: bytes
    missing_characters: str  # which no font has

    def with_warning(self) -> bytes:
        if self.missing_characters:
            progress.warn(font_advice(self.missing_characters))
        return self.pdf


def printed(html: str, own_css: str) -> Printed:
    with _noting_missing_glyphs() as missing, _without_garbage_collection():
        pdf = bytes(_laid_out(html, own_css).write_pdf())
    return Printed(pdf, "".join(missing))


def _laid_out(html: str, own_css: str) -> Any:
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration

    fonts = fonts_for(html)
    fetcher = _fetcher(fonts)
    configuration = FontConfiguration()

    def parsed(css: str) -> Any:
        return weasyprint.CSS(string=css, font_config=configuration, url_fetcher=fetcher)

    def pages_of(text: str, styles: list[Any]) -> Any:
        return weasyprint.HTML(string=text, url_fetcher=fetcher).render(
            stylesheets=styles, font_config=configuration
        )

    styles = [parsed(style_sheet(fonts, _address, own_css))]
    # Page one is tried alone, which is much quicker than laying the whole report out twice.
    if (contents := _CONTENTS.search(html)) and len(pages_of(html[: contents.start()], styles).pages) > 1:
        styles.append(parsed(_BRIEF_PAGE_ONE))
    return pages_of(html, styles)


def _address(font: Font) -> str:
    return f"font:{font.file}"


def _fetcher(fonts: list[Font]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    bundled = {_address(font): font for font in fonts}

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in bundled:
                return URLFetcherResponse(url, bundled[url].read_bytes())
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Layout makes a million objects that all stay alive, and sweeping them takes a sixth of its time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class _MissingGlyphs(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.characters: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if match := re.match(r'\.notdef glyph .*: "(.)"', record.getMessage()):
            self.characters.add(match[1])


@contextmanager
def _noting_missing_glyphs() -> Iterator[set[str]]:
    logger = logging.getLogger("weasyprint")
    missing = _MissingGlyphs()
    logger.addHandler(missing)
    try:
        yield missing.characters
    finally:
        logger.removeHandler(missing)
