"""The names of assets and components: `[aliases]`, and names that may be one."""

import json
from collections.abc import Mapping, Sequence

import polars as pl

from ..errors import InputError
from ..tabular import text

_LONG_WORD_LETTERS = 6
_MOST_CHARACTERS = 60
_LOOK_ALIKES = {"o": "0", "i": "1", "l": "1", "s": "5", "b": "8", "z": "2"}
_MOST_MISTYPED_ORDERS = 2
_LEAST_TIMES_AS_OFTEN = 3
_LEAST_CODE_CHARACTERS = 4
_DOUBT_SCHEMA = dict.fromkeys(["asset", "code", "field", "value", "other"], pl.String)


def with_keys(names: pl.DataFrame, aliases: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    """Adds to each `name` the `key` that all its spellings share, and the `stated_name` that `[aliases]` gives it."""
    keyed = names.with_columns(key=text.name_key(pl.col("name")))
    return keyed.join(_stated_names(aliases), on="key", how="left", maintain_order="left").with_columns(
        key=pl.coalesce(text.name_key(pl.col("stated_name")), "key")
    )


def _stated_names(aliases: Mapping[str, Sequence[str]]) -> pl.DataFrame:
    stated: dict[str, str] = {}
    for name, others in aliases.items():
        spellings = [name, *others]
        for spelling, key in zip(spellings, text.apply(text.name_key, spellings), strict=True):
            if stated.setdefault(key, name) != name:
                raise InputError(
                    f'plant.toml, [aliases]: "{spelling}" stands for both "{stated[key]}" and "{name}". '
                    "Put all the spellings of one name on one line."
                )
    rows = [(key, name.strip()) for key, name in stated.items()]
    return pl.DataFrame(rows, schema={"key": pl.String, "stated_name": pl.String}, orient="row")


def doubts(found: pl.DataFrame) -> pl.DataFrame:
    """Findings on the names of `found`, which has the `orders` of each asset and component."""
    rows = []
    for column in ("asset", "component"):
        counted = found.group_by(name=column).agg(pl.col("orders").sum()).drop_nulls("name")
        if counted.height < 2:
            continue
        mistyped = _mistyped(counted.filter(pl.col("orders") > 0))
        for name, slips in mistyped.group_by("name").agg(pl.col("slip").sort()).sort("name").rows():
            listed = ", ".join(f'"{slip}"' for slip in slips)
            owner = name if column == "asset" else None
            rows.append((owner, "mistyped_names", _alias_line(name, slips), listed, name))
        others = counted.join(mistyped, left_on="name", right_on="slip", how="anti")
        for first, second in _similar(others.select("name")).rows():
            owner = first if column == "asset" else None
            rows.append((owner, "similar_names", _alias_line(first, [second]), first, second))
    return pl.DataFrame(rows, schema=_DOUBT_SCHEMA, orient="row")


def _alias_line(name: str, others: Sequence[str]) -> str:
    """TOML writes texts and lists as JSON does."""
    return f"{json.dumps(name, ensure_ascii=False)} = {json.dumps(list(others), ensure_ascii=False)}"


def _similar(names: pl.DataFrame) -> pl.DataFrame:
    """Pairs of names that differ by punctuation, or by one slip in a long word."""
    words = pl.col("words")
    names = names.with_columns(words=text.words(pl.col("name")))
    # Two spellings are one slip apart if dropping at most one letter from each makes them equal.
    places = names.with_columns(place=pl.int_ranges(words.str.len_chars().clip(1, _MOST_CHARACTERS)))
    before = words.str.head("place")
    after = words.str.slice("place")
    word_letters = (
        before.str.extract(r"(\p{L}*)$").str.len_chars() + after.str.extract(r"^(\p{L}*)").str.len_chars()
    )
    slips = places.explode("place").filter(after.str.contains(r"^\p{L}"), word_letters >= _LONG_WORD_LETTERS)
    forms = pl.concat(
        [
            names.select("name", form=text.name_key(words)),
            slips.select("name", form=text.name_key(before + after.str.slice(1))),
        ]
    ).filter(pl.col("form") != "")
    pairs = forms.unique().group_by("form").agg(first=pl.col("name").min(), second=pl.col("name").max())
    return pairs.filter(pl.col("first") != pl.col("second")).select("first", "second").unique()


def _mistyped(counted: pl.DataFrame) -> pl.DataFrame:
    """Each rare code (`slip`) that is one typing error away from a frequent one (`name`).

    Numbered machines are one character apart too. So a dropped or swapped character counts only if it gives the code
    a shape that no frequent code has, or if the frequent code is the only one of its shape.
    """
    code = pl.col("code")
    codes = counted.with_columns(code=text.words(pl.col("name")).str.replace_all(" ", "")).filter(
        code.str.contains(r"\d"), code.str.len_chars().is_between(_LEAST_CODE_CHARACTERS, _MOST_CHARACTERS)
    )
    codes = codes.with_columns(shape=_shape(code))
    rare = codes.filter(pl.col("orders") <= _MOST_MISTYPED_ORDERS)
    frequent = codes.filter(pl.col("orders") >= _LEAST_TIMES_AS_OFTEN)
    if rare.is_empty() or frequent.is_empty():
        return pl.DataFrame(schema={"slip": pl.String, "name": pl.String})
    rare = rare.select(
        slip="name",
        slip_code="code",
        slip_orders="orders",
        is_odd=~pl.col("shape").is_in(frequent["shape"].implode()),
        rare_of_shape=pl.len().over("shape"),
    )
    frequent = frequent.with_columns(is_alone=pl.len().over("shape") == 1)
    slip_code = pl.col("slip_code")
    misread = rare.join(frequent, left_on=_as_digits(slip_code), right_on=_as_digits(code))
    candidates = [
        misread.filter(slip_code != code, "is_odd"),
        rare.join(_without_one(frequent, "code"), left_on="slip_code", right_on="form", coalesce=False),
        _without_one(rare, "slip_code").join(frequent, left_on="form", right_on="code", coalesce=False),
        rare.join(_with_two_swapped(frequent), left_on="slip_code", right_on="form", coalesce=False),
    ]
    is_numbered_apart = (_shape_with_any_number(slip_code) == _shape_with_any_number(code)) & (
        _longest_number(code) < 3
    )
    pairs = pl.concat(
        each.filter(
            slip_code != code,
            pl.col("orders") >= _LEAST_TIMES_AS_OFTEN * pl.col("slip_orders"),
            pl.col("is_odd") | pl.col("is_alone"),
            pl.col("rare_of_shape") <= _LEAST_TIMES_AS_OFTEN,
            ~(is_numbered_apart & (slip_code.str.len_chars() != code.str.len_chars()) & ~_is_mixed(code)),
            # "P-101A" beside "P-101" is its twin, or a part of it.
            slip_code.str.replace(r"\p{L}$", "") != code,
            code.str.replace(r"\p{L}$", "") != slip_code,
        ).select("slip", "name", "orders")
        for each in candidates
    )
    return pairs.sort("orders", "name", descending=[True, False]).unique("slip", keep="first")


def _shape(code: pl.Expr) -> pl.Expr:
    """A for each letter and 9 for each digit."""
    return code.str.replace_all(r"\p{L}", "A").str.replace_all(r"\d", "9")


def _shape_with_any_number(code: pl.Expr) -> pl.Expr:
    return _shape(code).str.replace_all("9+", "9")


def _longest_number(code: pl.Expr) -> pl.Expr:
    return code.str.extract_all(r"\d+").list.eval(pl.element().str.len_chars()).list.max()


def _is_mixed(code: pl.Expr) -> pl.Expr:
    """Not a word with a number, but letters and digits by turns."""
    return code.str.contains(r"\d\p{L}+\d")


def _as_digits(code: pl.Expr) -> pl.Expr:
    return code.str.replace_many(_LOOK_ALIKES)


def _places(codes: pl.DataFrame, column: str) -> pl.DataFrame:
    return codes.with_columns(place=pl.int_ranges(pl.col(column).str.len_chars())).explode("place")


def _without_one(codes: pl.DataFrame, column: str) -> pl.DataFrame:
    code = pl.col(column)
    return _places(codes, column).with_columns(
        form=code.str.head("place") + code.str.slice(pl.col("place") + 1)
    )


def _with_two_swapped(codes: pl.DataFrame) -> pl.DataFrame:
    code = pl.col("code")
    place = pl.col("place")
    swapped = code.str.slice(place, 2).str.reverse()
    return _places(codes, "code").with_columns(
        form=code.str.head(place) + swapped + code.str.slice(place + 2)
    )
