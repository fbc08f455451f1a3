"""Cleaning and comparing columns of text."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

import polars as pl

_Parsed = TypeVar("_Parsed")
_MOST_REMEMBERED_CELLS = 3000
_WORD = re.compile(r"[^\W_]+")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})| #\d+$")
# What exports write for nothing. Only columns of dates and numbers treat these as blank.
_NOTHING = ["-", "--", "---", "–", "—", "?", "n/a", "na", "n.a.", "nan", "nat", "null", "none", "nil", "\\n"]
ERROR_CELL = r"(?i)^#(n/a|nv|n/d|ref!|value!|name\?|div/0!|num!|null!|bezug!|wert!|¡?valor!|¡ref!)$"
_YES = [
    "x",
    "v",
    "y",
    "yes",
    "true",
    "1",
    "ya",
    "j",
    "ja",
    "wahr",
    "s",
    "si",
    "sim",
    "verdadero",
    "verdadeiro",
]
_NO = ["n", "no", "false", "0", "tidak", "nein", "falsch", "nao", "falso"]


def clean(text: pl.Expr) -> pl.Expr:
    """Without invisible characters and outer spaces, accents composed; null where nothing is left."""
    text = text.str.replace_all(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff]", "")
    text = text.str.normalize("NFC").str.strip_chars()
    return pl.when(text != "").then(text)


def name(text: pl.Expr) -> pl.Expr:
    """A name or id as it is shown: on one line, and a whole number without a spreadsheet's `.0`."""
    text = clean(text).str.replace_all(r"\s+", " ").str.replace(r"^(\d+)[.,]0+$", "$1")
    is_nothing = text.str.contains(r"(?i)^([-–—]+|n/a|nan|nil|null|\\n)$") | text.str.contains(ERROR_CELL)
    return pl.when(~is_nothing).then(text)


def name_key(text: pl.Expr) -> pl.Expr:
    """Equal for spellings of one name: case, spaces, width, leading zeros and a last full stop aside."""
    text = text.str.normalize("NFKC").str.to_lowercase()
    # A space between digits stays: "Pump 1 1" is not "Pump 11".
    text = text.str.replace_all(r"(\d)\s+(\d)", "$1\x1f$2").str.replace_all(r"\s+", "")
    return text.str.replace(r"^0+(\d+)$", "$1").str.replace(r"(.)\.$", "$1")


def words(text: pl.Expr) -> pl.Expr:
    """Lower-case words without accents, one space between them."""
    text = text.str.normalize("NFKD").str.replace_all(r"\p{Mn}", "").str.to_lowercase()
    return text.str.replace_all("ß", "ss").str.replace_all(r"[^\p{L}\p{N}]+", " ").str.strip_chars()


def value(text: pl.Expr) -> pl.Expr:
    """A date or number ready to parse: lower case, plain digits and spaces, null where it says nothing."""
    text = clean(text).str.normalize("NFKC").str.to_lowercase().str.strip_chars_start("'")
    return pl.when(~text.is_in(_NOTHING)).then(text)


def flag(text: pl.Expr) -> pl.Expr:
    """True or false for the ways of saying yes and no; null for anything else."""
    answers = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
    return words(name(text).str.replace("^[√✓✔☑]$", "x")).replace_strict(
        answers, default=None, return_dtype=pl.Boolean
    )


def apply(function: Callable[[pl.Expr], pl.Expr], texts: list[str]) -> list[str]:
    """One of the functions above on a few plain strings."""
    frame = pl.DataFrame({"text": texts}, schema={"text": pl.String})
    return [text or "" for text in frame.select(function(pl.col("text"))).to_series()]


def by_distinct(cells: pl.Series, parse: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """Parse each distinct cell once. `parse` maps a frame with the column `cell` to one of as many rows."""
    if cells.null_count() == len(cells):
        parsed = parse(pl.DataFrame({"cell": [None]}, schema={"cell": pl.String}))
        return pl.DataFrame([column.new_from_index(0, len(cells)) for column in parsed])
    # A dictionary of its own numbers the distinct cells from 0, in one pass; a null comes after them.
    coded = cells.cast(pl.String).cast(pl.Categorical(pl.Categories.random()))
    codes = coded.to_physical()
    distinct = coded.gather(codes.arg_unique()).drop_nulls()
    distinct = distinct.gather(distinct.to_physical().arg_sort()).cast(pl.String)
    parsed = parse(distinct.extend_constant(None, 1).to_frame("cell"))
    return parsed[codes.fill_null(len(distinct))]


def remembering(parse: Callable[[pl.Series], _Parsed]) -> Callable[[pl.Series], _Parsed]:
    """Choosing the columns parses the same short sample many times, and each parse has a fixed cost."""

    @lru_cache(maxsize=64)
    def parse_cells(cells: tuple[str | None, ...]) -> _Parsed:
        return parse(pl.Series(cells, dtype=pl.String))

    @wraps(parse)
    def parse_column(cells: pl.Series) -> _Parsed:
        return parse_cells(tuple(cells.to_list())) if len(cells) <= _MOST_REMEMBERED_CELLS else parse(cells)

    return parse_column


def mapped(cells: pl.Series, function: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """An expression on a column that repeats its values."""
    return by_distinct(cells, lambda distinct: distinct.select(function(pl.col("cell")))).to_series()


def header_words(header: str) -> list[str]:
    """As `words`, for one header, with camelCase taken apart and without the mark of a repeated header."""
    header = _WORD_BREAK.sub(" ", header)
    if not header.isascii():
        header = "".join(
            each for each in unicodedata.normalize("NFKD", header) if not unicodedata.combining(each)
        )
    return _WORD.findall(header.casefold())


def is_unspaced(word: str) -> bool:
    """Whether it is in a script that joins its words, as Chinese, Japanese, Korean and Thai do."""
    return not word.isascii() and bool(
        re.search("[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff\uac00-\ud7af]", word)
    )
