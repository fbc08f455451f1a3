"""HTML to PDF, fetching nothing: the font travels inside the style sheet."""

import base64
from importlib.resources import files

from ..errors import BlockedError
from . import system_libraries

_FONTS = {400: "Regular", 600: "Semibold"}


def to_pdf(html: str) -> bytes:
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher
    except OSError:
        raise BlockedError(system_libraries.advice()) from None

    fetcher, fonts = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True), FontConfiguration()
    style = weasyprint.CSS(string=_style(), font_config=fonts, url_fetcher=fetcher)
    return bytes(
        weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[style], font_config=fonts)
    )


def _style() -> str:
    faces = []
    for weight, name in _FONTS.items():
        data = (files("font_source_sans_pro") / "files" / f"SourceSansPro-{name}.ttf").read_bytes()
        source = f"url(data:font/ttf;base64,{base64.b64encode(data).decode()})"
        faces.append(f"@font-face {{ font-family: Report; font-weight: {weight}; src: {source} }}")
    return "\n".join([*faces, (files("wearout.report_templates") / "report.css").read_text(encoding="utf-8")])
