"""One name for each part: the user's, an earlier month's, or else the log's commonest words for it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .grammar import Mention
from .lexicon import ENGLISH, Language, Term, fold, meanings
from .phrases import Phrase, has_twin, phrase_of, supported


class Named(NamedTuple):
    name: str
    phrase: Phrase  # all that the mention says
    part: Phrase  # as much of it as the log supports


class GivenNames(NamedTuple):
    """The user's own names, which win."""

    by_phrase: dict[Phrase, str]
    stated: set[str]  # those of the log's column or the keywords, and not only of a register

    @classmethod
    def of(cls, meant: Mapping[str, Mention], stated: Iterable[str], ours: Iterable[str]) -> "GivenNames":
        """A register that repeats a name of `ours` gives no new name, and draws no other parts to it."""
        folded = set(map(fold, set(ours)))
        by_phrase = {phrase_of(mention): name for name, mention in meant.items() if fold(name) not in folded}
        return cls(by_phrase, set(stated))

    def nearest(self, phrase: Phrase, part: Phrase, is_only_part: bool) -> str | None:
        """A column's "Bearing" takes in every bearing. A register's does so only if the log has one kind."""
        if not self.by_phrase:
            return None
        for each in phrase.broader():
            name = self.by_phrase.get(each)
            if name and (name in self.stated or is_only_part or each == part):
                return name
        if phrase.qualifiers or not is_only_part:
            return None
        alike = [name for each, name in self.by_phrase.items() if each.head == phrase.head and not each.place]
        return alike[0] if len(alike) == 1 else None


def name_parts(
    orders: Mapping[Mention, int], given: GivenNames, earlier: Mapping[str, str]
) -> tuple[dict[Mention, Named], dict[str, str]]:
    """Each mention's name, and the names by phrase that a later month takes as `earlier`."""
    phrases = {mention: phrase_of(mention) for mention in orders}
    counts: Counter[Phrase] = Counter()
    for mention, phrase in phrases.items():
        counts[phrase] += orders[mention]
    parts = supported(counts, {mention.head.meaning for mention in orders if has_twin(mention)})

    spelt = _spellings(orders, phrases, parts)

    kinds = Counter(part.head for part in set(parts.values()))
    names: dict[Phrase, str] = {}
    for phrase, part in parts.items():
        names[phrase] = (
            given.by_phrase.get(phrase)
            or earlier.get(phrase.key)
            or given.nearest(phrase, part, is_only_part=kinds[part.head] == 1)
            or earlier.get(part.key)
            or spelt[part]
        )
    memory = {part.key: names[phrase] for phrase, part in parts.items() if part not in parts}
    memory |= earlier
    memory |= {phrase.key: name for phrase, name in names.items()}
    return {
        mention: Named(names[phrase], phrase, parts[phrase]) for mention, phrase in phrases.items()
    }, memory


def _spellings(
    orders: Mapping[Mention, int], phrases: Mapping[Mention, Phrase], parts: Mapping[Phrase, Phrase]
) -> dict[Phrase, str]:
    """The commonest words for each part. Its left and its right one share them."""
    plain: dict[Phrase, Counter[str]] = {
        Phrase(part.head, part.qualifiers): Counter() for part in parts.values()
    }
    for mention, phrase in phrases.items():
        for part in phrase.broader()[1:]:
            if part in plain:
                plain[part][_spelt(mention, part)] += orders[mention]
    names = {part: _commonest(spellings, part) for part, spellings in plain.items()}
    placed: defaultdict[Phrase, Counter[str]] = defaultdict(Counter)
    for mention, phrase in phrases.items():
        if (part := parts[phrase]).place:
            placed[part][_placed(names[Phrase(part.head, part.qualifiers)], mention, part)] += orders[mention]
    names |= {part: _commonest(spellings, part) for part, spellings in placed.items()}
    return {part: name[0].upper() + name[1:] for part, name in names.items()}


def _commonest(spellings: Mapping[str, int], part: Phrase) -> str:
    """Of a system, the fullest name: "Hydraulic system" says more than "Hydraulic"."""
    is_system = part.head in meanings("named_in_full")
    return min(spellings, key=lambda name: (is_system and " " not in name, -spellings[name], name))


def _spelt(mention: Mention, part: Phrase) -> str:
    """The mention's own words for as much of it as the part keeps."""
    spoken = mention.language
    name = mention.head.shown
    for term in _kept(mention.before, part):
        name = term.shown + name[0].lower() + name[1:] if term.is_prefix else f"{term.shown} {name}"
    for term in _kept(mention.after, part):
        name = " ".join(filter(None, [name, _link(term, spoken), term.shown]))
    return name


def _placed(name: str, mention: Mention, part: Phrase) -> str:
    spoken = mention.language
    positions = {term.meaning: term for term in mention.positions if term.meaning in part.place}
    if spoken.code == ENGLISH:
        # Left before front, and in full where the text says LH.
        name = " ".join([*sorted(positions, key=lambda each: (each not in ("left", "right"), each)), name])
    else:
        name = " ".join([name, *(_position(term) for term in positions.values())])
    if mention.number in part.place:
        name = f"{name} {spoken.number_sign} {mention.number}"
    return name


def _kept(qualifiers: tuple[Term, ...], part: Phrase) -> list[Term]:
    return [term for term in qualifiers if term.meaning in part.qualifiers]


def _link(qualifier: Term, spoken: Language) -> str:
    is_adjective = qualifier.role != "part" and fold(qualifier.shown).endswith(spoken.adjective_endings)
    return "" if is_adjective else spoken.link


def _position(term: Term) -> str:
    return term.meaning if term.is_english and not term.shown.isupper() else term.shown
