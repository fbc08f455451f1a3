"""Orders read as a whole: each one's component, action and failure mode, from its columns and its text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from ..tabular import text
from . import names
from .classes import asset_kinds
from .components import describe_parts, name_mentions
from .grammar import RANKS, Mention
from .keywords import by_keywords
from .learning import KnownWords
from .naming import learnt_words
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
    has_texts = orders["description"].is_not_null().any() or orders["cause"].is_not_null().any()
    asset_kind = asset_kinds(orders["asset"], orders["class"]) if has_texts else pl.lit(None, pl.String)
    orders = orders.with_columns(keyword=keyword, asset_kind=asset_kind)
    orders = orders.with_columns(stated=pl.coalesce("component", "keyword"))

    stated = [*orders["component"].drop_nulls().unique().sort(), *keywords]
    given = _given([*stated, *given_names]) if has_texts else {}
    remembered = {} if earlier is None else dict(earlier.select(*_NAMES).rows())
    known = _known_words(given.values(), remembered)

    numbered: dict[Mention, int] = {}
    said = read_statements(orders, "description", numbered, known)
    cause = read_statements(orders, "cause", numbered, known)
    mode = read_statements(orders, "failure_mode", numbered, KnownWords(set(), set()))
    mentions = list(numbered)
    found = _found(mentions, said, cause)
    is_found = orders["stated"].is_null() & found["mention"].is_not_null() & find_parts
    found = found.with_columns(orders["asset"], orders["orders"], mention=pl.when(is_found).then("mention"))

    named, memory = name_mentions(found, mentions, given, remembered)
    found = found.join(named.select("mention", "component"), on="mention", how="left", maintain_order="left")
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
    renews = _renews(
        read["component"],
        said,
        cause,
        mentions,
        given,
        keywords,
        is_found & (found["is_said"] | said["action"].is_null()),
    )
    modes = _modes(orders, said, cause, mode)
    read = read.with_columns(renews=renews, failure_mode=modes)
    parts = describe_parts(orders["stated"], found, named)
    return Reading(read, parts, pl.DataFrame(sorted(memory.items()), schema=_NAMES, orient="row"))


def fault_or_routine(texts: pl.Series) -> pl.Series:
    """For each text, "fault", "routine", or null where it does not tell."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        sentences = read_sentences(distinct["cell"].fill_null(""))
        natures = [nature(read_work(sentence.terms)) for sentence in sentences.distinct]
        return pl.Series("nature", natures, pl.String).gather(sentences.numbers).to_frame()

    return text.by_distinct(texts, parse).to_series()


def _completed(orders: pl.DataFrame) -> pl.DataFrame:
    defaults = {name: pl.lit(None, pl.String) for name in _TEXT_COLUMNS}
    defaults |= {"is_failure": pl.lit(True), "orders": pl.lit(1)}
    orders = orders.with_columns(**{name: value for name, value in defaults.items() if name not in orders})
    return orders.select(
        pl.col(_TEXT_COLUMNS).cast(pl.String),
        pl.col("is_failure").fill_null(False),
        pl.col("orders").cast(pl.Int64),
    )


def _given(components: list[str]) -> dict[str, Mention]:
    """The user's names that name a part, each with what it means."""
    meant = zip(components, names.mentions_in(components), strict=True)
    return {name: mention for name, mention in meant if mention and not names.is_catch_all(name)}


def _known_words(given: Iterable[Mention], earlier: Iterable[str]) -> KnownWords:
    known = KnownWords(*learnt_words(earlier))
    for mention in given:
        known.parts.add(mention.head.meaning)
        known.qualifiers.update(term.meaning for term in (*mention.before, *mention.after))
    return known


def _found(mentions: list[Mention], said: pl.DataFrame, cause: pl.DataFrame) -> pl.DataFrame:
    """Of the parts that the description and the cause name: the renewed one, or else the smaller."""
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
    return pl.select(mention=mention, is_said=~is_cause, source=source)


def _renews(
    components: pl.Series,
    said: pl.DataFrame,
    cause: pl.DataFrame,
    mentions: list[Mention],
    given: Mapping[str, Mention],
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
    heads = [mentions[number].head for number in doubtful["mention"]]
    by_keyword = (
        by_keywords(pl.Series([head.shown for head in heads], dtype=pl.String), keywords)
        if keywords
        else None
    )
    verdicts = []
    for place, (component, head) in enumerate(zip(doubtful["component"], heads, strict=True)):
        part = given.get(component)
        is_keyword = by_keyword is not None and by_keyword[place] == component
        # A code such as "comp1" could be any part, and so the text is believed.
        is_code = (
            (part is None or part.head.role == "learnt")
            and head.role != "fluid"
            and component not in keywords
        )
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
    catch_alls = [cell for cell in stated.drop_nulls().unique() if names.is_catch_all(cell)]
    is_named = ~stated.is_in(catch_alls) & column["mode"].is_null()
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
