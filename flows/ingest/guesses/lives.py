"""Tables of lives, which have no dates: the column of the life, and the one that marks the survivors."""

import numpy as np
import polars as pl

from ..columns.profiles import Profile
from ..vocabulary import orders
from .draft import Draft
from .proposals import Choice, Keys, Need, Proposal, naming, shown

_NO_LIFE = {"downtime", "cost", "identifier", "count", "planned"}


def propose_life(draft: Draft) -> Proposal | None:
    has_life = draft.field("time_to_failure_hours") or draft.field("age_hours")
    if (
        has_life
        or np.isfinite(draft.starts).any()
        or draft.is_stated("started_at")
        or draft.field("downtime_hours")
    ):
        return None
    if any(column.form in ("date", "day", "time") for column in draft.sample.own):
        return None
    taken = {index for positions in draft.columns.fields.values() for index in positions}
    numeric = [column for column in draft.sample.own if column.form == "number" and column.index not in taken]
    lives = [column for column in numeric if "life" in column.clues and not column.clues & _NO_LIFE]
    lives = [column for column in lives if not column.label.lower().startswith("entry")]
    if not lives:
        return None
    choices = [
        Choice(shown(column), naming(time_to_failure_hours=[column], started_at=[])) for column in lives
    ]
    return Proposal(
        "life", Need.REQUIRED, "The table has no dates. Which column holds the time to failure?", choices
    )


def propose_survivors(draft: Draft) -> Proposal | None:
    """Without it every life would end in a failure."""
    if draft.is_dated or draft.source.kind or draft.is_stated("kinds") or draft.field("breakdown"):
        return None
    if draft.field("kind") or "kind" in draft.stated.columns:
        columns = [column for column in draft.field("kind") if None in _known(column).values()]
    else:
        columns = [
            column for column in draft.unused("status", "description", "failure_mode") if column.distinct <= 3
        ]
    for column in columns:
        known = _known(column)
        if None not in known.values() and "running" in known.values():
            return Proposal(
                "kinds",
                Need.CERTAIN,
                "It marks the survivors.",
                [Choice(shown(column), naming(kind=[column]))],
            )
        says_censored = "censored" in column.clues
        if column.form != "flag" and not says_censored:
            continue
        is_certain = (
            says_censored != ("observed" in column.clues)
            and column.form == "flag"
            and "status" not in column.label.lower()
        )
        marked = Choice(f"{shown(column)} marks the survivors", _marking(column, "suspension", "failure"))
        failed = Choice(f"{shown(column)} marks the failures", _marking(column, "failure", "suspension"))
        choices = [marked, failed] if says_censored else [failed, marked]
        if is_certain:
            return Proposal("kinds", Need.CERTAIN, "Its header says what a yes means.", choices[:1])
        if column.distinct > 1 or column.filled_share < 1:
            choices.append(Choice("every life ended in a failure", naming(kind=[])))
            return Proposal("kinds", Need.DOUBTFUL, "Which lives ended in a failure?", choices)
    return None


def _known(column: Profile) -> dict[str, str | None]:
    known = orders.classify(
        pl.Series(list(column.counts), dtype=pl.String), orders.NO_SETTINGS, is_dated=False
    )
    return dict(known.select("code", "kind").rows())


def _marking(column: Profile, yes_means: str, no_means: str) -> Keys:
    known = _known(column)
    is_yes = {
        cell: flag if flag is not None else known[cell] != "failure" for cell, flag in column.flags.items()
    }
    kinds = {
        yes_means: [cell for cell in is_yes if is_yes[cell]],
        no_means: [cell for cell in is_yes if not is_yes[cell]] + [orders.BLANK] * (column.filled_share < 1),
    }
    return naming(kind=[column]) | {"kinds": {kind: cells for kind, cells in kinds.items() if cells}}
