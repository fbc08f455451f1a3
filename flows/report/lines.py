"""The things to do, in words: what happened, what to do, what is at stake and how sure that is.

A row is one of `report/agenda`. Page one, the terminal and the e-mail all tell these lines.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import opportunity_words, reasons
from ..wording import Row, Wording
from .contents import Summary

_LONGEST_NAME = 40
_MOST_NAMED_MACHINES = 3
_WORD = re.compile(r"[^\W\d_]{3}")
_TOLD_ONCE = ("question", "unsettled", "equal_lives")  # one line of page one speaks for all of such a topic
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z“]|\d+ [a-z])")
# The agenda holds these for all the items of a line together.
_OF_THE_LINE = """
    failures failures_before failures_after planned_before planned_after inspections_after downtime_hours_before
    downtime_hours_after cost_before cost_after saving_per_year added_downtime_hours chance_of_gain break_even_ratio
    next_on is_overdue adds_failures
""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Line:
    subject: str
    step: str  # a heading
    facts: list[str]  # sentences
    hints: list[str]  # sentences that a full page can do without
    when: str | None
    is_overdue: bool
    stake: list[str]  # the amount, and then the words and amounts that go under it
    is_gain: bool  # the amount is what a change gives, and not what a loss takes
    sureness: str


def told(summary: Summary, rows: Sequence[Row], say: Wording) -> list[Line]:
    """No sentence is said twice."""
    said: set[str] = set()

    def new(sentences: list[str]) -> list[str]:
        fresh = [each for each in dict.fromkeys(sentences) if each not in said]
        said.update(fresh)
        return fresh

    lines = [_of_loss(summary, row, say) if row["loss"] else _of_advice(row, say) for row in rows]
    return [replace(line, facts=new(line.facts), hints=new(line.hints)) for line in lines]


def advice_of(row: Row) -> Row:
    """The advice of the item that speaks for a line, with the figures of all its items."""
    return dict(row["advice"]) | {name: row[name] for name in _OF_THE_LINE if name in row}


def subject(row: Row, say: Wording) -> str:
    """One item, or a part on like machines."""
    loss = row.get("loss")
    if loss:
        machines = json.loads(loss["details"])["machines"]
        if loss["asset"] is not None or (loss["class"] is None and loss["component"] is None):
            return opportunity_words.subject(loss, say)
        return _on_machines(row, loss["component"], loss["class"], machines, say)
    item = row["advice"]
    if row["items"] == 1:
        return say.item(item, _LONGEST_NAME)
    return _on_machines(row, item["component"], item["like_class"], row["items"], say)


def _on_machines(row: Row, component: str | None, like: str | None, count: int, say: Wording) -> str:
    names = row["machines"] or []
    if len(names) == count <= _MOST_NAMED_MACHINES and sum(map(len, names)) <= _LONGEST_NAME:
        machines = say.listed(names)
    elif like is None:
        machines = say.text("lines.machines", count=count)
    elif row["class_source"] == "parts":  # such a class has only a made-up name
        machines = say.text("lines.like_machines", count=count)
    else:
        name = say.shorten(like, _LONGEST_NAME)
        name = name if _WORD.search(name) else say.text("opportunity.of_class", name=name)
        machines = say.text("lines.machines_of_class", count=count, name=name)
    if component is None:
        return machines
    return say.text("figures.item", asset=machines, component=say.shorten(component, _LONGEST_NAME))


def _of_loss(summary: Summary, row: Row, say: Wording) -> Line:
    loss = row["loss"]
    words = opportunity_words.told(loss, say)
    in_subject = say.text("opportunity.machines", count=json.loads(loss["details"])["machines"])
    names_machines = loss["class"] is not None or loss["component"] is not None
    facts = [each for each in _SENTENCE_END.split(words.happened) if each != in_subject or not names_machines]
    hints = _SENTENCE_END.split(words.check)
    stopgaps = [advice_of(each) for each in summary.lists["agenda"] if each["stopgap_for"] == loss["rank"]]
    stopgap = stopgaps[0] if stopgaps else None
    if stopgap:
        hints += _stopgap(stopgap, say)
    if row["is_last_of_its_topic"] and row["further_of_its_topic"]:
        hints.append(
            say.text(
                "lines.more_losses",
                count=row["further_of_its_topic"],
                kind=say.text(f"opportunity_kinds.{loss['kind']}"),
            )
        )
    if loss["decision"]:
        facts.append(
            say.text("opportunity.accepted" if loss["decision"] == "accepted" else "opportunity.returned")
        )
    return Line(
        subject=subject(row, say),
        step=words.step,
        facts=facts,
        hints=hints,
        when=reasons.timing(stopgap, say) if stopgap else None,
        is_overdue=bool(stopgap and stopgap["is_overdue"]),
        stake=_at_stake(loss, say),
        is_gain=False,
        sureness=say.text(f"sureness.loss_{loss['evidence']}"),
    )


def _at_stake(loss: Row, say: Wording) -> list[str]:
    """Money where it is known, else hours, else failures. The next of these goes under it."""
    span = say.text("lines.so_far" if loss["kind"] == "burst" else "lines.a_year")
    sizes = opportunity_words.size(loss, say) or [say.text("figures.none")]
    also = [say.text("lines.and", size=size) for size in sizes[1:2]]
    if loss["cost_per_year"]:
        return [
            say.money(loss["cost_per_year"], 2),
            span if say.currency else say.text("lines.cost", span=span),
            *also,
        ]
    if loss["hours_per_year"]:
        hours = say.text("lines.hours", hours=say.number(loss["hours_per_year"], 2))
        return [hours, say.text("lines.downtime", span=span), *also]
    return [sizes[0], span, *also]


def _stopgap(item: Row, say: Wording) -> list[str]:
    sentence = say.text(
        "lines.stopgap_downtime" if item["is_question"] else "lines.stopgap",
        interval=reasons.interval(item, say, brief=True),
        after=say.rate(item["failures_after"]),
        jobs=say.rate(item["planned_after"]),
        hours=say.number(item["added_downtime_hours"], 2),
    )
    if (item["saving_per_year"] or 0) <= 0:
        return [sentence]
    return [sentence, say.text("lines.stopgap_saving", amount=say.money(item["saving_per_year"], 2))]


def _of_advice(row: Row, say: Wording) -> Line:
    item = advice_of(row)
    facts: list[str | None] = [*_record(row, item, say), reasons.finding(item, say)]
    if item["is_change"]:
        facts += [reasons.effect(item, say), reasons.gain(item, say) if item["conditional"] else None]
    facts += reasons.warnings(item, say)
    if row["other_intervals"] * 2 >= row["items"] and row["shortest_days"] != row["longest_days"]:
        item = dict(item, interval_range_days=(row["shortest_days"], row["longest_days"]))
        facts.append(say.text("lines.own_intervals"))
    elif row["other_intervals"]:
        facts.append(say.text("lines.other_intervals", count=row["other_intervals"]))
    if row["is_on_page_one"] and row["topic"] in _TOLD_ONCE and row["further_of_its_topic"]:
        facts.append(say.text(f"lines.more_{row['topic']}", count=row["further_of_its_topic"]))
    return Line(
        subject=subject(row, say),
        step=reasons.action(item, say, brief=True),
        facts=[each for each in facts if each],
        hints=[],
        when=reasons.timing(item, say),
        is_overdue=bool(item["is_overdue"]),
        stake=_stake(item, say),
        is_gain=item["is_change"],
        sureness=reasons.sureness(item, say),
    )


def _record(row: Row, item: Row, say: Wording) -> list[str]:
    """With the part's name, so that two lines with the same count do not say the same."""
    if not reasons.record(item, say):
        return []
    name = say.shorten(item["component"], _LONGEST_NAME) if item["component"] else subject(row, say)
    key = "lines.failed" if row["items"] == 1 else "lines.failed_in_all"
    sentences = [say.text(key, name=name, count=item["failures"])] if item["failures"] else []
    if item["model"] == "known":
        sentences.append(say.text("record.known"))
    elif item["complete_lives"] > 2 * item["failures"] and item["pool_items"] > row["items"]:
        sentences.append(say.text("record.pooled", count=item["pool_items"] - row["items"]))
    return sentences


def _stake(item: Row, say: Wording) -> list[str]:
    """Money where it is known, else hours, else failures or jobs."""
    if not item["is_change"]:
        if item["safety"] or item["reason_code"] == "hidden":
            return [say.text("lines.safety" if item["safety"] else "lines.hidden")]
        if item["failures_before"] is None:
            return [say.text("report.failures", count=item["failures"]), say.text("lines.so_far")]
        return [say.text("lines.failures", value=say.rate(item["failures_before"])), say.text("lines.a_year")]
    if (item["saving_per_year"] or 0) > 0:
        return [say.money(item["saving_per_year"], 2), say.text("lines.saved")]
    if (item["added_downtime_hours"] or 0) < 0:
        hours = say.number(-item["added_downtime_hours"], 2)
        return [say.text("lines.hours", hours=hours), say.text("lines.of_downtime")]
    if item["failures_before"] is None:
        return [say.text("figures.none")]
    prevented = item["failures_before"] - item["failures_after"]
    fewer_jobs = (item["planned_before"] or 0) - (item["planned_after"] or 0)
    if fewer_jobs > max(prevented, 0):
        return [say.text("lines.jobs", value=say.rate(fewer_jobs)), say.text("lines.saved")]
    return [say.text("lines.failures", value=say.rate(prevented)), say.text("lines.prevented")]
