"""A row of `opportunities` in short sentences, in the plant's language."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from .messages import catalogue
from .wording import Row, Wording

_COUNTS = {"failures", "soon", "events", "assets", "waits", "early", "late", "days", "within_days"}
_AMOUNTS = {"before_cost", "last_year_cost", "now_cost", "new_cost", "price"}
_SPANS = {"gap_days", "interval_days", "calm_days"}
_LONGEST_NAME = 45
# These are about repairs, planned work or the price of a machine, whatever the faults were.
_NOT_ABOUT_FAULTS = (
    "no_effect",
    "replace",
    "waiting",
    "slower",
    "long_waits",
    "better",
    "dearer",
    "dearer_but_eased",
)


@dataclass(frozen=True)
class Told:
    subject: str  # "Pump 4 · Seal"
    step: str  # a heading, without a full stop
    happened: str
    at_stake: str
    sureness: str
    check: str  # what to look at first


def told(row: Row, say: Wording) -> Told:
    details = json.loads(row["details"])
    form = details["form"]
    values = {name: _figure(name, value, say) for name, value in details["facts"].items()}
    values["since"] = say.month(f"{row['since']:%Y-%m}")
    values["mode"] = _mode_name(row["failure_mode"], say)
    is_measured = details["facts"].get("ratio") is not None
    values["times"] = say.text("opportunity.times" if is_measured else "opportunity.many_times", **values)
    values["since_day"] = say.day(row["since"])
    sentences = [say.text(f"opportunity_happened.{form}", **values)]
    if details["scope"] in ("like_items", "class", "plant") and details["machines"] > 1:
        sentences.append(say.text("opportunity.machines", count=details["machines"]))
    checks = [say.text(f"opportunity_checks.{form}")]
    if form not in _NOT_ABOUT_FAULTS:
        sentences += _commonest(row, details, say)
        checks += _mode_check(row["failure_mode"], say)
    return Told(
        subject=subject(row, say),
        step=say.text(f"opportunity_steps.{form}", **values),
        happened=" ".join(sentences),
        at_stake=_at_stake(row, form, say),
        sureness=say.text(f"opportunity.{row['evidence']}"),
        check=" ".join(checks),
    )


def subject(row: Row, say: Wording) -> str:
    """From the `asset`, `component` and `class` of an opportunity, or of its follow-up."""
    if row["asset"] is not None:
        return say.item(row, _LONGEST_NAME)
    if row["class"] is not None:
        owner = say.text("opportunity.of_class", name=say.shorten(row["class"], _LONGEST_NAME))
    else:
        owner = say.text("opportunity.plant" if row["component"] is None else "opportunity.all_machines")
    return say.item({"asset": owner, "component": row["component"]}, 2 * _LONGEST_NAME)


def size(row: Row, say: Wording) -> list[str]:
    """Its sizes that are known, the most telling first."""
    sizes = []
    if row["cost_per_year"]:
        amount = say.money(abs(row["cost_per_year"]), 2)
        sizes.append(amount if say.currency else say.text("opportunity.in_cost", amount=amount))
    if row["hours_per_year"]:
        sizes.append(say.text("opportunity.in_hours", hours=say.number(abs(row["hours_per_year"]), 2)))
    if row["failures_per_year"]:
        sizes.append(
            say.text("opportunity.in_failures", failures=say.number(abs(row["failures_per_year"]), 2))
        )
    if jobs := json.loads(row.get("details", "{}")).get("facts", {}).get("jobs_per_year"):
        sizes.append(say.text("opportunity.in_jobs", jobs=say.number(jobs, 2)))
    return sizes


def listed(sizes: list[str], say: Wording) -> str:
    return (
        say.text("opportunity.both", first=", ".join(sizes[:-1]), last=sizes[-1]) if sizes[1:] else sizes[0]
    )


def _at_stake(row: Row, form: str, say: Wording) -> str:
    key = "so_far" if row["kind"] == "burst" else "gained" if form == "better" else "at_stake"
    return say.text(f"opportunity.{key}", sizes=listed(size(row, say) or [say.unknown], say))


def _figure(name: str, value: float | None, say: Wording) -> str:
    if value is None:
        return say.unknown
    if name in _COUNTS:
        return say.count(round(value))
    if name in _AMOUNTS:
        return say.money(value, 2)
    if name in _SPANS:
        return say.days(value)
    if name == "largest_day":
        return say.day(date(1970, 1, 1) + timedelta(days=int(value)))
    return say.number(value, 1 if value < 1 else 2 if value < 100 else 3)


def _commonest(row: Row, details: Mapping[str, Any], say: Wording) -> list[str]:
    sentences = []
    if details["part"] is not None:
        part = say.shorten(details["part"], _LONGEST_NAME)
        sentences.append(
            say.text("opportunity.part", part=part, failures=say.count(details["part_failures"]))
        )
    if row["failure_mode"] is not None and details["form"] != "chronic_mode":
        mode = _mode_name(row["failure_mode"], say)
        sentences.append(
            say.text("opportunity.mode", mode=mode, failures=say.count(details["mode_failures"]))
        )
    return sentences


def _mode_name(mode: str | None, say: Wording) -> str:
    """A mode from the log's own column is shown as the plant wrote it."""
    if mode is None:
        return say.unknown
    return str(
        catalogue(say.language).sections["failure_modes"].get(mode) or say.shorten(mode, _LONGEST_NAME)
    )


def _mode_check(mode: str | None, say: Wording) -> list[str]:
    checks = catalogue(say.language).sections["mode_checks"]
    return [checks[mode]] if mode is not None and mode in checks else []
