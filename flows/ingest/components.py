"""Components named only in an order's text."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from ..tabular import text
from .vocabulary import vocabulary

_PROPOSALS = 20
_LEAST_ORDERS = 3


def by_keywords(descriptions: pl.Series, keywords: Mapping[str, Sequence[str]]) -> pl.Series:
    """The first component in `keywords` that has a keyword in the text, as whole words or their plural."""
    patterns = {
        name.strip(): "|".join(filter(None, map(_pattern, listed))) for name, listed in keywords.items()
    }

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        found = [
            pl.when(pl.col("words").str.contains(pattern)).then(pl.lit(name))
            for name, pattern in patterns.items()
            if pattern
        ]
        words = distinct.select(words=text.words(pl.col("cell")))
        return words.with_columns(component=pl.coalesce(*found, pl.lit(None, pl.String))).select("component")

    return text.by_distinct(descriptions, parse).to_series()


def _pattern(keyword: str) -> str:
    """A `*` stands for any letters, so that `*lager` finds Lüfterlager."""
    parts = text.apply(text.words, keyword.split("*"))
    return r"(?:^| )" + r"\S*".join(map(re.escape, parts)) + r"(?:e?s)?(?: |$)" if any(parts) else ""


def propose(descriptions: pl.Series) -> list[tuple[str, int]]:
    """The most frequent words that could be components, with the number of orders that use each."""
    word = pl.col("word")
    used = (
        descriptions.to_frame("text")
        .select(word=text.words(pl.col("text")).str.split(" "))
        .with_row_index()
        .explode("word")
        .filter(word.str.contains(r"^\p{L}{3,}$"), ~word.is_in(vocabulary("text")["not_components"]))
    )
    singular = word.str.strip_suffix("s")
    used = used.with_columns(
        word=pl.when(singular.is_in(word.implode())).then(singular).otherwise(word)
    ).unique()
    counts = used["word"].value_counts().filter(pl.col("count") >= _LEAST_ORDERS)
    return [
        (word, count)
        for word, count in counts.sort("count", "word", descending=[True, False]).head(_PROPOSALS).rows()
    ]
