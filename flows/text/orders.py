"""Orders read as a whole: each one's component, action and failure mode, from its columns and its text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ..tabular import text
from . import names
from .classes import asset_kinds
from .components import describe_parts, name_mentions
from .compounds import RANKS
from .grammar import Mention
from .keywords import by_keywords
from .learning import KnownWords
from .lexicon import fold
from .memory import Memory, text_keys
from .naming import GivenNames
from .outcomes import failure_modes, renews_stated
from .phrases import phrase_of
from .sentences import read_sentences
from .statements import read_statements
from .work import nature, read_work

_TEXT_COLUMNS = ("description", "cause", "failure_mode", "component", "asset", "class")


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
    orders = _completed(orders, keywords)
    stated = [*orders["component"].drop_nulls().unique().sort(), *keywords]
    given = _meanings([*stated, *given_names]) if _has_texts(orders) else {}
    memory = Memory.from_table(earlier)
    known = _known_words(given.values(), memory, orders["asset"])

    numbered: dict[Mention, int] = {}
    said = read_statements(orders, "description", numbered, known)
    cause = read_statements(orders, "cause", numbered, known)
    mode = read_statements(orders, "failure_mode", {}, known)
    mentions = list(numbered)
    orders = orders.hstack(_combined(mentions, said, cause))
    renews = orders["is_renewed"] & renews_stated(orders, mentions, given, keywords)
    modes = failure_modes(orders["failure_mode"], mode["mode"], cause["mode"], said["mode"])

    is_open = orders["stated"].is_null() & find_parts
    orders = orders.with_columns(mention=pl.when(is_open).then("mention"))
    own_names = GivenNames.of(given, stated, ours=memory.by_phrase.values())
    named, by_phrase = name_mentions(orders, mentions, own_names, memory.by_phrase)
    found = orders.select("mention").join(named, on="mention", how="left", maintain_order="left")["component"]
    texts = text_keys(orders)
    kept = pl.when(is_open & ~found.is_in(list(own_names.by_phrase.values())).fill_null(False))
    orders = orders.with_columns(found=pl.coalesce(kept.then(memory.names_of(texts)), found))

    read = orders.select(
        component=pl.coalesce("stated", "found"),
        component_source=pl.coalesce(
            pl.when(pl.col("component").is_not_null()).then(pl.lit("column")),
            pl.when(pl.col("stated").is_not_null()).then(pl.lit("keyword")),
            pl.when(pl.col("found").is_not_null()).then("source"),
        ),
        action="action",
        renews=renews,
        failure_mode=pl.when("is_failure").then(modes),
    )
    parts = describe_parts(read["component"], stated, orders, named)
    return Reading(read, parts, memory.to_table(by_phrase, texts, orders["found"]))


def fault_or_routine(texts: pl.Series) -> pl.Series:
    """For each text, "fault", "routine", or null where it does not tell."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        sentences = read_sentences(distinct["cell"].fill_null(""))
        natures = [nature(read_work(sentence.terms)) for sentence in sentences.distinct]
        return pl.Series("nature", natures, pl.String).gather(sentences.numbers).to_frame()

    return text.by_distinct(texts, parse).to_series()


def _completed(orders: pl.DataFrame, keywords: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    """With every column, the `stated` component, and the `asset_kind`."""
    defaults = {name: pl.lit(None, pl.String) for name in _TEXT_COLUMNS}
    defaults |= {"is_failure": pl.lit(True), "orders": pl.lit(1)}
    orders = orders.with_columns(**{name: value for name, value in defaults.items() if name not in orders})
    orders = orders.select(
        pl.col(_TEXT_COLUMNS).cast(pl.String),
        pl.col("is_failure").fill_null(False),
        pl.col("orders").cast(pl.Int64),
    )
    nothing = pl.lit(None, pl.String)
    return orders.with_columns(
        stated=pl.coalesce(
            "component", by_keywords(orders["description"], keywords) if keywords else nothing
        ),
        asset_kind=asset_kinds(orders["asset"], orders["class"]) if _has_texts(orders) else nothing,
    )


def _has_texts(orders: pl.DataFrame) -> bool:
    return orders["description"].is_not_null().any() or orders["cause"].is_not_null().any()


def _meanings(components: list[str]) -> dict[str, Mention]:
    """The user's names that name a part, each with what it means."""
    meant = zip(components, names.mentions_in(components), strict=True)
    return {name: mention for name, mention in meant if mention and not names.is_catch_all(name)}


def _known_words(given: Iterable[Mention], memory: Memory, assets: pl.Series) -> KnownWords:
    phrases = [*map(phrase_of, given), *memory.phrases()]
    qualifiers = {word for phrase in phrases for word in phrase.qualifiers}
    asset_words = assets.unique().str.extract_all(r"\p{L}{3,}").explode().drop_nulls().unique()
    return KnownWords({phrase.head for phrase in phrases}, qualifiers, set(map(fold, asset_words)))


def _combined(mentions: list[Mention], said: pl.DataFrame, cause: pl.DataFrame) -> pl.DataFrame:
    """One statement from the description's and the cause's. Its part is the renewed one, or else the smaller."""
    heads = pl.DataFrame(
        [(RANKS[each.head.role], each.head.size, each.head.meaning, each.head.role) for each in mentions],
        schema={"rank": pl.Int8, "size": pl.Int8, "meaning": pl.String, "role": pl.String},
        orient="row",
    )
    ranks = heads.select(pl.struct("rank", "size").rank("dense")).to_series()
    meanings = heads["meaning"].rank("dense")
    in_text, in_cause = said["mention"], cause["mention"]
    is_cause = (ranks.gather(in_cause) <= ranks.gather(in_text)) & ~said["is_renewed"]
    is_cause &= meanings.gather(in_cause) != meanings.gather(in_text)
    is_cause = is_cause.fill_null(False) | in_text.is_null()
    mention = in_cause.zip_with(is_cause, in_text)
    is_learnt = (heads["role"] == "learnt").gather(mention)
    source = (
        pl.when(is_learnt)
        .then(pl.lit("learnt"))
        .when(is_cause)
        .then(pl.lit("cause"))
        .otherwise(pl.lit("text"))
    )
    return pl.select(
        mention=mention,
        source=source,
        action=pl.coalesce(said["action"], cause["action"]),
        is_renewed=said["is_renewed"] | (said["action"].is_null() & cause["is_renewed"]),
    )
