"""Classes of like machines, proposed from a column, a description, the name, or the parts that fail."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np
import polars as pl

from ..tabular import text
from .grammar import read_subject
from .lexicon import ENGLISH, LANGUAGES, UNIT_SIZE, Term, fold, own_terms, read_file
from .names import is_catch_all
from .sentences import read_names
from .work import read_work

_SEPARATORS = " -_/.,:;#|()[]"
# What tells one machine from its twin: "no. 2", "4B", a tag such as P-101, a letter or a Roman numeral.
_DESIGNATOR = re.compile(
    r"(?<![^\W_])(?:(?:(?i:no|nr|n[º°]|unit|line|linie|l[ií]nea|linha|lini)\.? ?|#)?\d+[A-Za-z]?"
    r"|[A-Z]{1,3}-?\d+[A-Z]?|[A-Z](?![-\w])|[IVX]{2,4})(?![^\W_])|(?<=[^\W\d_]{4})\d+[A-Z]?(?![^\W_])"
)
_LAST_NUMBER = re.compile(r"\d+[-_ ]?[A-Za-z]?$")
_WORDS = re.compile(r"[^\W\d_]{3,}")
_LONG_WORD = re.compile(r"[^\W\d_]{4,}")

_SIDES = ("left", "right", "north", "south", "east", "west")

_LEAST_SHARED_PARTS = 3
_LEAST_SIMILARITY = 0.6  # the cosine of the square roots of two assets' failures by part
_MOST_CLASSES_BY_PARTS = 200


def find_classes(
    assets: pl.DataFrame, parts: pl.DataFrame | None = None, earlier: pl.DataFrame | None = None
) -> pl.DataFrame:
    """One row for each of `assets`, with its `class` and `class_source`; both null where it has no like.

    `assets` has `asset`, and may have `class` and `description`. `parts` has an `asset` and a `component` for
    each failure, and may count them in `orders`. A class found by parts keeps the name that it has in
    `earlier`, an earlier result.
    """
    names = assets["asset"].to_list()
    column = _cells(assets, "class")
    descriptions = _cells(assets, "description")
    # A column with another value for nearly every machine describes them, and does not class them.
    uses = Counter(map(fold, column.values()))
    machines = dict(zip(column, _machines(column.values()), strict=True))
    for asset, value in list(column.items()):
        if machines[asset] and (uses[fold(value)] == 1 or 2 * len(uses) > len(column)):
            descriptions[asset] = column.pop(asset)

    found = {asset: (name, "column") for asset, name in _spelt_alike(column, least=1).items()}
    steps: list[tuple[str, Mapping[str, str], Callable[[list[str]], list[str | None]]]] = [
        ("description", descriptions, _stems),
        ("name", dict(zip(names, names, strict=True)), _stems),
        ("description", descriptions, _machine_names),
        ("name", dict(zip(names, names, strict=True)), _machine_names),
    ]
    for source, texts, shorten in steps:
        left = [asset for asset in texts if asset not in found]
        stems = zip(left, shorten([texts[asset] for asset in left]), strict=True)
        classes = _spelt_alike({asset: stem for asset, stem in stems if stem}, least=2)
        found |= {asset: (name, source) for asset, name in classes.items()}
    if parts is not None:
        unclassed = parts.filter(pl.col("asset").is_in([asset for asset in names if asset not in found]))
        found |= {asset: (name, "parts") for asset, name in _by_parts(unclassed, earlier).items()}

    rows = [(asset, *found.get(asset, (None, None))) for asset in names]
    return pl.DataFrame(
        rows, schema=dict.fromkeys(["asset", "class", "class_source"], pl.String), orient="row"
    )


def asset_kinds(assets: pl.Series, classes: pl.Series) -> pl.Series:
    """What each asset is, as a meaning of the vocabulary: "pump" for Pompa 4. Null where its words do not say."""

    def parse(distinct: pl.DataFrame) -> pl.DataFrame:
        machines = _machines(distinct["cell"].fill_null(""))
        return pl.Series("kind", [term and term.meaning for term in machines], pl.String).to_frame()

    return text.by_distinct(assets, parse)["kind"].fill_null(text.by_distinct(classes, parse)["kind"])


def _cells(assets: pl.DataFrame, column: str) -> dict[str, str]:
    if column not in assets:
        return {}
    cells = assets.select("asset", text.name(pl.col(column).cast(pl.String))).drop_nulls()
    vague = {cell for cell in cells[column].unique() if is_catch_all(cell)}
    return {asset: cell for asset, cell in cells.rows() if cell not in vague}


def _spelt_alike(stems: Mapping[str, str], least: int) -> dict[str, str]:
    """The assets whose stem at least `least` share, each with the stem's commonest spelling."""
    keys = {stem: "".join(filter(str.isalnum, fold(stem))) for stem in set(stems.values())}
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for stem in stems.values():
        spellings[keys[stem]][stem] += 1
    names = {
        key: max(sorted(counts), key=counts.__getitem__)
        for key, counts in spellings.items()
        if key and counts.total() >= least
    }
    return {asset: names[keys[stem]] for asset, stem in stems.items() if keys[stem] in names}


def _stems(names: list[str]) -> list[str | None]:
    return list(map(_stem, names))


@cache
def _sides() -> frozenset[str]:
    tables = [read_file(code).get("positions", {}) for code in LANGUAGES]
    return frozenset(fold(word) for table in tables for side in _SIDES for word in table.get(side, []))


def _stem(name: str) -> str | None:
    """Feed pump 4 is a Feed pump, and DT030-0074 is a DT030."""
    is_wordy = _LONG_WORD.search(name) or any(
        fold(word) in own_terms(ENGLISH) for word in name.split() if len(word) > 2
    )
    if not is_wordy:
        start = _LAST_NUMBER.sub("", name)
        stem = start.strip(_SEPARATORS)
        if not stem or start == name:
            return None
        return stem if sum(map(str.isalpha, stem)) > 1 else f"{start}*"  # "P-*" reads better than "P"
    words = (word.strip(_SEPARATORS) for word in _DESIGNATOR.sub(" ", name).split())
    return " ".join(word for word in words if word and fold(word) not in _sides())


def _machines(names: Iterable[str]) -> list[Term | None]:
    """The machine that each name speaks of: the conveyor of "Conveyor belt 3"."""
    names = list(names)
    if not any(names):
        return [None] * len(names)
    sentences = read_names(pl.Series(names, dtype=pl.String))
    machines = []
    for sentence in sentences.distinct:
        mention = read_subject(sentence, read_work(())).mention
        terms = (mention.head, *mention.before, *mention.after) if mention else ()
        machines.append(
            next((term for term in terms if term.role == "part" and term.size >= UNIT_SIZE), None)
        )
    return [
        None if _is_site(name) else machines[number]
        for name, number in zip(names, sentences.numbers, strict=True)
    ]


def _is_site(name: str) -> bool:
    """Pump station 2 and Stasiun press have machines. Line 1 Filler is one."""
    words = _WORDS.findall(fold(name)) or [""]
    tables = map(read_file, LANGUAGES)
    return any(words[-1 if each["head"] == "last" else 0] in each.get("sites", []) for each in tables)


def _machine_names(names: list[str]) -> list[str | None]:
    return [term.shown[0].upper() + term.shown[1:] if term else None for term in _machines(names)]


def _by_parts(parts: pl.DataFrame, earlier: pl.DataFrame | None) -> dict[str, str]:
    """The asset with the most failures gathers those whose failures fall on the same parts; then the next."""
    failures = pl.col("orders").sum() if "orders" in parts else pl.len()
    counts = parts.drop_nulls(["asset", "component"]).group_by("asset", "component").agg(failures=failures)
    # A part that has failed once in the whole plant tells nothing about any two machines.
    counts = counts.filter(pl.col("failures").sum().over("component") > 1)
    counts = counts.filter(pl.len().over("asset") >= _LEAST_SHARED_PARTS)
    counts = counts.with_columns(total=pl.col("failures").sum().over("asset"))
    counts = counts.sort("total", "asset", descending=[True, False])
    if counts.is_empty():
        return {}
    assets = counts["asset"].unique(maintain_order=True).to_numpy()
    rows = counts["asset"].rle_id().to_numpy()
    columns = counts["component"].rank("dense").to_numpy()
    weights = (counts["failures"] / counts["total"]).sqrt().to_numpy()
    known = (
        {} if earlier is None else dict(earlier.filter(class_source="parts").select("asset", "class").rows())
    )

    classes: dict[str, str] = {}
    is_free = np.ones(len(assets), dtype=bool)
    for _ in range(_MOST_CLASSES_BY_PARTS):
        if not is_free.any():
            break
        is_leader = rows == is_free.argmax()
        profile = np.bincount(columns, weights * is_leader)[columns]
        is_like = is_free & (np.bincount(rows, profile * weights) >= _LEAST_SIMILARITY)
        is_like &= np.bincount(rows, profile > 0) >= _LEAST_SHARED_PARTS
        is_free &= ~is_like
        members = sorted(assets[is_like])
        if len(members) > 1:
            old = [
                known[asset] for asset in members if asset in known and known[asset] not in classes.values()
            ]
            classes |= dict.fromkeys(members, old[0] if old else f"Like {members[0]}")
    return classes
