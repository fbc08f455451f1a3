"""What the words in a type, a status or a total mean, by the vocabulary and plant.toml."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase

import polars as pl

from ...plant.settings.sources import Source
from ...tabular import text
from . import vocabulary

NO_SETTINGS = Source()
OPEN = 0
STARTED = 1
FINISHED = 2
BLANK = "(blank)"  # how plant.toml names an empty type


def _has(words: pl.Expr, phrases: Iterable[str]) -> pl.Expr:
    return words.str.contains(rf"\b({'|'.join(map(re.escape, phrases))})s?\b")


def _known_kind(cell: pl.Expr) -> pl.Expr:
    orders = vocabulary("orders")
    words = text.words(cell)
    says = {kind: _has(words, phrases) for kind, phrases in orders["words"].items()}
    codes = {code: kind for kind, listed in orders["codes"].items() for code in listed}
    by_code = words.str.extract(r"^(\S+)").replace_strict(codes, default=None)
    by_phrase = (
        pl.when(_has(words, listed)).then(pl.lit(kind)) for kind, listed in orders["phrases"].items()
    )
    by_word = (pl.when(test).then(pl.lit(kind)) for kind, test in says.items())
    # "No fault found" and "planned repair" could be anything.
    is_clear = ~_has(words, orders["negations"]) & ~(says["failure"] & says["service"])
    return pl.coalesce(*by_phrase, pl.when(is_clear).then(pl.coalesce(*by_word, by_code)))


def classify(codes: pl.Series, source: Source, is_dated: bool = True) -> pl.DataFrame:
    """For each distinct `code`: its `count`, its `kind` (null if unknown), and whether plant.toml `stated` it."""
    counted = codes.rename("code").value_counts().sort("count", "code", descending=[True, False])
    code = pl.col("code")
    stated = pl.lit(None, pl.String)
    if source.kinds:
        stated = pl.lit(pl.Series([_stated_kind(each, source) for each in counted["code"]], dtype=pl.String))
        stated = stated.replace("suspension", "other" if is_dated else "running")
    known = _known_kind(code)
    if not is_dated:
        is_running = text.words(code).is_in(vocabulary("orders")["events"]["running"])
        known = (
            pl.when(is_running)
            .then(pl.lit("running"))
            .when(code.is_null())
            .then(pl.lit("failure"))
            .otherwise(known)
        )
    return counted.with_columns(kind=pl.coalesce(stated, known), stated=stated.is_not_null())


def _stated_kind(code: str | None, source: Source) -> str | None:
    """A code that is listed in full wins over a pattern. Of patterns, the first that matches counts."""
    folded = (code or BLANK).casefold()
    listed = [(kind, each.casefold()) for kind, patterns in source.kinds.items() for each in patterns]
    in_full = (kind for kind, each in listed if each == folded)
    by_pattern = (kind for kind, each in listed if "*" in each and fnmatchcase(folded, each))
    return next(in_full, None) or next(by_pattern, None)


def kind_by_words(texts: pl.Series, source: Source) -> pl.Series:
    """The first kind in `kind_words` that has a word in the text; null where none has."""
    patterns = {
        kind: "|".join(_word_pattern(word) for word in text.apply(text.words, listed) if word)
        for kind, listed in source.kind_words.items()
    }

    def kind_of(cell: pl.Expr) -> pl.Expr:
        found = [
            pl.when(text.words(cell).str.contains(pattern)).then(pl.lit(kind))
            for kind, pattern in patterns.items()
            if pattern
        ]
        return pl.coalesce(*found, pl.when(cell.is_null()).then(cell))

    return text.mapped(texts, kind_of)


def _word_pattern(word: str) -> str:
    return re.escape(word) if text.is_unspaced(word) else rf"(?:^| ){re.escape(word)}(?: |$)"


def share_known(cells: pl.Series, source: Source) -> float:
    known = classify(text.mapped(cells, text.name), source).drop_nulls("kind")
    return float(known["count"].sum()) / max(len(cells), 1)


def holds_kinds(cells: pl.Series, source: Source) -> bool:
    """Whether a column looks like types, of which some are not failures."""
    telling = vocabulary("orders")["telling"]["words"]
    tells = text.mapped(cells, lambda cell: _has(text.words(cell), telling) & ~cell.str.contains(r"\d:\d\d"))
    return tells.any() and (cells.str.len_chars() < 40).all() and share_known(cells, source) >= 0.4


def holds_statuses(cells: pl.Series) -> bool:
    listed = vocabulary("orders")["statuses"].values()
    telling = [
        word for words in listed for word in words if word not in ("repaired", "planned", "scrap", "ok")
    ]
    return text.mapped(cells, lambda cell: text.words(cell).is_in(telling)).sum() > 0.6 * len(cells)


def share_of_statuses(cells: pl.Series, source: Source) -> float:
    known = statuses(cells, source)
    return float((known["cancelled"] | known["progress"].is_not_null()).sum()) / max(len(cells), 1)


def statuses(cells: pl.Series, source: Source) -> pl.DataFrame:
    """Columns `cancelled`, and `progress`: OPEN, STARTED, FINISHED, or null where the status does not say."""
    orders = vocabulary("orders")
    listed = orders["statuses"]
    own = [each for each in text.apply(text.words, source.cancelled) if each]

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        words = text.words(pl.col("cell"))
        is_negated = _has(words, orders["negations"])
        stated = _has(words, own) if own else pl.lit(False)
        return distinct.select(
            cancelled=(_has(words, listed["cancelled"]) & ~is_negated) | stated,
            progress=pl.when(_has(words, listed["finished"]) & ~is_negated)
            .then(FINISHED)
            .when(_has(words, listed["started"]) & ~is_negated)
            .then(STARTED)
            .when(_has(words, listed["open"] + listed["finished"] + listed["started"]))
            .then(OPEN),
        )

    return text.by_distinct(cells, parse)


def is_total(first_cell: pl.Expr) -> pl.Expr:
    totals = "|".join(vocabulary("orders")["totals"])
    return first_cell.str.contains(r"^\s*(\*+\s*$|#)") | text.words(first_cell).str.contains(
        rf"^({totals})\b|\btotal$"
    )


def says_no_failure(text_cell: pl.Expr) -> pl.Expr:
    """Such as "no breakdown" or "nil"."""
    words = text.words(text.name(text_cell))
    is_denial = _has(words, vocabulary("orders")["negations"]) & (words.str.count_matches(" ") < 3)
    return words.is_null() | (is_denial & _has(words, vocabulary("orders")["words"]["failure"]))


def stated_work(code: pl.Expr) -> pl.Expr:
    """ "overhaul" where a type says so. A bare "Revision" is one in German, but a check in Spanish and French."""
    is_overhaul = _has(text.words(code), vocabulary("orders")["work"]["overhaul"]) | (code == "Revision")
    return pl.when(is_overhaul).then(pl.lit("overhaul"))
