"""The vocabulary files, loaded: what each word means in each language."""

import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any, Literal

# Words that may stand between a part and what is said of it.
PASSED_OVER_ROLES = frozenset({"skipped", "position", "number", "marked_number"})

ENGLISH = "en"
LANGUAGES = (ENGLISH, "id", "de", "es", "pt", "others")

Role = Literal[
    "part", "learnt", "fluid", "system", "qualifier", "position", "number", "marked_number", "fault", "action",
    "routine", "negation", "condition", "and", "of", "at", "near", "because", "stop", "skipped", "filler", "unknown",
]  # fmt: skip
WordOrder = Literal["last", "first", "smaller"]

# The tables of parts. A part's size is the place of its table here.
_SIZES = ("fittings", "elements", "units", "machines", "assemblies")
UNIT_SIZE = _SIZES.index("units")
ASSEMBLY_SIZE = _SIZES.index("assemblies")
_ROLES: dict[str, Role] = {
    "fluids": "fluid",
    "systems": "system",
    "qualifiers": "qualifier",
    "positions": "position",
    "faults": "fault",
    "actions": "action",
}
NOUNS = frozenset({"part", "learnt", "fluid", "system", "qualifier"})
_WITH_GENDER = frozenset({"system", "qualifier", "position", "fault", "routine", "skipped", "filler"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@dataclass(frozen=True, slots=True, eq=False)
class Term:
    """A word or a phrase. Each exists once, so terms compare by identity, which is quick."""

    role: Role
    meaning: str  # the same for all its spellings, in all languages
    shown: str
    size: int = len(_SIZES)
    is_english: bool = False
    is_prefix: bool = False  # of a compound: the next word follows with no space


@dataclass(frozen=True, eq=False)
class Language:
    code: str
    head: WordOrder
    terms: dict[str, Term]  # by folded spelling
    words: frozenset[str]  # also those that occur only in a phrase
    verbs: frozenset[str]
    short_forms: dict[str, str]
    endings: list[tuple[str, str]]
    verb_endings: list[tuple[str, str]]
    verb_prefixes: list[str]
    not_nouns: tuple[str, ...]
    joints: list[str]
    link: str  # between a part and its owner: rodamiento "de" motor
    adjective_endings: tuple[str, ...]
    number_sign: str


def fold(spelling: str) -> str:
    """Lower case, without accents, and with a space for a hyphen."""
    if not spelling.isascii():
        letters = unicodedata.normalize("NFKD", spelling)
        spelling = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return spelling.casefold().replace("-", " ")


@cache
def read_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "vocabulary" / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def meanings(trait: str) -> frozenset[str]:
    """A list of meanings.toml."""
    return frozenset(read_file("meanings")[trait])


def listed_terms(code: str) -> Iterator[Term]:
    """The terms of one language's file, as it spells them."""
    tables = read_file(code)
    is_english = code == ENGLISH
    for size, table in enumerate(_SIZES):
        for meaning, spellings in tables.get(table, {}).items():
            yield from (Term("part", meaning, shown, size, is_english) for shown in spellings)
    for table, role in _ROLES.items():
        for meaning, spellings in tables.get(table, {}).items():
            yield from (Term(role, meaning, shown, is_english=is_english) for shown in spellings)
    for role, spellings in tables["words"].items():
        yield from (Term(role, "", shown, is_english=is_english) for shown in spellings)


def _other_spellings(term: Term, tables: dict[str, Any]) -> Iterator[tuple[str, Term]]:
    lower = term.shown.lower()
    if "joints" in tables and not lower.isascii():
        yield fold(lower.translate(_UMLAUTS)), term
    if term.role in NOUNS and " " in (spelling := fold(lower)):
        yield spelling.replace(" ", ""), term
    if "feminine" in tables and term.role in _WITH_GENDER:
        masculine, feminine = tables["feminine"]
        if lower.endswith(masculine) and " " not in lower:
            shown = term.shown.removesuffix(masculine) + feminine
            yield fold(shown), replace(term, shown=shown)


@cache
def own_terms(code: str) -> dict[str, Term]:
    """Without the English words."""
    terms = {fold(term.shown): term for term in listed_terms(code)}
    others = {
        spelling: other
        for term in terms.values()
        for spelling, other in _other_spellings(term, read_file(code))
    }
    return others | terms


@cache
def language(code: str) -> Language:
    """With the English words too, since plants everywhere mix them in."""
    tables = read_file(code)
    sources = [read_file(each) for each in dict.fromkeys([ENGLISH, code])]
    terms = own_terms(ENGLISH) | own_terms(code)
    own_short_forms = {fold(short): fold(full) for short, full in tables.get("short_forms", {}).items()}
    english_short_forms = {
        short: full
        for short, full in read_file(ENGLISH)["short_forms"].items()
        if short not in own_terms(code)
    }
    verbs = (spelling for spelling, term in terms.items() if term.role in ("fault", "action", "filler"))
    return Language(
        code=code,
        head=tables["head"],
        terms=terms,
        words=frozenset(" ".join(terms).split()),
        verbs=frozenset(spelling.split()[0] for spelling in verbs),
        short_forms=english_short_forms | own_short_forms,
        endings=[tuple(pair) for source in sources for pair in source["endings"]],
        verb_endings=[tuple(pair) for source in sources for pair in source["verb_endings"]],
        verb_prefixes=[prefix for source in sources for prefix in source["verb_prefixes"]],
        not_nouns=tuple(tables["not_nouns"]),
        joints=tables.get("joints", [""]),
        link=tables.get("link", ""),
        adjective_endings=tuple(tables.get("adjective_endings", ())),
        number_sign=tables.get("number_sign", "no."),
    )
