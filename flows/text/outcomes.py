"""What an order's statements mean for its component: whether it was renewed, and how it failed."""

from collections.abc import Mapping, Sequence

import polars as pl

from ..tabular import text
from . import names
from .grammar import Mention
from .keywords import by_keywords
from .lexicon import Term, read_file
from .work import UNSPECIFIED, vagueness


def renews_stated(
    orders: pl.DataFrame,
    mentions: Sequence[Mention],
    given: Mapping[str, Mention],
    keywords: Mapping[str, Sequence[str]],
) -> pl.Series:
    """For each order, whether renewing its `mention` renews its `stated` component. True if it lacks either."""
    pairs = orders.select("stated", "mention")
    cases = pairs.filter(orders["is_renewed"]).drop_nulls().unique()
    heads = [mentions[number].head for number in cases["mention"]]
    by_keyword = by_keywords(pl.Series([head.shown for head in heads], dtype=pl.String), keywords)
    verdicts = [
        keyword == stated or _is_whole(head, given.get(stated), is_keyword=stated in keywords)
        for stated, head, keyword in zip(cases["stated"], heads, by_keyword, strict=True)
    ]
    cases = cases.with_columns(renews=pl.Series(verdicts, dtype=pl.Boolean))
    return pairs.join(cases, on=pairs.columns, how="left", maintain_order="left")["renews"].fill_null(True)


def _is_whole(renewed: Term, component: Mention | None, is_keyword: bool) -> bool:
    """A new pump has a new seal, but a new seal is no new pump."""
    if component and renewed.meaning == component.head.meaning:
        return True
    if renewed.role == "fluid":
        return False
    if component is None or component.head.role == "learnt":  # a code such as "comp1" could be any part
        return not is_keyword
    wearing_parts = read_file("meanings")["wearing_parts"].get(component.head.meaning, [])
    return renewed.meaning in wearing_parts or (renewed.role == "part" and renewed.size > component.head.size)


def failure_modes(
    cells: pl.Series, in_cells: pl.Series, in_cause: pl.Series, in_text: pl.Series
) -> pl.Series:
    """The failure-mode column's, as read or else as written; then the more telling of the cause's and the text's."""
    written = text.mapped(cells, text.name)
    catch_alls = [cell for cell in written.drop_nulls().unique() if names.is_catch_all(cell)]
    is_own_word = in_cells.is_null() & ~written.is_in(catch_alls)
    in_cells, in_cause, in_text = (
        modes.replace(UNSPECIFIED, None) for modes in (in_cells, in_cause, in_text)
    )
    cause_says_more = _vagueness(in_cause) < _vagueness(in_text)
    modes = [
        in_cells,
        pl.when(is_own_word).then(written),
        pl.when(cause_says_more).then(in_cause),
        in_text,
        in_cause,
    ]
    return pl.select(pl.coalesce(modes)).to_series()


def _vagueness(modes: pl.Series) -> pl.Series:
    ranks = {mode: vagueness(mode) for mode in modes.drop_nulls().unique()}
    return modes.replace_strict(ranks, default=None, return_dtype=pl.Int8)
