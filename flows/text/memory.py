"""The names of earlier months, so that registers and decisions keep matching."""

from dataclasses import dataclass

import polars as pl

from .phrases import Phrase

_SCHEMA = {"phrase": pl.String, "component": pl.String}
_QUOTED = '"'  # marks a whole text among the phrases


@dataclass(frozen=True)
class Memory:
    """A new text takes the name that its phrase had. An old text keeps its name, even if it is now read otherwise."""

    by_phrase: dict[str, str]
    by_text: pl.DataFrame  # phrase, component

    @classmethod
    def from_table(cls, table: pl.DataFrame | None) -> "Memory":
        table = pl.DataFrame(schema=_SCHEMA) if table is None else table.select(*_SCHEMA)
        is_text = pl.col("phrase").str.starts_with(_QUOTED)
        return cls(dict(table.filter(~is_text).rows()), table.filter(is_text).unique("phrase"))

    def phrases(self) -> list[Phrase]:
        return list(map(Phrase.from_key, self.by_phrase))

    def names_of(self, texts: pl.Series) -> pl.Series:
        """`texts` are those of `text_keys`."""
        if self.by_text.is_empty():
            return pl.Series(dtype=pl.String).clear(len(texts))
        return texts.replace_strict(self.by_text["phrase"], self.by_text["component"], default=None)

    def to_table(self, by_phrase: dict[str, str], texts: pl.Series, components: pl.Series) -> pl.DataFrame:
        """With this month's names added."""
        phrases = pl.DataFrame(list(by_phrase.items()), schema=_SCHEMA, orient="row")
        named = pl.DataFrame({"phrase": texts, "component": components}).drop_nulls()
        return pl.concat([phrases, named, self.by_text]).unique("phrase", keep="first").sort("phrase")


def text_keys(orders: pl.DataFrame) -> pl.Series:
    """All that decides how an order is read."""
    cells = pl.col("description", "cause", "asset_kind").fill_null("")
    return orders.select(pl.concat_str(pl.lit(_QUOTED), pl.concat_str(cells, separator="|"))).to_series()
