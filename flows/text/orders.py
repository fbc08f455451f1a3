"""Orders read as a whole: each one's component, action and failure mode, from its columns and its text."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ..tabular import text
from . import names
from .classes import asset_kinds
from .grammar import RANKS, Mention, read_subject
from .keywords import by_keywords
from .naming import Phrase, name_parts, phrase_of
from .sentences import read_sentences
from .statements import read_statements
from .work import UNSPECIFIED, nature, read_work, vagueness

_TEXT_COLUMNS = ("description", "cause", "failure_mode", "component", "asset", "class")
_NAMES = {"phrase": pl.String, "component": pl.String}


@dataclass(frozen=True)
class Reading:
    orders: pl.DataFrame  # by order: component, component_source, action, renews, failure_mode
    parts: pl.DataFrame  # by component: catch_all, many
    names: pl.DataFrame  # by phrase: component. Next month's `earlier`


def read_orders(
    orders: pl.DataFrame,
    *,
    keywords: Mapping[str, Sequence[str]] | None = None,
    given_names: Iterable[str] = (),
    earlier: pl.DataFrame | None = None,
    find_parts: bool = True,
) -> Reading:
    """Every column of `orders` is optional: those of `_TEXT_COLUMNS`, `is_failure`, and `orders`, a row's weight.

    A stated component wins, then a keyword, then the part that the cause or the description names.
    A found part is spelt as in `given_names` or in the component column, and keeps its `earlier` name.
    """
    keywords = keywords or {}
    orders = _completed(orders)
    keyword = by_keywords(orders["description"], keywords) if keywords else pl.lit(None, pl.String)
    orders = orders.with_columns(keyword=keyword, asset_kind=asset_kinds(orders["asset"], orders["class"]))
    orders = orders.with_columns(stated=pl.coalesce("component", "keyword"))

    mentions: dict[Mention, int] = {}
    said = read_statements(orders, "description", mentions)
    cause = read_statements(orders, "cause", mentions)
    mode = read_statements(orders, "failure_mode", mentions)
    found = _found(list(mentions), said, cause, mode)
    is_found = orders["stated"].is_null() & found["mention"].is_not_null() & find_parts
    found = found.with_columns(orders["asset"], orders["orders"], mention=pl.when(is_found).then("mention"))

    stated = [*orders["component"].drop_nulls().unique().sort(), *keywords]
    named, memory = _named(found, list(mentions), [*stated, *given_names], earlier)
    found = found.join(named, on="mention", how="left", maintain_order="left")
    read = orders.select(
        component=pl.coalesce("stated", found["component"]),
        component_source=pl.when(pl.col("component").is_not_null())
        .then(pl.lit("column"))
        .when(pl.col("keyword").is_not_null())
        .then(pl.lit("keyword"))
        .when(is_found)
        .then(found["source"]),
        action=pl.coalesce(said["action"], cause["action"]),
    )
    renews = _renews(read["component"], said, cause, list(mentions), keywords, is_found & found["is_said"])
    modes = _modes(orders, said, cause, mode)
    read = read.with_columns(renews=renews, failure_mode=modes)
    return Reading(read, _parts(read["component"], found, stated), memory)


def fault_or_routine(texts: pl.Series) -> pl.Series:
    """For each text, "fault", "routine", or null where it does not tell."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        sentences = read_sentences(distinct["cell"].fill_null(""))
        natures = [nature(read_work(sentence.terms)) for sentence in sentences.distinct]
        return pl.Series("nature", natures, pl.String).gather(sentences.numbers).to_frame()

    return text.by_distinct(texts, parse).to_series()


def describe_names(components: pl.Series) -> pl.DataFrame:
    """For each name, from the vocabulary alone: is it a `catch_all`, and does it stand for `many` parts?"""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        cells = distinct["cell"].fill_null("").to_list()
        many = [
            names.is_trade(cell) or (mention is not None and names.is_plainly_many(mention))
            for cell, mention in zip(cells, _mentions_in(cells), strict=True)
        ]
        return pl.DataFrame({"catch_all": list(map(names.is_catch_all, cells)), "many": many})

    return text.by_distinct(components, parse)


def _completed(orders: pl.DataFrame) -> pl.DataFrame:
    defaults = {name: pl.lit(None, pl.String) for name in _TEXT_COLUMNS}
    defaults |= {"is_failure": pl.lit(True), "orders": pl.lit(1)}
    orders = orders.with_columns(**{name: value for name, value in defaults.items() if name not in orders})
    return orders.select(
        pl.col(_TEXT_COLUMNS).cast(pl.String),
        pl.col("is_failure").fill_null(False),
        pl.col("orders").cast(pl.Int64),
    )


def _mentions_in(components: Sequence[str]) -> list[Mention | None]:
    """The part that each name of a component means."""
    sentences = read_sentences(pl.Series(components, dtype=pl.String).str.replace_all("_", " "))
    parts = [read_subject(sentence, read_work(())).mention for sentence in sentences.distinct]
    return [parts[number] for number in sentences.numbers]


def _found(mentions: list[Mention], said: pl.DataFrame, *columns: pl.DataFrame) -> pl.DataFrame:
    """Of the parts that the description and the other columns name: the renewed one, or else the smallest."""
    ranked = sorted({(RANKS[each.head.role], each.head.size) for each in mentions})
    ranks = pl.Series(
        [ranked.index((RANKS[each.head.role], each.head.size)) for each in mentions], dtype=pl.Int32
    )
    heads = pl.Series([each.head.meaning for each in mentions], dtype=pl.String)
    is_learnt = pl.Series([each.head.role == "learnt" for each in mentions], dtype=pl.Boolean)

    mention = said["mention"]
    for column in columns:
        other = column["mention"]
        is_better = (ranks.gather(other) <= ranks.gather(mention)) & ~said["is_renewed"]
        is_better &= heads.gather(other) != heads.gather(mention)
        mention = other.zip_with(is_better.fill_null(False) | mention.is_null(), mention)
    is_said = (mention == said["mention"]).fill_null(False)
    source = pl.when(is_learnt.gather(mention)).then(pl.lit("learnt")).when(is_said).then(pl.lit("text"))
    return pl.select(mention=mention, is_said=is_said, source=source.otherwise(pl.lit("cause")))


def _named(
    found: pl.DataFrame, mentions: list[Mention], given: list[str], earlier: pl.DataFrame | None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each mention that is used, with its name and its phrase; and the names to remember."""
    used = dict(
        found.drop_nulls("mention").group_by("mention").agg(pl.col("orders").sum()).sort("mention").rows()
    )
    spelt: dict[Phrase, str] = {}
    if used:
        for name, mention in zip(given, _mentions_in(given), strict=True):
            if mention and not names.is_catch_all(name):
                spelt[phrase_of(mention)] = name
    remembered = {} if earlier is None else dict(earlier.select(*_NAMES).rows())
    name_of, memory = name_parts(
        Counter({mentions[number]: count for number, count in used.items()}), spelt, remembered
    )

    rows = []
    for number in used:
        mention = mentions[number]
        phrase = phrase_of(mention)
        rows.append((number, name_of[mention], phrase.head, phrase.qualifiers, phrase.place))
    words = pl.List(pl.String)
    schema = {
        "mention": pl.UInt32,
        "component": pl.String,
        "head": pl.String,
        "qualifiers": words,
        "place": words,
    }
    named = pl.DataFrame(rows, schema=schema, orient="row")
    named = named.with_columns(pl.col("qualifiers", "place").list.join("|"))
    return named, pl.DataFrame(sorted(memory.items()), schema=_NAMES, orient="row")


def _renews(
    components: pl.Series,
    said: pl.DataFrame,
    cause: pl.DataFrame,
    mentions: list[Mention],
    keywords: Mapping[str, Sequence[str]],
    is_own_part: pl.Series,
) -> pl.Series:
    """Whether the thing that was renewed is the order's component, and not a small part of it."""
    is_said = said["action"].is_not_null()
    cases = pl.DataFrame(
        {
            "component": components,
            "mention": said["mention"].zip_with(is_said, cause["mention"]),
            "is_renewed": said["is_renewed"].zip_with(is_said, cause["is_renewed"]),
        }
    )
    is_plain = is_own_part | cases["mention"].is_null()
    doubtful = cases.filter(cases["is_renewed"] & ~is_plain).drop_nulls().unique()
    stated = doubtful["component"].unique().sort().to_list()
    meant = dict(zip(stated, _mentions_in(stated), strict=True))
    heads = [mentions[number].head for number in doubtful["mention"]]
    by_keyword = (
        by_keywords(pl.Series([head.shown for head in heads], dtype=pl.String), keywords)
        if keywords
        else None
    )
    verdicts = []
    for place, (component, head) in enumerate(zip(doubtful["component"], heads, strict=True)):
        part = meant[component]
        is_keyword = by_keyword is not None and by_keyword[place] == component
        # A code such as "comp1" could be any part, and so the text is believed.
        is_code = part is None and head.role != "fluid" and component not in keywords
        verdicts.append(is_keyword or is_code or (part is not None and part.head.meaning == head.meaning))
    doubtful = doubtful.with_columns(is_same=pl.Series(verdicts, dtype=pl.Boolean))
    is_same = cases.join(doubtful, on=cases.columns, how="left", maintain_order="left")["is_same"]
    return cases["is_renewed"] & (is_plain | is_same.fill_null(False))


def _modes(orders: pl.DataFrame, said: pl.DataFrame, cause: pl.DataFrame, column: pl.DataFrame) -> pl.Series:
    def known(statements: pl.DataFrame) -> pl.Series:
        return statements["mode"].replace(UNSPECIFIED, None)

    def vague(modes: pl.Series) -> pl.Series:
        ranks = {mode: vagueness(mode) for mode in modes.drop_nulls().unique()}
        return modes.replace_strict(ranks, default=None, return_dtype=pl.Int8)

    stated = text.mapped(orders["failure_mode"], text.name)
    is_named = ~describe_names(stated)["catch_all"] & column["mode"].is_null()
    return pl.select(
        pl.when(orders["is_failure"]).then(
            pl.coalesce(
                known(column),
                pl.when(is_named).then(stated),
                pl.when(vague(known(cause)) < vague(known(said))).then(known(cause)),
                known(said),
                known(cause),
            )
        )
    ).to_series()


def _parts(components: pl.Series, found: pl.DataFrame, stated: list[str]) -> pl.DataFrame:
    """A name also stands for many where its assets' own orders tell several such parts apart."""
    orders = found.drop_nulls("component").group_by("asset", "component", "head", "qualifiers", "place")
    orders = orders.agg(pl.col("orders").sum())

    def kinds(column: str, *within: str) -> pl.Expr:
        return pl.col(column).filter(pl.col(column) != "").n_unique().over("asset", *within)

    is_vague = (pl.col("qualifiers") == "") & (kinds("qualifiers", "head") > 1)
    is_unplaced = (pl.col("place") == "") & (kinds("place", "head", "qualifiers") > 1)
    is_mixed = is_vague | is_unplaced | (kinds("place", "component") > 1)
    mixed = orders.with_columns(is_mixed=is_mixed).group_by("component")
    mixed = mixed.agg(is_mixed=2 * pl.col("orders").filter("is_mixed").sum() >= pl.col("orders").sum())

    distinct = components.drop_nulls().unique().sort()
    parts = (
        describe_names(distinct)
        .with_columns(component=distinct)
        .join(mixed, on="component", how="left", maintain_order="left")
    )
    is_usually_many = [
        bool(each and names.is_usually_many(each)) for each in _mentions_in(distinct.to_list())
    ]
    is_ours = ~distinct.is_in(stated)
    many = pl.col("many") | (
        is_ours & (pl.Series(is_usually_many, dtype=pl.Boolean) | pl.col("is_mixed").fill_null(False))
    )
    return parts.select("component", "catch_all", many=many).sort("component")
