"""Doubts about a whole table that is stored all the same. Those with a message under [doubts] stand on page one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..columns import headers
from ..columns.moments import Moment
from ..guesses import spans, starts, untyped
from ..guesses.draft import Draft
from ..guesses.proposals import Answer, Need
from ..vocabulary.orders import FINISHED
from .figures import WEIGHTY_SHARE, Figures
from .sense import ends_on_paper


class Doubt(NamedTuple):
    code: str
    field: str | None = None
    value: str | None = None
    other: str | None = None


def doubts(draft: Draft, figures: Figures, answers: Sequence[Answer]) -> Iterator[Doubt]:
    if draft.stated.guessed:
        yield Doubt("guessed", value=", ".join(draft.stated.guessed))
    if left_open := [
        each.proposal.subject for each in answers if each.proposal.is_open and each.choice is None
    ]:
        yield Doubt("open_question", value=", ".join(left_open))
    for proposal, choice in answers:
        if choice and proposal.need is Need.CERTAIN and proposal.subject in ("start", "asset"):
            yield Doubt("read_by_cells", proposal.subject, choice.label)
    yield from of_rows_left_out(figures)
    if draft.is_dated:
        yield from _of_ends(draft, figures)
        yield from _of_open_work(draft, figures)
        if untyped.may_hold_planned_work(draft):
            yield Doubt("untyped_orders")


def of_rows_left_out(figures: Figures) -> Iterator[Doubt]:
    rows = figures.read.rows
    failures = int(figures.is_failure.sum())
    lost = int(((rows["outcome"] == "set_aside") & (rows["kind"] == "failure")).sum())
    if lost >= max(2, WEIGHTY_SHARE * failures):
        yield Doubt("many_set_aside", value=f"{lost:,}", other=f"{lost + failures:,}")
    is_task = rows["parent_order_id"].is_not_null() & rows["code"].is_null()
    unknown = int(((rows["outcome"] == "record") & rows["typed_kind"].is_null() & ~is_task).sum())
    if unknown >= max(2, WEIGHTY_SHARE * failures):
        yield Doubt("many_unknown_types", figures.read.log.header("kind"), f"{unknown:,}", f"{failures:,}")


def _of_ends(draft: Draft, figures: Figures) -> Iterator[Doubt]:
    name = draft.sample.table.name
    if draft.columns.ends:
        end = draft.columns.ends[0]
        if spans.is_stamped_in_batches(draft, end):
            yield Doubt("batch_ends_used", name(end.positions))
        elif ends_on_paper(draft, figures):
            yield Doubt("ends_on_paper", name(end.positions), f"{figures.usual_hours / 24:.0f}")
    elif not draft.field("downtime_hours"):
        later = [Moment((column.index,), None, "plain") for column in draft.unused() if column.form == "date"]
        if stamped := next((end for end in later if spans.is_stamped_in_batches(draft, end)), None):
            yield Doubt("closed_in_batches", name(stamped.positions))
    if not figures.whole_shifts.is_empty() and not draft.field("kind"):
        yield Doubt("whole_shifts", value=f"{figures.whole_shifts.height:,}")


def _of_open_work(draft: Draft, figures: Figures) -> Iterator[Doubt]:
    rows = figures.read.rows
    is_unfinished = (rows["progress"] < FINISHED).fill_null(False) & rows["ended_at"].is_null()
    is_all_open = rows.height >= 5 and bool(is_unfinished.filter(rows["outcome"] != "structure").all())
    if is_all_open or (not draft.columns.ends and _has_only_targets_ahead(draft)):
        yield Doubt("only_open_orders")


def _has_only_targets_ahead(draft: Draft) -> bool:
    dates = [column for column in draft.sample.own if column.form == "date"]
    names = headers.moments_among([column.label for column in dates])
    instants = {
        name.of: draft.instants(Moment((column.index,), None, name.of))
        for column, name in zip(dates, names, strict=True)
        if name and name.edge == "start"
    }
    return instants.keys() == {"planned", "created"} and starts.lies_ahead(
        instants["planned"], instants["created"]
    )
