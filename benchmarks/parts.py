"""How well parts and replacements are read from texts, against two sets of published labels, and how fast.

python -m benchmarks.parts FOLDER    (which holds excavators/ and work-order-texts/)
"""

import argparse
import random
import re
import time
import zlib
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from wearout.flows.text import read_orders

# Rows of labelled.csv that were not looked at while the vocabulary and the rules were written.
KEPT_ASIDE = range(210, 361)
_SMALL_WORDS = {"not", "no", "on", "out", "of", "and", "num"}

# Twelve labels of the published columns MajorSystem and Part, and the words of a name that claim each.
# The first that matches counts.
_LABELS = {
    "Air Conditioning": r"aircon\w*|air ?con\w*|a/c",
    "Grease System": r"grease\w*|lube|autolube",
    "GET": r"tooth|tip|adapt[eo]r",
    "Starting System": r"start\w*|battery|alternator",
    "Fire Suppression": r"fire",
    "Ladder": r"ladder",
    "Lights": r"light",
    "Radio": r"radio|two way|2 way",
    "Track": r"track|idler",
    "Bucket": r"bucket",
    "Hydraulic System": r"hyd\w*|hose",
    "Engine": r"engine",
}
_TIMED_ORDERS = 1_000_000
_TIMED_TEXTS = 100_000


def _words(phrase: str) -> list[str]:
    """In the singular, by a rule of its own, so that the score does not lean on the code that it scores."""
    words = re.findall(r"[a-z]+", phrase.lower().replace("teeth", "tooth"))
    return [re.sub(r"(?<=ch|sh|ss)es$|(?<=x)es$|(?<!s)s$", "", re.sub("ies$", "y", word)) for word in words]


def _names_object(component: str, objects: Iterable[str], states: Iterable[str]) -> bool:
    """The name holds the last word of a labelled object, and no word that is labelled only as a state."""
    name = set(_words(component))
    object_words = [words for each in objects if (words := _words(each))]
    faults = {words[-1] for each in states if (words := _words(each))} - _SMALL_WORDS
    faults -= {word for words in object_words for word in words}
    return any(words[-1] in name for words in object_words) and not name & faults


def read_labelled(path: Path) -> pl.DataFrame:
    """The texts are read together, as one plant's log."""
    texts = pl.read_csv(path).with_columns(
        pl.col("objects", "states", "activities").fill_null("").str.split("|")
    )
    texts = texts.hstack(read_orders(texts.select(description="text")).orders)
    is_right = [
        component and _names_object(component, objects, states)
        for component, objects, states in texts.select("component", "objects", "states").rows()
    ]
    return texts.with_columns(
        is_right=pl.Series(is_right, dtype=pl.Boolean),
        has_object=pl.col("objects").list.join("") != "",
        is_replacement=pl.col("activities").list.contains("Replace"),
        says_replacement=pl.col("action").eq_missing("replacement"),
        is_kept_aside=pl.int_range(pl.len()).is_in(list(KEPT_ASIDE)),
    )


def score_labelled(texts: pl.DataFrame) -> dict[str, float]:
    return texts.select(
        texts=pl.len(),
        get_a_component=pl.col("component").is_not_null().filter("has_object").mean(),
        name_an_object=pl.col("is_right").filter("has_object").mean(),
        replacement_or_not=(pl.col("is_replacement") == pl.col("says_replacement")).mean(),
        replacements_found=pl.col("says_replacement").filter("is_replacement").mean(),
        found_are_replacements=pl.col("is_replacement").filter("says_replacement").mean(),
    ).row(0, named=True)


def read_excavators(path: Path) -> pl.DataFrame:
    orders = pl.read_csv(path, infer_schema=False).select(
        asset="Asset",
        description=pl.col("OriginalShorttext").str.strip_chars(),
        is_failure=pl.col("PMType") == "PM01",
        labels=pl.concat_str("MajorSystem", "Part", separator="_").str.split("_"),
    )
    orders = orders.hstack(read_orders(orders).orders)
    claims = [
        pl.when(pl.col("component").str.contains(rf"(?i)\b(?:{words})\b")).then(pl.lit(label))
        for label, words in _LABELS.items()
    ]
    is_kept_aside = [zlib.crc32(text.encode()) % 2 == 1 for text in orders["description"].fill_null("")]
    return orders.with_columns(claim=pl.coalesce(claims), is_kept_aside=pl.Series(is_kept_aside))


def score_excavators(orders: pl.DataFrame) -> dict[str, float]:
    has_claim = pl.col("claim").is_not_null()
    has_label = pl.col("labels").list.eval(pl.element().is_in(list(_LABELS))).list.any()
    return orders.select(
        orders=pl.len(),
        failures_get_a_component=pl.col("component").is_not_null().filter("is_failure").mean(),
        names_claim_a_label=has_claim.sum(),
        claims_agree=pl.col("labels").list.contains(pl.col("claim")).filter(has_claim).mean(),
        labelled_have_a_component=pl.col("component").is_not_null().filter(has_label).mean(),
    ).row(0, named=True)


def read_own_texts() -> pl.DataFrame:
    """Model-written and model-labelled texts. Those of one language are read together, as one plant's log."""
    texts = pl.read_csv(Path(__file__).with_suffix(".csv")).rename({"action": "work"})
    logs = texts.partition_by("language")
    texts = pl.concat(log.hstack(read_orders(log.select(description="text")).orders) for log in logs)
    # The head of a name stands first in Indonesian, Spanish and Portuguese. English words there may keep their order.
    name = pl.col("component").str.to_lowercase().str.replace(r" (no|nr)\. \d+$", "")
    is_first, is_last = name.str.starts_with(pl.col("part")), name.str.ends_with(pl.col("part"))
    is_head = (
        pl.when(pl.col("language") == "en")
        .then(is_last)
        .when(pl.col("language") == "de")
        .then(name.str.split(" ").list.first().str.ends_with(pl.col("part")))
        .otherwise(is_first | (is_last & (pl.col("language") == "id")))
    )
    return texts.with_columns(
        part_is_right=is_head.fill_null(name.is_null() & pl.col("part").is_null()),
        action_is_right=pl.col("action").eq_missing(pl.col("work")),
        mode_is_right=pl.col("failure_mode").eq_missing(pl.col("mode")),
        is_kept_aside=pl.col("kept_aside") == "yes",
    )


def score_own_texts(texts: pl.DataFrame) -> dict[str, float]:
    return texts.select(pl.len().alias("texts"), pl.col("^.*_is_right$").mean()).row(0, named=True)


def texts_with_remarks(real_texts: list[str]) -> set[str]:
    """As a large log has them: the same jobs again, with other codes, dates and remarks."""
    chance = random.Random(1)
    remarks = [
        "",
        "",
        "completed",
        "see text",
        "urgent",
        "night shift",
        "as per quote",
        "again",
        "reported by operator",
    ]
    texts: set[str] = set()
    while len(texts) < _TIMED_TEXTS:
        code = chance.choice(
            [f"DT{chance.randrange(999):03}", f"{chance.randint(1, 28)}/{chance.randint(1, 12)}"]
        )
        texts.add(f"{chance.choice(real_texts)} {chance.choice(remarks)} {code}")
    return texts


def spliced_texts(real_texts: list[str]) -> set[str]:
    """The worst case: the start of one text joined to the end of another, so that few say the same."""
    chance = random.Random(1)
    words = [text.split() for text in real_texts]
    texts: set[str] = set()
    while len(texts) < _TIMED_TEXTS:
        start, end = chance.sample(words, 2)
        texts.add(" ".join(start[: len(start) // 2] + end[len(end) // 2 :]))
    return texts


def seconds_for_a_large_log(texts: set[str]) -> float:
    descriptions = pl.Series(sorted(texts)).sample(_TIMED_ORDERS, with_replacement=True, seed=1)
    assets = pl.format("DT-{}", pl.int_range(pl.len()) % 1000)
    orders = descriptions.to_frame("description").with_columns(asset=assets)
    started = time.process_time()
    read_orders(orders)
    return time.process_time() - started


def _show(title: str, figures: dict[str, float]) -> None:
    print(title)
    for name, value in figures.items():
        print(f"  {name.replace('_', ' '):28}{value:{'8,' if isinstance(value, int) else '8.1%'}}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    texts = read_labelled(folder / "work-order-texts" / "labelled.csv")
    orders = read_excavators(folder / "excavators" / "excavators-cleaned.csv")
    own = read_own_texts()
    for title, rows in {"in view": ~pl.col("is_kept_aside"), "kept aside": pl.col("is_kept_aside")}.items():
        _show(f"Labelled texts, {title}", score_labelled(texts.filter(rows)))
        _show(f"Excavators, {title}", score_excavators(orders.filter(rows)))
        _show(f"Own texts in five languages, {title}", score_own_texts(own.filter(rows)))
    print(f"Seconds of processor time for {_TIMED_ORDERS:,} orders with {_TIMED_TEXTS:,} distinct texts")
    for make in (texts_with_remarks, spliced_texts):
        seconds = seconds_for_a_large_log(make(orders["description"].drop_nulls().to_list()))
        print(f"  {make.__name__.replace('_', ' '):28}{seconds:8.1f}")


if __name__ == "__main__":
    main()
