"""From each order's mention of a part to its component, and what is known of each component."""

from collections.abc import Mapping, Sequence

import polars as pl

from ..tabular import text
from . import names
from .grammar import Mention
from .naming import GivenNames, Named, name_parts

_ASSETS_OWN = "*"
_ENOUGH_ORDERS = 100_000
# A rare "top" or "rear" says where a single part leaks, and not that there are two.
_LEAST_PLACED_SHARE = 0.15


def describe_names(components: pl.Series) -> pl.DataFrame:
    """For each name that a plant chose: is it a `catch_all`, and does it plainly stand for `many` parts?"""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        cells = distinct["cell"].fill_null("").to_list()
        many = [
            names.is_trade(cell) or (mention is not None and names.is_plainly_many(mention))
            for cell, mention in zip(cells, names.mentions_in(cells), strict=True)
        ]
        return pl.DataFrame({"catch_all": list(map(names.is_catch_all, cells)), "many": many})

    return text.by_distinct(components, parse)


def name_mentions(
    orders: pl.DataFrame,
    mentions: Sequence[Mention],
    given: GivenNames,
    earlier: Mapping[str, str],
) -> tuple[pl.DataFrame, dict[str, str]]:
    """One row for each `mention` that `orders` use, with its `component`; and the names to remember."""
    used = orders.drop_nulls("mention").group_by("mention").agg(pl.col("orders").sum()).sort("mention")
    counts = {mentions[number]: count for number, count in used.rows()}
    named, memory = name_parts(counts, given, earlier)
    schema = dict.fromkeys(["component", "head", "qualifiers", "place"], pl.String) | {"is_many": pl.Boolean}
    rows = pl.DataFrame([_row(mention, named[mention]) for mention in counts], schema=schema, orient="row")
    return rows.with_columns(used["mention"]), memory


def _row(mention: Mention, named: Named) -> tuple[str, str, str, str, bool]:
    phrase = named.phrase
    qualifiers = _ASSETS_OWN if mention.is_of_asset else "|".join(phrase.qualifiers)
    is_many = names.is_usually_many(mention.head, named.part)
    return named.name, phrase.head, qualifiers, "|".join(phrase.place), is_many


def describe_parts(
    components: pl.Series, stated: list[str], orders: pl.DataFrame, named: pl.DataFrame
) -> pl.DataFrame:
    """One row for each of the distinct `components`. The log's evidence counts only for the names that we found."""
    parts = components.drop_nulls().unique().sort().to_frame("component")
    found = pl.DataFrame(schema={"component": pl.String, "catch_all": pl.Boolean, "many": pl.Boolean})
    if not named.is_empty():
        found = _found_parts(orders, named).filter(~pl.col("component").is_in(stated))
    others = parts.join(found, on="component", how="anti")
    described = pl.concat([found, others.hstack(describe_names(others["component"]))])
    return parts.join(described, on="component", maintain_order="left")


def _found_parts(orders: pl.DataFrame, named: pl.DataFrame) -> pl.DataFrame:
    """A name is also many if its assets' own orders tell several such parts apart."""
    # Numbers in place of the names, which is quicker. What a text does not say is null.
    coded = named.with_columns(pl.col(pl.String).replace("", None).rank("dense"))
    uses = _sample(orders.select("asset", "mention", "orders").drop_nulls("mention")).join(
        coded, on="mention"
    )

    def has_several(column: str, *within: str) -> pl.Expr:
        """On this order's asset."""
        return (pl.col(column).min() != pl.col(column).max()).over("asset", *within).fill_null(False)

    is_unqualified = pl.col("qualifiers").is_null() & has_several("qualifiers", "head")
    is_unplaced = pl.col("place").is_null() & has_several("place", "head", "qualifiers")
    placed_share = (pl.col("orders") * pl.col("place").is_not_null()).sum() / pl.col("orders").sum()
    has_places = placed_share.over("head", "qualifiers") >= _LEAST_PLACED_SHARE
    is_mixed = is_unqualified | (has_places & (is_unplaced | has_several("place", "component")))
    uses = uses.with_columns(is_many=pl.col("is_many") | is_mixed)
    is_mostly_many = 2 * (pl.col("orders") * pl.col("is_many")).sum() >= pl.col("orders").sum()
    evidence = uses.group_by("component").agg(pl.col("mention").first(), many=is_mostly_many)
    evidence = evidence.drop("component").join(named, on="mention").select("component", "many")
    usual = named.group_by("component").agg(many=pl.col("is_many").any())
    parts = pl.concat([evidence, usual]).unique("component", keep="first")
    return parts.select("component", catch_all=pl.lit(False), many="many")


def _sample(uses: pl.DataFrame) -> pl.DataFrame:
    """Of a large log, all the orders of every nth asset."""
    step = len(uses) // _ENOUGH_ORDERS + 1
    assets = uses["asset"].unique().sort().gather_every(step)
    return uses.filter(pl.col("asset").is_in(assets.implode(), nulls_equal=True))
