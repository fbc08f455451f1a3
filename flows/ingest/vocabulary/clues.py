"""Clues in headers and cells: words that hint at a meaning without proving it."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from ...tabular.text import header_words, is_unspaced
from . import vocabulary

Clues = dict[str, list[str]]  # for each meaning, the words of the text that have it

_LONGEST_PHRASE = 4
_SHORTEST_STEM = 3
_HOURS = re.compile(
    r"(?i)\d ?jam\b|\b\d\d?([:.]\d\d)? ?pm\b"
)  # "250 jam" is no jam, and "3 pm" no planned work


class Lexicon:
    """An entry is a word, a phrase, a stem ("leak*") or a part of a word ("*defekt*"). The longest wins."""

    def __init__(self, entries_by_meaning: Mapping[str, str]) -> None:
        self._phrases: dict[str, list[str]] = {}
        self._stems: dict[str, list[str]] = {}
        self._parts: dict[str, list[str]] = {}
        for meaning, entries in entries_by_meaning.items():
            for entry in filter(None, map(str.strip, re.split("[,\n]", entries))):
                key = entry.strip("*") if entry.isascii() else " ".join(header_words(entry))
                if entry.startswith("*") or is_unspaced(entry):
                    index = self._parts
                else:
                    index = self._stems if entry.endswith("*") else self._phrases
                index.setdefault(key, []).append(meaning)
        self._any_part = re.compile("|".join(map(re.escape, sorted(self._parts, key=len, reverse=True))))

    def find(self, text: str) -> Clues:
        words = header_words(text)
        clues: Clues = {}
        at = 0
        while at < len(words):
            length, found = self._longest(words[at : at + _LONGEST_PHRASE])
            for meaning, word in found:
                clues.setdefault(meaning, []).append(word)
            at += length
        return clues

    def _longest(self, words: list[str]) -> tuple[int, list[tuple[str, str]]]:
        """How many of the first words make an entry, and its meanings."""
        for length in range(len(words), 0, -1):
            if (phrase := " ".join(words[:length])) in self._phrases:
                return length, [(meaning, phrase) for meaning in self._phrases[phrase]]
        word = words[0]
        letters = word.rstrip("0123456789")
        meanings = self._phrases.get(letters) if len(letters) >= _SHORTEST_STEM else None
        stems = (word[:end] for end in range(len(word), _SHORTEST_STEM - 1, -1))
        meanings = meanings or next((self._stems[stem] for stem in stems if stem in self._stems), [])
        found = [(meaning, word) for meaning in meanings]
        for part in self._any_part.findall(word):
            found += [(meaning, part if is_unspaced(part) else word) for meaning in self._parts[part]]
        return 1, found


@cache
def _lexicon(name: str) -> Lexicon:
    return Lexicon(vocabulary(name))


@lru_cache(maxsize=2_000)
def header_clues(header: str) -> frozenset[str]:
    """The keys of header_clues.toml that the header's words stand under."""
    is_glued = re.search(r"(?i)[a-z]{3}(num|nr|id)$", header)  # nodenum, machineid
    return frozenset([*_lexicon("header_clues").find(header), *["identifier"] * bool(is_glued)])


@lru_cache(maxsize=20_000)
def cell_clues(cell: str) -> Clues:
    """The keys of cell_clues.toml that the first words of a cell stand under."""
    return _lexicon("cell_clues").find(_HOURS.sub(" ", cell[:200]))


# What a text is about, the strongest clue first: "weekly leak check" is planned, "leak found at check" a fault.
_KIND_BY_CLUE = {
    "unplanned": "failure",
    "planned": "service",
    "operations": "other",
    "fault": "failure",
    "inspection": "inspection",
    "project": "other",
    "care": "service",
    "outside": "other",
    "replacement": "replacement",
    "trade": "failure",
    "maintenance": "service",
}


def deciding_clue(cell: str) -> str | None:
    """The clue that says what kind of row a cell is about."""
    clues = cell_clues(cell)
    return next((clue for clue in _KIND_BY_CLUE if clue in clues), None)


def kind_by_clue(cell: str) -> str | None:
    clue = deciding_clue(cell)
    clues = cell_clues(cell)
    if clue == "planned":  # "planned replacement", "weekly inspection", "planned changeover"
        exact = (_KIND_BY_CLUE[each] for each in ("replacement", "inspection", "operations") if each in clues)
        return next(exact, "service")
    if clue == "unplanned" and "operations" in clues:  # "unplanned: no material"
        return "other"
    return _KIND_BY_CLUE[clue] if clue else None
