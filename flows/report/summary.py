"""Page one in sentences: the month, what undermines its figures, and the data to ask for. Also as plain text."""

from .. import opportunity_words
from ..doubts import doubt_sentence
from ..wording import Wording
from . import lines
from .contents import Summary

_MOST_NAMED = 5


def sentences(summary: Summary, say: Wording) -> list[str]:
    return [*_month(summary, say), *_advice(summary, say)]


def _month(summary: Summary, say: Wording) -> list[str]:
    period = summary.period
    now = summary.month(period["period"])
    month = say.month(period["period"])
    if not period["first_month"]:
        return [say.text("summary.undated")]
    if period["is_between_files"]:
        return [say.text("summary.between_files", month=month)]
    if now is None:
        return [say.text("summary.uncovered", month=month)]

    if now["failures"] and period["stops_on"] and f"{period['stops_on']:%Y-%m}" == period["period"]:
        month = say.text("summary.up_to", month=month, count=period["stops_on"].day)
    if not now["failures"]:
        key = "no_failures"
    elif period["own_downtime_hours"] is None or now["failures_without_duration"]:
        key = "counted"
    else:
        key = "timed_one" if now["failures"] == 1 else "timed"
    failures = say.text("report.failures", count=now["failures"])
    hours = say.logged_hours(period["own_downtime_hours"])
    told = [say.text(f"summary.{key}", month=month, failures=failures, hours=hours)]
    if period["carried_over_hours"]:
        told.append(say.text("summary.carried_over", hours=say.logged_hours(period["carried_over_hours"])))
    if period["comparison"] and now["failures"] and not _may_be_incomplete(summary):
        usual = say.rate(period["usual_failures"])
        told.append(say.text(f"summary.{period['compared_by']}_{period['comparison']}", usual=usual))
    return told


def _may_be_incomplete(summary: Summary) -> bool:
    period = summary.period
    return bool(
        summary.lists["refused_files"]
        or period["no_export_since"]
        or period["stops_on"]
        or period["is_unfinished"]
    )


def _advice(summary: Summary, say: Wording) -> list[str]:
    """A saving and an amount at stake stand side by side, and are never added."""
    period = summary.period
    told = []
    if (period["saving_per_year"] or 0) > 0:
        told.append(say.text("summary.saving", amount=say.money(period["saving_per_year"], 2)))
        # The cost of orders stands below it, and may be the smaller figure.
        if summary.year and summary.year["cost"]:
            told.append(say.text("summary.saving_counts"))
    if losses := summary.lists["opportunities"]:
        told.append(say.text("summary.at_stake", count=losses[0]["of_its_list"]))
        if (total := summary.total_at_stake) and (sizes := opportunity_words.size(total, say)):
            key = "at_stake_without_bursts" if total["has_bursts"] else "at_stake_size"
            told.append(say.text(f"summary.{key}", size=sizes[0]))
    if told or any(row["topic"] != "unsettled" for row in summary.agenda("page_one")):
        return told
    if summary.listed("plan") or summary.listed("unchanged"):
        return [say.text("summary.nothing" if period["first_month"] else "summary.no_change")]
    if summary.listed("waiting"):
        return [say.text("summary.too_early")]
    return [say.text("summary.all_retired" if period["failures"] else "summary.no_items")]


def without_lines(summary: Summary, say: Wording) -> str | None:
    """What to do where the list is empty: there is still a largest loss."""
    largest = [row for row in summary.lists["loss_shares"] if row["place"] == 1 and row["of_its_level"] > 1]
    if summary.agenda("page_one") or not largest:
        return None
    row = largest[-1]  # a part, where the log names parts
    return say.text(
        f"summary.start_{row['measure']}", name=say.shorten(row["name"], 60), share=say.percent(row["share"])
    )


def doubts(summary: Summary, say: Wording) -> list[str]:
    """About how the log was read. They are the first of the cautions."""
    return [doubt_sentence(row, say.text) for row in summary.lists["doubts"]]


def cautions(summary: Summary, say: Wording) -> list[str]:
    """The gravest first."""
    period = summary.period
    year = summary.year
    refused = [row["source_file"] for row in summary.lists["refused_files"]]
    set_aside = summary.lists["set_aside"]
    is_stale = period["last_month"] and period["last_month"] < period["period"]
    has_lapsed = period["no_export_since"] and period["first_month"] and not period["is_unfinished"]
    is_unsafe = any(row["task"] == "redesign" and "A" in row["category"] for row in summary.lists["fmea"])
    has_availability = year and year["availability"] is not None
    silent = [say.shorten(name, 30) for name in period["silent_assets"]]
    found: dict[str, dict[str, object] | None] = {
        "refused": {"files": say.shorten(", ".join(refused), 160)} if refused else None,
        "stale": {"month": say.month(period["last_month"])} if is_stale else None,
        "no_export": {"day": say.day(period["no_export_since"])} if has_lapsed else None,
        "between_files": {"month": say.month(period["period"])} if period["is_between_files"] else None,
        "stops_early": {"day": say.day(period["stops_on"])} if period["stops_on"] else None,
        "unfinished": {"month": say.month(period["period"])} if period["is_unfinished"] else None,
        "redesign": {} if is_unsafe else None,
        "off_schedule": _count(period["off_schedule"]),
        "set_aside": {"count": set_aside[0]["of_its_list"]} if set_aside else None,
        "assumptions": {} if period["assumptions"] else None,
        "some_durations": _count(year["failures_without_duration"]) if year and has_availability else None,
        "restated": {} if period["restated"] else None,
        "long_orders": _count(period["long_orders"]),
        "unknown_types": _count(period["unknown_types"]),
        "log_gap": {} if period["has_gap"] else None,
        "contradicted": _count(period["contradicted"]),
        "silent": {"assets": _named_or_counted(silent, say)} if silent else None,
    }
    others = [say.text(f"cautions.{key}", **values) for key, values in found.items() if values is not None]
    return doubts(summary, say) + others


def _count(count: int) -> dict[str, object] | None:
    return {"count": count} if count else None


def _named_or_counted(assets: list[str], say: Wording) -> str:
    return say.listed(assets) if len(assets) <= _MOST_NAMED else say.text("report.assets", count=len(assets))


def wanted_data(summary: Summary, say: Wording) -> str | None:
    """The one request for data."""
    period = summary.period
    if period["wanted_data"] != "costs":
        return say.text(f"wanted.{period['wanted_data']}") if period["wanted_data"] else None
    ask = say.text("wanted.costs", count=period["cost_questions"], ratio=say.number(period["assumed_ratio"]))
    return f"{ask} {say.text('wanted.to_register' if period['has_register'] else 'wanted.new_register')}"


def _numbered_lines(summary: Summary, say: Wording) -> list[list[str]]:
    """For each line of page one: its heading, its sentences, and its figures."""
    told = []
    for number, line in enumerate(lines.told(summary, summary.agenda("page_one"), say), start=1):
        amount = " ".join(line.stake[:2])
        figures = [
            amount if line.is_gain else f"{say.text('lines.stake')}: {amount}",
            line.sureness,
            line.when,
        ]
        told.append(
            [
                f"{number}. {line.subject} – {say.sentence(line.step)}",
                " ".join([*line.facts, *line.hints]),
                " ".join(say.sentence(each) for each in figures if each),
            ]
        )
    return told


def as_text(summary: Summary, say: Wording) -> str:
    """Page one, for an e-mail."""
    paragraphs = [" ".join(sentences(summary, say))]
    if numbered := _numbered_lines(summary, say):
        paragraphs += [say.text("summary.heading"), *("\n".join(filter(None, each)) for each in numbered)]
    if start := without_lines(summary, say):
        paragraphs.append(start)
    if summary.period["overdue"]:
        paragraphs.append(say.text("summary.overdue_jobs", count=summary.period["overdue"]))
    if wanted := wanted_data(summary, say):
        paragraphs += [say.text("wanted.heading"), wanted]
    if warnings := cautions(summary, say):
        paragraphs += [say.text("cautions.heading"), "\n".join(f"- {each}" for each in warnings)]
    return "\n\n".join(paragraphs)


def for_terminal(summary: Summary, say: Wording) -> list[str]:
    """The closing summary of a run. Its warnings have been printed by then."""
    numbered = _numbered_lines(summary, say)
    month = say.month(summary.period["period"])
    told = [say.text("summary.terminal" if numbered else "summary.terminal_none", month=month)]
    for heading, *rest in numbered:
        told += [heading, *(f"   {each}" for each in rest if each)]
    if wanted := wanted_data(summary, say):
        told.append(f"{say.text('wanted.heading')}: {wanted}")
    return told
