"""Tables in markup: the HTML and the Excel 2003 XML that many systems export under the name `.xls`."""

import re
from html.parser import HTMLParser

import polars as pl

from ..errors import refuse
from . import limits
from .sheet import Merge, Sheet, pad_decimals


def is_markup(text: str) -> bool:
    start = text[:2000].lstrip()
    return bool(
        re.match(r"<(\?xml|!doctype|!--|html|head|meta|style|body|div|table|workbook)", start, re.IGNORECASE)
    )


def read(text: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(text)
    parser.close()
    return [
        Sheet(name, pl.Series(rows, dtype=pl.List(pl.String)), merges)
        for name, rows, merges in parser.sheets
        if rows
    ]


class _Tables(HTMLParser):
    """Reads both dialects; it resolves no entity of the document's own and fetches nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[tuple[str, list[list[str]], list[Merge]]] = [("", [], [])]
        self._taken_until: dict[int, int] = {}  # column: last row covered by an HTML cell from above
        self._column: int | None = None  # of the open cell
        self._is_number = self._in_note = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        rows = self.sheets[-1][1]
        match tag.rpartition(":")[2]:
            case "worksheet":
                self.sheets.append((attributes.get("name", ""), [], []))
            case "tr" | "row":
                self._column = None
                rows.extend([] for _ in range(max(_count(attributes, "index", 2**20) - len(rows), 1)))
            case "td" | "th" | "cell" if rows:
                self._open_cell(attributes)
            case "data":
                self._is_number = attributes.get("type") == "Number"
            case "comment":
                self._in_note = True
            case "br":
                self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "td" | "th" | "cell" | "table":
                self._column, self._is_number = None, False
            case "comment":
                self._in_note = False

    def handle_data(self, data: str) -> None:
        if self._column is not None and not self._in_note:
            self.sheets[-1][1][-1][self._column] += pad_decimals(data) if self._is_number else data

    def _open_cell(self, attributes: dict[str, str]) -> None:
        _, rows, merges = self.sheets[-1]
        row, column = len(rows) - 1, max(len(rows[-1]), _count(attributes, "index", limits.COLUMNS) - 1)
        while self._taken_until.get(column, -1) >= row:
            column += 1
        width = max(
            _count(attributes, "colspan", limits.COLUMNS),
            _count(attributes, "mergeacross", limits.COLUMNS) + 1,
        )
        if column + width > limits.COLUMNS:
            raise refuse("too_many_columns", limit=limits.COLUMNS)
        rows[-1].extend([""] * (column + width - len(rows[-1])))
        if (spanned := _count(attributes, "rowspan", 2**20) - 1) > 0:
            self._taken_until.update(dict.fromkeys(range(column, column + width), row + spanned))
        if (below := max(spanned, _count(attributes, "mergedown", 2**20))) > 0:
            merges.append(Merge(column, row, row + below))
        self._column = column


def _count(attributes: dict[str, str], name: str, most: int) -> int:
    text = attributes.get(name, "")
    return min(int(text), most) if re.fullmatch(r"[0-9]{1,9}", text) else 0
