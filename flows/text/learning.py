"""The plant's own words: which of those that the vocabulary lacks name a part, or qualify one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .lexicon import PASSED_OVER_ROLES, Term
from .sentences import Sentence

LEAST_ORDERS = 3
_SHORTEST_WORD = 3
_LONGEST_WORD = 30
_PLAIN_WORDS = 2
_MOST = 0.5
_NEARLY_ALWAYS = 0.7
# A word that starts nearly all failure texts means "fault". If several words follow it, they are the parts.
_GENERAL_SHARE = 0.8
_GENERAL_FOLLOWERS = 3
_LEAST_SHARE_WITH_PARTS = 0.4
_FRAMES = frozenset({"fault", "action", "negation"})
_NAME_WORDS = frozenset({"unknown", "qualifier", "fluid", "system"})


class KnownWords(NamedTuple):
    """Words that need no evidence: the user wrote them in a name, or an earlier month learnt them."""

    parts: set[str]
    qualifiers: set[str]
    assets: set[str]  # "Zorbler tripped" names no part where a machine is called Zorbler 3


@dataclass
class _Evidence:
    """Failure orders that use one word."""

    failures: int = 0
    alone: int = 0  # the text has no listed part
    framed: int = 0  # and the word stands where a part would: "replace X", "X cracked"
    plain: int = 0  # and the text says nothing else
    leading: int = 0  # the text has no listed word at all, and starts with this one
    qualified: Counter[str] = field(default_factory=Counter)  # the listed parts that it stands beside
    followers: Counter[str] = field(default_factory=Counter)  # the words that come second in those texts


def learn(
    sentences: Sequence[Sentence],
    failures: Sequence[int],
    asset_kinds: Sequence[str | None],
    known: KnownWords,
    may_lack_parts: bool,
) -> dict[str, Term]:
    """A term for each word that was learnt. The arguments have one entry for each case of a sentence.

    A column that `may_lack_parts`, such as the cause, teaches words only if it often names a listed part.
    """
    if may_lack_parts and _share_with_parts(sentences, failures) < _LEAST_SHARE_WITH_PARTS:
        failures = [0] * len(failures)
    all_failures = sum(failures)
    evidence: defaultdict[str, _Evidence] = defaultdict(_Evidence)
    shown: dict[str, str] = {}
    for sentence, failed, kind in zip(sentences, failures, asset_kinds, strict=True):
        unknown = [term for term in sentence.terms if term.role == "unknown"]
        for term in unknown:
            evidence[term.meaning].failures += failed
            shown[term.meaning] = max(term.shown, shown.get(term.meaning, ""))  # the one with accents
        if unknown and failed:
            _weigh(sentence, failed, kind, evidence)

    general = {word for word, seen in evidence.items() if seen.leading > _GENERAL_SHARE * all_failures}
    for word in general:
        if len(followers := evidence[word].followers) >= _GENERAL_FOLLOWERS:
            for follower, orders in followers.items():
                evidence[follower].leading += orders

    learnt = {}
    for word, seen in evidence.items():
        singular = word.removesuffix("s")
        if len(singular) < _SHORTEST_WORD or (singular not in evidence and singular not in known.parts):
            singular = word
        name = shown.get(singular, singular)
        name = name.upper() if _is_acronym(singular) else name
        is_learnable = word not in general and singular not in known.assets and _could_be_name(word)
        if singular in known.parts or (is_learnable and _is_part(seen)):
            learnt[word] = Term("learnt", singular, name)
        elif singular in known.qualifiers or (is_learnable and _is_qualifier(seen)):
            learnt[word] = Term("qualifier", singular, name)
    return learnt


def _share_with_parts(sentences: Sequence[Sentence], failures: Sequence[int]) -> float:
    written = [
        (sentence, orders) for sentence, orders in zip(sentences, failures, strict=True) if sentence.terms
    ]
    with_parts = sum(
        orders for sentence, orders in written if any(term.role == "part" for term in sentence.terms)
    )
    return with_parts / max(sum(orders for _, orders in written), 1)


def _weigh(sentence: Sentence, orders: int, asset_kind: str | None, evidence: dict[str, _Evidence]) -> None:
    terms = [
        term for term in sentence.terms if term.role not in PASSED_OVER_ROLES and term.meaning != asset_kind
    ]
    if sentence.order == "last":  # from here on the head comes first, and its qualifiers follow it
        terms.reverse()
    roles = [term.role for term in terms]
    unknown = [term.meaning for term in sentence.terms if term.role == "unknown"]
    is_alone = "part" not in roles
    is_plain = len(unknown) <= _PLAIN_WORDS and "fluid" not in roles and "system" not in roles
    is_foreign = all(role in ("unknown", "stop") for role in roles)
    for place, term in enumerate(terms):
        if term.role != "unknown":
            continue
        seen = evidence[term.meaning]
        outwards = roles[place - 1] if place else None
        if outwards == "of" and place > 1 and roles[place - 2] == "part":
            seen.qualified[terms[place - 2].meaning] += orders
        elif outwards in ("part", "system"):
            seen.qualified[terms[place - 1].meaning] += orders
        if not is_alone:
            continue
        seen.alone += orders
        if term.meaning.endswith(sentence.language.not_nouns):
            continue
        if is_foreign:
            if term.meaning == unknown[0]:
                seen.leading += orders
                seen.followers.update(dict.fromkeys(unknown[1:2], orders))
        elif outwards not in _NAME_WORDS and _is_framed(roles, place, sentence.order == "last"):
            seen.framed += orders
            seen.plain += orders * is_plain


def _is_framed(roles: Sequence[str], place: int, is_reversed: bool) -> bool:
    """Whether a fault or an action stands next to the name that starts at `place`."""
    end = place + 1
    while end < len(roles) and roles[end] in _NAME_WORDS:
        end += 1
    sides = [list(roles[:place][::-1]), list(roles[end:])]
    following, preceding = sides if is_reversed else sides[::-1]
    if preceding[:1] == ["negation"]:  # "not latching" is a fault
        return False
    if preceding[:1] in (["at"], ["of"]):  # "crack in X"
        preceding = preceding[1:]
    return any(side and side[0] in _FRAMES for side in (preceding, following))


def _is_part(seen: _Evidence) -> bool:
    if (
        not seen.failures or seen.alone < _MOST * seen.failures
    ):  # beside listed parts, it is more likely a fault or a remark
        return False
    if seen.framed >= _MOST * seen.alone and (seen.framed >= LEAST_ORDERS or seen.plain):
        return True
    return seen.leading >= max(LEAST_ORDERS, _MOST * seen.failures)


def _is_qualifier(seen: _Evidence) -> bool:
    """A word such as "suspect" also stands before parts, but before all kinds of them."""
    beside_parts = seen.qualified.total()
    if beside_parts < max(LEAST_ORDERS, _NEARLY_ALWAYS * seen.failures):
        return False
    return max(seen.qualified.values()) > _MOST * beside_parts


def _could_be_name(word: str) -> bool:
    # Chinese, Japanese and Thai put no space between the part and its fault.
    has_spaces = not any("\u0e00" <= letter <= "\u0e7f" or "\u3040" <= letter <= "\u9fff" for letter in word)
    return has_spaces and _SHORTEST_WORD <= len(word) <= _LONGEST_WORD


def _is_acronym(word: str) -> bool:
    return word.isascii() and (len(word) == _SHORTEST_WORD or not set(word) & set("aeiouy"))
