"""What stands around a table, as columns that settings can name: {sheet}, {title}, {file}, {year} and {month}."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath

import polars as pl

from ...tabular.dates import month_in
from ...tabular.tables import Table
from ..vocabulary.clues import cell_clues, header_clues

_MOST_TITLE_ROWS = 12
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_YEAR = re.compile(r"(?<!\d)(?:19[89]\d|20\d\d)(?!\d)")
_CODE = re.compile(r"(?<![\w/.-])(?=[\w-]*\d)[A-Z][A-Z\d]*(?:[-_][A-Z\d]+)*(?![\w/])")
_NO_ASSET = re.compile(r"(Q|H|W|KW|FY|CY|REV|V|ISO|IW|FORM|FM|DOC)[-_]?[\d-]+|\w+[-_](19|20)\d\d")
_PRINTED = re.compile(r"(?i)print|export|generated|dicetak|gedruckt|impres|page|halaman|seite")


def with_surroundings(table: Table, rows: pl.DataFrame, file_name: str) -> Table:
    """`rows` are all the file's. Each block of the table has the titles that stand above its header."""
    stem = PurePath(file_name).stem
    blocks = table.rows["block"].rle().struct["len"]
    firsts = table.rows[blocks.cum_sum() - blocks].select("sheet", "source_row")
    values: dict[str, list[str]] = {"{title}": [], "{year}": [], "{month}": []}
    earlier: dict[tuple[str, str], str] = {}
    for sheet, titles in zip(firsts["sheet"], _titles(firsts, rows), strict=True):
        said = " ".join(cell for line in titles for cell in line if not _PRINTED.search(" ".join(line)))
        year = next(filter(None, map(_only_year, (sheet, said, stem))), "")
        month = next(filter(None, map(month_in, (sheet, said, stem))), None)
        found = {
            "{title}": next(filter(None, map(_asset_in, titles)), ""),
            "{year}": year,
            "{month}": f"{_MONTHS[month - 1]} {year}" if month and year else "",
        }
        for name, value in found.items():
            # A header that is repeated on each page has no title of its own.
            earlier[sheet, name] = value or earlier.get((sheet, name), "")
            values[name].append(earlier[sheet, name])
    block_of_row = table.rows["block"].rle_id()
    added = {name: pl.Series(each).gather(block_of_row) for name, each in values.items()}
    file = pl.repeat(stem, table.rows.height, eager=True)
    return replace(table, added={"{sheet}": table.rows["sheet"], "{file}": file, **added})


def _titles(firsts: pl.DataFrame, rows: pl.DataFrame) -> list[list[list[str]]]:
    """For each block, the filled cells of the lines between its header and the data above."""
    above = firsts.with_row_index("block").with_columns(
        source_row=pl.int_ranges(
            pl.col("source_row") - 1, pl.col("source_row") - _MOST_TITLE_ROWS, -1, dtype=pl.Int32
        )
    )
    wanted = above.explode("source_row")
    near = rows.filter(pl.col("source_row").is_in(wanted["source_row"].implode())).select(
        "sheet", "source_row", "cells"
    )
    titles: list[list[list[str]]] = [[] for _ in range(firsts.height)]
    lines = wanted.join(near, on=["sheet", "source_row"], maintain_order="left")
    for block, upwards in lines.group_by("block", maintain_order=True).agg("cells").rows():
        header, *others = ([cell.strip() for cell in cells if cell.strip()] for cells in upwards)
        for line in others:
            if _is_data(line, header):
                break
            titles[block].insert(0, line)
    return titles


def _is_data(line: list[str], header: list[str]) -> bool:
    is_wide = len(line) > max(2, len(header) / 2)
    has_labels = any(cell.endswith(":") for cell in line)
    return is_wide and not has_labels and bool(re.search(r"\d", "".join(line)))


def _is_asset_label(cell: str) -> bool:
    clues = header_clues(cell)
    is_short = len(cell.split()) <= 3 and not re.search(r"\d", cell)
    return is_short and "asset" in clues and clues <= {"asset", "identifier"}


def _only_year(text: str) -> str:
    years = set(_YEAR.findall(text))
    return years.pop() if len(years) == 1 else ""


def _asset_in(line: list[str]) -> str:
    """After a label such as "Machine:", else a code beside a word such as "truck", else "Press 2"."""
    cells = [part.strip() for cell in line for part in cell.split(":") if part.strip()]
    for label, value in pairwise(cells):
        if _is_asset_label(label) and value.lower() not in ("all", "semua", "alle", "todos", "todas"):
            return value
    text = " ".join(line)
    if "machine" not in cell_clues(text) and "asset" not in header_clues(text):
        return ""
    codes = [code for code in _CODE.findall(text) if not _NO_ASSET.fullmatch(code)]
    if len(codes) == 1:
        return str(codes[0])
    numbered = re.finditer(r"(\w+) (?:No\.? ?|#)?\d{1,3}\b(?![-/.:]\d)", text)
    return next((match[0] for match in numbered if "machine" in cell_clues(match[1])), "")
