"""One word as it was typed, brought to the vocabulary's spelling: endings, compounds and typing errors."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .lexicon import NOUNS, Language, Term

_SHORTEST_STEM = 3
_SHORTEST_PIECE = 2  # Öl
_LONGEST_WORD = 40
_IN_COMPOUNDS = NOUNS | {"position", "fault", "action"}
_SHORTEST_UNKNOWN_PIECE = 4
# In a word this long, one wrong letter seldom makes another real word.
_SAFE_LETTERS = 7
_LETTERS_FOR_TWO_ERRORS = 10
_SHORTEST_CUT_WORD = 5
# A doubtful correction needs the right spelling to be this many times commoner in the log.
_COMMONER = 4
_RARE_USES = 2
_NO_VOWELS = str.maketrans("", "", "aeiou")


def listed_form(word: str, language: Language) -> str | None:
    """The word without its ending, or in full if it is an abbreviation. None if it is not listed."""
    if word in language.short_forms:
        return language.short_forms[word]
    if word in language.words:
        return word
    for stem in _stems(word, language.endings):
        if stem in language.words or stem in language.short_forms:
            return language.short_forms.get(stem, stem)
    unprefixed = [word.removeprefix(prefix) for prefix in language.verb_prefixes if word.startswith(prefix)]
    for verb in [word, *unprefixed]:
        for stem in [verb, *_stems(verb, language.verb_endings)]:
            is_filler = stem in language.terms and language.terms[stem].role == "filler"
            if stem in language.verbs and len(stem) >= _SHORTEST_STEM and (verb == word or not is_filler):
                return stem
    return None


def _stems(word: str, endings: list[tuple[str, str]]) -> Iterator[str]:
    for ending, instead in endings:
        if word.endswith(ending) and len(stem := word.removesuffix(ending) + instead) >= _SHORTEST_STEM:
            yield stem


@lru_cache(maxsize=1 << 16)
def split_compound(word: str, language: Language) -> tuple[Term, ...]:
    """Lüfterlagerschaden as fan, bearing and damage. Empty if the word is not made of listed words."""
    if len(word) > _LONGEST_WORD:
        return ()
    splits = []
    for cut in range(_SHORTEST_PIECE, len(word) - _SHORTEST_PIECE + 1):
        first = _first_piece(word[:cut], language)
        if first is None or not (rest := _pieces(word[cut:], language)):
            continue
        term, joint = first
        if term.role in NOUNS and rest[0].role in NOUNS and not (rest[0].role == "fluid" and len(rest) == 1):
            splits.append((_as_prefix(term, joint), *rest))
        # Only German joins a part to its fault or its oil. In English, too many real words would split.
        elif _joins_freely(language) and term.role == "part" and rest[0].role == "fluid" and not joint:
            splits.append((replace(term, is_prefix=True), *rest))
        elif _joins_freely(language) or (term.role == "position" and rest[0].role == "part"):
            splits.append((term, *rest))
    return min(splits, key=len, default=())


def _pieces(letters: str, language: Language) -> tuple[Term, ...]:
    whole = _piece(listed_form(letters, language), language)
    return (whole,) if whole else split_compound(letters, language)


def split_unknown_compound(word: str, typed: str, language: Language) -> tuple[Term, ...]:
    """A German compound of which only the end is listed, such as Exzenterlager."""
    if not _joins_freely(language) or len(word) > _LONGEST_WORD:
        return ()
    for cut in range(_SHORTEST_UNKNOWN_PIECE, len(word) - _SHORTEST_UNKNOWN_PIECE + 1):
        rest = _pieces(word[cut:], language)
        if not rest or rest[0].role not in ("part", "fault", "action"):
            continue
        shown = (typed if len(typed) == len(word) else word)[:cut].capitalize()
        if rest[0].role == "part":
            return (Term("qualifier", word[:cut], shown, is_prefix=True), *rest)
        return (Term("unknown", word[:cut], shown), *rest)
    return ()


def _joins_freely(language: Language) -> bool:
    return len(language.joints) > 1


def _piece(spelling: str | None, language: Language) -> Term | None:
    term = language.terms.get(spelling or "")
    if term is None or term.role not in _IN_COMPOUNDS:
        return None
    return None if term.is_english and len(term.shown) < _SHORTEST_STEM else term


def _first_piece(letters: str, language: Language) -> tuple[Term, str] | None:
    for joint in language.joints:
        stem = letters.removesuffix(joint)
        if letters.endswith(joint):
            if term := _piece(stem, language):
                return term, joint
            if len(stem) >= _SHORTEST_STEM and (term := _piece(language.short_forms.get(stem), language)):
                return replace(term, shown=stem), joint
    return None


@cache
def _as_prefix(term: Term, joint: str) -> Term:
    return replace(term, role="qualifier", shown=term.shown + joint, is_prefix=True)


@cache
def _words_by_first_letter(language: Language) -> dict[str, list[str]]:
    words = defaultdict(list)
    for word in sorted(language.words):
        if len(word) > _SHORTEST_STEM:
            words[word[0]].append(word)
    return dict(words)


def corrected(word: str, language: Language, uses: Mapping[str, int]) -> str | None:
    """The listed word that was probably meant. `uses` counts the log's texts for each spelling."""
    if len(word) <= _SHORTEST_STEM:
        return None
    choices = _words_by_first_letter(language).get(word[0], [])
    errors = 2 if len(word) >= _LETTERS_FOR_TWO_ERRORS else 1
    for typed in [word, *_stems(word, language.endings[:1]), *_stems(word, language.verb_endings[:4])]:
        near = process.extract(typed, choices, scorer=OSA.distance, score_cutoff=errors, limit=None)
        likely = [
            (distance, -uses.get(choice, 0), choice)
            for choice, distance, _ in near
            if distance and _is_slip(typed, choice, uses.get(word, 1), uses.get(choice, 0))
            if typed == word or word.endswith("s") or choice in language.verbs
        ]
        if likely:
            return min(likely)[-1]
    if len(word) >= _SHORTEST_CUT_WORD:  # many systems cut a text at 40 characters
        longer = [choice for choice in choices if choice.startswith(word)]
        commonest = max(longer, key=lambda choice: uses.get(choice, 0), default="")
        if uses.get(commonest, 0) >= _COMMONER * uses.get(word, 1):
            return commonest
    return None


def _is_slip(typed: str, meant: str, typed_uses: int, meant_uses: int) -> bool:
    """Whether one is a typing error for the other, and not a word of its own like "plane" beside "plate"."""
    if set(typed) == set(meant) and len(typed) > _SHORTEST_STEM:  # swapped or doubled letters
        return True
    if meant_uses >= _COMMONER * typed_uses:
        return True
    # "Bleeder" is no slip for a blender that the log never mentions.
    is_other_word = not meant_uses and len(typed) == len(meant) < _LETTERS_FOR_TWO_ERRORS
    is_other_word &= typed.translate(_NO_VOWELS) != meant.translate(_NO_VOWELS)
    if len(typed) >= _SAFE_LETTERS and not is_other_word:
        return typed_uses <= max(_RARE_USES, meant_uses) or typed[-2:] == meant[-2:]
    is_vowel_wrong = typed.translate(_NO_VOWELS) == meant.translate(_NO_VOWELS) and len(typed) != len(meant)
    is_likely = is_vowel_wrong or (meant_uses > 0 and len(typed) != len(meant))
    return is_likely and len(typed) >= _SHORTEST_CUT_WORD and typed_uses <= _RARE_USES
