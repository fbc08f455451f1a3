"""Texts to sequences of terms, each text in its own language."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

import polars as pl

from . import spelling
from .lexicon import ENGLISH, LANGUAGES, UNIT_SIZE, Language, Term, WordOrder, fold, language, own_terms

_LONGEST_TEXT = 400  # characters; what follows is a story, and the subject has been named
_NUMBER_SIGN = (
    r"\b(?:no|nr|nro|num|number|nomor|n[º°]|pos|position|posisi|posici[oó]n|posi[cç][aã]o)[.-]? ?#?|#"
)
_UNITS = "x|pcs?|ea|off|buah|bh|unit|mm|cm|m|inch|kg|l|ltr|v|kv|kw|hp|bar|h|hrs?|hours?|jam|min|days?|weeks?|months?"
_TIDYING = [
    (r"['’`´]", ""),
    (r"\b(\p{L})[.\\](\p{L})\b\.?", "$1/$2"),  # L.H. as L/H
    (rf"(?:{_NUMBER_SIGN}) ?0?(\d\d?)\b", " #$1"),
    (r"\b\p{L}{1,2}-\d+\w*|(?:\b\p{L}{1,3}-)?\w*\d{3}\w*|\d+(?:[.,:/-]\d+)+", " "),  # tags, codes and dates
    (rf"\b\d+ ?(?:{_UNITS})\b|\bx ?\d+\b", " "),
]
_WORD = (
    r"\b\p{L}(?:[/&]\p{L})+\b|\b(?:g/box|c/out)\b|#\d+|[\p{L}\p{M}\p{N}]+\.?|[,;:.()\[\]!?|\n&+]| [-–/]|[-–] "
)
_NUMBERED_WORD = re.compile(r"([^\W\d]{4,})0?(\d\d?)")
_STOP = "."
_PUNCTUATION = {_STOP: Term("stop", _STOP, _STOP), "&": Term("and", "and", "&")}

# A text with this much evidence is in that language, whatever the rest of the log is in.
_SURE_VOTES = 2.0
_GRAMMAR_VOTE = 0.5
_USED_SHARE = 0.2
_LEAST_PAIRS = 3


class Sentence(NamedTuple):
    terms: tuple[Term, ...]
    language: Language
    order: WordOrder


@dataclass(frozen=True)
class Sentences:
    """Texts that differ only in spelling, codes and dates share a sentence."""

    distinct: list[Sentence]
    numbers: pl.Series  # each text's place in `distinct`


def read_names(names: pl.Series) -> Sentences:
    """A name is short, so one word settles its language."""
    return read_sentences(names.str.replace_all("_", " "), sure_votes=1.0)


def read_sentences(texts: pl.Series, sure_votes: float = _SURE_VOTES) -> Sentences:
    """`texts` has no nulls."""
    text = pl.col("text").str.head(_LONGEST_TEXT).str.to_lowercase()
    for pattern, replacement in _TIDYING:
        text = text.str.replace_all(pattern, replacement)
    frame = texts.to_frame("text").select(words=text.str.extract_all(_WORD)).with_row_index("text")
    frame = frame.with_columns(language=_languages(frame, sure_votes))

    distinct: list[Sentence] = []
    numbers = pl.zeros(len(texts), pl.UInt32, eager=True)
    for (code,), group in sorted(frame.partition_by("language", as_dict=True).items()):
        spelt = _respelt(group["words"], language(code))
        unique = spelt.unique(maintain_order=True)
        places = pl.int_range(len(distinct), len(distinct) + len(unique), dtype=pl.UInt32, eager=True)
        numbers.scatter(group["text"], spelt.replace_strict(unique, places))
        distinct += _sentences(unique, language(code))
    return Sentences(distinct, numbers)


def _languages(frame: pl.DataFrame, sure_votes: float) -> pl.Series:
    """Words that are not English vote. A text with none is in the log's main language, if that is common."""
    words = frame.explode("words").drop_nulls()
    ballots = pl.DataFrame(
        [(word, code, vote) for word in words["words"].unique() for code, vote in _votes(word)],
        schema={"words": pl.String, "language": pl.String, "votes": pl.Float64},
        orient="row",
    )
    votes = words.join(ballots, on="words").group_by("text", "language").agg(pl.col("votes").sum())
    votes = votes.with_columns(share=(pl.col("votes") >= 1).sum().over("language") / max(len(frame), 1))
    is_used = pl.col("share") >= _USED_SHARE
    votes = votes.filter(is_used | (pl.col("votes") >= sure_votes))
    ranked = votes.sort("votes", "share", "language", descending=[True, True, False])
    main = ranked.filter(is_used).sort("share", descending=True, maintain_order=True)["language"].first()
    chosen = ranked.unique("text", keep="first")
    return frame["text"].replace_strict(
        chosen["text"], chosen["language"], default=main or ENGLISH, return_dtype=pl.String
    )


def _votes(typed: str) -> list[tuple[str, float]]:
    word = fold(typed.rstrip("."))
    if not word.isalpha() or spelling.listed_form(word, language(ENGLISH)):
        return []
    votes = []
    for code in LANGUAGES[1:]:
        if term := _own_term(word, code):
            is_grammar = term.role in ("and", "of", "at", "near", "skipped", "negation")
            votes.append((code, _GRAMMAR_VOTE if is_grammar else 1.0))
    if not votes:
        pieces = spelling.split_compound(word, language("de"))
        if native := sum(not piece.is_english for piece in pieces):
            votes.append(("de", float(native)))
    return votes


def _own_term(word: str, code: str) -> Term | None:
    return own_terms(code).get(spelling.listed_form(word, language(code)) or "")


def _respelt(words: pl.Series, spoken: Language) -> pl.Series:
    """Each text in the vocabulary's spelling, with `_` between the words of a phrase."""
    counts = dict(words.explode().drop_nulls().value_counts().iter_rows())
    uses: Counter[str] = Counter()
    for typed, count in counts.items():
        word = fold(typed.rstrip("."))
        uses[spelling.listed_form(word, spoken) or word] += count
    # Every word has a space of its own on each side, so that two phrases may touch.
    padded = {typed: _padded(_respelt_word(typed, spoken, uses)) for typed in counts}
    texts = words.list.eval(pl.element().replace_strict(padded, return_dtype=pl.String)).list.join("")
    # Only the phrases that can occur, and the longest first.
    present = set("".join(padded.values()).split())
    phrases = [" ".join(words) for words in _phrases(spoken) if present.issuperset(words)]
    joined = [_padded(phrase.replace(" ", "_")) for phrase in phrases]
    return texts.str.replace_many(list(map(_padded, phrases)), joined, leftmost=True) if phrases else texts


@cache
def _phrases(spoken: Language) -> list[list[str]]:
    return sorted((phrase.split() for phrase in spoken.terms if " " in phrase), key=len, reverse=True)


def _padded(words: str) -> str:
    return "".join(f" {word} " for word in words.split())


def _respelt_word(typed: str, spoken: Language, uses: Counter[str]) -> str:
    if typed.strip() in ("&", "+", "/"):
        return "&"
    if not typed[0].isalnum():
        return typed if typed.startswith("#") else _STOP
    bare = typed.removesuffix(".")
    word = fold(bare)
    stop = "" if bare == typed or word in spoken.short_forms else _STOP
    if listed := spelling.listed_form(word, spoken):
        return f"{listed} {stop}"
    if numbered := _NUMBERED_WORD.fullmatch(bare):
        return f"{_respelt_word(numbered[1], spoken, uses)} {numbered[2]} {stop}"
    if word.isdecimal():
        return f"{int(word)} {stop}"
    if len(word) == 1 or any(letter.isdigit() or letter in "/&" for letter in word):
        return stop
    if spelling.split_compound(word, spoken):
        return f"{bare} {stop}"
    return f"{spelling.corrected(word, spoken, uses) or bare} {stop}"


def _sentences(texts: pl.Series, spoken: Language) -> list[Sentence]:
    tokens = texts.str.extract_all(r"\S+").explode().drop_nulls().unique()
    terms_of = {token: _terms(token, spoken) for token in tokens}.__getitem__
    sequences = [tuple(chain.from_iterable(map(terms_of, text.split()))) for text in texts.to_list()]
    order = _order_of_english(sequences) if spoken.code == ENGLISH else spoken.head
    return [Sentence(terms, spoken, order) for terms in sequences]


def _terms(token: str, spoken: Language) -> tuple[Term, ...]:
    if term := spoken.terms.get(token.replace("_", " ")) or _PUNCTUATION.get(token):
        return (term,)
    if (digits := token.removeprefix("#")).isdecimal():
        return (Term("number" if digits == token else "marked_number", digits, digits),)
    if token in spoken.words:  # listed only within a phrase
        return (Term("unknown", token, token),) if len(token) > 3 else ()
    word = fold(token)
    pieces = spelling.split_compound(word, spoken) or spelling.split_unknown_compound(word, token, spoken)
    return pieces or (Term("unknown", word, token),)


def _order_of_english(sequences: list[tuple[Term, ...]]) -> WordOrder:
    """Many plants write English words in their own order: "bearing motor" for the motor's bearing."""
    small_first = large_first = 0
    sample = sequences[:: len(sequences) // 5000 + 1]
    for one, other in chain.from_iterable(map(pairwise, sample)):
        if one.role == other.role == "part":
            small_first += one.size < UNIT_SIZE <= other.size
            large_first += other.size < UNIT_SIZE <= one.size
    return "smaller" if small_first >= max(_LEAST_PAIRS, 2 * large_first) else "last"
