"""What the words in a type, a status or a total mean, by the vocabulary and plant.toml."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase

import polars as pl

from ..plant.settings.sources import Source
from ..tabular import text
from .headers import vocabulary

OPEN, STARTED, FINISHED = 0, 1, 2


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


def _matches(code: str, patterns: Iterable[str]) -> bool:
    code = code.casefold()
    return any(
        code == each.casefold() or ("*" in each and fnmatchcase(code, each.casefold())) for each in patterns
    )


def classify(codes: pl.Series, source: Source) -> pl.DataFrame:
    """For each distinct `code`: its `count`, its `kind` (null if unknown), and whether plant.toml `stated` it."""
    counted = codes.rename("code").value_counts().sort("count", "code", descending=[True, False])
    stated = [
        next((kind for kind, listed in source.kinds.items() if _matches(code or "(blank)", listed)), None)
        for code in (counted["code"] if source.kinds else [])
    ]
    said = pl.lit(pl.Series(stated, dtype=pl.String)) if stated else pl.lit(None, pl.String)
    return counted.with_columns(
        kind=pl.coalesce(said, _known_kind(pl.col("code"))), stated=said.is_not_null()
    )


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
    listed, own = orders["statuses"], [each for each in text.apply(text.words, source.cancelled) if each]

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


def is_running(code: pl.Expr) -> pl.Expr:
    return text.words(code).is_in(vocabulary("orders")["events"]["running"])
