"""Separated text to rows of cells.

CSV libraries want one table of even width with sound quoting. Exports have titles, several tables and
stray quotes, and a misjudged quote swallows the rows after it. So rows are cut by regular expressions
in which a quote opens a cell only if that cell also closes properly.
"""

import re
from collections import Counter
from dataclasses import dataclass

import polars as pl

from .sheet import from_columns

_SEPARATORS = "\t;|,"  # in a tie, the one that is least likely to be text
_SAMPLE_LINES = 400
_SAMPLE_CHARACTERS = 500_000
_DOUBLED = r' *"(?:[^"]|"")*" *'
_BACKSLASHED = r' *"(?:[^"\\]|\\(?s:.))*" *'


@dataclass(frozen=True)
class _Dialect:
    separator: str
    quoted: str  # the pattern of a quoted cell

    @property
    def stop(self) -> str:
        return f"\\x{ord(self.separator):02x}"

    @property
    def cell(self) -> str:
        return f"(?:{self.quoted}|[^{self.stop}\\n]*)"

    @property
    def sound_row(self) -> str:
        cell = f'(?:{self.quoted}|[^{self.stop}"]*)'
        return f"^(?:{cell}{self.stop})*{cell}$"


def split(text: str) -> tuple[pl.Series, str]:
    """One list of cells for each row that a spreadsheet would show, and the separator."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a")  # the end-of-file mark of old DOS programs
    top = pl.Series(text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES])
    separator = _separator(top)
    is_framed = separator == "|" and top.str.contains(r"^\s*\|.*\|\s*$").sum() > 1
    if not is_framed and (cells := _rectangle(text, separator, top[0].count(separator))) is not None:
        return cells, separator
    lines = pl.Series(text.removesuffix("\n").split("\n"))
    if is_framed:
        return _framed_cells(lines), separator
    if '"' not in text:
        return lines.str.split(separator), separator
    dialect = _dialect(lines, separator)
    return _cells(_rows(lines, dialect), dialect), separator


def _rectangle(text: str, separator: str, separators: int) -> pl.Series | None:
    """A file that is one table of soundly quoted lines, as large exports are, goes to polars' faster reader."""
    stop = _Dialect(separator, _DOUBLED).stop
    cell = rf'(?:"(?:[^"\n]|"")*"|[^{stop}"\n]*)'
    if (
        not 0 < separators < 100
        or not separator.isascii()
        or "\0" in text
        or ("\\" in text and '\\"' in text)
    ):
        return None
    data = text.encode()
    row = rf"^(?:{cell}{stop}){{{separators}}}{cell}$"
    lines = pl.scan_csv(data, has_header=False, separator="\0", quote_char=None, schema={"line": pl.String})
    if not lines.select(pl.col("line").fill_null("").str.contains(row).all()).collect().item():
        return None
    columns = pl.read_csv(data, has_header=False, separator=separator, infer_schema=False)
    del data, lines  # a copy of the whole file
    return from_columns("", columns).cells


def _separator(lines: pl.Series) -> str:
    """The one that cuts the most lines into the same number of cells, as it does a line without digits."""
    if hint := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        return hint[1]
    bare = re.sub(rf"(?<![^{_SEPARATORS}\n]){_DOUBLED}(?![^{_SEPARATORS}\n])", "x", "\n".join(lines)).split(
        "\n"
    )

    def evenness(separator: str) -> tuple[bool, int, int]:
        counts = Counter(line.count(separator) for line in bare if separator in line)
        if not counts:
            return False, 0, separator == ","  # a single column
        width, frequency = max(counts.items(), key=lambda pair: pair[0] * pair[1])
        # Decimal commas also recur evenly, but not in the header.
        in_header = any(line.count(separator) >= width / 2 and not re.search(r"\d,\d", line) for line in bare)
        return in_header, frequency * width, frequency

    return max(_SEPARATORS, key=evenness)


def _dialect(lines: pl.Series, separator: str) -> _Dialect:
    """Backslashes escape quotes only in a file that makes more sense that way."""
    doubtful = lines.filter(lines.str.contains('\\"', literal=True))
    dialects = [_Dialect(separator, _DOUBLED), _Dialect(separator, _BACKSLASHED)]
    return max(dialects, key=lambda dialect: doubtful.str.contains(dialect.sound_row).sum())


def _rows(lines: pl.Series, dialect: _Dialect) -> pl.Series:
    """Join the lines of cells that hold line breaks."""
    if lines.str.contains(dialect.sound_row).all():
        return lines
    # Spelled so that at each cell, a properly quoted reading is tried before a plain one.
    quoted = f"(?:{dialect.quoted}{dialect.stop})*"
    row = f"{quoted}(?:[^{dialect.stop}\\n]*{dialect.stop}{quoted})*?{dialect.cell}\\n"
    rows = (lines.str.join("\n") + "\n").str.extract_all(row)[0].str.strip_suffix("\n")
    # Two stray quotes also look like a cell with line breaks, but each of its lines is a row of data.
    sound = lines.filter(lines.str.contains(dialect.sound_row))
    widths = sound.str.replace_all(dialect.quoted, "").str.count_matches(dialect.stop)
    usual = max(widths.filter(widths > 0).mode().to_list(), default=1)
    parts = pl.col("row").str.split("\n")
    line = pl.element()
    is_rows = parts.list.eval(
        (line.str.count_matches(dialect.stop) >= usual) & line.str.contains(r"\d")
    ).list.all()
    frame: pl.DataFrame = rows.to_frame("row")
    return frame.select(pl.when(is_rows).then(parts).otherwise(pl.concat_list("row")).explode()).to_series()


def _cells(rows: pl.Series, dialect: _Dialect) -> pl.Series:
    cell = pl.element().str.strip_suffix(dialect.separator)
    inner = cell.str.strip_chars(" ").str.strip_prefix('"').str.strip_suffix('"')
    if dialect.quoted == _BACKSLASHED:
        inner = inner.str.replace_all(r'\\(["\\])', "$1")
    else:
        inner = inner.str.replace_all('""', '"', literal=True)
    unquoted = pl.when(cell.str.contains(f"^{dialect.quoted}$")).then(inner).otherwise(cell)
    cells = (
        (pl.col("row") + dialect.separator).str.extract_all(dialect.cell + dialect.stop).list.eval(unquoted)
    )
    frame = rows.rename("row").to_frame().with_row_index().lazy()
    has_quote = pl.col("row").str.contains('"', literal=True)
    parts = [
        frame.filter(has_quote).select("index", cells),
        frame.filter(~has_quote).select("index", pl.col("row").str.split(dialect.separator)),
    ]
    return pl.concat(parts).sort("index").collect()["row"]


def _framed_cells(lines: pl.Series) -> pl.Series:
    """SAP's list format: cells padded between bars, with no quoting."""
    inner = lines.str.strip_chars().str.strip_prefix("|").str.strip_suffix("|")
    return inner.str.split("|").list.eval(pl.element().str.strip_chars())
