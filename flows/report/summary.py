"""The period in three sentences, and what undermines its figures: for page one and for the e-mail."""

from ..doubts import doubt_sentence
from ..reasons import action, reason
from ..wording import Wording
from .contents import Summary

_NOTABLE_CHANGE = 0.1


def sentences(summary: Summary, say: Wording) -> list[str]:
    return [
        each for each in (_month(summary, say), _largest_loss(summary, say), _advice(summary, say)) if each
    ]


def _month(summary: Summary, say: Wording) -> str:
    period, year = summary.period, summary.year
    now, month = summary.month(period["period"]), say.month(period["period"])
    if not period["first_month"]:
        return say.text("summary.undated")
    if period["is_between_files"]:
        return say.text("summary.between_files", month=month)
    if now is None or year is None:
        return say.text("summary.uncovered", month=month)
    failures = say.text("report.failures", count=now["failures"])
    if not now["failures"]:
        return say.text("summary.no_failures", month=month)
    if now["availability"] is None or now["failures_without_duration"]:
        return say.text("summary.counted", month=month, failures=failures)
    figures = {
        "hours": say.logged_hours(now["downtime_hours"]),
        "availability": say.availability(now["availability"]),
    }
    key = "timed"
    may_be_incomplete = summary.lists["refused_files"] or period["no_export_since"] or period["stops_on"]
    if year["months"] > 2 and year["availability"] is not None and not may_be_incomplete:
        lost, usual = 1 - now["availability"], 1 - year["availability"]
        key = (
            "worse"
            if lost > usual * (1 + _NOTABLE_CHANGE)
            else "better"
            if lost < usual * (1 - _NOTABLE_CHANGE)
            else "usual"
        )
    return say.text(f"summary.{key}", month=month, failures=failures, **figures)


def _largest_loss(summary: Summary, say: Wording) -> str | None:
    components, assets = summary.pareto(of_components=True), summary.pareto(of_components=False)
    # Where some failures name no component, a component's share is not one of the whole.
    is_named = bool(components) and summary.period["failures"] == summary.period["named_failures"]
    if len(rows := components if is_named else assets) < 2:
        return None
    measure = say.text(f"summary.of_{rows[0]['ranked_by']}")
    return say.text(
        "summary.largest", item=say.item(rows[0], 45), share=say.percent(rows[0]["share"]), measure=measure
    )


def _advice(summary: Summary, say: Wording) -> str:
    period = summary.period
    if not period["changes"]:
        if summary.listed("plan") or summary.listed("unchanged"):
            return say.text("summary.nothing")
        return say.text(
            "summary.too_early"
            if summary.listed("waiting")
            else "summary.all_retired"
            if period["failures"]
            else "summary.no_items"
        )
    changes = say.text("summary.changes", count=period["changes"])
    if (period["saving_per_year"] or 0) > 0:
        return say.text("summary.saving", changes=changes, amount=say.money(period["saving_per_year"], 2))
    return say.text("summary.no_saving", changes=changes)


def cautions(summary: Summary, say: Wording) -> list[str]:
    """The gravest first."""
    period, year, refused, set_aside = (
        summary.period,
        summary.year,
        summary.lists["refused_files"],
        summary.lists["set_aside"],
    )
    is_stale = period["last_month"] and period["last_month"] < period["period"]
    has_lapsed = period["no_export_since"] and period["first_month"] and not period["is_unfinished"]
    found: dict[str, dict[str, object] | None] = {
        "refused": {"files": say.shorten(", ".join(row["source_file"] for row in refused), 160)}
        if refused
        else None,
        "stale": {"month": say.month(period["last_month"])} if is_stale else None,
        "no_export": {"day": say.day(period["no_export_since"])} if has_lapsed else None,
        "between_files": {"month": say.month(period["period"])} if period["is_between_files"] else None,
        "stops_early": {"day": say.day(period["stops_on"])} if period["stops_on"] else None,
        "unfinished": {"month": say.month(period["period"])} if period["is_unfinished"] else None,
        "redesign": {}
        if any(row["task"] == "redesign" and "A" in row["category"] for row in summary.lists["fmea"])
        else None,
        "off_schedule": _count(period["off_schedule"]),
        "set_aside": {"count": set_aside[0]["of_its_list"]} if set_aside else None,
        "assumed_ratio": {"ratio": say.number(period["assumed_ratio"])} if period["assumed_ratio"] else None,
        "assumptions": {} if period["assumptions"] else None,
        "no_durations": {} if year and year["availability"] is None else None,
        "some_durations": _count(
            year["failures_without_duration"] if year and year["availability"] is not None else 0
        ),
        "whole_machines": {} if period["has_whole_machines"] else None,
        "restated": {} if period["restated"] else None,
        "long_orders": _count(period["long_orders"]),
        "unknown_types": _count(period["unknown_types"]),
        "log_gap": {} if period["has_gap"] else None,
        "contradicted": _count(period["contradicted"]),
        "silent": {"assets": say.shorten(", ".join(period["silent_assets"]), 120)}
        if period["silent_assets"]
        else None,
    }
    doubts = [doubt_sentence(row, say.text) for row in summary.lists["doubts"]]
    return doubts + [say.text(f"cautions.{key}", **values) for key, values in found.items() if values is not None]


def _count(count: int) -> dict[str, object] | None:
    return {"count": count} if count else None


def as_text(summary: Summary, say: Wording) -> str:
    """Page one, as plain text."""
    paragraphs = [" ".join(sentences(summary, say))]
    if summary.top_actions:
        paragraphs.append(say.text("summary.heading"))
    for number, item in enumerate(summary.top_actions, start=1):
        facts = [f"{say.text('labels.evidence')}: {say.text('evidence.' + item['evidence'])}"]
        facts += [f"{say.text('labels.due')}: {say.day(item['due_on'])}"] if item["due_on"] else []
        if item["saving_per_year"] is not None:
            facts.append(f"{say.text('labels.saving')}: {say.money(item['saving_per_year'], 2)}")
        paragraphs.append(
            f"{number}. {say.item(item)}: {action(item, say)}. {'. '.join(facts)}.\n{reason(item, say)}"
        )
    if warnings := cautions(summary, say):
        paragraphs += [say.text("cautions.heading"), "\n".join(f"- {each}" for each in warnings)]
    return "\n\n".join(paragraphs)
