"""What the words in a type, a status or a total mean, by the vocabulary and plant.toml."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase

import polars as pl

from ..plant.settings import Source
from ..tabular import text
from .headers import vocabulary

OPEN, STARTED, FINISHED = 0, 1, 2


def _has(words: pl.Expr, phrases: Iterable[str]) -> pl.Expr:
    return words.str.contains(rf"\b({'|'.join(map(re.escape, phrases))})\b")


def _known_kind(cell: pl.Expr) -> pl.Expr:
    orders = vocabulary("orders")
    words = text.words(cell)
    says = {kind: _has(words, phrases) for kind, phrases in orders["words"].items()}
    # "No programado" is a failure as a phrase; any other negation leaves the type unknown.
    negated_phrases = [each for each in orders["words"]["failure"] if each.split()[0] in orders["negations"]]
    codes = {code: kind for kind, listed in orders["codes"].items() for code in listed}
    by_code = words.str.extract(r"^(\S+)").replace_strict(codes, default=None)
    is_planned_repair = says["service"] & ~_has(
        words, ["corrective", "correctivo", "correctiva", "corretiva"]
    )
    return (
        pl.when(_has(words, negated_phrases))
        .then(pl.lit("failure"))
        .when(_has(words, orders["negations"]) | (says["failure"] & is_planned_repair))
        .then(None)
        .otherwise(pl.coalesce(*(pl.when(test).then(pl.lit(kind)) for kind, test in says.items()), by_code))
    )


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


def tells_kind(cells: pl.Series) -> pl.Series:
    words = vocabulary("orders")["telling"]["words"]
    return text.mapped(cells, lambda cell: _has(text.words(cell), words) & (cell.str.len_chars() < 32))


def tells_status(cells: pl.Series) -> pl.Series:
    statuses = vocabulary("orders")["statuses"]
    telling = [
        word
        for listed in statuses.values()
        for word in listed
        if word not in ("repaired", "planned", "scrap")
    ]
    return text.mapped(cells, lambda cell: text.words(cell).is_in(telling))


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


def is_running(code: pl.Expr) -> pl.Expr:
    return text.words(code).is_in(vocabulary("orders")["events"]["running"])
