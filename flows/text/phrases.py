"""What a mention of a part means, and how much of its detail the log supports."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from .grammar import Mention
from .learning import LEAST_ORDERS
from .lexicon import UNIT_SIZE, meanings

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


def phrase_of(mention: Mention) -> Phrase:
    qualifiers = tuple(term.meaning for term in (*mention.before, *mention.after))
    place = sorted({term.meaning for term in mention.positions})
    if len(place) > _MOST_POSITIONS or {"left", "right"} <= set(place):
        place = []
    if mention.number:
        place.append(mention.number)
    return Phrase(mention.head.meaning, qualifiers[:_MOST_QUALIFIERS], tuple(place))


def has_twin(mention: Mention) -> bool:
    """Whether the same word alone means another part. Beside a "motor bearing", "bearing" is the machine's own."""
    nearest = (*mention.before, *mention.after)[:1]
    is_of_unit = any(term.role == "part" and term.size == UNIT_SIZE for term in nearest)
    return (
        mention.is_of_asset or is_of_unit or (mention.head.role == "part" and mention.head.size > UNIT_SIZE)
    )


def supported(counts: Mapping[Phrase, int], with_twins: set[str]) -> dict[Phrase, Phrase]:
    """The part that each phrase counts as. `with_twins` are the heads of the mentions that `has_twin` finds."""
    parts: dict[Phrase, Phrase] = {}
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


def _nearest_qualifiers(counts: Mapping[Phrase, int], is_ambiguous: bool) -> dict[Phrase, Phrase]:
    head = next(iter(counts)).head
    totals = _totals((phrase.qualifiers[:1], count) for phrase, count in counts.items())
    unqualified = totals.pop((), 0)
    counted_as: dict[tuple[str, ...], tuple[str, ...]] = {}

    rare = [qualifier for qualifier, count in totals.items() if count < LEAST_ORDERS]
    is_common_part = head in meanings("many") and head not in meanings("known_by_qualifier")
    if is_common_part and len(rare) >= _MANY_RARE_KINDS:
        counted_as = dict.fromkeys(rare, ())

    # Where the only belt that is ever named is the drive belt, "belt" means that one.
    if totals and unqualified and not is_ambiguous:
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
