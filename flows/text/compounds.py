"""Nouns that stand together: which is the part, and which only qualify it."""

from functools import lru_cache
from typing import NamedTuple

from .lexicon import UNIT_SIZE, Term, WordOrder, meanings, read_file

# Who becomes the head: a listed part before a learnt one, and a fluid only if there is nothing else.
RANKS = {"part": 0, "learnt": 1, "system": 2, "fluid": 3}


class Compound(NamedTuple):
    head: Term
    before: tuple[Term, ...]
    after: tuple[Term, ...]
    contents: Term | None  # the oil of "gearbox oil"


@lru_cache(maxsize=1 << 16)
def read_compound(nouns: tuple[Term, ...], order: WordOrder) -> Compound | None:
    """None if the nouns can only qualify. Qualifiers are listed from the head outwards."""
    if nouns and nouns[0].meaning in meanings("needs_qualifier") and (order == "last" or len(nouns) == 1):
        nouns = nouns[1:]
    best = min((RANKS[noun.role] for noun in nouns if noun.role in RANKS), default=None)
    if best is None:
        return None
    candidates = [place for place, noun in enumerate(nouns) if RANKS.get(noun.role) == best]
    if order == "last":
        place = _last_head(nouns, candidates)
    elif order == "first":
        place = candidates[0]
    else:
        place = min(candidates, key=lambda each: nouns[each].size)
    head = nouns[place]
    before = nouns[:place][::-1]
    after = nouns[place + 1 :]
    # What stands on the wrong side of the head says something about it, and is no part of its name.
    outside = [noun for noun in (*before, *after) if _is_filling(noun, head)]
    if order == "last":
        outside += (noun for noun in after if not _is_owner(noun, after))
    elif order == "first":
        outside += before
    else:  # "oli pompa" is the pump's oil, but "oil pump" and "pompa oli" are pumps
        outside += (
            noun for noun in before if noun.role != "part" and not noun.is_english and not noun.is_prefix
        )
        outside += after if head.is_prefix else ()
    before = tuple(noun for noun in before if noun not in outside)
    after = tuple(noun for noun in after if noun not in outside)
    if order == "last":
        before, after = before + after[::-1], ()
    holds_fluid = head.size >= UNIT_SIZE or head.meaning in meanings("lubricated")
    contents = next((noun for noun in outside if noun.role == "fluid" and holds_fluid), None)
    return Compound(head, before, after, contents)


def _last_head(nouns: tuple[Term, ...], candidates: list[int]) -> int:
    """The last noun, unless the writer has added where the part sits."""
    if nouns[-1].role == "system":  # "conveyor drive"
        return len(nouns) - 1
    place = ([each for each in candidates if nouns[each].meaning not in meanings("places")] or candidates)[-1]
    if nouns[place].size >= UNIT_SIZE:
        for each in reversed(candidates[: candidates.index(place)]):
            if nouns[each].meaning in meanings("never_qualify") and nouns[each + 1].role != "fluid":
                return each
    return place


def _is_owner(noun: Term, after: tuple[Term, ...]) -> bool:
    """Whether a noun after an English head says where the part sits."""
    return any(each.role == "part" for each in after[after.index(noun) :])


def _is_filling(noun: Term, head: Term) -> bool:
    return noun.meaning in meanings("lubricants") and head.meaning in meanings("lubricated")


@lru_cache(maxsize=1 << 16)
def qualifying(head: Term, qualifiers: tuple[Term, ...]) -> tuple[Term, ...]:
    """A "temperature sensor" is a kind of sensor, but a "temperature bearing" is only a hot bearing."""
    kept: dict[str, Term] = {}
    for term in qualifiers:
        if term.meaning in meanings("quantities") and head.meaning not in meanings("instruments"):
            continue
        if term.meaning in meanings("trade_words") and head.meaning not in meanings("named_by_trade"):
            continue
        if term.meaning != head.meaning:
            kept.setdefault(term.meaning, term)
    if len(kept) > 1:
        kept.pop(read_file("meanings")["usual_kinds"].get(head.meaning), None)
    return tuple(kept.values())
