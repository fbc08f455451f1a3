"""Which of a sentence's parts is the one at fault or worked on, and which words qualify it."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from .lexicon import NOUNS, UNIT_SIZE, Language, Term, WordOrder, meanings, read_file
from .sentences import Sentence
from .work import RENEWING, Work

# Who becomes the subject: a listed part before a learnt one, and a fluid only if there is nothing else.
RANKS = {"part": 0, "learnt": 1, "system": 2, "fluid": 3}
_LINKS = frozenset({"at", "of", "near", "and", "because"})
_ASIDE = frozenset({"near", "and"})
_WORK_ON_FLUIDS = frozenset({"replacement", "top_up", "check", "service"})


class Mention(NamedTuple):
    """A part as one text names it. Qualifiers are listed from the head outwards."""

    head: Term
    before: tuple[Term, ...]
    after: tuple[Term, ...]
    positions: tuple[Term, ...]
    number: str | None
    is_of_asset: bool  # "pump bearing" on a pump: the asset's own bearing, and not its motor's
    language: Language


class Subject(NamedTuple):
    mention: Mention | None
    is_renewed: bool  # this part, or with no part in the text, whatever the order is about


class _Compound(NamedTuple):
    head: Term
    before: tuple[Term, ...]
    after: tuple[Term, ...]
    contents: Term | None  # the oil of "gearbox oil"


@dataclass(slots=True)
class _Group:
    """Nouns that stand together, such as "left boom cylinder"."""

    link: str | None  # the word that brought it in
    positions: list[Term]
    number: str | None
    follows_renewal: bool
    continues: bool  # only a position, a number or an ordinary word parts it from the group before
    nouns: list[Term] = field(default_factory=list)
    numbered: Term | None = None  # the noun that the number follows
    precedes_renewal: bool = False
    is_of_asset: bool = False


def read_subject(sentence: Sentence, work: Work, asset_kind: str | None = None) -> Subject:
    """`asset_kind` is what the asset itself is, which is no part of it."""
    groups, renews_unknown = _groups(sentence, asset_kind)
    is_renewal = work.action in RENEWING and work.is_certain
    found = [(group, part) for group in groups if (part := _compound(tuple(group.nouns), sentence.order))]
    if not found:
        return Subject(None, is_renewal and not renews_unknown)

    place = _main(found, work) if len(found) > 1 else 0
    group, (head, before, after, contents) = found[place]
    positions = group.positions
    numbered = group
    if contents and work.action in _WORK_ON_FLUIDS and work.mode != "leak":
        owners = (head, *before, *after)
        is_owner_first = sentence.order == "last" or group.nouns.index(head) < group.nouns.index(contents)
        head = contents
        before, after = (owners, ()) if is_owner_first else ((), owners)
    elif owner := _owner(found, place):
        owner_group, owner_part = owner
        owners = (owner_part.head, *owner_part.before, *owner_part.after)
        before, after = (before + owners, after) if sentence.order == "last" else (before, after + owners)
        positions = positions or owner_group.positions
        numbered = group if group.number else owner_group

    is_of_asset = not before and not after and any(each.is_of_asset for each in groups)
    kept = _qualifying(head, (*before, *after))
    if len(kept) < len(before) + len(after):
        before = tuple(term for term in kept if term in before)
        after = tuple(term for term in kept if term not in before)
    # The 2 of "bearing motor digester 2" counts digesters, and the name will not say "digester".
    number = numbered.number if numbered.numbered in (None, head, *(*before, *after)[:1]) else None
    mention = Mention(head, before, after, tuple(positions), number, is_of_asset, sentence.language)
    return Subject(mention, is_renewal and not (renews_unknown and not group.precedes_renewal))


def _groups(sentence: Sentence, asset_kind: str | None) -> tuple[list[_Group], bool]:
    """Also whether the thing that was renewed is a word that we do not know."""
    groups: list[_Group] = []
    group: _Group | None = None
    link: str | None = None
    positions: list[Term] = []
    number: str | None = None
    follows_renewal = renews_unknown = follows_asset = continues = False
    is_head_last = sentence.order == "last"
    previous = ""
    for term in sentence.terms:
        role = "filler" if previous == "not" and term.role == "part" else term.role  # "door will not lock"
        previous = term.shown
        if role in NOUNS:
            if group is None:
                group = _Group(link, positions, number, follows_renewal, continues)
                groups.append(group)
                renews_unknown = renews_unknown and not follows_renewal
                link = number = None
                positions = []
                follows_renewal = False
                continues = True
            follows_asset = term.meaning == asset_kind
            if follows_asset:
                group.is_of_asset = True
            else:
                group.nouns.append(term)
        elif role == "skipped" or (role == "of" and group is not None):
            continue
        elif role == "unknown":
            renews_unknown = renews_unknown or follows_renewal
        elif role == "position":
            if group and group.nouns and is_head_last:  # "seal LH valve" is the seal on that valve
                group = None
                link = "at"
            (group.positions if group else positions).append(term)
        elif role in ("number", "marked_number"):
            if group and not follows_asset:
                group.number = term.meaning
                group.numbered = group.nouns[-1]
            elif group is None and role == "marked_number":
                number = term.meaning
            if group and group.nouns and is_head_last:
                group = None
                link = "at"
        else:
            if role == "action" and term.meaning in RENEWING:
                follows_renewal = True
                for earlier in reversed(groups if group else []):  # "bearing on motor replaced"
                    earlier.precedes_renewal = True
                    if earlier.link not in ("at", "of"):
                        break
            elif role in ("stop", "at", "near", "because"):
                follows_renewal = False
            if role in ("action", "filler") and positions:  # too far from the next noun to be its position
                if groups:
                    groups[-1].positions += positions
                positions = []
            if term.shown == "of" or role == "of":  # "top of the radiator" is no upper radiator
                positions = []
            continues = continues and role == "filler"
            if role in _LINKS:
                link = role
            elif role in ("stop", "action"):
                link = None
            group = None
    if groups:  # "cylinder leaking, left side"
        groups[-1].positions += positions
        groups[-1].number = groups[-1].number or number
    return groups, renews_unknown


@lru_cache(maxsize=1 << 16)
def _compound(nouns: tuple[Term, ...], order: WordOrder) -> _Compound | None:
    if nouns and nouns[0].meaning in meanings("needs_qualifier") and (order == "last" or len(nouns) == 1):
        nouns = nouns[1:]
    best = min((RANKS[noun.role] for noun in nouns if noun.role in RANKS), default=None)
    if best is None:
        return None
    places = [place for place, noun in enumerate(nouns) if RANKS.get(noun.role) == best]
    if order == "last":
        place = _last_head(nouns, places)
    elif order == "first":
        place = places[0]
    else:
        place = min(places, key=lambda each: nouns[each].size)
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
    return _Compound(head, before, after, contents)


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


def _main(found: list[tuple[_Group, _Compound]], work: Work) -> int:
    """The part that was renewed; or else the first, unless the text goes on to a smaller one."""
    heads = [part.head for _, part in found]
    renewed = [
        place
        for place, (group, part) in enumerate(found)
        if (group.follows_renewal or group.precedes_renewal) and work.action in RENEWING
        if not (part.head.role == "fluid" and work.mode == "leak")
    ]
    if renewed:
        main = renewed[0]
        # In "pump replace seal" both touch the verb, and "replace engine bay light" goes on to its object.
        for place in range(main + 1, len(found)):
            is_rival = (
                found[main][0].precedes_renewal and place in renewed and heads[place].size <= heads[main].size
            )
            if not is_rival and not (found[place][0].continues and heads[place].size < heads[main].size):
                break
            main = place
        return main
    main = 0
    for place, (group, _) in enumerate(found):
        head, best = heads[place], heads[main]
        is_smaller = head.role == best.role and head.size < best.size and group.link not in _ASIDE
        if RANKS[head.role] < RANKS[best.role] or is_smaller:
            main = place
    return main


def _owner(found: list[tuple[_Group, _Compound]], place: int) -> tuple[_Group, _Compound] | None:
    """The larger part that it belongs to: "seal on the pump", or "pump leaking, replaced seal"."""
    group, part = found[place]
    size = -1 if part.head.role == "fluid" else part.head.size
    if place + 1 < len(found):
        next_group, next_part = found[place + 1]
        if next_group.link in ("at", "of") and next_part.head.size >= size and next_part.head.role != "fluid":
            return next_group, next_part
    if place and group.link not in _ASIDE and not part.before and not part.after:
        earlier = found[place - 1][1].head
        is_larger = earlier.size > size and earlier.size >= UNIT_SIZE
        if is_larger and (earlier.role == "part" or (earlier.role == "system" and size < UNIT_SIZE)):
            return found[place - 1]
    return None


@lru_cache(maxsize=1 << 16)
def _qualifying(head: Term, qualifiers: tuple[Term, ...]) -> tuple[Term, ...]:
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
