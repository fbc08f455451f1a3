"""Which of a sentence's parts is the one at fault or worked on, and what it belongs to."""

from typing import NamedTuple

from .compounds import RANKS, Compound, qualifying, read_compound
from .groups import OWNING_LINKS, Group, Groups
from .lexicon import UNIT_SIZE, Language, Term
from .sentences import Sentence
from .work import RENEWING, Work

_ASIDE = frozenset({"near", "and"})
_SIZE_OF_FLUIDS = -1  # any part can own its oil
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


def read_subject(sentence: Sentence, work: Work, asset_kind: str | None = None) -> Subject:
    """`asset_kind` is what the asset itself is, which is no part of it."""
    groups = Groups(sentence, asset_kind)
    is_renewal = work.action in RENEWING and work.is_certain
    found = [
        (group, part) for group in groups.found if (part := read_compound(tuple(group.nouns), sentence.order))
    ]
    if not found:
        return Subject(None, is_renewal and not groups.renews_unknown)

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

    is_of_asset = not before and not after and any(each.names_asset for each in groups.found)
    kept = qualifying(head, (*before, *after))
    if len(kept) < len(before) + len(after):
        before = tuple(term for term in kept if term in before)
        after = tuple(term for term in kept if term not in before)
    # The 2 of "bearing motor digester 2" counts digesters, and the name will not say "digester".
    number = numbered.number if numbered.numbered in (None, head, *(*before, *after)[:1]) else None
    mention = Mention(head, before, after, tuple(positions), number, is_of_asset, sentence.language)
    renews_other = groups.renews_unknown and not group.precedes_renewal
    return Subject(mention, is_renewal and not renews_other)


def _main(found: list[tuple[Group, Compound]], work: Work) -> int:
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
            growth = heads[place].size - heads[main].size
            is_rival = found[main][0].precedes_renewal and place in renewed and growth <= 0
            is_object = found[place][0].continues and growth < 0
            if not is_rival and not is_object:
                break
            main = place
        return main
    main = 0
    for place, (group, _) in enumerate(found):
        head = heads[place]
        best = heads[main]
        is_smaller = head.role == best.role and head.size < best.size and group.link not in _ASIDE
        if RANKS[head.role] < RANKS[best.role] or is_smaller:
            main = place
    return main


def _owner(found: list[tuple[Group, Compound]], place: int) -> tuple[Group, Compound] | None:
    """The larger part that it belongs to: "seal on the pump", or "pump leaking, replaced seal"."""
    group, part = found[place]
    size = _SIZE_OF_FLUIDS if part.head.role == "fluid" else part.head.size
    if place + 1 < len(found):
        next_group, next_part = found[place + 1]
        if next_group.link in OWNING_LINKS and next_part.head.size >= size and next_part.head.role != "fluid":
            return next_group, next_part
    if place and group.link not in _ASIDE and not part.before and not part.after:
        earlier = found[place - 1][1].head
        is_larger = earlier.size > size and earlier.size >= UNIT_SIZE
        if is_larger and (earlier.role == "part" or (earlier.role == "system" and size < UNIT_SIZE)):
            return found[place - 1]
    return None
