"""One column of texts, read once for each distinct text: the part, the action and the failure mode."""

from functools import cache

import polars as pl

from .grammar import Mention, Subject, read_subject
from .learning import KnownWords, learn
from .lexicon import Term, read_file
from .sentences import Sentence, read_sentences
from .work import Work, read_work

_SCHEMA = {"mention": pl.UInt32, "is_renewed": pl.Boolean, "action": pl.String, "mode": pl.String}
_UNKNOWN = Term("unknown", "", "")
_FILLER = Term("filler", "", "")

_Row = tuple[int | None, bool, str | None, str | None]


def read_statements(
    orders: pl.DataFrame, column: str, mentions: dict[Mention, int], known: KnownWords
) -> pl.DataFrame:
    """One row for each order. A mention is given by its number in `mentions`, to which new ones are added."""
    if orders[column].null_count() == len(orders):
        return (
            pl.DataFrame(schema=_SCHEMA)
            .clear(len(orders))
            .with_columns(pl.col("is_renewed").fill_null(False))
        )
    cells = orders[column].fill_null("").cast(pl.Categorical(pl.Categories.random())).to_physical()
    firsts = cells.arg_unique()
    firsts = firsts.gather(cells.gather(firsts).arg_sort())
    sentences = read_sentences(orders[column].gather(firsts).fill_null(""))
    orders = orders.select("is_failure", "orders", "asset_kind", sentence=sentences.numbers.gather(cells))
    orders = _with_named_kinds(orders, sentences.distinct)

    failures = (pl.col("orders") * pl.col("is_failure")).sum()
    cases = orders.group_by("sentence", "asset_kind", maintain_order=True).agg(failures=failures)
    spoken = [sentences.distinct[number] for number in cases["sentence"].to_list()]
    kinds = cases["asset_kind"].to_list()
    learnt = learn(spoken, cases["failures"].to_list(), kinds, known, may_lack_parts=column != "description")

    plain = _Plain(learnt).__getitem__
    read: dict[tuple[Sentence, str | None], _Row] = {}
    rows = []
    for sentence, kind in zip(spoken, kinds, strict=True):
        case = (Sentence(tuple(map(plain, sentence.terms)), sentence.language, sentence.order), kind)
        if (row := read.get(case)) is None:
            work = read_work(case[0].terms)
            row = read[case] = _row(read_subject(case[0], work, kind), work, mentions)
        rows.append(row)
    cases = cases.hstack(pl.DataFrame(rows, schema=_SCHEMA, orient="row"))
    keys = ["sentence", "asset_kind"]
    return orders.join(cases, on=keys, how="left", nulls_equal=True, maintain_order="left").select(*_SCHEMA)


def _with_named_kinds(orders: pl.DataFrame, sentences: list[Sentence]) -> pl.DataFrame:
    """The asset's kind matters only where the text names it. Elsewhere, one reading serves all assets."""
    kinds = set(orders["asset_kind"].drop_nulls().unique())
    if not kinds:
        return orders
    pairs = [
        (number, term.meaning)
        for number, sentence in enumerate(sentences)
        for term in sentence.terms
        if term.meaning in kinds
    ]
    named = pl.DataFrame(
        pairs, schema={"sentence": pl.UInt32, "asset_kind": pl.String}, orient="row"
    ).unique()
    named = named.with_columns(named=pl.col("asset_kind"))
    orders = orders.join(named, on=["sentence", "asset_kind"], how="left", maintain_order="left")
    return orders.with_columns(asset_kind=pl.col("named"))


class _Plain(dict[Term, Term]):
    """Each term as the grammar needs it: learnt, or else the same as other words that say nothing."""

    def __init__(self, learnt: dict[str, Term]) -> None:
        super().__init__()
        self._learnt = learnt

    def __missing__(self, term: Term) -> Term:
        if term.role == "unknown":
            self[term] = self._learnt.get(term.meaning, _UNKNOWN)
        else:
            self[term] = _FILLER if term.role == "filler" else term
        return self[term]


def _row(subject: Subject, work: Work, mentions: dict[Mention, int]) -> _Row:
    mention = subject.mention
    if mention is None:
        return None, subject.is_renewed, work.action, work.mode
    number = mentions.setdefault(mention, len(mentions))
    mode = _modes_by_part().get((work.mode, mention.head.meaning), work.mode)
    return number, subject.is_renewed, work.action, mode


@cache
def _modes_by_part() -> dict[tuple[str | None, str], str]:
    rules = read_file("meanings")["modes_by_part"]
    return {(said, part): rule["means"] for rule in rules for said in rule["said"] for part in rule["parts"]}
