"""Names that are not one part: catch-alls, and names that stand for many."""

from functools import cache

from .grammar import Mention
from .lexicon import LANGUAGES, fold, meanings, read_file

_SMALL_WORDS = frozenset({"and", "or", "of", "dan", "und", "y", "e", "de"})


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
    return bool(vague) and words - vague <= _listed("trades")


def is_trade(name: str) -> bool:
    words = set(_plain(name).split()) - _SMALL_WORDS
    return bool(words) and words <= _listed("trades")


def is_plainly_many(mention: Mention) -> bool:
    """For a name that the plant chose: Tyres, Hydraulic hose and Hydraulics, but not Suction hose or Valve."""
    head = mention.head
    if mention.positions or mention.number:
        return False
    qualifiers = (*mention.before, *mention.after)
    if head.role == "system":
        return not qualifiers and head.meaning not in meanings("single_systems")
    return head.meaning in meanings("plainly_many") and all(
        term.role in ("fluid", "system") for term in qualifiers
    )


def is_usually_many(mention: Mention) -> bool:
    """For a name found in a text: whether a machine usually has several parts that answer to it."""
    head = mention.head
    if head.role in ("fluid", "system"):
        return head.meaning not in meanings("single_systems")
    if mention.number or (mention.positions and head.meaning in meanings("sets")):
        return False
    if mention.before or mention.after or mention.positions:
        return head.meaning in meanings("many_when_qualified")
    return head.meaning in meanings("many") or head.meaning in meanings("sets")
