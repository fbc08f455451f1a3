"""What a header's words can mean, by the vocabulary. `recognition` then weighs that against the values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from ...tabular.numbers import LIFE_UNIT_WORDS, UNIT_WORDS, currency_words
from ...tabular.text import header_words
from ..vocabulary import vocabulary

_LIFE_FIELDS = ("age_hours", "time_to_failure_hours", "entry_hours", "last_working_hours")
_WITH_UNIT = ("downtime_hours", *_LIFE_FIELDS)
_WITH_CURRENCY = ("cost", "cost_part")


@dataclass(frozen=True)
class MomentName:
    """A header for a date or a time."""

    edge: str  # start or end
    of: str  # a key of the vocabulary's `moments.of`, or "plain"
    names_edge: bool  # "Start date" does; "Date" does not
    says_time: bool


@cache
def _names() -> dict[str, list[tuple[str, int]]]:
    """(field, rank) by a name run together, and by its telling words in alphabetical order."""
    index: dict[str, list[tuple[str, int]]] = {}
    for field, names in vocabulary("columns")["fields"].items():
        for rank, name in enumerate(names):
            words = header_words(name)
            keys = {"".join(words)}
            if not set(words) & set(vocabulary("columns")["fillers"]):
                keys.add(_sorted_key(words))
            for key in keys:
                index.setdefault(key, []).append((field, rank))
    return index


def _sorted_key(words: Iterable[str]) -> str:
    return " " + " ".join(sorted(words))


@cache
def _known_words() -> frozenset[str]:
    columns = vocabulary("columns")
    lists = [*columns["fields"].values(), *columns["moments"]["of"].values(), columns["fillers"], UNIT_WORDS]
    lists += [columns["moments"][key] for key in ("start", "end", "date", "time", "both")]
    words = {word for names in lists for name in names for word in header_words(name)}
    return frozenset(word for word in words if len(word) > 2 or word in ("id", "no", "to"))


def _words(header: str) -> list[str]:
    """With words that were run together taken apart: ACTFINISH, Störungsbeginn, machineid."""
    return [part for word in header_words(header) for part in _parts(word) or (word,)]


@lru_cache(maxsize=10_000)
def _parts(word: str) -> tuple[str, ...] | None:
    if word in _known_words():
        return (word,)
    for cut in range(min(len(word) - 2, 20), 1, -1):
        if len(word) < 40 and word[:cut] in _known_words() and (rest := _parts(word[cut:])):
            return (word[:cut], *rest)
    return None


@lru_cache(maxsize=10_000)
def fields_of(header: str) -> dict[str, float]:
    """The fields that a header may name, each with its rank: the lower, the better."""
    columns = vocabulary("columns")
    ranks: dict[str, float] = {}

    def look_up(key: str, penalty: float, only: Sequence[str] = ()) -> None:
        for field, rank in _names().get(key, ()):
            if not only or field in only:
                ranks[field] = min(ranks.get(field, rank + penalty), rank + penalty)

    look_up("".join(header_words(header)), 0)
    for words in (header_words(header), _words(header)):
        penalty = 0.6 if set(words) & set(columns["name_words"]) else 0.3
        telling = [word for word in words if word not in columns["fillers"]]
        plain = [word for word in telling if word not in columns["beside_figures"]]
        look_up(_sorted_key(telling), penalty)
        look_up(
            _sorted_key(word.removesuffix("s") for word in telling), penalty + 0.1, ("asset", "component")
        )
        look_up(_sorted_key(word for word in plain if word not in UNIT_WORDS), penalty, _WITH_UNIT)
        look_up(_sorted_key(word for word in plain if word not in LIFE_UNIT_WORDS), penalty, _LIFE_FIELDS)
        look_up(
            _sorted_key(word for word in plain if word not in columns["beside_meters"]), penalty, ("meter",)
        )
        look_up(_sorted_key(word for word in plain if word not in currency_words()), penalty, _WITH_CURRENCY)
    used = set(_words(header))
    if used & set(columns["cost_words"]) and not used & set(columns["not_spent"]) and "cost" not in ranks:
        ranks.setdefault("cost_part", 99)
    return ranks


def meter_unit(header: str) -> str:
    """What a meter counts, by its header."""
    words = set(_words(header))
    units = vocabulary("columns")["meter_units"]
    named = (unit for unit, names in units["named"].items() if words & set(names))
    usual = (unit for unit, names in units["usual"].items() if words & set(names))
    return next(named, None) or next(usual, "hours")


def fields_among(headers: Sequence[str]) -> list[dict[str, float]]:
    """As `fields_of`, without the names that mean something else beside these others."""
    keys = ["".join(header_words(header)) for header in headers]
    rules = [
        rule
        for rule in vocabulary("columns")["except"]
        if any(each.replace(" ", "") in keys for each in rule["beside"])
    ]
    barred = {name.replace(" ", "") for rule in rules for name in rule["headers"]}
    return [{} if key in barred else fields_of(header) for key, header in zip(keys, headers, strict=True)]


def moments_among(headers: Sequence[str]) -> list[MomentName | None]:
    moments = vocabulary("columns")["moments"]
    phrases = [" ".join(header_words(header)) for header in headers]
    spelled = moments["spelled"] | (
        moments["beside_time_on"] if {"time on", "on time"} & set(phrases) else {}
    )
    return [_moment_of(spelled.get(phrase, header)) for phrase, header in zip(phrases, headers, strict=True)]


@lru_cache(maxsize=10_000)
def _moment_of(header: str) -> MomentName | None:
    columns = vocabulary("columns")
    moments = columns["moments"]
    words = set(_words(header))
    groups = {key: words & set(moments[key]) for key in ("start", "end", "date", "time", "both")}
    subjects = {key: words & set(names) for key, names in moments["of"].items()}
    others = words.difference(*groups.values(), *subjects.values())
    if others - {*columns["fillers"], *moments["formats"]} or others == words:
        return None
    # "Planned repair date" is planned, and "Work order date" is when it was created.
    of = next(
        (key for key in ("planned", "closed", "created", "reported", "event", "actual") if subjects[key]),
        "plain",
    )
    # "Breakdown" and "Order no" name no moment; "Reported" and "Created on" do.
    if not any(groups.values()) and (
        fields_of(header) or of == "planned" or others - set(moments["prepositions"])
    ):
        return None
    # In "Down until" and "Stop start", one edge word is only the subject.
    is_end = (
        bool(groups["end"] - {"stop"})
        or (bool(groups["end"]) and not groups["start"])
        or bool(subjects["closed"])
    )
    says_time = bool(groups["time"]) and not groups["date"]
    return MomentName("end" if is_end else "start", of, bool(groups["start"] or groups["end"]), says_time)
