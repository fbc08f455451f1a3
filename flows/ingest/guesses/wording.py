"""Rows whose text says that they are no failures, in a log whose types do not tell them apart."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from ..vocabulary import orders
from ..vocabulary.clues import cell_clues, deciding_clue
from .codes import kind_of_text
from .draft import Draft
from .proposals import Choice, Keys, Need, Proposal, naming

# The share of would-be failures that must say otherwise. A type that says "failure" takes more to overrule.
_LEAST_SHARE_UNTYPED = 0.08
_LEAST_SHARE_TYPED = 0.2


def propose_kind_words(draft: Draft) -> Proposal | None:
    is_settled = any(map(draft.is_stated, ("kind_words", "kinds"))) or draft.stated.kind is not None
    if not draft.is_dated or is_settled or draft.field("breakdown"):
        return None
    reasons = [
        column
        for column in draft.unused()
        if column.clues & {"reason", "kind"} and column.share_with("operations")
    ]
    if reasons and not draft.field("cause") and not draft.is_stated("cause"):
        return _proposal(draft, _texts_of_failures(draft, reasons[0].cells), naming(cause=reasons[:1]))
    return _proposal(draft, _texts_of_failures(draft, [""] * draft.sample.size), {})


def _proposal(draft: Draft, texts: Counter[str], columns: Keys) -> Proposal | None:
    # "Maintenance" beside "Production" says who took the stop, and not why.
    is_by_department = any(
        deciding_clue(code) == "maintenance" for code in draft.source.kinds.get("failure", ())
    )
    is_typed = bool(draft.field("kind")) and not is_by_department
    is_of_faults = any("fault" in column.clues for column in draft.field("description"))
    # "Check noise" and "clean blocked nozzle" are the repair of a fault, under a type or a header that says so.
    telling: tuple[str, ...] = ("operations",) if is_typed else ("planned", "operations")
    if not is_typed and not is_of_faults:
        telling += ("inspection", "care", "project")
    others = Counter({text: rows for text, rows in texts.items() if _tells(text, telling)})
    least_share = _LEAST_SHARE_TYPED if is_typed else _LEAST_SHARE_UNTYPED
    if others.total() < max(3, least_share * texts.total()):
        return None
    words = _words(texts, others)
    examples = ", ".join(f'"{text[:40]}"' for text, _ in others.most_common(3))
    question = (
        f"By their texts, {others.total() / texts.total():.0%} of the rows are no failures, such as {examples}. "
        "Leave those out?"
    )
    choices = [
        Choice("yes, sort the rows by the words of their texts", {**columns, "kind_words": words}),
        Choice("no, they are failures", {"kind_words": {}}),
    ]
    return Proposal("kind_words", Need.DOUBTFUL, question, choices)


def _texts_of_failures(draft: Draft, reasons: Sequence[str]) -> Counter[str]:
    codes = draft.sample.joined(draft.columns.fields.get("kind", []))
    known = orders.classify(pl.Series([code or None for code in codes], dtype=pl.String), draft.source)
    failures = set(known.filter(kind="failure")["code"].fill_null("")) if draft.field("kind") else {""}
    said = zip(draft.texts(), reasons, codes, strict=True)
    rows = [f"{text} {reason}".strip() for text, reason, code in said if code in failures]
    return Counter(rows[:: max(len(rows) // 1000, 1)])


def _tells(text: str, telling: tuple[str, ...]) -> bool:
    clues = cell_clues(text)
    is_fault = "fault" in clues and deciding_clue(text) == "operations"  # as in "leak after the changeover"
    return (
        kind_of_text(text) not in (None, "failure")
        and not is_fault
        and any(clue in clues for clue in telling)
    )


def _words(texts: Counter[str], others: Counter[str]) -> dict[str, list[str]]:
    """The words that tell the other rows, after the words that keep a failure one in spite of them."""
    by_kind: dict[str, Counter[str]] = {}
    for text, rows in others.most_common():
        clues = cell_clues(text)
        by_kind.setdefault(str(kind_of_text(text)), Counter())[clues[str(deciding_clue(text))][0]] += rows
    listed: set[str] = set()
    words = {}
    for kind, counts in by_kind.items():
        words[kind] = [word for word, _ in counts.most_common() if word not in listed]
        listed.update(counts)
    spoken = {word for text in others for each in cell_clues(text).values() for word in each}
    keeping = {
        word
        for text in texts.keys() - others.keys()
        if any(word in listed for each in cell_clues(text).values() for word in each)
        for clue in ("unplanned", "fault")
        for word in cell_clues(text).get(clue, ())
    }
    return {kind: each for kind, each in ({"failure": sorted(keeping - spoken)} | words).items() if each}
