"""The user's own keywords for components."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from ..tabular import text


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
