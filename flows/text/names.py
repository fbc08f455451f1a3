"""Names of components: what each one means, and which of them are not one part."""

from collections.abc import Sequence
from functools import cache

import polars as pl

from .grammar import Mention, read_subject
from .lexicon import ASSEMBLY_SIZE, LANGUAGES, Term, fold, meanings, read_file
from .phrases import Phrase
from .sentences import read_names
from .work import read_work

_SMALL_WORDS = frozenset({"and", "or", "of", "dan", "und", "y", "e", "de"})


def mentions_in(names: Sequence[str]) -> list[Mention | None]:
    """The part that each name means. Every word of a name counts, also one that the vocabulary lacks."""
    if not any(names):
        return [None] * len(names)
    sentences = read_names(pl.Series(names, dtype=pl.String))
    mentions = []
    for sentence in sentences.distinct:
        terms = tuple(
            Term("learnt", term.meaning, term.shown) if term.role == "unknown" else term
            for term in sentence.terms
        )
        mentions.append(read_subject(sentence._replace(terms=terms), read_work(())).mention)
    return [mentions[number] for number in sentences.numbers]


@cache
def _listed(table: str) -> frozenset[str]:
    return frozenset(_plain(name) for code in LANGUAGES for name in read_file(code)[table])


def _plain(name: str) -> str:
    """Without punctuation, and without a code such as the 99 of "99 - Other"."""
    words = "".join(letter if letter.isalnum() else " " for letter in fold(name)).split()
    return " ".join(word for word in words if not word.isdecimal())


def is_catch_all(name: str) -> bool:
    """Other, Lain-lain and Other electrical name nothing. A general service pump is a pump."""
    plain = _plain(name)
    if plain in _listed("catch_alls"):
        return True
    words = set(plain.split()) - _SMALL_WORDS
    vague = words & _listed("catch_alls")
    return bool(vague) and words - vague <= _listed("trades") | _listed("general_nouns")


def is_trade(name: str) -> bool:
    words = set(_plain(name).split()) - _SMALL_WORDS
    return bool(words) and words <= _listed("trades")


def is_plainly_many(mention: Mention) -> bool:
    """For a name that the plant chose: Tyres, Hydraulic hose and Hydraulics, but not Suction hose or Valve."""
    head = mention.head
    if mention.positions or mention.number:
        return False
    qualifiers = (*mention.before, *mention.after)
    return head.meaning in meanings("plainly_many") and all(
        term.role in ("fluid", "system") for term in qualifiers
    )


def is_usually_many(head: Term, part: Phrase) -> bool:
    """For a part found in texts: whether a machine usually has several that answer to its name."""
    if head.role in ("fluid", "system"):
        return part.head not in meanings("single_systems")
    if any(word.isdecimal() for word in part.place):
        return False
    if part.place and part.head in meanings(
        "sets"
    ):  # one left track, and one left front tyre, but many left rollers
        return len(part.place) == 1 and part.head in meanings("many_when_qualified")
    if head.role == "part" and head.size == ASSEMBLY_SIZE:  # no repair renews a whole engine or boom
        return True
    if part.qualifiers or part.place:
        return part.head in meanings("many_when_qualified")
    return part.head in meanings("many") or part.head in meanings("sets")
