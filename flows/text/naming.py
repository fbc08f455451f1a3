"""One name for each part: which qualifiers the log supports, and how the plant spells them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from .grammar import Mention
from .learning import LEAST_ORDERS
from .lexicon import ENGLISH, UNIT_SIZE, Language, Term, fold, meanings

# Lives by position are true only if few of the part's orders leave the position out.
_POSITIONED_SHARE = 2 / 3
_ONLY_KIND_SHARE = 0.9
# With this many rare kinds of bolt or hose, they are counted together.
_MANY_RARE_KINDS = 3
_MOST_QUALIFIERS = 2
_MOST_POSITIONS = 2


class Phrase(NamedTuple):
    """What a mention means, in any language and spelling."""

    head: str
    qualifiers: tuple[str, ...] = ()
    place: tuple[str, ...] = ()  # positions, and a number

    @property
    def key(self) -> str:
        return " | ".join([self.head, ", ".join(self.qualifiers), ", ".join(self.place)]).rstrip(" |")

    @classmethod
    def from_key(cls, key: str) -> "Phrase":
        head, *lists = key.split(" | ")
        return cls(head, *(tuple(words.split(", ")) if words else () for words in lists))

    def broader(self) -> list["Phrase"]:
        """Itself, and then with less and less detail."""
        lengths = range(len(self.qualifiers), -1, -1)
        return [self, *(Phrase(self.head, self.qualifiers[:length]) for length in lengths)]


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


def phrase_of(mention: Mention) -> Phrase:
    qualifiers = tuple(term.meaning for term in (*mention.before, *mention.after))
    place = sorted({term.meaning for term in mention.positions})
    if len(place) > _MOST_POSITIONS or {"left", "right"} <= set(place):
        place = []
    if mention.number:
        place.append(mention.number)
    return Phrase(mention.head.meaning, qualifiers[:_MOST_QUALIFIERS], tuple(place))


def name_parts(
    orders: Mapping[Mention, int], given: GivenNames, earlier: Mapping[str, str]
) -> tuple[dict[Mention, Named], dict[str, str]]:
    """Each mention's name, and the names by phrase that a later month takes as `earlier`."""
    phrases = {mention: phrase_of(mention) for mention in orders}
    counts: Counter[Phrase] = Counter()
    for mention, phrase in phrases.items():
        counts[phrase] += orders[mention]
    parts = _supported(counts, {mention.head.meaning for mention in orders if _has_twin(mention)})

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


def _has_twin(mention: Mention) -> bool:
    """Whether the same word alone means another part. Beside a "motor bearing", "bearing" is the machine's own."""
    nearest = (*mention.before, *mention.after)[:1]
    is_of_unit = any(term.role == "part" and term.size == UNIT_SIZE for term in nearest)
    return (
        mention.is_of_asset or is_of_unit or (mention.head.role == "part" and mention.head.size > UNIT_SIZE)
    )


def _supported(counts: Mapping[Phrase, int], with_twins: set[str]) -> dict[Phrase, Phrase]:
    """The part that each phrase counts as."""
    parts = {}
    for head, of_head in _grouped(counts, lambda phrase: Phrase(phrase.head)).items():
        owners = _nearest_qualifiers(of_head, head.head in with_twins)
        for owned in _grouped(of_head, owners.__getitem__).values():
            kinds = _second_qualifiers(owned, owners)
            for kind, alike in _grouped(owned, kinds.__getitem__).items():
                parts |= _places(alike, kind)
    return parts


def _grouped(counts: Mapping[Phrase, int], by: Callable[[Phrase], Phrase]) -> dict[Phrase, dict[Phrase, int]]:
    groups: defaultdict[Phrase, dict[Phrase, int]] = defaultdict(dict)
    for phrase, count in counts.items():
        groups[by(phrase)][phrase] = count
    return groups


def _totals(pairs: Iterable[tuple[tuple[str, ...], int]]) -> Counter[tuple[str, ...]]:
    totals: Counter[tuple[str, ...]] = Counter()
    for words, count in pairs:
        totals[words] += count
    return totals


def _nearest_qualifiers(counts: Mapping[Phrase, int], has_twin: bool) -> dict[Phrase, Phrase]:
    head = next(iter(counts)).head
    totals = _totals((phrase.qualifiers[:1], count) for phrase, count in counts.items())
    unqualified = totals.pop((), 0)
    counted_as: dict[tuple[str, ...], tuple[str, ...]] = {}

    rare = [qualifier for qualifier, count in totals.items() if count < LEAST_ORDERS]
    is_small_fry = head in meanings("many") and head not in meanings("known_by_qualifier")
    if is_small_fry and len(rare) >= _MANY_RARE_KINDS:
        counted_as = dict.fromkeys(rare, ())

    # Where the only belt that is ever named is the drive belt, "belt" means that one.
    if totals and unqualified and not has_twin:
        usual = max(sorted(totals), key=totals.__getitem__)
        if totals[usual] >= _ONLY_KIND_SHARE * totals.total() and len(totals) - len(rare) <= 1:
            counted_as[usual] = counted_as[()] = usual if totals[usual] > unqualified else ()
    return {
        phrase: Phrase(head, counted_as.get(phrase.qualifiers[:1], phrase.qualifiers[:1]))
        for phrase in counts
    }


def _second_qualifiers(counts: Mapping[Phrase, int], owners: Mapping[Phrase, Phrase]) -> dict[Phrase, Phrase]:
    """Kept where they tell common parts apart: boom cylinder seal and bucket cylinder seal."""
    totals = _totals(
        (phrase.qualifiers, count)
        for phrase, count in counts.items()
        if len(phrase.qualifiers) > 1 and owners[phrase].qualifiers
    )
    common = {qualifiers for qualifiers, count in totals.items() if count >= LEAST_ORDERS}
    return {
        phrase: Phrase(phrase.head, phrase.qualifiers)
        if phrase.qualifiers in common and len(common) > 1
        else owners[phrase]
        for phrase in counts
    }


def _places(counts: Mapping[Phrase, int], part: Phrase) -> dict[Phrase, Phrase]:
    totals = _totals((phrase.place, count) for phrase, count in counts.items())
    least = LEAST_ORDERS if part.head in meanings("many") else 1
    kept = {place for place, count in totals.items() if place and count >= least}
    if sum(totals[place] for place in kept) < _POSITIONED_SHARE * totals.total():
        kept = set()
    return {phrase: part._replace(place=phrase.place) if phrase.place in kept else part for phrase in counts}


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
