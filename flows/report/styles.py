"""The report's style sheets and fonts, for the PDF and for a page that stands alone."""

import base64
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

_FILE_NAME = "report.css"
_CJK = re.compile("[\u2e80-\ud7af\uf900-\uffef]")
_ON_SCREEN = (
    "@media screen { body { max-width: 176mm; margin: 12mm auto } section, nav { margin-top: 12mm } }"
)
# Like the PDF, the page may fetch nothing and run nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"


@dataclass(frozen=True)
class Font:
    family: str
    weight: int
    package: str
    file: str

    def read_bytes(self) -> bytes:
        return (files(self.package) / self.file).read_bytes()


_TEXT_FONTS = (
    Font("Report", 400, "font_source_sans_pro", "files/SourceSansPro-Regular.ttf"),
    Font("Report", 600, "font_source_sans_pro", "files/SourceSansPro-Semibold.ttf"),
)
_CJK_FONT = Font("ReportCJK", 400, "noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf")


def fonts_for(html: str) -> list[Font]:
    return [*_TEXT_FONTS, _CJK_FONT] if _CJK.search(html) else [*_TEXT_FONTS]  # that one is slow to load


def own_styles(templates: Path) -> str:
    """The plant's own style sheet, if it has one."""
    path = templates / _FILE_NAME
    return path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""


def style_sheet(fonts: Sequence[Font], address_of: Callable[[Font], str], own_css: str) -> str:
    """`own_css` comes after the built-in style sheet, and so overrides it."""
    faces = [
        f"@font-face {{ font-family: {font.family}; font-weight: {font.weight}; src: url({address_of(font)}) }}"
        for font in fonts
    ]
    built_in = (files("wearout.report_templates") / _FILE_NAME).read_text(encoding="utf-8")
    return "\n".join([*faces, built_in, own_css])


def self_contained(html: str, own_css: str) -> str:
    """The page with its styles and fonts inside. A browser has its own fonts for other scripts."""
    css = style_sheet(_TEXT_FONTS, _data_address, f"{_ON_SCREEN}\n{own_css}").replace("</", r"<\/")
    addition = f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n<style>{css}</style>\n'
    head, end, body = html.partition("</head>")
    return head + addition + end + body if end else f'<meta charset="utf-8">\n{addition}{html}'


def _data_address(font: Font) -> str:
    return f"data:font/ttf;base64,{base64.b64encode(font.read_bytes()).decode()}"
