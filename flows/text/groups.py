"""A sentence cut into groups of nouns, each with the words around it that matter."""

from dataclasses import dataclass, field

from .lexicon import NOUNS, Term
from .sentences import Sentence
from .work import RENEWING

OWNING_LINKS = frozenset({"at", "of"})
_LINKS = OWNING_LINKS | {"near", "and", "because"}
_END_OF_OBJECT = frozenset({"stop", "at", "near", "because"})


@dataclass(slots=True)
class Group:
    """Nouns that stand together, such as "left boom cylinder"."""

    nouns: list[Term] = field(default_factory=list)
    link: str | None = None  # the role of the word that brought it in
    positions: list[Term] = field(default_factory=list)
    number: str | None = None
    numbered: Term | None = None  # the noun that the number follows
    follows_renewal: bool = False
    precedes_renewal: bool = False
    continues: bool = False  # only a position, a number or an ordinary word parts it from the group before
    names_asset: bool = False


class Groups:
    """The groups of one sentence. `asset_kind` is what the asset itself is, and is left out of the nouns."""

    def __init__(self, sentence: Sentence, asset_kind: str | None) -> None:
        self.found: list[Group] = []
        self.renews_unknown = False  # what was renewed is a word that we do not know
        self._asset_kind = asset_kind
        self._is_head_last = sentence.order == "last"
        self._open: Group | None = None
        self._next = Group()  # gathers what is said before its first noun
        self._follows_asset = False

        previous = ""
        for term in sentence.terms:
            role = term.role
            if previous == "not" and role == "part":  # a verb: "door will not lock"
                role = "filler"
            previous = term.shown
            if role in NOUNS:
                self._add_noun(term)
            elif role == "unknown":
                self.renews_unknown |= self._next.follows_renewal
            elif role == "position":
                self._add_position(term)
            elif role in ("number", "marked_number"):
                self._add_number(term)
            elif role != "skipped" and not (role == "of" and self._open):
                self._close(term, role)
        self._hand_back_positions()
        if self.found:
            self.found[-1].number = self.found[-1].number or self._next.number

    def _add_noun(self, noun: Term) -> None:
        if self._open is None:
            self._open = self._next
            self._next = Group(continues=True)
            self.found.append(self._open)
            self.renews_unknown &= not self._open.follows_renewal
        self._follows_asset = noun.meaning == self._asset_kind
        if self._follows_asset:
            self._open.names_asset = True
        else:
            self._open.nouns.append(noun)

    def _add_position(self, position: Term) -> None:
        self._break_english_group()
        (self._open or self._next).positions.append(position)

    def _add_number(self, number: Term) -> None:
        if self._open is None:
            if number.role == "marked_number":
                self._next.number = number.meaning
        elif not self._follows_asset:
            self._open.number = number.meaning
            self._open.numbered = self._open.nouns[-1]
        self._break_english_group()

    def _break_english_group(self) -> None:
        """In "seal LH valve", the seal is on that valve."""
        if self._is_head_last and self._open and self._open.nouns:
            self._open = None
            self._next.link = "at"

    def _close(self, term: Term, role: str) -> None:
        coming = self._next
        if role == "action" and term.meaning in RENEWING:
            coming.follows_renewal = True
            self._mark_renewed_before()
        elif role in _END_OF_OBJECT:
            coming.follows_renewal = False

        if role in ("action", "filler"):  # too far from the next noun to be its position
            self._hand_back_positions()
        elif role == "of" or term.shown == "of":  # "top of the radiator" is no upper radiator
            coming.positions = []

        if role in _LINKS:
            coming.link = role
        elif role in ("stop", "action"):
            coming.link = None
        coming.continues &= role == "filler"
        self._open = None

    def _mark_renewed_before(self) -> None:
        """In "bearing on motor replaced", the verb reaches back to the bearing."""
        if self._open is None:
            return
        for group in reversed(self.found):
            group.precedes_renewal = True
            if group.link not in OWNING_LINKS:
                break

    def _hand_back_positions(self) -> None:
        """In "cylinder leaking, left side", the position is the last group's."""
        if self._next.positions:
            if self.found:
                self.found[-1].positions += self._next.positions
            self._next.positions = []
